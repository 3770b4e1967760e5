//! A value's edges, listed at each of their nodes.

use super::Value;
use crate::hypergraph::{Groups, Hypergraph, Node};
use crate::index::PackedOption;
use crate::symbol::{Symbol, Symbols};

/// One end of an edge: its rank and which tentacle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End(u32);

impl End {
    /// Where a node's label is attached.
    pub const LABEL: Self = Self(1 << 16);
    /// The two ends of an ordinary edge.
    pub const SOURCE: Self = Self(2 << 16);
    pub const TARGET: Self = Self(2 << 16 | 1);

    /// Ranks beyond any pattern's are all alike.
    #[inline]
    pub fn new(rank: usize, tentacle: usize) -> Self {
        Self((rank.min(0xFFFF) << 16 | tentacle.min(0xFFFF)) as u32)
    }

    #[inline]
    pub fn tentacle(self) -> usize {
        self.0 as usize & 0xFFFF
    }
}

/// An edge as seen from one of its nodes.
#[derive(Clone, Copy)]
pub struct Incidence {
    pub edge: u32,
    pub end: End,
    pub label: Symbol,
    /// How many of the next ones have the same end and label.
    pub alike: u32,
    /// How many of the next ones the grammar cannot tell from this, however deep it looks.
    pub twins: u32,
}

impl Incidence {
    /// Its index among all tentacles of the graph.
    #[inline(always)]
    pub fn tentacle_in<L>(&self, graph: &Hypergraph<L>) -> usize {
        graph.tentacle_range(self.edge as usize).start + self.end.tentacle()
    }

    /// Whether it has one of these labels and ends. No label stands for any.
    pub fn is_among(&self, keys: &[(Option<Symbol>, End)]) -> bool {
        keys.iter().any(|&(label, end)| end == self.end && label.is_none_or(|label| label == self.label))
    }
}

impl Default for Incidence {
    fn default() -> Self {
        Self { edge: 0, end: End::default(), label: Symbol::UNKNOWN, alike: 0, twins: 0 }
    }
}

/// Keeps its tables between values.
#[derive(Default)]
pub struct Adjacency {
    /// Each edge's label, as the grammar knows it.
    pub labels: Vec<Symbol>,
    /// The edges at each node, and after the last node those of rank zero.
    pub incidences: Groups<Incidence>,
    /// For each node, the word that labels it or starts at it.
    pub words: Vec<PackedOption<u32>>,
    /// The nodes whose edges are sorted by their end and label.
    pub crowded: Vec<Node>,
}

impl Adjacency {
    /// At a node with more edges than this, it pays to sort them, and to remember what a search found.
    pub const MAX_UNSORTED: usize = 24;

    pub fn refill(&mut self, value: &Value, symbols: &Symbols, max_unsorted: usize) {
        let graph = &value.graph;
        self.labels.clear();
        self.labels.extend(graph.edges().map(|(label, _)| symbols.classify(value.str(label.text))));
        let nowhere = [Node::from_raw(graph.node_count)];
        let incidences = graph.edges().zip(&self.labels).zip(0..).flat_map(|(((_, nodes), &label), edge)| {
            let rank = nodes.len();
            let nodes = if rank == 0 { &nowhere[..] } else { nodes };
            let incidence =
                move |tentacle| Incidence { edge, end: End::new(rank, tentacle), label, alike: 0, twins: 0 };
            nodes.iter().enumerate().map(move |(tentacle, &node)| (node, incidence(tentacle)))
        });
        self.incidences.refill(graph.node_count as usize + 1, incidences);
        value.words_by_node(&mut self.words);
        self.crowded.clear();
        for node in graph.all_nodes().filter(|_| !value.notation.is_ordered()) {
            if self.incidences.get(node).len() > max_unsorted {
                self.sort_at(node);
            }
        }
    }

    /// Makes runs of the edges with one end and label, so that a search can leap over them.
    pub fn sort_at(&mut self, node: Node) {
        self.crowded.push(node);
        let incidences = self.incidences.get_mut(node);
        incidences.sort_by_key(|incidence| (incidence.end, incidence.label));
        for run in incidences.chunk_by_mut(|one, other| (one.end, one.label) == (other.end, other.label)) {
            run.iter_mut().rev().zip(0..).for_each(|(incidence, later)| incidence.alike = later);
        }
    }
}

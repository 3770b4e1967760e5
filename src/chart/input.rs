//! An input value, indexed for matching.

use super::edge_set::{EdgeSet, EdgeSets};
use crate::compile::plan::PlanId;
use crate::compile::{BucketId, End, Program};
use crate::hypergraph::{Groups, NONE, Node, NodeClasses};
use crate::symbol::{Symbol, Symbols};
use crate::value::Value;

/// An edge as seen from one of its nodes.
#[derive(Clone, Copy)]
pub struct Incidence {
    pub edge: u32,
    pub end: End,
    pub label: Symbol,
}

impl Default for Incidence {
    fn default() -> Self {
        Self { edge: NONE, end: End::default(), label: Symbol::UNKNOWN }
    }
}

/// Matching only sees that each node has the right edges, which a graph that winds twice around
/// the input has too. So one node of each component is an *anchor*: to bind it takes a token from
/// the hub, and a derivation must take each token exactly once.
#[derive(Default)]
pub struct Input {
    pub labels: Vec<Symbol>,
    /// The edges at each node, then at the hub.
    pub incidences: Groups<Incidence>,
    /// For each tentacle, its edge's position at its node.
    pub positions: Vec<u32>,
    pub all_edges: Vec<EdgeSet>,
    /// For each node, the position of its token at the hub, or `NONE`.
    pub anchors: Vec<u32>,
    pub words: Vec<u32>,
    pub hub: Node,
    /// The plans of narrowed buckets that this input's labels call for.
    active: Vec<(BucketId, PlanId)>,
    degrees: Vec<u32>,
    components: NodeClasses,
}

impl Input {
    pub fn index(&mut self, value: &Value, symbols: &Symbols, program: &Program, sets: &mut EdgeSets) {
        let graph = &value.graph;
        self.hub = graph.node_count;
        self.labels.clear();
        self.labels.extend(graph.edges().map(|(label, _)| symbols.classify(value.str(label.text))));
        let hub = [self.hub];
        let incidences = graph.edges().zip(&self.labels).zip(0..).flat_map(|(((_, nodes), &label), edge)| {
            let rank = nodes.len();
            let nodes = if rank == 0 { &hub[..] } else { nodes };
            nodes
                .iter()
                .enumerate()
                .map(move |(tentacle, &node)| (node, Incidence { edge, end: End::new(rank, tentacle), label }))
        });
        self.incidences.refill(self.hub as usize + 1, incidences);
        value.words_by_node(&mut self.words);
        self.activate(program);
        if program.tracks_edges {
            self.index_coverage(value, sets);
        }
    }

    fn index_coverage(&mut self, value: &Value, sets: &mut EdgeSets) {
        let graph = &value.graph;
        self.degrees.clear();
        self.degrees.resize(self.hub as usize, 0);
        self.positions.clear();
        self.positions.extend(graph.tentacles().iter().map(|&node| {
            self.degrees[node as usize] += 1;
            self.degrees[node as usize] - 1
        }));

        self.components.clear();
        self.components.grow_to(self.hub);
        for (_, nodes) in graph.edges() {
            nodes.iter().skip(1).for_each(|&node| self.components.join(nodes[0], node));
        }
        let mut at_hub = self.incidences.get(self.hub).len() as u32;
        self.anchors.clear();
        self.anchors.resize(self.hub as usize, NONE);
        let top_component = value.top.map(|top| self.components.find(top));
        for node in (0..self.hub).filter(|&node| self.components.find(node) == node) {
            // The top is the node most likely to be bound first, which leaves the hub empty.
            let anchor = value.top.filter(|_| top_component == Some(node)).unwrap_or(node);
            self.anchors[anchor as usize] = at_hub;
            at_hub += 1;
        }
        self.all_edges.clear();
        self.all_edges.extend(self.degrees.iter().chain([&at_hub]).map(|&degree| sets.first_positions(degree)));
    }

    fn activate(&mut self, program: &Program) {
        self.active.clear();
        if program.by_label.is_empty() {
            return;
        }
        let mut labels = self.labels.clone();
        labels.sort_unstable();
        labels.dedup();
        self.active.extend(labels.iter().filter_map(|label| program.by_label.get(label)).flatten());
        self.active.sort_unstable();
        self.active.dedup();
    }

    #[inline]
    pub fn plans<'a>(&'a self, program: &'a Program, bucket: BucketId) -> impl Iterator<Item = PlanId> + 'a {
        let active = if program.buckets[bucket].is_narrowed { &self.active[..] } else { &[] };
        let active = &active[active.partition_point(|entry| entry.0 < bucket)..];
        let narrowed = active.iter().take_while(move |entry| entry.0 == bucket).map(|entry| entry.1);
        program.buckets[bucket].plans.iter().copied().chain(narrowed)
    }
}

//! One of two graphs to align, indexed, with numbers for labels that both share.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::hypergraph::{Groups, Hypergraph, Node};
use crate::value::Value;

pub type Ends = SmallVec<[Node; 2]>;

pub struct Side {
    /// For each node, a number for the set of its labels.
    pub labels: Vec<u32>,
    /// For each node its token number, or 0. No number comes twice.
    pub tokens: Vec<u32>,
    /// Edges have the same label here only if they have the same rank too.
    pub graph: Hypergraph<u32>,
    /// For each edge, its index in the value.
    pub origins: Vec<usize>,
    /// For each node, the edges at it and by which of their tentacles.
    pub incident: Groups<(u32, u32)>,
    pub edge_set: FxHashSet<(u32, Ends)>,
}

#[derive(Default)]
struct Numbers<'a> {
    of_nodes: FxHashMap<SmallVec<[&'a str; 1]>, u32>,
    of_edges: FxHashMap<(&'a str, usize), u32>,
}

fn number<K: Hash + Eq>(numbers: &mut FxHashMap<K, u32>, key: K) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}

pub fn both(gold: &Value, system: &Value) -> [Side; 2] {
    let mut numbers = Numbers::default();
    [gold, system].map(|value| Side::new(value, &mut numbers))
}

impl Side {
    fn new<'a>(value: &'a Value, numbers: &mut Numbers<'a>) -> Self {
        let node_count = value.graph.node_count as usize;
        let mut words = vec![SmallVec::<[&str; 1]>::new(); node_count];
        let (mut tokens, mut taken) = (vec![0; node_count], FxHashSet::default());
        let (mut graph, mut origins) = (Hypergraph::with_nodes(value.graph.node_count), Vec::new());
        for (edge, (label, nodes)) in value.graph.edges().enumerate() {
            if let &[node] = nodes {
                words[node].push(value.label(edge));
                if tokens[node] == 0 && taken.insert(label.token) {
                    tokens[node] = label.token;
                }
            } else {
                graph.add_edge(number(&mut numbers.of_edges, (value.label(edge), nodes.len())), nodes.iter().copied());
                origins.push(edge);
            }
        }
        words.iter_mut().for_each(|words| words.sort_unstable());
        let labels = words.into_iter().map(|words| number(&mut numbers.of_nodes, words)).collect();
        let incident = graph.incident();
        let edge_set = graph.edges().map(|(&label, nodes)| (label, nodes.into())).collect();
        Self { labels, tokens, graph, origins, incident, edge_set }
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.graph.all_nodes()
    }

    pub fn size(&self) -> usize {
        self.labels.len() + self.graph.edge_count() + self.graph.tentacles().len()
    }
}

//! What a spanning forest of the input tells about it: where it can be cut, and what is alike.

use rustc_hash::FxHashMap;

use crate::hypergraph::{Groups, NONE, Node};
use crate::value::{Incidence, Value};

/// An edge, and the node that the search came to it from.
#[derive(Clone, Copy)]
struct Arrival {
    edge: usize,
    tentacle: usize,
}

#[derive(Default)]
pub struct Spanning {
    /// Breadth first from the anchors.
    arrivals: Vec<Arrival>,
    /// For each node, the tentacle that the search came to it by.
    entrances: Vec<u32>,
    is_seen: Vec<bool>,
    queue: Vec<Node>,
}

impl Spanning {
    pub fn search(&mut self, value: &Value, incidences: &Groups<Incidence>, anchors: &[u32]) {
        let graph = &value.graph;
        self.arrivals.clear();
        self.entrances.clear();
        self.entrances.resize(graph.node_count as usize, NONE);
        self.is_seen.clear();
        self.is_seen.resize(graph.edge_count(), false);
        self.queue.clear();
        self.queue.extend((0..graph.node_count).filter(|&node| anchors[node as usize] != NONE));
        let mut next = 0;
        while let Some(&from) = self.queue.get(next) {
            next += 1;
            for edge in incidences.get(from).iter().map(|incidence| incidence.edge as usize) {
                if std::mem::replace(&mut self.is_seen[edge], true) {
                    continue;
                }
                let tentacles = || graph.tentacle_range(edge).zip(graph.nodes(edge));
                let (tentacle, _) = tentacles().find(|(_, node)| **node == from).expect("the edge is at this node");
                self.arrivals.push(Arrival { edge, tentacle });
                for (tentacle, &node) in tentacles() {
                    if self.entrances[node as usize] == NONE && anchors[node as usize] == NONE {
                        self.entrances[node as usize] = tentacle as u32;
                        self.queue.push(node);
                    }
                }
            }
        }
    }

    /// A number for each tentacle, such that those at any node or edge cancel under exclusive or.
    /// So do those on the boundary of any part of the graph, and hardly ever those of a boundary
    /// that cuts a cycle just once, which is the boundary of nothing.
    pub fn circulate(&self, value: &Value, flows: &mut Vec<u32>) {
        let graph = &value.graph;
        flows.resize(graph.tentacles().len(), 0);
        let mut at_nodes = vec![0; graph.node_count as usize];
        // Cycles are closed first, as the way into a node must balance all else there.
        let mut at_edges = vec![0; graph.edge_count()];
        for arrival in &self.arrivals {
            for (tentacle, &node) in graph.tentacle_range(arrival.edge).zip(graph.nodes(arrival.edge)) {
                if tentacle != arrival.tentacle && self.entrances[node as usize] != tentacle as u32 {
                    flows[tentacle] = scramble(tentacle);
                    at_nodes[node as usize] ^= flows[tentacle];
                    at_edges[arrival.edge] ^= flows[tentacle];
                }
            }
        }
        for arrival in self.arrivals.iter().rev() {
            for (tentacle, &node) in graph.tentacle_range(arrival.edge).zip(graph.nodes(arrival.edge)) {
                if self.entrances[node as usize] == tentacle as u32 {
                    flows[tentacle] = at_nodes[node as usize];
                    at_edges[arrival.edge] ^= flows[tentacle];
                }
            }
            flows[arrival.tentacle] = at_edges[arrival.edge];
            at_nodes[graph.tentacles()[arrival.tentacle] as usize] ^= at_edges[arrival.edge];
        }
    }

    /// For each edge, the node that it hangs from and a number. Edges have the same number if the
    /// trees below them are the same in all that `describe` tells of an edge.
    pub fn twins(&self, value: &Value, describe: impl Fn(usize, &mut Vec<u32>)) -> Vec<(Node, u32)> {
        let graph = &value.graph;
        let mut twins = vec![(NONE, NONE); graph.edge_count()];
        let mut below: Vec<Vec<u32>> = vec![Vec::new(); graph.node_count as usize];
        let mut numbers: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
        let is_tree = |arrival: &Arrival, tentacle: usize, node: Node| {
            tentacle == arrival.tentacle || self.entrances[node as usize] == tentacle as u32
        };
        for arrival in &self.arrivals {
            let tentacles = graph.tentacle_range(arrival.edge).zip(graph.nodes(arrival.edge));
            for (tentacle, &node) in tentacles.filter(|&(tentacle, &node)| !is_tree(arrival, tentacle, node)) {
                below[node as usize].push(NONE - 1 - tentacle as u32);
            }
        }
        for arrival in self.arrivals.iter().rev() {
            let mut key = Vec::new();
            describe(arrival.edge, &mut key);
            for (tentacle, &node) in graph.tentacle_range(arrival.edge).zip(graph.nodes(arrival.edge)) {
                if tentacle == arrival.tentacle {
                    key.push(NONE);
                } else if is_tree(arrival, tentacle, node) {
                    below[node as usize].sort_unstable();
                    key.push(below[node as usize].len() as u32);
                    key.append(&mut below[node as usize]);
                } else {
                    key.push(NONE - 1 - tentacle as u32);
                }
            }
            let (from, next) = (graph.tentacles()[arrival.tentacle], numbers.len() as u32);
            twins[arrival.edge] = (from, *numbers.entry(key).or_insert(next));
            below[from as usize].push(twins[arrival.edge].1);
        }
        twins
    }
}

fn scramble(seed: usize) -> u32 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

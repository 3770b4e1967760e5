//! A spanning forest of the input, for the cut test and for finding twins.
//!
//! A hyperedge may close a cycle at one of its nodes and lead on at another. So the forest is one of the incidence
//! graph, whose vertices are the nodes and the edges, and whose links are the *tentacles* between them.

use crate::hypergraph::{Groups, Node};
use crate::value::{Incidence, Value};

/// What a tentacle is to the forest.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    /// The search came to the edge by it.
    Up,
    /// The search came to the node by it.
    Down,
    /// It is not in the forest, and so closes a cycle.
    Chord,
}

#[derive(Default)]
pub struct SpanningForest {
    /// The edges, each after the one that it hangs from.
    pub edges: Vec<usize>,
    /// For each tentacle.
    links: Vec<Link>,
    is_edge_seen: Vec<bool>,
    is_node_seen: Vec<bool>,
    queue: Vec<Node>,
}

impl SpanningForest {
    /// Breadth first, from one root in each component.
    pub fn search(&mut self, value: &Value, incidences: &Groups<Incidence>, roots: impl Iterator<Item = Node>) {
        let graph = &value.graph;
        self.edges.clear();
        refill(&mut self.links, graph.tentacles().len(), Link::Chord);
        refill(&mut self.is_edge_seen, graph.edge_count(), false);
        refill(&mut self.is_node_seen, graph.node_count as usize, false);
        self.queue.clear();
        self.queue.extend(roots);
        self.queue.iter().for_each(|&root| self.is_node_seen[root] = true);
        let mut next = 0;
        while let Some(&from) = self.queue.get(next) {
            next += 1;
            for incidence in incidences.get(from) {
                let edge = incidence.edge as usize;
                if std::mem::replace(&mut self.is_edge_seen[edge], true) {
                    continue;
                }
                self.edges.push(edge);
                self.links[incidence.tentacle_in(graph)] = Link::Up;
                for (tentacle, &node) in graph.tentacle_range(edge).zip(graph.nodes(edge)) {
                    if !std::mem::replace(&mut self.is_node_seen[node], true) {
                        self.links[tentacle] = Link::Down;
                        self.queue.push(node);
                    }
                }
            }
        }
        debug_assert_eq!(self.queue.len(), graph.node_count as usize, "each component has a root");
    }

    /// An edge's tentacles, each with its node. Exactly one of them is [`Link::Up`].
    #[inline]
    pub fn tentacles<'a>(&'a self, value: &'a Value, edge: usize) -> impl Iterator<Item = (usize, Node, Link)> + 'a {
        let tentacles = value.graph.tentacle_range(edge).zip(value.graph.nodes(edge));
        tentacles.map(|(tentacle, &node)| (tentacle, node, self.links[tentacle]))
    }
}

fn refill<T: Clone>(table: &mut Vec<T>, length: usize, value: T) {
    table.clear();
    table.resize(length, value);
}

//! A partial one-to-one mapping between the nodes of two graphs.

use rustc_hash::FxHashMap;

use super::side::Side;
use super::{GOLD, SYSTEM};
use crate::hypergraph::Node;
use crate::index::PackedOption;

pub struct Mapping {
    pub sides: [Side; 2],
    /// For each node of each side, its partner.
    pub partners: [Vec<PackedOption<Node>>; 2],
}

impl Mapping {
    pub fn by_tokens(sides: [Side; 2]) -> Self {
        let numbered =
            |side: usize| sides[side].tokens.iter().copied().zip(sides[side].nodes()).filter(|&(token, _)| token != 0);
        let in_system: FxHashMap<u32, Node> = numbered(SYSTEM).collect();
        let mut partners = sides.each_ref().map(|side| vec![PackedOption::NONE; side.labels.len()]);
        for (token, gold) in numbered(GOLD) {
            if let Some(&system) = in_system.get(&token) {
                partners[GOLD][gold] = PackedOption::some(system);
                partners[SYSTEM][system] = PackedOption::some(gold);
            }
        }
        Self { sides, partners }
    }

    pub fn partner(&self, side: usize, node: Node) -> Option<Node> {
        self.partners[side][node].get()
    }

    pub fn is_free(&self, side: usize, node: Node) -> bool {
        self.partner(side, node).is_none()
    }

    pub fn free_nodes(&self, side: usize) -> impl Iterator<Item = Node> {
        self.sides[side].nodes().filter(move |&node| self.is_free(side, node))
    }

    fn has_token(&self, side: usize, node: Node) -> bool {
        self.sides[side].tokens[node] != 0
    }

    /// Whether the node has its partner by token number, and so for good.
    pub fn is_pinned(&self, side: usize, node: Node) -> bool {
        self.has_token(side, node) && self.partner(side, node).is_some_and(|partner| self.has_token(1 - side, partner))
    }

    /// Nodes of different tokens are never partners.
    pub fn may_join(&self, gold: Node, system: Node) -> bool {
        let are_numbered = self.has_token(GOLD, gold) && self.has_token(SYSTEM, system);
        !(are_numbered || self.is_pinned(GOLD, gold) || self.is_pinned(SYSTEM, system))
    }

    /// Gives a gold node this partner, or none. Former partners of either become free.
    pub fn assign(&mut self, gold: Node, system: Option<Node>) {
        if let Some(former) = std::mem::replace(&mut self.partners[GOLD][gold], system.into()).get() {
            self.partners[SYSTEM][former] = PackedOption::NONE;
        }
        if let Some(system) = system
            && let Some(rival) = self.partners[SYSTEM][system].replace(gold).get()
        {
            self.partners[GOLD][rival] = PackedOption::NONE;
        }
    }

    pub fn join_if_free(&mut self, gold: Node, system: Node) -> bool {
        let joins = self.is_free(GOLD, gold) && self.is_free(SYSTEM, system) && self.may_join(gold, system);
        if joins {
            self.assign(gold, Some(system));
        }
        joins
    }

    pub fn node_matches(&self, side: usize, node: Node) -> bool {
        let partners_label = self.partner(side, node).map(|partner| self.sides[1 - side].labels[partner]);
        partners_label == Some(self.sides[side].labels[node])
    }

    pub fn edge_matches(&self, side: usize, edge: usize) -> bool {
        let graph = &self.sides[side].graph;
        let ends: Option<_> = graph.nodes(edge).iter().map(|&node| self.partner(side, node)).collect();
        ends.is_some_and(|ends| self.sides[1 - side].edge_set.contains(&(*graph.label(edge), ends)))
    }

    pub fn unmatched_nodes(&self, side: usize) -> impl Iterator<Item = Node> {
        self.sides[side].nodes().filter(move |&node| !self.node_matches(side, node))
    }

    pub fn unmatched_edges(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.sides[side].graph.edge_count()).filter(move |&edge| !self.edge_matches(side, edge))
    }
}

//! A partial one-to-one mapping between the nodes of two graphs.

use rustc_hash::FxHashMap;

use super::side::Side;
use super::{GOLD, SYSTEM};
use crate::hypergraph::{NONE, Node};

pub struct Mapping {
    pub sides: [Side; 2],
    /// For each node of each side, its partner or `NONE`.
    pub partners: [Vec<Node>; 2],
}

impl Mapping {
    pub fn by_tokens(sides: [Side; 2]) -> Self {
        let numbered = |side: usize| sides[side].tokens.iter().copied().zip(0..).filter(|&(token, _)| token != 0);
        let in_system: FxHashMap<u32, Node> = numbered(SYSTEM).collect();
        let mut partners = sides.each_ref().map(|side| vec![NONE; side.labels.len()]);
        for (token, gold) in numbered(GOLD) {
            if let Some(&system) = in_system.get(&token) {
                (partners[GOLD][gold as usize], partners[SYSTEM][system as usize]) = (system, gold);
            }
        }
        Self { sides, partners }
    }

    pub fn partner(&self, side: usize, node: Node) -> Node {
        self.partners[side][node as usize]
    }

    pub fn is_free(&self, side: usize, node: Node) -> bool {
        self.partner(side, node) == NONE
    }

    pub fn free_nodes(&self, side: usize) -> impl Iterator<Item = Node> {
        self.sides[side].nodes().filter(move |&node| self.is_free(side, node))
    }

    fn has_token(&self, side: usize, node: Node) -> bool {
        node != NONE && self.sides[side].tokens[node as usize] != 0
    }

    /// Whether the node has its partner by token number, and so for good.
    pub fn is_pinned(&self, side: usize, node: Node) -> bool {
        self.has_token(side, node) && self.has_token(1 - side, self.partner(side, node))
    }

    /// Nodes of different tokens are never partners.
    pub fn may_join(&self, gold: Node, system: Node) -> bool {
        let are_numbered = self.has_token(GOLD, gold) && self.has_token(SYSTEM, system);
        !(are_numbered || self.is_pinned(GOLD, gold) || self.is_pinned(SYSTEM, system))
    }

    /// Gives a gold node this partner, or `NONE`. Former partners of either become free.
    pub fn assign(&mut self, gold: Node, system: Node) {
        let former = std::mem::replace(&mut self.partners[GOLD][gold as usize], system);
        if former != NONE {
            self.partners[SYSTEM][former as usize] = NONE;
        }
        if system != NONE {
            let rival = std::mem::replace(&mut self.partners[SYSTEM][system as usize], gold);
            if rival != NONE {
                self.partners[GOLD][rival as usize] = NONE;
            }
        }
    }

    pub fn join_if_free(&mut self, gold: Node, system: Node) -> bool {
        let joins = self.is_free(GOLD, gold) && self.is_free(SYSTEM, system) && self.may_join(gold, system);
        if joins {
            self.assign(gold, system);
        }
        joins
    }

    pub fn node_matches(&self, side: usize, node: Node) -> bool {
        let partners_label = self.sides[1 - side].labels.get(self.partner(side, node) as usize);
        partners_label == Some(&self.sides[side].labels[node as usize])
    }

    pub fn edge_matches(&self, side: usize, edge: usize) -> bool {
        let graph = &self.sides[side].graph;
        let ends = graph.nodes(edge).iter().map(|&node| self.partner(side, node)).collect();
        self.sides[1 - side].edge_set.contains(&(*graph.label(edge), ends))
    }

    pub fn unmatched_nodes(&self, side: usize) -> impl Iterator<Item = Node> {
        self.sides[side].nodes().filter(move |&node| !self.node_matches(side, node))
    }

    pub fn unmatched_edges(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.sides[side].graph.edge_count()).filter(move |&edge| !self.edge_matches(side, edge))
    }
}

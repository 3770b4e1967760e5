//! Aligns the nodes of two graphs, so that as many nodes and edges match as can be found.
//!
//! Token numbers pin some pairs. For the rest an isomorphism is sought first, as a climb could miss
//! it; if there is none, a mapping is grown from nodes that look alike, and then improved.

mod climb;
mod grow;
mod isomorphism;
mod mapping;
mod side;
#[cfg(test)]
mod tests;

use crate::hypergraph::{Node, scramble};
use crate::value::Value;
use mapping::Mapping;

const GOLD: usize = 0;
const SYSTEM: usize = 1;

/// A one-to-one mapping between some nodes of two graphs, and what it leaves unmatched.
///
/// A node matches if its partner has the same labels. An edge, which here is never a node's label,
/// matches if the other graph has it between the partners of its nodes. Tops and external nodes
/// play no part. Edges are given by their indices in the values' hypergraphs.
pub struct Alignment(Mapping);

impl Alignment {
    pub fn of(gold: &Value, system: &Value) -> Self {
        let mut mapping = Mapping::by_tokens(side::both(gold, system));
        if [GOLD, SYSTEM].into_iter().all(|side| mapping.free_nodes(side).next().is_some()) {
            for (gold, system) in isomorphism::find(&mapping).unwrap_or_default() {
                mapping.join_if_free(gold, system);
            }
            if mapping.free_nodes(GOLD).next().is_some() {
                grow::grow(&mut mapping);
                climb::improve(&mut mapping);
            }
        }
        Self(mapping)
    }

    /// The system's node for a gold node.
    pub fn partner(&self, gold: Node) -> Option<Node> {
        self.0.partner(GOLD, gold)
    }

    /// The gold nodes that have no partner, or one with another label.
    pub fn lost_nodes(&self) -> impl Iterator<Item = Node> {
        self.0.unmatched_nodes(GOLD)
    }

    pub fn gained_nodes(&self) -> impl Iterator<Item = Node> {
        self.0.unmatched_nodes(SYSTEM)
    }

    /// The gold edges that the system lacks.
    pub fn lost_edges(&self) -> impl Iterator<Item = usize> {
        self.0.unmatched_edges(GOLD).map(|edge| self.0.sides[GOLD].origins[edge])
    }

    pub fn gained_edges(&self) -> impl Iterator<Item = usize> {
        self.0.unmatched_edges(SYSTEM).map(|edge| self.0.sides[SYSTEM].origins[edge])
    }

    pub fn is_exact(&self) -> bool {
        self.lost_nodes().chain(self.gained_nodes()).next().is_none()
            && self.lost_edges().chain(self.gained_edges()).next().is_none()
    }
}

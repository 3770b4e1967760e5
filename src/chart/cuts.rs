//! Refuses a goal that is the boundary of no part of the input.
//!
//! In a graph with cycles, a match can ask for a child whose boundary cuts a cycle just once:
//!
//! ```text
//! want ──▶ go          `go` with its label and the edge to `Ann`, and no other node:
//!   └─▶ Ann ◀┘         what lies behind that edge leads round to the edge from `want`
//! ```
//!
//! The parser would find that out only after going all the way round. But a true boundary is a *cut*, and a cut meets
//! every cycle an even number of times. So 32 random members of the cycle space are drawn, and each tentacle gets a
//! bit for each that it lies on. Over a cut the bits cancel under exclusive or. Over any other set they hardly ever
//! do, and if they do, only time is lost.

use rustc_hash::FxHashMap;

use super::edge_set::{EdgeSet, EdgeSets};
use super::input::IndexedInput;
use super::spanning::{Link, SpanningForest};
use super::table::BoundaryNode;
use crate::hypergraph::{Node, scramble};
use crate::value::Value;

#[derive(Default)]
pub struct CutTest {
    /// For each tentacle. Empty if every goal is to pass.
    cycles: Vec<u32>,
}

impl CutTest {
    pub fn clear(&mut self) {
        self.cycles.clear();
    }

    /// Each chord closes one cycle, and gets random bits. From the leaves up, each link of the forest then gets the
    /// bits that balance the others at its lower end.
    pub fn refill(&mut self, value: &Value, forest: &SpanningForest) {
        self.cycles.resize(value.graph.tentacles().len(), 0);
        let mut at_nodes = vec![0; value.graph.node_count as usize];
        let tentacles = forest.edges.iter().flat_map(|&edge| forest.tentacles(value, edge));
        for (tentacle, node, _) in tentacles.filter(|tentacle| tentacle.2 == Link::Chord) {
            self.cycles[tentacle] = scramble(tentacle) as u32;
            at_nodes[node] ^= self.cycles[tentacle];
        }
        for &edge in forest.edges.iter().rev() {
            let (mut at_edge, mut up) = (0, None);
            for (tentacle, node, link) in forest.tentacles(value, edge) {
                match link {
                    Link::Up => up = Some((tentacle, node)),
                    Link::Down => self.cycles[tentacle] = at_nodes[node],
                    Link::Chord => {}
                }
                at_edge ^= if link == Link::Up { 0 } else { self.cycles[tentacle] };
            }
            let (tentacle, node) = up.expect("the search came to the edge somehow");
            self.cycles[tentacle] = at_edge;
            at_nodes[node] ^= at_edge;
        }
    }
}

/// The sums of the parts of wide sets, by their node and first position. A goal's sets share all but a few parts with
/// those of others, so each costs a few steps at any degree.
pub type PartSums = FxHashMap<(Node, EdgeSet, u32), u32>;

impl IndexedInput {
    /// False only if no part of the input has this boundary, which must leave nothing open.
    #[inline]
    pub fn may_be_cut(
        &self,
        value: &Value,
        (sets, known): (&EdgeSets, &mut PartSums),
        boundary: impl Iterator<Item = BoundaryNode>,
    ) -> bool {
        let nodes = boundary.map(|it| (it.node.known(), it.edges)).filter(|&(node, _)| node != self.hub);
        self.cuts.cycles.is_empty()
            || nodes.fold(0, |sum, (node, edges)| sum ^ self.sum(value, sets, known, (node, edges, 0))) == 0
    }

    fn sum(
        &self,
        value: &Value,
        sets: &EdgeSets,
        known: &mut PartSums,
        part @ (node, edges, first): (Node, EdgeSet, u32),
    ) -> u32 {
        if let Some(positions) = edges.few_positions() {
            let incidences = &self.incidences(node)[first as usize..];
            return positions
                .fold(0, |sum, position| sum ^ self.cuts.cycles[incidences[position].tentacle_in(&value.graph)]);
        }
        if let Some(&sum) = known.get(&part) {
            return sum;
        }
        let parts = sets.parts(edges).map(|(part, offset)| self.sum(value, sets, known, (node, part, first + offset)));
        *known.entry(part).or_insert(parts[0] ^ parts[1])
    }
}

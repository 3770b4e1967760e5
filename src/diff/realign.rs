//! A slower and better pairing of nodes, for graphs in which clues are not enough.
//!
//! Clues look one edge far and never take a pair back, so among nodes that look alike they can miss an isomorphism.
//! The aligner that scores graphs searches for one, and otherwise climbs to a good mapping, with bounded work.

use super::matching::join;
use super::side::Side;
use super::{NEW, OLD};
use crate::hypergraph::{Node, scramble};
use crate::score::align::Alignment;
use crate::value::{Notation, Value};

/// The aligner sees only nodes and edges, so the tops become an edge. No real label has a line break.
const TOPS: &str = "\ntops";
/// So few nodes without a token are near one that has.
const FEW_NODES: usize = 12;

pub fn is_worthwhile(sides: &[Side; 2]) -> bool {
    let pinned = sides[OLD].nodes.iter().filter(|node| node.is_pinned).count();
    let unpinned = sides[OLD].nodes.len().min(sides[NEW].nodes.len()) - pinned;
    let counts_tokens = sides.iter().all(|side| side.has_tokens);
    let sizes = sides.each_ref().map(|side| (side.nodes.len(), side.edges.len()));
    let may_be_isomorphic =
        || sizes[OLD] == sizes[NEW] && invariant(&sides[OLD], counts_tokens) == invariant(&sides[NEW], counts_tokens);
    unpinned > 0 && (pinned == 0 || unpinned > pinned.max(FEW_NODES) || may_be_isomorphic())
}

/// A number that isomorphic graphs share.
fn invariant(side: &Side, counts_tokens: bool) -> u64 {
    let of_node = |node: Node| scramble((side.nodes[node].label, counts_tokens.then_some(side.nodes[node].token)));
    let of_edge = |&edge: &usize| {
        side.ends(edge).iter().fold(scramble(side.value.label(edge)), |hash, &end| scramble((hash, of_node(end))))
    };
    side.all_nodes().map(of_node).chain(side.edges.iter().map(of_edge)).fold(0, u64::wrapping_add)
}

/// Pairs all nodes that are not pinned anew.
pub fn realign(sides: &mut [Side; 2]) {
    let counts_tokens = sides.iter().all(|side| side.has_tokens);
    let [old, new] = sides.each_ref().map(|side| for_aligner(side, counts_tokens));
    let alignment = Alignment::of(&old, &new);
    sides.iter_mut().flat_map(|side| &mut side.nodes).filter(|node| !node.is_pinned).for_each(|it| it.partner = None);

    // The aligner may leave two nodes paired that have nothing in common.
    let (mut is_lost, mut keeps_an_edge) = (vec![false; old.graph.edge_count()], vec![false; sides[OLD].nodes.len()]);
    alignment.lost_edges().for_each(|edge| is_lost[edge] = true);
    for ((_, ends), _) in old.graph.edges().zip(is_lost).filter(|((_, ends), is_lost)| ends.len() > 1 && !is_lost) {
        ends.iter().for_each(|&end| keeps_an_edge[end] = true);
    }
    for node in sides[OLD].all_nodes() {
        let is_related =
            |&partner: &Node| keeps_an_edge[node] || sides[OLD].nodes[node].label == sides[NEW].nodes[partner].label;
        if let Some(partner) = alignment.partner(node).filter(is_related) {
            join(sides, [node, partner]);
        }
    }
}

/// The graph with all that counts of a node in its label, and a token only where it pins.
fn for_aligner(side: &Side, counts_tokens: bool) -> Value {
    let mut value = Value::new(Notation::Hypergraph);
    value.graph.node_count = side.value.graph.node_count;
    for (node, facts) in side.all_nodes().zip(&side.nodes) {
        let label = format!("{:?}", (facts.label, counts_tokens.then_some(facts.token), side.attributes(node)));
        value.add_edge(&label, if facts.is_pinned { facts.token } else { 0 }, [node]);
    }
    side.edges.iter().for_each(|&edge| value.add_edge(side.value.label(edge), 0, side.ends(edge).iter().copied()));
    // The first node comes twice, as an edge of one node would be a label.
    value.add_edge(TOPS, 0, side.tops.first().into_iter().chain(side.tops).copied());
    value
}

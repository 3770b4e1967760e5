//! Finds which node of the new graph each node of the old one has become.
//!
//! Most nodes have a token, which settles it. The others are paired by one clue after another, the strongest
//! first. Here `HAS` keeps its label and one edge, and `in` keeps all its edges:
//!
//! ```text
//! old:  HAS -1-> Mia[1]    HAS -2-> dog[2]    in[5] -1-> run[4]    in[5] -2-> park[6]
//! new:  HAS -1-> Mia[1]    HAS -2-> run[4]    AT    -1-> run[4]    AT    -2-> park[6]
//! ```
//!
//! A clue is a hash, so a pair may be a poor one. That can make the list of changes longer, but never hides one.

use super::side::Side;
use super::{NEW, OLD, pair_up};
use crate::hypergraph::{Node, scramble};

/// A round reaches at least one edge further from the tokens. Larger stretches without any are realigned.
const MOST_ROUNDS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Clue {
    /// Its label, token, attributes and edges.
    Everything,
    LabelAndEdges,
    /// Its label, and one edge to a node that has a partner.
    LabelAndEdge,
    /// All its edges, of which one leads to a node that has a partner.
    Edges,
    LabelAndNeighbour,
    /// Its token, which several nodes share.
    Token,
}

const CLUES: [Clue; 6] =
    [Clue::Everything, Clue::LabelAndEdges, Clue::LabelAndEdge, Clue::Edges, Clue::LabelAndNeighbour, Clue::Token];

/// Nodes of different tokens are never partners.
pub fn join(sides: &mut [Side; 2], [old, new]: [Node; 2]) -> bool {
    let [one, other] = [sides[OLD].nodes[old], sides[NEW].nodes[new]];
    let may_join =
        one.partner.or(other.partner).is_none() && (one.token == other.token || one.token.min(other.token) == 0);
    if may_join {
        (sides[OLD].nodes[old].partner, sides[NEW].nodes[new].partner) = (Some(new), Some(old));
    }
    may_join
}

/// Pins the nodes whose token is on just one node of each side.
pub fn by_tokens(sides: &mut [Side; 2]) {
    let [olds, news] = sides.each_ref().map(|side| {
        let mut numbered = Vec::with_capacity(side.nodes.len());
        numbered.extend(side.nodes.iter().map(|node| node.token).zip(side.all_nodes()).filter(|it| it.0 > 0));
        numbered.sort_unstable_by_key(|entry| entry.0);
        numbered
    });
    let mut news = news.chunk_by(|one, other| one.0 == other.0).peekable();
    for olds in olds.chunk_by(|one, other| one.0 == other.0) {
        while news.next_if(|news| news[0].0 < olds[0].0).is_some() {}
        if let (&[(_, old)], Some(&[(_, new)])) = (olds, news.next_if(|news| news[0].0 == olds[0].0)) {
            join(sides, [old, new]);
            (sides[OLD].nodes[old].is_pinned, sides[NEW].nodes[new].is_pinned) = (true, true);
        }
    }
}

pub fn by_clues(sides: &mut [Side; 2]) {
    let mut free = sides.each_ref().map(|side| side.free_nodes().count());
    let mut loose = [Vec::new(), Vec::new()];
    for round in 0..MOST_ROUNDS {
        let before = free;
        for clue in CLUES {
            if free.contains(&0) {
                return;
            }
            if round == 0 && clue == CLUES[0] {
                loose = sides.each_ref().map(|side| side.edges.clone());
            }
            for (side, edges) in sides.iter().zip(&mut loose) {
                edges.retain(|&edge| side.ends(edge).iter().any(|&end| side.nodes[end].partner.is_none()));
            }
            let keyed = [OLD, NEW].map(|side| looks(&sides[side], side, &loose[side], clue));
            pair_up(keyed, |pair| {
                let is_joined = join(sides, pair);
                free = free.map(|count| count - usize::from(is_joined));
                is_joined
            });
        }
        if free == before {
            return;
        }
    }
}

/// What the clue says of each node without a partner. `loose` has the edges at such nodes.
fn looks(side: &Side, which: usize, loose: &[usize], clue: Clue) -> Vec<(u64, Node)> {
    if clue == Clue::Token {
        return side.free_nodes().map(|node| (side.nodes[node].token.into(), node)).filter(|it| it.0 > 0).collect();
    }
    let label = |node: Node| if clue == Clue::Edges { 0 } else { scramble(side.nodes[node].label) };
    // Partners go by the old one's number, which is the same on both sides.
    let anchor = |node: Node| side.nodes[node].partner.map(|partner| if which == OLD { node } else { partner });
    let mut looks = Vec::with_capacity(2 * loose.len());
    for &edge in loose {
        let ends = side.ends(edge);
        let first_anchor = ends.iter().find_map(|&end| anchor(end));
        let look = |end: Node| anchor(end).map_or_else(|| label(end), |anchor| anchor.raw().into());
        let whole = ends.iter().fold(scramble(side.value.label(edge)), |hash, &end| scramble((hash, look(end))));
        for (tentacle, &end) in ends.iter().enumerate().filter(|it| anchor(*it.1).is_none()) {
            match (clue, first_anchor) {
                (Clue::LabelAndEdge | Clue::LabelAndNeighbour | Clue::Edges, None) => {}
                (Clue::LabelAndNeighbour, _) => looks.push((scramble((label(end), first_anchor)), end)),
                _ => looks.push((scramble((whole, tentacle)), end)),
            }
        }
    }
    if matches!(clue, Clue::LabelAndEdge | Clue::LabelAndNeighbour) {
        return looks;
    }
    if clue != Clue::Edges {
        let own = |node: Node| match clue {
            Clue::Everything => scramble((label(node), side.nodes[node].token, side.attributes(node))),
            _ => label(node),
        };
        looks.extend(side.free_nodes().map(|node| (own(node), node)));
        let tops = side.tops.iter().enumerate().filter(|it| clue == Clue::Everything && anchor(*it.1).is_none());
        looks.extend(tops.map(|(position, &top)| (scramble(position), top)));
    }
    // Each node's hashes become their sum.
    looks.sort_unstable_by_key(|look| look.1);
    looks.dedup_by(|later, first| {
        first.0 = first.0.wrapping_add(if later.1 == first.1 { later.0 } else { 0 });
        later.1 == first.1
    });
    looks
}

//! Makes a wide graph narrower by moving vertices down, since a link that passes through a row takes little of it.

use std::cmp::Reverse;

use super::{Extent, SPARE_SLOTS};
use crate::hypergraph::{Groups, Node};
use crate::picture::Pixels;
use crate::picture::diagram::Diagram;

/// New ranks whose vertices are no wider than `limit` together, with each link pointing the same way as before.
/// This is list scheduling: each rank takes what fits of the vertices whose upper neighbours all have theirs, those
/// with the longest way below them first. There are none if some links would get no slots.
pub fn ranks(diagram: &Diagram, old: &[usize], extents: &[Extent], limit: Pixels) -> Option<Vec<usize>> {
    let links = diagram.links.iter().filter(|link| link.source != link.target);
    let links =
        links.map(|it| if old[it.source] < old[it.target] { (it.source, it.target) } else { (it.target, it.source) });
    let (mut below, mut waits) = (Groups::<Node>::default(), vec![0; old.len()]);
    below.refill(old.len(), links.clone());
    links.clone().for_each(|(_, lower)| waits[lower] += 1);
    let (mut upwards, mut heights): (Vec<Node>, _) = (Node::below(old.len() as u32).collect(), vec![0; old.len()]);
    upwards.sort_by_key(|&vertex| Reverse(old[vertex]));
    for &vertex in &upwards {
        heights[vertex] = below.get(vertex).iter().map(|&lower| heights[lower] + 1).max().unwrap_or(0);
    }
    let mut ready: Vec<Node> = upwards.into_iter().filter(|&vertex| waits[vertex] == 0).collect();
    let (mut ranks, mut rank) = (vec![0; old.len()], 0);
    while !ready.is_empty() {
        // What has been put off goes first, so that it stays near its neighbours.
        ready.sort_by_key(|&vertex| (old[vertex], Reverse(heights[vertex])));
        let mut used = 0;
        for vertex in std::mem::take(&mut ready) {
            let width = extents[vertex].left + extents[vertex].right;
            if used > 0 && used + width > limit {
                ready.push(vertex);
                continue;
            }
            (ranks[vertex], used) = (rank, used + width);
            for &lower in below.get(vertex) {
                waits[lower] -= 1;
                ready.extend((waits[lower] == 0).then_some(lower));
            }
        }
        rank += 1;
    }
    (links.map(|(upper, lower)| 2 * (ranks[lower] - ranks[upper])).sum::<usize>() <= SPARE_SLOTS).then_some(ranks)
}

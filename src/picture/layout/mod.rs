//! Lays a diagram out in rows, after Sugiyama: rank the vertices, order each row, then place it.
//!
//! A link has a slot of its own in every row that it crosses, and its label sits in the first. So
//! nothing that is written can overlap, and links between the same two vertices stay apart.

mod narrow;
mod order;
mod place;
mod rank;

use super::Pixels;
use super::diagram::Diagram;
use super::drawing::MAX_WIDTH;
use crate::hypergraph::{Groups, Node};
use rank::Ranking;

/// Links that cross many rows could need slots in the square of their number. Past this allowance the
/// longest ones go without, and run behind whatever is in their way.
const SLOTS_A_LINK: usize = 8;
const SPARE_SLOTS: usize = 20_000;

/// A graph that is too wide is laid out again with each of these limits on a rank's vertices, until it fits.
const RANK_WIDTHS: [Pixels; 3] = [1000, 800, 600];
/// A larger graph would become a long tangle.
const MAX_NARROWED_VERTICES: usize = 300;

/// How far a slot reaches on either side of its middle.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub left: Pixels,
    pub right: Pixels,
}

pub struct Slot {
    pub row: usize,
    pub x: Pixels,
    extent: Extent,
    /// Which connected part of the diagram it is in.
    part: u32,
}

/// The slots of a link from the top down, with a vertex at either end.
pub struct Route {
    pub link: usize,
    pub slots: Vec<u32>,
}

/// The first slots are the vertices, under the same numbers. Loops have no route.
pub struct Layout {
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    pub row_count: usize,
    pub width: Pixels,
}

/// The number of a vertex's own slot.
pub fn slot_of(vertex: Node) -> u32 {
    vertex.raw()
}

/// Each slot's neighbours in the next row up and down.
#[derive(Default)]
struct Neighbours {
    above: Groups<u32, u32>,
    below: Groups<u32, u32>,
}

impl Layout {
    pub fn of(diagram: &Diagram, extents: &[Extent], label_extent: impl Fn(&str) -> Extent) -> Self {
        let ranking = Ranking::of(diagram);
        let mut best = Self::ranked(diagram, &ranking, &ranking.ranks, extents, &label_extent);
        // In a tree, the row of a node shows its depth.
        let may_narrow = !diagram.is_tree && extents.len() <= MAX_NARROWED_VERTICES;
        for limit in RANK_WIDTHS {
            if may_narrow
                && best.width > MAX_WIDTH
                && let Some(ranks) = narrow::ranks(diagram, &ranking.ranks, extents, limit)
            {
                let layout = Self::ranked(diagram, &ranking, &ranks, extents, &label_extent);
                // Longer links are harder to follow, so they must save a tenth of the width.
                if layout.width * 10 <= best.width * 9 {
                    best = layout;
                }
            }
        }
        best
    }

    fn ranked(
        diagram: &Diagram,
        Ranking { parts, roots, .. }: &Ranking,
        ranks: &[usize],
        extents: &[Extent],
        label_extent: impl Fn(&str) -> Extent,
    ) -> Self {
        let rows_a_rank = if diagram.is_tree { 1 } else { 2 };
        let slot = |((&rank, &part), &extent)| Slot { row: rank * rows_a_rank, x: 0, extent, part };
        let slots: Vec<Slot> = ranks.iter().zip(parts).zip(extents).map(slot).collect();
        let row_count = slots.iter().map(|slot| slot.row + 1).max().unwrap_or(0);
        let mut layout = Self { slots, routes: Vec::new(), row_count, width: 0 };
        layout.route(diagram, label_extent);
        let neighbours = layout.neighbours();
        let rows = order::rows(&layout, &neighbours, roots);
        layout.width = place::place(&mut layout.slots, &rows, &neighbours);
        layout
    }

    fn route(&mut self, diagram: &Diagram, label_extent: impl Fn(&str) -> Extent) {
        let row = |vertex: Node| self.slots[vertex].row;
        let mut spans = Vec::new();
        for (index, link) in diagram.links.iter().enumerate().filter(|(_, link)| link.source != link.target) {
            let is_downward = row(link.source) < row(link.target);
            let (upper, lower) = if is_downward { (link.source, link.target) } else { (link.target, link.source) };
            spans.push((row(lower) - row(upper) - 1, index, upper, lower));
        }
        spans.sort_unstable();
        let mut allowance = SLOTS_A_LINK * spans.len() + SPARE_SLOTS;
        for (crossed, link, upper, lower) in spans {
            let granted = if crossed <= allowance { crossed } else { 1 };
            allowance = allowance.saturating_sub(granted);
            let Slot { row, part, .. } = self.slots[upper];
            let mut slots = vec![slot_of(upper)];
            for step in 1..=granted {
                let extent = label_extent(if step == 1 { &diagram.links[link].label } else { "" });
                slots.push(self.slots.len() as u32);
                self.slots.push(Slot { row: row + step, x: 0, extent, part });
            }
            slots.push(slot_of(lower));
            self.routes.push(Route { link, slots });
        }
        // A tree's children keep their order, and a graph's start in the order of their words.
        self.routes.sort_by_key(|route| {
            let lower = route.slots.last().filter(|_| !diagram.is_tree);
            (lower.map(|&lower| (diagram.vertices[lower as usize].provenance.token, lower)), route.link)
        });
    }

    fn neighbours(&self) -> Neighbours {
        let steps = self.routes.iter().flat_map(|route| route.slots.windows(2)).map(|pair| (pair[0], pair[1]));
        let steps =
            steps.filter(|&(upper, lower)| self.slots[upper as usize].row + 1 == self.slots[lower as usize].row);
        let mut neighbours = Neighbours::default();
        neighbours.below.refill(self.slots.len(), steps.clone());
        neighbours.above.refill(self.slots.len(), steps.map(|(upper, lower)| (lower, upper)));
        neighbours
    }
}

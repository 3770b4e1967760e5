//! Colour refinement of two graphs at once, in steps that can be taken back.
//!
//! The vertices are a graph's nodes and then its edges. A cell holds vertices that nothing has yet
//! told apart, equally many of each graph. As in Hopcroft's algorithm, the largest part of a split
//! cell is not looked at again, so a long chain of like nodes costs n log n and not n².

use std::ops::Range;

use super::{Groups, Hypergraph, Node, scramble};

/// A graph, with the edges at each of its nodes.
type Side<'a> = (&'a Hypergraph<u32>, &'a Groups<(u32, u32)>);

struct Cell {
    /// Its places in the orders of both sides.
    places: Range<usize>,
    /// The cell from whose end it was cut.
    parent: usize,
    is_pending: bool,
}

/// A vertex, and what sets it apart from others of its cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    cell: usize,
    trait_hash: u64,
    side: usize,
    vertex: usize,
}

pub struct Partition<'a> {
    sides: [Side<'a>; 2],
    /// Each side's vertices, cell by cell.
    pub orders: [Vec<usize>; 2],
    places: [Vec<usize>; 2],
    cells_of: [Vec<usize>; 2],
    cells: Vec<Cell>,
    pending: Vec<usize>,
    pub steps: usize,
}

impl<'a> Partition<'a> {
    /// One cell of all vertices, of which each side must have `count`.
    pub fn new(sides: [Side<'a>; 2], count: usize) -> Self {
        let in_order = || [(0..count).collect(), (0..count).collect()];
        Self {
            sides,
            orders: in_order(),
            places: in_order(),
            cells_of: [vec![0; count], vec![0; count]],
            cells: vec![Cell { places: 0..count, parent: 0, is_pending: true }],
            pending: vec![0],
            steps: 0,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// The places of the cell that has this place.
    pub fn cell_at(&self, place: usize) -> Range<usize> {
        self.cells[self.cells_of[0][self.orders[0][place]]].places.clone()
    }

    /// Cells are numbered in the order in which they were cut.
    pub fn cell_of(&self, side: usize, vertex: usize) -> usize {
        self.cells_of[side][vertex]
    }

    pub fn members(&self, side: usize, cell: usize) -> &[usize] {
        &self.orders[side][self.cells[cell].places.clone()]
    }

    pub fn mark(&self, side: usize, vertex: usize, trait_hash: u64) -> Mark {
        Mark { cell: self.cells_of[side][vertex], trait_hash, side, vertex }
    }

    /// Sets these vertices apart, and all that follow from them. False if the graphs then differ.
    pub fn refine(&mut self, mut marks: Vec<Mark>) -> bool {
        let mut is_even = self.split(&mut marks);
        while let Some(cell) = self.pending.pop() {
            self.cells[cell].is_pending = false;
            if is_even {
                self.mark_neighbours(cell, &mut marks);
                is_even = self.split(&mut marks);
            }
        }
        is_even
    }

    /// Takes back the latest splits.
    pub fn merge_down_to(&mut self, cell_count: usize) {
        while self.cells.len() > cell_count {
            let Cell { places, parent, .. } = self.cells.pop().expect("there are more");
            self.cells[parent].places.end = places.end;
            for side in [0, 1] {
                self.orders[side][places.clone()].iter().for_each(|&vertex| self.cells_of[side][vertex] = parent);
            }
        }
    }

    fn mark_neighbours(&self, cell: usize, marks: &mut Vec<Mark>) {
        marks.clear();
        for (side, (graph, incident)) in self.sides.iter().enumerate() {
            let node_count = graph.node_count as usize;
            let mut mark = |vertex, tentacle: u32| marks.push(self.mark(side, vertex, scramble(tentacle)));
            for &vertex in &self.orders[side][self.cells[cell].places.clone()] {
                if let Some(edge) = vertex.checked_sub(node_count) {
                    graph.nodes(edge).iter().zip(0..).for_each(|(&node, tentacle)| mark(node.index(), tentacle));
                } else {
                    let edges = incident.get(Node::new(vertex));
                    edges.iter().for_each(|&(edge, tentacle)| mark(node_count + edge as usize, tentacle));
                }
            }
        }
        marks.sort_unstable_by_key(|mark| (mark.side, mark.vertex));
        marks.dedup_by(|next, kept| {
            let is_same = (next.side, next.vertex) == (kept.side, kept.vertex);
            if is_same {
                kept.trait_hash = kept.trait_hash.wrapping_add(next.trait_hash);
            }
            is_same
        });
    }

    fn split(&mut self, marks: &mut [Mark]) -> bool {
        self.steps += marks.len() + 1;
        marks.sort_unstable();
        for marks in marks.chunk_by(|one, other| one.cell == other.cell) {
            let (parent, first_new) = (marks[0].cell, self.cells.len());
            for alike in marks.chunk_by(|one, other| one.trait_hash == other.trait_hash) {
                if 2 * alike.partition_point(|mark| mark.side == 0) != alike.len() {
                    return false;
                }
                if alike.len() < 2 * self.cells[parent].places.len() {
                    self.cut(parent, alike);
                }
            }
            let parts = (first_new..self.cells.len()).chain([parent]);
            let largest = parts.clone().max_by_key(|&part| self.cells[part].places.len());
            let spared = if self.cells[parent].is_pending { Some(parent) } else { largest };
            for part in parts.filter(|&part| Some(part) != spared) {
                self.cells[part].is_pending = true;
                self.pending.push(part);
            }
        }
        true
    }

    fn cut(&mut self, parent: usize, marks: &[Mark]) {
        let end = self.cells[parent].places.end;
        let mut starts = [end; 2];
        for &Mark { side, vertex, .. } in marks {
            starts[side] -= 1;
            let (from, to) = (self.places[side][vertex], starts[side]);
            self.places[side].swap(vertex, self.orders[side][to]);
            self.orders[side].swap(from, to);
            self.cells_of[side][vertex] = self.cells.len();
        }
        self.cells[parent].places.end = starts[0];
        self.cells.push(Cell { places: starts[0]..end, parent, is_pending: false });
    }
}

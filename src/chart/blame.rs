//! Where a parse that failed got stuck.

use index_vec::IndexVec;

use super::edge_set::EdgeSet;
use super::table::{BoundaryNode, EntryId};
use super::{Chart, Task};
use crate::compile::plans::{Direction, Downward};
use crate::forest::{Best, EdgeId, Forest, ItemId, Origin};
use crate::hypergraph::Node;

impl Chart {
    /// The input edge at which the attempt that got furthest ended. `best` is for the last forest.
    pub fn blame(&self, task: Task, forest: &Forest, best: &Best, root: Option<ItemId>) -> Option<usize> {
        let furthest = furthest_attempts(task, forest);
        let entries = &self.memory.table.entries;
        match &task.program.direction {
            Direction::Down(downward) => {
                let failed_child = |item: ItemId| {
                    forest.children(furthest[item]?.edge).iter().copied().find(|&child| best.edge(child).is_none())
                };
                // Each step leads to an item that was finished earlier, so this ends.
                let stuck = std::iter::successors(root, |&item| failed_child(item)).last()?;
                self.unmet_edge(task, downward, entries.position(|entry| entry.item == stuck)?)
            }
            Direction::Up(_) => {
                let covered = |&entry: &EntryId| furthest[entries[entry].item].map_or(0, |attempt| attempt.covered);
                let largest = entries.indices().rev().max_by_key(covered)?;
                furthest[entries[largest].item].and_then(|_| self.edge_beside(task, largest))
            }
        }
    }

    /// Each known node of an entry with its position, and the edges there if they are tracked.
    fn boundary(&self, task: Task, entry: EntryId) -> impl Iterator<Item = (usize, Node, EdgeSet)> {
        let table = &self.memory.table;
        let nodes: Vec<BoundaryNode> = match task.program.tracks_edges {
            true => table.boundary::<true>(entry).collect(),
            false => table.boundary::<false>(entry).collect(),
        };
        let known =
            nodes.into_iter().enumerate().filter_map(|(position, it)| Some((position, it.node.get()?, it.edges)));
        known.filter(|&(_, node, _)| node < self.input.hub)
    }

    fn unmet_edge(&self, task: Task, downward: &Downward, entry: EntryId) -> Option<usize> {
        let (goal, mode) = self.memory.table.goal_of(entry)?;
        if !task.program.tracks_edges {
            let word = self.input.index.adjacency.words[self.boundary(task, goal).next()?.1];
            return word.get().map(|word| word as usize);
        }
        let mode = &downward.modes[mode];
        let needed =
            self.boundary(task, goal).filter(|(.., need)| need.is_exact()).flat_map(|(position, node, need)| {
                let incidences = self.input.incidences(node).iter().zip(0..);
                incidences
                    .filter(move |&(_, at)| self.memory.sets.contains(need, at))
                    .map(move |(incidence, _)| (position, incidence))
            });
        // A filler is stuck at its pivot. Anything else most likely at what it can never cover.
        let suspects = needed.min_by_key(|&(position, incidence)| {
            let is_relation = task.value.graph.nodes(incidence.edge as usize).len() > 1;
            mode.pivots.is_empty().then(|| (incidence.is_among(&mode.coverable[position]), is_relation))
        });
        suspects.map(|(_, incidence)| incidence.edge as usize)
    }

    fn edge_beside(&self, task: Task, item: EntryId) -> Option<usize> {
        let ends = self.boundary(task, item).filter(|&(position, ..)| task.program.tracks_edges || position < 2);
        let outside = ends.flat_map(|(position, node, covered)| {
            let incidences = self.input.incidences(node).iter().zip(0..);
            incidences.filter(move |&(incidence, at)| match covered {
                // A part of a string or a tree lies after its first node, and before the others.
                EdgeSet::ANY => (position == 0) != (incidence.end.tentacle() == 0),
                covered => !self.memory.sets.contains(covered, at),
            })
        });
        outside.last().map(|(incidence, _)| incidence.edge as usize)
    }
}

/// An edge of an item, and how many input edges it covers with what lies below it.
#[derive(Clone, Copy)]
struct Furthest {
    edge: EdgeId,
    covered: usize,
}

/// For each item, the attempt at it that covered the most, whether or not its children have derivations.
fn furthest_attempts(task: Task, forest: &Forest) -> IndexVec<ItemId, Option<Furthest>> {
    let mut furthest: IndexVec<ItemId, Option<Furthest>> = forest.for_each_item(None);
    let (mut is_seen, mut is_done) = (forest.for_each_item(false), forest.for_each_item(false));
    let mut pending: Vec<(ItemId, bool)> = furthest.indices().rev().map(|item| (item, false)).collect();
    while let Some((item, has_children_done)) = pending.pop() {
        if !has_children_done {
            if !std::mem::replace(&mut is_seen[item], true) {
                pending.push((item, true));
                let children = forest.edges_of(item).flat_map(|edge| forest.children(edge));
                pending.extend(children.map(|&child| (child, false)));
            }
            continue;
        }
        for edge in forest.edges_of(item).filter(|&edge| forest.children(edge).iter().all(|&child| is_done[child])) {
            let own = match forest.edge(edge).origin {
                Origin::Shape(shape) => task.program.shapes[shape].size.into(),
                _ => 0,
            };
            let below = forest.children(edge).iter().filter_map(|&child| furthest[child]);
            let covered = below.fold(own, |sum: usize, child| sum.saturating_add(child.covered));
            if furthest[item].is_none_or(|known| covered > known.covered) {
                furthest[item] = Some(Furthest { edge, covered });
            }
        }
        is_done[item] = true;
    }
    furthest
}

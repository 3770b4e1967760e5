//! Where a parse that failed got stuck.

use super::edge_set::EdgeSet;
use super::table::{ANSWER, EntryId};
use super::{Chart, Task};
use crate::compile::plan::ModeId;
use crate::compile::{Direction, Downward};
use crate::forest::{Best, EdgeId, Forest, ItemId, Origin};
use crate::hypergraph::NONE;

impl Chart {
    /// The input edge at which the attempt that got furthest ended. `best` is for the last forest.
    pub fn blame(&self, task: Task, forest: &Forest, best: &Best, root: Option<ItemId>) -> Option<usize> {
        let progress = Progress::of(task, forest);
        let entries = &self.state.table.entries;
        match &task.program.direction {
            Direction::Down(downward) => {
                let mut stuck = root?;
                // Each step leads to an item that was finished earlier, so this ends.
                while let Some(child) = progress
                    .furthest(stuck)
                    .and_then(|edge| forest.children(edge).iter().find(|&&child| best.edge(child).is_none()))
                {
                    stuck = *child;
                }
                self.unmet_edge(task, downward, entries.iter().position(|entry| entry.item == stuck)? as EntryId)
            }
            Direction::Up(_) => {
                let largest =
                    (0..entries.len()).rev().max_by_key(|&entry| progress.covered[entries[entry].item as usize].0)?;
                progress.furthest(entries[largest].item).and_then(|_| self.edge_beside(task, largest as EntryId))
            }
        }
    }

    /// Each known node of an entry with its position, and the edges there if they are tracked.
    fn boundary(&self, task: Task, entry: EntryId) -> impl Iterator<Item = (usize, u32, EdgeSet)> {
        let words = self.state.table.key(entry)[1..].chunks_exact(1 + usize::from(task.program.tracks_edges));
        let nodes = words
            .enumerate()
            .map(|(position, words)| (position, words[0], words.get(1).map_or(EdgeSet::ANY, |&set| EdgeSet(set))));
        nodes.filter(|&(_, node, _)| node < self.input.hub)
    }

    fn unmet_edge(&self, task: Task, downward: &Downward, mut goal: EntryId) -> Option<usize> {
        if self.state.table.key(goal)[0] & ANSWER != 0 {
            goal = self.state.table.key(goal)[0] ^ ANSWER;
        }
        if !task.program.tracks_edges {
            let word = self.input.index.adjacency.words[self.boundary(task, goal).next()?.1 as usize];
            return (word != NONE).then_some(word as usize);
        }
        let mode = &downward.modes[ModeId::from_raw(self.state.table.key(goal)[0])];
        let needed =
            self.boundary(task, goal).filter(|(.., need)| need.is_exact()).flat_map(|(position, node, need)| {
                let incidences = self.input.incidences(node).iter().zip(0..);
                incidences
                    .filter(move |&(_, at)| self.state.sets.contains(need, at))
                    .map(move |(incidence, _)| (position, incidence))
            });
        // A filler is stuck at its pivot. Anything else most likely at what it can never cover.
        let suspects = needed.min_by_key(|&(position, incidence)| {
            let is_coverable = [None, Some(incidence.label)]
                .iter()
                .any(|&label| mode.coverable[position].contains(&(label, incidence.end)));
            let is_relation = task.value.graph.nodes(incidence.edge as usize).len() > 1;
            if mode.pivots.is_empty() { (is_coverable, is_relation) } else { (false, false) }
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
                covered => !self.state.sets.contains(covered, at),
            })
        });
        outside.last().map(|(incidence, _)| incidence.edge as usize)
    }
}

/// For each item, the most input edges that an attempt at it covered, and that attempt's edge.
struct Progress {
    covered: Vec<(usize, EdgeId)>,
}

impl Progress {
    fn of(task: Task, forest: &Forest) -> Self {
        let mut covered = vec![(0usize, NONE); forest.item_count()];
        let (mut is_seen, mut is_done) = (vec![false; covered.len()], vec![false; covered.len()]);
        let mut pending: Vec<(ItemId, bool)> = (0..covered.len() as ItemId).rev().map(|item| (item, false)).collect();
        while let Some((item, has_children_done)) = pending.pop() {
            if !has_children_done {
                if !std::mem::replace(&mut is_seen[item as usize], true) {
                    pending.push((item, true));
                    pending.extend(
                        forest.edges_of(item).flat_map(|edge| forest.children(edge)).map(|&child| (child, false)),
                    );
                }
                continue;
            }
            for edge in
                forest.edges_of(item).filter(|&edge| forest.children(edge).iter().all(|&child| is_done[child as usize]))
            {
                let own = if let Origin::Shape(shape) = forest.edge(edge).origin {
                    task.program.shapes[shape].size.into()
                } else {
                    0
                };
                let sum = forest
                    .children(edge)
                    .iter()
                    .fold(own, |sum: usize, &child| sum.saturating_add(covered[child as usize].0));
                if covered[item as usize].1 == NONE || sum > covered[item as usize].0 {
                    covered[item as usize] = (sum, edge);
                }
            }
            is_done[item as usize] = true;
        }
        Self { covered }
    }

    fn furthest(&self, item: ItemId) -> Option<EdgeId> {
        Some(self.covered[item as usize].1).filter(|&edge| edge != NONE)
    }
}

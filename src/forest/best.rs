//! Which items have a derivation, and the best of each.

use super::{EdgeId, Failure, Forest, ItemId};
use crate::hypergraph::NONE;
use crate::limits::Budget;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Keeps its tables between forests.
#[derive(Default)]
pub struct Best {
    /// Each item's best weight and edge, which is `NONE` if it has no derivation.
    found: Vec<(f64, EdgeId)>,
    marks: Vec<Mark>,
    /// The items below the root, children first as far as cycles allow.
    order: Vec<ItemId>,
    stack: Vec<(ItemId, EdgeId, usize)>,
}

/// Sums that differ only by the order of their terms are ties, which the first one wins.
#[inline]
fn is_better(new: f64, old: f64) -> bool {
    new - old > 1e-13 * new.abs().max(1.0)
}

impl Best {
    #[inline]
    pub fn edge(&self, item: ItemId) -> Option<EdgeId> {
        Some(self.found[item as usize].1).filter(|&edge| edge != NONE)
    }

    #[inline]
    pub fn log_weight(&self, item: ItemId) -> f64 {
        self.found[item as usize].0
    }

    /// The weight of the best derivation that begins with an edge, if there is one.
    #[inline]
    pub fn through(&self, forest: &Forest, edge: EdgeId) -> Option<f64> {
        let add = |sum: f64, &child: &ItemId| self.edge(child).map(|_| sum + self.log_weight(child));
        forest.children(edge).iter().try_fold(forest.edge(edge).log_weight, add)
    }

    /// The edges of an item that are part of some derivation of it.
    pub fn live_edges<'a>(&'a self, forest: &'a Forest, item: ItemId) -> impl Iterator<Item = EdgeId> + 'a {
        forest.edges_of(item).filter(|&edge| self.through(forest, edge).is_some())
    }

    pub fn compute(&mut self, forest: &Forest, root: ItemId, budget: &mut Budget) -> Result<(), Failure> {
        self.found.clear();
        self.found.resize(forest.item_count(), (f64::NEG_INFINITY, NONE));
        if !self.search(forest, root, |_, _| true, |best, item, edge| _ = best.relax(forest, item, edge)) {
            return Ok(());
        }
        // A cycle that no derivation of the root can use must not be mistaken for an error.
        while self.pass(forest, budget, |best, item| best.edge(item).is_none())? {}
        self.search(forest, root, |best, edge| best.through(forest, edge).is_some(), |_, _, _| {});
        while self.pass(forest, budget, |_, _| true)? {
            if let Some(cycle) = self.cycle_of_best_edges(forest) {
                return Err(Failure::GainingCycle(cycle.into_iter().map(|edge| forest.edge(edge).origin).collect()));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn relax(&mut self, forest: &Forest, item: ItemId, edge: EdgeId) -> bool {
        let (old_weight, old_edge) = self.found[item as usize];
        let better = self.through(forest, edge).filter(|&weight| old_edge == NONE || is_better(weight, old_weight));
        better.map(|weight| self.found[item as usize] = (weight, edge)).is_some()
    }

    /// Goes depth first along the edges to `follow`, and says whether it met a cycle.
    #[inline]
    fn search(
        &mut self,
        forest: &Forest,
        root: ItemId,
        follow: impl Fn(&Self, EdgeId) -> bool,
        mut after: impl FnMut(&mut Self, ItemId, EdgeId),
    ) -> bool {
        self.marks.clear();
        self.marks.resize(forest.item_count(), Mark::New);
        self.order.clear();
        self.marks[root as usize] = Mark::Open;
        let (mut item, mut edge, mut next) = (root, forest.items[root as usize].0, 0);
        let mut is_cyclic = false;
        loop {
            if edge == NONE {
                self.marks[item as usize] = Mark::Done;
                self.order.push(item);
                let Some(parent) = self.stack.pop() else { return is_cyclic };
                (item, edge, next) = parent;
            } else if let Some(&child) = forest.children(edge).get(next).filter(|_| next > 0 || follow(self, edge)) {
                next += 1;
                is_cyclic |= self.marks[child as usize] == Mark::Open;
                if self.marks[child as usize] == Mark::New {
                    self.marks[child as usize] = Mark::Open;
                    self.stack.push((item, edge, next));
                    (item, edge, next) = (child, forest.items[child as usize].0, 0);
                }
            } else {
                after(self, item, edge);
                (edge, next) = (forest.edge(edge).next, 0);
            }
        }
    }

    fn pass(
        &mut self,
        forest: &Forest,
        budget: &mut Budget,
        may_change: impl Fn(&Self, ItemId) -> bool,
    ) -> Result<bool, Failure> {
        let mut changed = false;
        for index in 0..self.order.len() {
            let item = self.order[index];
            for edge in forest.edges_of(item) {
                budget.work(1)?;
                changed |= may_change(self, item) && self.relax(forest, item, edge);
            }
        }
        Ok(changed)
    }

    /// An item can only become better by way of itself if the way gains weight.
    fn cycle_of_best_edges(&mut self, forest: &Forest) -> Option<Vec<EdgeId>> {
        self.order.iter().for_each(|&item| self.marks[item as usize] = Mark::New);
        let mut path: Vec<(ItemId, usize)> = Vec::new();
        for &start in &self.order {
            path.extend((self.marks[start as usize] == Mark::New).then_some((start, 0)));
            while let Some((item, next)) = path.pop() {
                let child = self.edge(item).and_then(|edge| forest.children(edge).get(next));
                self.marks[item as usize] = if child.is_some() { Mark::Open } else { Mark::Done };
                let Some(&child) = child else { continue };
                path.push((item, next + 1));
                match self.marks[child as usize] {
                    Mark::New => path.push((child, 0)),
                    Mark::Open => {
                        return path.iter().skip_while(|step| step.0 != child).map(|step| self.edge(step.0)).collect();
                    }
                    Mark::Done => {}
                }
            }
        }
        None
    }
}

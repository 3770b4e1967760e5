//! Which items have a derivation, and the best of each.
//!
//! Without a cycle, one pass from the leaves up finds that (Viterbi). With one, passes are repeated until nothing
//! improves (Bellman and Ford), or until the best edges themselves form a cycle, which then gains weight.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{EdgeId, Failure, Forest, ItemId, Origin};
use crate::compile::patterns::shape::Shapes;
use crate::grammar::RuleId;
use crate::index::PackedOption;
use crate::limits::{Budget, Exceeded};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Keeps its tables between forests.
#[derive(Default)]
pub struct Best {
    /// Each item's best weight and edge, if it has a derivation.
    found: IndexVec<ItemId, (f64, PackedOption<EdgeId>)>,
    marks: IndexVec<ItemId, Mark>,
    /// The items below the root, children first as far as cycles allow.
    order: Vec<ItemId>,
    stack: Vec<(ItemId, EdgeId, usize)>,
}

/// A cycle of which each turn makes a derivation heavier.
#[derive(Debug)]
pub struct GainingCycle {
    /// The edges whose weight above 1 gives the gain, heaviest first. They may lie beside the cycle: a turn
    /// of `S -> pad(S, Gap)` gains if some rule in the derivation of `Gap` is heavy enough.
    causes: Vec<Origin>,
    path: Vec<Origin>,
}

impl GainingCycle {
    /// The rules to blame, heaviest first, and then the other rules on the cycle.
    pub fn rules(&self, shapes: &Shapes) -> (Vec<RuleId>, Vec<RuleId>) {
        let mut seen = FxHashSet::default();
        let mut new_rules = |origins: &[Origin]| -> Vec<RuleId> {
            origins.iter().filter_map(|origin| origin.rule(shapes)).filter(|&rule| seen.insert(rule)).collect()
        };
        let (causes, mut others) = (new_rules(&self.causes), new_rules(&self.path));
        others.sort_unstable();
        if causes.is_empty() { (others, causes) } else { (causes, others) }
    }
}

/// An item on a cycle, and which child of its best edge is the next.
type Link = (ItemId, usize);

/// Sums that differ only by the order of their terms are ties, which the first one wins.
#[inline]
fn is_better(new: f64, old: f64) -> bool {
    new - old > 1e-13 * new.abs().max(1.0)
}

impl Best {
    #[inline]
    pub fn edge(&self, item: ItemId) -> Option<EdgeId> {
        self.found[item].1.get()
    }

    #[inline]
    pub fn log_weight(&self, item: ItemId) -> f64 {
        self.found[item].0
    }

    /// The items below the root, children first as far as cycles allow.
    pub fn items(&self) -> &[ItemId] {
        &self.order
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
        self.found.resize(forest.item_count(), (f64::NEG_INFINITY, PackedOption::NONE));
        if !self.search(forest, root, |_, _| true, |best, item, edge| _ = best.relax(forest, item, edge)) {
            return Ok(());
        }
        // A cycle that no derivation of the root can use must not be mistaken for an error.
        while self.pass(forest, budget, |best, item| best.edge(item).is_none())? {}
        self.search(forest, root, |best, edge| best.through(forest, edge).is_some(), |_, _, _| {});
        while self.pass(forest, budget, |_, _| true)? {
            if let Some(cycle) = self.cycle_of_best_edges(forest) {
                return Err(Failure::GainingCycle(self.blame(forest, &cycle, budget)?));
            }
        }
        Ok(())
    }

    /// Finds where a gain comes from. The best edges no longer tell: once `X -> pair(X, X)` has beaten the
    /// heavy leaf that feeds it, none leads to that leaf. So this starts again, and keeps each improvement.
    #[cold]
    fn blame(&self, forest: &Forest, known: &[Link], budget: &mut Budget) -> Result<GainingCycle, Exceeded> {
        let origins = |edges: Vec<EdgeId>| edges.into_iter().map(|edge| forest.edge(edge).origin).collect();
        let path = |best: &Self, cycle: &[Link]| cycle.iter().filter_map(|link| best.edge(link.0)).collect::<Vec<_>>();
        let found = forest.for_each_item((f64::NEG_INFINITY, PackedOption::NONE));
        let mut again = Self { found, marks: self.marks.clone(), order: self.order.clone(), stack: Vec::new() };
        // An improvement is an edge, and the improvements that had made its children weigh more than 1.
        let mut improvements: Vec<(EdgeId, SmallVec<[usize; 2]>)> = Vec::new();
        let mut latest_above_one: IndexVec<ItemId, Option<usize>> = forest.for_each_item(None);
        let cycle = loop {
            let before = improvements.len();
            for (item, edge) in self.order.iter().flat_map(|&item| forest.edges_of(item).map(move |edge| (item, edge)))
            {
                budget.work(1)?;
                if again.relax(forest, item, edge) {
                    let below = forest.children(edge).iter().filter_map(|&child| latest_above_one[child]);
                    improvements.push((edge, below.collect()));
                    latest_above_one[item] = (again.log_weight(item) > 0.0).then_some(improvements.len() - 1);
                }
            }
            budget.allows(size_of_val(&improvements[..]))?;
            match again.cycle_of_best_edges(forest) {
                Some(cycle) => break cycle,
                None if improvements.len() > before => {}
                // The gain is so small that rounding hides it in this order.
                None => return Ok(GainingCycle { causes: Vec::new(), path: origins(path(self, known)) }),
            }
        };
        let (mut causes, mut pending, mut seen) = (path(&again, &cycle), Vec::new(), FxHashSet::default());
        for (&edge, &(_, next)) in causes.iter().zip(&cycle) {
            let beside = forest.children(edge).iter().enumerate().filter(|&(position, _)| position != next);
            pending.extend(beside.filter_map(|(_, &child)| latest_above_one[child]));
        }
        while let Some(index) = pending.pop() {
            if seen.insert(index) {
                causes.push(improvements[index].0);
                pending.extend(&improvements[index].1);
            }
        }
        causes.retain(|&edge| forest.edge(edge).log_weight > 0.0);
        causes.sort_by(|&one, &other| forest.edge(other).log_weight.total_cmp(&forest.edge(one).log_weight));
        Ok(GainingCycle { causes: origins(causes), path: origins(path(&again, &cycle)) })
    }

    #[inline(always)]
    fn relax(&mut self, forest: &Forest, item: ItemId, edge: EdgeId) -> bool {
        let (old_weight, old_edge) = self.found[item];
        let better = self.through(forest, edge).filter(|&weight| old_edge.is_none() || is_better(weight, old_weight));
        better.map(|weight| self.found[item] = (weight, PackedOption::some(edge))).is_some()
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
        self.marks[root] = Mark::Open;
        let (mut item, mut rest, mut next) = (root, forest.items[root].first, 0);
        let mut is_cyclic = false;
        loop {
            let Some(edge) = rest.get() else {
                self.marks[item] = Mark::Done;
                self.order.push(item);
                let Some((parent, edge, child)) = self.stack.pop() else { return is_cyclic };
                (item, rest, next) = (parent, PackedOption::some(edge), child);
                continue;
            };
            if let Some(&child) = forest.children(edge).get(next).filter(|_| next > 0 || follow(self, edge)) {
                next += 1;
                is_cyclic |= self.marks[child] == Mark::Open;
                if self.marks[child] == Mark::New {
                    self.marks[child] = Mark::Open;
                    self.stack.push((item, edge, next));
                    (item, rest, next) = (child, forest.items[child].first, 0);
                }
            } else {
                after(self, item, edge);
                (rest, next) = (forest.edge(edge).next, 0);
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
    fn cycle_of_best_edges(&mut self, forest: &Forest) -> Option<Vec<Link>> {
        self.order.iter().for_each(|&item| self.marks[item] = Mark::New);
        let mut path: Vec<(ItemId, usize)> = Vec::new();
        for &start in &self.order {
            path.extend((self.marks[start] == Mark::New).then_some((start, 0)));
            while let Some((item, next)) = path.pop() {
                let child = self.edge(item).and_then(|edge| forest.children(edge).get(next));
                self.marks[item] = if child.is_some() { Mark::Open } else { Mark::Done };
                let Some(&child) = child else { continue };
                path.push((item, next + 1));
                match self.marks[child] {
                    Mark::New => path.push((child, 0)),
                    Mark::Open => {
                        let cycle = path.iter().skip_while(|step| step.0 != child);
                        return Some(cycle.map(|&(item, after)| (item, after - 1)).collect());
                    }
                    Mark::Done => {}
                }
            }
        }
        None
    }
}

//! Chooses the plans to try for a goal. This is the prediction step of Earley's algorithm, with one edge of lookahead.
//!
//! Each plan is filed under an edge that it needs at a known node. So the parser goes through the goal's edges, and
//! runs just the plans filed under each. For `Head` at `dog` with the edges {label, `amod`}, those are the rules for
//! a word and the rules for an `amod`, however many others there are.

use super::candidates::Occasion;
use super::table::EntryId;
use super::{Charged, Parser};
use crate::compile::plans::plan::PlanId;
use crate::compile::plans::{EdgeIndex, Mode};

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    #[inline]
    pub(super) fn expand(&mut self, goal: EntryId, mode: &Mode) -> Charged {
        match self.pivot_position(goal, mode) {
            Some(pivots) => self.expand_filler(goal, mode, pivots),
            None => self.try_all(goal, mode),
        }
    }

    fn try_all(&mut self, goal: EntryId, mode: &Mode) -> Charged {
        let unseeded = Occasion::of_entry(goal);
        self.each_plan(mode.always, unseeded, |parser, plan| parser.run_plan(plan, unseeded))?;
        self.memory.unseeded.clear();
        self.memory.detours.clear();
        for (position, index) in &mode.tables {
            self.try_edges_at(goal, mode, *position, index)?;
        }
        if TRACKS && !self.memory.detours.is_empty() {
            self.take_detours(goal)?;
        }
        self.memory.unseeded.sort_unstable();
        self.memory.unseeded.dedup();
        (0..self.memory.unseeded.len()).try_for_each(|index| self.run_plan(self.memory.unseeded[index], unseeded))
    }

    #[inline(always)]
    fn try_edges_at(&mut self, goal: EntryId, mode: &Mode, position: usize, index: &EdgeIndex) -> Charged {
        let (input, (node, need)) = (self.input, self.boundary(goal, position));
        let incidences = if need.is_empty() { &[] } else { input.incidences(node) };
        // With a second known node, two like subtrees differ in which of them has it.
        let among_twins = (mode.rank == 1 && need.is_exact()).then_some(need);
        let is_crowded = TRACKS && self.is_crowded(incidences.len());
        let mut next = 0;
        while let Some(incidence) = incidences.get(next as usize) {
            self.budget.work(1)?;
            let buckets = index.buckets(incidence.label, incidence.end);
            if buckets == [None, None]
                || is_crowded && self.try_run_of_edges(goal, (position, next), buckets, among_twins)?
            {
                next += 1 + incidence.alike;
                continue;
            }
            let chosen;
            (chosen, next) = self.first_twin(incidence, next, among_twins);
            let Some(at) = chosen.filter(|&at| !need.is_exact() || self.memory.sets.contains(need, at)) else {
                continue;
            };
            let occasion = Occasion::new(incidences[at as usize].edge, goal);
            for bucket in buckets.into_iter().flatten() {
                self.each_plan(bucket, occasion, |parser, plan| {
                    let is_put_off = parser.put_off(plan, goal, is_crowded.then_some(incidences.len()));
                    if is_put_off { parser.budget.work(1) } else { parser.run_plan(plan, occasion) }
                })?;
            }
        }
        Ok(())
    }

    /// Whether a plan is to be run once at the end, and not for each edge that calls for it: because the edge is
    /// for one of its children, or because another node has fewer edges than this crowded one of such a `degree`.
    #[inline(always)]
    pub(super) fn put_off(&mut self, plan: PlanId, goal: EntryId, degree: Option<usize>) -> bool {
        if !self.task.program.plans[plan].is_seeded {
            self.memory.unseeded.push(plan);
            return true;
        }
        degree.is_some_and(|degree| self.plan_detour(plan, goal, degree))
    }
}

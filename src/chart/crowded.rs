//! Goals at a *crowded* node: one with many edges.
//!
//! A node with d edges may be in d goals, such as one for each conjunct that shares a subject. To go through its
//! edges for each would take d² steps, though few of them lead anywhere. Two things avoid that:
//!
//! - A plan that has an edge at another of the goal's nodes makes a *detour*: it starts from there.
//! - Otherwise the edges that can be its seed are listed once. A rule for `:0 (n / NEG)` is then never tried on the
//!   thousand 0-edges that end in another word.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::candidates::Occasion;
use super::edge_set::EdgeSet;
use super::table::EntryId;
use super::{Charged, Parser};
use crate::compile::Optimisation;
use crate::compile::plans::BucketId;
use crate::compile::plans::plan::{EdgeSource, Plan, PlanId, Seeding, Step};
use crate::hypergraph::Node;
use crate::limits::Exceeded;

/// For a plan and a *run* of edges with one label and end, the positions of those that may be its seed.
#[derive(Default)]
pub struct SeedLists {
    by_run: FxHashMap<(PlanId, Node, u32), Range<usize>>,
    positions: Vec<u32>,
}

impl SeedLists {
    pub fn clear(&mut self) {
        if !self.by_run.is_empty() {
            *self = Self::default();
        }
    }
}

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    #[inline(always)]
    pub(super) fn is_crowded(&self, degree: usize) -> bool {
        degree > self.task.program.tuning.thresholds.max_unsorted_degree && self.uses(Optimisation::SeedLists)
    }

    /// Tries the buckets' plans on the run that begins at the goal's edge number `first` in this position. False if
    /// it is left to the caller, since the plans depend on each edge's words.
    pub(super) fn try_run_of_edges(
        &mut self,
        goal: EntryId,
        (position, first): (usize, u32),
        buckets: [Option<BucketId>; 2],
        among_twins: Option<EdgeSet>,
    ) -> Result<bool, Exceeded> {
        if buckets.iter().flatten().any(|&bucket| !self.task.program.buckets[bucket].dispatches.is_empty()) {
            return Ok(false);
        }
        let degree = self.input.incidences(self.boundary(goal, position).0).len();
        for bucket in buckets.into_iter().flatten() {
            self.each_plan(bucket, Occasion::of_entry(goal), |parser, plan| {
                match parser.put_off(plan, goal, Some(degree)) {
                    true => parser.budget.work(1),
                    false => parser.run_on_seeds(plan, goal, (position, first), among_twins),
                }
            })?;
        }
        Ok(true)
    }

    /// Notes the plan's detour, if it has one with fewer edges to try than `degree`.
    pub(super) fn plan_detour(&mut self, plan: PlanId, goal: EntryId, degree: usize) -> bool {
        let cost = |seeding: &&Seeding| match self.boundary(goal, seeding.position) {
            (_, EdgeSet::EMPTY) => 0,
            (node, _) => self.input.incidences(node).len(),
        };
        let detour = self.task.program.plans[plan].alternatives.iter().min_by_key(cost).filter(|it| cost(it) < degree);
        self.memory.detours.extend(detour);
        detour.is_some()
    }

    #[cold]
    pub(super) fn take_detours(&mut self, goal: EntryId) -> Charged {
        let mut detours = std::mem::take(&mut self.memory.detours);
        detours.sort_unstable_by_key(|seeding| seeding.plan);
        detours.dedup();
        for &Seeding { plan, position, end } in &detours {
            let (input, (node, need)) = (self.input, self.boundary(goal, position));
            let (incidences, mut next) = (if need.is_empty() { &[] } else { input.incidences(node) }, 0);
            while let Some(incidence) = incidences.get(next as usize) {
                self.budget.work(1)?;
                match incidence.alike {
                    _ if incidence.end != end => {}
                    0 => self.run_plan(plan, Occasion::new(incidence.edge, goal))?,
                    _ => self.run_on_seeds(plan, goal, (position, next), None)?,
                }
                next += 1 + incidence.alike;
            }
        }
        self.memory.detours = detours;
        Ok(())
    }

    /// Runs the plan for each edge that is both in its list and left to the goal. Either may be the shorter, so each
    /// leaps to the other's next member.
    fn run_on_seeds(
        &mut self,
        plan: PlanId,
        goal: EntryId,
        (position, first): (usize, u32),
        among_twins: Option<EdgeSet>,
    ) -> Charged {
        let (input, (node, need)) = (self.input, self.boundary(goal, position));
        let (list, incidences, mut next) = (self.seed_list(plan, node, first)?, input.incidences(node), first);
        loop {
            self.budget.work(1)?;
            let seeds = &self.memory.seed_lists.positions[list.clone()];
            let Some(&at) = seeds.get(seeds.partition_point(|&seed| seed < next)) else { return Ok(()) };
            next = if need.is_exact() { self.memory.sets.first_from(need, at).unwrap_or(u32::MAX) } else { at };
            if next == at {
                let seed = &incidences[at as usize];
                next += 1 + among_twins.map_or(0, |_| seed.twins);
                self.run_plan(plan, Occasion::new(seed.edge, goal))?;
            }
        }
    }

    fn seed_list(&mut self, id: PlanId, node: Node, first: u32) -> Result<Range<usize>, Exceeded> {
        if let Some(known) = self.memory.seed_lists.by_run.get(&(id, node, first)) {
            return Ok(known.clone());
        }
        let (plan, incidences) = (&self.task.program.plans[id], self.input.incidences(node));
        let run = first..=first + incidences[first as usize].alike;
        self.budget.work(4 * run.clone().count())?;
        let seeds: Vec<u32> = run.filter(|&at| self.may_be_seed(plan, incidences[at as usize].edge as usize)).collect();
        self.budget.store(48 + size_of_val(&seeds[..]))?;
        let SeedLists { by_run, positions } = &mut self.memory.seed_lists;
        let list = positions.len()..positions.len() + seeds.len();
        positions.extend(seeds);
        by_run.insert((id, node, first), list.clone());
        Ok(list)
    }

    /// Looks one edge ahead: the seed's other nodes must have the kinds of edges that the plan will ask for there.
    pub(super) fn may_be_seed(&self, plan: &Plan, edge: usize) -> bool {
        let mut scans =
            plan.steps.iter().filter_map(|step| if let Step::Scan(scan) = step { Some(scan) } else { None });
        let seed = scans.next().expect("a seeded plan begins with its seed");
        let found =
            || seed.arguments.iter().zip(self.task.value.graph.nodes(edge)).filter(|(argument, _)| argument.binds);
        seed.labels.contains(self.input.labels()[edge])
            && scans.all(|scan| {
                let EdgeSource::Around(ends) = &scan.source else { return true };
                let is_there =
                    |node: Node, end| self.input.runs(node).any(|it| it.end == end && scan.labels.contains(it.label));
                found().all(|(argument, &node)| {
                    ends.iter().all(|&(slot, end)| slot != argument.slot || is_there(node, end))
                })
            })
    }
}

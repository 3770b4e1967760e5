//! Chooses the plans to try for a goal.

use super::Parser;
use super::edge_set::EdgeSet;
use super::table::EntryId;
use crate::compile::plan::{Kind, ModeId};
use crate::compile::{Downward, Mode, Pivots, Program};
use crate::hypergraph::{NONE, Node};
use crate::limits::Exceeded;

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    pub(super) fn expand(&mut self, goal: EntryId, downward: &Downward) -> Result<(), Exceeded> {
        let mode = &downward.modes[ModeId::from_raw(self.state.table.key(goal)[0])];
        for pivots in &mode.pivots {
            let (node, need) = self.boundary(goal, pivots.position);
            if need.is_exact() && !need.is_empty() {
                let is_split = need.is_wide() && downward.is_hopeful && self.split(goal, mode, pivots)?;
                return if is_split { Ok(()) } else { self.branch_on_pivot(goal, pivots, node, need) };
            }
        }
        self.try_all(goal, mode)
    }

    /// Some attachment must cover the first edge, and it may as well be the outermost.
    fn branch_on_pivot(&mut self, goal: EntryId, pivots: &Pivots, node: Node, need: EdgeSet) -> Result<(), Exceeded> {
        let (input, program) = (self.input, self.task.program);
        let pivot = input.incidences(node)[self.state.sets.first(need) as usize];
        let hub_is_empty = self.state.table.key(goal).last() == Some(&EdgeSet::EMPTY.0);
        let may_prune = self.task.wants_one && self.task.never_gains && hub_is_empty;
        // Once a rule has covered all that hangs from the pivot, no lighter one can do that better.
        let mut to_beat = f64::NAN;
        for bucket in pivots.table.buckets(pivot.label, pivot.end).into_iter().flatten() {
            self.each_plan(bucket, (pivot.edge, goal), |parser, id| {
                let (plan, before) = (&program.plans[id], parser.forest.edge_count());
                if matches!(plan.kind, Kind::Independent { .. }) && plan.log_weight <= to_beat {
                    return Ok(());
                }
                parser.run_plan(goal, id, pivot.edge)?;
                if may_prune
                    && plan.kind == (Kind::Independent { has_children: false })
                    && parser.forest.edge_count() > before
                {
                    to_beat = plan.log_weight;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn try_all(&mut self, goal: EntryId, mode: &Mode) -> Result<(), Exceeded> {
        let (input, program) = (self.input, self.task.program);
        self.each_plan(mode.always, (NONE, goal), |parser, plan| parser.run_plan(goal, plan, NONE))?;
        self.state.candidates.clear();
        for (position, table) in &mode.tables {
            let (node, need) = self.boundary(goal, *position);
            let incidences = if need.is_empty() { &[] } else { input.incidences(node) };
            let left = (mode.rank == 1 && need.is_exact()).then_some(need);
            let mut next = 0;
            while let Some(incidence) = incidences.get(next as usize) {
                self.budget.work(1)?;
                let buckets = table.buckets(incidence.label, incidence.end);
                if buckets == [None, None] {
                    next += 1 + incidence.alike;
                    continue;
                }
                let chosen;
                (chosen, next) = self.first_twin(incidence, next, left);
                let Some(at) = chosen.filter(|&at| !need.is_exact() || self.state.sets.contains(need, at)) else {
                    continue;
                };
                for bucket in buckets.into_iter().flatten() {
                    let edge = incidences[at as usize].edge;
                    self.each_plan(bucket, (edge, goal), |parser, plan| {
                        if program.plans[plan].is_seeded {
                            return parser.run_plan(goal, plan, edge);
                        }
                        parser.state.candidates.push(plan);
                        parser.budget.work(1)
                    })?;
                }
            }
        }
        self.state.candidates.sort_unstable();
        self.state.candidates.dedup();
        (0..self.state.candidates.len()).try_for_each(|index| self.run_plan(goal, self.state.candidates[index], NONE))
    }

    /// Parts a filler at a node of high degree in two, where no attachment can straddle them.
    /// Goals that differ in a few edges then share nearly all their work, as chains would not.
    fn split(&mut self, goal: EntryId, mode: &Mode, pivots: &Pivots) -> Result<bool, Exceeded> {
        let others = || {
            (0..=mode.rank)
                .filter(|&position| position != pivots.position)
                .map(|position| self.boundary(goal, position))
        };
        if others().any(|(node, need)| node == NONE || !need.is_exact()) || !self.boundary(goal, mode.rank).1.is_empty()
        {
            return Ok(false);
        }
        let has_other_needs = others().any(|(_, need)| !need.is_empty());
        let (node, need) = self.boundary(goal, pivots.position);
        let independent = self.independent_edges(goal, pivots, node)?;
        let sets = &mut self.state.sets;
        let alone = sets.intersect(need, independent);
        let parts = match alone {
            EdgeSet::EMPTY => None,
            _ if alone == need && !has_other_needs => sets.halves(need),
            _ => sets.subtract(need, alone).map(|rest| (alone, rest)),
        };
        let Some((first, second)) = parts else { return Ok(false) };
        let mut children = [NONE; 2];
        for (child, part) in [first, second].into_iter().enumerate() {
            let table = &mut self.state.table;
            let start = table.push_key_of(goal);
            for position in (0..mode.rank).filter(|&position| child == 0 || position == pivots.position) {
                table.keys[start + 2 + 2 * position] =
                    if position == pivots.position { part.0 } else { EdgeSet::EMPTY.0 };
            }
            let (entry, _) = self.intern(start)?;
            children[child] = self.state.table.entries[entry as usize].item;
        }
        self.forest.add_shaped(self.state.table.entries[goal as usize].item, Program::BOTH, 0.0, 2, &children);
        Ok(true)
    }

    fn independent_edges(&mut self, goal: EntryId, pivots: &Pivots, node: Node) -> Result<EdgeSet, Exceeded> {
        let key = (ModeId::from_raw(self.state.table.key(goal)[0]), pivots.position, node);
        if let Some(&known) = self.state.independent.get(&key) {
            return Ok(known);
        }
        let incidences = self.input.incidences(node);
        self.budget.work(incidences.len())?;
        let mut edges = self.input.all_edges[node as usize];
        for (incidence, position) in incidences.iter().zip(0..) {
            if [Some(incidence.label), None].iter().any(|&label| pivots.entangled.contains(&(label, incidence.end))) {
                edges = self.state.sets.remove(edges, position).expect("each is removed once");
            }
        }
        self.state.independent.insert(key, edges);
        Ok(edges)
    }
}

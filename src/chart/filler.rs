//! Expands a filler: covers the edges that are left at its nodes, with attachments in one order only.
//!
//! A filler that must cover {`amod`, `det`, `nmod`} could begin with any of the three, and so reach all eight
//! subsets. But some attachment must cover `amod`, and attachments commute, so it may as well be the first. The
//! parser branches on that one edge, the *pivot*, as Knuth's Algorithm X does for exact cover:
//!
//! ```text
//! {amod, det, nmod} ──▶ {det, nmod} ──▶ {nmod} ──▶ {}
//! ```
//!
//! Each set of attachments is then found exactly once. A goal that does not yet say which edges to cover has no
//! pivot. It is expanded like any other, and so begins with each of its attachments in turn.

use super::candidates::Occasion;
use super::edge_set::EdgeSet;
use super::table::{BoundaryNode, EntryId};
use super::{Charged, Parser};
use crate::compile::plans::plan::PlanKind;
use crate::compile::plans::{Downward, Mode, Pivots};
use crate::compile::{Optimisation, Program};
use crate::forest::Expansion;
use crate::hypergraph::Node;
use crate::limits::Exceeded;

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    /// The first position at which the goal is a filler with edges that it must cover.
    #[inline(always)]
    pub(super) fn pivot_position<'m>(&self, goal: EntryId, mode: &'m Mode) -> Option<&'m Pivots> {
        mode.pivots.iter().find(|pivots| {
            let (_, need) = self.boundary(goal, pivots.position);
            need.is_exact() && !need.is_empty()
        })
    }

    #[inline]
    pub(super) fn expand_filler(&mut self, goal: EntryId, mode: &Mode, pivots: &Pivots) -> Charged {
        let (node, need) = self.boundary(goal, pivots.position);
        if need.is_wide() && self.split(goal, mode, pivots)? {
            return Ok(());
        }
        let (input, program) = (self.input, self.task.program);
        let (incidences, position) = (input.incidences(node), self.memory.sets.first(need));
        let (pivot, is_crowded) = (incidences[position as usize], self.is_crowded(incidences.len()));
        let occasion = Occasion::new(pivot.edge, goal);
        // With a component left to claim, two attachments on one edge may yet cover different things.
        let may_prune = self.uses(Optimisation::Dominance) && self.boundary(goal, mode.rank).1.is_empty();
        // Once a rule without children has covered all that hangs from the pivot, no lighter one can do that better.
        let mut to_beat = None;
        for bucket in pivots.table.buckets(pivot.label, pivot.end).into_iter().flatten() {
            self.each_plan(bucket, occasion, |parser, id| {
                let (plan, before) = (&program.plans[id], parser.forest.edge_count());
                let PlanKind::Independent { has_children } = plan.kind else {
                    return match plan.alternatives.first().filter(|_| is_crowded && !plan.is_seeded) {
                        Some(&seeding) => parser.cover_by_child(seeding, goal, position),
                        None => parser.run_plan(id, occasion),
                    };
                };
                if to_beat.is_none_or(|weight| plan.log_weight > weight) {
                    parser.run_plan(id, occasion)?;
                    if may_prune && !has_children && parser.forest.edge_count() > before {
                        to_beat = Some(plan.log_weight);
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Makes the goal two fillers, where no attachment can straddle them, and says whether it did.
    ///
    /// If a core rule can take any one of d edges, d fillers cover the others, and as chains those would have d²
    /// items between them. Halved again and again, they share all but log d items each, like a segment tree.
    fn split(&mut self, goal: EntryId, mode: &Mode, pivots: &Pivots) -> Result<bool, Exceeded> {
        if !self.uses(Optimisation::Splitting) || !self.is_item(goal) || !self.boundary(goal, mode.rank).1.is_empty() {
            return Ok(false);
        }
        let mut others = (0..mode.rank).filter(|&position| position != pivots.position);
        let has_other_needs = others.any(|position| !self.boundary(goal, position).1.is_empty());
        let (node, need) = self.boundary(goal, pivots.position);
        let independent = self.independent_edges(goal, pivots, node)?;
        let sets = &mut self.memory.sets;
        let parts = match sets.intersect(need, independent) {
            EdgeSet::EMPTY => None,
            alone if alone == need && !has_other_needs => sets.halves(need),
            alone => sets.subtract(need, alone).map(|rest| (alone, rest)),
        };
        let Some((first, second)) = parts else { return Ok(false) };
        let mut part = |edges: EdgeSet, has_other_needs: bool| {
            self.memory.table.begin(self.memory.table.owner(goal));
            for position in 0..=mode.rank {
                let (node, need) = self.boundary(goal, position);
                let elsewhere = if has_other_needs { need } else { EdgeSet::EMPTY };
                let edges = if position == pivots.position { edges } else { elsewhere };
                self.memory.table.push::<TRACKS>(BoundaryNode::at(node, edges));
            }
            self.intern().map(|(entry, _)| self.memory.table.item(entry))
        };
        let children = [part(first, false)?, part(second, true)?];
        self.forest.add_shaped(self.memory.table.item(goal), Program::BOTH, 0.0, &children, &[]);
        Ok(true)
    }

    /// The edges at the node that no attachment of the goal covers together with another.
    fn independent_edges(&mut self, goal: EntryId, pivots: &Pivots, node: Node) -> Result<EdgeSet, Exceeded> {
        let key = (self.memory.table.mode(goal), pivots.position, node);
        if let Some(&known) = self.memory.independent.get(&key) {
            return Ok(known);
        }
        let incidences = self.input.incidences(node);
        self.budget.work(incidences.len())?;
        let mut edges = self.input.all_edges(node);
        for (_, position) in incidences.iter().zip(0..).filter(|(incidence, _)| incidence.is_among(&pivots.entangled)) {
            edges = self.memory.sets.remove(edges, position).expect("each is removed once");
        }
        self.memory.independent.insert(key, edges);
        Ok(edges)
    }

    /// Tells the forest how each filler's item was expanded, without which its derivations cannot be counted.
    pub(super) fn describe_fillers(&mut self, downward: &Downward) {
        for entry in self.memory.table.entries.indices() {
            let Some((goal, mode)) = self.memory.table.goal_of(entry) else { continue };
            if downward.modes[mode].is_filler {
                let has_pivot = self.pivot_position(goal, &downward.modes[mode]).is_some();
                let expansion = if has_pivot { Expansion::OneFirst } else { Expansion::EachFirst };
                self.forest.fillers.insert(self.memory.table.item(entry), expansion);
            }
        }
    }
}

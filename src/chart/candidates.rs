//! The plans of a bucket that are worth running in one place.

use smallvec::SmallVec;

use super::Parser;
use super::table::EntryId;
use crate::compile::plan::{Plan, PlanId};
use crate::compile::{BucketId, Locus};
use crate::hypergraph::NONE;
use crate::limits::Exceeded;
use crate::symbol::composed;
use crate::value::{End, Notation, Word, members};

/// What plans are about to be run for: an input edge, and a goal or a new item. Either may be `NONE`.
pub type Occasion = (u32, EntryId);

impl<'a, const TRACKS: bool> Parser<'a, TRACKS> {
    #[inline]
    pub(super) fn each_plan(
        &mut self,
        id: BucketId,
        occasion: Occasion,
        mut run: impl FnMut(&mut Self, PlanId) -> Result<(), Exceeded>,
    ) -> Result<(), Exceeded> {
        let (bucket, mut gathered) = (&self.task.program.buckets[id], SmallVec::new());
        let (mut plans, mut active) = (bucket.plans.iter(), self.input.active_plans(id, bucket).iter());
        if !bucket.dispatches.is_empty() {
            self.gather(id, occasion, &mut gathered);
            // Of derivations that tie, the first found wins, so the plans keep the order of their rules.
            gathered.sort_unstable();
            gathered.dedup();
            (plans, active) = (gathered.iter(), [].iter());
        }
        while let Some(&plan) = plans.next().or_else(|| active.next().map(|entry| &entry.1)) {
            run(self, plan)?;
        }
        Ok(())
    }

    /// False if a test of a word at hand rules the plan out.
    #[inline]
    pub(super) fn passes_screens(&self, plan: &Plan, (seed, goal): Occasion) -> bool {
        let graph = &self.task.value.graph;
        plan.screens.iter().all(|&(test, locus)| {
            let node = match (locus, self.task.value.notation) {
                // A node of a hypergraph may have several labels.
                (_, Notation::Hypergraph) => return true,
                (Locus::Seed, _) => self.scene.at_edge(seed as usize).node,
                (Locus::AtSeed(tentacle), _) => graph.nodes(seed as usize)[usize::from(tentacle)],
                (Locus::AtExternal(position), _) => self.boundary(goal, position.into()).0,
            };
            node == NONE || self.scene.holds_at(test, node)
        })
    }

    fn gather(&self, id: BucketId, occasion: Occasion, plans: &mut SmallVec<[PlanId; 8]>) {
        let bucket = &self.task.program.buckets[id];
        plans.extend_from_slice(&bucket.plans);
        plans.extend(self.input.active_plans(id, bucket).iter().map(|entry| entry.1));
        for dispatch in &bucket.dispatches {
            self.each_word(dispatch.locus, occasion, &mut |word| {
                for text in members(&composed(dispatch.field.of(word)), dispatch.field.is_list()) {
                    dispatch.buckets.get(text).into_iter().for_each(|&part| self.gather(part, occasion, plans));
                }
            });
        }
    }

    fn each_word(&self, locus: Locus, (seed, entry): Occasion, visit: &mut dyn FnMut(Word<'a>)) {
        let value = self.task.value;
        let node = match locus {
            Locus::Seed => return visit(Word::Edge(value, seed as usize)),
            Locus::AtSeed(tentacle) => value.graph.nodes(seed as usize)[usize::from(tentacle)],
            Locus::AtExternal(position) => self.boundary(entry, position.into()).0,
        };
        visit(self.scene.at_node(node).word);
        // A node of a hypergraph may have several labels.
        if value.notation == Notation::Hypergraph && node != NONE {
            let labels = self.input.incidences(node).iter().filter(|it| it.end == End::LABEL);
            labels.skip(1).for_each(|label| visit(Word::Edge(value, label.edge as usize)));
        }
    }
}

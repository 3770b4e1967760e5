//! The plans of a bucket that are worth running in one place.

use smallvec::SmallVec;

use super::table::EntryId;
use super::{Charged, Parser};
use crate::compile::plans::plan::{Plan, PlanId};
use crate::compile::plans::{BucketId, Locus};
use crate::hypergraph::Node;
use crate::index::PackedOption;
use crate::symbol::composed;
use crate::value::{End, Notation, Word, members};

/// What plans are about to be run for.
#[derive(Clone, Copy, Default)]
pub struct Occasion {
    /// The input edge that they were found by.
    pub edge: PackedOption<u32>,
    /// From the top down the goal, and from the bottom up the new item.
    pub entry: PackedOption<EntryId>,
}

impl Occasion {
    #[inline(always)]
    pub fn new(edge: u32, goal: EntryId) -> Self {
        Self { edge: PackedOption::some(edge), entry: PackedOption::some(goal) }
    }

    #[inline(always)]
    pub fn of_edge(edge: u32) -> Self {
        Self { edge: PackedOption::some(edge), entry: PackedOption::NONE }
    }

    #[inline(always)]
    pub fn of_entry(entry: EntryId) -> Self {
        Self { edge: PackedOption::NONE, entry: PackedOption::some(entry) }
    }
}

impl<'a, const TRACKS: bool> Parser<'a, TRACKS> {
    #[inline]
    pub(super) fn each_plan(
        &mut self,
        id: BucketId,
        occasion: Occasion,
        mut run: impl FnMut(&mut Self, PlanId) -> Charged,
    ) -> Charged {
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
    pub(super) fn passes_screens(&self, plan: &Plan, occasion: Occasion) -> bool {
        // A node of a hypergraph may have several labels.
        self.task.value.notation == Notation::Hypergraph
            || plan
                .screens
                .iter()
                .all(|&(test, locus)| self.node_at(locus, occasion).is_none_or(|node| self.scene.holds_at(test, node)))
    }

    /// None for a seed that is a relation, and so has no node of its own.
    #[inline(always)]
    fn node_at(&self, locus: Locus, Occasion { edge, entry }: Occasion) -> Option<Node> {
        match locus {
            Locus::Seed => self.scene.at_edge(edge.known() as usize).node.get(),
            Locus::AtSeed(tentacle) => Some(self.task.value.graph.nodes(edge.known() as usize)[usize::from(tentacle)]),
            Locus::AtExternal(position) => Some(self.boundary(entry.known(), position.into()).0),
        }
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

    fn each_word(&self, locus: Locus, occasion: Occasion, visit: &mut dyn FnMut(Word<'a>)) {
        let value = self.task.value;
        let Some(node) = self.node_at(locus, occasion).filter(|_| locus != Locus::Seed) else {
            return visit(Word::Edge(value, occasion.edge.known() as usize));
        };
        visit(self.scene.at_node(node).word);
        if value.notation == Notation::Hypergraph {
            let labels = self.input.incidences(node).iter().filter(|it| it.end == End::LABEL);
            labels.skip(1).for_each(|label| visit(Word::Edge(value, label.edge as usize)));
        }
    }
}

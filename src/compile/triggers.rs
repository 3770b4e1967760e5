//! Narrows the plans that a new item is tried in, by the edges and the tokens at its nodes.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::index::{Bucket, BucketId, Table};
use super::plan::{Kind, Plan, PlanId, Slot, Source, Step};
use crate::grammar::Attribute;

#[derive(Debug, Default)]
pub struct Triggers {
    /// For each position, the plans that go on with an edge that the item has left there.
    pub edges: Vec<Table>,
    pub tests: Vec<Test>,
}

/// The plans that want one value of an attribute of the word at a position.
#[derive(Debug)]
pub struct Test {
    pub position: usize,
    pub attribute: Attribute,
    pub plans: FxHashMap<Box<str>, BucketId>,
}

fn position_of(plan: &Plan, slot: Slot) -> Option<usize> {
    let Step::Take(taken) = plan.steps.first()? else { return None };
    taken.arguments.iter().position(|argument| argument.slot == slot)
}

fn tests(plan: &Plan) -> impl Iterator<Item = (usize, &Attribute, &str)> {
    plan.steps.iter().filter_map(|step| {
        let Step::Check(slot, condition) = step else { return None };
        Some((position_of(plan, *slot)?, &condition.attribute, condition.only_value()?))
    })
}

impl Triggers {
    /// Takes over those of a state's plans that it can file.
    pub fn of(
        own: BucketId,
        plans: &mut IndexVec<PlanId, Plan>,
        buckets: &mut IndexVec<BucketId, Bucket>,
        tracks_edges: bool,
    ) -> Self {
        let (mut triggers, all) = (Self::default(), std::mem::take(&mut buckets[own].plans));
        let mut demand: FxHashMap<_, usize> = FxHashMap::default();
        all.iter().flat_map(|&id| tests(&plans[id])).for_each(|test| *demand.entry(test).or_default() += 1);
        let mut untested = Vec::new();
        for id in all {
            match tests(&plans[id]).min_by_key(|test| demand[test]) {
                Some(test) => triggers.file_by_test(id, test, buckets),
                None => untested.push(id),
            }
        }
        for id in untested {
            if !tracks_edges || triggers.file_by_edge(id, &mut plans[id], buckets).is_none() {
                buckets[own].plans.push(id);
            }
        }
        triggers
    }

    fn file_by_test(
        &mut self,
        id: PlanId,
        (position, attribute, value): (usize, &Attribute, &str),
        buckets: &mut IndexVec<BucketId, Bucket>,
    ) {
        let known = self.tests.iter().position(|test| (test.position, &test.attribute) == (position, attribute));
        let at = known.unwrap_or(self.tests.len());
        self.tests.extend(known.is_none().then(|| Test {
            position,
            attribute: attribute.clone(),
            plans: FxHashMap::default(),
        }));
        let bucket = *self.tests[at].plans.entry(value.into()).or_insert_with(|| buckets.push(Bucket::default()));
        buckets[bucket].plans.push(id);
    }

    fn file_by_edge(&mut self, id: PlanId, plan: &mut Plan, buckets: &mut IndexVec<BucketId, Bucket>) -> Option<()> {
        let scan = plan.steps.iter().find_map(|step| if let Step::Scan(scan) = step { Some(scan) } else { None })?;
        let (Source::Around(anchors), Some(&[label])) = (&scan.source, scan.labels.members()) else { return None };
        let (position, end) = anchors.iter().find_map(|&(slot, end)| Some((position_of(plan, slot)?, end)))?;
        self.edges.resize_with(self.edges.len().max(position + 1), Table::default);
        self.edges[position].add((Some(label), end), id, buckets);
        let partner = plan.steps.iter().find_map(|step| {
            let Step::Find(find) = step else { return None };
            let slot = find.call.arguments[find.by?].slot;
            let tentacle = scan.arguments.iter().position(|argument| argument.slot == slot)?;
            Some(Kind::NeedsListBeyond { list: find.list, tentacle: tentacle as u16 })
        });
        plan.kind = partner.unwrap_or(plan.kind);
        Some(())
    }
}

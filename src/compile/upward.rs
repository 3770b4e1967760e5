//! Plans for parsing from the bottom up, where nothing can be predicted.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::estimate::{Estimates, LabelCosts};
use super::index::{Bucket, BucketId, Indexer, Table};
use super::pattern::StateId;
use super::plan::{CallStep, Kind, ModeId, Plan, PlanId, Step};
use super::planner::Entry;
use super::spare::{self, Spare};
use super::triggers::Triggers;
use super::{Direction, Program};
use crate::value::End;

/// Estimates save less in graphs than in strings, and for a larger graph grammar less than they cost.
const MAX_ESTIMATED_CALLS: usize = 20_000;

/// Here a state has one mode, with the state's own number.
#[derive(Debug)]
pub struct Upward {
    /// The productions without children, by one of their edges at its first tentacle.
    pub leaves: Table,
    /// Those of them that have no such edge.
    pub bare_leaves: BucketId,
    pub uses: IndexVec<ModeId, Uses>,
    /// Each plan's own, kept apart so that ruling a plan out reads little memory.
    pub kinds: IndexVec<PlanId, Kind>,
    pub list_count: u32,
    pub estimates: Option<Estimates>,
}

/// What a new item of one state is good for.
#[derive(Debug)]
pub struct Uses {
    pub plans: BucketId,
    pub triggers: Triggers,
    /// For each position. Empty unless edges are tracked.
    pub spares: Vec<Spare>,
    /// Plans that go from the item straight to a list, by its node at each position. Most of those
    /// lists are empty, which is quicker seen than a plan is run.
    pub lookups: Vec<Vec<(u32, PlanId)>>,
    /// The lists that plans look it up in: by its node at a position, or by nothing.
    pub lists: Vec<(Option<usize>, u32)>,
}

impl Indexer<'_> {
    pub fn upward(mut self) -> Program {
        let patterns = self.planner.patterns;
        let mode_of = |state: StateId, _: &[bool]| ModeId::new(state.index());
        let costs = LabelCosts::of(patterns);
        let buckets = &mut self.program.buckets;
        let mut spares = self.program.tracks_edges.then(|| spare::of(patterns)).into_iter().flatten();
        let uses = patterns.states.iter().map(|state| Uses {
            spares: spares.next().unwrap_or_default(),
            plans: buckets.push(Bucket::default()),
            triggers: Triggers::default(),
            lookups: vec![Vec::new(); state.rank],
            lists: Vec::new(),
        });
        let mut upward = Upward {
            uses: uses.collect(),
            leaves: Table::default(),
            bare_leaves: buckets.push(Bucket::default()),
            kinds: IndexVec::new(),
            list_count: 0,

            estimates: (!self.program.tracks_edges || patterns.calls().count() <= MAX_ESTIMATED_CALLS)
                .then(|| Estimates::of(patterns, &costs)),
        };
        for state in patterns.reachable() {
            let unbound = vec![false; patterns.states[state].rank];
            for (index, production) in patterns.states[state].productions.iter().enumerate() {
                for (child, call) in production.calls.iter().enumerate() {
                    let plan = self.plan_with(state, index, &unbound, Entry::Item(child), mode_of);
                    self.program.buckets[upward.uses[call.state.index()].plans].plans.push(plan);
                }
                if !production.calls.is_empty() {
                    continue;
                }
                let edges = production.terminals.iter().enumerate().filter(|(_, terminal)| !terminal.nodes.is_empty());
                let seed = edges.min_by_key(|(_, terminal)| {
                    (terminal.labels.members().map_or(usize::MAX, <[_]>::len), terminal.nodes.len())
                });
                let plan = self.plan_with(
                    state,
                    index,
                    &unbound,
                    seed.map_or(Entry::Unseeded, |seed| Entry::Seeded(seed.0)),
                    mode_of,
                );
                match seed {
                    Some((_, terminal)) => {
                        let keys = terminal.keys(End::new(terminal.nodes.len(), 0));
                        keys.for_each(|key| upward.leaves.add(key, plan, &mut self.program.buckets));
                    }
                    None => self.program.buckets[upward.bare_leaves].plans.push(plan),
                }
            }
        }
        for (plan, production) in self.program.plans.iter_mut().zip(&self.productions) {
            plan.surplus = costs.surplus(production);
        }
        let mut lists = FxHashMap::default();
        for step in self.program.plans.iter_mut().flat_map(|plan| &mut plan.steps) {
            if let Step::Find(find) = step {
                find.list = *lists.entry((find.call.mode, find.by)).or_insert_with(|| {
                    upward.uses[find.call.mode].lists.push((find.by, upward.list_count));
                    upward.list_count += 1;
                    upward.list_count - 1
                });
            }
        }
        for uses in &mut upward.uses {
            // Other plans stay in their bucket, where the labels that they need can rule them out.
            self.program.buckets[uses.plans].plans.retain(|&mut id| {
                let plan = &mut self.program.plans[id];
                let lookup = lookup_at(plan, 1).filter(|_| plan.size == 0 && !self.program.tracks_edges);
                plan.kind =
                    concatenation(plan).filter(|_| lookup.is_some()).or(needed_list(plan)).unwrap_or(Kind::Other);
                lookup.map(|(list, position)| uses.lookups[position].push((list, id))).is_none()
            });
            self.dispatch(uses.plans);
            let Program { plans, buckets, tracks_edges, .. } = &mut self.program;
            uses.triggers = Triggers::of(uses.plans, plans, buckets, *tracks_edges);
        }
        upward.kinds = self.program.plans.iter().map(|plan| plan.kind).collect();
        self.program.starts = patterns.starts.iter().map(|&(fixed, state)| (fixed, mode_of(state, &[]))).collect();
        self.finish(Direction::Up(Box::new(upward)))
    }
}

/// The list that a step looks in, if it goes by a node of the new item, and that node's position.
fn lookup_at(plan: &Plan, step: usize) -> Option<(u32, usize)> {
    let (Step::Take(taken), Step::Find(find)) = (plan.steps.first()?, plan.steps.get(step)?) else { return None };
    let slot = find.call.arguments[find.by?].slot;
    Some((find.list, taken.arguments.iter().position(|argument| argument.slot == slot)?))
}

fn needed_list(plan: &Plan) -> Option<Kind> {
    let (list, position) = (1..plan.steps.len()).find_map(|step| lookup_at(plan, step))?;
    Some(Kind::NeedsList { list, position: position as u16 })
}

fn concatenation(plan: &Plan) -> Option<Kind> {
    let [Step::Take(taken), Step::Find(find)] = &plan.steps[..] else { return None };
    let slots = |call: &CallStep| call.arguments.iter().map(|argument| argument.slot).collect::<Vec<_>>();
    let (record, skips_newest) = (taken.record, find.skips_newest);
    match (&slots(taken)[..], &slots(&find.call)[..], &plan.externals[..]) {
        ([0, 1], [1, 2], [0, 2]) | ([0, 1], [2, 0], [2, 1]) => Some(Kind::Concatenation { record, skips_newest }),
        _ => None,
    }
}

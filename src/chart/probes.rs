//! Attachments that cover the pivot by a child, at a crowded node.
//!
//! In "the man whose dog barks", the clause hangs from `man` by one edge, and a word inside it has another edge to
//! `man`. If that one is the pivot, any of the node's edges may be the clause's, and to try them all for each pivot
//! takes d² steps.
//!
//! So the attachment is *probed*, once for each edge that it can hang by: it is matched with all edges of the node
//! on offer, up to its tail, and notes which of them it covered. A filler then tries only the edges whose probe
//! covered its pivot. Probes wait for children like any match, so a filler may hear of such an edge later.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::candidates::Occasion;
use super::edge_set::EdgeSet;
use super::matcher::BoundNode;
use super::table::{BoundaryNode, EntryId, Owner};
use super::{Charged, Parser};
use crate::compile::plans::plan::{Plan, PlanId, Recorded, Seeding, Slot, Step};
use crate::hypergraph::Node;
use crate::index::{PackedOption, small_index};

small_index! { pub struct ProbeId; }
small_index! { struct SurveyId; }

/// All probes of one plan at the same nodes.
struct Survey {
    plan: PlanId,
    /// For each position of an edge at the crowded node.
    pivots: FxHashMap<u32, Meeting>,
}

#[derive(Default)]
struct Meeting {
    /// The edges whose probes cover this one, and the fillers that have it as their pivot. Each pair is run once.
    seeds: SmallVec<[u32; 2]>,
    goals: SmallVec<[EntryId; 2]>,
}

type SurveyKey = (PlanId, SmallVec<[PackedOption<Node>; 4]>, EdgeSet);

#[derive(Default)]
pub struct Probes {
    surveys: IndexVec<SurveyId, Survey>,
    ids: FxHashMap<SurveyKey, SurveyId>,
    /// Each with the edge that it hangs by.
    probes: IndexVec<ProbeId, (SurveyId, u32)>,
    /// Runs that a probe has called for. It cannot make them itself, in the middle of its own match.
    pub due: Vec<(PlanId, Occasion)>,
}

impl Probes {
    pub fn clear(&mut self) {
        if !self.surveys.is_empty() {
            *self = Self::default();
        }
    }
}

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    /// Runs the plan for each seed by which it covers the goal's edge at position `pivot`.
    #[cold]
    pub(super) fn cover_by_child(&mut self, seeding: Seeding, goal: EntryId, pivot: u32) -> Charged {
        let plan = &self.task.program.plans[seeding.plan];
        // Goals that differ only in a node that the attachment ignores share their probes.
        let boundary = plan.externals.iter().zip(self.memory.table.boundary::<TRACKS>(goal));
        let nodes = boundary.map(|(&slot, at)| if reads(plan, slot) { at.node } else { PackedOption::NONE }).collect();
        let key: SurveyKey = (seeding.plan, nodes, self.boundary(goal, plan.externals.len() - 1).1);
        let survey = match self.memory.probes.ids.get(&key) {
            Some(&known) => known,
            None => {
                let survey =
                    self.memory.probes.surveys.push(Survey { plan: seeding.plan, pivots: FxHashMap::default() });
                self.start_probes(survey, &key, seeding)?;
                *self.memory.probes.ids.entry(key).or_insert(survey)
            }
        };
        self.budget.work(plan.steps.len())?;
        self.budget.store(size_of::<Meeting>())?;
        let Probes { surveys, due, .. } = &mut self.memory.probes;
        let meeting = surveys[survey].pivots.entry(pivot).or_default();
        meeting.goals.push(goal);
        due.extend(meeting.seeds.iter().map(|&seed| (seeding.plan, Occasion::new(seed, goal))));
        Ok(())
    }

    fn start_probes(&mut self, survey: SurveyId, (_, nodes, at_hub): &SurveyKey, seeding: Seeding) -> Charged {
        let (input, plan) = (self.input, &self.task.program.plans[seeding.plan]);
        let incidences = input.incidences(nodes[seeding.position].known());
        self.budget.work(incidences.len())?;
        for incidence in incidences.iter().filter(|incidence| incidence.end == seeding.end) {
            if self.may_be_seed(plan, incidence.edge as usize) {
                let table = &mut self.memory.table;
                table.begin(Owner::Probe(self.memory.probes.probes.push((survey, incidence.edge))));
                let externals = &nodes[..nodes.len() - 1];
                externals.iter().for_each(|&node| table.push::<TRACKS>(BoundaryNode { node, edges: EdgeSet::ANY }));
                table.push::<TRACKS>(BoundaryNode::at(input.hub, *at_hub));
                let (probe, _) = self.intern()?;
                self.run_plan(seeding.plan, Occasion::new(incidence.edge, probe))?;
            }
        }
        Ok(())
    }

    /// Ends a probe that has come to its tail.
    #[cold]
    pub(super) fn report_probe(&mut self, entry: EntryId, BoundNode { node, left, .. }: BoundNode) -> Charged {
        let Owner::Probe(probe) = self.memory.table.owner(entry) else {
            unreachable!("a filler's pivot has an exact need")
        };
        let (sets, Probes { surveys, probes, due, .. }) = (&mut self.memory.sets, &mut self.memory.probes);
        let covered = sets.subtract(self.input.all_edges(node.known()), left).expect("what is left was offered");
        let (survey, seed) = probes[probe];
        let Survey { plan, pivots } = &mut surveys[survey];
        for position in sets.members(covered) {
            let meeting = pivots.entry(position).or_default();
            self.budget.work(2 + meeting.seeds.len() / 16)?;
            if !meeting.seeds.contains(&seed) {
                self.budget.store(size_of::<Meeting>())?;
                meeting.seeds.push(seed);
                due.extend(meeting.goals.iter().map(|&goal| (*plan, Occasion::new(seed, goal))));
            }
        }
        Ok(())
    }
}

/// Whether the attachment looks at a node before its tail.
fn reads(plan: &Plan, slot: Slot) -> bool {
    let mut steps = plan.steps.iter().take_while(|step| !matches!(step, Step::Pivot { covered: true, .. }));
    steps.any(|step| match step {
        Step::Scan(scan) => scan.arguments.iter().any(|argument| argument.slot == slot),
        Step::Call(call) => call.arguments.iter().any(|argument| argument.slot == slot),
        Step::Check(own, _) => *own == slot,
        Step::Relate(operands, _) => {
            operands.iter().any(|operand| matches!(*operand, Recorded::Node(own) if own == slot))
        }
        _ => false,
    })
}

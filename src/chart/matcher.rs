//! Runs a plan's steps, with backtracking.

use super::calls::Asked;
use super::edge_set::EdgeSet;
use super::table::{Binding, EntryId, Waiter};
use super::{Parser, State};
use crate::compile::plan::{HUB, Kind, ModeId, Plan, PlanId, Recorded, Scan, Slot, Source, Step};
use crate::compile::{Note, Predicate};
use crate::forest::{self, Forest};
use crate::hypergraph::{NONE, Node};
use crate::limits::Exceeded;
use crate::symbol::composed;

/// A plan being run: for a goal, or from the bottom up. The seed is an input edge or a new item.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub goal: EntryId,
    pub id: PlanId,
    pub plan: &'a Plan,
    pub seed: u32,
}

pub(super) type Outcome = Result<(), Exceeded>;

impl State {
    #[inline]
    fn begin(&mut self, plan: &Plan) {
        self.trail.clear();
        if self.record.len() < usize::from(plan.record_size) {
            self.record.resize(plan.record_size.into(), NONE);
        }
        self.bindings.clear();
        let internal = Binding { node: NONE, left: EdgeSet::EMPTY, need: EdgeSet::ALL };
        self.bindings.extend((0..plan.slot_count).map(|_| internal));
    }
}

impl<'a, const TRACKS: bool> Parser<'a, TRACKS> {
    #[inline(always)]
    pub(super) fn run_plan(&mut self, goal: EntryId, id: PlanId, seed: u32) -> Outcome {
        self.budget.work(2)?;
        let plan = &self.task.program.plans[id];
        if plan.screens.is_empty() || self.passes_screens(plan, (seed, goal)) {
            self.start_plan(Attempt { goal, id, plan, seed })
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn start_plan(&mut self, attempt: Attempt<'a>) -> Outcome {
        let Attempt { goal, plan, .. } = attempt;
        if let Kind::Forward(mode) = plan.kind
            && self.is_item(goal)
        {
            return self.forward(goal, plan, mode);
        }
        let state = &mut self.state;
        state.begin(plan);
        for (&slot, words) in plan.externals.iter().zip(state.table.key(goal)[1..].chunks_exact(Self::STRIDE)) {
            let (node, need) = (words[0], if TRACKS { EdgeSet(words[1]) } else { EdgeSet::ANY });
            let earlier = state.bindings[usize::from(slot)].node;
            if node == NONE {
                state.bindings[usize::from(slot)].need = need;
                continue;
            }
            let is_taken = TRACKS
                && plan.externals.len() > 2
                && earlier == NONE
                && state.bindings.iter().any(|other| other.node == node);
            if is_taken || earlier != NONE && earlier != node {
                return Ok(());
            }
            let left = if TRACKS && !need.is_exact() { self.input.all_edges[node as usize] } else { need };
            state.bindings[usize::from(slot)] = Binding { node, left, need };
        }
        self.run(attempt, 0)
    }

    #[inline]
    pub(super) fn is_item(&self, goal: EntryId) -> bool {
        let is_fixed = |words: &[u32]| words[0] != NONE && (!TRACKS || EdgeSet(words[1]).is_exact());
        self.downward.is_some_and(|downward| downward.is_hopeful)
            && self.state.table.key(goal)[1..].chunks_exact(Self::STRIDE).all(is_fixed)
    }

    #[inline]
    fn forward(&mut self, goal: EntryId, plan: &Plan, mode: ModeId) -> Outcome {
        let start = self.state.table.push_key_of(goal);
        self.state.table.keys[start] = mode.raw();
        let (child, _) = self.intern(start)?;
        let [item, child] = [goal, child].map(|entry| self.state.table.entries[entry as usize].item);
        self.forest.add_shaped(item, plan.shape, plan.log_weight, 1, &[child]);
        self.budget.store(Forest::edge_bytes(1))
    }

    pub(super) fn run_upward(&mut self, id: PlanId, seed: u32) -> Outcome {
        self.budget.work(2)?;
        let plan = &self.task.program.plans[id];
        self.state.begin(plan);
        if TRACKS {
            plan.externals.iter().for_each(|&slot| self.state.bindings[usize::from(slot)].need = EdgeSet::ANY);
            self.bind(HUB, self.input.hub);
        }
        self.run(Attempt { goal: NONE, id, plan, seed }, 0)
    }

    /// Gives an answer to a match that waited for it, and returns the next waiter in line.
    pub(super) fn resume(&mut self, waiter: u32, answer: EntryId) -> Result<u32, Exceeded> {
        let state = &mut self.state;
        let Waiter { goal, plan: id, step, bindings, record, previous } = state.table.waiters[waiter as usize];
        let plan = &self.task.program.plans[id];
        state.trail.clear();
        state.bindings.clear();
        state.bindings.extend_from_slice(&state.table.saved_bindings[bindings as usize..][..plan.slot_count.into()]);
        state.record.clear();
        state.record.extend_from_slice(&state.table.saved_records[record as usize..][..plan.record_size.into()]);
        let Step::Call(call) = &plan.steps[step as usize] else { unreachable!("a match waits at a call") };
        self.take_answer(Attempt { goal, id, plan, seed: NONE }, step as usize, call, answer)?;
        Ok(previous)
    }

    fn run(&mut self, attempt: Attempt<'a>, from: usize) -> Outcome {
        let value = self.task.value;
        for (at, step) in attempt.plan.steps.iter().enumerate().skip(from) {
            let holds = match step {
                Step::Scan(scan) if matches!(scan.source, Source::Seed) => self.take_edge(scan, attempt.seed as usize),
                Step::Scan(scan) => return self.scan(attempt, at, scan),
                Step::Call(call) => match self.ask(attempt.goal, call)? {
                    Asked::Goal(goal) => return self.wait(attempt, at, call, goal),
                    Asked::Item => true,
                    Asked::Impossible => false,
                },
                Step::Take(call) => self.take_item(call, attempt.seed),
                Step::Find(find) => return self.find(attempt, at, find),
                Step::Tally(tally, binds) => {
                    let before = tally.before.map_or(0, |slot| self.binding(slot).node);
                    let (after, is_allowed) =
                        (before | tally.adds, before & tally.adds == 0 && tally.requires & !before == 0);
                    is_allowed
                        && if *binds { self.bind(tally.after, after) } else { self.binding(tally.after).node == after }
                }
                Step::Anchor(slot) => self.take_token(self.binding(*slot).node),
                Step::Pick(slot) => {
                    return (0..self.input.hub)
                        .try_for_each(|node| self.branch(attempt, at, |parser| parser.discover(*slot, node)));
                }
                Step::Close(slot) => self.binding(*slot).left.is_empty() || self.binding(*slot).need == EdgeSet::ANY,
                Step::Check(slot, predicate) => {
                    predicate.holds(self.scene, &[self.scene.at_node(self.binding(*slot).node)])
                }
                Step::Relate(operands, predicate) => self.are_related(operands, predicate),
                Step::Same(one, other) => {
                    let label = |record: &u16| composed(value.label(self.state.record[usize::from(*record)] as usize));
                    label(one) == label(other)
                }
                Step::Pivot { slot, covered } => {
                    let Binding { left, need, .. } = self.binding(*slot);
                    self.state.sets.contains(left, self.state.sets.first(need)) != *covered
                }
                Step::Note(note, record) => {
                    self.state.record[usize::from(*record)] = self.noted(*note);
                    true
                }
                Step::Root { slot, record } => {
                    self.state.record[usize::from(*record)] = slot.map_or(NONE, |slot| self.binding(slot).node);
                    true
                }
                Step::Free { nonterminal, record } => {
                    let item =
                        self.forest.free_item(self.task.grammar, self.task.free_rules, *nonterminal, self.budget)?;
                    self.state.record[usize::from(*record)] = item;
                    if self.downward.is_none() {
                        self.state.agenda.weigh_free_item(item, self.task.free_rules.log_weight(*nonterminal));
                    }
                    self.task.free_rules.can_derive(*nonterminal)
                }
            };
            if !holds {
                return Ok(());
            }
        }
        self.finish(attempt)
    }

    fn are_related(&self, operands: &[Recorded], predicate: &Predicate) -> bool {
        let referent = |operand: &Recorded| match *operand {
            Recorded::Edge(record) => self.scene.at_edge(self.state.record[usize::from(record)] as usize),
            Recorded::Node(slot) => self.scene.at_node(self.binding(slot).node),
        };
        predicate.holds(self.scene, &operands.iter().map(referent).collect::<smallvec::SmallVec<[_; 4]>>())
    }

    fn noted(&self, note: Note<Slot>) -> u32 {
        let word_at = |slot| self.input.index.adjacency.words[self.binding(slot).node as usize];
        match note {
            Note::Open => NONE,
            Note::WordAt(slot) if word_at(slot) != NONE => word_at(slot),
            Note::WordAt(_) | Note::Blank => forest::Binding::BLANK.0,
        }
    }

    /// Makes one of several choices at a step, goes on if it fits, and takes it back.
    #[inline]
    pub(super) fn branch(
        &mut self,
        attempt: Attempt<'a>,
        at: usize,
        choose: impl FnOnce(&mut Self) -> bool,
    ) -> Outcome {
        self.budget.work(1)?;
        let mark = self.state.trail.len();
        if choose(self) {
            self.run(attempt, at + 1)?;
        }
        while TRACKS && self.state.trail.len() > mark {
            let (slot, left) = self.state.trail.pop().expect("it is longer than the mark");
            self.state.bindings[usize::from(slot)].left = left;
        }
        Ok(())
    }

    fn scan(&mut self, attempt: Attempt<'a>, at: usize, scan: &Scan) -> Outcome {
        let (input, graph) = (self.input, &self.task.value.graph);
        let Source::Around(anchors) = &scan.source else {
            self.budget.work(graph.edge_count())?;
            let fits = |&edge: &usize| {
                scan.labels.contains(input.labels()[edge]) && graph.nodes(edge).len() == scan.arguments.len()
            };
            let mut edges = (0..graph.edge_count()).filter(fits);
            return edges.try_for_each(|edge| self.branch(attempt, at, |parser| parser.take_edge(scan, edge)));
        };
        let degree = |&&(slot, _): &&(Slot, _)| input.incidences(self.binding(slot).node).len();
        let &(slot, end) = anchors.iter().min_by_key(degree).expect("a scan has an anchor");
        let Binding { node, left, need } = self.binding(slot);
        let left = (scan.may_skip_twins && need != EdgeSet::ANY).then_some(left);
        let (incidences, mut next) = (input.incidences(node), 0);
        while let Some(incidence) = incidences.get(next as usize) {
            self.budget.work(1)?;
            if incidence.end != end || !scan.labels.contains(incidence.label) {
                next += 1 + incidence.alike;
                continue;
            }
            let chosen;
            (chosen, next) = self.first_twin(incidence, next, left);
            let Some(position) = chosen else { continue };
            self.branch(attempt, at, |parser| {
                parser.take_edge(scan, incidences[position as usize].edge as usize)
                    && (!scan.arguments.is_empty() || parser.cover(HUB, position))
            })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn take_edge(&mut self, scan: &Scan, edge: usize) -> bool {
        let value = self.task.value;
        if !scan.labels.contains(self.input.labels()[edge]) {
            return false;
        }
        for (argument, tentacle) in scan.arguments.iter().zip(value.graph.tentacle_range(edge)) {
            let node = value.graph.tentacles()[tentacle];
            let fits = if argument.binds {
                self.discover(argument.slot, node)
            } else {
                self.binding(argument.slot).node == node
            };
            if !fits || TRACKS && !self.cover(argument.slot, self.input.positions[tentacle]) {
                return false;
            }
        }
        if let Some(record) = scan.record {
            self.state.record[usize::from(record)] = edge as u32;
        }
        scan.predicates.iter().all(|predicate| predicate.holds(self.scene, &[self.scene.at_edge(edge)]))
    }

    #[inline(always)]
    pub(super) fn binding(&self, slot: Slot) -> Binding {
        self.state.bindings[usize::from(slot)]
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, slot: Slot, node: Node) -> bool {
        let (earlier, rest) = self.state.bindings.split_at_mut(slot.into());
        let binding = &mut rest[0];
        binding.node = node;
        if TRACKS {
            binding.left = if binding.need.is_exact() { binding.need } else { self.input.all_edges[node as usize] };
        }
        !TRACKS || earlier.iter().all(|other| other.node != node)
    }

    /// Binds a node that no child has met before.
    #[inline(always)]
    fn discover(&mut self, slot: Slot, node: Node) -> bool {
        self.bind(slot, node) && (!TRACKS || self.downward.is_none() || self.take_token(node))
    }

    #[inline(always)]
    fn take_token(&mut self, node: Node) -> bool {
        let token = self.input.anchors[node as usize];
        token == NONE || self.cover(HUB, token)
    }

    #[inline(always)]
    fn cover(&mut self, slot: Slot, position: u32) -> bool {
        let left = self.state.sets.remove(self.binding(slot).left, position);
        left.map(|left| self.leave(slot, left)).is_some()
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, slot: Slot, left: EdgeSet) {
        let before = std::mem::replace(&mut self.state.bindings[usize::from(slot)].left, left);
        self.state.trail.push((slot, before));
    }
}

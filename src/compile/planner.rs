//! Makes the plan of a production.

use smallvec::SmallVec;

use super::guard::{Guard, Operand};
use super::order::{Atom, order};
use super::pattern::{Call, Nodes, Note, Patterns, Production, StateId, Tally};
use super::plan::{Argument, CallStep, Find, HUB, Kind, ModeId, Plan, Recorded, Scan, Share, Slot, Source, Step};
use super::reach::Reach;
use super::shape::ShapeId;
use crate::hypergraph::{NONE, Node};
use crate::value::End;

/// How a plan comes to be run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entry {
    Unseeded,
    /// With an input edge for this terminal.
    Seeded(usize),
    /// To cover a filler's pivot at this node by a child.
    ThroughChild(Node),
    /// With a new item for this call.
    Item(usize),
}

pub struct Planner<'a> {
    pub patterns: &'a Patterns,
    /// None where items are positions, and no edges are tracked.
    pub reach: Option<&'a Reach>,
    pub is_upward: bool,
}

struct Draft {
    slots: Vec<u32>,
    slot_count: u16,
    steps: Vec<Step>,
    /// All nodes so far were reached by covered edges from the one external node.
    is_one_tree: bool,
    /// The variables that have been captured so far, and where.
    records: SmallVec<[(u16, u16); 4]>,
}

impl Draft {
    fn argument(&mut self, node: Node, share: Share) -> Argument {
        let binds = self.slots[node as usize] == NONE;
        if binds {
            self.slots[node as usize] = self.slot_count.into();
            self.slot_count += 1;
        }
        Argument { slot: self.slots[node as usize] as Slot, binds, is_passed: !binds, share }
    }

    fn slot(&self, node: Node) -> Option<Slot> {
        Some(self.slots[node as usize]).filter(|&slot| slot != NONE).map(|slot| slot as Slot)
    }
}

impl Draft {
    /// The guard's step, if all of its words have been found.
    fn step_for(&self, guard: &Guard) -> Option<Step> {
        let recorded = |operand: &Operand| match *operand {
            Operand::Binding(variable) => {
                self.records.iter().find(|it| it.0 == variable).map(|it| Recorded::Edge(it.1))
            }
            Operand::Node(node) => self.slot(node).map(Recorded::Node),
        };
        Some(match guard.operands.iter().map(recorded).collect::<Option<SmallVec<[_; 2]>>>()?[..] {
            [Recorded::Node(slot)] => Step::Check(slot, guard.predicate.clone()),
            ref several => Step::Relate(several.into(), guard.predicate.clone()),
        })
    }

    /// Adds the steps that fill the record from `first` on, and says where they end.
    fn add_notes(&mut self, production: &Production, first: u16) -> u16 {
        for (&(_, note), record) in production.notes.iter().zip(first..) {
            let note = match note {
                Note::WordAt(node) => Note::WordAt(self.slot(node).expect("all nodes are bound by now")),
                Note::Open => Note::Open,
                Note::Blank => Note::Blank,
            };
            self.steps.push(Step::Note(note, record));
        }
        let first = first + production.notes.len() as u16;
        for (root, record) in production.roots.iter().zip(first..) {
            self.steps.push(Step::Root { slot: root.and_then(|root| self.slot(root)), record });
        }
        first + production.roots.len() as u16
    }
}

impl Planner<'_> {
    /// `mode_of` is given each call's state, and which of its nodes are passed.
    pub fn plan(
        &self,
        (lhs, production, shape): (StateId, &Production, ShapeId),
        bound: &[bool],
        entry: Entry,
        mut mode_of: impl FnMut(StateId, &[bool]) -> ModeId,
    ) -> Plan {
        let hub = self.reach.map(|_| production.node_count);
        let known: Nodes = production.externals.iter().zip(bound).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
        let is_tail = |call: &Call| self.patterns.states[lhs].is_layer && call.state == lhs;
        let seed = match entry {
            Entry::Seeded(terminal) => Some(Atom::Terminal(terminal)),
            Entry::Item(call) => Some(Atom::Call(call)),
            Entry::Unseeded | Entry::ThroughChild(_) => None,
        };
        let atoms =
            order(
                production,
                &known,
                seed,
                |call| if is_tail(call) { usize::MAX } else { self.lateness(call, production) },
            );
        let last_touch = self.last_touches(production, &atoms);

        let mut draft = Draft {
            slots: vec![NONE; production.node_count as usize + 1],
            slot_count: 0,
            steps: Vec::with_capacity(atoms.len()),
            is_one_tree: hub.is_some() && bound == [true],
            records: SmallVec::new(),
        };
        hub.into_iter().chain(known).for_each(|node| _ = draft.argument(node, Share::Nothing));
        let child_count = (production.calls.len() + production.dropped.len()) as u16;
        let captured =
            production.terminals.iter().enumerate().filter_map(|(index, terminal)| Some((index, terminal.binding?)));
        let captured: SmallVec<[(usize, u16); 4]> = captured.collect();
        let mut pivot = if let Entry::ThroughChild(node) = entry { draft.slot(node) } else { None };
        let mut is_pivot_kept = false;
        let mut guards: Vec<_> = production.guards.iter().collect();
        let mut unclosed: Vec<Node> = hub.map_or(Vec::new(), |hub| (0..=hub).collect());

        for time in 0..=atoms.len() {
            guards.retain(|guard| draft.step_for(guard).map(|step| draft.steps.push(step)).is_none());
            let is_done = |node: &mut Node| {
                draft.slots[*node as usize] != NONE && last_touch[*node as usize].is_none_or(|last| last < time)
            };
            for node in unclosed.extract_if(.., is_done) {
                let slot = draft.slots[node as usize] as Slot;
                if self.is_upward && Some(node) != hub && !production.externals.contains(&node) {
                    draft.steps.extend([Step::Close(slot), Step::Anchor(slot)]);
                } else if !self.is_upward
                    && !last_touch[node as usize].is_some_and(|last| matches!(atoms[last], Atom::Call(_)))
                {
                    draft.steps.push(Step::Close(slot));
                }
            }
            let step = match atoms.get(time) {
                None => break,
                Some(&Atom::Node(node)) => Step::Pick(draft.argument(node, Share::Nothing).slot),
                Some(&Atom::Tally(index)) => {
                    let Tally { before, after, adds, requires } = production.tallies[index];
                    let Argument { slot: after, binds, .. } = draft.argument(after, Share::Nothing);
                    Step::Tally(
                        Tally { before: before.and_then(|node| draft.slot(node)), after, adds, requires },
                        binds,
                    )
                }
                Some(&Atom::Terminal(index)) => {
                    let record =
                        captured.iter().position(|capture| capture.0 == index).map(|at| child_count + at as u16);
                    draft.records.extend(production.terminals[index].binding.zip(record));
                    Step::Scan(scan(production, index, Some(Atom::Terminal(index)) == seed, record, &mut draft))
                }
                Some(&Atom::Call(index)) => {
                    let call = &production.calls[index];
                    if let Some(slot) = pivot {
                        let is_due = !std::mem::replace(&mut is_pivot_kept, true);
                        draft.steps.extend(is_due.then_some(Step::Pivot { slot, covered: false }));
                        draft
                            .steps
                            .extend(pivot.take_if(|_| is_tail(call)).map(|slot| Step::Pivot { slot, covered: true }));
                    }
                    let passed: SmallVec<[bool; 8]> =
                        call.nodes.iter().map(|&node| draft.slot(node).is_some()).collect();
                    let arguments =
                        self.call_arguments(call, hub, |node| last_touch[node as usize] == Some(time), &mut draft);
                    let call = CallStep {
                        mode: mode_of(call.state, &passed),
                        arguments,
                        record: index as u16,
                        is_tail: is_tail(call),
                    };
                    match entry {
                        Entry::Item(seed) if seed == index => Step::Take(call),
                        Entry::Item(seed) => Step::Find(Find {
                            call,
                            by: passed.iter().position(|&is| is),
                            list: NONE,
                            skips_newest: index < seed,
                        }),
                        _ => Step::Call(call),
                    }
                }
            };
            draft.is_one_tree &= matches!(step, Step::Scan(Scan { source: Source::Seed | Source::Around(_), .. }));
            draft.steps.push(step);
        }
        for (later, &(_, binding)) in captured.iter().enumerate() {
            let first = captured.iter().position(|capture| capture.1 == binding).filter(|&first| first < later);
            draft.steps.extend(first.map(|first| Step::Same(child_count + first as u16, child_count + later as u16)));
        }
        let record_size = draft.add_notes(production, child_count + captured.len() as u16);
        let dropped = production.dropped.iter().zip(production.calls.len() as u16..);
        draft.steps.extend(dropped.map(|(&(_, nonterminal), record)| Step::Free { nonterminal, record }));
        Plan {
            lhs,
            shape,
            log_weight: production.log_weight,
            surplus: production.log_weight,
            size: production.terminals.len() as u16,
            kind: self.kind(lhs, production, bound, &draft.steps),
            is_seeded: seed.is_some(),
            slot_count: draft.slot_count,
            child_count,
            record_size,
            externals: production
                .externals
                .iter()
                .chain(&hub)
                .map(|&node| draft.slots[node as usize] as Slot)
                .collect(),
            steps: draft.steps.into(),
            screens: Box::default(),
        }
    }

    fn kind(&self, lhs: StateId, production: &Production, bound: &[bool], steps: &[Step]) -> Kind {
        let hands_on =
            |call: &CallStep| !call.is_tail && call.arguments.iter().all(|argument| argument.share == Share::Rest);
        match steps {
            [Step::Call(call)] if hands_on(call) && production.calls[0].nodes == production.externals => {
                Kind::Forward(call.mode)
            }
            _ if self.patterns.states[lhs].is_layer && !bound.contains(&false) && !self.is_entangled(production) => {
                Kind::Independent { has_children: production.calls.len() + production.dropped.len() > 1 }
            }
            _ => Kind::Other,
        }
    }

    /// Whether an attachment can cover more or fewer than one edge at its filler's nodes.
    pub fn is_entangled(&self, attachment: &Production) -> bool {
        let (Some(reach), Some((_, children))) = (self.reach, attachment.calls.split_last()) else { return true };
        let is_external = |node: &Node| attachment.externals.contains(node);
        let own_ends =
            attachment.terminals.iter().flat_map(|terminal| &terminal.nodes).filter(|node| is_external(node));
        own_ends.count() != 1
            || children.iter().any(|call| reach.touched(call.state, &call.nodes).any(|node| is_external(&node)))
    }

    /// The last call at a node is told just which edges to cover there, and the others must try
    /// all they can. So greedy calls go last, and of those the one that reaches the fewest nodes.
    /// A call that shares no node needs no answer, and waits until the others have one.
    fn lateness(&self, call: &Call, production: &Production) -> usize {
        let Some(reach) = self.reach.filter(|_| !self.is_upward) else { return usize::from(call.nodes.len() == 1) };
        let touched = || reach.touched(call.state, &call.nodes);
        let others = || production.calls.iter().filter(|other| !std::ptr::eq(*other, call));
        let is_shared = |node| others().any(|other| reach.touched(other.state, &other.nodes).any(|own| own == node));
        let state = &self.patterns.states[call.state];
        let is_greedy_there = call.nodes.iter().zip(&state.hangs_edges).any(|(&node, &hangs)| hangs && is_shared(node));
        match (touched().any(is_shared), state.is_greedy) {
            (false, _) => usize::MAX - 1,
            (true, true) if is_greedy_there => usize::MAX - 2 - touched().count(),
            (true, true) => usize::MAX / 2 - touched().count(),
            (true, false) => 0,
        }
    }

    /// For each node and then the hub, the last atom that can cover an edge there.
    fn last_touches(&self, production: &Production, atoms: &[Atom]) -> Vec<Option<usize>> {
        let mut last = vec![None; production.node_count as usize + 1];
        for (time, atom) in atoms.iter().enumerate() {
            let mut touch = |node: Node| last[node as usize] = Some(time);
            touch(production.node_count);
            match (*atom, self.reach) {
                (Atom::Terminal(index), _) => production.terminals[index].nodes.iter().copied().for_each(touch),
                (Atom::Call(index), Some(reach)) => {
                    reach.touched(production.calls[index].state, &production.calls[index].nodes).for_each(touch);
                }
                _ => {}
            }
        }
        last
    }

    fn call_arguments(
        &self,
        call: &Call,
        hub: Option<Node>,
        is_last: impl Fn(Node) -> bool,
        draft: &mut Draft,
    ) -> Box<[Argument]> {
        let known = draft.slot_count;
        let argument = |(position, &node): (usize, &Node)| {
            let touches = Some(node) == hub || self.reach.is_some_and(|reach| reach.touches(call.state, position));
            let share = if !touches {
                Share::Nothing
            } else if is_last(node) {
                Share::Rest
            } else {
                Share::Some
            };
            let argument = draft.argument(node, share);
            Argument { is_passed: argument.slot < known, ..argument }
        };
        call.nodes.iter().chain(&hub).enumerate().map(argument).collect()
    }
}

fn scan(production: &Production, index: usize, is_seed: bool, record: Option<u16>, draft: &mut Draft) -> Scan {
    let terminal = &production.terminals[index];
    let rank = terminal.nodes.len();
    let bound = terminal
        .nodes
        .iter()
        .enumerate()
        .filter_map(|(tentacle, &node)| Some((draft.slot(node)?, End::new(rank, tentacle))));
    let around: SmallVec<_> = bound.chain((rank == 0).then_some((HUB, End::new(0, 0)))).collect();
    Scan {
        source: if is_seed {
            Source::Seed
        } else if around.is_empty() {
            Source::Everywhere
        } else {
            Source::Around(around)
        },
        labels: terminal.labels.clone(),
        may_skip_twins: draft.is_one_tree,
        arguments: terminal.nodes.iter().map(|&node| draft.argument(node, Share::Some)).collect(),
        record,
        predicates: terminal.guards.iter().map(|guard| guard.predicate.clone()).collect(),
    }
}

//! The steps of a match that ask for a child or take one, and the end of a match, which may answer others.

use super::Parser;
use super::edge_set::EdgeSet;
use super::matcher::{Attempt, Outcome};
use super::table::{ANSWER, Binding, EntryId, Waiter};
use crate::compile::plan::{CallStep, Find, ModeId, Plan, Share};
use crate::forest::Forest;
use crate::hypergraph::NONE;
use crate::limits::Exceeded;

pub(super) enum Asked {
    /// The match must wait for its answers.
    Goal(EntryId),
    Item,
    Impossible,
}

impl<'a, const TRACKS: bool> Parser<'a, TRACKS> {
    pub(super) fn ask(&mut self, asker: EntryId, call: &CallStep) -> Result<Asked, Exceeded> {
        let (state, downward) = (&mut self.state, self.downward.expect("only plans for goals make calls"));
        let start = state.table.keys.len();
        let mode = match call.is_tail {
            true => downward.after(ModeId::from_raw(state.table.key(asker)[0]), call.mode),
            false => call.mode,
        };
        state.table.keys.push(mode.raw());
        let (mut is_item, mut covers_nothing) = (true, true);
        for argument in &call.arguments {
            let binding = state.bindings[usize::from(argument.slot)];
            state.table.keys.push(if argument.is_passed { binding.node } else { NONE });
            is_item &= argument.is_passed;
            if TRACKS {
                let available = if argument.binds { binding.need } else { binding.left };
                let takes_all = argument.share == Share::Rest && binding.need != EdgeSet::ANY;
                let need = match argument.share {
                    Share::Nothing => EdgeSet::EMPTY,
                    _ if takes_all || available.is_empty() => available,
                    _ => EdgeSet::ANY,
                };
                state.table.keys.push(need.0);
                is_item &= need.is_exact();
                covers_nothing &= need.is_empty();
            }
        }
        let item = if TRACKS && is_item && covers_nothing && downward.modes[mode].is_idle_when_empty {
            state.table.keys.truncate(start);
            self.nothing
        } else if TRACKS
            && is_item
            && !self.input.may_bound(self.task.value, &state.sets, &state.table.keys[start + 1..])
        {
            state.table.keys.truncate(start);
            return Ok(Asked::Impossible);
        } else {
            let (goal, _) = self.intern(start)?;
            if !(is_item && downward.is_hopeful) {
                return Ok(Asked::Goal(goal));
            }
            self.state.table.entries[goal as usize].item
        };
        for argument in call.arguments.iter().filter(|argument| TRACKS && argument.share == Share::Rest) {
            self.leave(argument.slot, EdgeSet::EMPTY);
        }
        self.state.record[usize::from(call.record)] = item;
        Ok(Asked::Item)
    }

    pub(super) fn wait(&mut self, attempt: Attempt<'a>, at: usize, call: &CallStep, goal: EntryId) -> Outcome {
        let (table, bindings) = (&mut self.state.table, &self.state.bindings);
        let record = &self.state.record[..attempt.plan.record_size.into()];
        self.budget.store(size_of::<Waiter>() + size_of_val(&bindings[..]) + size_of_val(record))?;
        let entry = &mut table.entries[goal as usize];
        table.waiters.push(Waiter {
            goal: attempt.goal,
            plan: attempt.id,
            step: at as u32,
            bindings: table.saved_bindings.len() as u32,
            record: table.saved_records.len() as u32,
            previous: std::mem::replace(&mut entry.waiter, table.waiters.len() as u32),
        });
        table.saved_bindings.extend_from_slice(bindings);
        table.saved_records.extend_from_slice(record);
        let mut answer = entry.answer;
        while answer != NONE {
            self.take_answer(attempt, at, call, answer)?;
            answer = self.state.table.entries[answer as usize].answer;
        }
        Ok(())
    }

    pub(super) fn take_answer(&mut self, attempt: Attempt<'a>, at: usize, call: &CallStep, answer: EntryId) -> Outcome {
        self.branch(attempt, at, |parser| parser.take_item(call, answer))
    }

    pub(super) fn find(&mut self, attempt: Attempt<'a>, at: usize, find: &Find) -> Outcome {
        let node = find.by.map_or(NONE, |position| self.binding(find.call.arguments[position].slot).node);
        let mut next = self.state.agenda.newest_link(find.list, node);
        while let Some((entry, previous)) = self.state.agenda.link(next) {
            if !(find.skips_newest && entry == attempt.seed) {
                self.take_answer(attempt, at, &find.call, entry)?;
            }
            next = previous;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn take_item(&mut self, call: &CallStep, entry: EntryId) -> bool {
        self.state.record[usize::from(call.record)] = self.state.table.entries[entry as usize].item;
        let first = self.state.table.key_start(entry) + 1;
        for (argument, at) in call.arguments.iter().zip((first..).step_by(Self::STRIDE)) {
            let node = self.state.table.keys[at];
            if !(if argument.binds { self.bind(argument.slot, node) } else { self.binding(argument.slot).node == node })
            {
                return false;
            }
            if TRACKS && self.state.table.keys[at + 1] != EdgeSet::EMPTY.0 {
                let covered = EdgeSet(self.state.table.keys[at + 1]);
                let Some(left) = self.state.sets.subtract(self.binding(argument.slot).left, covered) else {
                    return false;
                };
                self.leave(argument.slot, left);
            }
        }
        true
    }

    pub(super) fn finish(&mut self, Attempt { goal, plan, .. }: Attempt) -> Outcome {
        if self.downward.is_none() {
            let record = std::mem::take(&mut self.state.record);
            let outcome =
                self.offer(plan, &record[..plan.record_size.into()], |parser| parser.matched(plan.lhs.raw(), plan));
            self.state.record = record;
            return outcome;
        }
        let entry = if self.is_item(goal) { goal } else { self.answer(goal, plan)? };
        let record = &self.state.record[..plan.record_size.into()];
        self.forest.add_shaped(
            self.state.table.entries[entry as usize].item,
            plan.shape,
            plan.log_weight,
            plan.child_count,
            record,
        );
        self.budget.store(Forest::edge_bytes(record.len()))
    }

    /// The entry for what the match has covered, and whether it is new.
    #[inline]
    fn matched(&mut self, owner: u32, plan: &Plan) -> Result<(EntryId, bool), Exceeded> {
        let state = &mut self.state;
        let start = state.table.keys.len();
        state.table.keys.push(owner);
        for &slot in &plan.externals {
            let Binding { node, left, need } = state.bindings[usize::from(slot)];
            state.table.keys.push(node);
            if TRACKS {
                let offered = if need.is_exact() { need } else { self.input.all_edges[node as usize] };
                state.table.keys.push(state.sets.subtract(offered, left).expect("what is left was offered").0);
            }
        }
        self.intern(start)
    }

    fn answer(&mut self, goal: EntryId, plan: &Plan) -> Result<EntryId, Exceeded> {
        let (answer, is_new) = self.matched(goal | ANSWER, plan)?;
        if is_new {
            let entries = &mut self.state.table.entries;
            entries[answer as usize].answer = std::mem::replace(&mut entries[goal as usize].answer, answer);
            self.state.deliveries.push((answer, entries[goal as usize].waiter));
        }
        Ok(answer)
    }
}

//! Parsing from the bottom up: each new item is tried in every pattern that can use it.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Parser;
use super::table::EntryId;
use crate::compile::plan::{Find, ModeId, Plan};
use crate::compile::{End, Upward};
use crate::forest::{Forest, FreeRules, ItemId};
use crate::hypergraph::{NONE, Node};
use crate::limits::Exceeded;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Waiting,
    Done,
}

#[derive(Default)]
pub struct Agenda {
    /// For each item, how far it has come, and in best-first search its best weight so far.
    items: Vec<(Progress, f64)>,
    /// The highest priority first, and among equals the oldest entry.
    waiting: BinaryHeap<(i64, std::cmp::Reverse<EntryId>)>,
    /// Lists of finished items: the newest link of each, and each link's entry and predecessor.
    heads: FxHashMap<(u32, Node), u32>,
    links: Vec<(EntryId, u32)>,
}

impl Agenda {
    pub fn clear(&mut self) {
        if self.heads.capacity() > 4096.max(8 * self.heads.len()) {
            self.heads = FxHashMap::default();
        }
        self.items.clear();
        self.waiting.clear();
        self.heads.clear();
        self.links.clear();
    }

    #[inline]
    fn item(&mut self, item: ItemId) -> &mut (Progress, f64) {
        if self.items.len() <= item as usize {
            self.items.resize(item as usize + 1, (Progress::Unseen, f64::NEG_INFINITY));
        }
        &mut self.items[item as usize]
    }

    #[inline]
    pub fn newest_link(&self, find: &Find, node: Node) -> u32 {
        self.heads.get(&(find.list, node)).copied().unwrap_or(NONE)
    }

    #[inline]
    pub fn link(&self, link: u32) -> Option<(EntryId, u32)> {
        self.links.get(link as usize).copied()
    }

    pub fn weigh_free_item(&mut self, item: ItemId, log_weight: f64) {
        self.item(item).1 = log_weight;
    }
}

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    pub(super) fn climb(&mut self, upward: &Upward, root: EntryId) -> Result<(), Exceeded> {
        let (input, program) = (self.input, self.task.program);
        input.plans(program, upward.bare_leaves).try_for_each(|plan| self.run_upward(plan, NONE))?;
        for ((_, nodes), edge) in self.task.value.graph.edges().zip(0..) {
            for bucket in
                upward.leaves.buckets(input.labels[edge as usize], End::new(nodes.len(), 0)).into_iter().flatten()
            {
                input.plans(program, bucket).try_for_each(|plan| self.run_upward(plan, edge))?;
            }
        }
        while let Some((_, std::cmp::Reverse(entry))) = self.state.agenda.waiting.pop() {
            let progress = &mut self.state.agenda.item(self.state.table.entries[entry as usize].item).0;
            if std::mem::replace(progress, Progress::Done) == Progress::Done {
                continue;
            }
            if entry == root && self.is_best_first() {
                break;
            }
            let uses = &upward.uses[ModeId::from_raw(self.state.table.key(entry)[0])];
            for &(position, list) in &uses.lists {
                let node = position.map_or(NONE, |position| self.boundary(entry, position).0);
                let agenda = &mut self.state.agenda;
                let previous = agenda.heads.insert((list, node), agenda.links.len() as u32);
                agenda.links.push((entry, previous.unwrap_or(NONE)));
            }
            self.budget.store(32 * uses.lists.len())?;
            input.plans(program, uses.plans).try_for_each(|plan| self.run_upward(plan, entry))?;
            self.charge_for_sets()?;
        }
        Ok(())
    }

    /// Where no rule weighs over 1, the heaviest waiting item cannot get any heavier. So the first
    /// derivation of the whole input to come up is the best, and lighter parts are never built.
    #[inline]
    pub(super) fn is_best_first(&self) -> bool {
        self.task.wants_one && self.task.never_gains && matches!(self.task.free_rules, FreeRules::Best(_))
    }

    /// Records the match that has just ended, as a way to derive this entry.
    #[inline]
    pub(super) fn offer(&mut self, entry: EntryId, plan: &Plan) -> Result<(), Exceeded> {
        let is_best_first = self.is_best_first();
        let (agenda, record) = (&mut self.state.agenda, &self.state.record);
        let item = self.state.table.entries[entry as usize].item;
        let children = record[..plan.child_count.into()].iter().filter(|_| is_best_first);
        let log_weight = children.fold(plan.log_weight, |sum, &child| sum + agenda.items[child as usize].1);
        let (progress, best) = agenda.item(item);
        let is_news =
            *progress == Progress::Unseen || is_best_first && *progress == Progress::Waiting && log_weight > *best;
        if is_news {
            (*progress, *best) = (Progress::Waiting, log_weight);
            // The bits of a weight's magnitude grow with it.
            let priority = if is_best_first { -(log_weight.abs().to_bits() as i64) } else { 0 };
            agenda.waiting.push((priority, std::cmp::Reverse(entry)));
        } else if is_best_first {
            return Ok(());
        }
        self.forest.add_shaped(item, plan.shape, plan.log_weight, plan.child_count, record);
        self.budget.store(32 + Forest::edge_bytes(record.len()))
    }
}

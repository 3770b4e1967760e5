//! Parsing from the bottom up: each new item is tried in every pattern that can use it.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use smallvec::SmallVec;

use super::Parser;
use super::table::EntryId;
use crate::compile::plan::{Kind, ModeId, Plan, PlanId};
use crate::compile::{Spare, Triggers, Upward};
use crate::forest::{Forest, FreeRules, ItemId};
use crate::hypergraph::{NONE, Node};
use crate::limits::Exceeded;
use crate::value::End;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Waiting,
    Done,
}

/// How far an item has come. Only best-first search keeps its size and its best surplus so far.
#[derive(Clone, Copy)]
struct Standing {
    progress: Progress,
    size: u32,
    surplus: f64,
}

#[derive(Default)]
pub struct Agenda {
    items: Vec<Standing>,
    /// The highest priority first, and among equals the oldest entry.
    waiting: BinaryHeap<(i64, std::cmp::Reverse<EntryId>)>,
    /// Lists of finished items: the newest link of each, and each link's entry and predecessor.
    heads: FxHashMap<(u32, Node), u32>,
    links: Vec<(EntryId, u32)>,
    /// A bit for each list at each node that may not be empty. Large inputs share bits.
    filled: Vec<u64>,
    list_count: usize,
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

    const MAX_FILTER_BITS: usize = 1 << 22;

    fn prepare(&mut self, list_count: usize, node_count: usize) {
        self.list_count = list_count;
        self.filled.clear();
        self.filled.resize((list_count * node_count).clamp(64, Self::MAX_FILTER_BITS).next_power_of_two() / 64, 0);
    }

    #[inline]
    fn filter_bit(&self, list: u32, node: Node) -> (usize, u64) {
        let bit = (node as usize).wrapping_mul(self.list_count).wrapping_add(list as usize);
        ((bit / 64) & (self.filled.len() - 1), 1 << (bit % 64))
    }

    #[inline]
    fn may_have(&self, list: u32, node: Node) -> bool {
        let (word, bit) = self.filter_bit(list, node);
        self.filled[word] & bit != 0
    }

    #[inline]
    fn item(&mut self, item: ItemId) -> &mut Standing {
        if self.items.len() <= item as usize {
            self.items.resize(
                item as usize + 1,
                Standing { progress: Progress::Unseen, size: 0, surplus: f64::NEG_INFINITY },
            );
        }
        &mut self.items[item as usize]
    }

    #[inline]
    pub fn newest_link(&self, list: u32, node: Node) -> u32 {
        self.heads.get(&(list, node)).copied().unwrap_or(NONE)
    }

    #[inline]
    pub fn link(&self, link: u32) -> Option<(EntryId, u32)> {
        self.links.get(link as usize).copied()
    }

    pub fn weigh_free_item(&mut self, item: ItemId, log_weight: f64) {
        self.item(item).surplus = log_weight.max(-1e9);
    }
}

impl<'a, const TRACKS: bool> Parser<'a, TRACKS> {
    pub(super) fn climb(&mut self, upward: &'a Upward, root: EntryId) -> Result<(), Exceeded> {
        let input = self.input;
        self.state.agenda.prepare(upward.list_count as usize, input.hub as usize);
        self.outside =
            upward.estimates.as_ref().filter(|_| self.is_best_first()).and_then(|it| it.outside(input.labels().len()));
        self.each_plan(upward.bare_leaves, (NONE, NONE), |parser, plan| parser.run_upward(plan, NONE))?;
        for ((_, nodes), edge) in self.task.value.graph.edges().zip(0..) {
            for bucket in
                upward.leaves.buckets(input.labels()[edge as usize], End::new(nodes.len(), 0)).into_iter().flatten()
            {
                self.each_plan(bucket, (edge, NONE), |parser, plan| parser.run_upward(plan, edge))?;
            }
        }
        while let Some((_, std::cmp::Reverse(entry))) = self.state.agenda.waiting.pop() {
            let progress = &mut self.state.agenda.item(self.state.table.entries[entry as usize].item).progress;
            if std::mem::replace(progress, Progress::Done) == Progress::Done {
                continue;
            }
            if entry == root && self.is_best_first() {
                break;
            }
            let uses = &upward.uses[ModeId::from_raw(self.state.table.key(entry)[0])];
            if self.is_spent(entry, &uses.spares) {
                continue;
            }
            for &(position, list) in &uses.lists {
                let node = position.map_or(NONE, |position| self.boundary(entry, position).0);
                let agenda = &mut self.state.agenda;
                let previous = agenda.heads.insert((list, node), agenda.links.len() as u32);
                agenda.links.push((entry, previous.unwrap_or(NONE)));
                let (word, bit) = agenda.filter_bit(list, node);
                agenda.filled[word] |= bit;
            }
            self.budget.store(32 * uses.lists.len())?;
            for (position, lookups) in uses.lookups.iter().enumerate().filter(|(_, lookups)| !lookups.is_empty()) {
                let (node, _) = self.boundary(entry, position);
                self.budget.work(lookups.len() / 8)?;
                for &(list, plan) in lookups {
                    if self.state.agenda.may_have(list, node) {
                        self.look_up(plan, entry, (list, position))?;
                    }
                }
            }
            self.each_plan(uses.plans, (NONE, entry), |parser, plan| {
                parser.try_plan((plan, upward.kinds[plan]), entry, &[])
            })?;
            self.trigger(upward, &uses.triggers, entry)?;
            self.settle_charges()?;
        }
        Ok(())
    }

    /// Whether the item has used up a node at which the rest of any derivation needs an edge.
    #[inline]
    fn is_spent(&self, entry: EntryId, spares: &[Spare]) -> bool {
        TRACKS
            && spares.iter().enumerate().filter(|(_, spare)| **spare != Spare::NotAlways).any(|(position, &spare)| {
                let (node, covered) = self.boundary(entry, position);
                covered == self.input.all_edges[node as usize]
                    && (spare == Spare::Always || self.task.value.top != Some(node))
            })
    }

    /// `edges` are those that the plan was found by.
    #[inline(always)]
    fn try_plan(&mut self, (plan, kind): (PlanId, Kind), entry: EntryId, edges: &[u32]) -> Result<(), Exceeded> {
        let (agenda, graph) = (&self.state.agenda, &self.task.value.graph);
        let may_match = match kind {
            Kind::NeedsList { list, position } => agenda.may_have(list, self.boundary(entry, position.into()).0),
            Kind::NeedsListBeyond { list, tentacle } => {
                edges.iter().any(|&edge| agenda.may_have(list, graph.nodes(edge as usize)[usize::from(tentacle)]))
            }
            _ => true,
        };
        if may_match { self.run_upward(plan, entry) } else { self.budget.work(1) }
    }

    fn trigger(&mut self, upward: &Upward, triggers: &Triggers, entry: EntryId) -> Result<(), Exceeded> {
        let input = self.input;
        for (position, table) in triggers.edges.iter().enumerate().filter(|(_, table)| !table.is_empty()) {
            let (node, covered) = self.boundary(entry, position);
            let incidences = input.incidences(node);
            self.budget.work(incidences.len())?;
            let left = incidences.iter().zip(0..).filter(|&(_, at)| !self.state.sets.contains(covered, at));
            let mut found: SmallVec<[_; 8]> =
                left.filter_map(|(it, _)| Some((table.buckets(it.label, it.end)[0]?, it.edge))).collect();
            found.sort_unstable();
            for alike in found.chunk_by(|one, other| one.0 == other.0) {
                let edges: SmallVec<[u32; 8]> = alike.iter().map(|it| it.1).collect();
                self.each_plan(alike[0].0, (NONE, entry), |parser, plan| {
                    parser.try_plan((plan, upward.kinds[plan]), entry, &edges)
                })?;
            }
        }
        Ok(())
    }

    /// Joining two spans is nearly all that parsing a string does, and needs no matcher.
    #[inline(never)]
    fn look_up(&mut self, id: PlanId, entry: EntryId, (list, position): (u32, usize)) -> Result<(), Exceeded> {
        let plan = &self.task.program.plans[id];
        let Kind::Concatenation { record, skips_newest } = plan.kind else { return self.run_upward(id, entry) };
        let mut span = [0, 1].map(|end| self.boundary(entry, end).0);
        let mut children = [self.state.table.entries[entry as usize].item; 2];
        let mut next = self.state.agenda.newest_link(list, span[position]);
        while let Some((other, previous)) = self.state.agenda.link(next) {
            self.budget.work(2)?;
            next = previous;
            if !(skips_newest && other == entry) {
                span[position] = self.boundary(other, position).0;
                children[1 - usize::from(record)] = self.state.table.entries[other as usize].item;
                self.offer(plan, &children, |parser| {
                    let start = parser.state.table.keys.len();
                    parser.state.table.keys.extend([plan.lhs.raw(), span[0], span[1]]);
                    parser.intern(start)
                })?;
            }
        }
        Ok(())
    }

    /// Where no rule weighs over 1, the most promising item cannot get any heavier. So the first
    /// derivation of the whole input to come up is the best, and lighter parts are never built.
    #[inline]
    pub(super) fn is_best_first(&self) -> bool {
        self.task.wants_one && self.task.never_gains && matches!(self.task.free_rules, FreeRules::Best(_))
    }

    /// Records a match. `entry` finds what it is a derivation of.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        plan: &Plan,
        record: &[u32],
        entry: impl FnOnce(&mut Self) -> Result<(EntryId, bool), Exceeded>,
    ) -> Result<(), Exceeded> {
        let (mut size, mut surplus, mut priority) = (u32::from(plan.size), plan.surplus, 0);
        let is_best_first = self.is_best_first();
        if is_best_first {
            for &child in &record[..plan.child_count.into()] {
                let child = self.state.agenda.items[child as usize];
                (size, surplus) = (size.saturating_add(child.size), surplus + child.surplus);
            }
            let Some(rest) = self.input.labels().len().checked_sub(size as usize) else { return Ok(()) };
            let promise = surplus + self.outside.map_or(0.0, |outside| outside.get(plan.lhs.index(), rest));
            if promise == f64::NEG_INFINITY {
                return Ok(());
            }
            // The bits of a number's magnitude grow with it.
            priority = -(promise.min(0.0).abs().to_bits() as i64);
        }
        let (entry, _) = entry(self)?;
        let item = self.state.table.entries[entry as usize].item;
        let standing = self.state.agenda.item(item);
        let improves = is_best_first && standing.progress == Progress::Waiting && surplus > standing.surplus;
        if improves || standing.progress == Progress::Unseen {
            *standing = Standing { progress: Progress::Waiting, size, surplus };
            self.state.agenda.waiting.push((priority, std::cmp::Reverse(entry)));
        } else if is_best_first {
            return Ok(());
        }
        self.forest.add_shaped(item, plan.shape, plan.log_weight, plan.child_count, record);
        self.budget.store(32 + Forest::edge_bytes(record.len()))
    }
}

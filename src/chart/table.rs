//! The chart's table: goals, their answers, and the matches that wait for them.

use hashbrown::{HashTable, hash_table};

use super::edge_set::EdgeSet;
use crate::compile::plan::PlanId;
use crate::forest::{Forest, ItemId};
use crate::hypergraph::{NONE, Node};

pub type EntryId = u32;

/// Marks the owner of an answer, which is a goal. The owner of a goal is its mode.
pub const ANSWER: u32 = 1 << 31;

/// A goal or an answer. Its key is its owner, then for each external node the input node (if it is
/// known) and, in graphs, the edges to cover there.
#[derive(Clone, Copy)]
pub struct Entry {
    key_start: u32,
    key_end: u32,
    pub item: ItemId,
    /// Of a goal, its newest answer. Of an answer, the one before it.
    pub answer: EntryId,
    /// Of a goal, the newest match that waits for it.
    pub waiter: u32,
}

/// What a match knows about one node of its pattern.
#[derive(Clone, Copy)]
pub struct Binding {
    pub node: Node,
    /// The edges there that may still be covered.
    pub left: EdgeSet,
    /// What the goal asks there. An internal node needs [`EdgeSet::ALL`].
    pub need: EdgeSet,
}

/// A match that stopped at a call.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub goal: EntryId,
    pub plan: PlanId,
    pub step: u32,
    pub bindings: u32,
    pub record: u32,
    pub previous: u32,
}

#[derive(Default)]
pub struct Table {
    pub entries: Vec<Entry>,
    /// The keys of the entries, and at the end the key being built.
    pub keys: Vec<u32>,
    ids: HashTable<EntryId>,
    pub waiters: Vec<Waiter>,
    pub saved_bindings: Vec<Binding>,
    pub saved_records: Vec<u32>,
}

fn hash(key: &[u32]) -> u64 {
    let folded =
        key.iter().fold(0u64, |hash, &word| hash.wrapping_add(word.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    folded ^ folded >> 32
}

impl Table {
    /// What an entry takes, its key aside.
    pub const ENTRY_BYTES: usize = size_of::<Entry>() + 40;

    pub fn clear(&mut self) {
        // Clearing takes as long as the table is large, which one hard input must not decide.
        if self.ids.capacity() > 4096.max(8 * self.entries.len()) {
            *self = Self::default();
        }
        self.entries.clear();
        self.keys.clear();
        self.ids.clear();
        self.waiters.clear();
        self.saved_bindings.clear();
        self.saved_records.clear();
    }

    #[inline]
    pub fn key(&self, entry: EntryId) -> &[u32] {
        let entry = &self.entries[entry as usize];
        &self.keys[entry.key_start as usize..entry.key_end as usize]
    }

    #[inline]
    pub fn key_start(&self, entry: EntryId) -> usize {
        self.entries[entry as usize].key_start as usize
    }

    /// Begins a key as a copy of an entry's, and says where it starts.
    #[inline]
    pub fn push_key_of(&mut self, entry: EntryId) -> usize {
        let (start, entry) = (self.keys.len(), &self.entries[entry as usize]);
        self.keys.extend_from_within(entry.key_start as usize..entry.key_end as usize);
        start
    }

    /// The table's own growth would visit the keys in random order, and miss the cache at each.
    #[cold]
    fn grow(&mut self) {
        let mut ids = HashTable::with_capacity(2 * std::mem::take(&mut self.ids).len() + 1);
        for id in 0..self.entries.len() as EntryId {
            ids.insert_unique(hash(self.key(id)), id, |&id| hash(self.key(id)));
        }
        self.ids = ids;
    }

    /// The entry for the key that was pushed from `start` on, and whether it is new.
    #[inline]
    pub fn intern(&mut self, start: usize, forest: &mut Forest) -> (EntryId, bool) {
        if self.ids.len() == self.ids.capacity() {
            self.grow();
        }
        let (entries, keys) = (&self.entries, &self.keys);
        let key_of =
            |id: EntryId| &keys[entries[id as usize].key_start as usize..entries[id as usize].key_end as usize];
        let key = &keys[start..];
        let is_key = |&id: &EntryId| key_of(id).len() == key.len() && key_of(id).iter().zip(key).all(|(a, b)| a == b);
        match self.ids.entry(hash(key), is_key, |&id| hash(key_of(id))) {
            hash_table::Entry::Occupied(known) => {
                self.keys.truncate(start);
                (*known.get(), false)
            }
            hash_table::Entry::Vacant(vacant) => {
                let id = self.entries.len() as EntryId;
                vacant.insert(id);
                let (key_start, key_end) = (start as u32, self.keys.len() as u32);
                self.entries.push(Entry { key_start, key_end, item: forest.add_item(), answer: NONE, waiter: NONE });
                (id, true)
            }
        }
    }
}

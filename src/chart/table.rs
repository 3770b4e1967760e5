//! The chart's table: goals, their answers, and the matches that wait for them.
//!
//! An *entry* is known by its key: its owner, and its boundary. The keys lie end to end in one array of words,
//! since the parser makes millions and most turn out to be known. Only this file knows that layout.

use hashbrown::{HashTable, hash_table};
use index_vec::IndexVec;

use super::edge_set::EdgeSet;
use super::matcher::BoundNode;
use super::probes::ProbeId;
use crate::compile::plans::plan::{ModeId, PlanId};
use crate::forest::{Binding, Forest, ItemId};
use crate::hypergraph::Node;
use crate::index::{PackedOption, SmallIndex, small_index};

small_index! { pub struct EntryId; }
small_index! { pub struct WaiterId; }

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    /// Of a goal, or of an item from the bottom up.
    Mode(ModeId),
    /// Of an answer.
    Goal(EntryId),
    /// Of what a probe is offered.
    Probe(ProbeId),
}

impl Owner {
    const IS_GOAL: u32 = 1 << 31;
    const IS_PROBE: u32 = 1 << 30;

    #[inline(always)]
    fn pack(self) -> u32 {
        match self {
            Self::Mode(mode) => mode.raw(),
            Self::Goal(goal) => goal.raw() | Self::IS_GOAL,
            Self::Probe(probe) => probe.raw() | Self::IS_PROBE,
        }
    }

    #[inline(always)]
    fn unpack(word: u32) -> Self {
        match word {
            ..Self::IS_PROBE => Self::Mode(ModeId::from_raw_index(word)),
            Self::IS_PROBE..Self::IS_GOAL => Self::Probe(ProbeId::from_raw_index(word ^ Self::IS_PROBE)),
            Self::IS_GOAL.. => Self::Goal(EntryId::from_raw_index(word ^ Self::IS_GOAL)),
        }
    }
}

/// Where one external node stands in the input, and the edges covered there. A goal may leave either open.
#[derive(Clone, Copy, Debug)]
pub struct BoundaryNode {
    pub node: PackedOption<Node>,
    /// [`EdgeSet::ANY`] where edges are not tracked.
    pub edges: EdgeSet,
}

impl BoundaryNode {
    #[inline(always)]
    pub fn at(node: Node, edges: EdgeSet) -> Self {
        Self { node: PackedOption::some(node), edges }
    }

    /// How many words of a key it takes.
    const fn width(tracks_edges: bool) -> usize {
        if tracks_edges { 2 } else { 1 }
    }

    #[inline(always)]
    fn unpack<const TRACKS: bool>(words: &[u32]) -> Self {
        Self {
            node: PackedOption::from_raw_index(words[0]),
            edges: if TRACKS { EdgeSet(words[1]) } else { EdgeSet::ANY },
        }
    }
}

/// Where an entry's boundary lies, for reading it while the table is not borrowed.
#[derive(Clone, Copy)]
pub struct BoundaryStart(usize);

#[derive(Clone, Copy)]
pub struct Entry {
    key_start: u32,
    key_end: u32,
    pub item: ItemId,
    /// Of a goal, its newest answer. Of an answer, the one before it.
    pub answer: PackedOption<EntryId>,
    /// Of a goal, the newest match that waits for it.
    pub waiter: PackedOption<WaiterId>,
}

/// A match that stopped at a call. It is Earley's dotted rule.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub goal: EntryId,
    pub plan: PlanId,
    pub step: u32,
    /// Where its state begins in each of the table's three arrays.
    pub nodes: u32,
    pub children: u32,
    pub captures: u32,
    pub previous: PackedOption<WaiterId>,
}

#[derive(Default)]
pub struct GoalTable {
    pub entries: IndexVec<EntryId, Entry>,
    /// The keys of the entries, and from `draft_start` on the key being built.
    keys: Vec<u32>,
    draft_start: usize,
    ids: HashTable<EntryId>,
    pub waiters: IndexVec<WaiterId, Waiter>,
    pub saved_nodes: Vec<BoundNode>,
    pub saved_children: Vec<ItemId>,
    pub saved_captures: Vec<Binding>,
}

fn hash(key: &[u32]) -> u64 {
    let folded =
        key.iter().fold(0u64, |hash, &word| hash.wrapping_add(word.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    folded ^ folded >> 32
}

#[inline(always)]
fn boundary_of<const TRACKS: bool>(key: &[u32]) -> impl Iterator<Item = BoundaryNode> {
    key[1..].chunks_exact(BoundaryNode::width(TRACKS)).map(BoundaryNode::unpack::<TRACKS>)
}

impl GoalTable {
    pub fn clear(&mut self) {
        // Clearing takes as long as the table is large, which one hard input must not decide.
        if self.ids.capacity() > 4096.max(8 * self.entries.len()) {
            *self = Self::default();
        }
        self.entries.clear();
        self.keys.clear();
        self.draft_start = 0;
        self.ids.clear();
        self.waiters.clear();
        self.saved_nodes.clear();
        self.saved_children.clear();
        self.saved_captures.clear();
    }

    #[inline(always)]
    fn key(&self, entry: EntryId) -> &[u32] {
        let entry = &self.entries[entry];
        &self.keys[entry.key_start as usize..entry.key_end as usize]
    }

    #[inline(always)]
    pub fn item(&self, entry: EntryId) -> ItemId {
        self.entries[entry].item
    }

    #[inline(always)]
    pub fn owner(&self, entry: EntryId) -> Owner {
        Owner::unpack(self.keys[self.entries[entry].key_start as usize])
    }

    /// The goal that an entry is, or answers, with its mode.
    #[inline(always)]
    pub fn goal_of(&self, entry: EntryId) -> Option<(EntryId, ModeId)> {
        match self.owner(entry) {
            Owner::Mode(mode) => Some((entry, mode)),
            Owner::Goal(goal) => Some((goal, self.mode(goal))),
            Owner::Probe(_) => None,
        }
    }

    /// For an entry that is no answer.
    #[inline(always)]
    pub fn mode(&self, entry: EntryId) -> ModeId {
        debug_assert!(matches!(self.owner(entry), Owner::Mode(_)));
        ModeId::from_raw_index(self.keys[self.entries[entry].key_start as usize])
    }

    /// In graphs, the hub comes last.
    #[inline(always)]
    pub fn boundary<const TRACKS: bool>(&self, entry: EntryId) -> impl Iterator<Item = BoundaryNode> {
        boundary_of::<TRACKS>(self.key(entry))
    }

    #[inline(always)]
    pub fn boundary_start(&self, entry: EntryId) -> BoundaryStart {
        BoundaryStart(self.entries[entry].key_start as usize + 1)
    }

    #[inline(always)]
    pub fn boundary_node<const TRACKS: bool>(&self, start: BoundaryStart, position: usize) -> BoundaryNode {
        let at = start.0 + position * BoundaryNode::width(TRACKS);
        BoundaryNode::unpack::<TRACKS>(&self.keys[at..at + BoundaryNode::width(TRACKS)])
    }

    /// Begins a key, which must then be interned or discarded.
    #[inline(always)]
    pub fn begin(&mut self, owner: Owner) {
        debug_assert_eq!(self.keys.len(), self.draft_start, "one key is built at a time");
        self.keys.push(owner.pack());
    }

    #[inline(always)]
    pub fn push<const TRACKS: bool>(&mut self, BoundaryNode { node, edges }: BoundaryNode) {
        if TRACKS { self.keys.extend([node.to_raw(), edges.0]) } else { self.keys.push(node.to_raw()) }
    }

    #[inline(always)]
    pub fn push_boundary_of(&mut self, entry: EntryId) {
        let entry = &self.entries[entry];
        self.keys.extend_from_within(entry.key_start as usize + 1..entry.key_end as usize);
    }

    #[inline(always)]
    pub fn draft<const TRACKS: bool>(&self) -> impl Iterator<Item = BoundaryNode> {
        boundary_of::<TRACKS>(&self.keys[self.draft_start..])
    }

    /// What an entry with the key being built would take.
    #[inline(always)]
    pub fn draft_bytes(&self) -> usize {
        size_of::<Entry>() + 40 + 4 * (self.keys.len() - self.draft_start)
    }

    #[inline(always)]
    pub fn discard(&mut self) {
        self.keys.truncate(self.draft_start);
    }

    /// The table's own growth would visit the keys in random order, and miss the cache at each.
    #[cold]
    fn grow(&mut self) {
        let mut ids = HashTable::with_capacity(2 * std::mem::take(&mut self.ids).len() + 1);
        for id in self.entries.indices() {
            ids.insert_unique(hash(self.key(id)), id, |&id| hash(self.key(id)));
        }
        self.ids = ids;
    }

    /// The entry for the key being built, and whether it is new.
    #[inline]
    pub fn intern(&mut self, forest: &mut Forest) -> (EntryId, bool) {
        if self.ids.len() == self.ids.capacity() {
            self.grow();
        }
        let (entries, keys) = (&self.entries, &self.keys);
        let key_of = |id: EntryId| &keys[entries[id].key_start as usize..entries[id].key_end as usize];
        let key = &keys[self.draft_start..];
        let is_key = |&id: &EntryId| key_of(id).len() == key.len() && key_of(id).iter().zip(key).all(|(a, b)| a == b);
        match self.ids.entry(hash(key), is_key, |&id| hash(key_of(id))) {
            hash_table::Entry::Occupied(known) => {
                self.keys.truncate(self.draft_start);
                (*known.get(), false)
            }
            hash_table::Entry::Vacant(vacant) => {
                let (key_start, key_end) = (self.draft_start as u32, self.keys.len() as u32);
                self.draft_start = self.keys.len();
                let (answer, waiter) = Default::default();
                let id = self.entries.push(Entry { key_start, key_end, item: forest.add_item(), answer, waiter });
                vacant.insert(id);
                (id, true)
            }
        }
    }
}

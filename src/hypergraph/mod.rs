//! Hypergraphs: the one shape that values, terms and patterns all have.

mod colours;
mod partition;

use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Range;

use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;

pub use colours::scramble;
pub use partition::Partition;

use crate::index::{PackedOption, SmallIndex, indexes_slices, small_index};

small_index! {
    /// A node of a hypergraph or a production. It indexes any slice or vector with an entry for each node.
    #[derive(Default)]
    pub struct Node;
}

indexes_slices!(Node);

impl Node {
    pub const FIRST: Self = Self::from_raw_unchecked(0);

    /// The first `count` nodes.
    #[inline(always)]
    pub fn below(count: u32) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::from_raw)
    }

    /// The nodes of a range, which cannot itself be iterated over.
    #[inline(always)]
    pub fn among(range: Range<Self>) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (range.start.raw()..range.end.raw()).map(Self::from_raw)
    }

    /// A new node, after the `count` that there are so far.
    #[inline(always)]
    pub fn fresh(count: &mut u32) -> Self {
        *count += 1;
        Self::from_raw(*count - 1)
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.raw().fmt(formatter)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Edge<L> {
    label: L,
    start: u32,
    end: u32,
}

/// Nodes are `0..node_count`. A node's label is an edge of rank one.
#[derive(Clone, Debug, PartialEq)]
pub struct Hypergraph<L> {
    pub node_count: u32,
    edges: Vec<Edge<L>>,
    tentacles: Vec<Node>,
}

impl<L> Default for Hypergraph<L> {
    fn default() -> Self {
        Self::with_nodes(0)
    }
}

impl<L> Hypergraph<L> {
    pub fn with_nodes(node_count: u32) -> Self {
        Self { node_count, edges: Vec::new(), tentacles: Vec::new() }
    }

    pub fn reserve(&mut self, edges: usize, tentacles: usize) {
        self.edges.reserve(edges);
        self.tentacles.reserve(tentacles);
    }

    pub fn clear(&mut self) {
        self.node_count = 0;
        self.edges.clear();
        self.tentacles.clear();
    }

    pub fn add_node(&mut self) -> Node {
        Node::fresh(&mut self.node_count)
    }

    #[inline]
    pub fn all_nodes(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + Clone + use<L> {
        Node::below(self.node_count)
    }

    #[inline]
    pub fn add_edge(&mut self, label: L, nodes: impl IntoIterator<Item = Node>) {
        let start = self.tentacles.len() as u32;
        self.tentacles.extend(nodes);
        self.edges.push(Edge { label, start, end: self.tentacles.len() as u32 });
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub fn label(&self, edge: usize) -> &L {
        &self.edges[edge].label
    }

    pub fn label_mut(&mut self, edge: usize) -> &mut L {
        &mut self.edges[edge].label
    }

    #[inline]
    pub fn nodes(&self, edge: usize) -> &[Node] {
        &self.tentacles[self.tentacle_range(edge)]
    }

    /// Where an edge's nodes lie in [`Self::tentacles`].
    #[inline]
    pub fn tentacle_range(&self, edge: usize) -> Range<usize> {
        self.edges[edge].start as usize..self.edges[edge].end as usize
    }

    pub fn tentacles(&self) -> &[Node] {
        &self.tentacles
    }

    #[inline]
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = (&L, &[Node])> + ExactSizeIterator + Clone {
        self.edges.iter().map(|edge| (&edge.label, &self.tentacles[edge.start as usize..edge.end as usize]))
    }

    /// For each node, the edges at it and by which of their tentacles.
    pub fn incident(&self) -> Groups<(u32, u32)> {
        let mut incident = Groups::default();
        let tentacles = self.edges().zip(0..).flat_map(|((_, nodes), edge)| {
            nodes.iter().zip(0..).map(move |(&node, tentacle)| (node, (edge, tentacle)))
        });
        incident.refill(self.node_count as usize, tentacles);
        incident
    }

    pub fn max_degree(&self) -> u32 {
        let mut degrees = vec![0; self.node_count as usize];
        self.tentacles.iter().for_each(|&node| degrees[node] += 1);
        degrees.into_iter().max().unwrap_or(0)
    }

    pub fn rename_nodes(&mut self, mut rename: impl FnMut(Node) -> Node) {
        self.tentacles.iter_mut().for_each(|node| *node = rename(*node));
    }

    pub fn retain_edges(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let (mut index, mut free) = (0, 0);
        self.edges.retain_mut(|edge| {
            index += 1;
            if !keep(index - 1) {
                return false;
            }
            self.tentacles.copy_within(edge.start as usize..edge.end as usize, free as usize);
            (edge.start, edge.end) = (free, free + edge.end - edge.start);
            free = edge.end;
            true
        });
        self.tentacles.truncate(free as usize);
    }

    /// Keeps the first of edges that are the same. Edges without a key are never the same.
    pub fn drop_repeated_edges<K: Hash + Eq>(&mut self, key: impl Fn(&L) -> Option<K>) {
        let identity = |edge: usize| (key(self.label(edge)), self.nodes(edge));
        let hash = |&edge: &usize| FxBuildHasher.hash_one(identity(edge));
        // A label can only repeat one of its node, and another edge one with the same highest node.
        let mut highest = vec![0u8; 2 * self.node_count as usize + 1];
        let place = |edge: usize| match self.nodes(edge) {
            &[node] => 2 * node.index() + 1,
            nodes => nodes.iter().max().map_or(0, |&node| 2 * node.index() + 2),
        };
        let keyed = || (0..self.edges.len()).filter(|&edge| key(self.label(edge)).is_some());
        keyed().for_each(|edge| highest[place(edge)] = highest[place(edge)].saturating_add(1));
        let doubtful = || keyed().filter(|&edge| highest[place(edge)] > 1);
        let mut seen = HashTable::with_capacity(doubtful().count());
        let mut repeated = Vec::new();
        for edge in doubtful() {
            match seen.entry(hash(&edge), |&other| identity(other) == identity(edge), hash) {
                Entry::Occupied(_) => repeated.push(edge),
                Entry::Vacant(vacant) => drop(vacant.insert(edge)),
            }
        }
        if !repeated.is_empty() {
            self.retain_edges(|edge| repeated.binary_search(&edge).is_err());
        }
    }

    /// Leaves each node only its last label, and returns the labels lost with those that stand.
    pub fn drop_earlier_labels(&mut self, is_label: impl Fn(&L) -> bool) -> Vec<(L, L)>
    where
        L: Clone,
    {
        let mut standing = vec![PackedOption::<u32>::NONE; self.node_count as usize];
        let (mut dropped, mut clashes) = (Vec::new(), Vec::new());
        for (edge, (label, nodes)) in self.edges().enumerate().rev() {
            match *nodes {
                [node] if is_label(label) && standing[node].is_none() => {
                    standing[node] = PackedOption::some(edge as u32)
                }
                [node] if is_label(label) => {
                    dropped.push(edge);
                    clashes.push((label.clone(), self.label(standing[node].known() as usize).clone()));
                }
                _ => {}
            }
        }
        if !dropped.is_empty() {
            self.retain_edges(|edge| dropped.pop_if(|last| *last == edge).is_none());
        }
        clashes
    }
}

/// Disjoint sets of nodes, each named by its least member.
#[derive(Clone, Debug, Default)]
pub struct NodeClasses {
    parents: Vec<Node>,
}

impl NodeClasses {
    pub fn clear(&mut self) {
        self.parents.clear();
    }

    #[inline]
    pub fn grow_to(&mut self, node_count: u32) {
        self.parents.extend((self.parents.len() as u32..node_count).map(Node::from_raw));
    }

    #[inline]
    pub fn find(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            let grandparent = self.parents[self.parents[node]];
            self.parents[node] = grandparent;
            node = grandparent;
        }
        node
    }

    #[inline]
    pub fn join(&mut self, one: Node, other: Node) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.max(other)] = one.min(other);
    }

    /// Numbers the classes from zero, and gives each node's number and how many there are.
    /// The classes are of no more use until they are cleared.
    pub fn number(&mut self) -> (&[Node], u32) {
        let mut count = 0;
        for node in 0..self.parents.len() {
            let parent = self.parents[node].index();
            self.parents[node] = if parent == node { Node::from_raw(count) } else { self.parents[parent] };
            count += u32::from(parent == node);
        }
        (&self.parents, count)
    }

    /// Once the classes are numbered.
    pub fn number_of(&self, node: Node) -> Node {
        self.parents[node]
    }
}

/// Values grouped by a dense key, mostly a node, in two flat arrays. Each group keeps the order it was given.
#[derive(Clone, Debug, Default)]
pub struct Groups<T, K = Node> {
    starts: Vec<u32>,
    values: Vec<T>,
    key: PhantomData<K>,
}

impl<T: Copy + Default, K: SmallIndex> Groups<T, K> {
    pub fn refill(&mut self, key_count: usize, pairs: impl Iterator<Item = (K, T)> + Clone) {
        self.starts.clear();
        self.starts.resize(key_count + 2, 0);
        pairs.clone().for_each(|(key, _)| self.starts[key.to_raw() as usize + 2] += 1);
        for key in 2..self.starts.len() {
            self.starts[key] += self.starts[key - 1];
        }
        self.values.clear();
        self.values.resize(self.starts[key_count + 1] as usize, T::default());
        pairs.for_each(|(key, value)| {
            let next = &mut self.starts[key.to_raw() as usize + 1];
            self.values[*next as usize] = value;
            *next += 1;
        });
    }

    pub fn get_mut(&mut self, key: K) -> &mut [T] {
        &mut self.values[self.starts[key.to_raw() as usize] as usize..self.starts[key.to_raw() as usize + 1] as usize]
    }

    #[inline]
    pub fn get(&self, key: K) -> &[T] {
        &self.values[self.starts[key.to_raw() as usize] as usize..self.starts[key.to_raw() as usize + 1] as usize]
    }
}

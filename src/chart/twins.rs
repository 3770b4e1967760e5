//! *Twins* are edges at one node that the grammar cannot tell apart, however deep it looks.
//!
//! A rule that takes two of a word's n `flat` dependents has n² matches, and repeated, it reaches 2^n sets of edges.
//! If the dependents are twins, they can trade places in any derivation, with no change in its weight. So for the
//! best derivation it is enough to take the first that is left, and only n sets are reached. Constraint solvers know
//! this as breaking the symmetry of interchangeable values.
//!
//! Twins are found as in the tree isomorphism test of Aho, Hopcroft and Ullman: from the leaves up, each edge gets a
//! number for its own description together with the numbers below it.

use rustc_hash::FxHashMap;

use super::Parser;
use super::edge_set::EdgeSet;
use super::spanning::{Link, SpanningForest};
use crate::grammar::{Distinctions, InputIndex, Irtg, Scene, TextNumbers};
use crate::hypergraph::Node;
use crate::value::{Incidence, Value};

/// What hangs from a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Branch {
    /// A tree with this number.
    Tree(u32),
    /// This tentacle of a cycle, which is like no other.
    Chord(usize),
}

/// An edge's description, and for each of its nodes what lies beyond, or None for the node that it hangs from.
type Subtree = (Vec<u32>, Vec<Option<Vec<Branch>>>);

/// Sorts the edges at each crowded node so that twins are neighbours, and counts them.
pub fn mark(index: &mut InputIndex, (grammar, value): (&Irtg, &Value), forest: &SpanningForest, by: &Distinctions) {
    let trees = number_trees(Scene { grammar, value, index }, forest, by);
    let adjacency = &mut index.adjacency;
    for &node in &adjacency.crowded {
        // The edge that leads up from the node has no twin.
        let kind = |incidence: &Incidence| match trees[incidence.edge as usize] {
            Some((from, number)) if from == node => Ok(number),
            _ => Err(incidence.edge),
        };
        for alike in adjacency.incidences.get_mut(node).chunk_by_mut(|one, _| one.alike > 0) {
            alike.sort_by_key(kind);
            alike.iter_mut().rev().zip(0..).for_each(|(incidence, later)| incidence.alike = later);
            for twins in alike.chunk_by_mut(|one, other| kind(one) == kind(other)) {
                twins.iter_mut().rev().zip(0..).for_each(|(incidence, later)| incidence.twins = later);
            }
        }
    }
}

/// For each edge, the node that it hangs from, and the number of the tree that it begins.
fn number_trees(scene: Scene, forest: &SpanningForest, distinctions: &Distinctions) -> Vec<Option<(Node, u32)>> {
    let value = scene.value;
    let mut trees = vec![None; value.graph.edge_count()];
    let mut below: Vec<Vec<Branch>> = vec![Vec::new(); value.graph.node_count as usize];
    for (tentacle, node, link) in forest.edges.iter().flat_map(|&edge| forest.tentacles(value, edge)) {
        below[node].extend((link == Link::Chord).then_some(Branch::Chord(tentacle)));
    }
    let (mut numbers, mut texts) = (FxHashMap::<Subtree, u32>::default(), TextNumbers::default());
    for &edge in forest.edges.iter().rev() {
        let (mut description, mut from) = (vec![scene.index.adjacency.labels[edge].raw()], None);
        distinctions.describe(scene, edge, &mut texts, &mut description);
        let beyond = |(tentacle, node, link): (usize, Node, Link)| match link {
            Link::Up => from.replace(node).and(None),
            Link::Down => {
                below[node].sort_unstable();
                Some(std::mem::take(&mut below[node]))
            }
            Link::Chord => Some(vec![Branch::Chord(tentacle)]),
        };
        let (subtree, next) =
            ((description, forest.tentacles(value, edge).map(beyond).collect()), numbers.len() as u32);
        let (from, number) =
            (from.expect("the search came to the edge somehow"), *numbers.entry(subtree).or_insert(next));
        trees[edge] = Some((from, number));
        below[from].push(Branch::Tree(number));
    }
    trees
}

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    /// Of the edge at `position` and its twins, the one to try, and the next position to look at. `left` is None
    /// where twins must be told apart.
    #[inline(always)]
    pub(super) fn first_twin(&self, incidence: &Incidence, position: u32, left: Option<EdgeSet>) -> (Option<u32>, u32) {
        match left.filter(|_| incidence.twins > 0) {
            Some(left) => {
                let last = position + incidence.twins;
                (self.memory.sets.first_from(left, position).filter(|&first| first <= last), last + 1)
            }
            None => (Some(position), position + 1),
        }
    }
}

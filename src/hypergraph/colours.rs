//! Colour refinement, by which nodes that look different come to have different numbers.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::Hypergraph;

/// A hash whose sums can stand for multisets.
pub fn scramble(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one((1u8, value));
    let hash = (hash ^ hash >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash ^ hash >> 32
}

impl<L: Copy> Hypergraph<L> {
    /// Each node's colour, mixed with those of the nodes one edge away.
    pub fn refined<K: Hash>(&self, colours: &[u64], key: impl Fn(&L) -> K) -> Vec<u64> {
        let mut refined: Vec<u64> = colours.iter().map(scramble).collect();
        for (label, nodes) in self.edges() {
            let edge = nodes.iter().fold(scramble(key(label)), |hash, &node| scramble((hash, colours[node])));
            for (tentacle, &node) in nodes.iter().enumerate() {
                refined[node] = refined[node].wrapping_add(scramble((edge, tentacle)));
            }
        }
        refined
    }
}

//! A first mapping: joins the nodes that look most alike, and spreads from them along edges.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::mapping::Mapping;
use super::side::Side;
use super::{GOLD, SYSTEM, scramble};
use crate::hypergraph::Node;

/// At depth 0 all nodes look alike, at 1 those with the same label, and each further depth sees one
/// edge farther.
const DEEPEST: usize = 5;

struct Growth<'a> {
    mapping: &'a mut Mapping,
    /// By side, depth and node.
    looks: [Vec<Vec<u64>>; 2],
    /// Joined gold nodes, each with the depth at which its neighbours are to be compared next.
    frontier: BinaryHeap<(usize, Node)>,
}

pub fn grow(mapping: &mut Mapping) {
    let joined = mapping.sides[GOLD].nodes().filter(|&node| !mapping.is_free(GOLD, node));
    let frontier = joined.map(|node| (DEEPEST, node)).collect();
    let mut growth = Growth { looks: mapping.sides.each_ref().map(looks), mapping, frontier };
    growth.spread(1);
    for only_unique in [true, false] {
        (1..=DEEPEST).rev().for_each(|depth| growth.seed(depth, only_unique));
    }
    growth.spread(0);
}

fn looks(side: &Side) -> Vec<Vec<u64>> {
    let mut looks = vec![vec![0; side.labels.len()], side.labels.iter().map(scramble).collect()];
    for depth in 1..DEEPEST {
        looks.push(side.graph.refined(&looks[depth], |&label| label));
    }
    looks
}

fn grouped(nodes: impl Iterator<Item = (u64, Node)>) -> FxHashMap<u64, Vec<Node>> {
    let mut groups: FxHashMap<u64, Vec<Node>> = FxHashMap::default();
    nodes.for_each(|(look, node)| groups.entry(look).or_default().push(node));
    groups
}

impl Growth<'_> {
    fn seed(&mut self, depth: usize, only_unique: bool) {
        let [gold, system] = [GOLD, SYSTEM].map(|side| -> Vec<(u64, Node)> {
            self.mapping.free_nodes(side).map(|node| (self.looks[side][depth][node], node)).collect()
        });
        let (rivals, mut candidates) = (grouped(gold.iter().copied()), grouped(system.into_iter().rev()));
        for (look, node) in gold {
            let Some(candidates) = candidates.get_mut(&look) else { continue };
            if !only_unique || candidates.len() == 1 && rivals[&look].len() == 1 {
                self.join(node, candidates);
            }
            // A guess must settle its surroundings before the next is made.
            if !only_unique {
                self.spread(1);
            }
        }
        self.spread(1);
    }

    /// Joins a node, if it is free, with the last of the candidates that is.
    fn join(&mut self, gold: Node, candidates: &mut Vec<Node>) {
        while candidates.pop_if(|last| !self.mapping.is_free(SYSTEM, *last)).is_some() {}
        if candidates.last().is_some_and(|&system| self.mapping.join_if_free(gold, system)) {
            self.frontier.push((DEEPEST, gold));
        }
    }

    fn spread(&mut self, shallowest: usize) {
        while let Some(&(depth, node)) = self.frontier.peek().filter(|(depth, _)| *depth >= shallowest) {
            self.frontier.pop();
            let neighbours = self.free_neighbours(GOLD, node, depth);
            if neighbours.is_empty() {
                continue;
            }
            let partner = self.mapping.partner(GOLD, node).expect("only a node with a partner joins the frontier");
            let mut candidates = grouped(self.free_neighbours(SYSTEM, partner, depth).into_iter().rev());
            for (look, neighbour) in neighbours {
                if let Some(candidates) = candidates.get_mut(&look) {
                    self.join(neighbour, candidates);
                }
            }
            self.frontier.extend(depth.checked_sub(1).map(|depth| (depth, node)));
        }
    }

    /// Each with a hash of its look and of the way to it. An edge leads only to the tentacles
    /// on either side, or one of great rank would cost its square.
    fn free_neighbours(&self, side: usize, node: Node, depth: usize) -> Vec<(u64, Node)> {
        let Side { graph, incident, .. } = &self.mapping.sides[side];
        let mut neighbours = Vec::new();
        for &(edge, from) in incident.get(node) {
            for to in [from.wrapping_sub(1), from + 1] {
                let neighbour = graph.nodes(edge as usize).get(to as usize);
                if let Some(&neighbour) = neighbour.filter(|&&neighbour| self.mapping.is_free(side, neighbour)) {
                    let look = self.looks[side][depth][neighbour];
                    neighbours.push((scramble((graph.label(edge as usize), from, to, look)), neighbour));
                }
            }
        }
        neighbours
    }
}

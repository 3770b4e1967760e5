//! The lightest spanning tree of a directed graph, by Tarjan's form of the Chu-Liu/Edmonds algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::hypergraph::{Groups, Node, NodeClasses};

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: Node,
    pub to: Node,
    pub cost: i128,
}

/// The arcs into a node, each with its cost less the offset.
#[derive(Default)]
struct Entering {
    arcs: BinaryHeap<Reverse<(i128, usize)>>,
    offset: i128,
}

impl Entering {
    fn absorb(&mut self, mut other: Self) {
        if other.arcs.len() > self.arcs.len() {
            std::mem::swap(self, &mut other);
        }
        let shift = other.offset - self.offset;
        self.arcs.extend(other.arcs.into_iter().map(|Reverse((cost, arc))| Reverse((cost + shift, arc))));
    }
}

/// A node of the graph, or a cycle that was contracted to one.
struct Part {
    entering: Entering,
    chosen: Option<usize>,
    /// The part that it was contracted into.
    cycle: Option<u32>,
}

/// Each node's parent. The root has none, and nor has what it cannot reach. Earlier arcs win ties.
pub fn parents(node_count: u32, root: Node, arcs: &[Arc]) -> Vec<Option<Node>> {
    let part = |entering| Part { entering, chosen: None, cycle: None };
    let mut parts: Vec<Part> = (0..node_count).map(|_| part(Entering::default())).collect();
    let is_reached = reached(node_count, root, arcs);
    for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.to != root && is_reached[arc.from]) {
        parts[arc.to].entering.arcs.push(Reverse((arc.cost, index)));
    }
    let (mut merged, mut linked) = (NodeClasses::default(), NodeClasses::default());
    merged.grow_to(node_count);
    linked.grow_to(node_count);
    let mut outermost: Vec<u32> = (0..node_count).collect();
    let mut pending: Vec<u32> = (0..node_count).collect();
    while let Some(current) = pending.pop() {
        let entering = &mut parts[current as usize].entering;
        let is_from_outside = |&(_, arc): &(i128, usize)| outermost[merged.find(arcs[arc].from)] != current;
        let Some((cost, arc)) = std::iter::from_fn(|| Some(entering.arcs.pop()?.0)).find(is_from_outside) else {
            continue;
        };
        entering.offset = -cost;
        parts[current as usize].chosen = Some(arc);
        let Arc { from, to, .. } = arcs[arc];
        if linked.find(from) != linked.find(to) {
            linked.join(from, to);
            continue;
        }
        let (cycle, mut entering, mut member, mut inside) = (parts.len() as u32, Entering::default(), current, vec![]);
        while parts[member as usize].cycle.is_none() {
            let Part { entering: own, chosen, cycle: home } = &mut parts[member as usize];
            *home = Some(cycle);
            entering.absorb(std::mem::take(own));
            let from = arcs[chosen.expect("each member of a cycle has an arc")].from;
            member = outermost[merged.find(from)];
            inside.push(from);
        }
        inside.into_iter().for_each(|node| merged.join(node, to));
        outermost[merged.find(to)] = cycle;
        parts.push(part(entering));
        pending.push(cycle);
    }

    // The arc into a cycle replaces those into all the parts around the node that it leads to.
    let mut parents = vec![None; node_count as usize];
    for index in (0..parts.len()).rev() {
        let Some(Arc { from, to, .. }) = parts[index].chosen.map(|arc| arcs[arc]) else { continue };
        parents[to] = Some(from);
        let mut inner = to.index();
        while inner != index {
            parts[inner].chosen = None;
            inner = parts[inner].cycle.expect("the arc leads into this part") as usize;
        }
    }
    parents
}

fn reached(node_count: u32, root: Node, arcs: &[Arc]) -> Vec<bool> {
    let mut successors = Groups::default();
    successors.refill(node_count as usize, arcs.iter().map(|arc| (arc.from, arc.to)));
    let (mut is_reached, mut pending) = (vec![false; node_count as usize], vec![root]);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            pending.extend(successors.get(node));
        }
    }
    is_reached
}

//! The order in which a pattern's parts are matched.
//!
//! Terminal edges come first, outward from the nodes already bound, so that a child is asked for
//! only once its nodes are known. That is the normal order of Gilroy, Lopez and Maneth (2017).
//! A pattern without one still gets an order, in which some part is looked for everywhere.

use smallvec::{SmallVec, smallvec};

use super::pattern::{Call, Production};
use crate::hypergraph::Node;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Terminal(usize),
    Call(usize),
    Tally(usize),
    /// A node that nothing is attached to.
    Node(Node),
}

/// `lateness` says which calls had better wait for the others.
pub fn order(
    production: &Production,
    bound: &[Node],
    seed: Option<Atom>,
    lateness: impl Fn(&Call) -> usize,
) -> Vec<Atom> {
    let mut is_bound: SmallVec<[bool; 16]> = smallvec![false; production.node_count as usize];
    bound.iter().for_each(|&node| is_bound[node as usize] = true);
    let lateness: SmallVec<[usize; 4]> = production.calls.iter().map(lateness).collect();
    let terminals = (0..production.terminals.len()).map(Atom::Terminal);
    let mut waiting: SmallVec<[Atom; 8]> = terminals
        .chain((0..production.calls.len()).map(Atom::Call))
        .chain((0..production.tallies.len()).map(Atom::Tally))
        .collect();
    let mut ordered = Vec::with_capacity(waiting.len());
    let nodes_of = |atom: Atom| match atom {
        Atom::Terminal(index) => &production.terminals[index].nodes[..],
        Atom::Call(index) => &production.calls[index].nodes[..],
        Atom::Tally(index) => std::slice::from_ref(&production.tallies[index].after),
        Atom::Node(_) => &[],
    };
    while !waiting.is_empty() {
        let cost = |atom: Atom| {
            let nodes = nodes_of(atom);
            let unbound = nodes.iter().filter(|&&node| !is_bound[node as usize]).count();
            let is_anchored = unbound < nodes.len() || unbound == 0;
            match atom {
                _ if Some(atom) == seed => (0, 0, 0),
                Atom::Terminal(index) => {
                    let choice = production.terminals[index].labels.members().map_or(usize::MAX, <[_]>::len);
                    if is_anchored { (1, unbound, choice) } else { (3, choice, nodes.len()) }
                }
                Atom::Call(index) => {
                    let lateness = lateness[index];
                    let class = if lateness == usize::MAX {
                        5
                    } else if is_anchored {
                        2
                    } else {
                        4
                    };
                    (class, lateness, unbound)
                }
                Atom::Tally(index) => match production.tallies[index].before {
                    Some(before) if !is_bound[before as usize] => (6, 0, 0),
                    _ => (0, 1, 0),
                },
                Atom::Node(_) => unreachable!("lone nodes are added last"),
            }
        };
        let next = (0..waiting.len()).min_by_key(|&index| cost(waiting[index])).expect("something is waiting");
        let atom = waiting.remove(next);
        nodes_of(atom).iter().for_each(|&node| is_bound[node as usize] = true);
        ordered.push(atom);
    }
    ordered.extend((0..production.node_count).filter(|&node| !is_bound[node as usize]).map(Atom::Node));
    ordered
}

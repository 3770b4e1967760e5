//! Which edges a state can cover at each of its external nodes: its *reach*.
//!
//! In `S(x) -> A(x), B(x)`, the children must share the edges at `x`, in any of exponentially many ways. Often
//! one of them only passes the node on and covers nothing there. The other can then be told to cover it all.

use index_vec::IndexVec;

use super::{Call, Patterns, StateId, StateKind, Terminal};
use crate::hypergraph::Node;
use crate::symbol::Symbol;
use crate::value::End;

/// An edge as seen from one of its nodes. No label means any label.
pub type EdgeKey = (Option<Symbol>, End);

impl Terminal {
    pub fn ends_at(&self, node: Node) -> impl Iterator<Item = End> {
        let tentacles = self.nodes.iter().enumerate().filter(move |&(_, &other)| other == node);
        tentacles.map(|(tentacle, _)| End::new(self.nodes.len(), tentacle))
    }

    pub fn keys(&self, end: End) -> impl Iterator<Item = EdgeKey> {
        let listed = self.labels.members();
        listed
            .into_iter()
            .flatten()
            .map(move |&label| (Some(label), end))
            .chain(listed.is_none().then_some((None, end)))
    }
}

pub struct Reach {
    /// For each state and each of its external nodes.
    pub keys: IndexVec<StateId, Vec<Vec<EdgeKey>>>,
    /// Beyond this many labels at one end, a state is taken to cover any.
    max_labels: usize,
}

impl Reach {
    /// Takes each state to cover something at each of its nodes.
    pub fn unknown(patterns: &Patterns) -> Self {
        let keys = patterns.states.iter().map(|state| vec![vec![(None, End::default())]; state.rank]).collect();
        Self { keys, max_labels: 0 }
    }

    pub fn of(patterns: &Patterns, max_labels: usize) -> Self {
        let keys = patterns.states.iter().map(|state| vec![Vec::new(); state.rank]).collect();
        let mut reach = Self { keys, max_labels };
        let mut found = Vec::new();
        patterns.until_stable(|lhs, production| {
            let mut changed = false;
            for (position, &node) in production.externals.iter().enumerate() {
                for terminal in &production.terminals {
                    found.extend(terminal.ends_at(node).flat_map(|end| terminal.keys(end)));
                }
                found.extend(production.calls.iter().flat_map(|call| reach.keys_at(call, node)));
                found.drain(..).for_each(|key| changed |= add_key(&mut reach.keys[lhs][position], key, max_labels));
            }
            changed
        });
        // A tail goes on with other layers too, which may cover edges at any node.
        for (keys, _) in reach.keys.iter_mut().zip(&patterns.states).filter(|(_, state)| state.kind == StateKind::Layer)
        {
            keys.iter_mut().filter(|keys| keys.is_empty()).for_each(|keys| keys.push((None, End::default())));
        }
        reach
    }

    pub fn add(&self, keys: &mut Vec<EdgeKey>, key: EdgeKey) {
        add_key(keys, key, self.max_labels);
    }

    pub fn keys_at(&self, call: &Call, node: Node) -> impl Iterator<Item = EdgeKey> {
        let positions = call.nodes.iter().zip(&self.keys[call.state]);
        positions.filter(move |&(&other, _)| other == node).flat_map(|(_, keys)| keys).copied()
    }

    pub fn touches(&self, state: StateId, position: usize) -> bool {
        !self.keys[state][position].is_empty()
    }

    /// The nodes at which a call can cover an edge.
    pub fn touched<'a, N: Copy>(&'a self, state: StateId, nodes: &'a [N]) -> impl Iterator<Item = N> + 'a {
        nodes.iter().enumerate().filter(move |&(position, _)| self.touches(state, position)).map(|(_, &node)| node)
    }
}

/// A group that can have more roles than this is taken to have any.
const MAX_GROUP_ROLES: usize = 32;

/// In a graph: the edges that can meet a membership edge at its group.
pub fn group_roles(patterns: &Patterns) -> Vec<EdgeKey> {
    let productions = || patterns.states.iter().flat_map(|state| &state.productions);
    let mut roles = Vec::new();
    if productions().flat_map(|production| &production.terminals).all(|terminal| terminal.nodes.len() < 3) {
        return roles;
    }
    let (reach, is_group) =
        (Reach::of(patterns, MAX_GROUP_ROLES), |keys: &Vec<EdgeKey>| keys.iter().any(|key| key.1 == End::new(3, 0)));
    for (production, node) in productions().flat_map(|it| it.all_nodes().map(move |node| (it, node))) {
        let terminals = production.terminals.iter().map(|it| it.ends_at(node).flat_map(|end| it.keys(end)).collect());
        let calls = production.calls.iter().map(|call| reach.keys_at(call, node).collect());
        let parts: Vec<Vec<EdgeKey>> = terminals.chain(calls).collect();
        // A part that may bring a group may also bring an ordinary node, whose edges are not the group's.
        if parts.iter().any(is_group) {
            parts.iter().filter(|part| !is_group(part)).flatten().for_each(|&key| reach.add(&mut roles, key));
        }
    }
    roles
}

/// Keeps the keys free of overlap. Returns whether they now admit more.
fn add_key(keys: &mut Vec<EdgeKey>, (label, end): EdgeKey, max_labels: usize) -> bool {
    if keys.contains(&(None, end)) || keys.contains(&(label, end)) {
        return false;
    }
    if label.is_none() || keys.iter().filter(|key| key.1 == end).count() == max_labels {
        keys.retain(|key| key.1 != end);
        keys.push((None, end));
    } else {
        keys.push((label, end));
    }
    true
}

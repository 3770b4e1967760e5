//! Copies the conditions that every derivation of a state must meet to the productions that call it.
//!
//! From the top down, a match asks for all of its children before any has answered. In `S -> r(A, B)`, where
//! each rule of A requires a verb, B would be parsed in vain at every other word. With the condition copied
//! to `r`, neither is asked for.

use index_vec::IndexVec;

use super::guard::{Guard, Operand};
use super::{Patterns, Production, StateId};

pub fn hoist_guards(patterns: &mut Patterns, levels: usize) {
    for _ in 0..levels {
        let common: IndexVec<StateId, Vec<(usize, Guard)>> =
            patterns.states.iter_enumerated().map(|(id, state)| common_guards(id, &state.productions)).collect();
        if common.iter().all(Vec::is_empty) {
            return;
        }
        for (id, state) in patterns.states.iter_mut_enumerated() {
            for Production { calls, guards, externals, .. } in &mut state.productions {
                for call in calls.iter().filter(|call| call.state != id || call.nodes != *externals) {
                    for (position, guard) in &common[call.state] {
                        let copy =
                            Guard { operands: [Operand::Node(call.nodes[*position])][..].into(), ..guard.clone() };
                        guards.extend(guards.iter().all(|own| !own.is_like(&copy)).then_some(copy));
                    }
                }
            }
        }
    }
}

/// The guards on one external node that all productions have. An attachment has those of what it attaches to.
fn common_guards(state: StateId, productions: &[Production]) -> Vec<(usize, Guard)> {
    let mut cores = productions.iter().filter(|production| production.hole(state).is_none());
    let Some(first) = cores.next() else { return Vec::new() };
    let is_at = |guard: &Guard, production: &Production, position: usize| {
        guard.operands[..] == [Operand::Node(production.externals[position])]
    };
    let placed = first
        .guards
        .iter()
        .filter_map(|guard| Some(((0..first.externals.len()).find(|&position| is_at(guard, first, position))?, guard)));
    let is_common = |&(position, guard): &(usize, &Guard)| {
        let is_it = |own: &Guard, production| own.predicate == guard.predicate && is_at(own, production, position);
        cores.clone().all(|production| production.guards.iter().any(|own| is_it(own, production)))
    };
    placed.filter(is_common).map(|(position, guard)| (position, guard.clone())).collect()
}

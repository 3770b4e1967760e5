//! The external nodes at which an item must leave an edge, since every context covers one there.

use index_vec::IndexVec;

use super::pattern::{Fixed, Patterns, Production, StateId};
use crate::hypergraph::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spare {
    Always,
    UnlessTop,
    NotAlways,
}

type ByPosition<T> = IndexVec<StateId, Vec<T>>;

fn covers_at(production: &Production, node: Node, except: Option<usize>, touches: &ByPosition<bool>) -> bool {
    let mut calls = production.calls.iter().enumerate().filter(|&(index, _)| Some(index) != except);
    production.terminals.iter().any(|terminal| terminal.nodes.contains(&node))
        || calls.any(|(_, call)| call.nodes.iter().zip(&touches[call.state]).any(|(&at, &must)| must && at == node))
}

pub fn of(patterns: &Patterns) -> ByPosition<Spare> {
    let mut touches: ByPosition<bool> = patterns.states.iter().map(|state| vec![true; state.rank]).collect();
    patterns.until_stable(|lhs, production| {
        let mut changed = false;
        for (position, &node) in production.externals.iter().enumerate() {
            if touches[lhs][position] && !covers_at(production, node, None, &touches) {
                (touches[lhs][position], changed) = (false, true);
            }
        }
        changed
    });

    let mut spares: ByPosition<Spare> = patterns.states.iter().map(|state| vec![Spare::Always; state.rank]).collect();
    for &(fixed, start) in &patterns.starts {
        spares[start].fill(if fixed == Fixed::Top { Spare::UnlessTop } else { Spare::NotAlways });
    }
    let mut pending: Vec<StateId> = spares.indices().collect();
    let mut is_pending: IndexVec<StateId, bool> = spares.iter().map(|_| true).collect();
    while let Some(lhs) = pending.pop() {
        is_pending[lhs] = false;
        for production in &patterns.states[lhs].productions {
            for (index, call) in production.calls.iter().enumerate() {
                for (position, &node) in call.nodes.iter().enumerate() {
                    let outer = production.externals.iter().position(|&external| external == node);
                    let spare = outer.map_or(Spare::NotAlways, |outer| spares[lhs][outer]);
                    if spare > spares[call.state][position] && !covers_at(production, node, Some(index), &touches) {
                        spares[call.state][position] = spare;
                        pending.extend((!std::mem::replace(&mut is_pending[call.state], true)).then_some(call.state));
                    }
                }
            }
        }
    }
    spares
}

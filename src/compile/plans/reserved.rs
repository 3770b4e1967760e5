//! The external nodes at which an edge is *reserved* for an item's context.
//!
//! From the bottom up, many items are built that nothing can use. If every rule with a child `T(y)` has an edge
//! into `y`, then a `T` that covers all edges at its node is one of them, and is dropped at once.

use index_vec::IndexVec;

use crate::compile::patterns::{Fixed, Patterns, Production, StateId};
use crate::hypergraph::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reserved {
    Always,
    UnlessTop,
    NotAlways,
}

type ByPosition<T> = IndexVec<StateId, Vec<T>>;

/// Whether every match covers an edge at the node, without the call `except`. `touches` says that of states.
fn covers_at(production: &Production, node: Node, except: Option<usize>, touches: &ByPosition<bool>) -> bool {
    let mut calls = production.calls.iter().enumerate().filter(|&(index, _)| Some(index) != except);
    production.terminals.iter().any(|terminal| terminal.nodes.contains(&node))
        || calls.any(|(_, call)| call.nodes.iter().zip(&touches[call.state]).any(|(&at, &must)| must && at == node))
}

pub fn of(patterns: &Patterns) -> ByPosition<Reserved> {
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

    let mut reserved: ByPosition<Reserved> =
        patterns.states.iter().map(|state| vec![Reserved::Always; state.rank]).collect();
    for &(fixed, start) in &patterns.starts {
        reserved[start].fill(if fixed == Fixed::Top { Reserved::UnlessTop } else { Reserved::NotAlways });
    }
    let mut pending: Vec<StateId> = reserved.indices().collect();
    let mut is_pending: IndexVec<StateId, bool> = reserved.iter().map(|_| true).collect();
    while let Some(lhs) = pending.pop() {
        is_pending[lhs] = false;
        for production in &patterns.states[lhs].productions {
            for (index, call) in production.calls.iter().enumerate() {
                for (position, &node) in call.nodes.iter().enumerate() {
                    let outer = production.externals.iter().position(|&external| external == node);
                    let inherited = outer.map_or(Reserved::NotAlways, |outer| reserved[lhs][outer]);
                    if inherited > reserved[call.state][position] && !covers_at(production, node, Some(index), &touches)
                    {
                        reserved[call.state][position] = inherited;
                        pending.extend((!std::mem::replace(&mut is_pending[call.state], true)).then_some(call.state));
                    }
                }
            }
        }
    }
    reserved
}

//! Gives a state of its own to each call that puts two external nodes on one node.
//!
//! The parser keeps the nodes of a pattern on different nodes of the input, which the call `T(x, x)` would break.
//! It becomes `T'(x)`, where `T'` has the productions of `T` with their two external nodes fused.

use rustc_hash::FxHashMap;

use super::{Nodes, Patterns, Positions, Production, StateId};
use crate::hypergraph::{Node, NodeClasses};

pub fn separate_nodes(patterns: &mut Patterns) {
    let has_repeat = |nodes: &Nodes| (1..nodes.len()).any(|index| nodes[..index].contains(&nodes[index]));
    let mut productions = patterns.states.iter().flat_map(|state| &state.productions);
    if !productions.any(|production| production.calls.iter().any(|call| has_repeat(&call.nodes))) {
        return;
    }
    let original = patterns.clone();
    let mut fused: FxHashMap<(StateId, Positions), StateId> = FxHashMap::default();
    let mut next = StateId::new(0);
    while next < patterns.states.len() {
        let mut productions = std::mem::take(&mut patterns.states[next].productions);
        for call in productions.iter_mut().flat_map(|production| &mut production.calls) {
            if !has_repeat(&call.nodes) {
                continue;
            }
            let (distinct, classes) = classify(&call.nodes);
            call.state = *fused.entry((call.state, classes)).or_insert_with_key(|(state, classes)| {
                let quotient = patterns.add_state(distinct.len());
                let productions =
                    original.states[*state].productions.iter().map(|production| fuse(production, classes));
                patterns.states[quotient].productions = productions.collect();
                quotient
            });
            call.nodes = distinct;
        }
        patterns.states[next].productions = productions;
        next += 1;
    }
}

/// The different nodes, and for each position which of them it has.
fn classify(nodes: &[Node]) -> (Nodes, Positions) {
    let mut distinct = Nodes::new();
    let classes = nodes.iter().map(|&node| {
        distinct.extend((!distinct.contains(&node)).then_some(node));
        distinct.iter().position(|&known| known == node).expect("it is there now") as u32
    });
    let classes = classes.collect();
    (distinct, classes)
}

fn fuse(production: &Production, classes: &[u32]) -> Production {
    let mut nodes = NodeClasses::default();
    nodes.grow_to(production.node_count);
    for (position, class) in classes.iter().enumerate() {
        let first = classes.iter().position(|other| other == class).expect("it is its own match");
        nodes.join(production.externals[first], production.externals[position]);
    }
    let (numbers, node_count) = nodes.number();
    let mut fused = Production { node_count, ..production.clone() };
    fused.rename_nodes(|node| numbers[node]);
    fused.externals = classify(&fused.externals).0;
    for terminal in std::mem::take(&mut fused.terminals) {
        let is_literal = terminal.labels.members().is_some_and(|labels| labels.len() == 1);
        if !(is_literal
            && fused.terminals.iter().any(|kept| kept.nodes == terminal.nodes && kept.labels == terminal.labels))
        {
            fused.terminals.push(terminal);
        }
    }
    fused
}

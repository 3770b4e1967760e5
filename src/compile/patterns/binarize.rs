//! Splits long productions over strings, so that a rule's length is not the parser's exponent.
//!
//! `S(i, l) -> A(i, j), B(j, k), C(k, l)` has n⁴ matches in n words. With a new state for `A` and `B` together,
//! each of the two productions has n³.

use super::order::{Atom, Lateness, order};
use super::shape::Place;
use super::{Call, Nodes, Patterns, Production, StateId};

pub fn binarize(patterns: &mut Patterns) {
    for state in (0..patterns.states.len()).map(StateId::new) {
        let mut productions = std::mem::take(&mut patterns.states[state].productions);
        for production in productions.iter_mut().filter(|production| can_split(production)) {
            while production.calls.iter().filter(|call| call.nodes.len() > 1).count() > 2 {
                split_off_beginning(production, patterns);
            }
        }
        patterns.states[state].productions = productions;
    }
}

/// A variable that occurs twice is compared within one match, and pinned ones are looked at in one.
fn can_split(production: &Production) -> bool {
    let mut bindings: Vec<u16> = production.terminals.iter().filter_map(|terminal| terminal.binding).collect();
    bindings.sort_unstable();
    !production.is_weighed && production.pinned.is_empty() && bindings.windows(2).all(|pair| pair[0] != pair[1])
}

/// Replaces all up to the second call by a call to a new state.
fn split_off_beginning(production: &mut Production, patterns: &mut Patterns) {
    let mut atoms = order(production, &production.externals[..1], None, |_| Lateness::Early);
    let calls = atoms.iter().enumerate().filter(|(_, atom)| matches!(atom, Atom::Call(_)));
    let length = calls.map(|(index, _)| index + 1).nth(1).expect("there are over two calls");
    atoms.truncate(length);

    let mut part = Production::part(0);
    let mut index = 0..;
    part.terminals =
        production.terminals.extract_if(.., |_| atoms.contains(&Atom::Terminal(index.next().unwrap_or(0)))).collect();
    let mut index = 0..;
    part.calls = production.calls.extract_if(.., |_| atoms.contains(&Atom::Call(index.next().unwrap_or(0)))).collect();

    let (inside, outside) = (part.used_nodes(), production.used_nodes());
    let mut shared = Nodes::new();
    for node in outside.into_iter().filter(|node| inside.contains(node)) {
        shared.extend((!shared.contains(&node)).then_some(node));
    }
    part.externals = shared.clone();
    part.node_count = production.node_count;
    part.drop_unused_nodes();
    let state = patterns.add_state(shared.len());
    patterns.states[state].productions.push(part);
    production.calls.insert(0, Call::new(state, shared, Place::Same));
    production.drop_unused_nodes();
}

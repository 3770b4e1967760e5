//! Whether patterns can be predicted from the top.

use index_vec::IndexVec;

use super::order::{Atom, order};
use super::pattern::{Patterns, Production, StateId};

/// Whether each call that can recur knows its nodes when it is made. Other calls may search,
/// since there are few of them or they do not search far.
pub fn is_predictable(patterns: &Patterns) -> bool {
    if patterns.states.iter().flat_map(|state| &state.productions).any(|production| !production.tallies.is_empty()) {
        return false;
    }
    let (goes_deep, lies_deep) = depths(patterns);
    let mut deep_states = patterns.states.iter_enumerated().filter(|&(id, _)| lies_deep[id]);
    deep_states.all(|(_, state)| state.productions.iter().all(|production| binds_first(production, &goes_deep)))
}

/// Whether each production that can recur has an edge at an external node, itself or in a child that cannot.
/// The input then steers each step from the top, even where a call must find some of its nodes.
pub fn is_guided(patterns: &Patterns) -> bool {
    let (goes_deep, lies_deep) = depths(patterns);
    let has_edge = |production: &Production| {
        let shallow = production.calls.iter().filter(|call| !goes_deep[call.state]).map(|call| &call.nodes);
        let mut nodes = production.terminals.iter().map(|terminal| &terminal.nodes).chain(shallow).flatten();
        production.externals.is_empty() || nodes.any(|node| production.externals.contains(node))
    };
    let mut deep_states = patterns.states.iter_enumerated().filter(|&(id, _)| lies_deep[id] && goes_deep[id]);
    deep_states.all(|(_, state)| state.productions.iter().all(has_edge))
}

/// The states that lead to a cycle, and those that a cycle leads to.
fn depths(patterns: &Patterns) -> (IndexVec<StateId, bool>, IndexVec<StateId, bool>) {
    let reversed = patterns.calls().map(|(caller, callee)| (callee, caller));
    (beyond_cycles(patterns, reversed), beyond_cycles(patterns, patterns.calls()))
}

fn binds_first(production: &Production, goes_deep: &IndexVec<StateId, bool>) -> bool {
    if !production.calls.iter().any(|call| goes_deep[call.state]) {
        return true;
    }
    let mut bound = production.externals.to_vec();
    order(production, &production.externals, None, |call| goes_deep[call.state].into()).into_iter().all(|atom| {
        let (nodes, must_know) = match atom {
            Atom::Terminal(index) => (&production.terminals[index].nodes, false),
            Atom::Call(index) => (&production.calls[index].nodes, goes_deep[production.calls[index].state]),
            Atom::Node(_) | Atom::Tally(_) => return true,
        };
        let knows = nodes.iter().all(|node| bound.contains(node));
        bound.extend(nodes);
        knows || !must_know
    })
}

/// The states that these arcs lead to from a cycle.
fn beyond_cycles(patterns: &Patterns, arcs: impl Iterator<Item = (StateId, StateId)>) -> IndexVec<StateId, bool> {
    let mut arriving: IndexVec<StateId, usize> = patterns.states.iter().map(|_| 0).collect();
    let mut leaving: IndexVec<StateId, Vec<StateId>> = patterns.states.iter().map(|_| Vec::new()).collect();
    for (from, to) in arcs {
        arriving[to] += 1;
        leaving[from].push(to);
    }
    let mut sources: Vec<StateId> = arriving.indices().filter(|&state| arriving[state] == 0).collect();
    while let Some(source) = sources.pop() {
        for &next in &leaving[source] {
            arriving[next] -= 1;
            sources.extend((arriving[next] == 0).then_some(next));
        }
    }
    arriving.iter().map(|&count| count > 0).collect()
}

//! How far patterns can be predicted from the top, as in Earley's algorithm.
//!
//! Only recursion matters. A child that leads to no cycle of states is small, so it may be looked for. One that
//! does should be asked for at known nodes:
//!
//! ```text
//! S(x)   -> a(x, y), S(y)        the edge gives y away: predictable
//! S(x)   -> a(x, y), T(y, z)     T must find z, but the edge steers it: guided
//! S(x,z) -> S(x, y), S(y, z)     any node may be y: neither
//! ```

use index_vec::IndexVec;

use crate::compile::patterns::order::{Atom, Lateness, order};
use crate::compile::patterns::{Call, Patterns, Production, StateId};

/// Productions, each with its state.
type Found<'a> = Vec<(StateId, &'a Production)>;

pub struct Recursion<'a> {
    patterns: &'a Patterns,
    leads_to_cycle: IndexVec<StateId, bool>,
    follows_cycle: IndexVec<StateId, bool>,
}

impl<'a> Recursion<'a> {
    pub fn of(patterns: &'a Patterns) -> Self {
        let reversed = patterns.calls().map(|(caller, callee)| (callee, caller));
        Self {
            patterns,
            leads_to_cycle: beyond_cycles(patterns, reversed),
            follows_cycle: beyond_cycles(patterns, patterns.calls()),
        }
    }

    /// The productions that can recur, and ask for a recursive child before they know all of its nodes.
    pub fn unpredictable(&self) -> Found<'a> {
        let is_unpredictable = |(lhs, production): &(StateId, &Production)| {
            !production.tallies.is_empty() || self.follows_cycle[*lhs] && !self.binds_first(production)
        };
        self.patterns.productions().filter(is_unpredictable).collect()
    }

    /// The productions of free groups, whose members have no order to be predicted in.
    pub fn free_groups(&self) -> Found<'a> {
        self.patterns.productions().filter(|(_, production)| !production.tallies.is_empty()).collect()
    }

    pub fn has_free_order(&self) -> bool {
        self.patterns.productions().any(|(_, production)| !production.tallies.is_empty())
    }

    /// Whether each production on a cycle has an edge at an external node, itself or in a small child. The input
    /// then steers each step from the top, even where a call must find some of its nodes.
    pub fn is_guided(&self) -> bool {
        let has_edge = |production: &Production| {
            let small = production.calls.iter().filter(|call| !self.is_recursive(call)).map(|call| &call.nodes);
            let mut nodes = production.terminals.iter().map(|terminal| &terminal.nodes).chain(small).flatten();
            production.externals.is_empty() || nodes.any(|node| production.externals.contains(node))
        };
        let recurs = |lhs: StateId| self.follows_cycle[lhs] && self.leads_to_cycle[lhs];
        self.patterns.productions().all(|(lhs, production)| !recurs(lhs) || has_edge(production))
    }

    fn is_recursive(&self, call: &Call) -> bool {
        self.leads_to_cycle[call.state]
    }

    fn binds_first(&self, production: &Production) -> bool {
        if !production.calls.iter().any(|call| self.is_recursive(call)) {
            return true;
        }
        let mut bound = production.externals.to_vec();
        let lateness = |call: &Call| if self.is_recursive(call) { Lateness::Late } else { Lateness::Early };
        order(production, &production.externals, None, lateness).into_iter().all(|atom| {
            let (nodes, must_know) = match atom {
                Atom::Terminal(index) => (&production.terminals[index].nodes, false),
                Atom::Call(index) => (&production.calls[index].nodes, self.is_recursive(&production.calls[index])),
                Atom::Node(_) | Atom::Tally(_) => return true,
            };
            let knows = nodes.iter().all(|node| bound.contains(node));
            bound.extend(nodes);
            knows || !must_know
        })
    }
}

/// The states that these arcs lead to from a cycle: those that a topological sort leaves over.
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

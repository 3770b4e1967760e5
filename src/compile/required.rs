//! Sets of edges of which a production cannot do without one, even where a child matches it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pattern::{Patterns, Production, StateId};
use super::reach::Key;
use crate::hypergraph::Node;
use crate::value::End;

/// Looking deeper, or keeping more labels for a search of the whole input, would rule out little.
const MAX_DEPTH: usize = 12;
const MAX_ANYWHERE: usize = 64;

pub type Keys = Rc<[Key]>;

pub struct Required<'a> {
    patterns: &'a Patterns,
    known: FxHashMap<(StateId, Option<usize>), Option<Keys>>,
    /// How many more keys may be gathered, which keeps the work linear in the grammar.
    allowance: usize,
    depth: usize,
}

impl<'a> Required<'a> {
    pub fn new(patterns: &'a Patterns) -> Self {
        Self { patterns, known: FxHashMap::default(), allowance: 100_000 + 8 * patterns.size(), depth: 0 }
    }

    /// Takes `count` keys from the allowance, if it has as many.
    pub fn afford(&mut self, count: usize) -> bool {
        let left = self.allowance.checked_sub(count);
        self.allowance = left.unwrap_or(self.allowance);
        left.is_some()
    }

    /// The sets that the production needs a member of: at `node`, or else anywhere in the input.
    pub fn sets(&mut self, production: &Production, node: Option<Node>) -> Vec<Keys> {
        let mut sets: Vec<Keys> = Vec::new();
        for terminal in production.terminals.iter().filter(|terminal| terminal.labels.members().is_some()) {
            let end = node.map_or(Some(End::default()), |node| terminal.ends_at(node).next());
            sets.extend(end.map(|end| terminal.keys(end).collect()));
        }
        for call in &production.calls {
            let position = node.map(|node| call.nodes.iter().position(|&other| other == node));
            if position != Some(None) {
                sets.extend(self.of_state(call.state, position.flatten()));
            }
        }
        sets
    }

    fn of_state(&mut self, state: StateId, position: Option<usize>) -> Option<Keys> {
        if let Some(known) = self.known.get(&(state, position)) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH || self.patterns.states[state].is_layer {
            return None;
        }
        // A state that is met again on the way down promises nothing.
        self.known.insert((state, position), None);
        self.depth += 1;
        let keys = self.gather(state, position);
        self.depth -= 1;
        self.known.insert((state, position), keys.clone());
        keys
    }

    fn gather(&mut self, state: StateId, position: Option<usize>) -> Option<Keys> {
        let mut keys = Vec::new();
        for production in &self.patterns.states[state].productions {
            let node = position.map(|position| production.externals[position]);
            // What leads back to the same state there needs what the other productions need.
            let recurs = |call: &super::pattern::Call| {
                call.state == state && position.is_none_or(|at| Some(call.nodes[at]) == node)
            };
            if production.calls.iter().any(recurs) {
                continue;
            }
            let smallest = self.sets(production, node).into_iter().min_by_key(|set| set.len())?;
            keys.extend(smallest.iter());
            if position.is_none() && keys.len() > MAX_ANYWHERE || !self.afford(smallest.len()) {
                return None;
            }
        }
        keys.sort_unstable();
        keys.dedup();
        Some(keys.into())
    }
}

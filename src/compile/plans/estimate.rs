//! Bounds on what the rest of a derivation can weigh, for A* search from the bottom up.
//!
//! Two things are known about the rest. It covers each remaining edge once, so what a label must
//! cost in any rule can be taken out of all weights without changing which derivation is best. And
//! it covers a known number of edges, for which the grammar's best is worked out beforehand.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::compile::patterns::{Patterns, Production};
use crate::symbol::Symbol;

/// A table takes time that grows with the square of the size, so each is made when first needed.
const SIZES: [usize; 7] = [12, 24, 36, 48, 64, 96, 128];
const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

/// The least that each label costs. Empty if a rule can cover any label.
pub struct LabelCosts(FxHashMap<Symbol, f64>);

impl LabelCosts {
    pub fn of(patterns: &Patterns) -> Self {
        let mut costs = FxHashMap::default();
        for production in patterns.states.iter().flat_map(|state| &state.productions) {
            let share = (production.log_weight / production.terminals.len() as f64).max(-1e3);
            for terminal in &production.terminals {
                let Some(&[label]) = terminal.labels.members() else { return Self(FxHashMap::default()) };
                costs.entry(label).and_modify(|cost: &mut f64| *cost = cost.max(share)).or_insert(share);
            }
        }
        Self(costs)
    }

    /// A production's weight without what its labels cost. Weight 0 becomes a very small one.
    pub fn surplus(&self, production: &Production) -> f64 {
        let costs = production.terminals.iter().filter_map(|terminal| self.0.get(terminal.labels.members()?.first()?));
        production.log_weight.max(-1e9) - costs.sum::<f64>()
    }
}

/// The grammar with only its states, sizes and weights left, and at most two children a rule.
#[derive(Debug, Default)]
pub struct Estimates {
    state_count: usize,
    starts: Vec<usize>,
    /// The best weight of each state at each size, by rules without children.
    leaves: FxHashMap<(usize, usize), f64>,
    /// The parent and its two children. A missing child is the state that covers nothing.
    branches: Vec<([usize; 3], f64)>,
    tables: [OnceLock<Outside>; SIZES.len()],
}

/// For each state and number of edges, the best weight of a context that covers that many.
#[derive(Debug)]
pub struct Outside {
    width: usize,
    weights: Vec<f64>,
}

impl Outside {
    #[inline]
    pub fn get(&self, state: usize, edges: usize) -> f64 {
        self.weights[state * self.width + edges]
    }
}

impl Estimates {
    pub fn of(patterns: &Patterns, costs: &LabelCosts) -> Self {
        let mut state_count = patterns.states.len();
        let mut fresh = || {
            state_count += 1;
            state_count - 1
        };
        let (mut leaves, mut branches, mut of_size) =
            (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        for (lhs, state) in patterns.states.iter().enumerate() {
            for production in &state.productions {
                let (size, weight) = (production.terminals.len(), costs.surplus(production));
                let mut children: Vec<usize> = production.calls.iter().map(|call| call.state.index()).collect();
                if children.is_empty() {
                    raise(leaves.entry((lhs, size)).or_insert(IMPOSSIBLE), weight);
                    continue;
                }
                if size > 0 || children.len() == 1 {
                    children.push(*of_size.entry(size).or_insert_with(&mut fresh));
                }
                while let [_, .., one, other] = children[..] {
                    let pair = fresh();
                    branches.insert([pair, one, other], 0.0);
                    children.splice(children.len() - 2.., [pair]);
                }
                raise(branches.entry([lhs, children[0], children[1]]).or_insert(IMPOSSIBLE), weight);
            }
        }
        leaves.extend(of_size.into_iter().map(|(size, state)| ((state, size), 0.0)));
        let starts = patterns.starts.iter().map(|start| start.1.index()).collect();
        Self { state_count, starts, leaves, branches: branches.into_iter().collect(), tables: Default::default() }
    }

    /// None for an input that is too large. No weight may exceed 1.
    pub fn outside(&self, edge_count: usize) -> Option<&Outside> {
        let index = SIZES.iter().position(|&size| size >= edge_count)?;

        Some(self.tables[index].get_or_init(|| self.outside_up_to(SIZES[index] + 1)))
    }

    fn outside_up_to(&self, width: usize) -> Outside {
        let inside = self.inside_up_to(width);
        let mut outside = vec![IMPOSSIBLE; self.state_count * width];
        self.starts.iter().for_each(|start| outside[start * width] = 0.0);
        let sides = self.branches.iter().flat_map(|&([parent, one, other], weight)| {
            [([one, parent, other], weight), ([other, parent, one], weight)]
        });
        let sides: Vec<_> = sides.collect();
        let beside_nothing: Vec<_> =
            sides.iter().filter(|([_, _, sibling], _)| inside[sibling * width] > IMPOSSIBLE).collect();
        for size in 0..width {
            for &([child, parent, sibling], weight) in &sides {
                let best = convolve(&outside[parent * width..][..size], &inside[sibling * width + 1..][..size]);
                raise(&mut outside[child * width + size], weight + best);
            }
            settle(&beside_nothing, |&&([child, parent, sibling], weight)| {
                let through = weight + outside[parent * width + size] + inside[sibling * width];
                raise(&mut outside[child * width + size], through)
            });
        }
        Outside { width, weights: outside }
    }

    fn inside_up_to(&self, width: usize) -> Vec<f64> {
        let mut inside = vec![IMPOSSIBLE; self.state_count * width];
        for (&(state, size), &weight) in self.leaves.iter().filter(|((_, size), _)| *size < width) {
            inside[state * width + size] = weight;
        }
        let mut with_empty_child = self.branches.clone();
        for size in 0..width {
            for &([parent, one, other], weight) in self.branches.iter().filter(|_| size > 1) {
                let best = convolve(&inside[one * width + 1..][..size - 1], &inside[other * width + 1..][..size - 1]);
                raise(&mut inside[parent * width + size], weight + best);
            }
            settle(&with_empty_child, |&([parent, one, other], weight)| {
                let beside = |full: usize, empty: usize| inside[full * width + size] + inside[empty * width];
                let through = weight + beside(one, other).max(beside(other, one));
                raise(&mut inside[parent * width + size], through)
            });
            with_empty_child.retain(|([_, one, other], _)| inside[one * width].max(inside[other * width]) > IMPOSSIBLE);
        }
        inside
    }
}

#[inline]
fn raise(bound: &mut f64, weight: f64) -> bool {
    let is_higher = weight > *bound;
    *bound = if is_higher { weight } else { *bound };
    is_higher
}

fn settle<T>(rules: &[T], mut apply: impl FnMut(&T) -> bool) {
    while rules.iter().filter(|rule| apply(rule)).count() > 0 {}
}

/// The best sum of a weight from each row, read from opposite ends.
#[inline]
fn convolve(one: &[f64], other: &[f64]) -> f64 {
    let mut best = [IMPOSSIBLE; 4];
    let (ones, others) = (one.chunks_exact(4), other.rchunks_exact(4));
    for (one, other) in ones.remainder().iter().zip(others.remainder().iter().rev()) {
        raise(&mut best[0], one + other);
    }
    for (one, other) in ones.zip(others) {
        (0..4).for_each(|lane| _ = raise(&mut best[lane], one[lane] + other[3 - lane]));
    }
    best.into_iter().fold(IMPOSSIBLE, f64::max)
}

//! Random derivations.

use rustc_hash::FxHashMap;

use super::totals::{log_add, log_inside, log_inside_of_edge};
use super::{Best, EdgeId, Forest, ItemId};
use crate::limits::{Budget, Exceeded};

pub struct Sampler<'a> {
    forest: &'a Forest,
    best: &'a Best,
    /// All zero where the derivations' weights have no finite sum.
    inside: Vec<f64>,
    /// Each item's edges, with the logarithm of their running total.
    choices: FxHashMap<ItemId, Vec<(f64, EdgeId)>>,
    random: fastrand::Rng,
}

impl<'a> Sampler<'a> {
    /// A derivation's chance is its share of the total weight. Where that is infinite, each rule's
    /// chance is its share among the rules of its nonterminal.
    pub fn new(
        forest: &'a Forest,
        best: &'a Best,
        root: ItemId,
        seed: u64,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut inside = log_inside(forest, best, root, budget)?;
        if !inside[root as usize].is_finite() {
            inside.fill(0.0);
        }
        Ok(Self { forest, best, inside, choices: FxHashMap::default(), random: fastrand::Rng::with_seed(seed) })
    }

    pub fn choose(&mut self, item: ItemId) -> EdgeId {
        let choices = self.choices.entry(item).or_insert_with(|| {
            let mut total = f64::NEG_INFINITY;
            let running = |edge| {
                total = log_add(total, log_inside_of_edge(self.forest, &self.inside, edge));
                (total, edge)
            };
            self.best.live_edges(self.forest, item).map(running).collect()
        });
        let drawn = choices[choices.len() - 1].0 + (1.0 - self.random.f64()).ln();
        choices[choices.partition_point(|choice| choice.0 < drawn).min(choices.len() - 1)].1
    }
}

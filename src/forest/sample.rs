//! Random derivations.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::semiring::{LogWeight, log_add};
use super::{Best, EdgeId, Forest, ItemId, Sum};
use crate::limits::{Budget, Exceeded};

pub struct Sampler<'a> {
    forest: &'a Forest,
    best: &'a Best,
    sum: Sum<'a>,
    /// All 1 where the derivations' weights have no finite sum.
    inside: IndexVec<ItemId, LogWeight>,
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
        let sum = Sum::plain(forest, best, root);
        let mut inside = sum.fold::<LogWeight>(budget)?;
        if !inside[root].0.is_finite() {
            inside.raw.fill(LogWeight(0.0));
        }
        Ok(Self { forest, best, sum, inside, choices: FxHashMap::default(), random: fastrand::Rng::with_seed(seed) })
    }

    pub fn choose(&mut self, item: ItemId) -> EdgeId {
        let choices = self.choices.entry(item).or_insert_with(|| {
            let mut total = f64::NEG_INFINITY;
            let running = |edge| {
                total = log_add(total, self.sum.log_inside_of(edge, &self.inside));
                (total, edge)
            };
            self.best.live_edges(self.forest, item).map(running).collect()
        });
        let drawn = choices[choices.len() - 1].0 + (1.0 - self.random.f64()).ln();
        choices[choices.partition_point(|choice| choice.0 < drawn).min(choices.len() - 1)].1
    }
}

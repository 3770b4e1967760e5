//! Sums over all derivations of an input: their number, their weight, and the expected uses of rules.

use rustc_hash::FxHashMap;

use super::Translation;
use super::select::{Parsed, Selector};
use super::symmetry::Symmetry;
use crate::forest::{Count, Orders, Sum};
use crate::grammar::RuleId;
use crate::limits::{Budget, Exceeded};

/// The logarithm of the derivations' summed weight, and how often each rule is in one, on average by their weight.
pub type Expectation = (f64, Vec<(RuleId, f64)>);

impl Selector {
    pub(super) fn symmetry(&self, parsed: Parsed, budget: &mut Budget) -> Result<Symmetry, Exceeded> {
        Symmetry::of(&self.grammar.0, &self.from, parsed, budget)
    }

    pub(super) fn add_totals(
        &self,
        parsed: Parsed,
        translation: &mut Translation,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let (sum, symmetry) = (parsed.sum(budget)?, self.symmetry(parsed, budget)?);
        if self.options.count {
            translation.count = Some(match sum.count(budget)? {
                Count::Finite(matches) => {
                    debug_assert!(&matches % symmetry.count() == 0u8.into(), "each derivation fits in as many ways");
                    Count::Finite(matches / symmetry.count())
                }
                Count::Infinite => Count::Infinite,
            });
        }
        if self.options.inside {
            translation.log_inside = Some(sum.log_inside(budget)? - symmetry.log_count());
        }
        Ok(())
    }

    /// No rule is expected if the weight is zero or infinite.
    pub fn expect(&self, parsed: Parsed, budget: &mut Budget) -> Result<Expectation, Exceeded> {
        let mut uses: FxHashMap<RuleId, f64> = FxHashMap::default();
        let log_inside = parsed.sum(budget)?.expected_uses(budget, |edge, expected| {
            if let Some(rule) = parsed.forest.edge(edge).origin.rule(parsed.shapes) {
                *uses.entry(rule).or_default() += expected;
            }
        })?;
        Ok((log_inside - self.symmetry(parsed, budget)?.log_count(), uses.into_iter().collect()))
    }
}

impl<'a> Parsed<'a> {
    fn sum(self, budget: &mut Budget) -> Result<Sum<'a>, Exceeded> {
        Sum::new((self.forest, self.best, self.root), self.shapes, Orders::Each, budget)
    }
}

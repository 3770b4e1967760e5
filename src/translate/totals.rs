//! The number of an input's derivations, and their summed weight.

use num_bigint::BigUint;

use super::Translation;
use super::select::{Parsed, Selector, Tools};
use crate::forest::{self, Best, Binding, Count, Failure, Plain};
use crate::grammar::RuleId;
use crate::limits::Budget;

pub fn add_totals(
    selector: &Selector,
    parsed: Parsed,
    tools: &mut Tools,
    translation: &mut Translation,
    budget: &mut Budget,
) -> Result<(), Failure> {
    let Parsed { forest, best, root, .. } = parsed;
    let symmetries = symmetries(selector, parsed, tools, budget)?;
    if selector.options.count {
        translation.count = Some(match forest::count(forest, best, root, budget)? {
            Count::Finite(runs) => Count::Finite(runs / &symmetries),
            Count::Infinite => Count::Infinite,
        });
    }
    if selector.options.inside {
        let dropped_bits = symmetries.bits().saturating_sub(64);
        let leading = u64::try_from(symmetries >> dropped_bits).expect("it has 64 bits at most");
        let log_symmetries = (leading as f64).ln() + dropped_bits as f64 * std::f64::consts::LN_2;
        translation.log_inside = Some(forest::log_inside(forest, best, root, budget)?[root as usize] - log_symmetries);
    }
    Ok(())
}

/// The forest has each derivation once for each way to lay its value on the input, and that is
/// once for each symmetry of the input. So it is enough to count the ways for one derivation.
fn symmetries(selector: &Selector, parsed: Parsed, tools: &mut Tools, budget: &mut Budget) -> Result<BigUint, Failure> {
    if parsed.inputs.iter().all(|input| input.notation.is_ordered()) {
        return Ok(1u8.into());
    }
    selector.read_best(parsed, tools, budget)?;
    let all =
        Plain::of_parse(&selector.grammar.0, parsed.shapes, (parsed.forest, parsed.best, parsed.root), 0, budget)?;
    let same_words = |_, one: &[u32], other: &[u32]| {
        let words = |bindings: &[u32]| {
            bindings.iter().map(|&binding| Binding(binding).identity(parsed.inputs)).collect::<Vec<_>>()
        };
        (words(one) == words(other)).then(Vec::new)
    };
    let hole = |rule: RuleId| selector.grammar.0.rules[rule].recursive_child();
    let ways = Plain::of_derivation(&tools.reader.derivation).intersect(&all, same_words, hole, budget)?;
    let mut best = Best::default();
    best.compute(&ways.forest, ways.root, budget)?;
    match forest::count(&ways.forest, &best, ways.root, budget)? {
        Count::Finite(ways) => Ok(ways),
        Count::Infinite => unreachable!("one derivation has no cycle"),
    }
}

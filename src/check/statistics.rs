//! What the inputs of a run have cost.

use std::fmt::Write;

use super::plan::write_decision;
use crate::format::shown_id;
use crate::translate::{Statistics, Translator};

impl Translator {
    /// The strategy, and the steps, items and memory that the inputs have taken since [`Self::keep_statistics`]. It is
    /// meant for people, and its wording may change.
    pub fn statistics_report(&self) -> Option<String> {
        let Statistics { inputs, total, most, costliest } = self.statistics()?;
        let (grammar, mut text) = (self.irtg(), String::new());
        for (interpretation, decision) in self.decisions() {
            _ = writeln!(text, "strategy for {}:", grammar.interpretations[interpretation].name);
            write_decision(grammar, decision, "  ", &mut text);
        }
        _ = writeln!(text, "{:12} {:>14} {:>12} {:>12}", "", "total", "mean", "maximum");
        let kibibytes = |bytes: u64| bytes.div_ceil(1024);
        for (name, total, most) in [
            ("steps", total.steps, most.steps),
            ("items", total.items, most.items),
            ("matches", total.edges, most.edges),
            ("memory, KiB", kibibytes(total.bytes), kibibytes(most.bytes)),
        ] {
            _ = writeln!(text, "{name:12} {total:14} {:12} {most:12}", total.div_ceil(inputs.max(1)));
        }
        text.extend(costliest.map(|id| format!("the most steps went to {}", shown_id(&id))));
        Some(text)
    }
}

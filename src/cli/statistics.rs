//! The report of `--stats`.

use std::fmt::Write;

use super::say;
use crate::check::write_decision;
use crate::format::shown_id;
use crate::translate::{Statistics, Translator};

/// Says nothing unless the translator has kept statistics.
pub fn report(translator: &Translator) {
    let Some(Statistics { inputs, total, most, costliest }) = translator.statistics() else { return };
    let (grammar, mut text) = (translator.irtg(), String::new());
    for (interpretation, decision) in translator.decisions() {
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
    say(text.trim_end());
}

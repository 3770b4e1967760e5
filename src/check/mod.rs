//! What is doubtful in a grammar that can be read, and what can be said of its speed.

mod coverage;
mod cycles;
mod plan;
mod regular;
mod rules;
mod sources;
mod ties;
mod tokens;

pub use coverage::Coverage;
pub use plan::write_decision;
pub use ties::TieFinder;

use crate::compile::Sorts;
use crate::diagnostic::{RawDiagnostic, drop_repeats, listed};
use crate::grammar::{InterpretationId, Irtg};

pub struct Findings {
    pub diagnostics: Vec<RawDiagnostic>,
    /// For each interpretation, how it can be used.
    pub summary: String,
}

/// With `shows_plan`, the summary says how each interpretation is parsed, in place of what its rules are in theory.
pub fn check(grammar: &Irtg, shows_plan: bool) -> Findings {
    let (mut diagnostics, mut summary) = (grammar.warnings.clone(), String::new());
    rules::check(grammar, &mut diagnostics);
    tokens::check(grammar, &mut diagnostics);
    for (id, interpretation) in grammar.interpretations.iter_enumerated() {
        summary.extend([&interpretation.name, ": "]);
        let Some(algebra) = interpretation.algebra else {
            summary.push_str("cannot be used, as its algebra is not supported\n");
            continue;
        };
        match Sorts::of(grammar, id, grammar.fallbacks.len()) {
            Ok(sorts) => {
                sources::check(grammar, id, &sorts, &mut diagnostics);
                diagnostics.extend(cycles::gaining(grammar, id, &sorts));
                let has_value = grammar.starts.iter().any(|&start| !sorts.states_of[start].is_empty());
                summary.push_str(if has_value {
                    "can be translated from and to\n"
                } else {
                    "cannot be used, as no derivation has a value in it\n"
                });
                describe_joins(grammar, id, &mut summary);
                plan::warn_of_slow_rules(grammar, id, &mut diagnostics);
                if has_value && shows_plan {
                    plan::describe(grammar, id, &mut summary);
                } else if has_value && !algebra.notation().is_ordered() {
                    regular::describe(grammar, id, &sorts, &mut summary);
                }
            }
            Err(fault) => {
                let reason = fault.message.rsplit(": ").next().unwrap_or_default();
                summary.extend([
                    "can be translated to but not from, as ",
                    reason,
                    " (",
                    &grammar.sources.place(fault.span),
                    ")\n",
                ]);
            }
        }
    }
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, !diagnostic.is_error()));
    drop_repeats(&mut diagnostics);
    Findings { diagnostics, summary }
}

fn describe_joins(grammar: &Irtg, interpretation: InterpretationId, out: &mut String) {
    let joins = grammar
        .labels
        .iter_enumerated()
        .filter(|(_, label)| label.term(interpretation).is_some_and(|it| it.joins_words()));
    let names = listed(joins.take(20).map(|(id, _)| grammar.label_names.name(id)));
    if !names.is_empty() {
        out.extend(["  parsing does without the rules that join words: ", &names, "\n"]);
    }
}

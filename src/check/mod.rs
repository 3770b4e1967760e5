//! What is doubtful in a grammar that can be read, and what can be said of its speed.

mod coverage;
mod cycles;
mod doubts;
mod plan;
mod regular;
mod rules;
mod sources;
mod statistics;
mod ties;
mod tokens;
mod values;

pub use coverage::Coverage;
pub use doubts::Doubts;

use std::fmt;

use crate::algebra::Matching;
use crate::compile::Sorts;
use crate::diagnostic::{Diagnostic, DiagnosticKind, RawDiagnostic, drop_repeats, listed};
use crate::grammar::{Grammar, InterpretationId, Irtg};

/// What `irtg check` finds in a grammar. It displays as the report of its diagnostics, which is empty if it has none.
#[derive(Clone, Debug)]
pub struct Check {
    grammar: Grammar,
    diagnostics: Vec<RawDiagnostic>,
}

impl Grammar {
    /// Looks for the mistakes that do not keep a grammar from being read.
    pub fn check(&self) -> Check {
        let (grammar, doubts) = (&*self.0, Doubts::default());
        let mut diagnostics = check_names(grammar, &doubts);
        diagnostics.extend(grammar.usable().flat_map(|id| check_terms(grammar, id, &doubts)));
        put_in_order(&mut diagnostics);
        Check { grammar: self.clone(), diagnostics }
    }
}

/// The findings that need no term to be run, and so come quickly.
pub fn check_names(grammar: &Irtg, doubts: &Doubts) -> Vec<RawDiagnostic> {
    let mut diagnostics = grammar.warnings.clone();
    rules::check(grammar, doubts, &mut diagnostics);
    tokens::check(grammar, &mut diagnostics);
    diagnostics
}

/// The findings that come from compiling an interpretation.
pub fn check_terms(grammar: &Irtg, id: InterpretationId, doubts: &Doubts) -> Vec<RawDiagnostic> {
    let (mut diagnostics, mut slow) = (Vec::new(), Vec::new());
    let Ok(sorts) = Sorts::of(grammar, id, grammar.fallbacks.len()) else { return diagnostics };
    sources::check(grammar, id, &sorts, doubts, &mut diagnostics);
    diagnostics.extend(cycles::gaining(grammar, id, &sorts, doubts).map(|it| it.of_kind(DiagnosticKind::Weight)));
    // Any rule can change how the grammar is parsed.
    if !doubts.has_errors {
        plan::warn_of_slow_rules(grammar, id, &sorts, &mut slow);
    }
    diagnostics.extend(slow.into_iter().map(|it| it.of_kind(DiagnosticKind::Speed)));
    diagnostics
}

pub fn put_in_order(diagnostics: &mut Vec<RawDiagnostic>) {
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, !diagnostic.is_error()));
    drop_repeats(diagnostics);
}

impl Check {
    /// The errors and warnings, in the order of the grammar's text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.grammar.0.sources.locate(&self.diagnostics)
    }

    /// Whether some diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(RawDiagnostic::is_error)
    }

    /// The report for a terminal, with colours.
    pub fn to_coloured(&self) -> String {
        self.grammar.0.sources.render(&self.diagnostics, true)
    }

    /// For each interpretation, how it can be used. It is meant for people, and its wording may change.
    pub fn summary(&self) -> String {
        summary(&self.grammar.0, false)
    }

    /// The same, with how each interpretation is parsed and which rule decided that.
    pub fn plan(&self) -> String {
        summary(&self.grammar.0, true)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.grammar.0.sources.render(&self.diagnostics, false))
    }
}

/// With `shows_plan`, it says how each interpretation is parsed, in place of what its rules are in theory.
fn summary(grammar: &Irtg, shows_plan: bool) -> String {
    let mut summary = String::new();
    for (id, interpretation) in grammar.interpretations.iter_enumerated() {
        summary.extend([&interpretation.name, ": "]);
        let Some(algebra) = interpretation.algebra else {
            summary.push_str("cannot be used, as its algebra is not supported\n");
            continue;
        };
        if let Some(Matching::Values(matching)) = algebra.matching() {
            values::describe(grammar, id, matching, shows_plan, &mut summary);
            continue;
        }
        match Sorts::of(grammar, id, grammar.fallbacks.len()) {
            Ok(sorts) => {
                let has_value = grammar.starts.iter().any(|&start| !sorts.states_of[start].is_empty());
                summary.push_str(if has_value {
                    "can be translated from and to\n"
                } else {
                    "cannot be used, as no derivation has a value in it\n"
                });
                describe_joins(grammar, id, &mut summary);
                if has_value && shows_plan {
                    plan::describe(grammar, id, &mut summary);
                } else if has_value && !algebra.notation().is_ordered() {
                    regular::describe(grammar, id, &sorts, &mut summary);
                }
            }
            Err(fault) => summary += &only_an_output(grammar, &fault),
        }
    }
    summary
}

fn only_an_output(grammar: &Irtg, fault: &RawDiagnostic) -> String {
    let (reason, place) = (fault.message.rsplit(": ").next().unwrap_or_default(), grammar.sources.place(fault.span));
    format!("can be translated to but not from, as {reason} ({place})\n")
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

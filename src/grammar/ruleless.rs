//! Children that no rule derives, which are most often misspelt, and rules that lack a term.

use rustc_hash::FxHashSet;

use super::{Irtg, LabelId, Nonterminal, RuleLabel};
use crate::diagnostic::{RawDiagnostic, counted, did_you_mean};

/// Each hint is a search through all nonterminals.
const MAX_HINTS: usize = 100;

impl Irtg {
    /// An error at the first use of each that is not excused.
    pub fn children_without_rules(
        &self,
        is_excused: impl Fn(Nonterminal) -> bool,
    ) -> impl Iterator<Item = RawDiagnostic> {
        let has_rules = |nonterminal: Nonterminal| !self.rules_of[nonterminal].is_empty();
        let uses = self.rules.iter().flat_map(|rule| rule.children.iter().map(|&child| (rule.span, child)));
        let mut reported = FxHashSet::default();
        uses.filter(move |&(_, child)| !has_rules(child) && !is_excused(child) && reported.insert(child))
            .enumerate()
            .map(move |(count, (span, child))| {
                let name = self.nonterminals.name(child);
                let known = self.nonterminals.iter().filter(|&(other, _)| has_rules(other)).map(|(_, name)| name);
                let hint = (count < MAX_HINTS).then(|| did_you_mean(name, known)).flatten();
                RawDiagnostic::bad_name(span, format!("no rule has `{name}` on its left"))
                    .label("so this rule can never be used")
                    .hint(hint.unwrap_or(format!("add a rule `{name} -> ...`")))
            })
    }

    /// A warning for each interpretation, at the first label without a term that is not excused.
    pub fn missing_terms(&self, is_excused: impl Fn(LabelId) -> bool) -> impl Iterator<Item = RawDiagnostic> {
        self.usable().filter_map(move |id| {
            let lacks_term = |&(label, shared): &(_, &RuleLabel)| {
                shared.term(id).is_none() && !shared.rules.is_empty() && !is_excused(label)
            };
            let mut lacking = self.labels.iter_enumerated().filter(lacks_term);
            let (first, label) = lacking.next()?;
            let (rule, name) = (self.label_names.name(first), &self.interpretations[id].name);
            let others = match lacking.count() {
                0 => String::new(),
                count => format!(", nor for {}", counted(count, "other rule", "other rules")),
            };
            Some(
                RawDiagnostic::warning(label.span, format!("there is no `{name}` term for the rule `{rule}`{others}"))
                    .label(format!("it cannot parse `{name}`, and makes a `{name}` value undefined"))
                    .hint(format!("add a line `[{name}] TERM`")),
            )
        })
    }
}

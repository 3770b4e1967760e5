//! Children that no rule derives, which are most often misspelt.

use rustc_hash::FxHashSet;

use super::{Irtg, Nonterminal};
use crate::diagnostic::{RawDiagnostic, did_you_mean};

/// Each hint is a search through all nonterminals.
const MAX_HINTS: usize = 100;

impl Irtg {
    /// An error at the first use of each.
    pub fn children_without_rules(&self) -> impl Iterator<Item = RawDiagnostic> {
        let has_rules = |nonterminal: Nonterminal| !self.rules_of[nonterminal].is_empty();
        let uses = self.rules.iter().flat_map(|rule| rule.children.iter().map(|&child| (rule.span, child)));
        let mut reported = FxHashSet::default();
        uses.filter(move |&(_, child)| !has_rules(child) && reported.insert(child)).enumerate().map(
            move |(count, (span, child))| {
                let name = self.nonterminals.name(child);
                let known = self.nonterminals.iter().filter(|&(other, _)| has_rules(other)).map(|(_, name)| name);
                let hint = (count < MAX_HINTS).then(|| did_you_mean(name, known)).flatten();
                RawDiagnostic::bad_name(span, format!("no rule has `{name}` on its left"))
                    .label("so this rule can never be used")
                    .hint(hint.unwrap_or(format!("add a rule `{name} -> ...`")))
            },
        )
    }
}

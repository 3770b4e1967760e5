//! A rule, as users of the library see it.

use std::fmt;

use super::{Grammar, RuleId};
use crate::error::Location;

/// A rule of a grammar. It displays as `A -> label(B, C)`.
#[derive(Clone)]
pub struct Rule {
    pub(crate) grammar: Grammar,
    pub(crate) id: RuleId,
}

impl Rule {
    /// Its label, which a private rule has after its module's name and a slash.
    pub fn label(&self) -> &str {
        self.grammar.0.label_name(self.id)
    }

    /// The nonterminal on its left.
    pub fn nonterminal(&self) -> &str {
        self.grammar.0.nonterminals.name(self.grammar.0.rules[self.id].lhs)
    }

    /// The nonterminals of its children.
    pub fn children(&self) -> impl ExactSizeIterator<Item = &str> {
        self.grammar.0.rules[self.id].children.iter().map(|&child| self.grammar.0.nonterminals.name(child))
    }

    /// The natural logarithm of its own weight, without the factors of any table.
    pub fn log_weight(&self) -> f64 {
        self.grammar.0.rules[self.id].log_weight
    }

    /// Where it is written.
    pub fn location(&self) -> Location {
        self.grammar.0.sources.location(self.grammar.0.rules[self.id].span)
    }
}

impl Grammar {
    /// Its rules, with those of its includes and fallbacks.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        self.0.rules.indices().map(|id| self.rule(id))
    }

    pub(crate) fn rule(&self, id: RuleId) -> Rule {
        Rule { grammar: self.clone(), id }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.grammar.0.spell_rule(self.id))
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Rule({self})")
    }
}

//! The relations, tags and features to offer: those of Universal Dependencies, and those that the grammar uses.

use super::Analysis;
use crate::algebra::TermLabel;
use crate::format::vocabulary::{KEYS, MISC_KEYS, UPOS};
use crate::value::Field;

const RELATIONS: &str = include_str!("relations.tsv");
const PERSONS: &str = "0 1 2 3 4";

impl Analysis {
    /// Each with what it means. There may be repeats.
    pub(super) fn relations(&self) -> impl Iterator<Item = (&str, &str)> {
        let grammar = &*self.grammar;
        let mut used = Vec::new();
        for id in grammar.usable().filter(|&id| !grammar.algebra(id).notation().is_ordered()) {
            for label in &grammar.labels {
                for (role, _) in
                    label.term(id).into_iter().flat_map(|term| term.edges()).filter(|edge| edge.1.len() == 2)
                {
                    match *role {
                        TermLabel::Literal(symbol) => used.push(symbol),
                        TermLabel::Variable(it) => {
                            used.extend(label.variables[usize::from(it)].allowed.members().unwrap_or(&[]))
                        }
                    }
                }
            }
        }
        let used = used.into_iter().map(|symbol| (grammar.symbols.name(symbol), "used in this grammar"));
        RELATIONS.lines().filter_map(|line| line.split_once('\t')).chain(used)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        let used = self.grammar.conditions.mentioned.keys().filter(|(field, _)| field.is_list());
        KEYS.iter().map(|known| known.0).chain(MISC_KEYS.iter().copied()).chain(used.map(|(field, _)| field.name()))
    }

    /// `key` is a feature's name, or `upos`.
    pub(super) fn values<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        let known = match key.split('[').next().unwrap_or(key) {
            name if name == Field::Upos.name() => UPOS,
            "Person" => PERSONS,
            name => KEYS.iter().find(|known| known.0 == name).map_or("", |known| known.1),
        };
        let used = self.grammar.conditions.mentioned.keys().filter(move |(field, _)| field.name() == key);
        known.split_whitespace().chain(used.filter_map(|(_, value)| value.as_deref()))
    }
}

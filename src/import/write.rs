//! Writes `.irtg` rules in which any name stands for itself.
//!
//! A word in a term is always quoted, since a grammar that includes the file may have a macro of that name.

use std::borrow::Cow;

use crate::syntax::{quoted, spell_name};

const KEYWORDS: &str =
    "include macro condition table module remove weights warning fallback where has no not or rooted private replace";

fn name(name: &str) -> Cow<'_, str> {
    if KEYWORDS.split(' ').any(|keyword| keyword == name) { quoted(name).into() } else { spell_name(name) }
}

/// `head(a, b)`, or the head alone.
pub fn applied<S: AsRef<str>>(head: &str, operands: &[S]) -> String {
    let operands: Vec<_> = operands.iter().map(AsRef::as_ref).collect();
    if operands.is_empty() { head.into() } else { format!("{head}({})", operands.join(", ")) }
}

pub struct Rule<'a, S> {
    pub lhs: &'a str,
    pub is_start: bool,
    pub label: &'a str,
    pub children: &'a [S],
    pub weight: Option<f64>,
}

impl<S: AsRef<str>> Rule<'_, S> {
    /// Each term comes after the name of its interpretation.
    pub fn with_terms(&self, terms: &[(&str, String)]) -> String {
        let children: Vec<_> = self.children.iter().map(|child| name(child.as_ref())).collect();
        let mark = if self.is_start { "!" } else { "" };
        let mut text = format!("{}{mark} -> {}", name(self.lhs), applied(&name(self.label), &children));
        text.extend(self.weight.map(|weight| format!(" [{weight:?}]")));
        text.extend(terms.iter().flat_map(|(interpretation, term)| ["\n  [", interpretation, "] ", term]));
        text
    }
}

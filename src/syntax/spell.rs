//! Writes names so that a grammar reads them back.

use std::borrow::Cow;

/// Alto's keywords, which it does not take for names.
const RESERVED: [&str; 2] = ["interpretation", "feature"];

fn is_plain(name: &str) -> bool {
    let continues = |character: char| character.is_ascii_alphanumeric() || "_-.+<>@".contains(character);
    name.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
        && !name.contains("->")
        && name.chars().all(continues)
}

pub fn quoted(name: &str) -> String {
    if name.contains('\'') { format!("\"{}\"", name.replace('"', "\"\"")) } else { format!("'{name}'") }
}

/// A nonterminal, a rule's label or an interpretation.
pub fn spell_name(name: &str) -> Cow<'_, str> {
    let is_bare =
        is_plain(name) && !name.starts_with(|first: char| first.is_ascii_digit()) && !RESERVED.contains(&name);
    if is_bare { name.into() } else { quoted(name).into() }
}

/// A word or a relation, which may have a subtype.
pub fn spell_label(label: &str) -> Cow<'_, str> {
    let is_word = |part: &str| {
        is_plain(part)
            || !part.is_empty()
                && part.chars().all(|letter| {
                    letter.is_lowercase() && ('\u{C0}'..'\u{500}').contains(&letter) || letter.is_ascii_alphabetic()
                })
    };
    if label.split(':').all(is_word) { label.into() } else { quoted(label).into() }
}

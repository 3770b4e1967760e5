//! The grammars that are part of the program.

pub const DEFAULT_GRAMMAR: &str = "ud-4lang";

/// The name and text of each grammar, and of each file that they include or that is there to be included.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("ud-4lang", include_str!("../../grammar/ud-4lang.irtg")),
    ("ud-4lang-basic", include_str!("../../grammar/ud-4lang-basic.irtg")),
    ("ud-4lang-en", include_str!("../../grammar/ud-4lang-en.irtg")),
    ("prelude", include_str!("../../grammar/prelude.irtg")),
];

/// A hint for a name that no built-in grammar has.
pub fn other_names(wrong: &str) -> String {
    let names = || BUILT_IN.iter().map(|known| known.0);
    let whole = || crate::diagnostic::listed(names().filter(|name| !name.contains('/')));
    crate::diagnostic::did_you_mean(wrong, names()).unwrap_or_else(|| format!("the built-in grammars are {}", whole()))
}

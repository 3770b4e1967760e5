//! The grammars that are part of the program.

/// Each grammar's name and text. The first is the default.
pub const BUILT_IN: [(&str, &str); 3] = [
    ("ud-4lang", include_str!("../../grammar/ud-4lang.irtg")),
    ("ud-4lang-basic", include_str!("../../grammar/ud-4lang-basic.irtg")),
    ("ud-4lang-en", include_str!("../../grammar/ud-4lang-en.irtg")),
];

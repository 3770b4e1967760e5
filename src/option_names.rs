//! What messages call the options that they recommend.
//!
//! "gave up after 5 steps; max_steps allows more" helps only if its reader has an option of that name, and
//! the command, Python and the Rust library each spell theirs differently. So whoever starts the work hands
//! down a table of its own names, in `Options`, `Limits` or `Reading`.

use std::fmt;

/// Each name is as it stands in a sentence, with any quotes.
#[derive(PartialEq, Eq)]
pub struct OptionNames {
    pub from: &'static str,
    pub to: &'static str,
    pub count: &'static str,
    pub inside: &'static str,
    /// What says whether the values in a file are graphs, strings or trees.
    pub value_kind: &'static str,
    pub max_steps: &'static str,
    pub max_memory: &'static str,
    /// None where the front end cannot be told an encoding.
    pub encoding: Option<&'static str>,
    /// The output format.
    pub format: &'static str,
    /// The grammar that tests are run against.
    pub grammar: &'static str,
    /// What makes tests accept their results.
    pub update: &'static str,
    /// The value that is scored, where records have several.
    pub interpretation: &'static str,
    /// What gives a grammar its model.
    pub model: &'static str,
}

impl OptionNames {
    pub const LIBRARY: Self = Self {
        from: "`from`",
        to: "`to`",
        count: "`count`",
        inside: "`inside`",
        value_kind: "`kind`",
        max_steps: "max_steps",
        max_memory: "max_memory",
        encoding: None,
        format: "`format`",
        grammar: "`grammar`",
        update: "`update`",
        interpretation: "`interpretation`",
        model: "`Grammar::load_with_model`",
    };
}

impl Default for &'static OptionNames {
    fn default() -> Self {
        &OptionNames::LIBRARY
    }
}

/// The whole table would drown the options that hold it.
impl fmt::Debug for OptionNames {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("OptionNames").finish_non_exhaustive()
    }
}

//! What the names in DELPH-IN's treebanks mean.

use crate::format::dmrs::{Link, Predication, SORT};

/// The quantifiers that no word spells.
pub const COVERT_QUANTIFIERS: [&str; 7] =
    ["def_explicit_q", "def_implicit_q", "idiom_q_i", "number_q", "pronoun_q", "proper_q", "udef_q"];

/// As against a lexical rule.
pub fn is_construction(rule: &str) -> bool {
    rule.ends_with("_c") || rule.ends_with("_c_rbst")
}

/// The daughter that is punctuation, if the rule only attaches that.
pub fn punctuation_daughter(rule: &str) -> Option<usize> {
    ["pct-hd", "hd-pct"].iter().position(|prefix| rule.starts_with(prefix))
}

pub fn takes_complement(rule: &str) -> bool {
    rule.starts_with("hd-cmp")
}

pub fn takes_subject(rule: &str) -> bool {
    rule.starts_with("sb-hd")
}

pub fn changes_spelling(lexical_rule: &str) -> bool {
    lexical_rule.ends_with("_olr") || lexical_rule.ends_with("_odlr")
}

pub fn makes_passive(lexical_rule: &str) -> bool {
    lexical_rule.starts_with("v_pas")
}

pub fn opens(mark: &str) -> bool {
    mark.contains(['(', '[', '{', '“', '‘'])
}

pub fn closes(mark: &str) -> bool {
    mark.contains([')', ']', '}', '”', '’'])
}

impl Link {
    /// Whether it leads to the LTOP of its target's phrase, rather than to the INDEX.
    pub(super) fn is_scopal(&self) -> bool {
        !self.is_restriction() && (self.scope.starts_with('H') || self.role == "MOD")
    }

    pub(super) fn modifies(&self) -> bool {
        self.scope == "EQ"
    }

    /// What it costs to go along the link and against it, on the way from a head to its dependents.
    pub(super) fn distances(&self) -> [u32; 2] {
        match (self.role.as_str(), self.scope.as_str()) {
            ("RSTR", _) => [40, 2],
            ("MOD", _) => [12, 5],
            (_, "H" | "HEQ") => [1, 40],
            ("ARG1", "EQ") => [2, 3],
            (_, "EQ") => [2, 4],
            _ => [6, 40],
        }
    }
}

impl Predication {
    pub(super) fn sort(&self) -> &str {
        self.property("cvarsort")
    }

    pub(super) fn is_tensed(&self) -> bool {
        !matches!(self.property("TENSE"), "_" | "untensed")
    }

    pub(super) fn is_pronoun(&self) -> bool {
        self.predicate == "pron"
    }

    /// The major sense tag, or an abstract predicate's name.
    pub(super) fn node_type(&self) -> &str {
        match self.parts() {
            Some([_, "u", tag]) if tag.starts_with("vb") => "v",
            Some([_, "u", tag]) if tag.starts_with("jj") || tag.starts_with("rb") => "a",
            Some([_, "u", _]) => "n",
            Some([_, tag, _]) => tag,
            None => &self.predicate,
        }
    }

    pub(super) fn is_open_class(&self) -> bool {
        matches!(self.parts(), Some([_, "v" | "a" | "n" | "u", _]))
    }

    /// The features that a word's form depends on.
    pub(super) fn signals(&self) -> &'static [&'static str] {
        match self.sort() {
            "x" if self.is_pronoun() => &["NUM", "PERS", "GEND", "PT"],
            "x" => &["NUM"],
            _ if self.node_type() == "a" => &["TENSE", "Sort[ARG1]"],
            "e" => &["TENSE", "PROG", "PERF"],
            _ => &[SORT],
        }
    }

    /// The further features that a finite verb's form depends on.
    pub(super) fn agreement(&self, is_passive: bool) -> &'static [&'static str] {
        match (self.is_tensed(), is_passive) {
            (true, true) => &["NUM[ARG2]", "PERS[ARG2]"],
            (true, false) => &["NUM[ARG1]", "PERS[ARG1]"],
            (false, _) if self.sort() == "e" && self.parts().is_some() => &[],
            (false, _) => &["TENSE[ARG1]", "Upos[ARG1]"],
        }
    }
}

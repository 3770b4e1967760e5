//! Alto's output codecs, which spell values as scripts written for Alto expect them.

mod amr;
mod dot;
mod edge_list;
mod nodes;
pub mod tree;

use super::words;
use crate::value::{Notation, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    ToString,
    Algebra,
    Amr,
    AmrWithSources,
    Dot,
    Ptb,
    Yield,
    /// It needs the tree and not its text, so the algebra `cogs` does the writing.
    Cogs,
}

impl Codec {
    pub const ALL: [Self; 8] =
        [Self::ToString, Self::Algebra, Self::Amr, Self::AmrWithSources, Self::Dot, Self::Ptb, Self::Yield, Self::Cogs];

    pub fn name(self) -> &'static str {
        match self {
            Self::ToString => "toString",
            Self::Algebra => "alg",
            Self::Amr => "amr-sgraph",
            Self::AmrWithSources => "amr-sgraph-src",
            Self::Dot => "GraphViz-dot",
            Self::Ptb => "ptb-out",
            Self::Yield => "tree-yield",
            Self::Cogs => "cogs",
        }
    }

    pub fn fits(self, notation: Notation, algebra_name: &str) -> bool {
        match self {
            Self::ToString | Self::Algebra => true,
            Self::Amr | Self::AmrWithSources | Self::Dot => notation == Notation::Graph,
            Self::Ptb | Self::Yield => notation == Notation::Tree,
            Self::Cogs => matches!(algebra_name, "feature-tree" | "cogs"),
        }
    }

    /// Writes a value that the codec fits. In the TAG string algebra even one string is a pair.
    pub fn write(self, value: &Value, is_tag_string: bool, out: &mut String) {
        match (self, value.notation) {
            (Self::Amr | Self::AmrWithSources, _) => amr::write(value, self == Self::AmrWithSources, out),
            (Self::Dot, _) => dot::write(value, out),
            (Self::Ptb, _) => tree::write_brackets(value, out),
            (Self::Yield, _) => tree::write_leaves(value, out),
            (Self::ToString, Notation::String) => write_word_lists(value, is_tag_string, out),
            (_, Notation::String) => words::write(value, out),
            (_, Notation::Graph) => edge_list::write(value, out),
            (_, Notation::Tree) => super::term::write(value, out),
            (_, Notation::Hypergraph | Notation::Text) => out.push_str(&value.to_string()),
        }
    }
}

/// As Java prints a list, `[a, b]`, or a pair of them, `[a],[b]`.
fn write_word_lists(string: &Value, is_pair: bool, out: &mut String) {
    let list = |edges: Vec<usize>| {
        format!("[{}]", edges.into_iter().map(|edge| string.label(edge)).collect::<Vec<_>>().join(", "))
    };
    let mut lists: Vec<String> = words::stretches(string).into_iter().map(list).collect();
    if is_pair && lists.len() == 1 {
        lists.push("null".into());
    }
    out.push_str(&lists.join(","));
}

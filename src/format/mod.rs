//! Reading and writing values.

pub mod braces;
mod build;
pub mod codec;
pub mod conllu;
pub mod conllu_writer;
pub mod decode;
pub mod dmrs;
pub mod outline;
pub mod penman;
pub mod penman_writer;
pub mod quoting;
pub mod save;
pub mod table;
pub mod term;
pub mod udf;
pub mod unpack;
pub mod vocabulary;
pub mod words;

use std::fmt;
use std::ops::Range;

use crate::value::{Notation, Value};

/// The most nodes and edges, together, that one value may have.
pub const MAX_VALUE_SIZE: usize = 4_000_000;

/// What stands for an undefined value, as in Alto's corpora.
pub const UNDEFINED: &str = "_null_";

/// What is wrong with a text, and where in it.
#[derive(Debug)]
pub struct SyntaxError {
    pub range: Range<usize>,
    pub message: String,
}

impl SyntaxError {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { range, message: message.into() }
    }

    pub fn expected(wanted: &str, text: &str, range: Range<usize>) -> Self {
        let message = match text.get(range.clone()).unwrap_or_default() {
            "" => format!("expected {wanted}, but the text ends"),
            found if found.starts_with('"') && (found.len() == 1 || !found.ends_with('"')) => {
                "a quote is never closed".into()
            }
            found => format!("expected {wanted}, found `{}`", excerpt(found)),
        };
        Self::new(range, message)
    }
}

/// Enough of a user's text to recognise it by, and nothing that a terminal would act on.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|character| if character.is_control() { ' ' } else { character });
    let mut shown: String = characters.by_ref().take(40).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

/// An identifier is shown whole, unless it is absurd.
pub fn shown_id(id: &str) -> String {
    if id.len() > 200 || id.contains(char::is_control) { excerpt(id) } else { id.into() }
}

/// A value takes many times the memory of its text, and is read before any budget applies.
#[inline]
fn check_size(nodes_and_edges: usize) -> Result<(), SyntaxError> {
    if nodes_and_edges <= MAX_VALUE_SIZE {
        return Ok(());
    }
    Err(SyntaxError::new(0..0, format!("the value is larger than the limit of {MAX_VALUE_SIZE} nodes and edges")))
}

/// The n of a variable `k_n`, or 0.
fn token_number(variable: &str) -> u32 {
    let digits = variable.strip_prefix("k_").filter(|digits| !digits.starts_with(['+', '0']));
    digits.and_then(|digits| digits.parse().ok()).unwrap_or(0)
}

pub fn read_value(text: &str, notation: Notation) -> Result<Value, SyntaxError> {
    match notation {
        Notation::Hypergraph if text.trim_start().starts_with('{') => braces::read(text),
        Notation::Graph if text.trim_start().starts_with('{') => braces::read_graph(text),
        Notation::Graph | Notation::Hypergraph => penman::read(text, notation),
        Notation::String => words::read(text),
        Notation::Tree => term::read(text),
        Notation::Text => Ok(Value::of_text(&text.split_whitespace().collect::<Vec<_>>().join(" "))),
    }
}

/// Writes a value in its own notation, or a hypergraph in PENMAN if that can say it.
pub fn write_value(value: &Value, style: penman_writer::Style, writer: &mut penman_writer::Writer, out: &mut String) {
    match value.notation {
        Notation::Hypergraph if !penman_writer::can_write(value) => braces::write(value, &mut writer.variables, out),
        Notation::Graph | Notation::Hypergraph => writer.write(value, style, out),
        Notation::String | Notation::Text => words::write(value, out),
        Notation::Tree => term::write(value, out),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::new();
        write_value(self, penman_writer::Style::Line, &mut Default::default(), &mut text);
        formatter.write_str(&text)
    }
}

//! Reads a record of results back, with no grammar to say what kind of value it has.

use super::record::metadata;
use super::{BadInput, Input, Layout, Record, json};
use crate::format::{self, SyntaxError, UNDEFINED, term, words};
use crate::value::{Kind, Notation, Value};

/// The statuses of the output format `jsonl` that come without a result.
const FAILURES: [&str; 3] = ["no-parse", "limit", "bad-input"];

/// What a file of results says of one input.
pub struct StoredResult {
    /// Its id, text, location and derivation.
    pub input: Input,
    /// Each value under its interpretation, where the format names that. None is an undefined value.
    pub values: Vec<(Option<String>, Option<Value>)>,
    /// A status and its message.
    pub failure: Option<(&'static str, String)>,
    /// Whether the format has a record for an input that fails.
    pub lists_failures: bool,
    /// Whether the input's other values have records of their own.
    pub is_one_value: bool,
    /// Whether it is one of several derivations of its input.
    pub is_ranked: bool,
    /// In CoNLL-U whose words have been renumbered, the token that each came from, or 0.
    pub tokens: Vec<u32>,
}

fn looks_like_graph(text: &str) -> bool {
    text.lines()
        .map(str::trim_start)
        .find(|line| !line.starts_with('#'))
        .is_some_and(|line| line.starts_with(['(', '{']))
}

/// Without a kind, the text shows it: a graph begins with a bracket, and a tree has one right after its first word.
fn read_value(text: &str, kind: Option<Kind>) -> Result<Option<Value>, SyntaxError> {
    let bare = text.trim();
    let looks_like_tree = || bare.ends_with(')') && bare.split_once('(').is_some_and(|(head, _)| !head.ends_with(' '));
    let value = match kind {
        _ if bare == UNDEFINED => return Ok(None),
        Some(kind @ (Kind::String | Kind::Tree)) => format::read_value(text, kind.notation()),
        _ if bare.starts_with('{') => format::read_value(text, Notation::Hypergraph),
        _ if kind.is_some() || looks_like_graph(bare) => format::read_value(text, Notation::Graph),
        _ if looks_like_tree() => term::read(text).or_else(|_| words::read(text)),
        _ => words::read(text),
    };
    value.map(Some)
}

impl Record<'_> {
    /// What follows the opening comments, and where.
    fn body(&self) -> (usize, &str) {
        let (text, is_graph) = (self.text_or_nothing(), matches!(self.source.layout, Layout::Penman));
        let is_comment = |line: &&str| {
            let line = line.trim_start_matches('\u{FEFF}').trim_ascii_start();
            line.is_empty() || line.starts_with(if is_graph { "#" } else { "# ::" })
        };
        let start = text.split_inclusive('\n').take_while(is_comment).map(str::len).sum();
        (start, text[start..].trim_start_matches('\u{FEFF}'))
    }

    /// Of records that were cut as strings, whether they are strings or trees indeed, and not graphs in pieces.
    pub fn are_ordered(records: &[Self]) -> bool {
        let is_graph = |record: &Self| looks_like_graph(record.body().1);
        match records.first().map(|record| &record.source.layout) {
            // Among graphs, a string has the name of its interpretation. Without one it is a damaged graph.
            Some(Layout::Blocks) if records.iter().any(|it| !is_graph(it) && !it.interpretations().is_empty()) => true,
            Some(Layout::Lines { .. } | Layout::Blocks) => !records.iter().any(is_graph),
            _ => false,
        }
    }

    /// Reads the values whose names are wanted, and any that has no name.
    pub fn stored(&self, kind: Option<Kind>, is_wanted: impl Fn(&str) -> bool) -> Result<StoredResult, BadInput> {
        let (text, layout) = (self.text_or_nothing(), &self.source.layout);
        let mut input = match layout {
            Layout::Conllu(_) if kind == Some(Kind::String) => self.read_value("", Notation::String),
            Layout::Conllu(_) => self.read_value("", Notation::Graph),
            _ => self.read_for(Vec::new()),
        }?;
        let (mut values, mut failure, mut is_ranked, mut tokens) = (Vec::new(), None, false, Vec::new());
        let id = input.id.clone();
        let fault = |offset: usize, message| BadInput { id: id.clone(), ..self.fault(offset, message) };
        let read = |offset: usize, text: &str, kind| {
            read_value(text, kind).map_err(|error| fault(offset + error.range.start, error.message))
        };
        match layout {
            Layout::Conllu(_) => {
                if text.contains("Token=") && kind != Some(Kind::String) {
                    let words = self.dependencies().map_err(|bad| BadInput { id: id.clone(), ..bad })?;
                    tokens = words.iter().map(|word| word.token.unwrap_or(0)).collect();
                }
                values.push((None, Some(input.take_first())));
            }
            Layout::Penman | Layout::Blocks => {
                let (start, body) = self.body();
                let comment = |key| metadata(&text[..start], key);
                let name = comment("interpretation");
                is_ranked = comment("log-weight").is_some();
                if name.is_none_or(&is_wanted) {
                    // Where graphs are expected, anything else is a damaged graph, unless it has a name.
                    let is_graph = name.is_none() && matches!(layout, Layout::Penman);
                    let kind = kind.or(is_graph.then_some(Kind::Graph));
                    let value = if comment("undefined").is_some() { None } else { read(start, body, kind)? };
                    values.push((name.map(str::to_owned), value));
                }
            }
            Layout::Corpus(header) => {
                let lines = text.lines().filter(|it| !it.trim_ascii().is_empty() && !header.is_comment(it.as_bytes()));
                for (name, line) in header.interpretations.iter().zip(lines).filter(|it| is_wanted(it.0)) {
                    let mut value = read(line.as_ptr() as usize - text.as_ptr() as usize, line, kind)?;
                    // The corpus's comments say what a backslash in a graph means.
                    if line.contains('\\') && value.as_ref().is_some_and(|value| value.notation == Notation::Graph) {
                        value = Some(self.read_value(name, Notation::Graph)?.take_first());
                    }
                    values.push((Some(name.clone()), value));
                }
            }
            Layout::Lines { .. } => {
                let line = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\r', '\n']);
                let has_several = line.contains('\t');
                for (column, part) in (1usize..).map(|it| it.to_string()).zip(line.split('\t')) {
                    if line.is_empty() {
                        failure = Some(("failed", "its line is empty".into()));
                    } else if !has_several || is_wanted(&column) {
                        values.push((has_several.then_some(column), read(0, part, kind)?));
                    }
                }
            }
            Layout::Jsonl => {
                let line = json::Line::read(text.trim_start_matches('\u{FEFF}').trim_end());
                let line = line.map_err(|message| fault(0, message))?;
                let (status, names) = (line.field("status"), line.interpretations());
                failure = FAILURES
                    .into_iter()
                    .find(|&it| Some(it) == status.as_deref())
                    .map(|status| (status, line.field("message").unwrap_or_default()));
                for name in names.iter().filter(|name| failure.is_none() && is_wanted(name)) {
                    let value = match line.value(name, false) {
                        _ if line.is_undefined(name) => None,
                        Ok(text) => read_value(&text, kind).map_err(|error| {
                            let option = self.source.names.value_kind;
                            fault(0, format!("in `{name}`: {}; if it is a string, see {option}", error.message))
                        })?,
                        Err(_) => Some(self.read_value(name, Notation::Graph)?.take_first()),
                    };
                    values.push((Some(name.clone()), value));
                }
                if names.is_empty() && failure.is_none() && status.as_deref() != Some("ok") {
                    values.push((None, read(0, &line.value("input", true).map_err(|why| fault(0, why))?, kind)?));
                }
            }
        }
        let lists_failures = matches!(layout, Layout::Jsonl | Layout::Lines { .. });
        let is_one_value = matches!(layout, Layout::Penman | Layout::Blocks);
        Ok(StoredResult { input, values, failure, lists_failures, is_one_value, is_ranked, tokens })
    }
}

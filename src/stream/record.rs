//! Reads the values of one record.

use super::{Layout, Source, Wanted, corpus, json};
use crate::diagnostic::counted;
use crate::format::conllu::{self, Columns, Sentence};
use crate::format::dmrs::Dmrs;
use crate::format::{self, SyntaxError, decode, excerpt};
use crate::value::{Notation, Value};

/// One sentence, graph, string or tree, with its value in each interpretation to parse from.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) id: Option<String>,
    pub(crate) text: Option<String>,
    pub(crate) values: Vec<Value>,
    /// The derivation that an annotated corpus gives.
    pub(crate) derivation: Option<String>,
    pub(crate) warning: Option<&'static str>,
}

impl Input {
    /// The input's own identifier, such as its `sent_id`.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The sentence, where the input gives it.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    pub(crate) fn of(values: Vec<Value>) -> Self {
        Self { id: None, text: None, values, derivation: None, warning: None }
    }

    pub(crate) fn empty_string() -> Self {
        Self::of(format::read_value("", Notation::String).into_iter().collect())
    }
}

/// A record that cannot be read. It displays with its file, line and identifier.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}:{line}: {}{message}", id.as_ref().map(|id| format!("{}: ", excerpt(id))).unwrap_or_default())]
pub struct BadInput {
    pub file: String,
    pub line: usize,
    pub id: Option<String>,
    pub message: String,
}

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub source: &'a Source,
    pub line: usize,
    pub(super) bytes: Result<&'a [u8], &'a str>,
    pub(super) follows_title: bool,
}

impl Record<'_> {
    pub fn read(&self) -> Result<Input, BadInput> {
        let bad = |id, offset: usize, message| {
            let before = &self.bytes.unwrap_or_default()[..offset];
            BadInput {
                file: self.source.name.clone(),
                line: self.line + memchr::memchr_iter(b'\n', before).count(),
                id,
                message,
            }
        };
        let bytes = self.bytes.map_err(|message| bad(None, 0, message.into()))?;
        let mut input = Input::of(Vec::new());
        input.warning = self.follows_title.then_some("the text above it is taken for a title, and skipped");
        let outcome = match str::from_utf8(bytes) {
            Ok(text) => self.read_into(text, &mut input),
            Err(error) => {
                let _only_for_its_id = self.read_into(&String::from_utf8_lossy(bytes), &mut input);
                Err(SyntaxError::new(error.valid_up_to()..bytes.len(), decode::NOT_UTF8))
            }
        };
        match outcome {
            Ok(()) => Ok(input),
            Err(error) => Err(bad(input.id, error.range.start.min(bytes.trim_ascii_end().len()), error.message)),
        }
    }

    fn read_into(&self, text: &str, input: &mut Input) -> Result<(), SyntaxError> {
        let wanted = &self.source.wanted[..];
        match &self.source.layout {
            Layout::Conllu(columns) => sentence(text, columns, wanted, input),
            Layout::Penman => graph(text, wanted, input),
            Layout::Blocks => block(text, wanted, input),
            Layout::Corpus(header) => instance(text, header, wanted, input),
            Layout::Jsonl => json_line(text, wanted, input).map_err(|message| SyntaxError::new(0..0, message)),
            Layout::Lines { .. } => line(text, wanted, input),
        }
    }
}

/// Reads `part`, and places any error in `whole`.
fn value_in(whole: &str, part: &str, notation: Notation) -> Result<Value, SyntaxError> {
    let part = part.trim_start_matches('\u{FEFF}');
    let offset = part.as_ptr() as usize - whole.as_ptr() as usize;
    format::read_value(part, notation)
        .map_err(|error| SyntaxError::new(offset + error.range.start..offset + error.range.end, error.message))
}

fn lacks(format: &str, wanted: &Wanted) -> SyntaxError {
    SyntaxError::new(
        0..0,
        format!("{format} gives no {}, which `{}` needs; see --from", wanted.notation.name(), wanted.name),
    )
}

fn sentence(text: &str, columns: &Columns, wanted: &[Wanted], input: &mut Input) -> Result<(), SyntaxError> {
    input.id = conllu::comment(text, "sent_id").map(str::to_owned);
    let sentence = Sentence::read(text, columns)?;
    input.text = Some(conllu::comment(text, "text").map_or_else(|| sentence.forms(), str::to_owned));
    for wanted in wanted {
        let (value, has_more_roots) = match wanted.notation {
            Notation::Tree => return Err(lacks("CoNLL-U", wanted)),
            Notation::String => (sentence.string(), false),
            notation => sentence.graph(notation)?,
        };
        input.values.push(value);
        if has_more_roots {
            input.warning = Some(conllu::SEVERAL_ROOTS);
        }
    }
    Ok(())
}

/// The value of the last `::key value` in a graph's comments. A sentence takes the rest of its line.
pub(super) fn metadata<'a>(comments: &'a str, key: &str) -> Option<&'a str> {
    let value = |line: &'a str| {
        let (before, value) = line.split_once(key)?;
        let value = if key == "::snt " { value } else { value.split(" ::").next()? };
        (!before.contains("::snt ")).then(|| value.trim_ascii())
    };
    comments.lines().rev().find_map(value).filter(|value| !value.is_empty())
}

/// Notes the id and sentence that a record's opening comments give. Returns that sentence, and the rest.
fn under_comments<'a>(text: &'a str, comment: &str, input: &mut Input) -> (Option<&'a str>, &'a str) {
    let is_comment = |line: &&str| {
        let line = line.trim_start_matches('\u{FEFF}').trim_ascii_start();
        line.is_empty() || line.starts_with(comment)
    };
    let (comments, rest) = text.split_at(text.split_inclusive('\n').take_while(is_comment).map(str::len).sum());
    input.id = metadata(comments, "::id ").map(str::to_owned);
    let sentence = metadata(comments, "::snt ");
    input.text = sentence.map(str::to_owned);
    (sentence, rest)
}

/// The string of a block that holds a graph is its sentence, as in an AMR corpus.
fn block(text: &str, wanted: &[Wanted], input: &mut Input) -> Result<(), SyntaxError> {
    let (sentence, body) = under_comments(text, "# ::", input);
    let is_graph = format::read_value(body, Notation::Hypergraph).is_ok();
    let has_tree = wanted.iter().any(|wanted| wanted.notation == Notation::Tree);
    for wanted in wanted {
        let part = match wanted.notation {
            _ if metadata(&text[..text.len() - body.len()], "::interpretation ") == Some(&wanted.name) => Some(body),
            Notation::String if is_graph || has_tree => sentence,
            _ => Some(body).filter(|_| !is_graph),
        };
        input.values.push(value_in(text, part.ok_or_else(|| lacks("this PENMAN record", wanted))?, wanted.notation)?);
    }
    Ok(())
}

fn graph(text: &str, wanted: &[Wanted], input: &mut Input) -> Result<(), SyntaxError> {
    let (sentence, graph) = under_comments(text, "#", input);
    for wanted in wanted {
        let part = match wanted.notation {
            Notation::Tree => None,
            Notation::String => sentence,
            Notation::Graph | Notation::Hypergraph => Some(graph),
        };
        input.values.push(value_in(text, part.ok_or_else(|| lacks("this PENMAN record", wanted))?, wanted.notation)?);
    }
    Ok(())
}

fn instance(text: &str, header: &corpus::Header, wanted: &[Wanted], input: &mut Input) -> Result<(), SyntaxError> {
    input.id = header.comment(text, "id").map(str::to_owned);
    let lines: Vec<&str> =
        text.lines().filter(|line| !line.trim_ascii().is_empty() && !header.is_comment(line.as_bytes())).collect();
    if lines.len() < header.lines_an_instance() {
        let message =
            format!("the instance has {}, not {}", counted(lines.len(), "line", "lines"), header.lines_an_instance());
        return Err(SyntaxError::new(text.len()..text.len(), message));
    }
    input.derivation = lines.last().filter(|_| header.is_annotated).map(|&line| line.into());
    for wanted in wanted {
        let line =
            lines[header.interpretations.iter().position(|name| *name == wanted.name).expect("the header was checked")];
        if line.trim() == format::UNDEFINED {
            return Err(SyntaxError::new(
                text.len()..text.len(),
                format!("the instance has no value for `{}`", wanted.name),
            ));
        }
        input.values.push(value_in(text, line, wanted.notation)?);
    }
    Ok(())
}

fn json_line(text: &str, wanted: &[Wanted], input: &mut Input) -> Result<(), String> {
    let line = json::Line::read(text.trim_start_matches('\u{FEFF}').trim_end())?;
    (input.id, input.text, input.derivation) = (line.id(), line.text(), line.derivation());
    for Wanted { name, notation } in wanted {
        let text = match (line.value(name, wanted.len() == 1), line.dmrs(name)) {
            (Err(_), Some(dmrs)) if !notation.is_ordered() => {
                input.values.push(Dmrs::read(dmrs)?.value(*notation));
                continue;
            }
            (Err(lack), _) if *notation == Notation::String => line.text().ok_or(lack)?,
            (text, _) => text?,
        };
        let value = format::read_value(&text, *notation);
        input.values.push(value.map_err(|error| format!("in `{name}`: {}", error.message))?);
    }
    Ok(())
}

fn line(text: &str, wanted: &[Wanted], input: &mut Input) -> Result<(), SyntaxError> {
    let parts: Vec<&str> = text.splitn(wanted.len(), '\t').collect();
    if parts.len() < wanted.len() {
        return Err(SyntaxError::new(0..0, format!("expected {} values with tabs between them", wanted.len())));
    }
    for (part, wanted) in parts.into_iter().zip(wanted) {
        input.values.push(value_in(text, part, wanted.notation)?);
        if wanted.notation == Notation::String {
            input.text = Some(part.trim().into());
        }
    }
    Ok(())
}

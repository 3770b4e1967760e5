//! Gets a graph from a record: as it stands, or through the grammar.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::diagnostic::listed;
use crate::output::Note;
use crate::stream::{BadInput, Record, Wanted};
use crate::value::Notation;
use crate::{Error, ErrorKind, Input, Translator, Value};

/// The key under which JSON Lines gets a graph that had no name.
const UNNAMED: &str = "graph";

pub struct GraphSource {
    pub translator: Translator,
    /// What the translator reads.
    pub from: Wanted,
    /// The value to take, where records have several.
    pub interpretation: Option<String>,
}

/// A record, read and translated as far as that went.
pub struct Found {
    pub id: Option<String>,
    pub line: usize,
    pub input: Option<Input>,
    /// That of the graph's interpretation.
    pub name: String,
    pub graph: Result<Value, Error>,
    pub warnings: Vec<String>,
    /// The one among the warnings that a run shows only once.
    advice: Option<String>,
}

impl GraphSource {
    /// CoNLL-U is always translated. None for a record that only holds the value of another interpretation.
    pub fn graph(&self, record: Record, is_translated: bool) -> Option<Found> {
        if is_translated || record.source.is_conllu() {
            let input = record.read_value(&self.from.name, self.from.notation);
            return Some(Found::of(record, input, &self.translator.options().to[0], |input, found| {
                self.translate(input, found)
            }));
        }
        let names = record.interpretations();
        let name = self.interpretation.as_ref().or(names.first()).map_or(UNNAMED, String::as_str);
        if record.source.has_record_a_value() && names.first().is_some_and(|own| own != name) {
            return None;
        }
        let mut input = record.read_value(name, Notation::Graph);
        // PENMAN names a value only where its input has several, each in a record of its own.
        let has_several = names.len() > usize::from(!record.source.has_record_a_value());
        if self.interpretation.is_none() && has_several {
            let names = listed(names.iter().map(String::as_str));
            let message = format!("the input has several values, here {names}; choose one with --interpretation");
            let id = input.map_or_else(|bad| bad.id, |input| input.id);
            input = Err(BadInput { file: record.source.name.to_string(), line: record.line, id, message });
        }
        Some(Found::of(record, input, name, |input, found| {
            found.warnings.extend(input.warning.map(str::to_owned));
            Ok(input.values().next().expect("one value was read").clone())
        }))
    }

    fn translate(&self, input: &Input, found: &mut Found) -> Result<Value, Error> {
        let mut translation = guarded(|| Ok(self.translator.translate(input)?))?;
        found.warnings = translation.warnings().to_vec();
        found.warnings.extend(translation.fallback().map(|name| format!("it needed the fallback `{name}`")));
        found.advice = translation.advice.take();
        translation.derivations[0].values[0].take().ok_or_else(|| Error::bad_input("its translation is undefined"))
    }
}

impl Found {
    fn of(
        record: Record,
        input: Result<Input, BadInput>,
        name: &str,
        graph: impl FnOnce(&Input, &mut Self) -> Result<Value, Error>,
    ) -> Self {
        let (id, line, message) = match &input {
            Ok(input) => (input.id.clone(), record.line, ""),
            Err(bad) => (bad.id.clone(), bad.line, bad.message.as_str()),
        };
        let unread = Err(Error::bad_input(message));
        let mut found =
            Self { id, line, input: None, name: name.into(), graph: unread, warnings: Vec::new(), advice: None };
        if let Ok(input) = input {
            found.graph = graph(&input, &mut found);
            found.input = Some(input);
        }
        found
    }

    /// The failure if there is one, and otherwise the warnings.
    pub fn notes(&self, failure: Option<&Error>, position: usize) -> Vec<Note> {
        let note = |status, message: &str| Note::new(status, self.line, self.id.as_deref(), position, message);
        let warn = |warning: &String| {
            let mut note = note(Note::WARNING, warning);
            note.is_advice = self.advice.as_ref() == Some(warning);
            note
        };
        match failure {
            Some(error) => vec![note(status(error), &error.to_string())],
            None => self.warnings.iter().map(warn).collect(),
        }
    }
}

pub fn status(error: &Error) -> &'static str {
    match error.kind() {
        ErrorKind::NoParse => "no-parse",
        ErrorKind::Limit => "limit",
        _ => "bad-input",
    }
}

/// Keeps a fault of the program from costing the other inputs their results.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let fault = |_| Err(Error::new(ErrorKind::Limit, "this input met a fault in irtg itself; please report it"));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(fault)
}

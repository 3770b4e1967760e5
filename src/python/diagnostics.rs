//! Locations, diagnostics, rules and errors, as the plain tuples from which the package makes its objects.

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::choice::Choice;
use crate::{Diagnostic, Error, ErrorKind, Location, Rule};

pyo3::import_exception!(irtg, GrammarError);
pyo3::import_exception!(irtg, LimitError);

/// The file, the line, the column and the span.
pub type PlainLocation = (String, usize, Option<usize>, Option<(usize, usize)>);

/// The severity, the kind, the message, the location, the note, the related places and the hint.
pub type PlainDiagnostic =
    (&'static str, &'static str, String, PlainLocation, Option<String>, Vec<(PlainLocation, String)>, Option<String>);

/// The label, the nonterminal, the children, the logarithm of the weight, the location and the rule's text.
pub type PlainRule = (String, String, Vec<String>, f64, PlainLocation, String);

pub fn location(location: &Location) -> PlainLocation {
    (location.file().into(), location.line(), location.column(), location.span().map(|span| (span.start, span.end)))
}

pub fn diagnostics(all: &[Diagnostic]) -> Vec<PlainDiagnostic> {
    let plain = |it: &Diagnostic| {
        let related = it.related.iter().map(|(place, what)| (location(place), what.clone())).collect();
        let (message, note, hint) = (it.message.clone(), it.note.clone(), it.hint.clone());
        (it.severity.name(), it.kind.name(), message, location(&it.location), note, related, hint)
    };
    all.iter().map(plain).collect()
}

pub fn rule(rule: &Rule) -> PlainRule {
    let (label, children) = (rule.label().into(), rule.children().map(str::to_owned).collect());
    (label, rule.nonterminal().into(), children, rule.log_weight() + 0.0, location(&rule.location()), rule.to_string())
}

/// An exception's arguments are its message alone, so its diagnostics are an attribute.
pub fn raised(error: crate::GrammarError) -> PyErr {
    let exception = GrammarError::new_err(error.to_string());
    let noted = Python::attach(|py| exception.value(py).setattr("_diagnostics", diagnostics(error.diagnostics())));
    noted.err().unwrap_or(exception)
}

pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    match error.kind() {
        ErrorKind::Grammar => GrammarError::new_err(error.to_string()),
        ErrorKind::Limit => LimitError::new_err(error.to_string()),
        ErrorKind::Io => PyOSError::new_err(error.to_string()),
        ErrorKind::BadInput | ErrorKind::NoParse | ErrorKind::Usage => PyValueError::new_err(error.to_string()),
    }
}

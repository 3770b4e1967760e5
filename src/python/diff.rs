//! Comparing two grammars on a corpus, or two sets of results.

use pyo3::prelude::*;
use pyo3::types::PyIterator;

use super::corpus::{self, Skipped, skipped};
use super::diagnostics::{PlainLocation, exception, location};
use super::evaluation::Side;
use super::grammar::Grammar;
use super::translator::Translator;
use super::value::Value;
use crate::{Change, DiffReport, FileDiff, FileDiffOptions, GrammarDiff, ResponsibleRule};

/// The kind, the description, the tokens, the responsible rule's label and place, and the old and the new rule.
type PlainChange = (&'static str, String, Vec<u32>, Option<String>, Option<PlainLocation>, [Option<String>; 2]);

fn label(rule: Option<&ResponsibleRule>) -> Option<String> {
    rule.map(|rule| rule.label().into())
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Difference(crate::Difference);

#[pymethods]
impl Difference {
    /// The identifier, the sentence and the two statuses.
    fn heading(&self) -> (Option<&str>, Option<&str>, [&str; 2]) {
        (self.0.id(), self.0.text(), self.0.statuses())
    }

    fn values(&self) -> [Vec<Option<Value>>; 2] {
        self.0.values().map(|side| side.iter().map(|value| value.clone().map(Value::from)).collect())
    }

    fn changes(&self) -> Vec<PlainChange> {
        let plain = |it: &Change| {
            let place = it.rule().and_then(ResponsibleRule::location).map(location);
            (
                it.kind().name(),
                it.description().into(),
                it.tokens().to_vec(),
                label(it.rule()),
                place,
                it.rules().map(label),
            )
        };
        self.0.changes().iter().map(plain).collect()
    }

    fn svg(&self) -> String {
        self.0.to_svg()
    }
}

/// The kind, the rule, the label, and the numbers of changes and of inputs.
type PlainGroup = (&'static str, Option<String>, Option<String>, usize, usize);

/// The number of inputs, the groups, the changed inputs, the text, the page, and the records that were left out.
type Report = (usize, Vec<PlainGroup>, Vec<Difference>, String, String, Vec<Skipped>);

struct Tally {
    report: DiffReport,
    changed: Vec<Difference>,
    unread: Vec<Skipped>,
}

impl Tally {
    fn new(examples: usize) -> Self {
        Self { report: DiffReport::new(examples), changed: Vec::new(), unread: Vec::new() }
    }

    fn add(&mut self, difference: crate::Difference) {
        self.changed.extend((!difference.changes().is_empty()).then(|| Difference(difference.clone())));
        self.report.add(difference);
    }

    fn finish(self) -> Report {
        let Self { report, changed, unread } = self;
        let groups = report.groups().into_iter();
        let groups = groups
            .map(|it| (it.kind().name(), label(it.rule()), it.label().map(str::to_owned), it.changes(), it.inputs()));
        (report.inputs(), groups.collect(), changed, report.to_string(), report.to_html(), unread)
    }
}

/// `old` has the options, and reads the sources.
#[pyfunction]
pub fn diff_grammars(
    old: &Translator,
    new: &Grammar,
    options: (Vec<String>, Vec<String>),
    sources: &Bound<PyIterator>,
    examples: usize,
) -> PyResult<Report> {
    let options = crate::Options { from: options.0, to: options.1, ..old.engine.options().clone() };
    let comparison = GrammarDiff::new(old.engine.grammar(), &new.0, &options).map_err(exception)?;
    let mut tally = Tally::new(examples);
    corpus::read(&old.reading, sources, |position, input| {
        match input {
            Ok(input) => tally.add(comparison.compare(&input).map_err(exception)?),
            Err(failure) => tally.unread.push(skipped(position, &failure)),
        }
        Ok(())
    })?;
    Ok(tally.finish())
}

#[pyfunction]
pub fn diff_results(
    py: Python,
    sides: (Side, Side),
    to: Vec<String>,
    kind: Option<&str>,
    by_position: bool,
    examples: usize,
) -> PyResult<Report> {
    let options = FileDiffOptions { to, kind: super::choice("kind", kind)?, by_position, ..FileDiffOptions::default() };
    let mut differences = FileDiff::new(sides.0.file("<old>"), sides.1.file("<new>"), &options).map_err(exception)?;
    let mut tally = Tally::new(examples);
    for (difference, position) in differences.by_ref().zip(1_usize..) {
        match difference {
            Ok(difference) => tally.add(difference),
            Err(error) if error.kind() == crate::ErrorKind::BadInput => {
                tally.unread.push((position.to_string(), "bad-input", error.to_string()))
            }
            Err(error) => return Err(exception(error)),
        }
        py.check_signals()?;
    }
    differences.warnings().try_for_each(|warning| super::warn(py, warning))?;
    Ok(tally.finish())
}

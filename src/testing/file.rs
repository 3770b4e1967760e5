//! One file of tests: its cases, the verdict on each, and its text once their results are accepted.

use super::case::{Case, FileKind};
use super::discover::Suite;
use super::document::{Document, Edits};
use super::judge::{Finding, Judge};
use super::{case_file, treebank, update};
use crate::error::{Error, ErrorKind, Location};
use crate::format::unpack::Compression;
use crate::grammar::Grammar;
use crate::option_names::OptionNames;
use crate::stream::cannot_read;

pub struct TestFile<'a> {
    suite: &'a Suite,
    document: Document,
    cases: Vec<Case>,
}

/// How one case came out.
pub struct Verdict<'a> {
    case: &'a Case,
    /// Empty if it has passed.
    pub findings: Vec<Finding<'a>>,
}

impl<'a> TestFile<'a> {
    /// An error keeps the whole file from being run. A bad input fails only its own case.
    pub fn read(suite: &'a Suite, grammar: &Grammar, names: &'static OptionNames) -> Result<Self, Error> {
        let document =
            Document::read(&suite.file).map_err(|error| Error::new(ErrorKind::Io, cannot_read(&suite.file, &error)))?;
        let cases = match suite.kind {
            FileKind::Cases => case_file::read(&document, &grammar.0),
            FileKind::Treebank => treebank::read(&document, &grammar.0, names),
        };
        let cases = cases.map_err(|fault| {
            let location = Location::at_line(suite.file.display().to_string(), fault.line + 1);
            Error::bad_input(format!("{location}: {}", fault.message)).at(location)
        })?;
        Ok(Self { suite, document, cases })
    }

    /// Each case is translated only when its verdict is asked for, so a slow one holds up no earlier report.
    pub fn verdicts<'f>(&'f self, judge: &mut Judge) -> impl Iterator<Item = Verdict<'f>> {
        self.cases.iter().map(|case| Verdict { case, findings: judge.judge(case, self.suite.kind) })
    }

    /// The file's text, changed so that these cases pass, and in no other byte.
    pub fn updated(&self, accepted: &[Verdict]) -> Result<String, String> {
        let path = &self.suite.file;
        if Compression::by_name(path).is_some_and(|kind| kind != Compression::Gzip) {
            return Err(format!("cannot update {}: only gzip can be written; unpack it first", path.display()));
        }
        let mut edits = Edits::default();
        for Verdict { case, findings } in accepted {
            let changes = findings.iter().filter_map(|finding| finding.change.as_ref());
            changes.for_each(|change| update::accept(change, case, self.suite.kind, &mut edits));
        }
        Ok(self.document.edited(&edits))
    }
}

impl Verdict<'_> {
    pub fn case_name(&self) -> &str {
        &self.case.name
    }

    pub fn has_passed(&self) -> bool {
        self.findings.is_empty()
    }

    /// Whether an update would make the case pass. None helps an input that is unreadable or meets a limit.
    pub fn can_be_accepted(&self) -> bool {
        self.findings.iter().all(|finding| finding.change.is_some())
    }
}

//! `irtg test`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::destination::Destination;
use super::flags::FLAGS;
use super::{Fatal, LimitArgs, Status, complain, load_grammar, say};
use crate::diagnostic::counted;
use crate::testing::{self, Finding, Judge, Suite, TestFile, Verdict};

/// Check a grammar against the translations expected of it
#[derive(Args)]
#[command(after_help = "The tests of mine.irtg are in mine.test and mine.conllu. A case in mine.test:

  test a clause
    [english] Ada sleeps
    [meaning] (s / sleep :ARG0 (a / Ada))

Examples:
  irtg test
  irtg test --update mine.irtg
  irtg test --grammar ud-4lang sentences.conllu")]
pub struct Test {
    /// Grammars, test files or directories [default: the working directory]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The grammar to test [default: the one beside each test file]
    #[arg(short, long, value_name = "NAME|FILE")]
    grammar: Option<PathBuf>,

    /// Accept what the grammar gives, and write it into the test files
    #[arg(short, long)]
    update: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    updated: usize,
    failed: usize,
    errors: usize,
}

impl Test {
    pub fn run(self) -> Result<Status, Fatal> {
        let mut tally = Tally::default();
        let found = testing::find(&self.paths, self.grammar.as_deref(), FLAGS);
        found.notes.iter().for_each(say);
        found.problems.into_iter().for_each(|problem| tally.error(&Fatal::Other(problem)));
        for suites in found.suites.chunk_by(|one, other| one.grammar == other.grammar) {
            match load_grammar(&suites[0].grammar, Default::default()) {
                Ok(grammar) => {
                    let mut judge = Judge::new(grammar, self.limits.limits());
                    for suite in suites {
                        self.run_suite(suite, &mut judge, &mut tally).unwrap_or_else(|fatal| tally.error(&fatal));
                    }
                }
                Err(fatal) => tally.error(&fatal),
            }
        }
        tally.close()
    }

    fn run_suite(&self, suite: &Suite, judge: &mut Judge, tally: &mut Tally) -> Result<(), Fatal> {
        let file = TestFile::read(suite, &judge.grammar, FLAGS).map_err(Fatal::Other)?;
        let mut accepted = Vec::new();
        for verdict in file.verdicts(judge) {
            if verdict.has_passed() {
                tally.passed += 1;
                continue;
            }
            let described = verdict.findings.iter().map(|finding| describe(finding, &suite.file, verdict.case_name()));
            print(&described.collect::<String>())?;
            if self.update && verdict.can_be_accepted() {
                accepted.push(verdict);
            } else {
                tally.failed += 1;
            }
        }
        if accepted.is_empty() {
            return Ok(());
        }
        let saved = save(&file, &accepted, &suite.file, judge);
        *if saved.is_ok() { &mut tally.updated } else { &mut tally.failed } += accepted.len();
        saved
    }
}

fn save(file: &TestFile, accepted: &[Verdict], path: &Path, judge: &Judge) -> Result<(), Fatal> {
    let text = file.updated(accepted).map_err(Fatal::Other)?;
    let mut destination = Destination::open(Some(path), judge.grammar.files())?;
    destination.write(&text)?;
    destination.finish()
}

fn describe(finding: &Finding, file: &Path, case: &str) -> String {
    let heading = format!("{}:{}: {case}: {}", file.display(), finding.line + 1, finding.summary);
    let details = finding.details.iter().flat_map(|detail| detail.lines()).map(|line| format!("  {line}"));
    let harmless = |line: String| line.trim_end().replace(char::is_control, " ") + "\n";
    [heading].into_iter().chain(details).map(harmless).collect()
}

/// The run goes on without its reader, or `irtg test | head` would end as a success.
fn print(text: &str) -> Result<(), Fatal> {
    match Destination::standard().write(text) {
        Err(Fatal::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

impl Tally {
    fn error(&mut self, fatal: &Fatal) {
        complain(fatal);
        self.errors += 1;
    }

    fn close(self) -> Result<Status, Fatal> {
        let Self { passed, updated, failed, errors } = self;
        match (passed + updated + failed, errors) {
            (0, 0) => {
                Err(Fatal::Other("no tests were found; those of mine.irtg go in mine.test or mine.conllu".into()))
            }
            (0, _) => Ok(Status::NothingRan),
            _ => {
                let mut counts = vec![format!("{passed} passed")];
                counts.extend((updated > 0).then(|| format!("{updated} updated")));
                counts.extend((failed > 0).then(|| format!("{failed} failed")));
                counts.extend((errors > 0).then(|| counted(errors, "error", "errors")));
                print(&(counts.join(", ") + "\n"))?;
                Ok(if failed + errors == 0 { Status::Success } else { Status::Partial })
            }
        }
    }
}

//! Asks one question of all inputs, and reports on the run.

use super::counts::{Counts, Grouping};
use super::results::{Findings, Origin, Writer};
use crate::cli::batch::{Done, in_order};
use crate::cli::destination::Destination;
use crate::cli::graphs::{Graphs, RecordFailure, Route};
use crate::cli::inputs::Inputs;
use crate::cli::report::Report;
use crate::cli::{Fatal, Status};
use crate::diagnostic::counted;
use crate::output::Note;
use crate::stream::{Batch, Record};
use crate::{Classifier, Error, Search, Value};

pub enum Question {
    Pattern(Box<Search>),
    FirstLabel(Classifier),
    AllLabels(Classifier),
}

/// What the threads of a run share.
pub struct Job {
    pub question: Question,
    pub graphs: Graphs,
    pub grouping: Option<Grouping>,
    pub writer: Writer,
}

/// What became of a batch.
#[derive(Default)]
struct Part {
    text: String,
    counts: Counts,
    notes: Vec<Note>,
    tally: Tally,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    inputs: usize,
    /// The records that hold another interpretation, and so are no inputs.
    skipped: usize,
    matching: usize,
    matches: usize,
}

impl Question {
    fn ask(&self, graph: &Value) -> Result<Findings, Error> {
        Ok(match self {
            Self::Pattern(search) => Findings::Matches(search.find(graph)?),
            Self::FirstLabel(classifier) => Findings::Labels(classifier.classify(graph)?.into_iter().collect()),
            Self::AllLabels(classifier) => Findings::Labels(classifier.classify_all(graph)?),
        })
    }

    fn warning(&self, graph: &Value) -> Option<&str> {
        match self {
            Self::Pattern(search) => search.warning(graph),
            Self::FirstLabel(classifier) | Self::AllLabels(classifier) => classifier.warning(graph),
        }
    }
}

impl Job {
    /// None if no file could be read, so that an earlier result is not replaced by an empty one.
    pub fn run(&self, inputs: Inputs, jobs: usize, destination: &mut Destination) -> Result<Option<Status>, Fatal> {
        let mut report = Report::new(inputs.progress.clone(), inputs.is_interactive);
        (report.is_quiet, report.can_list_all) = (inputs.is_quiet, false);
        let (mut total, mut counts) = (Tally::default(), Counts::default());
        if self.grouping.is_none() {
            destination.write(&self.writer.opening(&self.question))?;
        }
        let take = |done: Done<Result<Part, Fatal>>| {
            let Part { text, counts: more, notes, tally } = match done {
                Done::Batch(part) => part?,
                Done::Other(event) => {
                    report.event(event);
                    return Ok(());
                }
            };
            report.pause_for(destination.is_terminal(), || destination.write(&text))?;
            report.add(tally.inputs, notes);
            counts.add_all(more);
            total.add(tally);
            Ok(())
        };
        let outcome = in_order(inputs, jobs, |batch, before| self.part(batch, before), take);
        report.clear_progress();
        outcome?;
        self.graphs.require_some(total.inputs, total.skipped)?;
        destination.write(&match &self.grouping {
            Some(grouping) => counts.table(grouping, self.writer.format),
            None => self.writer.closing().into(),
        })?;
        let inputs = counted(total.matching, "input", "inputs");
        let done = match self.question {
            Question::Pattern(_) => format!("found {} in {inputs}", counted(total.matches, "match", "matches")),
            _ => format!("labelled {inputs}"),
        };
        Ok(match report.close(&format!("{done}; searched")) {
            Status::NothingRan => None,
            Status::Partial => Some(Status::NothingRan),
            Status::Success => Some(if total.matching > 0 { Status::Success } else { Status::Partial }),
        })
    }

    fn part(&self, batch: &Batch, before: usize) -> Result<Part, Fatal> {
        let mut part = Part::default();
        let route = self.graphs.route(&batch.source)?;
        for (record, position) in batch.records().zip(before + 1..) {
            if let Err(failure) = self.search(route, record, position, &mut part) {
                part.notes.push(failure.note(position));
                if self.grouping.is_none() {
                    let origin = Origin::of(&record, failure.id.as_deref(), position);
                    self.writer.write_failure(&origin, &failure, &self.question, &mut part.text);
                }
            }
        }
        part.tally.inputs = batch.len() - part.tally.skipped;
        Ok(part)
    }

    fn search(
        &self,
        route: Option<&Route>,
        record: Record,
        position: usize,
        part: &mut Part,
    ) -> Result<(), RecordFailure> {
        let Some(subject) = self.graphs.read(route, record)? else {
            part.tally.skipped += 1;
            return Ok(());
        };
        let id = subject.input.id();
        let findings = subject.apply(|graph| self.question.ask(graph))?;
        part.notes.extend(subject.notes(self.question.warning(subject.graph()), position));
        part.tally.matches += findings.len();
        part.tally.matching += usize::from(findings.len() > 0);
        match &self.grouping {
            Some(grouping) => part.counts.add(grouping, &findings),
            None => self.writer.write(&Origin::of(&record, id, position), &subject, &findings, &mut part.text),
        }
        Ok(())
    }
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.inputs += other.inputs;
        self.skipped += other.skipped;
        self.matching += other.matching;
        self.matches += other.matches;
    }
}

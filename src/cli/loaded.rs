//! All inputs at once, for verbs that go over them more than once.

use indicatif::ProgressBar;

use super::inputs::{Event, Inputs};
use super::report::Report;
use super::{Status, say};
use crate::Failure;
use crate::output::Note;
use crate::stream::{BadInput, Input, Record};

pub struct Loaded<T = Input> {
    pub inputs: Vec<T>,
    pub places: Places,
}

/// Where each input came from, and what went wrong with it.
#[derive(Default)]
pub struct Places {
    /// Each file's event, with its number of records and the notes on them.
    files: Vec<(Event, usize, Vec<Note>)>,
    /// For each input: its file, line, position and identifier.
    origins: Vec<(usize, usize, usize, Option<String>)>,
}

impl Loaded {
    pub fn read(files: Inputs) -> Option<Self> {
        Self::read_with(files, |record| record.read().map(|input| (input.id.clone(), input)))
    }
}

impl<T> Loaded<T> {
    /// None if no file could be read, which has then been said. `read` gives a record's identifier too.
    pub fn read_with(
        mut files: Inputs,
        read: impl Fn(&Record) -> Result<(Option<String>, T), BadInput>,
    ) -> Option<Self> {
        let (mut inputs, mut places) = (Vec::new(), Places::default());
        while let Some(event) = files.next(1024) {
            let Event::Records(batch, before) = event else {
                places.files.push((event, 0, Vec::new()));
                continue;
            };
            let file = places.files.len() - 1;
            let (_, count, notes) = &mut places.files[file];
            *count += batch.len();
            for (record, position) in batch.records().zip(before + 1..) {
                match read(&record) {
                    Ok((id, input)) => {
                        places.origins.push((file, record.line, position, id));
                        inputs.push(input);
                    }
                    Err(bad) => notes.push(Note::new("bad-input", bad.line, bad.id.as_deref(), position, &bad.message)),
                }
            }
        }
        files.progress.finish_and_clear();
        if places.files.iter().all(|file| matches!(file.0, Event::Unreadable(_) | Event::Skipped(_))) {
            places.files.iter().for_each(|file| {
                if let Event::Unreadable(message) = &file.0 {
                    say(format_args!("error: {message}"))
                }
            });
            return None;
        }
        Some(Self { inputs, places })
    }
}

impl Places {
    pub fn fail(&mut self, input: usize, failure: &Failure) {
        let (file, line, position, id) = &self.origins[input];
        self.files[*file].2.push(Note::new(failure.status(), *line, id.as_deref(), *position, &failure.to_string()));
    }

    /// The input's own identifier, or its position.
    pub fn id(&self, input: usize) -> String {
        let (.., position, id) = &self.origins[input];
        id.clone().unwrap_or_else(|| position.to_string())
    }

    /// Reports as a run over a stream does.
    pub fn close(self, done: &str) -> Status {
        let mut report = Report::new(ProgressBar::hidden(), false);
        for (event, count, notes) in self.files {
            report.event(event);
            report.add(count, notes);
        }
        report.close(done)
    }
}

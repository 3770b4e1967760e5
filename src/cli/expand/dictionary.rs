//! Reads the files of definitions and of stop words.

use std::path::Path;

use crate::Definitions;
use crate::cli::batch::{Done, in_order};
use crate::cli::graphs::Graphs;
use crate::cli::inputs::{Event, Inputs};
use crate::cli::{FLAGS, Fatal, Status, say};
use crate::diagnostic::counted;
use crate::format::decode::{self, Encoding};
use crate::output::Note;
use crate::stream::{Batch, cannot_read};

/// A bad definition is reported and left out. Without a whole file, though, every result would be wrong.
pub fn read_definitions(
    files: Inputs,
    graphs: &Graphs,
    jobs: usize,
    definitions: &mut Definitions,
) -> Result<Status, Fatal> {
    let (progress, is_quiet) = (files.progress.clone(), files.is_quiet);
    let (mut file, mut total, mut added, mut has_advised) = (String::new(), 0, 0, false);
    let tell = |message: String, is_error: bool| {
        if is_error || !is_quiet {
            progress.suspend(|| say(message));
        }
    };
    let work = |batch: &Batch, before: usize| -> Result<Vec<_>, Fatal> {
        let (route, numbered) = (graphs.route(&batch.source)?, batch.records().zip(before + 1..));
        Ok(numbered
            .filter_map(|(record, position)| Some((graphs.read(route, record).transpose()?, position)))
            .collect())
    };
    let outcome = in_order(files, jobs, work, |done| {
        match done {
            Done::Other(Event::Unreadable(message)) => return Err(Fatal::Other(message)),
            Done::Other(Event::Opened { name, note, .. }) => {
                file = name;
                note.into_iter().for_each(|note| tell(note, false));
            }
            Done::Other(Event::Skipped(note)) => tell(note, false),
            Done::Other(_) => {}
            Done::Batch(records) => {
                for (subject, position) in records? {
                    total += 1;
                    match subject.and_then(|it| it.apply(|graph| definitions.add(&it.input, graph)).map(|()| it)) {
                        Err(failure) => tell(failure.note(position).in_file(&file), true),
                        Ok(subject) => {
                            added += 1;
                            let is_news = |note: &Note| !(note.is_advice && std::mem::replace(&mut has_advised, true));
                            subject.notes(None, position).filter(is_news).for_each(|it| tell(it.in_file(&file), false));
                        }
                    }
                }
            }
        }
        Ok(())
    });
    progress.finish_and_clear();
    outcome?;
    if added == 0 {
        return Err(Fatal::Other("--definitions gives no definition that can be used".into()));
    }
    tell(format!("read {added} of {}", counted(total, "definition", "definitions")), false);
    Ok(if added == total { Status::Success } else { Status::Partial })
}

/// A word a line, or in the first column of a table with tabs.
pub fn read_stop_words(path: &Path, encoding: Encoding, definitions: &mut Definitions) -> Result<(), Fatal> {
    let text =
        decode::read_to_string(path, encoding, FLAGS).map_err(|error| Fatal::Other(cannot_read(path, &error)))?;
    for line in
        text.lines().map(|line| line.trim_start_matches('\u{FEFF}').trim()).filter(|line| !line.starts_with("# "))
    {
        definitions.add_stop_word(line.split('\t').next().unwrap_or_default().trim());
    }
    Ok(())
}

//! Reads the files of definitions and of stop words.

use std::path::Path;

use super::source::{Found, GraphSource};
use crate::Definitions;
use crate::cli::batch::{Done, in_order};
use crate::cli::inputs::{Event, Inputs};
use crate::cli::{FLAGS, Fatal, Status, say};
use crate::diagnostic::counted;
use crate::format::decode::{self, Encoding};
use crate::output::Note;
use crate::stream::{Batch, cannot_read};

/// A bad definition is reported and left out. Without a whole file, though, every result would be wrong.
pub fn read_definitions(
    files: Inputs,
    source: &GraphSource,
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
    let work = |batch: &Batch, before: usize| -> Vec<(Found, usize)> {
        let numbered = batch.records().zip(before + 1..);
        numbered.filter_map(|(record, position)| Some((source.graph(record, false)?, position))).collect()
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
                for (found, position) in records {
                    let failure = match (&found.graph, &found.input) {
                        (Ok(graph), Some(input)) => definitions.add(input, graph).err(),
                        (graph, _) => graph.as_ref().err().cloned(),
                    };
                    (total, added) = (total + 1, added + usize::from(failure.is_none()));
                    let is_news = |note: &Note| !(note.is_advice && std::mem::replace(&mut has_advised, true));
                    for note in found.notes(failure.as_ref(), position).into_iter().filter(is_news) {
                        tell(note.in_file(&file), failure.is_some());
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

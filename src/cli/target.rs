//! Whether the results of a run go to one document, or to one for each input file.

use std::path::{Path, PathBuf};

use super::Fatal;
use super::destination::Destination;
use super::document::Document;
use super::folder::Folder;
use super::inputs::{Event, Inputs};
use crate::Grammar;
use crate::output::{Format, Output};

pub enum Target {
    One(Document),
    Many(Folder),
}

impl From<Destination> for Target {
    fn from(destination: Destination) -> Self {
        Self::One(destination.into())
    }
}

impl Target {
    /// What `-o` names, or standard output.
    pub fn open(path: Option<&Path>, output: &Output, grammar: &Grammar, inputs: &mut Inputs) -> Result<Self, Fatal> {
        let grammar_files: Vec<PathBuf> = grammar.files().map(Path::to_owned).collect();
        Self::with_header(path, output.format, output.header(), &grammar_files, inputs)
    }

    /// Like the inputs, the files that are `read_too` are never overwritten.
    pub fn with_header(
        path: Option<&Path>,
        format: Format,
        header: String,
        read_too: &[PathBuf],
        inputs: &mut Inputs,
    ) -> Result<Self, Fatal> {
        let read_too = read_too.iter().map(PathBuf::as_path);
        if let Some(folder) = path.filter(|path| Folder::is_meant_by(path)) {
            // A file's results are not to depend on which other files the run has.
            inputs.counts_by_file = true;
            return Folder::plan(folder, format, header, inputs, read_too).map(Self::Many);
        }
        let mut destination = Destination::open(path, read_too.chain(inputs.paths()))?;
        destination.write(&header)?;
        Ok(Self::One(Document::new(destination, Some(format))))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::One(document) if document.is_terminal())
    }

    pub fn follow(&mut self, event: &Event) -> Result<(), Fatal> {
        match (self, event) {
            (Self::Many(folder), Event::Opened { relative, .. }) => folder.begin_file(relative),
            _ => Ok(()),
        }
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        match self {
            Self::One(document) => document.write(text),
            Self::Many(folder) => folder.current.as_mut().map_or(Ok(()), |document| document.write(text)),
        }
    }

    pub fn finish(self) -> Result<(), Fatal> {
        match self {
            Self::One(document) => document.finish(),
            Self::Many(mut folder) => folder.finish_file(),
        }
    }
}

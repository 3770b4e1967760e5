//! `-o FOLDER/`: a file of results for each file of inputs.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Fatal;
use super::destination::{Destination, overwrites_input};
use super::document::Document;
use super::inputs::{Inputs, STANDARD_INPUT};
use crate::format::unpack::unpacked_name;
use crate::output::Format;

pub struct Folder {
    path: PathBuf,
    format: Format,
    header: String,
    /// The results of the file that is being read.
    pub current: Option<Document>,
}

impl Folder {
    pub fn is_meant_by(path: &Path) -> bool {
        path != Path::new("-") && (path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir())
    }

    /// Writes nothing yet. It refuses a run in which one result would replace another, an input or a grammar file.
    pub fn plan<'a>(
        path: &Path,
        format: Format,
        header: String,
        inputs: &'a Inputs,
        grammar_files: impl Iterator<Item = &'a Path>,
    ) -> Result<Self, Fatal> {
        if inputs.paths().any(|input| input == Path::new(STANDARD_INPUT)) {
            let why = "standard input has no name for a file in it; name the inputs, or a file after -o";
            return Err(Fatal::Other(format!("{} is a folder, and {why}", path.display())));
        }
        let folder = Self { path: path.into(), format, header, current: None };
        let read: HashSet<_> = inputs.paths().chain(grammar_files).filter_map(identity).collect();
        let shared = |one: &Path, other: &Path, output: &Path| {
            let [one, other, output] = [one, other, output].map(Path::display);
            Err(Fatal::Other(format!("{one} and {other} would both be written to {output}; nothing was written")))
        };
        let planned: Vec<_> = inputs.survey().into_iter().map(|(name, own)| (name, folder.file_for(&own))).collect();
        let mut writers = HashMap::new();
        for (name, output) in &planned {
            if identity(output).is_some_and(|output| read.contains(&output)) {
                return Err(overwrites_input(output.display()));
            }
            // Links in the folder can give one file two names.
            if let Some(earlier) = writers.insert(output.canonicalize().unwrap_or_else(|_| output.clone()), name) {
                return shared(earlier, name, output);
            }
        }
        // One input's file may also be where another needs a folder.
        for (name, output) in &planned {
            if let Some((above, other)) = output.ancestors().skip(1).find_map(|above| writers.get_key_value(above)) {
                return shared(other, name, above);
            }
        }
        Ok(folder)
    }

    fn file_for(&self, relative: &Path) -> PathBuf {
        let extension = match self.format {
            Format::Penman => "penman",
            Format::Hypergraph => "hypergraph",
            Format::Lines => "txt",
            Format::Jsonl => "jsonl",
            Format::Conllu => "conllu",
            Format::Corpus | Format::AnnotatedCorpus => "corpus",
            Format::Dot => "dot",
            Format::Svg => "svg",
            Format::Html => "html",
        };
        self.path.join(unpacked_name(relative).with_extension(extension))
    }

    pub fn begin_file(&mut self, relative: &Path) -> Result<(), Fatal> {
        self.finish_file()?;
        let file = self.file_for(relative);
        let parent = file.parent().unwrap_or(&self.path);
        std::fs::create_dir_all(parent)
            .map_err(|error| Fatal::Other(format!("cannot make the folder {}: {error}", parent.display())))?;
        let mut destination = Destination::open(Some(&file), [])?;
        destination.write(&self.header)?;
        self.current = Some(Document::new(destination, Some(self.format)));
        Ok(())
    }

    pub fn finish_file(&mut self) -> Result<(), Fatal> {
        self.current.take().map_or(Ok(()), Document::finish)
    }
}

/// What all names of one file share. Handles would tell too, but thousands cannot be open at once.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

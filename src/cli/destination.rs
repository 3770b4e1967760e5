//! Where results go: standard output, or a file that is replaced only by a complete run.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::Fatal;
use super::inputs::STANDARD_INPUT;
use crate::grammar::Grammar;

enum Sink {
    Standard(io::Stdout),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
    Replacing(NamedTempFile, PathBuf),
}

pub struct Destination {
    name: String,
    sink: Sink,
}

impl Destination {
    pub fn standard() -> Self {
        Self { name: "standard output".into(), sink: Sink::Standard(io::stdout()) }
    }

    /// Refuses a file that is one of the inputs, or part of the grammar.
    pub fn open<'a>(
        path: Option<&Path>,
        grammar: &'a Grammar,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self, Fatal> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::standard());
        };
        let name = path.display().to_string();
        if let Some(target) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() {
            let handle = |path: &Path| {
                if path == Path::new(STANDARD_INPUT) {
                    Handle::stdin().ok()
                } else {
                    path.is_file().then(|| Handle::from_path(path).ok())?
                }
            };
            let grammar_files = grammar.0.sources.files.iter().filter_map(|file| file.path.as_deref());
            if inputs.into_iter().chain(grammar_files).any(|input| handle(input).is_some_and(|input| input == target)) {
                return Err(Fatal::Other(format!("refusing to overwrite {name}, which is an input of this run")));
            }
        }
        let sink = Self::sink(path).map_err(|error| failure(&name, error))?;
        Ok(Self { name, sink })
    }

    fn sink(path: &Path) -> io::Result<Sink> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) || path.starts_with("/dev/stdout") {
            return File::options().append(true).open(path).map(Sink::Direct);
        }
        // A link stays a link, and what it points to is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let draft = tempfile::Builder::new().prefix(".irtg-").suffix(".tmp").make_in(folder, create)?;
        if let Some(metadata) = existing {
            fs::set_permissions(draft.path(), metadata.permissions())?;
        }
        Ok(Sink::Replacing(draft, target))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Standard(out) if out.is_terminal())
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        let out: &mut dyn Write = match &mut self.sink {
            Sink::Standard(out) => out,
            Sink::Direct(file) => file,
            Sink::Replacing(draft, _) => draft.as_file_mut(),
        };
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|error| failure(&self.name, error))
    }

    pub fn finish(self) -> Result<(), Fatal> {
        let Sink::Replacing(draft, target) = self.sink else { return Ok(()) };
        draft.persist(target).map(drop).map_err(|error| failure(&self.name, error.error))
    }
}

fn failure(name: &str, error: io::Error) -> Fatal {
    if error.kind() == io::ErrorKind::BrokenPipe {
        Fatal::ClosedPipe
    } else {
        Fatal::Other(format!("cannot write {name}: {error}"))
    }
}

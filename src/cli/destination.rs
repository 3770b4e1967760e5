//! Where results go: standard output, or a file that is replaced only by a complete run.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;

use super::Fatal;
use super::inputs::STANDARD_INPUT;
use crate::format::save::NewFile;

pub struct Destination {
    name: String,
    /// None for standard output.
    file: Option<NewFile>,
}

impl Destination {
    pub fn standard() -> Self {
        Self { name: "standard output".into(), file: None }
    }

    /// Refuses a file that is one of the inputs.
    pub fn open<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self, Fatal> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        if let Some(target) = path.map_or_else(|| regular(Handle::stdout()), regular_file) {
            let handle = |input: &Path| {
                if input == Path::new(STANDARD_INPUT) { regular(Handle::stdin()) } else { regular_file(input) }
            };

            if inputs.into_iter().any(|input| handle(input).is_some_and(|input| input == target)) {
                return Err(overwrites_input(name));
            }
        }
        let file = path.map(NewFile::create).transpose().map_err(|error| failure(&name, error))?;
        Ok(Self { name, file })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_none() && io::stdout().is_terminal()
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        let written = match &mut self.file {
            Some(file) => file.write(text.as_bytes()),
            None => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
        };
        written.map_err(|error| failure(&self.name, error))
    }

    pub fn finish(self) -> Result<(), Fatal> {
        self.file.map_or(Ok(()), NewFile::finish).map_err(|error| failure(&self.name, error))
    }
}

pub fn overwrites_input(name: impl std::fmt::Display) -> Fatal {
    Fatal::Other(format!("refusing to overwrite {name}, which is an input of this run"))
}

fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
}

/// Merely opening a named pipe would wait for its other end.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

fn failure(name: &str, error: io::Error) -> Fatal {
    if error.kind() == io::ErrorKind::BrokenPipe {
        Fatal::ClosedPipe
    } else {
        Fatal::Other(format!("cannot write {name}: {error}"))
    }
}

//! Where results go: standard output, or a file that is replaced only by a complete run.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;
use same_file::Handle;

use super::Fatal;
use super::inputs::STANDARD_INPUT;
use crate::format::unpack::Compression;

enum Sink {
    Standard(io::Stdout),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
    /// The draft has no name, so a run that is killed leaves nothing behind.
    Replacing(File, PathBuf),
}

pub struct Destination {
    name: String,
    sink: Sink,
    /// For a name that ends in `.gz`. It holds what has been compressed and is not yet written.
    gzip: Option<Box<GzEncoder<Vec<u8>>>>,
}

impl Destination {
    pub fn standard() -> Self {
        Self { name: "standard output".into(), sink: Sink::Standard(io::stdout()), gzip: None }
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
        let sink = path.map_or(Ok(Sink::Standard(io::stdout())), Self::sink).map_err(|error| failure(&name, error))?;
        let is_gzip = path.and_then(Compression::by_name) == Some(Compression::Gzip);
        let gzip = is_gzip.then(|| Box::new(GzEncoder::new(Vec::new(), flate2::Compression::default())));
        Ok(Self { name, sink, gzip })
    }

    fn sink(path: &Path) -> io::Result<Sink> {
        if let Ok(metadata) = path.metadata() {
            // Opening it also refuses a file that is write-protected, which a rename would replace.
            let file = File::options().append(true).open(path)?;
            let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
            if is_descriptor || !metadata.is_file() {
                return Ok(Sink::Direct(file));
            }
        }
        // A link stays a link, and what it points to is replaced.
        let unborn = || path.read_link().map_or(path.into(), |linked| folder_of(path).join(linked));
        let target = path.canonicalize().unwrap_or_else(|_| unborn());
        Ok(Sink::Replacing(tempfile::tempfile_in(folder_of(&target))?, target))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Standard(out) if out.is_terminal())
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        let Some(gzip) = &mut self.gzip else { return self.write_bytes(text.as_bytes()) };
        gzip.write_all(text.as_bytes()).map_err(|error| failure(&self.name, error))?;
        let packed = std::mem::take(gzip.get_mut());
        self.write_bytes(&packed)
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Fatal> {
        let out: &mut dyn Write = match &mut self.sink {
            Sink::Standard(out) => out,
            Sink::Direct(file) | Sink::Replacing(file, _) => file,
        };
        out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| failure(&self.name, error))
    }

    pub fn finish(mut self) -> Result<(), Fatal> {
        if let Some(gzip) = self.gzip.take() {
            let rest = gzip.finish().map_err(|error| failure(&self.name, error))?;
            self.write_bytes(&rest)?;
        }
        let Sink::Replacing(draft, target) = self.sink else { return Ok(()) };
        replace(&target, draft).map_err(|error| failure(&self.name, error))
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(target: &Path, mut draft: File) -> io::Result<()> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut named = tempfile::Builder::new().prefix(".irtg-").suffix(".tmp").make_in(folder_of(target), create)?;
    if let Ok(metadata) = target.metadata() {
        named.as_file().set_permissions(metadata.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, named.as_file_mut())?;
    named.persist(target).map(drop).map_err(|error| error.error)
}

fn failure(name: &str, error: io::Error) -> Fatal {
    if error.kind() == io::ErrorKind::BrokenPipe {
        Fatal::ClosedPipe
    } else {
        Fatal::Other(format!("cannot write {name}: {error}"))
    }
}

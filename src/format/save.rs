//! Writes a file so that it is replaced only by a complete text.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;

use super::unpack::Compression;

pub struct NewFile {
    /// A draft, which has no name, so a run that is killed leaves nothing behind.
    file: File,
    /// None for a device or a pipe, which cannot be replaced and is written directly.
    target: Option<PathBuf>,
    /// For a name that ends in `.gz`. It holds what has been compressed and is not yet written.
    gzip: Option<Box<GzEncoder<Vec<u8>>>>,
}

impl NewFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let is_gzip = Compression::by_name(path) == Some(Compression::Gzip);
        let gzip = is_gzip.then(|| Box::new(GzEncoder::new(Vec::new(), flate2::Compression::default())));
        if let Ok(metadata) = path.metadata() {
            // Opening it also refuses a file that is write-protected, which a rename would replace.
            let file = File::options().append(true).open(path)?;
            let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
            if is_descriptor || !metadata.is_file() {
                return Ok(Self { file, target: None, gzip });
            }
        }
        // A link stays a link, and what it points to is replaced.
        let unborn = || path.read_link().map_or(path.into(), |linked| folder_of(path).join(linked));
        let target = path.canonicalize().unwrap_or_else(|_| unborn());
        Ok(Self { file: tempfile::tempfile_in(folder_of(&target))?, target: Some(target), gzip })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(gzip) = &mut self.gzip else { return self.file.write_all(bytes) };
        gzip.write_all(bytes)?;
        self.file.write_all(&std::mem::take(gzip.get_mut()))
    }

    pub fn finish(self) -> io::Result<()> {
        let Self { mut file, target, gzip } = self;
        if let Some(gzip) = gzip {
            file.write_all(&gzip.finish()?)?;
        }
        target.map_or(Ok(()), |target| replace(&target, file))
    }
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

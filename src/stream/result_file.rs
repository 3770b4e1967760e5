//! One side of a comparison of results.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::FileQueue;
use crate::format::decode::Reader;

/// How much of a file's beginning shows what it holds.
const HEAD_BYTES: u64 = 1 << 16;

/// Results that are still to be read: PENMAN, JSON Lines, CoNLL-U, an Alto corpus, or a value on each line.
pub struct ResultFile {
    pub(crate) name: PathBuf,
    reader: Option<Reader<'static>>,
}

impl fmt::Debug for ResultFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("ResultFile").field(&self.name).finish()
    }
}

impl ResultFile {
    /// A file, or the treebanks of a directory or an archive.
    pub fn at(path: impl AsRef<Path>) -> Self {
        Self { name: path.as_ref().into(), reader: None }
    }

    /// A reader, which is read as a file of this name would be.
    pub fn from_reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), reader: Some(Box::new(reader)) }
    }

    /// Two queues that begin alike. A pipe can be read only once, so its head is kept.
    pub(crate) fn twice(self) -> io::Result<[FileQueue; 2]> {
        let (mut queues, name) = ([FileQueue::default(), FileQueue::default()], self.name.to_string_lossy());
        let is_pipe = self.name.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        let mut reader: Reader = match self.reader {
            Some(reader) => reader,
            None if is_pipe => Box::new(File::open(&self.name)?),
            None => {
                queues.iter_mut().for_each(|queue| queue.push(&self.name));
                return Ok(queues);
            }
        };
        let mut head = Vec::new();
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        queues[0].push_reader(&name, io::Cursor::new(head.clone()));
        queues[1].push_reader(&name, io::Cursor::new(head).chain(reader));
        Ok(queues)
    }

    pub(crate) fn into_queue(self) -> FileQueue {
        let mut files = FileQueue::default();
        match self.reader {
            Some(reader) => files.push_reader(&self.name.to_string_lossy(), reader),
            None => files.push(&self.name),
        }
        files
    }
}

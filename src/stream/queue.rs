//! Files, directories, archives and readers, opened one after another.
//!
//! A path may stand for many files, and some of them may be skipped or damaged. Whoever reads the records
//! wants to hear of each in its turn, and to go on with the next. So all that is found becomes a [`Turn`].

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::archive::{Archive, ArchiveItem, is_archive};
use super::{Reading, Records, files_at};
use crate::format::decode::Reader;

pub enum Turn {
    Opened {
        /// Its path below the directory that was named, or else from its own or its archive's name on.
        relative: PathBuf,
        records: Box<Records<'static>>,
    },
    /// A note on a part of a directory or an archive that is not read.
    Skipped(String),
    /// The message names the path.
    Unreadable(#[cfg_attr(not(feature = "python"), expect(dead_code))] PathBuf, String),
}

/// How a path becomes bytes. A front end may want to count them, or give some path a meaning of its own.
pub trait Opener {
    fn file(&self, path: &Path, reading: &Reading) -> Result<Records<'static>, String> {
        File::open(path).and_then(|file| reading.open(path, file)).map_err(|error| cannot_read(path, &error))
    }

    fn archive(&self, path: &Path) -> io::Result<Archive> {
        Archive::open(path, File::open(path)?)
    }
}

/// Opens each path as the file that it names.
pub struct FileSystem;

impl Opener for FileSystem {}

enum Waiting {
    File {
        path: PathBuf,
        relative: PathBuf,
    },
    Reader(PathBuf, Reader<'static>),
    /// What was found while directories were searched, and is told in its turn.
    Told(Turn),
}

#[derive(Default)]
pub struct FileQueue {
    waiting: VecDeque<Waiting>,
    /// The one whose members are being opened.
    archive: Option<Archive>,
}

impl FileQueue {
    /// Adds a file, or the treebanks of a directory or an archive.
    pub fn push(&mut self, path: &Path) {
        let mut notes = Vec::new();
        let found = files_at(path, &mut notes);
        self.waiting.extend(notes.into_iter().map(|note| Waiting::Told(Turn::Skipped(note))));
        match found {
            Ok(files) => self.waiting.extend(files.into_iter().map(|file| {
                let below = file.strip_prefix(path).ok().filter(|below| !below.as_os_str().is_empty());
                Waiting::File { relative: below.unwrap_or(own_name(&file)).into(), path: file }
            })),
            Err(message) => self.waiting.push_back(Waiting::Told(Turn::Unreadable(path.into(), message))),
        }
    }

    /// Adds a reader, which is read as a file of this name would be.
    pub fn push_reader(&mut self, name: &str, reader: impl Read + Send + 'static) {
        self.waiting.push_back(Waiting::Reader(name.into(), Box::new(reader)));
    }

    #[cfg(feature = "python")]
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.archive.is_none()
    }

    /// The files and archives that have not been opened yet.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files().map(|(path, _)| path)
    }

    fn files(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.waiting.iter().filter_map(|waiting| match waiting {
            Waiting::File { path, relative } => Some((path.as_path(), relative.as_path())),
            Waiting::Reader(..) | Waiting::Told(_) => None,
        })
    }

    /// The name and the relative path of each file that is to be opened. A tar archive has no table of
    /// contents, so this reads it through. What is wrong with one is said when its turn comes.
    pub fn survey(&self) -> Vec<(PathBuf, PathBuf)> {
        let mut files = Vec::new();
        for (path, relative) in self.files() {
            if !is_archive(path) {
                files.push((path.into(), relative.into()));
            } else if let Ok(archive) = FileSystem.archive(path) {
                files.extend(archive.filter_map(|item| match item {
                    ArchiveItem::Treebank(inner, _) => Some((path.join(&inner), relative.join(&inner))),
                    ArchiveItem::Skipped(_) | ArchiveItem::Unreadable(_) => None,
                }));
            }
        }
        files
    }

    /// An archive lends out one member at a time, so the records of the last turn must have been dropped.
    pub fn next(&mut self, reading: &Reading, opener: &impl Opener) -> Option<Turn> {
        loop {
            if let Some(turn) = self.next_member(reading) {
                return Some(turn);
            }
            match self.waiting.pop_front()? {
                Waiting::Told(turn) => return Some(turn),
                Waiting::Reader(name, reader) => return Some(Turn::of_reader(&name, name.clone(), reader, reading)),
                Waiting::File { path, relative } if !is_archive(&path) => {
                    return Some(Turn::of(&path, relative, opener.file(&path, reading)));
                }
                Waiting::File { path, .. } => match opener.archive(&path) {
                    Ok(archive) => self.archive = Some(archive),
                    Err(error) => return Some(Turn::Unreadable(path.clone(), cannot_read(&path, &error))),
                },
            }
        }
    }

    fn next_member(&mut self, reading: &Reading) -> Option<Turn> {
        let mut archive = self.archive.take()?;
        let turn = match archive.next()? {
            ArchiveItem::Treebank(inner, member) => {
                Turn::of_reader(&archive.path().join(&inner), own_name(archive.path()).join(inner), member, reading)
            }
            ArchiveItem::Skipped(note) => Turn::Skipped(note),
            ArchiveItem::Unreadable(message) => Turn::Unreadable(archive.path().into(), message),
        };
        self.archive = Some(archive);
        Some(turn)
    }
}

impl Turn {
    fn of(name: &Path, relative: PathBuf, records: Result<Records<'static>, String>) -> Self {
        match records {
            Ok(records) => Self::Opened { relative, records: Box::new(records) },
            Err(message) => Self::Unreadable(name.into(), message),
        }
    }

    fn of_reader(name: &Path, relative: PathBuf, reader: impl Read + Send + 'static, reading: &Reading) -> Self {
        Self::of(name, relative, reading.open(name, reader).map_err(|error| cannot_read(name, &error)))
    }
}

pub fn cannot_read(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

fn own_name(path: &Path) -> &Path {
    Path::new(path.file_name().unwrap_or_default())
}

//! The files that a command line names, read one after another as batches.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use same_file::Handle;

use super::feed::{Feed, Stop};
use crate::format::decode::Encoding;
use crate::stream::{Archive, ArchiveItem, Batch, InputFormat, Reading, Records, Wanted, files_at, is_archive};
use crate::threads::thread_count;
use crate::translate::Translator;

pub const STANDARD_INPUT: &str = "-";

#[derive(Args)]
pub struct InputArgs {
    /// Files, or directories or archives of .conllu files; `-` or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// The input format [default: recognised from each file]
    #[arg(long, value_name = "FORMAT")]
    pub input_format: Option<InputFormat>,
}

#[derive(Args)]
pub struct JobsArg {
    /// How many threads to use [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl JobsArg {
    pub fn get(&self) -> usize {
        thread_count(self.jobs)
    }
}

pub enum Event {
    /// A file begins. A note says what was passed over in it.
    Opened {
        name: String,
        /// Its path below the directory that was named, or else from its own or its archive's name on.
        relative: PathBuf,
        note: Option<String>,
    },
    Unreadable(String),
    /// A note on a part of a directory or an archive that is not read.
    Skipped(String),
    /// All that has come is done, and more is awaited.
    Idle,
    /// With the number of records before it in the run.
    Records(Batch, usize),
}

enum Waiting {
    File {
        path: PathBuf,
        relative: PathBuf,
    },
    /// What was found while directories were searched, and is told in its turn.
    Told(Event),
}

impl Waiting {
    fn file(&self) -> Option<(&Path, &Path)> {
        match self {
            Self::File { path, relative } => Some((path, relative)),
            Self::Told(_) => None,
        }
    }
}

pub struct Inputs {
    pub progress: ProgressBar,
    /// A person is typing the inputs, and wants each message at once.
    pub is_interactive: bool,
    /// Some input is a pipe or a terminal, and may be long in coming.
    pub is_live: bool,
    pub stop: Stop,
    /// Only errors are to be shown.
    pub is_quiet: bool,
    /// Positions begin again with each file.
    pub counts_by_file: bool,
    waiting: VecDeque<Waiting>,
    archive: Option<Archive>,
    current: Option<Records<'static>>,
    position: usize,
    reading: Reading,
}

impl Inputs {
    pub fn find(arguments: &InputArgs, encoding: Encoding, wanted: Vec<Wanted>) -> Self {
        Self::read_as(arguments, Reading { wanted, encoding, ..Reading::default() })
    }

    pub fn for_translator(arguments: &InputArgs, encoding: Encoding, translator: &Translator) -> Self {
        Self::read_as(arguments, Reading { encoding, ..translator.reading() })
    }

    fn read_as(arguments: &InputArgs, reading: Reading) -> Self {
        let named = if arguments.files.is_empty() { &[STANDARD_INPUT.into()][..] } else { &arguments.files };
        let mut waiting = VecDeque::new();
        for path in named {
            let mut notes = Vec::new();
            let found = files_at(path, &mut notes);
            waiting.extend(notes.into_iter().map(|note| Waiting::Told(Event::Skipped(note))));
            match found {
                Ok(files) => waiting.extend(files.into_iter().map(|file| {
                    let below = file.strip_prefix(path).ok().filter(|below| !below.as_os_str().is_empty());
                    Waiting::File { relative: below.unwrap_or(own_name(&file)).into(), path: file }
                })),
                Err(message) => waiting.push_back(Waiting::Told(Event::Unreadable(message))),
            }
        }
        let paths = || waiting.iter().filter_map(Waiting::file).map(|(path, _)| path);
        let is_live = paths().any(is_live);
        let is_interactive = named.iter().any(|path| path == Path::new(STANDARD_INPUT)) && io::stdin().is_terminal();
        let size =
            |path: &Path| path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        let progress = match paths().map(size).sum::<Option<u64>>() {
            _ if is_interactive || !io::stderr().is_terminal() => ProgressBar::hidden(),
            Some(bytes) => ProgressBar::new(bytes).with_style(style("{wide_bar} {percent:>3}%  {msg}  {eta} left")),
            None => ProgressBar::no_length().with_style(style("{spinner} {msg}  {elapsed}")),
        };
        Self {
            progress,
            is_interactive,
            is_live,
            stop: Stop::default(),
            is_quiet: false,
            counts_by_file: false,
            waiting,
            archive: None,
            current: None,
            position: 0,
            reading: Reading { format: arguments.input_format, ..reading },
        }
    }

    pub fn silence(&mut self) {
        (self.is_quiet, self.progress) = (true, ProgressBar::hidden());
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.waiting.iter().filter_map(Waiting::file).map(|(path, _)| path)
    }

    /// The name and the relative path of each file that is to be opened. A tar archive has no table of
    /// contents, so this reads it through. What is wrong with one is said when its turn comes.
    pub fn survey(&self) -> Vec<(PathBuf, PathBuf)> {
        let mut files = Vec::new();
        for (path, relative) in self.waiting.iter().filter_map(Waiting::file) {
            if !is_archive(path) {
                files.push((path.into(), relative.into()));
            } else if let Ok(archive) = File::open(path).and_then(|file| Archive::open(path, file)) {
                files.extend(archive.filter_map(|entry| match entry {
                    ArchiveItem::Treebank(inner, _) => Some((path.join(&inner), relative.join(&inner))),
                    ArchiveItem::Skipped(_) | ArchiveItem::Unreadable(_) => None,
                }));
            }
        }
        files
    }

    pub fn next(&mut self, most_records: usize) -> Option<Event> {
        if let Some(batch) = self.current.as_mut().and_then(|records| records.next_batch(most_records)) {
            let before = self.position;
            self.position += batch.len();
            return Some(Event::Records(batch, before));
        }
        self.current = None;
        loop {
            if let Some(event) = self.next_member() {
                return Some(event);
            }
            match self.waiting.pop_front()? {
                Waiting::Told(event) => return Some(event),
                Waiting::File { path, relative } if !is_archive(&path) => return Some(self.open(&path, relative)),
                Waiting::File { path, .. } => {
                    match File::open(&path).and_then(|file| Archive::open(&path, self.progress.wrap_read(file))) {
                        Ok(archive) => self.archive = Some(archive),
                        Err(error) => return Some(unreadable(path.display(), &error)),
                    }
                }
            }
        }
    }

    fn next_member(&mut self) -> Option<Event> {
        let mut archive = self.archive.take()?;
        let event = match archive.next()? {
            ArchiveItem::Treebank(inner, member) => {
                let name = archive.path().join(&inner);
                let records = self.reading.open(&name, member);
                self.begin(name.display().to_string(), own_name(archive.path()).join(inner), records, false)
            }
            ArchiveItem::Skipped(note) => Event::Skipped(note),
            ArchiveItem::Unreadable(message) => Event::Unreadable(message),
        };
        self.archive = Some(archive);
        Some(event)
    }

    fn open(&mut self, path: &Path, relative: PathBuf) -> Event {
        let is_standard = path == Path::new(STANDARD_INPUT);
        let name = if is_standard { "<stdin>".into() } else { path.display().to_string() };
        let raw: io::Result<Box<dyn Read + Send>> =
            if is_standard { Ok(Box::new(io::stdin())) } else { File::open(path).map(|file| Box::new(file) as _) };
        let is_live = is_live(path);
        let raw = raw.and_then(|raw| Ok(if is_live { Box::new(Feed::start(raw, self.stop.clone())?) } else { raw }));
        let records = raw.and_then(|raw| self.reading.open(Path::new(&name), self.progress.wrap_read(raw)));
        self.begin(name, relative, records, is_live)
    }

    fn begin(
        &mut self,
        name: String,
        relative: PathBuf,
        records: io::Result<Records<'static>>,
        is_live: bool,
    ) -> Event {
        let records = match records {
            Ok(records) => self.current.insert(records),
            Err(error) => return unreadable(name, &error),
        };
        records.is_live = is_live;
        if self.counts_by_file {
            self.position = 0;
        }
        Event::Opened { name, relative, note: records.title_warning() }
    }
}

fn unreadable(name: impl std::fmt::Display, error: &io::Error) -> Event {
    Event::Unreadable(format!("cannot read {name}: {error}"))
}

fn own_name(path: &Path) -> &Path {
    Path::new(path.file_name().unwrap_or_default())
}

fn is_live(path: &Path) -> bool {
    if path == Path::new(STANDARD_INPUT) {
        !Handle::stdin().and_then(|input| input.as_file().metadata()).is_ok_and(|metadata| metadata.is_file())
    } else {
        path.metadata().is_ok_and(|metadata| !metadata.is_file())
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

//! The files that a command line names, read one after another as batches.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use same_file::Handle;

use super::Fatal;
use super::feed::{Feed, Stop};
use crate::format::decode::Encoding;
use crate::limits::Limits;
use crate::stream::{Batch, InputFormat, Records, Wanted};

pub const STANDARD_INPUT: &str = "-";
const MAX_JOBS: usize = 256;

#[derive(Args)]
pub struct InputArgs {
    /// Files, or directories of .conllu files; `-` or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// The input format [default: recognised from each file]
    #[arg(long, value_name = "FORMAT")]
    pub input_format: Option<InputFormat>,

    /// How many threads to use [default: one a core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

pub enum Event {
    /// A file begins. A note says what was passed over in it.
    Opened {
        name: String,
        note: Option<String>,
    },
    Unreadable(String),
    /// All that has come is done, and more is awaited.
    Idle,
    /// With the number of records before it in the run.
    Records(Batch, usize),
}

pub struct Inputs {
    pub jobs: usize,
    pub progress: ProgressBar,
    /// A person is typing the inputs, and wants each message at once.
    pub is_interactive: bool,
    /// Some input is a pipe or a terminal, and may be long in coming.
    pub is_live: bool,
    pub stop: Stop,
    /// Whether a blank line is passed over in a file of strings whose format was not named.
    pub skips_blank_lines: bool,
    waiting: VecDeque<Result<PathBuf, String>>,
    current: Option<Records<'static>>,
    position: usize,
    format: Option<InputFormat>,
    encoding: Encoding,
    wanted: Vec<Wanted>,
}

impl Inputs {
    pub fn find(arguments: &InputArgs, encoding: Encoding, wanted: Vec<Wanted>) -> Result<Self, Fatal> {
        let named = if arguments.files.is_empty() { &[STANDARD_INPUT.into()][..] } else { &arguments.files };
        let mut waiting = VecDeque::new();
        for path in named {
            match if path.is_dir() { treebanks_in(path) } else { Ok(vec![path.clone()]) } {
                Ok(files) if files.is_empty() => {
                    waiting.push_back(Err(format!("{} has no .conllu files", path.display())))
                }
                Ok(files) => waiting.extend(files.into_iter().map(Ok)),
                Err(error) => waiting.push_back(Err(format!("cannot read {}: {error}", path.display()))),
            }
        }
        let is_live = waiting.iter().flatten().any(|path| is_live(path));
        let is_interactive = named.iter().any(|path| path == Path::new(STANDARD_INPUT)) && io::stdin().is_terminal();
        let size =
            |path: &PathBuf| path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        let progress = match waiting.iter().flatten().map(size).sum::<Option<u64>>() {
            _ if is_interactive || !io::stderr().is_terminal() => ProgressBar::hidden(),
            Some(bytes) => ProgressBar::new(bytes).with_style(style("{wide_bar} {percent:>3}%  {msg}  {eta} left")),
            None => ProgressBar::no_length().with_style(style("{spinner} {msg}  {elapsed}")),
        };
        let jobs = arguments.jobs.map_or_else(default_jobs, NonZeroUsize::get).min(MAX_JOBS);
        Ok(Self {
            jobs,
            progress,
            is_interactive,
            is_live,
            stop: Stop::default(),
            skips_blank_lines: false,
            waiting,
            current: None,
            position: 0,
            format: arguments.input_format,
            encoding,
            wanted,
        })
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.waiting.iter().flatten().map(PathBuf::as_path)
    }

    pub fn next(&mut self, most_records: usize) -> Option<Event> {
        if let Some(batch) = self.current.as_mut().and_then(|records| records.next_batch(most_records)) {
            let before = self.position;
            self.position += batch.len();
            return Some(Event::Records(batch, before));
        }
        self.current = None;
        Some(self.waiting.pop_front()?.and_then(|path| self.open(&path)).unwrap_or_else(Event::Unreadable))
    }

    fn open(&mut self, path: &Path) -> Result<Event, String> {
        let is_standard = path == Path::new(STANDARD_INPUT);
        let name = if is_standard { "<stdin>".into() } else { path.display().to_string() };
        let raw: io::Result<Box<dyn Read + Send>> =
            if is_standard { Ok(Box::new(io::stdin())) } else { File::open(path).map(|file| Box::new(file) as _) };
        let is_live = is_live(path);
        let raw = raw.and_then(|raw| Ok(if is_live { Box::new(Feed::start(raw, self.stop.clone())?) } else { raw }));
        let format = self.format.or(is_treebank(path).then_some(InputFormat::Conllu));
        let records =
            raw.and_then(|raw| Records::open(&name, self.progress.wrap_read(raw), format, self.encoding, &self.wanted));
        let records = self.current.insert(records.map_err(|error| format!("cannot read {name}: {error}"))?);
        records.is_live = is_live;
        if self.skips_blank_lines && format.is_none() {
            records.skip_blank_lines();
        }
        let note = records
            .title_lines
            .first()
            .map(|line| format!("{name}:{line}: warning: this is taken for a title, and skipped"));
        Ok(Event::Opened { name, note })
    }
}

fn is_live(path: &Path) -> bool {
    if path == Path::new(STANDARD_INPUT) {
        !Handle::stdin().and_then(|input| input.as_file().metadata()).is_ok_and(|metadata| metadata.is_file())
    } else {
        path.metadata().is_ok_and(|metadata| !metadata.is_file())
    }
}

/// One a core, but no more than can all meet the memory limit at once under `ulimit -v`. Tables grow
/// by doubling, so a thread may reserve twice what it uses.
fn default_jobs() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let cap = |line: &str| line.strip_prefix("Max address space")?.split_whitespace().next()?.parse::<u64>().ok();
    let fitting = limits.lines().find_map(cap).map(|bytes| bytes / (Limits::default().memory * 9 / 4));
    fitting.map_or(cores, |fitting| fitting.clamp(1, cores as u64) as usize)
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

fn is_treebank(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    [".conllu", ".conllup", ".conll", ".conllx"].iter().any(|ending| name.ends_with(ending))
}

/// The treebanks in a directory and those below it, in order of their names. Hidden files, such as
/// the `._` companions that macOS leaves, do not count.
fn treebanks_in(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = directory.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(std::fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        if entry.file_type()?.is_dir() {
            files.extend(treebanks_in(&entry.path())?);
        } else if is_treebank(&entry.path()) {
            files.push(entry.path());
        }
    }
    Ok(files)
}

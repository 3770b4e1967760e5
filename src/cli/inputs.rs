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
use crate::stream::{Batch, InputFormat, Reading, Records, Wanted, files_at};
use crate::threads::thread_count;
use crate::translate::Translator;

pub const STANDARD_INPUT: &str = "-";

#[derive(Args)]
pub struct InputArgs {
    /// Files, or directories of .conllu files; `-` or none is standard input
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
        note: Option<String>,
    },
    Unreadable(String),
    /// All that has come is done, and more is awaited.
    Idle,
    /// With the number of records before it in the run.
    Records(Batch, usize),
}

pub struct Inputs {
    pub progress: ProgressBar,
    /// A person is typing the inputs, and wants each message at once.
    pub is_interactive: bool,
    /// Some input is a pipe or a terminal, and may be long in coming.
    pub is_live: bool,
    pub stop: Stop,
    waiting: VecDeque<Result<PathBuf, String>>,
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
            match files_at(path) {
                Ok(files) => waiting.extend(files.into_iter().map(Ok)),
                Err(message) => waiting.push_back(Err(message)),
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
        Self {
            progress,
            is_interactive,
            is_live,
            stop: Stop::default(),
            waiting,
            current: None,
            position: 0,
            reading: Reading { format: arguments.input_format, ..reading },
        }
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
        let records = raw.and_then(|raw| self.reading.open(Path::new(&name), self.progress.wrap_read(raw)));
        let records = self.current.insert(records.map_err(|error| format!("cannot read {name}: {error}"))?);
        records.is_live = is_live;
        Ok(Event::Opened { name, note: records.title_warning() })
    }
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

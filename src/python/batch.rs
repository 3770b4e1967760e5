//! Translates what a Python iterator gives, a chunk at a time on several threads.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyIterator;
use rayon::prelude::*;

use super::results::Translation;
use super::translator::Translator;
use crate::limits::Interrupt;
use crate::output::TranslatedRecord;
use crate::stream::{self, FileQueue, FileSystem, Records, Turn};
use crate::threads::{pool, thread_count};

/// Long enough to keep the threads busy, and short enough that results seem to stream.
const CHUNK_TIME: Duration = Duration::from_millis(100);
/// Few enough that their results stay in the processor's cache.
const MAX_RECORDS_A_THREAD: usize = 128;
const SIGNAL_CHECK: Duration = Duration::from_millis(50);

enum Job {
    /// With its position.
    Record(stream::Batch, usize),
    Built(Box<crate::Input>, usize),
    Failed(Box<Translation>),
}

impl Job {
    fn failed(translation: Translation) -> Self {
        Self::Failed(Box::new(translation))
    }
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Batch(Mutex<Run>);

struct Run {
    translator: Py<Translator>,
    sources: Py<PyIterator>,
    files: FileQueue,
    current: Option<Records<'static>>,
    position: usize,
    /// What the iterator raised, which waits until the inputs before it have their results.
    raised: Option<PyErr>,
    threads: rayon::ThreadPool,
    chunk_size: usize,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(translator: Py<Translator>, sources: Py<PyIterator>, jobs: Option<NonZeroUsize>) -> PyResult<Self> {
        let jobs = thread_count(jobs);
        let threads = pool(jobs).map_err(PyRuntimeError::new_err)?;
        let (files, current, raised) = Default::default();
        Ok(Self(Mutex::new(Run {
            translator,
            sources,
            files,
            current,
            position: 0,
            raised,
            threads,
            chunk_size: jobs,
        })))
    }

    /// Empty at the end.
    fn next_chunk(&self, py: Python) -> PyResult<Vec<Translation>> {
        let (mut run, start) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        let mut jobs = Vec::new();
        while jobs.len() < run.chunk_size && run.raised.is_none() {
            match run.gather(py, &mut jobs) {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) if error.is_instance_of::<PyException>(py) => run.raised = Some(error),
                Err(interruption) => return Err(interruption),
            }
        }
        if jobs.is_empty() {
            return run.raised.take().map_or(Ok(Vec::new()), Err);
        }
        let (translator, threads) = (run.translator.get(), &run.threads);
        let translations = py.detach(|| translate(translator, jobs, threads))?;
        let wanted = if start.elapsed() < CHUNK_TIME { 2 * run.chunk_size } else { run.chunk_size / 2 };
        run.chunk_size =
            wanted.clamp(threads.current_num_threads(), MAX_RECORDS_A_THREAD * threads.current_num_threads());
        Ok(translations)
    }
}

impl Run {
    /// Takes one step toward the next jobs. False once the sources are used up.
    fn gather(&mut self, py: Python, jobs: &mut Vec<Job>) -> PyResult<bool> {
        let (translator, most) = (self.translator.get(), self.chunk_size - jobs.len());
        if let Some(records) = &mut self.current {
            let before = jobs.len();
            py.detach(|| take(records, most, &mut self.position, jobs));
            self.current.take_if(|_| jobs.len() < before + most);
        } else if let Some(turn) = next_turn(py, &mut self.files, translator) {
            match turn {
                Turn::Opened { records, .. } => self.current = Some(*records),
                Turn::Skipped(note) => super::warn(py, &note)?,
                Turn::Unreadable(path, message) => {
                    jobs.push(Job::failed(Translation::unreadable(path.display(), message)))
                }
            }
        } else {
            let Some(source) = self.sources.bind(py).clone().next().transpose()? else { return Ok(false) };
            if let Some(input) = super::value::Value::as_input(&source) {
                self.position += 1;
                jobs.push(Job::Built(Box::new(input), self.position));
                return Ok(true);
            }
            match super::translator::read_text(&translator.reading, &source)? {
                Some(records) => self.begin_text(records, jobs),
                None => self.files.push(&source.extract::<PathBuf>()?),
            }
        }
        Ok(true)
    }

    /// Even a text without an input gets a translation, so that a list of sentences stays in line with them.
    fn begin_text(&mut self, records: super::translator::Opened, jobs: &mut Vec<Job>) {
        let (before, position) = (jobs.len(), self.position + 1);
        let failure = match records {
            Ok(mut records) => {
                take(&mut records, 2, &mut self.position, jobs);
                self.current = (jobs.len() == before + 2).then_some(records);
                (jobs.len() == before).then(|| Translation::of_nothing(position))
            }
            Err(error) => Some(Translation::unreadable(position, error)),
        };
        self.position += usize::from(failure.is_some());
        jobs.extend(failure.map(Job::failed));
    }
}

/// Opening a file may wait, so other threads get the GIL. A run of texts has no files, and keeps it.
fn next_turn(py: Python, files: &mut FileQueue, translator: &Translator) -> Option<Turn> {
    if files.is_empty() { None } else { py.detach(|| files.next(&translator.reading, &FileSystem)) }
}

fn take(records: &mut Records, most: usize, position: &mut usize, jobs: &mut Vec<Job>) {
    for batch in std::iter::from_fn(|| records.next_batch(1)).take(most) {
        *position += 1;
        jobs.push(Job::Record(batch, *position));
    }
}

/// The calling thread only watches for signals, which Python handles on no other.
fn translate(translator: &Translator, jobs: Vec<Job>, threads: &rayon::ThreadPool) -> PyResult<Vec<Translation>> {
    let stopped = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&stopped);
    let interrupt: Interrupt = Arc::new(move || flag.load(Ordering::Relaxed));
    let work = |job| match job {
        _ if interrupt() => None,
        Job::Failed(translation) => Some(*translation),
        Job::Built(input, position) => Some(translator.translate_built(*input, position, Some(interrupt.clone()))),
        Job::Record(batch, position) => {
            let translate = |input: &_| translator.engine.translate_until(input, Some(interrupt.clone()));
            batch.records().next().map(|record| Translation::of(TranslatedRecord::of(record, translate), position))
        }
    };
    threads.in_place_scope(|scope| {
        let (sender, done) = mpsc::channel();
        scope.spawn(move |_| drop(sender.send(jobs.into_par_iter().with_max_len(1).filter_map(work).collect())));
        loop {
            match done.recv_timeout(SIGNAL_CHECK) {
                Ok(translations) => return Ok(translations),
                Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("a thread failed")),
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| stopped.store(true, Ordering::Relaxed))?
                }
            }
        }
    })
}

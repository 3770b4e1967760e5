//! Runs a job over all inputs on several threads, and takes the results in input order.

use std::cell::RefCell;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::inputs::{Event, Inputs};
use super::repeats::{Ids, Repeats};
use super::report::Report;
use super::target::Target;
use super::{Fatal, Status};
use crate::output::{Outcome, Scratch, Written};
use crate::stream::{Batch, Input};
use crate::threads::STACK_BYTES;
use crate::{Failure, Translation};

/// Long enough to make handing a batch over cheap, and short enough to share the work evenly.
const BATCH_TIME: Duration = Duration::from_millis(4);
const MAX_BATCH_RECORDS: usize = 1024;
/// After this long without input, messages no longer wait for the end of their file.
const IDLE_TIME: Duration = Duration::from_millis(500);

pub enum Done<T> {
    Batch(T),
    Other(Event),
}

/// `work` is given each batch with the number of records before it. At most a few batches a thread
/// wait for `take`, so memory stays flat however long the input is.
pub fn in_order<T: Send>(
    inputs: Inputs,
    jobs: usize,
    work: impl Fn(&Batch, usize) -> T + Sync,
    take: impl FnMut(Done<T>) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    let (is_live, stop) = (inputs.is_live, inputs.stop.clone());
    let handle = |event: Event, size: &mut usize| {
        let Event::Records(batch, before) = event else { return Done::Other(event) };
        let start = Instant::now();
        let result = work(&batch, before);
        *size = if start.elapsed() < BATCH_TIME { (2 * *size).min(MAX_BATCH_RECORDS) } else { batch.len().div_ceil(2) };
        Done::Batch(result)
    };
    if jobs == 1 && !is_live {
        let (mut inputs, mut size) = (inputs, 1);
        return std::iter::from_fn(|| inputs.next(size).map(|event| handle(event, &mut size))).try_for_each(take);
    }
    let inputs = Mutex::new(inputs);
    std::thread::scope(|scope| {
        let (queue, turns) = mpsc::sync_channel(8 * jobs);
        for _ in 0..jobs {
            let (queue, inputs, handle) = (queue.clone(), &inputs, &handle);
            let worker = move || {
                let mut size = 1;
                loop {
                    let (result, turn) = mpsc::sync_channel(1);
                    // The turn is queued under the lock, which is what keeps the order.
                    let next = inputs
                        .lock()
                        .ok()
                        .and_then(|mut inputs| inputs.next(size).filter(|_| queue.send(turn).is_ok()));
                    if next.is_none_or(|event| result.send(handle(event, &mut size)).is_err()) {
                        break;
                    }
                }
            };
            let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
            if let Err(error) = spawned {
                stop.signal();
                return Err(Fatal::Other(format!("cannot start {jobs} threads: {error}; try a smaller --jobs")));
            }
        }
        drop(queue);
        take_turns(turns, is_live, take).inspect_err(|_| stop.signal())
    })
}

fn take_turns<T>(
    turns: Receiver<Receiver<Done<T>>>,
    is_live: bool,
    mut take: impl FnMut(Done<T>) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    loop {
        match turns.recv_timeout(IDLE_TIME) {
            Ok(turn) => take(turn.recv().map_err(|_| Fatal::Other("a thread failed".into()))?)?,
            Err(RecvTimeoutError::Timeout) if is_live => take(Done::Other(Event::Idle))?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// Translates every input, has `write` format each outcome, and reports on the run.
/// Failures with an `excused` status are reported, but leave the run a success.
pub fn translate(
    excused: &'static [&'static str],
    translate: impl Fn(&Input) -> Result<Translation, Failure> + Sync,
    inputs: Inputs,
    jobs: usize,
    destination: impl Into<Target>,
    write: impl Fn(&Outcome, &mut Scratch, &mut String) + Sync,
) -> Result<Status, Fatal> {
    let mut destination = destination.into();
    let mut report = Report::new(inputs.progress.clone(), inputs.is_interactive);
    report.excused = excused;
    report.is_quiet = inputs.is_quiet;
    let mut repeats = Repeats::default();
    let work = |batch: &Batch, before: usize| {
        let ids = RefCell::new(Ids::of(batch));
        let written = Written::of(batch, before, &translate, |outcome, scratch, text| {
            ids.borrow_mut().set(outcome.position - before - 1, outcome.own_id);
            write(outcome, scratch, text)
        });
        (written, ids.into_inner())
    };
    let outcome = in_order(inputs, jobs, work, |done| {
        match done {
            Done::Other(event) => {
                destination.follow(&event)?;
                report.event(event);
            }
            Done::Batch((Written { text, inputs, notes, .. }, ids)) => {
                report.pause_for(destination.is_terminal(), || destination.write(&text))?;
                report.remark(repeats.add(&ids));
                report.add(inputs, notes);
            }
        }
        Ok(())
    });
    report.clear_progress();
    outcome?;
    if report.status() != Status::NothingRan {
        destination.finish()?;
    }
    Ok(report.close("translated"))
}

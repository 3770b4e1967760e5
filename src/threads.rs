//! How many inputs are worked on at once.

use std::num::NonZeroUsize;

use crate::limits::Limits;

pub const STACK_BYTES: usize = 8 << 20;
const MAX_JOBS: usize = 256;

pub fn pool(jobs: usize) -> Result<rayon::ThreadPool, String> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
    pool.map_err(|error| format!("cannot start {jobs} threads: {error}"))
}

pub fn thread_count(wanted: Option<NonZeroUsize>) -> usize {
    wanted.map_or_else(default_jobs, NonZeroUsize::get).min(MAX_JOBS)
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

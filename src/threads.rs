//! How many inputs are worked on at once, and how much memory each may take.

use std::num::NonZeroUsize;

use crate::limits::Limits;

pub const STACK_BYTES: usize = 8 << 20;
const MAX_JOBS: usize = 256;
/// The address space that the program, a grammar, and the stacks and heaps of its threads take before any input.
const BASE_BYTES: u64 = 192 << 20;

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
    let fitting = address_space().map(|bytes| bytes / (Limits::default().memory * 9 / 4));
    fitting.map_or(cores, |fitting| fitting.clamp(1, cores as u64) as usize)
}

/// The memory limit for one input, in bytes. Passing `ulimit -v` aborts the whole run, so under a cap
/// that is too small for even one thread, the limit is lowered until an input meets it first.
pub fn default_memory() -> u64 {
    let usual = Limits::default().memory;
    let fitting = |cap: u64| (cap.saturating_sub(BASE_BYTES) / 9 * 4).max(cap / 16);
    address_space().map_or(usual, |cap| fitting(cap).min(usual))
}

/// The cap that `ulimit -v` sets, on Linux.
fn address_space() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.lines().find_map(|line| line.strip_prefix("Max address space")?.split_whitespace().next()?.parse().ok())
}

//! Keeps the translations of a corpus up to date while its grammar is edited.
//!
//! ```text
//! watch ─▶ session ─▶ grammar ─┬─▶ run ─▶ changes since the run before ─▶ snapshot ─▶ a front end
//!                     corpus ──┘
//! ```
//!
//! A snapshot never changes, so a front end can take as long over one as it likes.

mod changes;
mod corpus;
mod problems;
mod rules;
mod run;
mod session;
mod watch;

pub use changes::{Changed, Changes};
pub use problems::Problem;
pub use run::Run;
pub use session::{Results, Settings, Snapshot, follow};

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Tells some work that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

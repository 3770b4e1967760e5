//! Notices that files have been saved.
//!
//! Editors save in place, by renaming a new file over the old, or through a link, and an include may lie in a directory
//! that does not exist yet. The system's notifications need a special case for each, and miss changes on a network
//! drive. To ask for the metadata of a grammar's few paths takes microseconds and covers them all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use crate::stream::files_at;

const GRAMMAR_INTERVAL: Duration = Duration::from_millis(15);
/// A corpus may be a large tree of directories, and is seldom edited.
const CORPUS_INTERVAL: Duration = Duration::from_millis(200);
/// Where looking is slow, the pauses are this many times as long as a look.
const PAUSE_FACTOR: u32 = 30;
/// A save is taken to be over when its files have stayed the same for this long.
const QUIET_TIME: Duration = Duration::from_millis(5);
/// A file that has just vanished or become empty is probably in the middle of a save, and gets this long.
const GRACE_TIME: Duration = Duration::from_millis(150);

/// What tells one version of a file from the next.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change, which differ even if a copy keeps the time of modification.
    identity: (u64, i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let identity = (0, 0, 0);
        Some(Self { length: metadata.len(), modified: metadata.modified().ok(), identity })
    }
}

/// Some files as they were at one moment. A missing one has no stamp.
#[derive(Clone, Default, PartialEq)]
pub struct Stamps(BTreeMap<PathBuf, Option<Stamp>>);

impl Stamps {
    pub fn of<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self(paths.into_iter().map(|path| (path.clone(), Stamp::of(path))).collect())
    }

    /// A directory stands for the treebanks that it has now.
    pub fn of_corpus(paths: &[PathBuf]) -> Self {
        Self::of(&paths.iter().flat_map(|path| files_at(path, &mut Vec::new()).unwrap_or_default()).collect::<Vec<_>>())
    }

    pub fn has(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }

    fn has_content(&self, path: &Path) -> bool {
        self.0.get(path).copied().flatten().is_some_and(|stamp| stamp.length > 0)
    }

    fn has_lost_a_file_since(&self, earlier: &Self) -> bool {
        earlier.0.keys().any(|path| earlier.has_content(path) && !self.has_content(path))
    }
}

/// Returns when the grammar's files or the corpus at these paths differ from their stamps, and have come to rest.
pub fn wait_for_save(grammar: &Stamps, corpus: &Stamps, corpus_paths: &[PathBuf]) {
    let mut corpus_is_due = Instant::now() + CORPUS_INTERVAL;
    loop {
        let start = Instant::now();
        if has_changed(grammar, || Stamps::of(grammar.0.keys())) {
            return;
        }
        let pause = GRAMMAR_INTERVAL.max(start.elapsed() * PAUSE_FACTOR).min(CORPUS_INTERVAL);
        if start >= corpus_is_due {
            if has_changed(corpus, || Stamps::of_corpus(corpus_paths)) {
                return;
            }
            corpus_is_due = Instant::now() + CORPUS_INTERVAL.max(start.elapsed() * PAUSE_FACTOR);
        }
        sleep(pause);
    }
}

fn has_changed(known: &Stamps, look: impl Fn() -> Stamps) -> bool {
    let (start, mut seen) = (Instant::now(), look());
    if seen == *known {
        return false;
    }
    while start.elapsed() < GRACE_TIME {
        sleep(QUIET_TIME);
        let earlier = std::mem::replace(&mut seen, look());
        if seen == earlier && !seen.has_lost_a_file_since(known) {
            break;
        }
    }
    true
}

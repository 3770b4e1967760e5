//! Notices an id that two inputs share, since their results cannot be told apart afterwards.
//!
//! A run may have millions of ids, so only a hash of each is kept.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::format::shown_id;
use crate::stream::{Batch, RecordSource};

/// As many as fit a table of 36 MiB. Later ids are still compared with these.
const MAX_REMEMBERED: usize = 3_500_000;

/// The ids of one batch, in one string to spare an allocation for each.
pub struct Ids {
    source: Arc<RecordSource>,
    text: String,
    /// Each record's line, and where its id ends in the text.
    records: Vec<(usize, usize)>,
}

impl Ids {
    pub fn of(batch: &Batch) -> Self {
        let records = batch.records().map(|record| (record.line, 0)).collect();
        Self { source: batch.source.clone(), text: String::new(), records }
    }

    /// To be called for the records in their order.
    pub fn set(&mut self, index: usize, id: Option<&str>) {
        self.text.push_str(id.unwrap_or_default());
        self.records[index].1 = self.text.len();
    }
}

#[derive(Default)]
pub struct Repeats {
    seen: FxHashSet<u64>,
    has_warned: bool,
}

impl Repeats {
    /// The warning, if these ids have the first repeat of the run.
    pub fn add(&mut self, ids: &Ids) -> Option<String> {
        if self.has_warned {
            return None;
        }
        let mut start = 0;
        for &(line, end) in &ids.records {
            let id = &ids.text[std::mem::replace(&mut start, end)..end];
            if !id.is_empty() && self.is_repeat(id) {
                *self = Self { seen: FxHashSet::default(), has_warned: true };
                let message = "an earlier input has the same id; further repeats are not reported";
                return Some(format!("{}:{line}: {}: warning: {message}", ids.source.name, shown_id(id)));
            }
        }
        None
    }

    fn is_repeat(&mut self, id: &str) -> bool {
        let mut hasher = DefaultHasher::new();
        hasher.write(id.as_bytes());
        let hash = hasher.finish();
        if self.seen.len() < MAX_REMEMBERED { !self.seen.insert(hash) } else { self.seen.contains(&hash) }
    }
}

//! A batch of records, translated and formatted.

use super::{Note, Outcome, Scratch, TranslatedRecord};
use crate::stream::{Batch, Input};
use crate::translate::{Failure, Translation};

#[derive(Default)]
pub struct Written {
    pub text: String,
    pub inputs: usize,
    pub translated: usize,
    pub notes: Vec<Note>,
}

impl Written {
    /// `before` is the number of records before the batch in its run.
    pub fn of(
        batch: &Batch,
        before: usize,
        translate: impl Fn(&Input) -> Result<Translation, Failure>,
        write: impl Fn(&Outcome, &mut Scratch, &mut String),
    ) -> Self {
        let (mut written, mut scratch) = (Self { inputs: batch.len(), ..Self::default() }, Scratch::default());
        for (record, position) in batch.records().zip(before + 1..) {
            let attempt = TranslatedRecord::of(record, &translate);
            written.translated += usize::from(attempt.result.is_ok());
            attempt.add_notes(position, &mut written.notes);
            write(&attempt.outcome(position), &mut scratch, &mut written.text);
        }
        written
    }
}

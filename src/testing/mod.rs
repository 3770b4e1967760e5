//! A grammar's tests: inputs with the translations expected of them, in `.test` and CoNLL-U files.
//!
//! [`find`] pairs the test files with their grammars. A [`Judge`] holds one grammar, and gives a [`Verdict`]
//! on each case of a [`TestFile`]. The file can then give its text with the results accepted. Nothing here
//! prints or writes a file.

mod case;
mod case_file;
mod compare;
mod discover;
mod document;
mod file;
mod judge;
mod treebank;
mod update;

pub use discover::{Suite, find};
pub use file::{TestFile, Verdict};
pub use judge::{Finding, Judge};

//! A grammar's tests: inputs with the translations expected of them, in `.test` and CoNLL-U files.
//!
//! `discover` pairs the test files with their grammars. A `Judge` holds one grammar, and gives a verdict on each case
//! of a `TestFile`. The file can then give its text with the results accepted. [`Tester::run`] does all of that.

mod case;
mod case_file;
mod compare;
mod discover;
mod document;
mod file;
mod judge;
mod run;
mod treebank;
mod update;

pub use run::{Mismatch, TestEvent, TestSummary, Tester};

//! Tests of the `irtg` command, run as a user would run it.

mod alto;
mod awkward_labels;
mod bad_input;
mod check;
mod dmrs;
mod docs;
mod fallback;
mod forest;
mod fourlang;
mod fuzz_findings;
mod help;
mod induce_hrg;
mod induce_shrg;
mod language;
mod layers;
mod limits;
mod output_files;
mod pictures;
mod regular;
mod samples;
mod saved_forms;
mod score;
mod support;
mod test_verb;
mod train;
mod word_order;

//! Tests of the `irtg` command, run as a user would run it.

mod awkward_labels;
mod bad_input;
mod limits;
mod output_files;
mod samples;
mod saved_forms;
mod support;

//! Tests of the `irtg` command, run as a user would run it.

mod alto;
mod docs;
mod forest;
mod fourlang;
mod language;
mod score;
mod support;
mod train;

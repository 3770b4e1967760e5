//! Tests of the `irtg` command, run as a user would run it.

mod alto;
mod support;

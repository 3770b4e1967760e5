//! `irtg._native`, which the typed package in `python/` wraps. `_native.pyi` describes it.

mod batch;
mod grammar;
mod parts;
mod picture;
mod results;
mod sentence;
mod translator;
mod value;

use std::ffi::OsString;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::limits::Limits;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_STEPS", Limits::default().steps)?;
    module.add("MAX_MEMORY", crate::threads::default_memory() >> 20)?;
    module.add_class::<batch::Batch>()?;
    module.add_class::<grammar::Grammar>()?;
    module.add_class::<parts::Parts>()?;
    module.add_class::<translator::Translator>()?;
    module.add_class::<value::Value>()?;
    module.add_function(wrap_pyfunction!(sentence::conllu_text, module)?)?;
    module.add_function(wrap_pyfunction!(picture::draw, module)?)?;
    module.add_function(wrap_pyfunction!(parts::files_at, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}

#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run_command(arguments))
}

/// A note that belongs to no input has no result to travel with.
fn warn(py: Python, note: &str) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (note.trim_start_matches("note: "),)).map(drop)
}

/// One of the values that the command's flag of this name takes.
fn choice<T: clap::ValueEnum>(option: &str, name: Option<&str>) -> PyResult<Option<T>> {
    let unknown = |name: &str| {
        let known: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let known = crate::diagnostic::listed(known.iter().map(|value| value.get_name()));
        PyValueError::new_err(format!("`{name}` is not a known {option}; they are {known}"))
    };
    name.map(|name| T::from_str(name, false).map_err(|_| unknown(name))).transpose()
}

fn encoding(name: Option<&str>) -> PyResult<crate::format::decode::Encoding> {
    let named = |name: &str| name.parse().map_err(|why| PyValueError::new_err(format!("`{name}` is {why}")));
    name.map_or_else(|| Ok(Default::default()), named)
}

/// Messages name the command's flags, which are keyword arguments here.
fn in_python_terms(message: impl ToString) -> String {
    const KEYWORDS: [(&str, &str); 4] = [
        ("; --max-steps", "; max_steps"),
        ("; --max-memory", "; max_memory"),
        ("with --encoding", "with `encoding`"),
        ("see --from", "see `from_`"),
    ];
    KEYWORDS.iter().fold(message.to_string(), |message, (flag, keyword)| message.replace(flag, keyword))
}

//! Writes the words of another library's sentence as CoNLL-U, which takes Python longer than translating them.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::format::conllu_writer::{STANDARD_COLUMNS, field};

/// A row has the ten columns, and then the `further` ones. None is an empty cell, and FEATS and MISC may be dictionaries.
#[pyfunction]
pub fn conllu_text(
    comments: Vec<(String, Bound<PyAny>)>,
    rows: Vec<Bound<PyTuple>>,
    further: Vec<String>,
) -> PyResult<String> {
    let mut out = String::with_capacity(80 * rows.len());
    if !further.is_empty() {
        out.extend(["# global.columns = ", STANDARD_COLUMNS, " ", &further.join(" "), "\n"]);
    }
    for (key, value) in comments.iter().filter(|(key, _)| key != "global.columns") {
        match (value.is_none(), matches!(&**key, "sent_id" | "text")) {
            (true, true) => continue,
            (true, false) => out.extend(["# ", &field(key)]),
            (false, _) => {
                out.extend(["# ", &field(key), " = "]);
                write_field(value, &mut out)?;
            }
        }
        out.push('\n');
    }
    for row in rows {
        for value in row.iter_borrowed() {
            write_field(&value, &mut out)?;
            out.push('\t');
        }
        out.pop();
        out.push('\n');
    }
    Ok(out)
}

fn write_field(value: &Bound<PyAny>, out: &mut String) -> PyResult<()> {
    let start = out.len();
    if let Ok(text) = value.cast::<PyString>() {
        out.push_str(&field(&text.to_string_lossy()));
    } else if let Ok(features) = value.cast::<PyDict>() {
        for (name, value) in features {
            out.extend((out.len() > start).then_some('|'));
            write_field(&name, out)?;
            out.push('=');
            write_field(&value, out)?;
        }
    } else if !value.is_none() {
        out.push_str(&field(&value.str()?.to_string_lossy()));
    }
    out.extend((out.len() == start).then_some('_'));
    Ok(())
}

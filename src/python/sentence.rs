//! Writes the words of another library's sentence as CoNLL-U, which takes Python longer than translating them.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

/// A row has the first eight columns. None is an empty one, and features may be a dictionary.
#[pyfunction]
pub fn conllu_text(id: &Bound<PyAny>, text: &Bound<PyAny>, rows: Vec<Bound<PyTuple>>) -> PyResult<String> {
    let mut out = String::with_capacity(80 * rows.len());
    for (opening, value) in
        [("# sent_id = ", id), ("# text = ", text)].into_iter().filter(|(_, value)| !value.is_none())
    {
        out.push_str(opening);
        write_field(value, &mut out)?;
        out.push('\n');
    }
    for row in rows {
        for field in row.iter_borrowed() {
            write_field(&field, &mut out)?;
            out.push('\t');
        }
        out.push_str("_\t_\n");
    }
    Ok(out)
}

fn write_field(field: &Bound<PyAny>, out: &mut String) -> PyResult<()> {
    let start = out.len();
    if let Ok(text) = field.cast::<PyString>() {
        write_text(text, out);
    } else if let Ok(features) = field.cast::<PyDict>() {
        for (name, value) in features {
            out.extend((out.len() > start).then_some('|'));
            write_field(&name, out)?;
            out.push('=');
            write_field(&value, out)?;
        }
    } else if !field.is_none() {
        write_text(&field.str()?, out);
    }
    out.extend((out.len() == start).then_some('_'));
    Ok(())
}

fn write_text(text: &Bound<PyString>, out: &mut String) {
    let text = text.to_string_lossy();
    match text.trim_ascii() {
        text if text.bytes().any(|byte| byte < b' ') => out.push_str(&text.replace(['\t', '\n', '\r'], " ")),
        text => out.push_str(text),
    }
}

//! Grammars, and the files that carry one to another process.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::KEYWORDS;
use crate::diagnostic::SourceFile;
use crate::grammar::{self, HeldFile};

pyo3::import_exception!(irtg, GrammarError);

pub fn raised(error: grammar::GrammarError) -> PyErr {
    GrammarError::new_err(error.to_string())
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Grammar(pub grammar::Grammar);

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn load(py: Python, name: PathBuf, encoding: Option<&str>) -> PyResult<Self> {
        let encoding = super::encoding(encoding)?;
        py.detach(|| grammar::Grammar::load_encoded(&name, encoding, KEYWORDS)).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_text(py: Python, text: &str) -> PyResult<Self> {
        py.detach(|| grammar::Grammar::from_text_for(text, KEYWORDS)).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_files(py: Python, files: Vec<HeldFile>) -> PyResult<Self> {
        if files.is_empty() {
            return Err(PyValueError::new_err("a grammar has at least one file"));
        }
        py.detach(|| grammar::Grammar::from_held(files, KEYWORDS)).map(Self).map_err(raised)
    }

    fn files(&self) -> Vec<HeldFile> {
        let held = |file: &SourceFile| {
            let includes = file.includes.iter().map(|(name, file)| (name.clone(), file.index())).collect();
            (file.name.clone(), file.text.clone(), includes)
        };
        self.0.0.sources.files.iter().map(held).collect()
    }

    fn name(&self) -> &str {
        &self.0.0.sources.files[0].name
    }

    fn interpretations(&self) -> Vec<&str> {
        self.0.interpretations().collect()
    }

    fn warnings(&self) -> String {
        self.0.warnings()
    }
}

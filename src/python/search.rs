//! Finding patterns in graphs, and expanding them.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use pyo3::prelude::*;

use super::KEYWORDS;
use super::diagnostics::exception;
use super::value::Value;
use crate::{Classification, ExpandOptions, Match, SearchOptions};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SearchKeywords {
    without: Vec<String>,
    case_sensitive: bool,
    whole_labels: bool,
    max_steps: u64,
    max_memory: u64,
}

impl From<SearchKeywords> for SearchOptions {
    fn from(SearchKeywords { without, case_sensitive, whole_labels, max_steps, max_memory }: SearchKeywords) -> Self {
        Self { without, case_sensitive, whole_labels, attributes: Vec::new(), max_steps, max_memory, names: KEYWORDS }
    }
}

/// The position of each variable's node, those of all nodes, and those of the edges.
type PlainMatch = (Vec<(String, usize)>, Vec<usize>, Vec<usize>);

fn plain(found: &Match) -> PlainMatch {
    let variables = found.variables().map(|(name, node)| (name.into(), node.position)).collect();
    (variables, found.nodes().map(|node| node.position).collect(), found.edges().to_vec())
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Search(crate::Search);

#[pymethods]
impl Search {
    #[new]
    fn new(pattern: &str, keywords: SearchKeywords) -> PyResult<Self> {
        crate::Search::new(pattern, &keywords.into()).map(Self).map_err(exception)
    }

    fn variables(&self) -> Vec<&str> {
        self.0.variables().collect()
    }

    fn find(&self, py: Python, graph: &Value) -> PyResult<Vec<PlainMatch>> {
        self.0.warning(graph.value()).into_iter().try_for_each(|warning| super::warn(py, warning))?;
        Ok(py.detach(|| self.0.find(graph.value())).map_err(exception)?.iter().map(plain).collect())
    }

    fn is_match(&self, py: Python, graph: &Value) -> PyResult<bool> {
        self.0.warning(graph.value()).into_iter().try_for_each(|warning| super::warn(py, warning))?;
        py.detach(|| self.0.is_match(graph.value())).map_err(exception)
    }

    /// With the match of this index marked.
    fn draw(&self, graph: &Value, index: usize) -> PyResult<String> {
        let matches = self.0.find(graph.value()).map_err(exception)?;
        let shown = matches.get(index..=index).unwrap_or_default();
        Ok(Match::to_svg(shown, graph.value()))
    }
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Classifier(crate::Classifier);

#[pymethods]
impl Classifier {
    #[staticmethod]
    fn load(path: PathBuf, keywords: SearchKeywords) -> PyResult<Self> {
        crate::Classifier::load(path, &keywords.into()).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn from_text(text: &str, keywords: SearchKeywords) -> PyResult<Self> {
        crate::Classifier::from_text(text, &keywords.into()).map(Self).map_err(exception)
    }

    fn classify(&self, py: Python, graph: &Value, all: bool) -> PyResult<Vec<(String, usize, PlainMatch)>> {
        self.0.warning(graph.value()).into_iter().try_for_each(|warning| super::warn(py, warning))?;
        let labels = py.detach(|| match all {
            true => self.0.classify_all(graph.value()),
            false => self.0.classify(graph.value()).map(Vec::from_iter),
        });
        let plain = |it: Classification| (it.label, it.rule, plain(&it.found));
        Ok(labels.map_err(exception)?.into_iter().map(plain).collect())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct ExpandKeywords {
    depth: usize,
    link: String,
    substitute: bool,
    merge: bool,
    placeholders: Option<Vec<(String, String)>>,
    max_steps: u64,
    max_memory: u64,
}

#[pyclass(frozen, module = "irtg._native")]
pub struct Definitions(RwLock<crate::Definitions>);

#[pymethods]
impl Definitions {
    #[new]
    fn new(stop_words: Vec<String>) -> Self {
        let mut definitions = crate::Definitions::new();
        stop_words.iter().for_each(|word| definitions.add_stop_word(word));
        Self(definitions.into())
    }

    fn insert(&self, py: Python, headword: &str, upos: Option<&str>, graph: &Value) -> PyResult<()> {
        let insert = || self.0.write().unwrap_or_else(PoisonError::into_inner).insert(headword, upos, graph.value());
        py.detach(insert).map_err(exception)
    }

    fn expand(&self, py: Python, graph: &Value, keywords: ExpandKeywords) -> PyResult<Value> {
        let ExpandKeywords { depth, link, substitute, merge, placeholders, max_steps, max_memory } = keywords;
        let placeholders = placeholders.unwrap_or(ExpandOptions::default().placeholders);
        let options =
            ExpandOptions { depth, link, substitute, merge, placeholders, max_steps, max_memory, names: KEYWORDS };
        let expand = || self.0.read().unwrap_or_else(PoisonError::into_inner).expand(graph.value(), &options);
        py.detach(expand).map(Value::from).map_err(exception)
    }
}

#[pyfunction]
pub fn edge_recall(gold: &Value, system: &Value) -> Option<f64> {
    crate::edge_recall(gold.value(), system.value())
}

//! A value's text, its nodes and edges, and the plain form in which it is pickled.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::choice::Choice;
use crate::hypergraph::Node;
use crate::value::{self, LabelStyle, Notation, Token};

/// The kind, the number of nodes, the top, the external nodes, each edge's label, token and nodes,
/// each token's form, lemma, UPOS, XPOS and features, and the descriptions of words.
type Pickled =
    (String, u32, Option<u32>, Vec<u32>, Vec<(String, u32, Vec<u32>)>, Vec<[String; 5]>, Vec<(u32, String, String)>);

/// Each node's name, label and token, each edge's label and nodes, and the external nodes.
type Outline = (Vec<(String, Option<String>, Option<u32>)>, Vec<(String, Vec<String>)>, Vec<String>);

#[pyclass(frozen, module = "irtg._native")]
pub struct Value(pub Arc<value::Value>);

#[pymethods]
impl Value {
    /// `attributes` has the edges that label attributes, and whether each is quoted.
    #[new]
    fn new(state: Pickled, attributes: Vec<(usize, bool)>) -> PyResult<Self> {
        let (kind, node_count, top, externals, edges, tokens, descriptions) = state;
        let notations = [Notation::Graph, Notation::Hypergraph, Notation::String, Notation::Tree];
        let fits = edges.iter().flat_map(|edge| &edge.2).chain(&externals).chain(&top).all(|&node| node < node_count);
        let notation = notations.into_iter().find(|notation| fits && notation.name() == kind);
        let mut value = value::Value::new(notation.ok_or_else(|| PyValueError::new_err("not the state of a value"))?);
        (value.graph.node_count, value.top) = (node_count, top.map(Node::from_raw));
        value.externals = externals.into_iter().map(Node::from_raw).collect();
        value.descriptions =
            descriptions.into_iter().map(|(node, key, text)| (Node::from_raw_unchecked(node), key, text)).collect();
        edges
            .into_iter()
            .for_each(|(label, token, nodes)| value.add_edge(&label, token, nodes.into_iter().map(Node::from_raw)));
        let edge_count = value.graph.edge_count();
        for (edge, is_quoted) in attributes.into_iter().filter(|attribute| attribute.0 < edge_count) {
            value.graph.label_mut(edge).style =
                if is_quoted { LabelStyle::QuotedAttribute } else { LabelStyle::Attribute };
        }
        for columns in tokens {
            let [form, lemma, upos, xpos, features] = columns.map(|column| value.store(&column));
            value.tokens.push(Token { form, lemma, upos, xpos, features, ..Token::default() });
        }
        Ok(Self(value.into()))
    }

    fn state(&self) -> Pickled {
        let value = &self.0;
        let numbers = |nodes: &[Node]| nodes.iter().map(|node| node.raw()).collect();
        let edges =
            value.graph.edges().map(|(label, nodes)| (value.str(label.text).into(), label.token, numbers(nodes)));
        let tokens = value
            .tokens
            .iter()
            .map(|it| [it.form, it.lemma, it.upos, it.xpos, it.features].map(|text| value.str(text).into()));
        (
            self.kind().into(),
            value.graph.node_count,
            value.top.map(Node::raw),
            numbers(&value.externals),
            edges.collect(),
            tokens.collect(),
            value.descriptions.iter().map(|(node, key, text)| (node.raw(), key.clone(), text.clone())).collect(),
        )
    }

    fn attributes(&self) -> Vec<(usize, bool)> {
        let styles = self.0.graph.edges().map(|(label, _)| label.style).enumerate();
        styles
            .filter(|it| it.1 != LabelStyle::Concept)
            .map(|(edge, style)| (edge, style == LabelStyle::QuotedAttribute))
            .collect()
    }

    /// The columns and keys of each token that a word has.
    fn tokens(&self) -> Vec<(u32, Vec<(String, String)>)> {
        self.0.nodes().into_iter().filter_map(|node| Some((node.token?, node.attributes))).collect()
    }

    fn kind(&self) -> &'static str {
        self.0.kind().name()
    }

    fn line(&self) -> String {
        self.0.to_string()
    }

    /// None if standard PENMAN cannot say it.
    fn penman(&self) -> Option<String> {
        self.0.to_penman()
    }

    fn outline(&self) -> Outline {
        let nodes = self.0.nodes();
        let names = |positions: Vec<usize>| positions.into_iter().map(|at| nodes[at].name.clone()).collect();
        let edges = self.0.edges().into_iter().map(|edge| (edge.label, names(edge.nodes))).collect();
        let externals =
            names(Some(self.0.externals()).filter(|all| !all.is_empty()).unwrap_or(self.0.top().into_iter().collect()));
        (nodes.into_iter().map(|node| (node.name, node.label, node.token)).collect(), edges, externals)
    }
}

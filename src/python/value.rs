//! A value's text, its nodes and edges, and the plain form in which it is pickled.

use std::collections::HashMap;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::diagnostics::exception;
use super::results::Derived;
use crate::choice::Choice;
use crate::hypergraph::Node;
use crate::value::parts::Home;
use crate::value::{self, LabelStyle, Notation, Token};
use crate::{Edge, Input, Kind};

/// The kind, the number of nodes, the top, the external nodes, each edge's label, token and nodes,
/// each token's form, lemma, UPOS, XPOS and features, and the descriptions of words.
type Pickled =
    (String, u32, Option<u32>, Vec<u32>, Vec<(String, u32, Vec<u32>)>, Vec<[String; 5]>, Vec<(u32, String, String)>);

/// The attributes that are not of FEATS, each with whether it is of MISC.
type Homes = Vec<(String, bool)>;

/// What a node has beside its public fields: whether it is a constant and a quoted one, and its homes.
type Hidden = (bool, bool, Homes);

fn plain_homes(homes: Vec<(String, Home)>) -> Homes {
    homes.into_iter().map(|(key, home)| (key, home == Home::Misc)).collect()
}

fn homes_of(plain: Homes) -> Vec<(String, Home)> {
    plain.into_iter().map(|(key, is_misc)| (key, if is_misc { Home::Misc } else { Home::FurtherColumn })).collect()
}

/// A node's label, token and attributes.
type NodeToBuild = (Option<String>, Option<u32>, Vec<(String, String)>, Option<Hidden>);

/// Each node's name, label and token, each edge's label and nodes, and the external nodes.
type Outline = (Vec<(String, Option<String>, Option<u32>, Hidden)>, Vec<(String, Vec<String>)>, Vec<String>);

#[pyclass(frozen, module = "irtg._native")]
pub struct Value(pub Held);

pub enum Held {
    Shared(Arc<value::Value>),
    /// A result keeps its values, so that its derivation can be walked and compared later.
    Result(Derived, usize),
}

impl From<value::Value> for Value {
    fn from(value: value::Value) -> Self {
        Self(Held::Shared(value.into()))
    }
}

impl Value {
    pub fn value(&self) -> &value::Value {
        match &self.0 {
            Held::Shared(value) => value,
            Held::Result(derived, at) => derived.derivation().values()[*at].as_ref().expect("it is defined"),
        }
    }

    /// None for any other source. Such a value is not read from its text, which lacks its tokens' columns.
    pub fn as_input(source: &Bound<PyAny>) -> Option<Input> {
        Some(Input::new([source.cast::<Self>().ok()?.get().value().clone()]))
    }
}

pub fn kind_named(name: &str) -> PyResult<Kind> {
    Ok(super::choice("kind", Some(name))?.expect("a name was given"))
}

#[pymethods]
impl Value {
    /// `attributes` has the edges that label attributes, and whether each is quoted.
    #[new]
    fn new(state: Pickled, attributes: Vec<(usize, bool)>) -> PyResult<Self> {
        let (kind, node_count, top, externals, edges, tokens, descriptions) = state;
        let notations = [Notation::Graph, Notation::Hypergraph, Notation::String, Notation::Tree, Notation::Text];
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
        Ok(value.into())
    }

    #[staticmethod]
    fn parse(kind: &str, text: &str) -> PyResult<Self> {
        value::Value::parse(kind_named(kind)?, text).map(Self::from).map_err(exception)
    }

    #[staticmethod]
    fn build(
        kind: &str,
        nodes: Vec<NodeToBuild>,
        edges: Vec<(String, Vec<usize>)>,
        externals: Vec<usize>,
    ) -> PyResult<Self> {
        let node = |(label, token, attributes, hidden): NodeToBuild| {
            let (is_constant, is_quoted, homes) = hidden.unwrap_or_default();
            let style = match (is_constant, is_quoted) {
                (false, _) => LabelStyle::Concept,
                (true, false) => LabelStyle::Attribute,
                (true, true) => LabelStyle::QuotedAttribute,
            };
            crate::Node { name: String::new(), label, token, attributes, style, homes: homes_of(homes) }
        };
        let nodes: Vec<_> = nodes.into_iter().map(node).collect();
        let edges: Vec<_> = edges.into_iter().map(|(label, nodes)| Edge::new(label, nodes)).collect();
        value::Value::build(kind_named(kind)?, &nodes, &edges, &externals).map(Self::from).map_err(exception)
    }

    fn homes(&self) -> HashMap<u32, Homes> {
        let nodes = self.value().nodes().into_iter().filter(|node| !node.homes.is_empty());
        nodes.filter_map(|node| Some((node.token?, plain_homes(node.homes)))).collect()
    }

    /// The same value with what [`Self::tokens`] and [`Self::homes`] gave, since its pickle lacks the input that has those.
    fn with_tokens(&self, tokens: HashMap<u32, Vec<(String, String)>>, homes: HashMap<u32, Homes>) -> PyResult<Self> {
        let mut nodes = self.value().nodes();
        for node in &mut nodes {
            node.attributes = node.token.and_then(|token| tokens.get(&token)).cloned().unwrap_or_default();
            node.homes = homes_of(node.token.and_then(|token| homes.get(&token)).cloned().unwrap_or_default());
        }
        let origin = value::Value::build(Kind::Hypergraph, &nodes, &[], &[]).map_err(exception)?.origin;
        Ok(value::Value { origin, ..self.value().clone() }.into())
    }

    fn svg(&self) -> String {
        self.value().to_svg()
    }

    fn state(&self) -> Pickled {
        let value = self.value();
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
        let styles = self.value().graph.edges().map(|(label, _)| label.style).enumerate();
        styles
            .filter(|it| it.1 != LabelStyle::Concept)
            .map(|(edge, style)| (edge, style == LabelStyle::QuotedAttribute))
            .collect()
    }

    /// The columns and keys of each token that a word has.
    fn tokens(&self) -> Vec<(u32, Vec<(String, String)>)> {
        self.value().nodes().into_iter().filter_map(|node| Some((node.token?, node.attributes))).collect()
    }

    fn kind(&self) -> &'static str {
        self.value().kind().name()
    }

    fn line(&self) -> String {
        self.value().to_string()
    }

    /// None if standard PENMAN cannot say it.
    fn penman(&self) -> Option<String> {
        self.value().to_penman()
    }

    fn outline(&self) -> Outline {
        let nodes = self.value().nodes();
        let names = |positions: Vec<usize>| positions.into_iter().map(|at| nodes[at].name.clone()).collect();
        let edges = self.value().edges().into_iter().map(|edge| (edge.label, names(edge.nodes))).collect();
        let externals = names(
            Some(self.value().externals())
                .filter(|all| !all.is_empty())
                .unwrap_or(self.value().top().into_iter().collect()),
        );
        let plain = |node: crate::Node| {
            let homes = plain_homes(node.homes);
            let hidden = (node.style != LabelStyle::Concept, node.style == LabelStyle::QuotedAttribute, homes);
            (node.name, node.label, node.token, hidden)
        };
        (nodes.into_iter().map(plain).collect(), edges, externals)
    }
}

//! A value's text, its nodes and edges, and the plain form in which it is pickled.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::format::penman_writer::{Style, Writer, can_write};
use crate::format::term::{self, Visit};
use crate::format::{words, write_value};
use crate::hypergraph::Node;
use crate::output::graph::attributes;
use crate::value::{self, Annotated, LabelStyle, Notation, Token, Words};

/// The kind, the number of nodes, the top, the external nodes, each edge's label, token and nodes,
/// each token's form, lemma, UPOS, XPOS and features, and the descriptions of words.
type Pickled =
    (String, u32, Option<u32>, Vec<u32>, Vec<(String, u32, Vec<u32>)>, Vec<[String; 5]>, Vec<(u32, String, String)>);

/// Each node's name, label and token, each edge's label and nodes, and the external nodes.
type Outline<'a> = (Vec<(String, Option<&'a str>, Option<u32>)>, Vec<(String, Vec<String>)>, Vec<String>);

/// A value, and the input whose tokens its words have.
#[pyclass(frozen, module = "irtg._native")]
pub struct Value(pub Arc<value::Value>, pub Option<Arc<value::Value>>);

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
        Ok(Self(value.into(), None))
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
        let annotated = Annotated::new(&self.0, self.1.as_deref());
        let of_node = |node| Some((annotated.token(node)?.1, attributes(&annotated.at(node)).into_iter().collect()));
        self.0.graph.all_nodes().filter_map(of_node).collect()
    }

    fn kind(&self) -> &'static str {
        self.0.notation.name()
    }

    fn line(&self) -> String {
        self.0.to_string()
    }

    /// None if standard PENMAN cannot say it.
    fn penman(&self) -> Option<String> {
        (!self.0.notation.is_ordered() && can_write(&self.0)).then(|| {
            let mut text = String::new();
            Writer::default().write(&self.0, Style::Standard, &mut text);
            text
        })
    }

    fn outline(&self) -> Outline<'_> {
        let (value, mut writer, words) = (&*self.0, Writer::default(), Words::of(&self.0));
        writer.variables.reset(value);
        // Nodes get their names as the value is written.
        write_value(value, Style::Line, &mut writer, &mut String::new());
        let mut name = |node: Node| {
            let mut name = String::new();
            writer.variables.write(node, &mut name);
            name
        };
        let mut order: Vec<Node> = Vec::new();
        match value.notation {
            Notation::String => {
                order.extend(words::stretches(value).concat().iter().map(|&edge| value.graph.nodes(edge)[0]))
            }
            Notation::Tree => term::walk(
                value.externals[0],
                |node| words.after(node),
                |visit| {
                    if let Visit::Enter { node, .. } = visit {
                        order.push(node)
                    }
                },
            ),
            Notation::Graph | Notation::Hypergraph => {
                order.extend(value.graph.all_nodes());
                order.sort_by_cached_key(|&node| (words.token(node).unwrap_or(u32::MAX), name(node).len(), name(node)));
            }
        }
        let nodes = order.iter().map(|&node| (name(node), words.label(node), words.token(node))).collect();
        let mut edges = Vec::new();
        for (edge, (label, nodes)) in value.graph.edges().enumerate() {
            match (value.notation, nodes) {
                (Notation::Tree, [parent, children @ ..]) => edges.extend(
                    children
                        .iter()
                        .zip(1..)
                        .map(|(&child, place): (_, u32)| (place.to_string(), vec![name(*parent), name(child)])),
                ),
                (Notation::String, _) => {}
                (_, &[node]) if words.edge(node) == Some(edge) => {}
                _ => edges.push((value.str(label.text).into(), nodes.iter().map(|&node| name(node)).collect())),
            }
        }
        let externals = match value.notation {
            Notation::String => &[],
            Notation::Graph => value.top.as_slice(),
            _ if value.externals.is_empty() => value.top.as_slice(),
            _ => &value.externals,
        };
        (nodes, edges, externals.iter().map(|&node| name(node)).collect())
    }
}

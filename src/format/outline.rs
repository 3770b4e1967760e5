//! A value as lists of nodes and edges, which is how the library's users and JSON see it.
//!
//! Inside, a node's label is an edge, a word of a string is an edge between two positions, and a node of a tree is
//! an edge to all its children. Outside, each of those is a node.

use super::penman_writer::{Style, Writer, can_write};
use super::term::{self, Visit};
use super::{read_value, words, write_value};
use crate::error::{Error, Location};
use crate::hypergraph::Node as NodeId;
use crate::value::parts::{Edge, Node};
use crate::value::{Annotated, Kind, Notation, Value, Words};

/// The nodes of a value in the order of [`Value::nodes`], with the names that its text gives them.
pub struct Outline<'a> {
    words: Words<'a>,
    pub order: Vec<NodeId>,
    /// The inverse of `order`. The last position of a string has no word, and so is not in the order.
    positions: Vec<usize>,
    names: Vec<String>,
}

impl<'a> Outline<'a> {
    pub fn of(value: &'a Value, writer: &mut Writer) -> Self {
        // Nodes get their names as the value is written.
        writer.variables.reset(value);
        write_value(value, Style::Line, writer, &mut String::new());
        let (words, mut order) = (Words::of(value), Vec::new());
        match value.notation {
            Notation::String | Notation::Text => {
                order.extend(words::stretches(value).concat().iter().map(|&edge| value.graph.nodes(edge)[0]));
            }
            Notation::Tree => {
                let enter = |visit| {
                    if let Visit::Enter { node, .. } = visit {
                        order.push(node);
                    }
                };
                term::walk(value.externals[0], |node| words.after(node), enter);
            }
            Notation::Graph | Notation::Hypergraph => order.extend(value.graph.all_nodes()),
        }
        let mut names = vec![String::new(); value.graph.node_count as usize];
        order.iter().for_each(|&node| writer.variables.write(node, &mut names[node]));
        if !value.notation.is_ordered() {
            order.sort_by_key(|&node| (words.token(node).unwrap_or(u32::MAX), names[node].len(), &names[node]));
        }
        let mut positions = vec![usize::MAX; names.len()];
        order.iter().zip(0..).for_each(|(&node, position)| positions[node] = position);
        Self { words, order, positions, names }
    }

    /// Where the node stands in [`Self::nodes`].
    pub fn position(&self, node: NodeId) -> usize {
        self.positions[node]
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node]
    }

    pub fn nodes(&self) -> Vec<Node> {
        let value = self.words.value;
        let annotated = Annotated::new(value, value.token_source());
        let describe = |&id: &NodeId| {
            let mut node = Node {
                name: self.name(id).into(),
                label: self.words.label(id).map(str::to_owned),
                token: self.words.token(id),
                style: self.words.edge(id).map(|edge| value.graph.label(edge).style).unwrap_or_default(),
                ..Node::default()
            };
            if annotated.token(id).is_some() {
                node.annotate(&annotated.at(id));
            }
            node
        };
        self.order.iter().map(describe).collect()
    }

    pub fn edges(&self) -> Vec<Edge> {
        let (value, mut edges) = (self.words.value, Vec::new());
        for (edge, (_, nodes)) in value.graph.edges().enumerate() {
            match (value.notation, nodes) {
                (Notation::Tree, &[parent, ref children @ ..]) => {
                    let branch = |(place, &child): (usize, _)| {
                        Edge::new(place.to_string(), [parent, child].map(|node| self.position(node)))
                    };
                    edges.extend((1..).zip(children).map(branch));
                }
                (Notation::String | Notation::Text, _) => {}
                (_, &[node]) if self.words.edge(node) == Some(edge) => {}
                _ => edges.push(Edge::new(value.label(edge), nodes.iter().map(|&node| self.position(node)))),
            }
        }
        edges
    }

    pub fn externals(&self) -> Vec<usize> {
        let value = self.words.value;
        let externals = match value.notation {
            Notation::String | Notation::Text => &[],
            Notation::Graph => value.top.as_slice(),
            _ => &value.externals,
        };
        externals.iter().map(|&node| self.position(node)).collect()
    }
}

impl Value {
    /// Reads a value as it displays: a graph in PENMAN, a hypergraph in braces too, a string as words with spaces
    /// between them, and a tree as a term.
    pub fn parse(kind: Kind, text: &str) -> Result<Self, Error> {
        read_value(text, kind.notation())
            .map_err(|error| Error::bad_input(error.message).at(Location::in_text("<text>", text, error.range)))
    }

    /// What its interpretation's algebra builds.
    pub fn kind(&self) -> Kind {
        Kind::of(self.notation)
    }

    /// A graph's nodes by their tokens, a string's words, or a tree's nodes from the top down.
    pub fn nodes(&self) -> Vec<Node> {
        self.outline().nodes()
    }

    /// All edges but the nodes' labels. A string has none.
    pub fn edges(&self) -> Vec<Edge> {
        self.outline().edges()
    }

    /// The positions in [`Self::nodes`] of a hypergraph's external nodes. A graph has only its top, and a tree its root.
    pub fn externals(&self) -> Vec<usize> {
        self.outline().externals()
    }

    /// The position in [`Self::nodes`] of the first external node, or else of the node that the text begins with.
    pub fn top(&self) -> Option<usize> {
        let outline = self.outline();
        outline
            .externals()
            .first()
            .copied()
            .or(self.top.filter(|_| !self.notation.is_ordered()).map(|top| outline.position(top)))
    }

    /// A graph in standard, indented PENMAN. None if PENMAN cannot hold the value.
    pub fn to_penman(&self) -> Option<String> {
        (!self.notation.is_ordered() && can_write(self)).then(|| {
            let mut text = String::new();
            Writer::default().write(self, Style::Standard, &mut text);
            text
        })
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline::of(self, &mut Writer::default())
    }
}

//! One of two graphs that are compared, as labelled nodes and the edges between them.

use super::change::write_word;
use crate::hypergraph::Node;
use crate::value::parts;
use crate::value::{Annotated, LabelStyle, Notation, Value};

#[derive(Clone, Copy, Default)]
pub struct NodeFacts<'a> {
    pub label: Option<&'a str>,
    /// Or 0.
    pub token: u32,
    /// Whether it is written as a constant, such as the `-` of `:polarity -`.
    pub is_constant: bool,
    pub partner: Option<Node>,
    /// Whether it has its partner by their token.
    pub is_pinned: bool,
}

pub struct Side<'a> {
    pub value: &'a Value,
    pub nodes: Vec<NodeFacts<'a>>,
    /// The edges that are no node's label.
    pub edges: Vec<usize>,
    /// The top, or the external nodes.
    pub tops: &'a [Node],
    /// For each node, its columns and features. Empty where they cannot differ.
    attributes: Vec<Vec<(String, String)>>,
    pub has_tokens: bool,
}

/// `tokens` has each node's token where the value's own numbers are not those of the input.
pub fn both<'a>(values: [&'a Value; 2], tokens: [&[u32]; 2]) -> [Side<'a>; 2] {
    // Of several labels none is the first, so where a hypergraph has such a node, all labels are compared as edges.
    let labels_are_edges = values.into_iter().any(has_several_labels_on_a_node);
    let sources = values.map(Value::token_source);
    let attributes_may_differ = match sources {
        [Some(old), Some(new)] if !std::ptr::eq(old, new) => true,
        [Some(_), None] | [None, Some(_)] => false,
        _ => values.iter().any(|value| !value.descriptions.is_empty()),
    };
    [0, 1].map(|side| {
        let mut own = Side::new(values[side], labels_are_edges);
        own.nodes.iter_mut().zip(tokens[side]).for_each(|(node, &token)| node.token = token);
        own.has_tokens = own.nodes.iter().any(|node| node.token > 0);
        if attributes_may_differ {
            let annotated = Annotated::new(own.value, sources[side]);
            own.attributes = own.value.graph.all_nodes().map(|node| attributes(&annotated, node)).collect();
        }
        own
    })
}

fn has_several_labels_on_a_node(value: &Value) -> bool {
    value.notation == Notation::Hypergraph && {
        let mut is_labelled = vec![false; value.graph.node_count as usize];
        value
            .graph
            .edges()
            .any(|(_, nodes)| matches!(*nodes, [node] if std::mem::replace(&mut is_labelled[node], true)))
    }
}

fn attributes(annotated: &Annotated, node: Node) -> Vec<(String, String)> {
    let mut described = parts::Node::default();
    described.annotate(&annotated.at(node));
    described.attributes.retain(|attribute| attribute.0 != "Token");
    described.attributes.sort_unstable();
    described.attributes
}

impl<'a> Side<'a> {
    fn new(value: &'a Value, labels_are_edges: bool) -> Self {
        let mut nodes = vec![NodeFacts::default(); value.graph.node_count as usize];
        let mut edges = Vec::with_capacity(value.graph.edge_count());
        for (edge, (label, ends)) in value.graph.edges().enumerate() {
            match *ends {
                [node] if labels_are_edges => {
                    nodes[node].token = nodes[node].token.max(label.token);
                    edges.push(edge);
                }
                [node] => {
                    let (is_constant, token) = (label.style != LabelStyle::Concept, label.token);
                    nodes[node] = NodeFacts { label: Some(value.str(label.text)), token, is_constant, ..nodes[node] };
                }
                _ => edges.push(edge),
            }
        }
        let tops = if value.notation == Notation::Graph { value.top.as_slice() } else { &value.externals };
        Self { value, nodes, edges, tops, attributes: Vec::new(), has_tokens: false }
    }

    pub fn all_nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.value.graph.all_nodes()
    }

    pub fn free_nodes(&self) -> impl Iterator<Item = Node> {
        self.all_nodes().filter(|&node| self.nodes[node].partner.is_none())
    }

    pub fn ends(&self, edge: usize) -> &'a [Node] {
        self.value.graph.nodes(edge)
    }

    /// In the order of their names.
    pub fn attributes(&self, node: Node) -> &[(String, String)] {
        self.attributes.get(node.index()).map_or(&[], Vec::as_slice)
    }

    /// A node without a label or a token goes by its number, so that the ends of edges can be told apart.
    pub fn write_node(&self, node: Node, out: &mut String) {
        match self.nodes[node] {
            NodeFacts { label: None, token: 0, .. } => out.extend(["#", itoa::Buffer::new().format(node.raw() + 1)]),
            NodeFacts { label, token, .. } => write_word(label.unwrap_or("#"), token, out),
        }
    }

    pub fn write_nodes(&self, nodes: &[Node], out: &mut String) {
        for (index, &node) in nodes.iter().enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            self.write_node(node, out);
        }
    }

    /// `cat[3] -0-> old[2]`, or `between(a, b, c)`.
    pub fn write_edge(&self, edge: usize, out: &mut String) {
        let label = self.value.label(edge);
        if let &[source, target] = self.ends(edge) {
            self.write_node(source, out);
            out.extend([" -", label, "-> "]);
            self.write_node(target, out);
        } else {
            out.extend([label, "("]);
            self.write_nodes(self.ends(edge), out);
            out.push(')');
        }
    }
}

//! What the graph codecs say of a node: its name, its label and its sources.

use crate::hypergraph::Node;
use crate::value::{Value, Words};

pub struct Nodes<'a> {
    graph: &'a Value,
    words: Words<'a>,
}

impl<'a> Nodes<'a> {
    pub fn of(graph: &'a Value) -> Self {
        Self { graph, words: Words::of(graph) }
    }

    pub fn label(&self, node: Node) -> Option<&'a str> {
        self.words.label(node)
    }

    /// None if the node is no source.
    pub fn sources(&self, node: Node, separator: &str) -> Option<String> {
        let root = (self.graph.top == Some(node)).then_some("root");
        let others = self.graph.other_sources.iter().filter(|source| source.1 == node);
        let names: Vec<&str> = root.into_iter().chain(others.map(|source| self.graph.str(source.0))).collect();
        (!names.is_empty()).then(|| names.join(separator))
    }
}

pub fn write_name(node: Node, out: &mut String) {
    out.extend(["u_", itoa::Buffer::new().format(node.raw() + 1)]);
}

/// Each edge between two nodes, as its source, its role and its target.
pub fn relations(graph: &Value) -> impl Iterator<Item = (Node, &str, Node)> + Clone {
    (0..graph.graph.edge_count()).filter_map(|edge| match *graph.graph.nodes(edge) {
        [source, target] => Some((source, graph.label(edge), target)),
        _ => None,
    })
}

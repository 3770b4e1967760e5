//! A graph as JSON: its nodes with their tokens' columns, and its edges.

use indexmap::IndexMap;
use serde::Serialize;

use crate::format::penman_writer::{Style, Writer};
use crate::format::write_value;
use crate::hypergraph::Node;
use crate::value::{Annotated, Annotation, BLANK, Value, entries};

#[derive(Serialize)]
pub struct Graph {
    top: Option<String>,
    nodes: Vec<Vertex>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
struct Vertex {
    name: String,
    label: Option<String>,
    token: Option<u32>,
    #[serde(flatten)]
    attributes: IndexMap<String, String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Edge {
    Ordinary { source: String, label: String, target: String },
    Hyperedge { label: String, nodes: Vec<String> },
}

/// The columns and keys that a word has, side by side, as a table has them.
pub fn attributes(annotation: &Annotation) -> IndexMap<String, String> {
    let columns = annotation.columns().into_iter().filter(|column| !matches!(column.0, "feats" | "misc"));
    let further = annotation.further.iter().map(|(name, text)| (*name, &**text));
    let all = columns.chain(entries(&annotation.features)).chain(entries(&annotation.misc)).chain(further);
    let mut attributes = IndexMap::new();
    for (key, value) in all.filter(|entry| entry.1 != BLANK || entry.0 == "form") {
        let is_taken = matches!(key, "name" | "label" | "token") || attributes.contains_key(key);
        attributes.insert(if is_taken { format!("misc.{key}") } else { key.into() }, value.into());
    }
    attributes
}

impl Graph {
    /// Nodes have the names that the value's text gives them.
    pub fn of(value: &Value, origin: Option<&Value>, writer: &mut Writer) -> Self {
        writer.variables.reset(value);
        write_value(value, Style::Line, writer, &mut String::new());
        let annotated = Annotated::new(value, origin);
        let words = &annotated.words;
        let mut name = |node: Node| {
            let mut name = String::new();
            writer.variables.write(node, &mut name);
            name
        };
        let vertex = |node| Vertex {
            name: name(node),
            label: words.label(node).map(str::to_owned),
            token: words.token(node),
            attributes: annotated.token(node).map(|_| attributes(&annotated.at(node))).unwrap_or_default(),
        };
        let mut nodes: Vec<Vertex> = value.graph.all_nodes().map(vertex).collect();
        nodes.sort_by_cached_key(|it| (it.token.unwrap_or(u32::MAX), it.name.len(), it.name.clone()));
        let edge = |edge: usize| match (value.graph.nodes(edge), value.label(edge).to_owned()) {
            (&[node], _) if words.edge(node) == Some(edge) => None,
            (&[source, target], label) => Some(Edge::Ordinary { source: name(source), label, target: name(target) }),
            (nodes, label) => Some(Edge::Hyperedge { label, nodes: nodes.iter().map(|&node| name(node)).collect() }),
        };
        let edges = (0..value.graph.edge_count()).filter_map(edge).collect();
        Self { top: value.top.or(value.externals.first().copied()).map(name), nodes, edges }
    }
}

//! A graph as JSON: its nodes with their tokens' columns, and its edges.

use indexmap::IndexMap;
use serde::Serialize;

use crate::format::outline::Outline;
use crate::format::penman_writer::Writer;
use crate::value::{Value, parts};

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

impl Graph {
    pub fn of(value: &Value, writer: &mut Writer) -> Self {
        let outline = Outline::of(value, writer);
        let nodes = outline.nodes();
        let name = |position: usize| nodes[position].name.clone();
        let edge = |parts::Edge { label, nodes }| match nodes[..] {
            [source, target] => Edge::Ordinary { source: name(source), label, target: name(target) },
            _ => Edge::Hyperedge { label, nodes: nodes.into_iter().map(name).collect() },
        };
        let edges = outline.edges().into_iter().map(edge).collect();
        let top = value.top.or(value.externals.first().copied()).map(|top| outline.name(top).into());
        let vertex = |parts::Node { name, label, token, attributes, .. }| Vertex {
            name,
            label,
            token,
            attributes: attributes.into_iter().collect(),
        };
        Self { top, nodes: nodes.into_iter().map(vertex).collect(), edges }
    }
}

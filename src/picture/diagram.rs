//! A graph, hypergraph or tree as vertices with links between two of them.

use std::borrow::Cow;

use crate::hypergraph::Node;
use crate::value::{Notation, Value, Words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Concept,
    /// A node with no label.
    Point,
    Hyperedge,
    /// A node of a tree.
    Word,
}

pub struct Vertex<'a> {
    pub label: Cow<'a, str>,
    pub shape: Shape,
    pub token: u32,
    /// The top of a graph, or an external node of a hypergraph.
    pub is_top: bool,
}

pub struct Link<'a> {
    pub source: Node,
    pub target: Node,
    pub label: Cow<'a, str>,
    pub has_arrow: bool,
}

/// The first vertices are the value's nodes, under the same numbers.
pub struct Diagram<'a> {
    pub vertices: Vec<Vertex<'a>>,
    pub links: Vec<Link<'a>>,
    pub top: Option<Node>,
    pub is_tree: bool,
}

impl<'a> Diagram<'a> {
    pub fn of(value: &'a Value) -> Self {
        let (is_tree, words) = (value.notation == Notation::Tree, Words::of(value));
        let vertex = |node: Node| match words.edge(node) {
            None => Vertex { label: "".into(), shape: Shape::Point, token: 0, is_top: false },
            Some(word) => Vertex {
                label: value.label(word).into(),
                shape: if is_tree { Shape::Word } else { Shape::Concept },
                token: value.graph.label(word).token,
                is_top: false,
            },
        };
        let top = value.top.or(value.externals.first().copied());
        let vertices = value.graph.all_nodes().map(vertex).collect();
        let mut diagram = Self { vertices, links: Vec::new(), top, is_tree };
        for ((label, nodes), edge) in value.graph.edges().zip(0..) {
            let text = value.str(label.text);
            match *nodes {
                [source, ref children @ ..] if is_tree => diagram.links.extend(children.iter().map(|&target| Link {
                    source,
                    target,
                    label: "".into(),
                    has_arrow: false,
                })),
                [node] if words.edge(node) == Some(edge) => {}
                [source, target] => diagram.links.push(Link { source, target, label: text.into(), has_arrow: true }),
                _ => diagram.add_hyperedge(text, label.token, nodes),
            }
        }
        if !is_tree {
            diagram.mark_externals(&value.externals);
        }
        diagram
    }

    fn add_hyperedge(&mut self, label: &'a str, token: u32, nodes: &[Node]) {
        let hub = Node::new(self.vertices.len());
        self.vertices.push(Vertex { label: label.into(), shape: Shape::Hyperedge, token, is_top: false });
        for (&node, place) in nodes.iter().zip(1u32..) {
            let (source, target) = if place == 1 { (node, hub) } else { (hub, node) };
            self.links.push(Link { source, target, label: place.to_string().into(), has_arrow: false });
        }
    }

    fn mark_externals(&mut self, externals: &[Node]) {
        for &node in self.top.iter().chain(externals) {
            self.vertices[node].is_top = true;
        }
        for (&node, place) in externals.iter().zip(1u32..).filter(|_| externals.len() > 1) {
            let vertex = &mut self.vertices[node];
            let gap = if vertex.label.is_empty() { "" } else { " " };
            vertex.label.to_mut().push_str(&format!("{gap}‹{place}›"));
            vertex.shape = Shape::Concept;
        }
    }
}

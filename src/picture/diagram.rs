//! A graph, hypergraph or tree as vertices with links between two of them.

use std::borrow::Cow;

use super::attributes::Attribute;
use super::provenance::{Provenance, Tokens};
use super::{Mark, Marks};
use crate::hypergraph::Node;
use crate::value::{LabelStyle, Notation, Value, Words};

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
    pub style: LabelStyle,
    pub provenance: Provenance,
    pub attributes: Vec<Attribute>,
    /// The top of a graph, or an external node of a hypergraph.
    pub is_top: bool,
    pub mark: Option<Mark>,
}

impl<'a> Vertex<'a> {
    fn new(label: &'a str, shape: Shape, provenance: Provenance, mark: Option<Mark>) -> Self {
        let (style, attributes) = (LabelStyle::Concept, Vec::new());
        Self { label: label.into(), shape, style, provenance, attributes, is_top: false, mark }
    }
}

pub struct Link<'a> {
    pub source: Node,
    pub target: Node,
    pub label: Cow<'a, str>,
    pub has_arrow: bool,
    pub mark: Option<Mark>,
}

/// The first vertices are the value's nodes, under the same numbers until attributes are moved inside.
pub struct Diagram<'a> {
    pub vertices: Vec<Vertex<'a>>,
    pub links: Vec<Link<'a>>,
    pub top: Option<Node>,
    pub is_tree: bool,
}

impl<'a> Diagram<'a> {
    pub fn of(value: &'a Value, marks: &Marks) -> Self {
        let (is_tree, words) = (value.notation == Notation::Tree, Words::of(value));
        let mark_of = |node: Node| marks.of_node(value, node, words.edge(node));
        let (tokens, shape) = (Tokens::of(value), if is_tree { Shape::Word } else { Shape::Concept });
        let vertex = |node: Node| match words.edge(node) {
            None => Vertex::new("", Shape::Point, Provenance::default(), mark_of(node)),
            Some(word) => Vertex {
                style: value.graph.label(word).style,
                ..Vertex::new(value.label(word), shape, tokens.at(node), mark_of(node))
            },
        };
        let top = value.top.or(value.externals.first().copied());
        let vertices = value.graph.all_nodes().map(vertex).collect();
        let mut diagram = Self { vertices, links: Vec::new(), top, is_tree };
        for ((label, nodes), edge) in value.graph.edges().zip(0..) {
            let (text, mark) = (value.str(label.text), marks.of_edge(edge));
            match *nodes {
                [source, ref children @ ..] if is_tree => diagram.links.extend(children.iter().map(|&target| Link {
                    source,
                    target,
                    label: "".into(),
                    has_arrow: false,
                    // One edge has all the branches of a node, so a branch is marked where both of its ends are.
                    mark: mark_of(source).and(mark_of(target)),
                })),
                [node] if words.edge(node) == Some(edge) => {}
                [source, target] => {
                    diagram.links.push(Link { source, target, label: text.into(), has_arrow: true, mark })
                }
                _ => diagram.add_hyperedge(text, tokens.numbered(label.token), nodes, mark),
            }
        }
        if !is_tree {
            diagram.mark_externals(&value.externals);
        }
        diagram
    }

    fn add_hyperedge(&mut self, label: &'a str, provenance: Provenance, nodes: &[Node], mark: Option<Mark>) {
        let hub = Node::new(self.vertices.len());
        self.vertices.push(Vertex::new(label, Shape::Hyperedge, provenance, mark));
        for (&node, place) in nodes.iter().zip(1u32..) {
            let (source, target) = if place == 1 { (node, hub) } else { (hub, node) };
            self.links.push(Link { source, target, label: place.to_string().into(), has_arrow: false, mark });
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

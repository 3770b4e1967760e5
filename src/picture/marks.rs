//! The parts of a value that a picture makes stand out.

use rustc_hash::FxHashMap;

use crate::hypergraph::Node;
use crate::value::Value;

/// Each has a band and a lettering of its own in `drawing.css`, so that it can be told without its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Found,
    Added,
    Removed,
    Changed,
}

impl Mark {
    /// What follows an element's own class.
    pub(super) fn class(mark: Option<Self>) -> &'static str {
        match mark {
            None => "",
            Some(Self::Found) => " found",
            Some(Self::Added) => " added",
            Some(Self::Removed) => " removed",
            Some(Self::Changed) => " changed",
        }
    }
}

/// Nodes and edges go by their numbers in the value's hypergraph. To mark a node's label is to mark the node.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    nodes: FxHashMap<Node, Mark>,
    edges: FxHashMap<usize, Mark>,
    tokens: FxHashMap<u32, Mark>,
}

impl Marks {
    pub fn mark_node(&mut self, node: Node, mark: Mark) {
        self.nodes.insert(node, mark);
    }

    pub fn mark_edge(&mut self, edge: usize, mark: Mark) {
        self.edges.insert(edge, mark);
    }

    /// Marks each word that comes from this token, which is how a result's marks are shown in its input.
    pub fn mark_token(&mut self, token: u32, mark: Mark) {
        self.tokens.insert(token, mark);
    }

    pub(super) fn of_edge(&self, edge: usize) -> Option<Mark> {
        self.edges.get(&edge).copied()
    }

    /// `word` is the edge that labels the node, or starts at it.
    pub(super) fn of_node(&self, value: &Value, node: Node, word: Option<usize>) -> Option<Mark> {
        let of_word = |word| self.edges.get(&word).or_else(|| self.tokens.get(&value.graph.label(word).token));
        self.nodes.get(&node).or_else(|| word.and_then(of_word)).copied()
    }
}

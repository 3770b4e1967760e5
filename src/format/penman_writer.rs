//! Lays a graph out as a tree and writes it in PENMAN.

use rustc_hash::FxHashSet;

use super::quoting::Reserved;
use crate::hypergraph::{Groups, NONE, Node};
use crate::value::Value;

static IN_LABELS: Reserved = Reserved::new(b"\"()/:~#<>\\");
pub static IN_ROLES: Reserved = Reserved::new(b"\"()~%");
static IN_STANDARD_ROLES: Reserved = Reserved::new(b"\"()~%:/");

/// Deeper nodes are indented no further, or a chain's text would grow with its square.
const INDENTATION: &str = "\n                                                                                ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// One line, with roles spelled as Alto would read them: `:nmod:poss`.
    Line,
    /// Indented, and within the standard, whose roles hold no colon: `:nmod%3Aposs`.
    Standard,
}

/// Whether PENMAN can say all that the value has.
pub fn can_write(value: &Value) -> bool {
    let mut labelled = vec![false; value.graph.node_count as usize];
    value.graph.node_count > 0
        && value.graph.edges().all(|(_, nodes)| match *nodes {
            [node] => !std::mem::replace(&mut labelled[node as usize], true),
            _ => nodes.len() == 2,
        })
}

/// The variables of a graph's nodes: `k_n` for token n, and `u_n` in order of appearance.
#[derive(Default)]
pub struct Variables {
    names: Vec<(bool, u32)>,
    unnamed: u32,
    taken: Vec<bool>,
}

impl Variables {
    pub fn reset(&mut self, value: &Value) {
        self.names.clear();
        self.names.resize(value.graph.node_count as usize, (false, 0));
        self.unnamed = 0;
        self.taken.clear();
        self.taken.resize(4 * self.names.len() + 64, false);
        let mut taken_far = FxHashSet::default();
        for (label, nodes) in value.graph.edges().filter(|(label, nodes)| nodes.len() == 1 && label.token > 0) {
            let name = &mut self.names[nodes[0] as usize];
            let mut claim = || match self.taken.get_mut(label.token as usize) {
                Some(taken) => !std::mem::replace(taken, true),
                None => taken_far.insert(label.token),
            };
            if !name.0 && claim() {
                *name = (true, label.token);
            }
        }
    }

    pub fn write(&mut self, node: Node, out: &mut String) {
        let (is_token, number) = &mut self.names[node as usize];
        if *number == 0 {
            self.unnamed += 1;
            *number = self.unnamed;
        }
        out.push_str(if *is_token { "k_" } else { "u_" });
        out.push_str(itoa::Buffer::new().format(*number));
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Progress {
    Unreached,
    /// A path of edges written forwards will come to it.
    Reached,
    Written,
}

/// Keeps its tables between graphs.
#[derive(Default)]
pub struct Writer {
    variables: Variables,
    labels: Vec<u32>,
    edges_at: Groups<u32>,
    progress: Vec<Progress>,
    edge_written: Vec<bool>,
    open: Vec<(Node, usize)>,
    pending: Vec<Node>,
}

impl Writer {
    /// Parts that no edge joins to the top follow it as further trees.
    pub fn write(&mut self, value: &Value, style: Style, out: &mut String) {
        let graph = &value.graph;
        value.words_by_node(&mut self.labels);
        self.variables.reset(value);
        let relations = graph.edges().zip(0..).filter(|((_, nodes), _)| nodes.len() == 2);
        let ends = relations.flat_map(|((_, nodes), edge)| [(nodes[0], edge), (nodes[1], edge)]);
        self.edges_at.refill(graph.node_count as usize, ends);
        self.progress.clear();
        self.progress.resize(graph.node_count as usize, Progress::Unreached);
        self.edge_written.clear();
        self.edge_written.resize(graph.edge_count(), false);
        let start = out.len();
        for top in value.top.into_iter().chain(0..graph.node_count) {
            if self.progress[top as usize] != Progress::Written {
                out.push_str(if out.len() > start { " " } else { "" });
                self.write_tree(value, top, style, out);
            }
        }
    }

    fn write_tree(&mut self, value: &Value, top: Node, style: Style, out: &mut String) {
        self.reach(value, top);
        self.open_node(value, top, out);
        while let Some((node, next)) = self.open.last_mut() {
            let node = *node;
            let Some(&edge) = self.edges_at.get(node).get(*next) else {
                out.push(')');
                self.open.pop();
                continue;
            };
            *next += 1;
            if !self.edge_written[edge as usize] {
                self.write_edge(value, node, edge as usize, style, out);
            }
        }
    }

    /// Writes the edge unless it is better written from its other end.
    fn write_edge(&mut self, value: &Value, node: Node, edge: usize, style: Style, out: &mut String) {
        let (role, nodes) = (value.label(edge), value.graph.nodes(edge));
        let (owner, owned) = Self::natural_ends(value, edge);
        let other = if node == owner { owned } else { owner };
        let inverted = if node == owner { role.ends_with("-of") } else { node == nodes[1] };
        let looks_inverted = !inverted && role.ends_with("-of");
        if node != owner {
            if self.progress[other as usize] != Progress::Unreached || looks_inverted && style == Style::Line {
                return;
            }
            self.reach(value, other);
        }
        self.edge_written[edge] = true;
        let (gap, reserved) = match style {
            Style::Line => (" ", &IN_ROLES),
            Style::Standard => (&INDENTATION[..INDENTATION.len().min(1 + 4 * self.open.len())], &IN_STANDARD_ROLES),
        };
        out.push_str(gap);
        out.push(':');
        reserved.write_role(if looks_inverted { &role[..role.len() - 3] } else { role }, out);
        out.push_str(if looks_inverted {
            "%2Dof "
        } else if inverted {
            "-of "
        } else {
            " "
        });
        if self.progress[other as usize] == Progress::Written {
            self.variables.write(other, out);
        } else {
            self.open_node(value, other, out);
        }
    }

    /// A role that ends in `-of` keeps its direction only if written from its target, as `-of-of`.
    fn natural_ends(value: &Value, edge: usize) -> (Node, Node) {
        let nodes = value.graph.nodes(edge);
        if value.label(edge).ends_with("-of") { (nodes[1], nodes[0]) } else { (nodes[0], nodes[1]) }
    }

    fn reach(&mut self, value: &Value, start: Node) {
        self.progress[start as usize] = Progress::Reached;
        self.pending.push(start);
        while let Some(node) = self.pending.pop() {
            for &edge in self.edges_at.get(node) {
                let (owner, owned) = Self::natural_ends(value, edge as usize);
                if owner == node && self.progress[owned as usize] == Progress::Unreached {
                    self.progress[owned as usize] = Progress::Reached;
                    self.pending.push(owned);
                }
            }
        }
    }

    fn open_node(&mut self, value: &Value, node: Node, out: &mut String) {
        self.progress[node as usize] = Progress::Written;
        self.open.push((node, 0));
        out.push('(');
        self.variables.write(node, out);
        if self.labels[node as usize] != NONE {
            out.push_str(" / ");
            IN_LABELS.write(value.label(self.labels[node as usize] as usize), out);
        }
    }
}

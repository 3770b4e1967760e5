//! Lays a graph out as a tree and writes it in PENMAN.

use rustc_hash::FxHashSet;

use super::quoting::{Reserved, write_quoted};
use crate::hypergraph::{Groups, Node};
use crate::value::{LabelStyle, Value, WordEdges};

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
    /// One line, with quotes around each label that Alto would misread.
    Corpus,
}

impl Style {
    #[inline]
    fn write_label(self, label: &str, out: &mut String) {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_.'+-".contains(&byte);
        if self == Self::Corpus && !label.bytes().all(is_plain) {
            write_quoted(label, out)
        } else {
            IN_LABELS.write(label, out)
        }
    }
}

/// Whether PENMAN can say all that the value has.
pub fn can_write(value: &Value) -> bool {
    let mut labelled = vec![false; value.graph.node_count as usize];
    value.graph.node_count > 0
        && value.externals.len() <= 1
        && value.graph.edges().all(|(_, nodes)| match *nodes {
            [node] => !std::mem::replace(&mut labelled[node], true),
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
        for (label, nodes) in
            value.graph.edges().filter(|(label, nodes)| value.notation.is_word(nodes.len()) && label.token > 0)
        {
            let name = &mut self.names[nodes[0]];
            let mut claim = || match self.taken.get_mut(label.token as usize) {
                Some(taken) => !std::mem::replace(taken, true),
                None => taken_far.insert(label.token),
            };
            if !name.0 && claim() {
                *name = (true, label.token);
            }
        }
    }

    fn token(&self, node: Node) -> Option<u32> {
        let (is_token, number) = self.names[node];
        is_token.then_some(number)
    }

    #[inline]
    pub fn write(&mut self, node: Node, out: &mut String) {
        let (is_token, number) = &mut self.names[node];
        if *number == 0 {
            self.unnamed += 1;
            *number = self.unnamed;
        }
        out.extend([if *is_token { 'k' } else { 'u' }, '_']);
        out.extend(itoa::Buffer::new().format(*number).bytes().map(|digit| char::from(digit & 0x7F)));
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum NodeStatus {
    Unreached,
    /// A path of edges written forwards will come to it.
    Reached,
    Written,
}

/// An edge as seen from one of its nodes.
#[derive(Clone, Copy, Default)]
struct Role {
    edge: u32,
    other: Node,
    /// A role that ends in `-of` keeps its direction only if written from its target, as `-of-of`.
    /// Any other is best written from its source.
    is_own: bool,
    is_source: bool,
}

/// Keeps its tables between graphs.
#[derive(Default)]
pub struct Writer {
    /// Those of the last graph written.
    pub variables: Variables,
    labels: WordEdges,
    /// The edges that each node would rather write itself, then the others.
    edges_at: Groups<Role>,
    roles: Vec<(Node, Role)>,
    progress: Vec<NodeStatus>,
    edge_written: Vec<bool>,
    open: Vec<(Node, usize)>,
    pending: Vec<Node>,
}

impl Writer {
    /// Parts that no edge joins to the top follow it as further trees.
    pub fn write(&mut self, value: &Value, style: Style, out: &mut String) {
        let graph = &value.graph;
        self.labels.refill(value);
        self.variables.reset(value);
        self.roles.clear();
        for ((label, nodes), edge) in graph.edges().zip(0..) {
            let &[source, target] = nodes else { continue };
            let is_backward =
                value.text.as_bytes()[label.text.start as usize..label.text.end as usize].ends_with(b"-of");
            self.roles.push((source, Role { edge, other: target, is_own: !is_backward, is_source: true }));
            self.roles.push((target, Role { edge, other: source, is_own: is_backward, is_source: false }));
        }
        self.edges_at.refill(graph.node_count as usize, self.roles.iter().copied());
        self.progress.clear();
        self.progress.resize(graph.node_count as usize, NodeStatus::Unreached);
        self.edge_written.clear();
        self.edge_written.resize(graph.edge_count(), false);
        let start = out.len();
        for top in value.top.into_iter().chain(graph.all_nodes()) {
            if self.progress[top] != NodeStatus::Written {
                out.push_str(if out.len() > start { " " } else { "" });
                self.write_tree(value, top, style, out);
            }
        }
    }

    fn write_tree(&mut self, value: &Value, top: Node, style: Style, out: &mut String) {
        self.reach(top);
        self.open_node(value, top, style, out);
        while let Some((node, next)) = self.open.last_mut() {
            let node = *node;
            let Some(&role) = self.edges_at.get(node).get(*next) else {
                out.push(')');
                self.open.pop();
                continue;
            };
            *next += 1;
            if !self.edge_written[role.edge as usize] {
                self.write_edge(value, role, style, out);
            }
        }
    }

    /// Writes the edge unless it is better written from its other end.
    fn write_edge(
        &mut self,
        value: &Value,
        Role { edge, other, is_own, is_source }: Role,
        style: Style,
        out: &mut String,
    ) {
        let edge = edge as usize;
        let (inverted, looks_inverted) = (!is_source, is_source && !is_own);
        if !is_own {
            if self.progress[other] != NodeStatus::Unreached || looks_inverted && style != Style::Standard {
                return;
            }
            self.reach(other);
        }
        let role = value.label(edge);
        self.edge_written[edge] = true;
        let (gap, reserved) = match style {
            Style::Line | Style::Corpus => (" ", &IN_ROLES),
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
        if self.progress[other] == NodeStatus::Written {
            self.variables.write(other, out);
        } else if !self.write_attribute(value, other, style, out) {
            self.open_node(value, other, style, out);
        }
    }

    /// Writes the node without brackets, if it is meant as an attribute and has no other edge.
    #[inline]
    fn write_attribute(&mut self, value: &Value, node: Node, layout: Style, out: &mut String) -> bool {
        let Some(edge) = self.labels.get(node) else { return false };
        let style = value.graph.label(edge).style;
        if style == LabelStyle::Concept || self.edges_at.get(node).len() > 1 {
            return false;
        }
        let text = value.label(edge);
        let number = text.strip_prefix("k_").or_else(|| text.strip_prefix("u_"));
        let is_like_variable = number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
        if style == LabelStyle::QuotedAttribute || is_like_variable {
            write_quoted(text, out)
        } else {
            layout.write_label(text, out)
        }
        self.progress[node] = NodeStatus::Written;
        true
    }

    fn reach(&mut self, start: Node) {
        self.progress[start] = NodeStatus::Reached;
        self.pending.push(start);
        while let Some(node) = self.pending.pop() {
            for role in self.edges_at.get(node) {
                if role.is_own && self.progress[role.other] == NodeStatus::Unreached {
                    self.progress[role.other] = NodeStatus::Reached;
                    self.pending.push(role.other);
                }
            }
        }
    }

    fn open_node(&mut self, value: &Value, node: Node, style: Style, out: &mut String) {
        // In the order of the words, the text does not depend on the order of attachments.
        let token = |role: &Role| self.variables.token(role.other).unwrap_or(u32::MAX);
        self.edges_at.get_mut(node).sort_by_key(|role| (!role.is_own, token(role)));
        self.progress[node] = NodeStatus::Written;
        self.open.push((node, 0));
        out.push('(');
        self.variables.write(node, out);
        if let Some(edge) = self.labels.get(node) {
            out.push_str(" / ");
            style.write_label(value.label(edge), out);
        }
    }
}

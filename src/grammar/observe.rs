//! What a weight table can see of the word at a child's root.

use std::cell::OnceCell;

use crate::hypergraph::Node;
use crate::value::{Value, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    Label,
    Last2,
    Last3,
    /// Its kinds of characters, without repeats: `Aa`, `a`, `9`, `a-a`.
    Shape,
    /// The labels of the edges at it.
    Edges,
    /// Where its token stands from that of the first child.
    Place,
}

impl Aspect {
    pub const NAMED: [(&str, Self); 5] = [
        ("last2", Self::Last2),
        ("last3", Self::Last3),
        ("shape", Self::Shape),
        ("edges", Self::Edges),
        ("place", Self::Place),
    ];
}

/// A child, and what is looked at.
pub type Observation = (u16, Aspect);

pub struct Observer<'a> {
    value: &'a Value,
    words: Words<'a>,
    edges: OnceCell<Vec<String>>,
}

impl<'a> Observer<'a> {
    pub const SEPARATOR: &'static str = "\t";
    const UNKNOWN: &'static str = "_";

    pub fn new(value: &'a Value) -> Self {
        Self { value, words: Words::of(value), edges: OnceCell::new() }
    }

    /// Sets `key` to what is seen, given each child's root or `NONE`.
    pub fn key(&self, observations: &[Observation], roots: &[Node], key: &mut String) {
        key.clear();
        for (index, &(child, attribute)) in observations.iter().enumerate() {
            key.push_str(if index > 0 { Self::SEPARATOR } else { "" });
            let root = roots[usize::from(child)];
            let label = self.words.label(root).unwrap_or(Self::UNKNOWN);
            let last =
                |count: usize| label.char_indices().rev().take(count).last().map_or(label, |(at, _)| &label[at..]);
            match attribute {
                Aspect::Label => key.push_str(label),
                Aspect::Last2 => key.push_str(last(2)),
                Aspect::Last3 => key.push_str(last(3)),
                Aspect::Shape => write_shape(label, key),
                Aspect::Edges => key.push_str(self.edges().get(root as usize).map_or(Self::UNKNOWN, String::as_str)),
                Aspect::Place => key.push_str(self.place(roots[0], root)),
            }
        }
    }

    fn place(&self, from: Node, node: Node) -> &'static str {
        let token = |node| self.words.token(node).map(i64::from);
        match token(node).zip(token(from)).map(|(token, from)| token - from) {
            None | Some(0) => Self::UNKNOWN,
            Some(..=-3) => "left",
            Some(-2) => "left2",
            Some(-1) => "left1",
            Some(1) => "right1",
            Some(2) => "right2",
            Some(3..) => "right",
        }
    }

    /// For each node, its different roles in order, as PENMAN would write them from there.
    fn edges(&self) -> &[String] {
        self.edges.get_or_init(|| {
            let mut roles = vec![Vec::new(); self.value.graph.node_count as usize];
            for (label, nodes) in
                self.value.graph.edges().filter(|(_, nodes)| !self.value.notation.is_word(nodes.len()))
            {
                nodes.iter().enumerate().for_each(|(tentacle, &node)| {
                    roles[node as usize].push((tentacle > 0, self.value.str(label.text)))
                });
            }
            let spell = |mut roles: Vec<(bool, &str)>| {
                roles.sort_unstable();
                roles.dedup();
                roles
                    .iter()
                    .map(|(is_inverse, role)| format!("{role}{}", if *is_inverse { "-of" } else { "" }))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            roles.into_iter().map(spell).collect()
        })
    }
}

fn write_shape(label: &str, key: &mut String) {
    let kind = |character: char| match character {
        _ if character.is_uppercase() => 'A',
        _ if character.is_alphabetic() => 'a',
        _ if character.is_numeric() => '9',
        _ => '-',
    };
    let mut previous = None;
    key.extend(label.chars().map(kind).filter(|&kind| previous.replace(kind) != Some(kind)).take(3));
}

//! What the writers of induced grammars share.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::braces::IN_LABELS;
use crate::hypergraph::Node;
use crate::syntax::spell_name;

/// Gives each thing the name that it asks for, with a number if another has that name.
pub struct Namer<K> {
    names: FxHashMap<K, String>,
    taken: FxHashSet<String>,
    last_numbers: FxHashMap<String, usize>,
}

impl<K> Default for Namer<K> {
    fn default() -> Self {
        Self { names: FxHashMap::default(), taken: FxHashSet::default(), last_numbers: FxHashMap::default() }
    }
}

impl<K: Hash + Eq> Namer<K> {
    /// The name is spelt for a grammar.
    pub fn name(&mut self, key: K, wish: impl FnOnce() -> String) -> String {
        spell_name(&self.unspelt(key, wish)).into_owned()
    }

    pub fn unspelt(&mut self, key: K, wish: impl FnOnce() -> String) -> String {
        let name = self.names.entry(key).or_insert_with(|| {
            let wish = wish();
            let (mut name, number) = (wish.clone(), self.last_numbers.entry(wish.clone()).or_insert(1));
            while !self.taken.insert(name.clone()) {
                *number += 1;
                name = format!("{wish}.{number}");
            }
            name
        });
        name.clone()
    }
}

/// `a, b, c` for the first three nodes.
pub fn nodes(nodes: &[Node]) -> String {
    let name =
        |&node: &Node| if node < 26 { char::from(b'a' + node.raw() as u8).to_string() } else { format!("n{node}") };
    nodes.iter().map(name).collect::<Vec<_>>().join(", ")
}

pub fn edge(label: &str, ends: &[Node]) -> String {
    let mut spelt = String::new();
    IN_LABELS.write(label, &mut spelt);
    format!("{spelt}({})", nodes(ends))
}

pub fn hypergraph(externals: &[Node], members: &[String]) -> String {
    format!("{{{}{}| {}}}", nodes(externals), if externals.is_empty() { "" } else { " " }, members.join(", "))
}

/// `A -> label(B, C) [0.5]`, from names that are spelt already.
pub fn rule(left: &str, label: &str, children: &[String], weight: f64) -> String {
    let children = if children.is_empty() { String::new() } else { format!("({})", children.join(", ")) };
    format!("{left} -> {label}{children} [{weight:?}]")
}

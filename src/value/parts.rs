//! The nodes and edges by which users of the library walk a value and build one.

use super::{Annotation, BLANK, IN_MISC, LabelStyle, entries, with_entry};

/// A node of a graph or a tree, or a word of a string.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// `k_n` if it comes from token n, and otherwise `u_n`, as in the value's text. Building ignores it.
    pub name: String,
    /// The label as it is, without quotes.
    pub label: Option<String>,
    /// The number of the input's token that it comes from, from 1.
    pub token: Option<u32>,
    /// That token's `form`, `lemma`, `upos` and `xpos`, and each key of FEATS and MISC and each further column that it
    /// has. In building, a new key goes to FEATS, or to MISC if it begins with `misc.`.
    pub attributes: Vec<(String, String)>,
    pub(crate) style: LabelStyle,
    /// The attributes that are neither standard columns nor keys of FEATS.
    pub(crate) homes: Vec<(String, Home)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Misc,
    FurtherColumn,
}

/// An edge of a graph or a hypergraph, or a branch of a tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// In a tree, the child's place among its siblings, from 1.
    pub label: String,
    /// Its source and target, or all the nodes of a hyperedge, as positions in [`Value::nodes`](super::Value::nodes).
    pub nodes: Vec<usize>,
}

impl Edge {
    /// An edge from the first node to the second, or on any number of nodes in a hypergraph. Its label has no colon
    /// before it.
    pub fn new(label: impl Into<String>, nodes: impl IntoIterator<Item = usize>) -> Self {
        Self { label: label.into(), nodes: nodes.into_iter().collect() }
    }
}

impl Node {
    /// A node with this label, and no token.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..Self::default() }
    }

    /// The value of one of its attributes.
    pub fn attribute(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == key).map(|attribute| attribute.1.as_str())
    }

    /// Puts the columns and keys of a word side by side, as a table has them.
    pub(crate) fn annotate(&mut self, annotation: &Annotation) {
        let columns = annotation.columns().into_iter().filter(|column| !matches!(column.0, "feats" | "misc"));
        let standard = columns.chain(entries(&annotation.features)).map(|entry| (entry, None));
        let misc = entries(&annotation.misc).map(|entry| (entry, Some(Home::Misc)));
        let further = annotation.further.iter().map(|(name, text)| ((*name, &**text), Some(Home::FurtherColumn)));
        for ((key, text), home) in standard.chain(misc).chain(further) {
            if text == BLANK && key != "form" {
                continue;
            }
            let is_taken = matches!(key, "name" | "label" | "token") || self.attribute(key).is_some();
            let key = if is_taken { format!("{IN_MISC}{key}") } else { key.into() };
            self.attributes.retain(|attribute| attribute.0 != key);
            self.homes.extend(home.map(|home| (key.clone(), home)));
            self.attributes.push((key, text.into()));
        }
    }

    /// Undoes [`Self::annotate`]. A word is its own form and lemma, unless it has others.
    pub(crate) fn annotation(&self) -> Annotation<'_> {
        let mut annotation = Annotation::of_label(self.label.as_deref().unwrap_or(BLANK));
        for (key, text) in &self.attributes {
            let home = self.homes.iter().find(|home| home.0 == *key).map(|home| home.1);
            match (key.as_str(), key.strip_prefix(IN_MISC), home) {
                ("form", ..) => annotation.form = text.into(),
                ("lemma", ..) => annotation.lemma = text.into(),
                ("upos", ..) => annotation.upos = text.into(),
                ("xpos", ..) => annotation.xpos = text.into(),
                ("feats", ..) => annotation.features = text.into(),
                ("misc", ..) => annotation.misc = text.into(),
                (key, bare, Some(Home::FurtherColumn)) => annotation.further.push((bare.unwrap_or(key), text.into())),
                (_, Some(key), _) | (key, _, Some(Home::Misc)) => {
                    let entry = if text.is_empty() { key.into() } else { format!("{key}={}", text.replace('|', ",")) };
                    annotation.misc =
                        if annotation.misc == BLANK { entry } else { format!("{}|{entry}", annotation.misc) }.into();
                }
                (key, ..) => annotation.features = with_entry(&annotation.features, key, text).into(),
            }
        }
        annotation
    }
}

//! Writes a dependency tree as the rows of CoNLL-U.

use std::borrow::Cow;
use std::fmt::Write;

use crate::hypergraph::{Groups, NONE, Node};
use crate::value::{Value, Words};

/// A graph that is a tree with a word at each node, and the order of its words.
pub struct Tree<'a> {
    value: &'a Value,
    words: Words<'a>,
    /// For each node, the edge from its head.
    arcs: Vec<u32>,
    order: Vec<Node>,
}

impl<'a> Tree<'a> {
    /// Says why not, if the graph is no tree.
    pub fn of(value: &'a Value) -> Result<Self, &'static str> {
        let graph = &value.graph;
        let mut arcs = vec![NONE; graph.node_count as usize];
        for ((_, nodes), edge) in graph.edges().zip(0..).filter(|((_, nodes), _)| nodes.len() != 1) {
            let &[_, dependent] = nodes else { return Err("it has an edge that is neither a word nor a relation") };
            if std::mem::replace(&mut arcs[dependent as usize], edge) != NONE {
                return Err("a word has two heads");
            }
        }
        let mut tree = Self { value, words: Words::of(value), arcs, order: Vec::new() };
        let root = (0..graph.node_count).find(|&node| tree.head(node).is_none()).ok_or("it has no root")?;
        tree.order = tree.dependents_first(root);
        if tree.order.len() < tree.arcs.len() {
            return Err("not all of its words hang from one root");
        }
        tree.sort_by_tokens();
        Ok(tree)
    }

    fn head(&self, node: Node) -> Option<Node> {
        Some(self.arcs[node as usize]).filter(|&arc| arc != NONE).map(|arc| self.value.graph.nodes(arc as usize)[0])
    }

    fn dependents_first(&self, root: Node) -> Vec<Node> {
        let mut dependents = Groups::default();
        let arcs = self.value.graph.edges().filter(|(_, nodes)| nodes.len() == 2);
        dependents.refill(self.arcs.len(), arcs.map(|(_, nodes)| (nodes[0], nodes[1])));
        let (mut order, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(dependents.get(node));
        }
        order.reverse();
        order
    }

    /// A word without a number follows the numbered words below it. If there are none, it goes just
    /// before the phrase of its head.
    fn sort_by_tokens(&mut self) {
        let mut spans: Vec<Option<(u32, u32)>> =
            (0..self.arcs.len() as Node).map(|node| self.words.token(node).map(|token| (token, token))).collect();
        for &node in &self.order {
            if let (Some(head), Some((first, last))) = (self.head(node), spans[node as usize]) {
                let span = spans[head as usize].get_or_insert((first, last));
                *span = (span.0.min(first), span.1.max(last));
            }
        }
        let mut places = vec![(0, 0); spans.len()];
        for &node in self.order.iter().rev() {
            let before = |head: Node| spans[head as usize].map_or(places[head as usize], |span| (span.0, -1));
            places[node as usize] = match (self.words.token(node), spans[node as usize]) {
                (Some(token), _) => (token, 0),
                (None, Some((_, last))) => (last, 1),
                (None, None) => self.head(node).map_or((0, 0), before),
            };
        }
        self.order.sort_by_key(|&node| places[node as usize]);
    }

    /// What the grammar's conditions say of a word's column or feature.
    fn described(&self, node: Node) -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
        let all = &self.value.descriptions;
        let own = all[all.partition_point(|description| description.0 < node)..]
            .iter()
            .take_while(move |description| description.0 == node);
        own.map(|(_, key, value)| (key.as_str(), value.as_str()))
    }

    fn column(&self, node: Node, name: &str) -> Option<&'a str> {
        self.described(node).find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    fn label(&self, node: Node) -> Cow<'a, str> {
        field(self.words.label(node).unwrap_or(""))
    }

    fn form(&self, node: Node) -> Cow<'a, str> {
        self.column(node, "form").map_or_else(|| self.label(node), field)
    }

    /// The `# text` comment and the rows. Where the words are not numbered as in the graph, each
    /// one's own number is in its last column.
    pub fn write(&self, out: &mut String) {
        let mut ids = vec![0; self.order.len()];
        self.order.iter().zip(1..).for_each(|(&node, id)| ids[node as usize] = id);
        let has_tokens = self.order.iter().any(|&node| self.words.token(node).is_some());
        let text: Vec<Cow<str>> = self.order.iter().map(|&node| self.form(node)).collect();
        out.extend(["# text = ", &text.join(" "), "\n"]);
        for (&node, form) in self.order.iter().zip(&text) {
            let is_feature = |(key, _): &(&str, &str)| key.starts_with(|first: char| first.is_ascii_uppercase());
            let features: Vec<String> =
                self.described(node).filter(is_feature).map(|(key, value)| format!("{key}={value}")).collect();
            let relation = match self.head(node).map(|_| field(self.value.label(self.arcs[node as usize] as usize))) {
                None => "root".into(),
                Some(relation) if relation == "_" => "dep".into(),
                Some(relation) => relation,
            };
            let token =
                has_tokens.then(|| self.words.token(node).map_or("Token=_".into(), |token| format!("Token={token}")));
            let misc =
                self.described(node).filter_map(|(key, value)| Some(format!("{}={value}", key.strip_prefix("misc.")?)));
            let misc = misc.chain(token).collect::<Vec<_>>().join("|");
            let (id, head) = (ids[node as usize], self.head(node).map_or(0, |head| ids[head as usize]));
            let features = features.join("|");
            let (lemma, features) =
                (self.column(node, "lemma").map_or_else(|| self.label(node), field), field(&features));
            let (upos, xpos) =
                (field(self.column(node, "upos").unwrap_or("X")), field(self.column(node, "xpos").unwrap_or("_")));
            writeln!(out, "{id}\t{form}\t{lemma}\t{upos}\t{xpos}\t{features}\t{head}\t{relation}\t_\t{}", field(&misc))
                .expect("a string takes any text");
        }
    }
}

/// No field is empty or holds a tab.
pub fn field(text: &str) -> Cow<'_, str> {
    match text.trim_ascii() {
        "" => "_".into(),
        text if text.bytes().any(|byte| byte < b' ') => text.replace(['\t', '\n', '\r'], " ").into(),
        text => text.into(),
    }
}

//! A graph while it grows: nodes and edges that borrow their labels from the input and the definitions.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::format::MAX_VALUE_SIZE;
use crate::format::penman_writer::can_write;
use crate::hypergraph::Node;
use crate::index::small_index;
use crate::translate::{Failure, kept_field};
use crate::value::{BLANK, Label, LabelStyle, Value, Words};

small_index! {
    /// One use of a definition.
    pub struct CopyId;
}

#[derive(Clone, Copy, Default)]
pub struct Word<'a> {
    pub label: Option<&'a str>,
    pub upos: Option<&'a str>,
    pub style: LabelStyle,
    /// The sentence's token, or 0.
    pub token: u32,
    /// The input's node, if it is one.
    pub original: Option<Node>,
    /// The copy of a definition that its label comes from.
    pub copy: Option<CopyId>,
    pub is_looked_up: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge<'a> {
    pub source: Node,
    pub label: &'a str,
    pub target: Node,
}

pub struct Draft<'a> {
    pub words: Vec<Word<'a>>,
    pub edges: Vec<Edge<'a>>,
    pub top: Node,
    /// From the top of each newest definition to the dependents that it has through its word. They are never written.
    pub inherited: Vec<Edge<'a>>,
    /// Attributes such as `:upos NOUN` are columns of a token, and no words to define or merge. Each is set aside as
    /// the input's edge to it, and that of its text.
    columns: Vec<(usize, usize)>,
}

impl<'a> Draft<'a> {
    pub fn of(value: &'a Value) -> Result<Self, String> {
        if value.notation.is_ordered() {
            return Err(format!("expected a graph, found a {}", value.notation.name()));
        } else if !can_write(value) {
            return Err("expected a graph, found a hypergraph that PENMAN cannot hold".into());
        }
        let words = Words::of(value);
        let top = value.top.or(value.externals.first().copied()).unwrap_or(Node::FIRST);
        let columns = columns(&words, top);
        let mut places = vec![Some(Node::FIRST); value.graph.node_count as usize];
        columns.iter().for_each(|&(edge, _)| places[value.graph.nodes(edge)[1]] = None);
        let mut draft = Self { words: Vec::new(), edges: Vec::new(), top, inherited: Vec::new(), columns };
        for node in value.graph.all_nodes() {
            places[node] = places[node].map(|_| draft.add_word(Word::of(&words, node)));
        }
        let place = |node: Node| places[node].expect("only a column's text has no place");
        for (label, nodes) in value.graph.edges() {
            let &[source, target] = nodes else { continue };
            let (source, label) = (place(source), value.str(label.text));
            match places[target] {
                Some(target) => draft.edges.push(Edge { source, label, target }),
                None if label == "upos" => draft.words[source].upos = words.label(target),
                None => {}
            }
        }
        draft.top = place(top);
        Ok(draft)
    }

    pub fn add_word(&mut self, word: Word<'a>) -> Node {
        self.words.push(word);
        Node::new(self.words.len() - 1)
    }

    pub fn drop_repeated_edges(&mut self) {
        for edges in [&mut self.edges, &mut self.inherited] {
            let mut seen = FxHashSet::with_capacity_and_hasher(edges.len(), Default::default());
            edges.retain(|edge| seen.insert(*edge));
        }
    }

    /// `input` is the value that the draft was made of.
    pub fn to_value(&self, input: &Value) -> Result<Value, Failure> {
        self.check_size(input)?;
        let mut value = Value::new(input.notation);
        let mut places = vec![None; input.graph.node_count as usize];
        for word in &self.words {
            let node = value.graph.add_node();
            word.original.into_iter().for_each(|original| places[original] = Some(node));
            if let Some(label) = word.label {
                let text = value.store(label);
                value.graph.add_edge(Label { text, token: word.token, style: word.style }, [node]);
            }
        }
        self.edges.iter().for_each(|edge| value.add_edge(edge.label, 0, [edge.source, edge.target]));
        for &(edge, text) in &self.columns {
            let Some(owner) = places[input.graph.nodes(edge)[0]] else { continue };
            let target = value.graph.add_node();
            value.add_edge(input.label(edge), 0, [owner, target]);
            let label = Label { text: value.store(input.label(text)), ..*input.graph.label(text) };
            value.graph.add_edge(label, [target]);
            value.attribute_count += u32::from(input.attribute_count > 0);
        }
        value.top = Some(self.top);
        value.externals.extend(input.externals.first().map(|_| self.top));
        let moved = |(node, key, text): &(Node, String, String)| Some((places[*node]?, key.clone(), text.clone()));
        value.descriptions = input.descriptions.iter().filter_map(moved).collect();
        value.origin = input.origin.clone().or_else(|| input.token_source().cloned().map(Arc::new));
        Ok(value)
    }

    /// However high the limits are set, a result must be one that can be stored and read again.
    fn check_size(&self, input: &Value) -> Result<(), Failure> {
        let labels = self.words.iter().filter_map(|word| word.label).chain(self.edges.iter().map(|edge| edge.label));
        if 2 * self.words.len() + self.edges.len() + 3 * self.columns.len() > MAX_VALUE_SIZE {
            Err(Failure::limit(format!("the result is larger than the limit of {MAX_VALUE_SIZE} nodes and edges")))
        } else if labels.map(str::len).sum::<usize>() + input.text.len() > u32::MAX as usize {
            Err(Failure::limit("the result's labels are longer than the limit of 4 GiB"))
        } else {
            Ok(())
        }
    }
}

impl<'a> Word<'a> {
    fn of(words: &Words<'a>, node: Node) -> Self {
        let value = words.value;
        let upos = || {
            let source = value.token_source()?;
            Some(source.str(source.tokens.get(words.token(node)? as usize - 1)?.upos))
        };
        Self {
            label: words.label(node),
            upos: upos().filter(|upos| !matches!(*upos, "" | BLANK)),
            style: words.edge(node).map(|edge| value.graph.label(edge).style).unwrap_or_default(),
            token: words.token(node).unwrap_or(0),
            original: Some(node),
            ..Self::default()
        }
    }
}

fn columns(words: &Words, top: Node) -> Vec<(usize, usize)> {
    let graph = &words.value.graph;
    if graph.edges().all(|(label, _)| label.style == LabelStyle::Concept) {
        return Vec::new();
    }
    let incident = graph.incident();
    let column = |edge: usize| {
        let &[owner, target] = graph.nodes(edge) else { return None };
        let text = words.edge(target).filter(|&text| graph.label(text).style != LabelStyle::Concept)?;
        let is_leaf = target != top && incident.get(target).len() == 2 && words.token(target).is_none();
        (is_leaf && words.token(owner).is_some() && kept_field(words.value.label(edge)).is_some())
            .then_some((edge, text))
    };
    (0..graph.edge_count()).filter_map(column).collect()
}

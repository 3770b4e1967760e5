//! A string or a dependency tree as a row of words.

use super::provenance::{Provenance, Tokens};
use super::{Mark, Marks};
use crate::format::conllu_writer::Tree;
use crate::format::words::stretches;
use crate::hypergraph::Node;
use crate::value::{Label, LabelStyle, Notation, Value, Words};

#[derive(Default)]
pub struct Word {
    pub form: String,
    pub tag: String,
    pub provenance: Provenance,
    /// The head's position, which the root and the words of a string lack.
    pub head: Option<usize>,
    /// Empty in a string.
    pub relation: String,
    pub mark: Option<Mark>,
    /// That of the arc from its head.
    pub arc_mark: Option<Mark>,
}

pub struct Sentence {
    pub words: Vec<Word>,
}

impl Sentence {
    pub fn of(value: &Value, marks: &Marks) -> Option<Self> {
        match value.notation {
            Notation::String | Notation::Text => Some(Self::of_string(value, marks)),
            Notation::Graph | Notation::Hypergraph if is_syntax(value) => Self::of_dependencies(value, marks),
            _ => None,
        }
    }

    fn of_string(string: &Value, marks: &Marks) -> Self {
        let (mut words, tokens) = (Vec::new(), Tokens::of(string));
        for (index, stretch) in stretches(string).into_iter().enumerate() {
            words.extend((index > 0).then(|| Word { form: "/".into(), ..Word::default() }));
            words.extend(stretch.into_iter().map(|edge| Word {
                form: string.label(edge).into(),
                provenance: tokens.at(string.graph.nodes(edge)[0]),
                mark: marks.of_node(string, string.graph.nodes(edge)[0], Some(edge)),
                ..Word::default()
            }));
        }
        Self { words }
    }

    /// Going through the rows of CoNLL-U keeps the picture and the output format `conllu` in agreement.
    fn of_dependencies(value: &Value, marks: &Marks) -> Option<Self> {
        let (tree, words, mut rows) = (Tree::of(value).ok()?, Words::of(value), String::new());
        tree.write(&mut rows);
        let tokens = Tokens::of(value);
        let word = |(row, (node, arc)): (&str, (Node, Option<usize>))| {
            let [_, form, _, tag, _, _, head, relation, _, _] = row.split('\t').collect::<Vec<_>>()[..] else {
                return None;
            };
            let provenance = tokens.at(node);
            let (form, tag) = match provenance.token.checked_sub(1).and_then(|index| value.tokens.get(index as usize)) {
                Some(columns) => (value.str(columns.form), value.str(columns.upos)),
                None => (form, if tag == "X" { "" } else { tag }),
            };
            Some(Word {
                form: form.into(),
                tag: if tag == "_" { "" } else { tag }.into(),
                provenance,
                head: head.parse::<usize>().ok()?.checked_sub(1),
                relation: relation.into(),
                mark: marks.of_node(value, node, words.edge(node)),
                arc_mark: arc.and_then(|arc| marks.of_edge(arc)),
            })
        };
        Some(Self { words: rows.lines().zip(tree.words()).map(word).collect::<Option<_>>()? })
    }
}

/// Many a semantic graph is a tree too, so its shape alone does not make it a sentence. The columns of its
/// tokens do, but a value that was read from PENMAN or built by a grammar has none. That leaves its labels:
/// syntax names its relations in lower case (`nsubj`, `obl:tmod`), where semantics numbers them (`1`, `ARG0`,
/// `op2`), and has constants and numbered senses beside its words.
fn is_syntax(value: &Value) -> bool {
    let fits = |(edge, (label, nodes)): (usize, (&Label, &[Node]))| match nodes {
        [_] => label.style == LabelStyle::Concept && (label.token > 0 || !has_sense_number(value.label(edge))),
        _ => is_named_in_lower_case(value.label(edge)),
    };
    let has_relation = || value.graph.edges().any(|(_, nodes)| nodes.len() == 2);
    !value.tokens.is_empty() || has_relation() && value.graph.edges().enumerate().all(fits)
}

/// A subtype may be any word, and `_` is a relation that a grammar left open.
fn is_named_in_lower_case(relation: &str) -> bool {
    let base = relation.split(':').next().unwrap_or_default();
    !base.chars().any(|character| character.is_uppercase() || character.is_numeric())
}

/// As in `rain-01`.
fn has_sense_number(label: &str) -> bool {
    matches!(label.as_bytes(), [.., b'a'..=b'z', b'-', b'0'..=b'9', b'0'..=b'9'])
}

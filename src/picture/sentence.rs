//! A string or a dependency tree as a row of words.

use crate::format::conllu_writer::Tree;
use crate::format::words::stretches;
use crate::value::{Notation, Value};

#[derive(Default)]
pub struct Word {
    pub form: String,
    pub tag: String,
    pub token: u32,
    /// The head's position, which the root and the words of a string lack.
    pub head: Option<usize>,
    /// Empty in a string.
    pub relation: String,
}

pub struct Sentence {
    pub words: Vec<Word>,
}

impl Sentence {
    pub fn of(value: &Value, is_syntax: bool) -> Option<Self> {
        match value.notation {
            Notation::String => Some(Self::of_string(value)),
            Notation::Graph | Notation::Hypergraph if is_syntax => Self::of_dependencies(value),
            _ => None,
        }
    }

    fn of_string(string: &Value) -> Self {
        let mut words = Vec::new();
        for (index, stretch) in stretches(string).into_iter().enumerate() {
            words.extend((index > 0).then(|| Word { form: "/".into(), ..Word::default() }));
            words.extend(stretch.into_iter().map(|edge| Word {
                form: string.label(edge).into(),
                token: string.graph.label(edge).token,
                ..Word::default()
            }));
        }
        Self { words }
    }

    /// Going through the rows of CoNLL-U keeps the picture and the output format `conllu` in agreement.
    fn of_dependencies(value: &Value) -> Option<Self> {
        let mut rows = String::new();
        Tree::of(value).ok()?.write(&mut rows);
        let word = |row: &str| {
            let [_, form, _, tag, _, _, head, relation, _, misc] = row.split('\t').collect::<Vec<_>>()[..] else {
                return None;
            };
            let token: u32 = misc.rsplit_once("Token=").and_then(|parts| parts.1.parse().ok()).unwrap_or(0);
            let (form, tag) = match token.checked_sub(1).and_then(|index| value.tokens.get(index as usize)) {
                Some(columns) => (value.str(columns.form), value.str(columns.upos)),
                None => (form, if tag == "X" { "" } else { tag }),
            };
            Some(Word {
                form: form.into(),
                tag: if tag == "_" { "" } else { tag }.into(),
                token,
                head: head.parse::<usize>().ok()?.checked_sub(1),
                relation: relation.into(),
            })
        };
        Some(Self { words: rows.lines().map(word).collect::<Option<_>>()? })
    }
}

//! Reads a sentence's enhanced graph, from the DEPS column.

use super::Sentence;
use crate::format::{SyntaxError, excerpt};
use crate::hypergraph::Node;
use crate::value::{BLANK, Label, Notation, Text, Value};

impl Sentence<'_> {
    /// An empty node is a node without a token. The first node whose head is 0 is the top.
    pub fn enhanced_graph(&self, notation: Notation) -> Result<Value, SyntaxError> {
        let mut value = self.value(notation);
        let empty_nodes: Vec<&Vec<Text>> =
            self.frame.rows.iter().filter(|row| self.str(row[0]).contains('.')).collect();
        let words = self.words.iter().zip(1..).map(|(word, token)| (word.form, word.lemma, word.enhanced, token));
        let nodes = words.chain(empty_nodes.iter().map(|row| (row[1], row[2], row[8], 0)));
        value.graph.node_count = (self.words.len() + empty_nodes.len()) as u32;
        for ((form, lemma, enhanced, token), node) in nodes.zip(value.graph.all_nodes()) {
            let text = if matches!(self.str(lemma), BLANK | "") { form } else { lemma };
            value.graph.add_edge(Label::new(text, token), [node]);
            if matches!(self.str(enhanced), BLANK | "") {
                return Err(self.fault(form, "this word has nothing in DEPS; read the basic tree, as `conllu`"));
            }
            for item in self.str(enhanced).split('|') {
                let (head, relation) = item.split_once(':').unwrap_or_default();
                let word = head.parse::<usize>().ok().filter(|head| (1..=self.words.len()).contains(head));
                let empty = || Some(self.words.len() + empty_nodes.iter().position(|row| self.str(row[0]) == head)?);
                match word.map(|head| head - 1).or_else(empty) {
                    Some(head) if !relation.is_empty() => value.add_edge(relation, 0, [Node::new(head), node]),
                    None if head == "0" => value.top = value.top.or(Some(node)),
                    _ => {
                        let message = format!("`{}` in DEPS is not a word's ID and a relation", excerpt(item));
                        return Err(self.fault(enhanced, message));
                    }
                }
            }
        }
        value.settle();
        value.top.map(|_| value).ok_or_else(|| SyntaxError::new(0..0, "no word has the head 0 in DEPS"))
    }
}

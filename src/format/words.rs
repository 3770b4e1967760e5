//! Strings as words with spaces between them.

use super::{SyntaxError, check_size};
use crate::hypergraph::Node;
use crate::value::{Label, Notation, Value, Words};

pub fn read(text: &str) -> Result<Value, SyntaxError> {
    check_size(2 * text.split_ascii_whitespace().count())?;
    let mut string = Value::new(Notation::String);
    let words = text.split_ascii_whitespace().zip(1..).map(|(word, token)| Label::new(string.store(word), token));
    let words: Vec<Label> = words.collect();
    chain(&mut string, words);
    Ok(string)
}

/// Makes an empty value the string of these words.
pub fn chain(string: &mut Value, words: impl IntoIterator<Item = Label>) {
    let mut end = string.graph.add_node();
    for word in words {
        end = string.graph.add_node();
        string.graph.add_edge(word, [end - 1, end]);
    }
    string.externals = vec![Node::FIRST, end];
}

/// The edges of each stretch of a string or a tuple of strings, in order.
pub fn stretches(string: &Value) -> Vec<Vec<usize>> {
    let words = Words::of(string);
    let stretch = |ends: &[Node]| {
        let word_at = |node: Node| words.edge(node).filter(|_| node != ends[1]);
        std::iter::successors(word_at(ends[0]), |&edge| word_at(string.graph.nodes(edge)[1])).collect()
    };
    string.externals.chunks_exact(2).map(stretch).collect()
}

/// A tuple is written as Alto writes a pair: `[first words / second words]`.
pub fn write(string: &Value, out: &mut String) {
    let spell = |edges: Vec<usize>| edges.into_iter().map(|edge| string.label(edge)).collect::<Vec<_>>().join(" ");
    match stretches(string).into_iter().map(spell).collect::<Vec<_>>().as_slice() {
        [only] => out.push_str(only),
        several => out.extend(["[", &several.join(" / "), "]"]),
    }
}

//! Trees as terms, such as `S(NP(john),VP(sleeps))`.

use logos::Logos;

use super::quoting::{Atom, write_quoted};
use super::{SyntaxError, check_size};
use crate::hypergraph::Node;
use crate::value::{Notation, Value, Words};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
enum TermLexeme {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[regex(r"'[^'\r\n]*'")]
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    Quoted,
    #[regex(r#"[^ \t\r\n(),'"][^ \t\r\n(),]*"#)]
    Bare,
}

pub fn read(text: &str) -> Result<Value, SyntaxError> {
    let mut tokens = TermLexeme::lexer(text).spanned().map(|(token, span)| (token.ok(), span)).peekable();
    let end = (None, text.len()..text.len());
    let mut tree = Value::new(Notation::Tree);
    // The nodes whose edges are still to be made: each open node, followed by its children so far.
    let mut nodes: Vec<Node> = Vec::new();
    let mut open: Vec<(Atom, usize)> = Vec::new();
    loop {
        let label = match tokens.next().unwrap_or(end.clone()) {
            (Some(TermLexeme::Bare), span) => Atom::bare(text, span),
            (Some(TermLexeme::Quoted), span) => Atom::quoted(text, span),
            (_, span) => return Err(SyntaxError::expected("a label", text, span)),
        };
        check_size(2 * tree.graph.node_count as usize)?;
        nodes.push(tree.graph.add_node());
        if tokens.next_if(|(token, _)| *token == Some(TermLexeme::Open)).is_some() {
            open.push((label, nodes.len() - 1));
            continue;
        }
        tree.add_edge(&label.text, 0, nodes.last().copied());
        loop {
            match (tokens.next(), open.last()) {
                (None, None) => {
                    tree.externals = vec![Node::FIRST];
                    return Ok(tree);
                }
                (Some((Some(TermLexeme::Comma), _)), Some(_)) => break,
                (Some((Some(TermLexeme::Close), _)), Some((label, first))) => {
                    tree.add_edge(&label.text, 0, nodes[*first..].iter().copied());
                    nodes.truncate(first + 1);
                    open.pop();
                }
                (None, Some((label, _))) => {
                    return Err(SyntaxError::new(label.range.clone(), "unbalanced tree: a `(` is never closed"));
                }
                (Some((_, span)), Some(_)) => return Err(SyntaxError::expected("`,` or `)`", text, span)),
                (Some((_, span)), None) => return Err(SyntaxError::expected("the end of the tree", text, span)),
            }
        }
    }
}

/// What a walk through a tree meets, in the order of its term.
#[derive(Clone, Copy)]
pub enum Visit<T> {
    /// A node, whether a sibling comes before it, and whether it has children.
    Enter { node: T, follows: bool, has_children: bool },
    /// The end of a node's children.
    Leave,
}

/// Walks a tree without recursion.
pub fn walk<'a, T: Copy + 'a>(root: T, children: impl Fn(T) -> &'a [T], mut visit: impl FnMut(Visit<T>)) {
    let mut open: Vec<&[T]> = Vec::new();
    let mut next = Some((root, false));
    loop {
        if let Some((node, follows)) = next.take() {
            let children = children(node);
            visit(Visit::Enter { node, follows, has_children: !children.is_empty() });
            if let Some((&first, rest)) = children.split_first() {
                open.push(rest);
                next = Some((first, false));
                continue;
            }
        }
        let Some(siblings) = open.last_mut() else { return };
        match siblings.split_off_first() {
            Some(&sibling) => next = Some((sibling, true)),
            None => {
                open.pop();
                visit(Visit::Leave);
            }
        }
    }
}

/// Walks a tree value, giving each node's label.
pub fn walk_value<'a>(tree: &'a Value, mut visit: impl FnMut(Visit<&'a str>)) {
    let words = Words::of(tree);
    walk(
        tree.externals[0],
        |node| words.after(node),
        |step| {
            visit(match step {
                Visit::Enter { node, follows, has_children } => {
                    Visit::Enter { node: words.label(node).unwrap_or(""), follows, has_children }
                }
                Visit::Leave => Visit::Leave,
            })
        },
    );
}

pub fn write(tree: &Value, out: &mut String) {
    walk_value(tree, |visit| write_visit(visit, out));
}

pub fn write_visit(visit: Visit<&str>, out: &mut String) {
    match visit {
        Visit::Enter { node, follows, has_children } => {
            out.extend(follows.then_some(','));
            write_label(node, out);
            out.extend(has_children.then_some('('));
        }
        Visit::Leave => out.push(')'),
    }
}

/// Quotes just what Alto quotes. It has no spelling for a label with both kinds of quote.
pub fn write_label(label: &str, out: &mut String) {
    let starts = |first: u8| first.is_ascii_alphabetic() || b"_*+".contains(&first);
    let continues = |next: u8| next.is_ascii_alphanumeric() || b"_*+-".contains(&next);
    let is_keyword = matches!(label, "feature" | "interpretation");
    if label.bytes().next().is_some_and(starts) && label.bytes().all(continues) && !is_keyword {
        out.push_str(label);
    } else if !label.contains('\'') {
        out.extend(["'", label, "'"]);
    } else if !label.contains(['"', '\\']) {
        out.extend(["\"", label, "\""]);
    } else {
        write_quoted(label, out);
    }
}

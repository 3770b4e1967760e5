//! Trees as Alto prints them: as terms, in Penn Treebank brackets, or only their leaves.

use crate::format::quoting::write_quoted;
use crate::format::term::{Visit, walk_value};
use crate::value::Value;

pub fn write_term(tree: &Value, out: &mut String) {
    walk_value(tree, |visit| write_term_visit(visit, out));
}

pub fn write_term_visit(visit: Visit<&str>, out: &mut String) {
    match visit {
        Visit::Enter { node, follows, has_children } => {
            out.extend(follows.then_some(','));
            write_label(node, out);
            out.extend(has_children.then_some('('));
        }
        Visit::Leave => out.push(')'),
    }
}

pub fn write_brackets(tree: &Value, out: &mut String) {
    let mut separator = "";
    walk_value(tree, |visit| match visit {
        Visit::Enter { node, has_children, .. } => {
            out.push_str(std::mem::replace(&mut separator, " "));
            out.extend(has_children.then_some('('));
            write_label(node, out);
        }
        Visit::Leave => out.push(')'),
    });
}

pub fn write_leaves(tree: &Value, out: &mut String) {
    let mut separator = "";
    walk_value(tree, |visit| {
        if let Visit::Enter { node, has_children: false, .. } = visit {
            out.extend([std::mem::replace(&mut separator, " "), node]);
        }
    });
}

/// Quotes just what Alto quotes. It has no spelling for a label with both kinds of quote.
fn write_label(label: &str, out: &mut String) {
    let starts = |first: u8| first.is_ascii_alphabetic() || b"_*+".contains(&first);
    let continues = |next: u8| next.is_ascii_alphanumeric() || b"_*+-".contains(&next);
    let is_keyword = matches!(label, "feature" | "interpretation");
    if label.bytes().next().is_some_and(starts) && label.bytes().all(continues) && !is_keyword {
        out.push_str(label);
    } else if !label.contains('\'') {
        out.extend(["'", label, "'"]);
    } else if !label.contains('"') {
        out.extend(["\"", label, "\""]);
    } else {
        write_quoted(label, out);
    }
}

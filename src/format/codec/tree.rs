//! Trees as Alto prints them: in Penn Treebank brackets, or only their leaves.

use crate::format::term::{Visit, walk_value, write_label};
use crate::value::Value;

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

//! Bolinas' hyperedge replacement grammars: `V -> (. :want :ARG0 x.* :ARG1 (. :V$ x.)); 0.2`.
//!
//! A nonterminal may be used with several numbers of nodes, so each number gives one of its own: here `V$2`.

mod reader;
mod term;

use super::cursor::Word;
use super::{Import, Source, write};
use crate::diagnostic::{RawDiagnostic, Span};

/// Its nodes are numbered in the order in which they are first written, so the root is 0.
struct Rule<'a> {
    lhs: Word<'a>,
    labels: Vec<Option<&'a str>>,
    /// Each with its source and its target.
    edges: Vec<(&'a str, [usize; 2])>,
    /// The nonterminal edges, each with its nodes.
    children: Vec<(&'a str, Vec<usize>)>,
    /// The root, and then the marked nodes.
    externals: Vec<usize>,
    weight: Option<f64>,
    span: Span,
}

pub fn import(source: Source, import: &mut Import) -> Result<(), RawDiagnostic> {
    let rules = reader::read(source, import);
    let Some(first) = rules.first().filter(|_| !import.has_errors()) else { return Ok(()) };
    let is_start = |rule: &Rule| rule.lhs.text == first.lhs.text && rule.externals.len() == 1;
    if !rules.iter().any(is_start) {
        let message = format!("each rule of the start symbol `{}` has a node marked `*`", first.lhs.text);
        let hint = "the first rule names the start symbol, whose only external node is the root";
        return Err(RawDiagnostic::error(first.span, message).hint(hint));
    }
    import.declare(first.lhs.span, &[("Graph", "graph")]);
    let ranked = |name: &str, nodes: &[usize]| format!("{name}${}", nodes.len());
    for rule in &rules {
        let children: Vec<_> = rule.children.iter().map(|(name, nodes)| ranked(name, nodes)).collect();
        let written = write::Rule {
            lhs: &ranked(rule.lhs.text, &rule.externals),
            is_start: is_start(rule),
            label: &import.next_label(),
            children: &children,
            weight: rule.weight,
        };
        import.add(rule.span, written.with_terms(&[("Graph", term::of(rule))]));
    }
    Ok(())
}

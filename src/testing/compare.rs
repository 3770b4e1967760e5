//! Says in words how a value differs from the one expected.

use std::collections::{HashMap, HashSet};

use super::case::{NO_PARSE, UNDEFINED};
use crate::algebra::Algebra;
use crate::format::{SyntaxError, read_value};
use crate::hypergraph::Node;
use crate::score::align::Alignment;
use crate::value::{Notation, Value};

// An alignment sees only nodes and edges, so the top and the external nodes are made edges.
// No real label holds a line break.
const TOP: &str = "\ntop";
const EXTERNALS: &str = "\nexternal nodes";

pub fn spelled(value: Option<&Value>) -> String {
    value.map_or(UNDEFINED.into(), Value::to_string)
}

/// Empty if the values are the same.
pub fn differences(expected: &str, found: Option<&Value>, algebra: &dyn Algebra, is_rooted: bool) -> Vec<String> {
    let spelling = spelled(found);
    if expected == spelling {
        return Vec::new();
    }
    let side_by_side = || vec![format!("expected: {}", expected.replace('\n', " ")), format!("found:    {spelling}")];
    let Some(found) = found.filter(|_| !matches!(expected.trim_ascii(), UNDEFINED | NO_PARSE)) else {
        return if expected.trim_ascii() == spelling { Vec::new() } else { side_by_side() };
    };
    let unreadable = |error: SyntaxError| {
        vec![format!("the expected value cannot be read: {}", error.message), format!("found: {spelling}")]
    };
    if found.notation == Notation::Text {
        return match algebra.comparable(expected) {
            Err(error) => unreadable(error),
            Ok(expected) if algebra.comparable(&spelling).is_ok_and(|found| found == expected) => Vec::new(),
            Ok(_) => side_by_side(),
        };
    }
    match read_value(expected, found.notation) {
        Err(error) => unreadable(error),
        Ok(expected) if !found.notation.is_ordered() => graph_differences(expected, found.clone(), is_rooted),
        Ok(expected) if expected.to_string() == spelling => Vec::new(),
        Ok(_) => side_by_side(),
    }
}

fn graph_differences(mut expected: Value, mut found: Value, is_rooted: bool) -> Vec<String> {
    // PENMAN cannot list external nodes, nor leave out a top.
    let has_externals = !expected.externals.is_empty();
    let has_top = is_rooted && found.top.is_some();
    for value in [&mut expected, &mut found] {
        let (label, nodes) = match value.top {
            _ if has_externals => (EXTERNALS, value.externals.clone()),
            Some(top) if has_top => (TOP, vec![top]),
            _ => continue,
        };
        // The first node comes twice, as an edge of one node would be a label.
        value.add_edge(label, 0, nodes.first().into_iter().chain(&nodes).copied());
    }
    let alignment = Alignment::of(&expected, &found);
    let [expected_names, found_names] = node_names([&expected, &found]);
    let lost = in_words(&expected, &expected_names, alignment.lost_nodes(), alignment.lost_edges());
    let gained = in_words(&found, &found_names, alignment.gained_nodes(), alignment.gained_edges());
    lost.map(|part| format!("lost: {part}")).chain(gained.map(|part| format!("gained: {part}"))).collect()
}

fn in_words(
    value: &Value,
    names: &[String],
    nodes: impl Iterator<Item = Node>,
    edges: impl Iterator<Item = usize>,
) -> impl Iterator<Item = String> {
    let name = |&node: &Node| names[node].as_str();
    let list = |nodes: &[Node]| nodes.iter().map(name).collect::<Vec<_>>().join(", ");
    let edge = |edge: usize| match (value.label(edge), value.graph.nodes(edge)) {
        (mark @ (TOP | EXTERNALS), nodes) => format!("{} {}", mark.trim(), list(nodes.get(1..).unwrap_or_default())),
        (label, [source, target]) => format!("{} -{label}-> {}", name(source), name(target)),
        (label, nodes) => format!("{label}({})", list(nodes)),
    };
    let mut parts: Vec<String> = edges.map(edge).collect();
    parts.sort_unstable();
    nodes.map(move |node| format!("node {}", names[node])).chain(parts)
}

/// A node goes by its label, and by its token too where that label comes from several.
fn node_names(values: [&Value; 2]) -> [Vec<String>; 2] {
    let words = values.map(words);
    let mut tokens: HashMap<&str, HashSet<u32>> = HashMap::new();
    for (label, token) in words.iter().flatten().filter(|(_, token)| *token > 0) {
        tokens.entry(label).or_default().insert(*token);
    }
    let name = |(label, token): &(String, u32)| match label.as_str() {
        "" => "(unlabelled)".into(),
        label if *token > 0 && tokens[label].len() > 1 => format!("{label} (k_{token})"),
        label => label.to_owned(),
    };
    words.each_ref().map(|words| words.iter().map(name).collect())
}

/// Each node's labels, and its token or 0.
fn words(value: &Value) -> Vec<(String, u32)> {
    let mut words = vec![(String::new(), 0); value.graph.node_count as usize];
    for (label, nodes) in value.graph.edges() {
        if let &[node] = nodes {
            let (text, token) = &mut words[node];
            text.extend([if text.is_empty() { "" } else { "+" }, value.str(label.text)]);
            *token = if *token == 0 { label.token } else { *token };
        }
    }
    words
}

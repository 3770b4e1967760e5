//! Smatch, as version 1.0.4 of the Python package `smatch` counts it.
//!
//! Published figures come from that package, so its oddities are kept. Each graph is rewritten
//! to one with a node or an edge for each of the package's triples, and those two are aligned.

use rustc_hash::FxHashMap;

use super::align::Alignment;
use super::{Figure, Measure, Overlap};
use crate::hypergraph::Node;
use crate::value::{LabelStyle, Notation, Value, Words};

/// With `-of` after them these are roles of their own. Our reader has taken them for inverses.
const NOT_INVERSES: [&str; 3] = ["consist", "prep-on-behalf", "prep-out"];

/// Each pair is a gold graph and the system's, if it has one.
pub fn measures<'a>(pairs: impl Iterator<Item = (&'a Value, Option<&'a Value>)>) -> Vec<Measure> {
    let mut overlap = Overlap::default();
    let nothing = Value::new(Notation::Graph);
    for (gold, answer) in pairs {
        let [gold, system] = [gold, answer.unwrap_or(&nothing)].map(triples);
        // A climb can get stuck short of the best mapping, but seldom does from both sides.
        let matches = matches(&gold, &system).max(matches(&system, &gold));
        for (share, side) in [(&mut overlap.gold, &gold), (&mut overlap.system, &system)] {
            share.add(side.graph.edge_count(), side.graph.edge_count() - matches);
        }
    }
    vec![Measure { key: "smatch", title: "Smatch", figure: Figure::Overlap(overlap) }]
}

fn matches(triples: &Value, others: &Value) -> usize {
    let alignment = Alignment::of(triples, others);
    triples.graph.edge_count() - alignment.lost_nodes().count() - alignment.lost_edges().count()
}

/// The package marks a closing quote with `_`, and then strips every `_` from the end.
fn normal(text: &str) -> String {
    text.to_lowercase().trim_end_matches('_').into()
}

/// A graph with an edge for each triple: a label for an instance, a loop for an attribute.
/// It has no token numbers, since the names of variables mean nothing to Smatch.
fn triples(value: &Value) -> Value {
    let words = Words::of(value);
    let constant = |node: Node| {
        let edge = words.edge(node).filter(|&edge| value.graph.label(edge).style != LabelStyle::Concept)?;
        // The package reads `"New York"` only as far as its first space.
        Some(value.label(edge).split_whitespace().next().unwrap_or_default())
    };
    let mut triples = Value::new(Notation::Hypergraph);
    let mut variables = vec![None; value.graph.node_count as usize];
    for node in value.graph.all_nodes().filter(|&node| constant(node).is_none()) {
        let variable = triples.graph.add_node();
        variables[node] = Some(variable);
        triples.add_edge(&normal(&words.label(node).unwrap_or_default().replace(' ', "")), 0, [variable]);
    }

    // Copies of a triple are numbered, or several could match a single one of the other graph.
    let mut copies: FxHashMap<_, usize> = FxHashMap::default();
    let mut add = |role: &str, constant: Option<&str>, nodes: &[Node]| {
        let ends: Option<Vec<Node>> = nodes.iter().map(|&node| variables[node]).collect();
        // The package loses a triple that starts at a constant, such as that of `:mod 1`.
        if let Some(ends) = ends {
            let label = format!("{:?}", (normal(role), constant.map(normal)));
            let copy = copies.entry((label.clone(), ends.clone())).or_default();
            *copy += 1;
            triples.add_edge(&format!("{label}{copy}"), 0, ends);
        }
    };
    if let Some(top) = value.top.or(value.externals.first().copied()) {
        add("top", Some("top"), &[top, top]);
    }
    for ((edge, (_, nodes)), is_inverted) in value.graph.edges().enumerate().zip(written_with_of(value)) {
        let role = value.label(edge);
        match *nodes {
            [_] if words.edge(nodes[0]) == Some(edge) => {}
            [node] => add("instance", Some(role), &[node, node]),
            [source, target] => {
                let (role, source, target) = match role {
                    "mod" if is_inverted != Some(true) => ("domain".into(), target, source),
                    _ if NOT_INVERSES.contains(&role) && is_inverted != Some(false) => {
                        (format!("{role}-of"), target, source)
                    }
                    _ => (role.into(), source, target),
                };
                let constant = constant(target);
                add(&role, constant, &[source, if constant.is_some() { source } else { target }]);
            }
            _ => add(role, None, nodes),
        }
    }
    triples
}

/// For each edge, whether its role was written with `-of`, where that can be told.
///
/// The package tells `:mod-of` from a `:mod` at the other end, but our reader makes one edge of both.
/// Edges keep their written order, though, and a role stands under a node that was mentioned before.
fn written_with_of(value: &Value) -> impl Iterator<Item = Option<bool>> {
    let is_penman = value.top == Some(Node::FIRST) && value.tokens.is_empty() && value.externals.is_empty();
    let mut is_mentioned: Vec<bool> = value.graph.all_nodes().map(|node| node == 0).collect();
    value.graph.edges().map(move |(_, nodes)| {
        let &[source, target] = nodes else { return None };
        let [knows_source, knows_target] =
            [source, target].map(|node| std::mem::replace(&mut is_mentioned[node], true));
        (is_penman && knows_source != knows_target).then_some(knows_target)
    })
}

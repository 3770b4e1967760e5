//! Writes the right-hand side of a rule as an s-graph term.
//!
//! The external nodes are the sources `root`, `1`, `2` and so on. An inner node that two parts of the term share has a
//! source until they are merged:
//!
//! ```text
//! (. :see :ARG0 .* :ARG1 (. :N$))
//! f_n2(merge('(n0<root> / see :ARG0 (n1<1>) :ARG1 (n2<n2>))', r_root_n2(?1)))
//! ```

use std::fmt::Write;

use super::Rule;
use crate::format::quoting::write_quoted;
use crate::syntax::quoted;

pub fn of(rule: &Rule) -> String {
    let mut sources = vec![Vec::new(); rule.labels.len()];
    rule.externals.iter().enumerate().for_each(|(place, &node)| sources[node].push(external(place)));
    let mut mentions = vec![0; sources.len()];
    rule.edges.iter().for_each(|&(_, [_, target])| mentions[target] += 1);
    rule.children.iter().flat_map(|(_, nodes)| nodes).for_each(|&node| mentions[node] += 2);
    let shared: Vec<_> = (0..sources.len()).filter(|&node| mentions[node] > 1 && sources[node].is_empty()).collect();
    shared.iter().for_each(|&node| sources[node].push(format!("n{node}")));

    let mut conditions = Vec::new();
    let mut parts = constants(rule, &sources, &mut conditions);
    parts.extend(rule.children.iter().enumerate().map(|(index, (_, nodes))| child(index, nodes, &sources)));
    let mut term = "merge(".repeat(parts.len() - 1) + &parts[0];
    term.extend(parts[1..].iter().flat_map(|part| [", ", part, ")"]));
    if !shared.is_empty() {
        term = format!("f{}({term})", shared.iter().map(|node| format!("_n{node}")).collect::<String>());
    }
    if conditions.is_empty() { term } else { format!("{term} where {}", conditions.join(", ")) }
}

fn external(place: usize) -> String {
    if place == 0 { "root".into() } else { place.to_string() }
}

/// The labels and the terminal edges, as a constant for each part that those edges connect.
fn constants(rule: &Rule, sources: &[Vec<String>], conditions: &mut Vec<String>) -> Vec<String> {
    let mut outgoing = vec![Vec::new(); sources.len()];
    rule.edges.iter().rev().for_each(|&(label, [source, target])| outgoing[source].push((label, target)));
    let (mut constants, mut is_written) = (Vec::new(), vec![false; sources.len()]);
    for top in 0..sources.len() {
        let is_alone = rule.edges.is_empty() && rule.children.is_empty();
        let adds_something = rule.labels[top].is_some() || !outgoing[top].is_empty() || sources[top].len() > 1;
        if is_written[top] || !(adds_something || is_alone) {
            continue;
        }
        let (mut text, mut open, mut next) = (String::new(), Vec::new(), Some(top));
        while let Some(node) = next.take() {
            let is_new = !std::mem::replace(&mut is_written[node], true);
            write_node(node, &sources[node], rule.labels[node].filter(|_| is_new), &mut text);
            if is_new {
                open.push(node)
            } else {
                text.push(')')
            }
            while let Some(&parent) = open.last().filter(|_| next.is_none()) {
                if let Some((label, target)) = outgoing[parent].pop() {
                    text.extend([" :", &role(label, conditions), " "]);
                    next = Some(target);
                } else {
                    text.push(')');
                    open.pop();
                }
            }
        }
        constants.push(quoted(&text));
    }
    constants
}

/// Without its closing bracket.
fn write_node(node: usize, sources: &[String], label: Option<&str>, text: &mut String) {
    write!(text, "(n{node}").expect("a string takes any text");
    if !sources.is_empty() {
        text.extend(["<", &sources.join(","), ">"]);
    }
    let Some(label) = label else { return };
    text.push_str(" / ");
    let is_plain = !label.is_empty() && label.chars().all(|next| next.is_alphanumeric() || "_-".contains(next));
    if is_plain { text.push_str(label) } else { write_quoted(label, text) }
}

/// PENMAN has no quotes for roles, so an awkward one is the only value of a variable.
fn role(label: &str, conditions: &mut Vec<String>) -> String {
    if !label.contains(|next: char| next.is_whitespace() || "\"~?".contains(next)) {
        return label.into();
    }
    let variable = format!("?role{}", conditions.len() + 1);
    conditions.push(format!("{variable} = {}", quoted(label)));
    variable
}

/// The child, with its sources renamed to those of the nodes that it is attached to.
fn child(index: usize, nodes: &[usize], sources: &[Vec<String>]) -> String {
    let mut term = format!("?{}", index + 1);
    let mut held: Vec<_> = (0..nodes.len()).map(external).collect();
    let first_place = |place: usize| nodes.iter().position(|&node| node == nodes[place]).unwrap_or(place);
    for place in (0..nodes.len()).filter(|&place| first_place(place) == place) {
        let wanted = sources[nodes[place]][0].clone();
        // Renaming to a source that the child still has would lose that one, so the two are swapped.
        match held.iter().position(|name| *name == wanted) {
            Some(other) if other == place => {}
            Some(other) => {
                term = format!("s_{}_{wanted}({term})", held[place]);
                held.swap(place, other);
            }
            None => term = format!("r_{}_{wanted}({term})", std::mem::replace(&mut held[place], wanted.clone())),
        }
    }
    // An edge that has a node twice makes two of the child's nodes one.
    for place in (0..nodes.len()).filter(|&place| first_place(place) != place) {
        let (kept, dropped) = (&held[first_place(place)], &held[place]);
        term = format!("f_{dropped}(merge({term}, '(n<{kept},{dropped}>)'))");
    }
    term
}

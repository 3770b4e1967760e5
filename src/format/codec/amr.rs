//! PENMAN in Alto's layout: depth first, a node's outgoing edges before its incoming ones, and two
//! spaces before each role.

use super::nodes::{Nodes, relations, write_name};
use crate::format::penman_writer::IN_ROLES;
use crate::hypergraph::{Groups, Node};
use crate::value::Value;

/// Parts that no edge joins to the root follow it as further trees.
pub fn write(graph: &Value, shows_sources: bool, out: &mut String) {
    let nodes = Nodes::of(graph);
    let edges: Vec<_> = relations(graph).collect();
    let outgoing = edges.iter().zip(0..).map(|(&(source, ..), edge)| (source, edge));
    let incoming = edges.iter().zip(0..).map(|(&(.., target), edge)| (target, edge));
    let mut edges_at = Groups::<u32>::default();
    edges_at.refill(graph.graph.node_count as usize, outgoing.chain(incoming));
    let mut node_written = vec![false; graph.graph.node_count as usize];
    let mut edge_written = vec![false; edges.len()];
    let mut open = Vec::new();
    let start = out.len();
    for top in graph.top.into_iter().chain(graph.graph.all_nodes()) {
        if !std::mem::replace(&mut node_written[top], true) {
            out.push_str(if out.len() > start { " " } else { "" });
            open_node(&nodes, top, shows_sources, out);
            open.push((top, edges_at.get(top).iter()));
        }
        while let Some((node, remaining)) = open.last_mut() {
            let Some(&edge) = remaining.find(|&&edge| !std::mem::replace(&mut edge_written[edge as usize], true))
            else {
                out.push(')');
                open.pop();
                continue;
            };
            let (source, role, target) = edges[edge as usize];
            let (other, ending) = if source == *node { (target, " ") } else { (source, "-of ") };
            out.push_str("  :");
            IN_ROLES.write_role(role, out);
            out.push_str(ending);
            if std::mem::replace(&mut node_written[other], true) {
                write_name(other, out);
            } else {
                open_node(&nodes, other, shows_sources, out);
                open.push((other, edges_at.get(other).iter()));
            }
        }
    }
}

fn open_node(nodes: &Nodes, node: Node, shows_sources: bool, out: &mut String) {
    out.push('(');
    write_name(node, out);
    if shows_sources && let Some(sources) = nodes.sources(node, ", ") {
        out.extend(["<", &sources, ">"]);
    }
    if let Some(label) = nodes.label(node) {
        out.push_str(" / ");
        write_label(label, out);
    }
}

/// Alto doubles no backslash. Here one is doubled only where it would be read back as an escape.
fn write_label(label: &str, out: &mut String) {
    if !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_[]\\^`".contains(&byte)) {
        return out.push_str(label);
    }
    out.push('"');
    let mut characters = label.chars().peekable();
    while let Some(character) = characters.next() {
        if character == '"' || character == '\\' && matches!(characters.peek(), None | Some('"' | '\\')) {
            out.push('\\');
        }
        out.push(character);
    }
    out.push('"');
}

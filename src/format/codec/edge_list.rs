//! A graph as the list of its edges: `[u_1<root>/see -ARG0-> u_2/Ada; u_1 -ARG1-> u_3/comet]`.

use super::nodes::{Nodes, relations, write_name};
use crate::hypergraph::Node;
use crate::value::Value;

pub fn write(graph: &Value, out: &mut String) {
    let nodes = Nodes::of(graph);
    let mut mentioned = vec![false; graph.graph.node_count as usize];
    let mut separator = "";
    out.push('[');
    for (source, role, target) in relations(graph) {
        out.push_str(std::mem::replace(&mut separator, "; "));
        mention(&nodes, source, &mut mentioned, out);
        out.extend([" -", role, "-> "]);
        mention(&nodes, target, &mut mentioned, out);
    }
    for node in graph.graph.all_nodes() {
        if !mentioned[node] {
            out.push_str(std::mem::replace(&mut separator, "; "));
            mention(&nodes, node, &mut mentioned, out);
        }
    }
    out.push(']');
}

/// Only the first mention of a node has its sources and its label.
fn mention(nodes: &Nodes, node: Node, mentioned: &mut [bool], out: &mut String) {
    write_name(node, out);
    if std::mem::replace(&mut mentioned[node], true) {
        return;
    }
    if let Some(sources) = nodes.sources(node, ",") {
        out.extend(["<", &sources, ">"]);
    }
    if let Some(label) = nodes.label(node) {
        out.extend(["/", label]);
    }
}

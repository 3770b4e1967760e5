//! A graph for Graphviz, with its sources in red.

use super::nodes::{Nodes, relations, write_name};
use crate::format::quoting::write_quoted;
use crate::value::Value;

pub fn write(graph: &Value, out: &mut String) {
    let nodes = Nodes::of(graph);
    out.push_str("digraph G {\n");
    for node in graph.graph.all_nodes() {
        out.push_str("  ");
        write_name(node, out);
        out.push_str(" [label=");
        let label = nodes.label(node).unwrap_or("null");
        match nodes.sources(node, ", ") {
            Some(sources) => out.extend(["<", &html(label), "<BR/><FONT COLOR=\"red\">", &html(&sources), "</FONT>>"]),
            None => write_quoted(label, out),
        }
        out.push_str("];\n");
    }
    for (source, role, target) in relations(graph) {
        out.push_str("  ");
        write_name(source, out);
        out.push_str(" -> ");
        write_name(target, out);
        out.push_str(" [label=");
        write_quoted(role, out);
        out.push_str("];\n");
    }
    out.push('}');
}

fn html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

//! A figure's results as a graph for Graphviz.

use super::diagram::{Diagram, Shape};
use super::text::{visible, wrap};
use super::{Figure, Marks, Panel};
use crate::format::penman_writer::Variables;
use crate::hypergraph::Node;
use crate::value::{Notation, Value};

const DEFAULTS: &str = r##"  graph [fontname="Helvetica", labelloc=t];
  node [fontname="Helvetica", shape=box, style="rounded,filled", color="#9db6e6", fillcolor="#edf3ff", height=0.35];
  edge [fontname="Helvetica", fontsize=11, color="#76839a", fontcolor="#2558b8", arrowsize=0.7];
"##;

/// Graphviz refuses a quoted string of more than 16 KiB, but joins shorter ones.
const MAX_PIECE_CHARACTERS: usize = 2000;

pub fn write(figure: &Figure, out: &mut String) {
    *out += &format!("digraph {} {{\n{DEFAULTS}", quoted(&[figure.id]));
    let mut caption = vec![figure.id.to_owned()];
    caption.extend(wrap(figure.text.unwrap_or_default(), 14, 900));
    *out += &format!("  label={};\n", quoted(&caption));
    if let Some((status, message)) = &figure.failure {
        let label = quoted(&wrap(&format!("{status}: {message}"), 14, 600));
        *out += &format!("  failure [label={label}, color=\"#b42318\", fillcolor=\"#fdf0ee\"];\n");
    }
    match &figure.outputs().collect::<Vec<_>>()[..] {
        [(_, only)] => write_panel(only, "", out),
        several => {
            for ((heading, panel), number) in several.iter().zip(1..) {
                *out += &format!("  subgraph cluster_{number} {{\n  label={};\n", quoted(&[heading]));
                write_panel(panel, &format!("v{number}_"), out);
                out.push_str("  }\n");
            }
        }
    }
    out.push_str("}\n");
}

fn write_panel(panel: &Panel, prefix: &str, out: &mut String) {
    let text = match panel.value {
        Some(value) if !matches!(value.notation, Notation::String | Notation::Text) => {
            return write_diagram(value, prefix, out);
        }
        Some(string) => string.to_string(),
        None => "undefined".into(),
    };
    *out += &format!("  {prefix}text [label={}, shape=plaintext, style=solid];\n", quoted(&wrap(&text, 14, 900)));
}

fn write_diagram(value: &Value, prefix: &str, out: &mut String) {
    let (diagram, mut variables, mut names) = (Diagram::of(value, &Marks::default()), Variables::default(), Vec::new());
    variables.reset(value);
    for (vertex, node) in diagram.vertices.iter().zip(0u32..) {
        let mut name = prefix.to_owned();
        match node.checked_sub(value.graph.node_count) {
            Some(hyperedge) => name += &format!("e_{}", hyperedge + 1),
            None => variables.write(Node::from_raw(node), &mut name),
        }
        let shape = match vertex.shape {
            Shape::Concept => "",
            Shape::Point => ", shape=circle, width=0.2, height=0.2",
            Shape::Hyperedge => ", style=filled, color=\"#8fba86\", fillcolor=\"#f1f8ef\"",
            Shape::Word => ", shape=plaintext, style=solid, ordering=out",
        };
        let top = if vertex.is_top { ", color=\"#2558b8\", penwidth=2" } else { "" };
        *out += &format!("  {name} [label={}{shape}{top}];\n", quoted(&[&vertex.label]));
        names.push(name);
    }
    for link in &diagram.links {
        let (source, target) = (&names[link.source], &names[link.target]);
        let arrow = if link.has_arrow { "" } else { ", dir=none" };
        *out += &format!("  {source} -> {target} [label={}{arrow}];\n", quoted(&[&link.label]));
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quoted(lines: &[impl AsRef<str>]) -> String {
    let (mut quoted, mut length) = (String::from('"'), 0);
    for (index, line) in lines.iter().enumerate() {
        quoted.push_str(if index > 0 { "\\n" } else { "" });
        for character in line.as_ref().chars() {
            length += 1;
            quoted.push_str(if length % MAX_PIECE_CHARACTERS == 0 { "\" + \"" } else { "" });
            match character {
                '"' | '\\' => quoted.extend(['\\', character]),
                '&' => quoted.push_str("&amp;"),
                _ => quoted.push(visible(character)),
            }
        }
    }
    quoted + "\""
}

//! What became of a graph that was expanded, in the output formats that need no derivation.

use indexmap::IndexMap;
use serde::Serialize;

use super::graph::Graph;
use super::{Format, Scratch, json, on_one_line, write_comment};
use crate::format::penman_writer::Style;
use crate::format::{self, braces};
use crate::picture::{Figure, Panel, Reading, dot, html, svg};
use crate::stream::{Input, metadata};
use crate::value::Value;

pub struct Expanded<'a> {
    pub id: &'a str,
    pub file: &'a str,
    pub input: Option<&'a Input>,
    /// That of the graph's interpretation.
    pub name: &'a str,
    pub before: Option<&'a Value>,
    /// A failure is a status with its message.
    pub after: Result<&'a Value, (&'static str, &'a str)>,
    pub warnings: &'a [String],
}

/// A translation's line, without derivation and weight.
#[derive(Serialize)]
struct Line<'a> {
    id: &'a str,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    results: Vec<Values<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    file: &'a str,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    metadata: IndexMap<&'a str, String>,
}

#[derive(Serialize)]
struct Values<'a> {
    values: IndexMap<&'a str, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    graphs: Option<IndexMap<&'a str, Graph>>,
}

impl Expanded<'_> {
    pub const FORMATS: [Format; 7] =
        [Format::Penman, Format::Hypergraph, Format::Lines, Format::Jsonl, Format::Dot, Format::Svg, Format::Html];

    pub fn header(format: Format) -> String {
        if format == Format::Html { html::opening() } else { String::new() }
    }

    pub fn write(&self, format: Format, has_nodes: bool, scratch: &mut Scratch, out: &mut String) {
        match (format, self.after) {
            (Format::Jsonl, _) => self.write_json(has_nodes, scratch, out),
            (Format::Dot, _) => dot::write(&self.figure(), out),
            (Format::Svg, _) => svg::write(&self.figure(), out),
            (Format::Html, _) => html::write(&self.figure(), out),
            (Format::Lines, Err(_)) => out.push('\n'),
            (Format::Lines, Ok(graph)) => out.extend([&on_one_line(Some(graph), Style::Line, scratch), "\n"]),
            (_, Err(_)) => {}
            (_, Ok(graph)) => {
                self.write_comments(out);
                match format {
                    Format::Hypergraph => braces::write(graph, &mut scratch.variables, out),
                    _ => format::write_value(graph, Style::Standard, scratch, out),
                }
                out.push_str("\n\n");
            }
        }
    }

    fn write_comments(&self, out: &mut String) {
        write_comment("# ::id ", self.id, out);
        self.input.and_then(Input::text).into_iter().for_each(|text| write_comment("# ::snt ", text, out));
        let is_own = |key: &str| matches!(key, "id" | "snt" | "text") || metadata::OF_RESULTS.contains(&key);
        for (key, value) in self.input.into_iter().flat_map(Input::metadata).filter(|entry| !is_own(entry.0)) {
            let gap = if value.is_empty() { "" } else { " " };
            write_comment(&format!("# ::{}{gap}", key.replace(char::is_whitespace, "_")), value, out);
        }
    }

    fn write_json(&self, has_nodes: bool, scratch: &mut Scratch, out: &mut String) {
        let values = |graph| Values {
            values: [(self.name, on_one_line(Some(graph), Style::Line, scratch))].into(),
            graphs: has_nodes.then(|| [(self.name, Graph::of(graph, scratch))].into()),
        };
        let line = Line {
            id: self.id,
            status: self.after.err().map_or("ok", |failure| failure.0),
            message: self.after.err().map(|failure| failure.1),
            results: self.after.into_iter().map(values).collect(),
            warnings: self.warnings,
            text: self.input.and_then(Input::text),
            file: self.file,
            metadata: self.input.map(json::metadata).unwrap_or_default(),
        };
        out.push_str(&serde_json::to_string(&line).expect("a line can be written"));
        out.push('\n');
    }

    fn figure(&self) -> Figure<'_> {
        let panel = |name, graph| vec![Panel::new(name, Some(graph))];
        let reading = |graph| Reading { log_weight: None, panels: panel("expanded", graph), steps: Vec::new() };
        Figure {
            id: self.id,
            text: self.input.and_then(Input::text),
            inputs: self.before.map(|graph| panel(self.name, graph)).unwrap_or_default(),
            readings: self.after.into_iter().map(reading).collect(),
            failure: self.after.err().map(|(status, message)| (status, message.into())),
        }
    }
}

//! Writes what was found in each input.

use std::borrow::Cow;
use std::slice;

use clap::ValueEnum;
use serde::Serialize;

use super::job::Question;
use crate::cli::graphs::{RecordFailure, Subject};
use crate::picture::{Figure, html};
use crate::stream::Record;
use crate::{Classification, Match, MatchedNode};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Each sentence, with the matched words marked
    Text,
    /// A table with a row per match, safe to open in a spreadsheet
    Tsv,
    /// A line of JSON per input, with the nodes and words of its matches
    Jsonl,
    /// One web page, with the matches marked in the graphs
    Html,
}

pub enum Findings {
    Matches(Vec<Match>),
    Labels(Vec<Classification>),
}

impl Findings {
    pub fn len(&self) -> usize {
        match self {
            Self::Matches(matches) => matches.len(),
            Self::Labels(labels) => labels.len(),
        }
    }

    fn matches(&self) -> Cow<'_, [Match]> {
        match self {
            Self::Matches(matches) => matches.into(),
            Self::Labels(labels) => labels.iter().map(|given| given.found.clone()).collect(),
        }
    }
}

pub struct Origin<'a> {
    /// The input's own, or its position.
    id: Cow<'a, str>,
    file: &'a str,
    line: usize,
}

impl<'a> Origin<'a> {
    pub fn of(record: &Record<'a>, id: Option<&'a str>, position: usize) -> Self {
        let id = id.map_or_else(|| position.to_string().into(), Cow::Borrowed);
        Self { id, file: &record.source.name, line: record.line }
    }
}

pub struct Writer {
    pub format: Format,
    pub has_colour: bool,
    /// Whether the formats for people say which file an input is in. Those for programs always do.
    pub names_files: bool,
}

impl Writer {
    pub fn opening(&self, question: &Question) -> String {
        let mut out = String::new();
        match (self.format, question) {
            (Format::Html, _) => out = html::opening(),
            (Format::Tsv, Question::Pattern(search)) => {
                let columns: Vec<_> =
                    search.variables().flat_map(|name| [name.into(), format!("{name}.form")]).collect();
                let columns = columns.iter().map(String::as_str);
                write_row(["id"].into_iter().chain(columns).chain(["text", "file"]), self.format, &mut out);
            }
            (Format::Tsv, _) => {
                write_row(["id", "label", "rule", "patterns", "text", "file", "error"], self.format, &mut out)
            }
            _ => {}
        }
        out
    }

    pub fn closing(&self) -> &'static str {
        if self.format == Format::Html { html::CLOSING } else { "" }
    }

    pub fn write(&self, origin: &Origin, subject: &Subject, findings: &Findings, out: &mut String) {
        match (self.format, findings) {
            (_, Findings::Matches(matches)) if matches.is_empty() => {}
            (Format::Jsonl, _) => write_json(origin, subject, findings, out),
            (Format::Html, _) => self.write_section(origin, subject, findings, out),
            (Format::Text, Findings::Matches(matches)) => self.write_line(origin, &[], subject, matches, out),
            (Format::Tsv, Findings::Matches(matches)) => {
                for found in matches {
                    let words = found.variables().flat_map(|(_, node)| [label(node), &node.word]);
                    let context = [subject.input.text().unwrap_or_default(), origin.file];
                    write_row([&*origin.id].into_iter().chain(words).chain(context), self.format, out);
                }
            }
            (_, Findings::Labels(labels)) if labels.is_empty() => self.write_label(origin, subject, None, out),
            (_, Findings::Labels(labels)) => {
                labels.iter().for_each(|it| self.write_label(origin, subject, Some(it), out))
            }
        }
    }

    /// Rules owe each input an answer, so that their results line up with the inputs. A pattern lists only its matches.
    pub fn write_failure(&self, origin: &Origin, failure: &RecordFailure, question: &Question, out: &mut String) {
        let (RecordFailure { status, message, .. }, heading) = (failure, self.heading(origin));
        match (self.format, question) {
            (Format::Html, _) => {
                let (inputs, readings, failure) = (Vec::new(), Vec::new(), Some((*status, message.clone())));
                html::write(&Figure { id: &heading, text: None, inputs, readings, failure }, out);
            }
            (_, Question::Pattern(_)) => {}
            (Format::Text, _) => write_row([&*heading, "", "", &format!("({status})")], self.format, out),
            (Format::Tsv, _) => write_row([&*origin.id, "", "", "", "", origin.file, status], self.format, out),
            (Format::Jsonl, _) => {
                json("{\"id\":", &origin.id, out);
                json(",\"status\":", status, out);
                json(",\"message\":", message, out);
                close_json(origin, out);
            }
        }
    }

    fn heading<'a>(&self, origin: &'a Origin) -> Cow<'a, str> {
        if self.names_files { format!("{}:{}", origin.file, origin.id).into() } else { Cow::Borrowed(&origin.id) }
    }

    fn write_label(&self, origin: &Origin, subject: &Subject, given: Option<&Classification>, out: &mut String) {
        let (label, rule) = given.map(|given| (&*given.label, given.rule.to_string())).unwrap_or_default();
        if self.format == Format::Text {
            return self.write_line(
                origin,
                &[label, &rule],
                subject,
                given.map_or(&[], |it| slice::from_ref(&it.found)),
                out,
            );
        }
        let patterns = given.map(|given| given.patterns.join(";")).unwrap_or_default();
        let text = subject.input.text().unwrap_or_default();
        write_row([&*origin.id, label, &rule, &patterns, text, origin.file, ""], self.format, out);
    }

    /// Where no word can be marked in a sentence, the words of each match follow the sentence or the graph.
    fn write_line(&self, origin: &Origin, cells: &[&str], subject: &Subject, matches: &[Match], out: &mut String) {
        for cell in [&*self.heading(origin)].iter().chain(cells) {
            out.extend([&*on_one_line(cell), "\t"]);
        }
        let text = subject.input.text().map_or_else(|| subject.graph().to_string().into(), Cow::Borrowed);
        let (spans, mut written) = (Match::spans(matches, &subject.input), 0);
        let [open, close] = if self.has_colour { ["\x1b[1;31m", "\x1b[0m"] } else { ["[[", "]]"] };
        for span in &spans {
            out.extend([&*on_one_line(&text[written..span.start]), open, &on_one_line(&text[span.clone()]), close]);
            written = span.end;
        }
        out.push_str(&on_one_line(&text[written..]));
        for found in matches.iter().filter(|_| spans.is_empty()) {
            for ((variable, node), index) in found.variables().zip(0..) {
                let gap = if index == 0 { "\t" } else { " " };
                out.extend([gap, variable, "=", open, &on_one_line(&node.word), close]);
            }
        }
        out.push('\n');
    }

    fn write_section(&self, origin: &Origin, subject: &Subject, findings: &Findings, out: &mut String) {
        let (mut heading, matches) = (self.heading(origin).into_owned(), findings.matches());
        if let Findings::Labels(labels) = findings {
            heading.extend(labels.iter().map(|given| format!(" · {} (rule {})", given.label, given.rule)));
        }
        let sources = subject.sources().map(|(name, value)| Match::input_panel(&matches, name, value));
        let inputs = sources.chain([Match::graph_panel(&matches, &subject.name, subject.graph())]).collect();
        html::write(
            &Figure { id: &heading, text: subject.input.text(), inputs, readings: Vec::new(), failure: None },
            out,
        );
    }
}

fn label(node: &MatchedNode) -> &str {
    node.label.as_deref().unwrap_or_default()
}

/// Without tabs, line breaks or anything that a terminal would act on.
fn on_one_line(text: &str) -> Cow<'_, str> {
    // These bytes begin the control characters and the separators of lines and paragraphs.
    let is_doubtful =
        text.bytes().fold(false, |found, byte| found | (byte < b' ') | matches!(byte, 0x7F | 0xC2 | 0xE2));
    let breaks = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    if is_doubtful { text.replace(breaks, " ").into() } else { text.into() }
}

/// A spreadsheet runs a cell that begins like a formula, and takes a quote for the start of a cell of several lines.
/// So in a table the one gets an apostrophe before it, and the other is quoted as in CSV.
pub fn write_row<'a>(cells: impl IntoIterator<Item = &'a str>, format: Format, out: &mut String) {
    for cell in cells {
        let cell = on_one_line(cell);
        let is_formula = format == Format::Tsv && cell.trim_start().starts_with(['=', '+', '-', '@']);
        let guard = if is_formula { "'" } else { "" };
        if format == Format::Tsv && cell.contains('"') {
            out.extend(["\"", guard, &cell.replace('"', "\"\""), "\"\t"]);
        } else {
            out.extend([guard, &cell, "\t"]);
        }
    }
    out.pop();
    out.push('\n');
}

fn json(before: &str, value: &(impl Serialize + ?Sized), out: &mut String) {
    out.extend([before, &serde_json::to_string(value).expect("texts and numbers are JSON")]);
}

/// A match as an object, with one text for each variable.
struct Bindings<'a>(&'a Match, fn(&MatchedNode) -> Option<&str>);

impl Serialize for Bindings<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.variables().map(|(variable, node)| (variable, self.1(node))))
    }
}

#[derive(Serialize)]
struct AppliedRule<'a> {
    label: &'a str,
    rule: usize,
    patterns: &'a [String],
}

fn write_json(origin: &Origin, subject: &Subject, findings: &Findings, out: &mut String) {
    json("{\"id\":", &origin.id, out);
    if let Findings::Labels(labels) = findings {
        let rules = labels.iter().map(|it| AppliedRule { label: &it.label, rule: it.rule, patterns: &it.patterns });
        json(",\"status\":\"ok\",\"label\":", &labels.first().map(|given| &given.label), out);
        json(",\"rules\":", &rules.collect::<Vec<_>>(), out);
    }
    let matches = findings.matches();
    let each = |text| matches.iter().map(|found| Bindings(found, text)).collect::<Vec<_>>();
    json(",\"matches\":", &each(|node| Some(&node.name)), out);
    json(",\"labels\":", &each(|node| node.label.as_deref()), out);
    json(",\"words\":", &each(|node| Some(&node.word)), out);
    if let Some(text) = subject.input.text() {
        json(",\"text\":", text, out);
    }
    close_json(origin, out);
}

fn close_json(origin: &Origin, out: &mut String) {
    json(",\"file\":", origin.file, out);
    json(",\"line\":", &origin.line, out);
    out.push_str("}\n");
}

//! Turns an accepted change into edits of its file.

use super::case::{Case, FileKind, NO_PARSE, WrittenValue};
use super::compare::spelled;
use super::document::{Edits, indentation};
use super::judge::Change;
use crate::format::penman_writer::Style;
use crate::format::write_value;
use crate::value::Value;

/// A graph that is longer gets a line for each edge, so that a diff shows which of them changed.
const MAX_ONE_LINE: usize = 72;

pub fn accept(change: &Change, case: &Case, kind: FileKind, edits: &mut Edits) {
    let opening = |name: &str| match kind {
        FileKind::Cases => format!("{}[{name}]", case.indentation),
        FileKind::Treebank => format!("# {name} ="),
    };
    match (change, kind) {
        (Change::Rewrite(entry, value), _) => {
            let was_spread = !entry.further_lines.is_empty();
            replace(entry, &layout(value.as_deref(), kind, indentation(&entry.opening), was_spread), edits);
        }
        (Change::Fill(values), _) => {
            case.no_parse.into_iter().for_each(|line| edits.remove(line));
            for (name, value) in values {
                let text = layout(value.as_ref(), kind, &case.indentation, false);
                edits.insert_before(case.no_parse.unwrap_or(case.end), &joined(&opening(name), &text));
            }
        }
        (Change::ExpectNoParse(_), FileKind::Cases) => {
            case.expected.iter().for_each(|entry| remove(entry, edits));
            let line = case.expected.first().map_or(case.end, |entry| entry.line);
            edits.insert_before(line, &format!("{}{NO_PARSE}", case.indentation));
        }
        (Change::ExpectNoParse(names), FileKind::Treebank) if case.expected.is_empty() => {
            names.iter().for_each(|name| edits.insert_before(case.end, &joined(&opening(name), NO_PARSE)))
        }
        (Change::ExpectNoParse(_), FileKind::Treebank) => {
            case.expected.iter().for_each(|entry| replace(entry, NO_PARSE, edits))
        }
    }
}

fn remove(entry: &WrittenValue, edits: &mut Edits) {
    entry.further_lines.iter().chain([&entry.line]).for_each(|&line| edits.remove(line));
}

fn replace(entry: &WrittenValue, text: &str, edits: &mut Edits) {
    remove(entry, edits);
    edits.insert_before(entry.line, &joined(&entry.opening, text));
}

fn joined(opening: &str, text: &str) -> String {
    let gap = if opening.ends_with([' ', '\t']) { "" } else { " " };
    [opening, gap, text].concat().trim_ascii_end().into()
}

fn layout(value: Option<&Value>, kind: FileKind, margin: &str, was_spread: bool) -> String {
    let one_line = spelled(value);
    let spreads = kind == FileKind::Cases && (was_spread || one_line.chars().count() > MAX_ONE_LINE);
    let Some(value) = value.filter(|_| spreads) else { return one_line };
    let mut standard = String::new();
    write_value(value, Style::Standard, &mut Default::default(), &mut standard);
    let mut lines = standard.lines();
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |mut text, line| {
        let (depth, line) = (indentation(line), line.trim_ascii_start());
        let (role, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
        // A role is spelled as it is on one line: `:nmod:poss`.
        text.push_str(&format!("\n{margin}{depth:4}{}{rest}", role.replace("%3A", ":")));
        text
    })
}

//! Recognises a file's format by its first lines.

use super::{InputFormat, Layout, Wanted, corpus};
use crate::format::conllu::{self, Columns};
use crate::value::Notation;

/// How many lines of other text may stand above the first record.
const MAX_TITLE_LINES: usize = 3;

pub struct Detected {
    pub layout: Layout,
    /// The numbers of the lines that are a title, from 1.
    pub title_lines: Vec<usize>,
    /// Whether more of the file could change the answer.
    pub is_tentative: bool,
}

/// The format that a line is proof of.
fn shown_by(line: &str, notation: Notation) -> Option<InputFormat> {
    let is_graph = !notation.is_ordered();
    let first_field = line.split_once('\t').map(|(first, _)| first);
    match line.as_bytes() {
        _ if corpus::Header::opening(line).is_some() => Some(InputFormat::Corpus),
        _ if Columns::declared(line).is_some() || conllu::is_row(line) && (is_graph || line.contains('\t')) => {
            Some(InputFormat::Conllu)
        }
        [b'{', ..] if line[1..].trim_start().starts_with('"') && line.contains(':') => Some(InputFormat::Jsonl),
        [b'(' | b'{', ..] if is_graph => Some(InputFormat::Penman),
        _ if is_graph && (first_field == Some("1") || line.starts_with("# sent_id")) => Some(InputFormat::Conllu),
        _ => None,
    }
}

/// A line that could be a damaged record is not taken for a title, since it would be lost.
fn may_be_title(line: &str) -> bool {
    let mut fields = line.split_whitespace();
    let first = fields.next().unwrap_or_default();
    let is_row = line.matches('\t').count() >= 5 && line.split('\t').nth(1).is_some_and(|form| !form.trim().is_empty());
    let is_graph = line.matches('(').count() != line.matches(')').count() || line.contains(['{', '}']);
    first.eq_ignore_ascii_case("id") || !is_row && !is_graph && first != "1"
}

pub fn detect(head: &str, told: Option<InputFormat>, wanted: &[Wanted]) -> Result<Detected, String> {
    let notation = wanted
        .iter()
        .map(|wanted| wanted.notation)
        .find(|notation| !notation.is_ordered())
        .unwrap_or(wanted.first().map_or(Notation::Graph, |wanted| wanted.notation));
    let lines = || {
        head.lines()
            .map(|line| line.trim_start_matches('\u{FEFF}').trim_ascii())
            .zip(1..)
            .filter(|(line, _)| !line.is_empty())
    };
    let mut others = Vec::new();
    let mut shown = None;
    for (line, number) in lines() {
        shown = shown_by(line, notation).filter(|&format| told.is_none_or(|told| told == format));
        if shown.is_some() || others.len() > 100 {
            break;
        }
        others.extend((!line.starts_with('#')).then_some((line, number)));
    }
    let has_title =
        shown.is_some() && others.len() <= MAX_TITLE_LINES && others.iter().all(|(line, _)| may_be_title(line));
    // Any line at all may be a string.
    let shown = shown
        .filter(|&format| others.is_empty() || !notation.is_ordered() || has_title && format != InputFormat::Jsonl);
    let has_tabs = wanted.len() > 1 && lines().next().is_some_and(|(line, _)| line.contains('\t'));
    let fallback = if notation.is_ordered() || has_tabs { InputFormat::Lines } else { InputFormat::Penman };
    let layout = match told.or(shown.filter(|&format| format != InputFormat::Penman)).unwrap_or(fallback) {
        InputFormat::Conllu => {
            let comments =
                lines().skip(if has_title { others.len() } else { 0 }).take_while(|(line, _)| line.starts_with('#'));
            Layout::Conllu(comments.into_iter().find_map(|(line, _)| Columns::declared(line)).unwrap_or_default())
        }
        InputFormat::Corpus => Layout::Corpus(corpus::Header::read(lines().map(|(line, _)| line))?),
        InputFormat::Jsonl => Layout::Jsonl,
        InputFormat::Penman => Layout::Penman,
        InputFormat::Lines => Layout::Lines { keeps_blank: wanted.len() == 1 && notation == Notation::String },
    };
    let is_tentative = match &layout {
        Layout::Corpus(header) => lines().last().is_some_and(|(line, _)| header.is_comment(line.as_bytes())),
        _ => {
            told.is_none() && shown.is_none() && others.len() <= if notation.is_ordered() { 0 } else { MAX_TITLE_LINES }
        }
    };
    let is_titled = has_title && shown.is_some() && !matches!(layout, Layout::Lines { .. });
    Ok(Detected {
        layout,
        title_lines: others.iter().filter(|_| is_titled).map(|(_, number)| *number).collect(),
        is_tentative,
    })
}

//! Recognises a file's format by its first lines.

use super::unfold::opens_remark;
use super::{InputFormat, Layout, Wanted, corpus};
use crate::format::conllu::{self, Columns};
use crate::value::Notation;

/// How many lines of other text may stand above the first record.
const MAX_TITLE_LINES: usize = 3;
/// How many lines that show no format are looked through for one that does.
const MAX_UNKNOWN_LINES: usize = 100;

pub struct Detected {
    pub layout: Layout,
    /// The numbers of the lines that are a title, from 1.
    pub title_lines: Vec<usize>,
    /// Whether more of the file could change the answer.
    pub is_tentative: bool,
    /// Whether it is JSON that does not have an object a line.
    pub is_folded: bool,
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
        _ if is_graph && first_field == Some("1") => Some(InputFormat::Conllu),
        _ if !is_graph && line.starts_with("# ::id ") => Some(InputFormat::Penman),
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

/// An array of objects, or an object spread over lines.
fn is_one_json_document(head: &str) -> bool {
    let remarks =
        head.split_inclusive('\n').take_while(|line| line.trim_start().bytes().next().is_none_or(opens_remark));
    let head = head[remarks.map(str::len).sum()..].trim_start();
    let (is_array, rest) = head.strip_prefix('[').map_or((false, head), |rest| (true, rest.trim_start()));
    let Some((gap, fields)) = rest.strip_prefix('{').and_then(|rest| rest.split_once('"')) else { return false };
    let has_key = fields.split_once('"').is_some_and(|(_, rest)| rest.trim_start().starts_with(':'));
    gap.trim().is_empty() && has_key && (is_array || gap.contains('\n'))
}

/// A format of DELPH-IN's that is not read, and PyDelphin's name for it.
fn foreign_format(head: &str) -> Option<(&'static str, &'static str)> {
    let line = lines(head).map(|(line, _)| line).find(|line| !line.starts_with('#'))?;
    let words: Vec<&str> = line.split_whitespace().take(3).collect();
    let is_mrs =
        line.starts_with('[') && lines(head).take(3).any(|(line, _)| line.contains("TOP:") || line.contains("RELS:"));
    match words[..] {
        ["dmrs", "{", ..] | ["dmrs", _, "{"] => Some(("SimpleDMRS", "simpledmrs")),
        _ if line.starts_with('<') && head.contains("<dmrs") => Some(("DMRX", "dmrx")),
        _ if line.starts_with('<') && head.contains("<mrs") => Some(("MRS in XML", "mrx")),
        _ => is_mrs.then_some(("MRS", "simplemrs")),
    }
}

/// The first line that shows a format, and what stands above it.
#[derive(Default)]
struct Opening<'a> {
    shown: Option<(InputFormat, &'a str)>,
    /// The lines above it that are no comments, with their numbers.
    others: Vec<(&'a str, usize)>,
    has_sentence_id: bool,
}

impl<'a> Opening<'a> {
    fn of(head: &'a str, told: Option<InputFormat>, notation: Notation) -> Self {
        let mut opening = Self::default();
        for (line, number) in lines(head) {
            let format = shown_by(line, notation).filter(|&format| told.is_none_or(|told| told == format));
            opening.shown = format.map(|format| (format, line));
            if format.is_some() || opening.others.len() > MAX_UNKNOWN_LINES {
                break;
            }
            opening.has_sentence_id |= line.starts_with("# sent_id");
            opening.others.extend((!line.starts_with('#')).then_some((line, number)));
        }
        if matches!(opening.shown, Some((InputFormat::Jsonl, _))) {
            opening.others.retain(|(line, _)| !line.starts_with("//"));
        }
        // Any line at all may be a string.
        if notation.is_ordered() && !opening.others.is_empty() && !opening.has_title() {
            opening.shown = None;
        }
        opening
    }

    /// Each line of JSON Lines is owed an answer, so none is a title.
    fn has_title(&self) -> bool {
        self.shown.is_some_and(|(format, _)| format != InputFormat::Jsonl)
            && self.others.len() <= MAX_TITLE_LINES
            && self.others.iter().all(|(line, _)| may_be_title(line))
    }
}

fn lines(head: &str) -> impl Iterator<Item = (&str, usize)> {
    let trimmed = head.lines().map(|line| line.trim_start_matches('\u{FEFF}').trim());
    trimmed.zip(1..).filter(|(line, _)| !line.is_empty())
}

pub fn detect(head: &str, told: Option<InputFormat>, wanted: &[Wanted]) -> Result<Detected, String> {
    let is_enhanced = told == Some(InputFormat::Enhanced);
    let told = if is_enhanced { Some(InputFormat::Conllu) } else { told };
    let deciding = wanted.iter().find(|wanted| !wanted.notation.is_ordered()).or(wanted.first());
    let notation = deciding.map_or(Notation::Graph, |wanted| wanted.notation);
    if matches!(told, None | Some(InputFormat::Jsonl)) && is_one_json_document(head) {
        return Ok(Detected { layout: Layout::Jsonl, title_lines: Vec::new(), is_tentative: false, is_folded: true });
    }
    if let Some((name, codec)) = foreign_format(head).filter(|_| !notation.is_ordered()) {
        return Err(format!(
            "this is {name}; convert it with PyDelphin's `delphin convert --from {codec} --to dmrs-json`"
        ));
    }
    let opening = Opening::of(head, told, notation);
    let has_tabs = wanted.len() > 1 && lines(head).next().is_some_and(|(line, _)| line.contains('\t'));
    let format = told.unwrap_or(match opening.shown {
        Some((InputFormat::Penman, _)) | None if has_tabs => InputFormat::Lines,
        Some((format, _)) => format,
        None if notation.is_ordered() => InputFormat::Lines,
        None if opening.has_sentence_id => InputFormat::Conllu,
        None => InputFormat::Penman,
    });
    let layout = match format {
        InputFormat::Conllu | InputFormat::Enhanced => {
            let mut columns = opening.shown.and_then(|(_, line)| Columns::declared(line)).unwrap_or_default();
            columns.is_enhanced = is_enhanced;
            Layout::Conllu(columns)
        }
        InputFormat::Corpus => Layout::Corpus(corpus::Header::read(lines(head).map(|(line, _)| line))?),
        InputFormat::Jsonl => Layout::Jsonl,
        InputFormat::Penman if notation.is_ordered() => Layout::Blocks,
        InputFormat::Penman => Layout::Penman,
        InputFormat::Lines => Layout::Lines { keeps_blank: wanted.len() == 1 && notation == Notation::String },
    };
    let awaited_lines = if told.is_some() || notation.is_ordered() { 0 } else { MAX_TITLE_LINES };
    let is_tentative = match (&layout, told) {
        (Layout::Corpus(header), _) => lines(head).last().is_some_and(|(line, _)| header.is_comment(line.as_bytes())),
        (_, Some(InputFormat::Lines | InputFormat::Jsonl)) => false,
        _ => {
            opening.shown.is_none()
                && opening.others.iter().filter(|it| !it.0.starts_with("// ")).count() <= awaited_lines
        }
    };
    let is_titled = opening.has_title() && format != InputFormat::Lines;
    let title_lines = opening.others.iter().filter(|_| is_titled).map(|(_, number)| *number).collect();
    Ok(Detected { layout, title_lines, is_tentative, is_folded: false })
}

//! Reads a table in TSV or CSV, as editors and spreadsheets save it.

use std::borrow::Cow;
use std::ops::Range;

use super::SyntaxError;

/// Gives `take` the cells of each row that has any, and where the row is. The first is the header.
///
/// Lines above the header that begin with `#` are comments. Below it, `#` may well be a word.
pub fn read(
    text: &str,
    mut take: impl FnMut(&[Cow<str>], Range<usize>) -> Result<(), SyntaxError>,
) -> Result<(), SyntaxError> {
    let is_preamble = |line: &&str| {
        let line = line.trim_start_matches(['\u{FEFF}', '"']);
        line.starts_with('#')
            || line.starts_with("sep=")
            || line.trim_matches([',', ';', '\t', ' ', '\r', '\n']).is_empty()
    };
    let start: usize = text.split_inclusive('\n').take_while(is_preamble).map(str::len).sum();
    let header = text[start..].lines().next().unwrap_or_default();
    let mut take_unless_empty = |cells: &[Cow<str>], range: Range<usize>| {
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if width > 0 { take(&cells[..width], range) } else { Ok(()) }
    };
    match [b';', b',', b'|'].into_iter().find(|separator| header.as_bytes().contains(separator)) {
        Some(separator) if !header.contains('\t') => read_quoted(text, start, separator, take_unless_empty),
        _ => {
            let (mut cells, mut offset) = (Vec::new(), start);
            text[start..].split_inclusive('\n').try_for_each(|line| {
                cells.clear();
                cells.extend(line.split('\t').map(|cell| unquoted(trimmed(cell))));
                let range = offset..offset + line.trim_end().len();
                offset += line.len();
                let is_half = |cell: &str| cell.len() > 1 && cell.matches('"').count() % 2 == 1;
                let rest = || trimmed(text[offset..].split(['\t', '\n']).next().unwrap_or_default());
                if cells.last().is_some_and(|cell| cell.starts_with('"') && is_half(cell)) && is_half(rest()) {
                    return Err(SyntaxError::new(range, "a cell of this row has a line break"));
                }
                take_unless_empty(&cells, range)
            })
        }
    }
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}')
}

/// TSV has no quotes, so a lone `"` is a word. But a spreadsheet quotes cells there as it does in CSV.
fn unquoted(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.contains('"') => trimmed(inner).into(),
        Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\"").into(),
        _ => cell.into(),
    }
}

fn read_quoted(
    text: &str,
    start: usize,
    separator: u8,
    mut take: impl FnMut(&[Cow<str>], Range<usize>) -> Result<(), SyntaxError>,
) -> Result<(), SyntaxError> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(&text.as_bytes()[start..]);
    let (mut record, mut offset) = (csv::StringRecord::new(), start);
    while reader.read_record(&mut record).map_err(|error| SyntaxError::new(offset..offset, error.to_string()))? {
        let end = start + reader.position().byte() as usize;
        let row = text[std::mem::replace(&mut offset, end)..end].trim_start();
        let range = end - row.len()..end - row.len() + row.lines().next().unwrap_or_default().len();
        if record.iter().any(|cell| cell.contains('\n')) {
            let hint = "a `\"` that is a word is written `\"\"\"\"`";
            return Err(SyntaxError::new(range, format!("a quote in this row is not closed on its line; {hint}")));
        }
        take(&record.iter().map(|cell| trimmed(cell).into()).collect::<smallvec::SmallVec<[_; 8]>>(), range)?;
    }
    Ok(())
}

//! A text file as lines, which can be edited with every other byte left as it was.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use crate::format::decode::{MAX_GRAMMAR_BYTES, unpacked};
use crate::format::unpack::Compression;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub struct Document {
    text: String,
    /// Each line's content, and the line end after it.
    lines: Vec<(Range<usize>, Range<usize>)>,
}

#[derive(Default)]
pub struct Edits {
    removed: BTreeSet<usize>,
    inserted: BTreeMap<usize, Vec<String>>,
}

impl Edits {
    pub fn remove(&mut self, line: usize) {
        self.removed.insert(line);
    }

    pub fn insert_before(&mut self, line: usize, text: &str) {
        self.inserted.entry(line).or_default().extend(text.split('\n').map(str::to_owned));
    }
}

impl Document {
    pub fn read(path: &Path) -> io::Result<Self> {
        // An update goes by the name in writing the file back, so reading does too.
        let bytes = if Compression::by_name(path).is_some() { read_compressed(path) } else { std::fs::read(path) };
        let text = String::from_utf8(bytes?).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or_else(|| io::Error::other("a test file must be plain text in UTF-8"))?;
        let mut start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let mut lines = Vec::new();
        while start < text.len() {
            let end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
            let line_end = ["\r\r\n", "\r\n", "\r", "\n"].into_iter().find(|mark| text[end..].starts_with(mark));
            let next = end + line_end.map_or(0, str::len);
            lines.push((start..end, end..next));
            start = next;
        }
        Ok(Self { text, lines })
    }

    pub fn line(&self, line: usize) -> Option<&str> {
        self.lines.get(line).map(|(content, _)| &self.text[content.clone()])
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|(content, _)| &self.text[content.clone()])
    }

    pub fn edited(&self, edits: &Edits) -> String {
        let mut edited = self.text[..self.lines.first().map_or(0, |(content, _)| content.start)].to_owned();
        let mut line_end = "\n";
        for line in 0..=self.lines.len() {
            let own_end = self.lines.get(line).map(|(_, end)| &self.text[end.clone()]);
            line_end = own_end.filter(|end| !end.is_empty()).unwrap_or(line_end);
            let inserted = edits.inserted.get(&line).into_iter().flatten().map(String::as_str);
            let kept = self.line(line).filter(|_| !edits.removed.contains(&line));
            inserted.chain(kept).for_each(|content| edited.extend([content, line_end]));
        }
        if !self.text.ends_with(['\r', '\n']) {
            edited.truncate(edited.trim_end_matches(['\r', '\n']).len());
        }
        edited
    }
}

/// A small file can unpack to more than the memory holds.
fn read_compressed(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if unpacked(File::open(path)?)?.1.take(MAX_GRAMMAR_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_GRAMMAR_BYTES {
        return Err(io::Error::other(format!("it unpacks to more than {} MiB", MAX_GRAMMAR_BYTES >> 20)));
    }
    Ok(bytes)
}

pub fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_ascii_start().len()]
}

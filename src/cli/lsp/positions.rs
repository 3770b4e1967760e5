//! Between byte offsets and the protocol's lines and characters.

use gen_lsp_types::{Position, Range};

/// What the editor counts a line's characters in.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Utf8,
    Utf16,
}

/// Where the lines of one text begin. A line ends with `\n`, `\r\n` or `\r`.
pub struct Lines {
    starts: Vec<usize>,
    unit: Unit,
}

impl Lines {
    pub fn new(text: &str, unit: Unit) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self { starts: [0].into_iter().chain(ends.map(|end| end + 1)).collect(), unit }
    }

    fn width(&self, character: char) -> usize {
        if self.unit == Unit::Utf8 { character.len_utf8() } else { character.len_utf16() }
    }

    fn position(&self, text: &str, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = text[self.starts[line]..].char_indices().take_while(|(at, _)| self.starts[line] + at < offset);
        Position::new(line as u32, before.map(|(_, character)| self.width(character)).sum::<usize>() as u32)
    }

    pub fn range(&self, text: &str, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(text, bytes.start), self.position(text, bytes.end))
    }

    /// A position past the end of its line is that end, and one inside a character is its beginning.
    pub fn offset(&self, text: &str, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return text.len() };
        let mut passed = 0;
        let is_there = |character| {
            passed += self.width(character);
            passed > position.character as usize || character == '\n' || character == '\r'
        };
        text[start..].find(is_there).map_or(text.len(), |at| start + at)
    }
}

//! Decides, a line at a time, where one record ends and the next begins.

use super::Layout;

#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// The line and what came before it belong to no record.
    Skip,
    Continue,
    /// The line begins the next record, and must be shown again.
    Before,
    After,
}

/// What has been seen of the current record.
#[derive(Default)]
pub struct Splitter {
    lines: usize,
    /// Lines that are no comment.
    pub content: usize,
    depth: isize,
    /// Whether the last line ended in a role, so that a bracket must follow.
    awaits_node: bool,
}

impl Splitter {
    #[inline]
    pub fn cut(&mut self, layout: &Layout, line: &[u8]) -> Cut {
        let text = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii_start();
        // DOS ended its files with control-Z.
        let is_blank = text.is_empty() || text.trim_ascii_end() == b"\x1A";
        let cut = match layout {
            Layout::Lines { keeps_blank: true } => Cut::After,
            _ if is_blank && self.lines == 0 => Cut::Skip,
            Layout::Lines { .. } | Layout::Jsonl => Cut::After,
            Layout::Conllu(_) if is_blank && self.content > 0 => Cut::Before,
            Layout::Conllu(_) => self.count(is_blank || text[0] == b'#', usize::MAX),
            Layout::Corpus(header) => self.count(is_blank || header.is_comment(text), header.lines_an_instance()),
            Layout::Penman if is_blank => Cut::Continue,
            Layout::Penman => self.graph_line(line, text),
        };
        self.lines += usize::from(cut == Cut::Continue);
        cut
    }

    fn count(&mut self, is_comment: bool, full: usize) -> Cut {
        self.content += usize::from(!is_comment);
        if self.content == full { Cut::After } else { Cut::Continue }
    }

    /// A graph ends with the line that closes it. One that is never closed ends where the next
    /// begins, which is at the margin.
    fn graph_line(&mut self, line: &[u8], text: &[u8]) -> Cut {
        let begins_next = matches!(line[0], b'(' | b'{') && !self.awaits_node || text.starts_with(b"# ::");
        if self.content > 0 && begins_next {
            return Cut::Before;
        }
        if text[0] == b'#' {
            return Cut::Continue;
        }
        self.content += 1;
        let (mut is_quoted, mut is_escaped, mut previous) = (false, false, b' ');
        let (opens, closes) = if text[0] == b'{' || self.depth >= BRACE { (b'{', b'}') } else { (b'(', b')') };
        let step = if opens == b'{' { BRACE } else { 1 };
        for &byte in text {
            match byte {
                _ if is_escaped => is_escaped = false,
                b'\\' if is_quoted => is_escaped = true,
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b'#' if previous == b' ' && opens == b'(' => break,
                _ if byte == opens => self.depth += step,
                _ if byte == closes => self.depth -= step,
                _ => {}
            }
            previous = byte;
        }
        let last_word = text.trim_ascii_end().rsplit(u8::is_ascii_whitespace).next();
        self.awaits_node = last_word.is_some_and(|word| word.starts_with(b":") && !word.ends_with(b")"));
        if self.depth <= 0 { Cut::After } else { Cut::Continue }
    }
}

/// The depth of one brace. Inside braces, brackets are not counted.
const BRACE: isize = 1 << 30;

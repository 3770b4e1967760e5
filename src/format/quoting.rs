//! How labels are quoted, so that each reads back as it was.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

/// A label and where it was written.
#[derive(Clone, Debug)]
pub struct Atom<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
    pub range: Range<usize>,
}

impl<'a> Atom<'a> {
    pub fn bare(source: &'a str, range: Range<usize>) -> Self {
        Self { text: Cow::Borrowed(&source[range.clone()]), quoted: false, range }
    }

    /// The range includes the quotes. Only double quotes know escapes.
    pub fn quoted(source: &'a str, range: Range<usize>) -> Self {
        let inner = &source[range.start + 1..range.end - 1];
        let has_escapes = source[range.start..].starts_with('"') && inner.contains('\\');
        Self { text: if has_escapes { unescape(inner).into() } else { inner.into() }, quoted: true, range }
    }
}

/// A backslash before anything but a quote or a backslash stands for itself, as in Alto.
fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|&next| character == '\\' && matches!(next, '"' | '\\'));
        plain.push(escaped.unwrap_or(character));
    }
    plain
}

/// The ASCII characters that force quotes in some notation. Whitespace always does.
pub struct Reserved([bool; 256]);

impl Reserved {
    pub const fn new(characters: &[u8]) -> Self {
        let mut reserved = [false; 256];
        let mut byte = 0;
        while byte < 256 {
            // These lead the encodings of the spaces beyond ASCII.
            reserved[byte] = byte <= 0x20 || matches!(byte, 0x7F | 0xC2 | 0xE1..=0xE3);
            byte += 1;
        }
        let mut index = 0;
        while index < characters.len() {
            reserved[characters[index] as usize] = true;
            index += 1;
        }
        Self(reserved)
    }

    fn has(&self, character: char) -> bool {
        if character.is_ascii() { self.0[character as usize] } else { character.is_whitespace() }
    }

    #[inline]
    pub fn occurs_in(&self, label: &str) -> bool {
        label.bytes().any(|byte| self.0[byte as usize]) && label.chars().any(|character| self.has(character))
    }

    /// Writes a label, in double quotes if it needs them.
    #[inline]
    pub fn write(&self, label: &str, out: &mut String) {
        if label.is_empty() || self.occurs_in(label) { write_quoted(label, out) } else { out.push_str(label) }
    }

    /// PENMAN has no quotes for roles, so reserved characters are written as `%3A` and the like.
    pub fn write_role(&self, role: &str, out: &mut String) {
        if !self.occurs_in(role) {
            return out.push_str(role);
        }
        for (at, character) in role.char_indices() {
            let ambiguous = if character == '%' { escaped_byte(&role[at..]).is_some() } else { self.has(character) };
            if ambiguous && character.is_ascii() {
                write!(out, "%{:02X}", character as u8).expect("a string takes any text");
            } else {
                out.push(character);
            }
        }
    }
}

pub fn write_quoted(label: &str, out: &mut String) {
    out.push('"');
    for character in label.chars() {
        if matches!(character, '"' | '\\') {
            out.push('\\');
        }
        out.push(character);
    }
    out.push('"');
}

/// No escape stands for a line break, which no other notation could write.
fn escaped_byte(text: &str) -> Option<u8> {
    let digits = text.strip_prefix('%')?.get(..2).filter(|digits| !digits.starts_with('+'))?;
    u8::from_str_radix(digits, 16)
        .ok()
        .filter(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\r\n".contains(byte))
}

pub fn unescape_role(mut role: &str) -> Cow<'_, str> {
    if !role.contains('%') {
        return role.into();
    }
    let mut plain = String::new();
    while let Some(at) = role.find('%') {
        let byte = escaped_byte(&role[at..]);
        plain.push_str(&role[..at]);
        plain.push(byte.map_or('%', char::from));
        role = &role[at + if byte.is_some() { 3 } else { 1 }..];
    }
    (plain + role).into()
}

/// The comment above an instance of a corpus whose labels have their backslashes as they are.
pub const LITERAL_BACKSLASHES: (&str, &str) = ("backslashes", "literal");

/// Alto knows the escape `\"`, but takes `\\` for two backslashes. This is the graph as Alto must have it,
/// unless a backslash would then escape a quote.
pub fn with_literal_backslashes(graph: &str) -> Option<String> {
    let mut literal = String::new();
    for (index, piece) in graph.split("\\\\").enumerate() {
        literal.extend((index > 0).then_some('\\'));
        let run = literal.bytes().rev().take_while(|&byte| byte == b'\\').count();
        (run % 2 == 0 || !(piece.starts_with('"') || piece.starts_with("\\\""))).then_some(())?;
        literal.push_str(piece);
    }
    Some(literal)
}

//! Where something is in a file, and the error of the library's verbs.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A place in a file. It displays as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    file: Arc<str>,
    line: usize,
    column: Option<usize>,
    span: Option<Range<usize>>,
}

impl Location {
    /// The file's name, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character in that line, from 1. A record of a corpus has none.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// The bytes of the file's text, once it is decoded to UTF-8. A record of a corpus has none.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    pub(crate) fn at_line(file: impl Into<Arc<str>>, line: usize) -> Self {
        Self { file: file.into(), line, column: None, span: None }
    }

    /// `line` is that of the span's start.
    pub(crate) fn in_line(file: impl Into<Arc<str>>, line: usize, text: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let span = boundary(span.start)..boundary(span.end);
        let column = text[..span.start].chars().rev().take_while(|&character| character != '\n').count() + 1;
        Self { file: file.into(), line, column: Some(column), span: Some(span) }
    }

    pub(crate) fn in_text(file: impl Into<Arc<str>>, text: &str, span: Range<usize>) -> Self {
        let before = &text.as_bytes()[..span.start.min(text.len())];
        Self::in_line(file, memchr::memchr_iter(b'\n', before).count() + 1, text, span)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.file, self.line)
    }
}

/// Why a piece of work could not be done. It displays as the command would print it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A grammar has a mistake, or cannot be run as asked.
    Grammar,
    /// A value, a pattern or a file of data is not well formed.
    BadInput,
    /// The grammar has no derivation of an input.
    NoParse,
    /// The work costs more than the limits allow.
    Limit,
    /// A file cannot be read or written.
    Io,
    /// An option or an argument cannot be used.
    Usage,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place to look at, if there is one.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), location: None }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    /// The message stays as it is, so it should name the place where that helps.
    pub(crate) fn at(self, location: impl Into<Option<Location>>) -> Self {
        Self { location: location.into(), ..self }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

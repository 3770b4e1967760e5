//! Errors and warnings that point into a grammar's text.

mod located;

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use index_vec::IndexVec;
use rustc_hash::FxHashSet;

pub use located::{Diagnostic, DiagnosticKind, Severity};

use crate::error::Location;

pub const BARE_LABEL: &str = "here";

index_vec::define_index_type! {
    pub struct FileId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// A part of this span, given relative to its start.
    pub fn part(self, range: Range<usize>) -> Self {
        let place = |offset: usize| (self.start + offset as u32).min(self.end);
        Self { start: place(range.start), end: place(range.end), ..self }
    }
}

/// It points by spans, and so means something only with its [`Sources`].
#[derive(Clone, Debug, PartialEq)]
pub struct RawDiagnostic {
    pub severity: Severity,
    pub kind: DiagnosticKind,
    pub message: String,
    pub span: Span,
    pub label: String,
    pub related: Vec<(Span, String)>,
    pub hint: Option<String>,
}

impl RawDiagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let (kind, message, label) = (DiagnosticKind::Statement, message.into(), BARE_LABEL.into());
        Self { severity: Severity::Error, kind, message, span, label, related: Vec::new(), hint: None }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// For a name that is not defined, or is defined twice.
    pub fn bad_name(span: Span, message: impl Into<String>) -> Self {
        Self::error(span, message).of_kind(DiagnosticKind::Name)
    }

    pub fn of_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Of those that say the same at one place, keeps the first.
pub fn drop_repeats(diagnostics: &mut Vec<RawDiagnostic>) {
    let mut reported = FxHashSet::default();
    diagnostics.retain(|diagnostic| reported.insert((diagnostic.span, diagnostic.message.clone())));
}

/// "did you mean `x`?", if one of the known names is close to the wrong one.
pub fn did_you_mean<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let (wrong, length) = (wrong.to_lowercase(), wrong.chars().count());
    let tolerated = (length / 3).clamp(1, 4);
    let comparable = known.into_iter().filter(|name| length < 200 && name.len().abs_diff(wrong.len()) <= 4 * tolerated);
    let distances = comparable.map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= tolerated && distance < length).then(|| format!("did you mean `{name}`?"))
}

/// Names in backticks, with commas between them.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// "1 child", "2 children".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

#[derive(Debug, Default)]
pub struct SourceFile {
    pub name: String,
    pub path: Option<std::path::PathBuf>,
    pub text: String,
    /// For a file in another format, the `.irtg` statements that it stands for.
    pub imported: Option<String>,
    /// The file that each of its includes stands for.
    pub includes: Vec<(String, FileId)>,
    pub line_ends: std::sync::OnceLock<Vec<usize>>,
}

/// The files that one grammar was read from.
#[derive(Debug, Default)]
pub struct Sources {
    pub files: IndexVec<FileId, SourceFile>,
    /// The path of each include and table, even of one that could not be read.
    pub named_paths: Vec<std::path::PathBuf>,
}

impl Sources {
    const MOST_SHOWN: usize = 50;

    /// `file:line`.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.files[span.file].name, self.line(span))
    }

    pub fn location(&self, span: Span) -> Location {
        let file = &self.files[span.file];
        Location::in_line(&*file.name, self.line(span), &file.text, span.start as usize..span.end as usize)
    }

    fn line(&self, span: Span) -> usize {
        let file = &self.files[span.file];
        let ends = file.line_ends.get_or_init(|| memchr::memchr_iter(b'\n', file.text.as_bytes()).collect());
        ends.partition_point(|&end| end < span.start as usize) + 1
    }

    /// The text of a span, on one line.
    pub fn quote(&self, span: Span) -> String {
        let text = self.files[span.file].text.get(span.start as usize..span.end as usize).unwrap_or_default();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn render(&self, diagnostics: &[RawDiagnostic], colour: bool) -> String {
        let mut cache = ariadne::sources(self.files.iter().map(|file| (file.name.clone(), file.text.as_str())));
        let mut out = Vec::new();
        for diagnostic in diagnostics.iter().take(Self::MOST_SHOWN) {
            let mut spans = diagnostic.related.iter().map(|related| related.0).chain([diagnostic.span]);
            let shown = spans.all(|span| self.fits_a_screen(span))
                && self.report(diagnostic, colour).write(&mut cache, &mut out).is_ok();
            if !shown {
                out.extend(self.one_line(diagnostic).bytes());
            }
        }
        if diagnostics.len() > Self::MOST_SHOWN {
            out.extend(format!("... and {} more\n", diagnostics.len() - Self::MOST_SHOWN).bytes());
        }
        String::from_utf8_lossy(&out).lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    fn one_line(&self, diagnostic: &RawDiagnostic) -> String {
        let hint = diagnostic.hint.as_ref().map(|hint| format!(" ({hint})")).unwrap_or_default();
        format!("{:?}: {}: {}{hint}\n", diagnostic.severity, self.place(diagnostic.span), diagnostic.message)
    }

    fn fits_a_screen(&self, span: Span) -> bool {
        let text = self.files[span.file].text.as_bytes();
        let start = memchr::memrchr(b'\n', &text[..span.start as usize]).unwrap_or(0);
        let rest = &text[span.end as usize..];
        let end = span.end as usize + memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        !text.is_empty() && end - start < 4000
    }

    fn report(&self, diagnostic: &RawDiagnostic, colour: bool) -> Report<'static, (String, Range<usize>)> {
        let locate = |span: Span| {
            let SourceFile { name, text, .. } = &self.files[span.file];
            let boundary = |at: u32| (0..=at as usize).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            (name.clone(), boundary(span.start)..boundary(span.end))
        };
        let (kind, tint) = match diagnostic.severity {
            Severity::Error => (ReportKind::Error, Color::Red),
            Severity::Warning => (ReportKind::Warning, Color::Yellow),
        };
        let mut labels = vec![(diagnostic.span, &diagnostic.label, tint)];
        labels.extend(diagnostic.related.iter().map(|(span, label)| (*span, label, Color::Blue)));
        labels.sort_by_key(|label| label.0);
        let mut report = Report::build(kind, locate(diagnostic.span))
            .with_config(Config::default().with_color(colour).with_index_type(IndexType::Byte))
            .with_message(&diagnostic.message);
        for (span, label, tint) in labels {
            report.add_label(Label::new(locate(span)).with_message(label).with_color(tint));
        }
        if let Some(hint) = &diagnostic.hint {
            report.set_help(hint);
        }
        report.finish()
    }
}

//! The definitions of a file, in order.

use super::Analysis;
use super::index::Kind;
use crate::diagnostic::{FileId, Span};
use crate::grammar::draft::Entry;
use crate::syntax::Statement;

pub struct Heading {
    pub kind: Kind,
    pub name: Span,
    pub detail: String,
    pub whole: Span,
}

impl Analysis {
    pub fn outline(&self, file: FileId) -> Vec<Heading> {
        self.entries_of(file).filter_map(|entry| self.heading(entry)).collect()
    }

    fn heading(&self, entry: &Entry) -> Option<Heading> {
        let quote = |span| self.grammar.sources.quote(span);
        let parameters = |heading: &crate::syntax::Heading| {
            heading.parameters.iter().map(|name| self.text(name.span)).collect::<Vec<_>>().join(", ")
        };
        let (kind, name, detail) = match entry.statement.as_ref()? {
            Statement::Interpretation { name, algebra, .. } => (Kind::Interpretation, name, quote(algebra.span)),
            Statement::Include(path) => (Kind::File, path, "include".into()),
            Statement::Fallback(name) => (Kind::Fallback, name, "fallback".into()),
            Statement::Macro { heading, .. } => (Kind::Macro, &heading.name, parameters(heading)),
            Statement::Condition { heading, .. } => (Kind::Condition, &heading.name, parameters(heading)),
            Statement::Table { heading, file } => (Kind::Table, &heading.name, quote(file.span)),
            Statement::Rule(rule) => (Kind::Label, &rule.label, quote(rule.span)),
            Statement::Weights { label, interpretation, .. } => {
                (Kind::Table, label, format!("weights [{}]", quote(interpretation.span)))
            }
            _ => return None,
        };
        let extent = self.extent(entry);
        let whole = Span { start: extent.start.min(name.span.start), end: extent.end.max(name.span.end), ..extent };
        Some(Heading { kind, name: name.span, detail, whole })
    }
}

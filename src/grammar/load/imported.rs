//! Feeds the builder with what an importer makes of a file in another format.

use super::{Loader, MAX_ERRORS, Origin};
use crate::diagnostic::DiagnosticKind;
use crate::import::{Format, Source};
use crate::syntax::Statements;

impl Loader<'_> {
    pub(super) fn import(&mut self, format: &Format, source: Source, origin: &Origin) {
        let model = self.builder.grammar.model.as_ref();
        let (pieces, diagnostics) = format.import(source, self.numbered_labels(), model, self.settings.names);
        for diagnostic in diagnostics {
            match diagnostic.is_error() {
                true => self.builder.lose_statement(diagnostic),
                false => self.builder.diagnostics.push(diagnostic),
            }
        }
        let mut faults = 0;
        for statement in pieces.iter().flat_map(|piece| Statements::standing_for(piece.span, &piece.text)) {
            let statement = statement.map_err(|fault| fault.of_kind(DiagnosticKind::Syntax));
            if let Err(diagnostic) = statement.and_then(|statement| self.statement(statement, origin)) {
                self.builder.lose_statement(diagnostic);
                faults += 1;
            }
            if faults == MAX_ERRORS {
                break;
            }
        }
        let text = pieces.iter().flat_map(|piece| [&piece.text, "\n"]).collect();
        self.builder.grammar.sources.files[source.file].imported = Some(text);
    }

    /// The highest n of a label `rn` so far. Rules with one label share their terms, so two files must not repeat one.
    fn numbered_labels(&self) -> usize {
        let grammar = &self.builder.grammar;
        let number = |label| grammar.label_names.name(label).strip_prefix('r')?.parse::<u32>().ok();
        grammar.labels.indices().filter_map(number).max().unwrap_or(0) as usize
    }
}

//! Feeds the builder with what an importer makes of a file in another format.

use std::path::Path;

use super::{Loader, MAX_ERRORS, MAX_INCLUDE_DEPTH, Origin};
use crate::diagnostic::{DiagnosticKind, FileId, RawDiagnostic};
use crate::import::{Format, Source};
use crate::syntax::Statements;

/// The files that an imported file includes in its own format. Each is read once.
struct Included {
    seen: Vec<(Origin, FileId)>,
    texts: Vec<(FileId, String)>,
}

impl Loader<'_> {
    pub(super) fn import(&mut self, format: &Format, source: Source, origin: &Origin) {
        let mut included = Included { seen: vec![(origin.identity(), source.file)], texts: Vec::new() };
        if let Err(fault) = self.gather(format, source, origin, 0, &mut included) {
            return self.builder.lose_statement(fault.of_kind(DiagnosticKind::File));
        }
        let model = self.builder.grammar.model.as_ref();
        let (pieces, diagnostics) =
            format.import(source, included.texts, self.numbered_labels(), model, self.settings.names);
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

    fn gather(
        &mut self,
        format: &Format,
        source: Source,
        origin: &Origin,
        depth: usize,
        included: &mut Included,
    ) -> Result<(), RawDiagnostic> {
        for (written, span) in format.includes(source) {
            let origin = match origin.included(&written) {
                // Alto looks in the working directory.
                Origin::File(path) if !path.exists() && Path::new(&written).exists() => Origin::File((&written).into()),
                beside => beside,
            };
            let identity = origin.identity();
            let file = match included.seen.iter().find(|(seen, _)| *seen == identity) {
                Some(&(_, file)) => file,
                None if depth == MAX_INCLUDE_DEPTH => {
                    return Err(RawDiagnostic::error(
                        span,
                        format!("includes are nested over {MAX_INCLUDE_DEPTH} deep"),
                    ));
                }
                None => {
                    let read = origin.read("grammar", self.settings).map_err(|message| {
                        RawDiagnostic::error(span, message).hint("a path is relative to the file that includes it")
                    })?;
                    let (text, file) = (read.text.clone(), self.builder.grammar.sources.files.push(read));
                    included.seen.push((identity, file));
                    self.gather(format, Source { file, text: &text }, &origin, depth + 1, included)?;
                    included.texts.push((file, text));
                    file
                }
            };
            self.builder.grammar.sources.files[source.file].includes.push((written, file));
        }
        Ok(())
    }

    /// The highest n of a label `rn` so far. Rules with one label share their terms, so two files must not repeat one.
    fn numbered_labels(&self) -> usize {
        let grammar = &self.builder.grammar;
        let number = |label| grammar.label_names.name(label).strip_prefix('r')?.parse::<u32>().ok();
        grammar.labels.indices().filter_map(number).max().unwrap_or(0) as usize
    }
}

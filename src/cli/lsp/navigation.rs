//! Definitions, references, renaming and the outline.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;

use gen_lsp_types::{
    DocumentSymbolParams, Location, PrepareRenamePlaceholder, ReferenceParams, RenameParams, SymbolKind,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::Answer;
use super::project::Project;
use super::workspace::Workspace;
use crate::diagnostic::Span;
use crate::editor::Edit;
use crate::editor::index::{Kind, Role, SymbolId};

/// A symbol, as one grammar has it.
type Meaning = (Rc<Project>, SymbolId);

impl Workspace {
    fn meaning(&mut self, place: &TextDocumentPositionParams) -> Option<(Meaning, Span)> {
        let (project, cursor) = self.locate(place)?;
        let occurrence = *project.analysis.index().at(cursor)?;
        Some(((project, occurrence.symbol), occurrence.span))
    }

    /// The same symbol in every grammar, open or near, that shares a file where it is written.
    fn everywhere(&mut self, first: Meaning) -> Vec<Meaning> {
        let (mut meanings, open, mut next) = (vec![first], self.projects(), 0);
        while let Some((project, symbol)) = meanings.get(next).cloned() {
            let mut files = FxHashSet::default();
            let written = project.analysis.index().of(symbol).filter(|it| it.role != Role::Implied);
            for span in written.map(|it| it.span).filter(|span| files.insert(span.file)) {
                let file = &project.files[span.file];
                let mut roots = if file.is_built_in { Vec::new() } else { self.includers(&file.path) };
                roots.extend((!file.is_built_in).then(|| file.path.clone()));
                for other in roots.iter().filter_map(|root| self.project_of(root)).chain(open.iter().cloned()) {
                    let same_place = other.file(&file.identity).map(|file| Span { file, ..span });
                    let Some(same) = same_place.and_then(|span| other.analysis.index().at(span)).map(|it| it.symbol)
                    else {
                        continue;
                    };
                    if meanings.iter().all(|(known, symbol)| (&known.root, *symbol) != (&other.root, same)) {
                        meanings.push((other, same));
                    }
                }
            }
            next += 1;
        }
        meanings
    }

    pub fn definition(&mut self, place: &TextDocumentPositionParams) -> Option<Vec<Location>> {
        let ((project, symbol), _) = self.meaning(place)?;
        Some(
            project
                .analysis
                .index()
                .definitions(symbol)
                .into_iter()
                .map(|span| self.location(&project, span))
                .collect(),
        )
    }

    pub fn references(&mut self, asked: &ReferenceParams) -> Option<Vec<Location>> {
        let (first, _) = self.meaning(&asked.text_document_position_params)?;
        let mut locations = Vec::new();
        for (project, symbol) in self.everywhere(first) {
            let written = project.analysis.index().of(symbol).filter(|it| it.role != Role::Implied);
            let wanted = written.filter(|it| asked.context.include_declaration || it.role != Role::Definition);
            locations.extend(wanted.map(|it| self.location(&project, it.span)));
        }
        locations.sort_by(|one, other| (&one.uri.0, one.range).cmp(&(&other.uri.0, other.range)));
        locations.dedup();
        Some(locations)
    }

    pub fn prepare_rename(&mut self, place: &TextDocumentPositionParams) -> Answer<Option<PrepareRenamePlaceholder>> {
        let Some((meaning, span)) = self.meaning(place) else { return Ok(None) };
        Ok(Some(PrepareRenamePlaceholder { placeholder: renamable(&meaning)?, range: meaning.0.range(span) }))
    }

    pub fn rename(&mut self, asked: &RenameParams) -> Answer<WorkspaceEdit> {
        let (first, _) = self.meaning(&asked.text_document_position_params).ok_or("there is no name here to rename")?;
        let meanings = self.everywhere(first);
        // By file and offset, since several grammars may have one file.
        let mut edits: BTreeMap<&Path, BTreeMap<u32, (&Project, Edit)>> = BTreeMap::new();
        for meaning @ (project, symbol) in &meanings {
            renamable(meaning)?;
            for edit in project.analysis.renaming(*symbol, &asked.new_name)? {
                edits.entry(&project.files[edit.0.file].identity).or_default().insert(edit.0.start, (project, edit));
            }
        }
        let mut overlay = self.overlay.clone();
        for (&path, in_file) in &edits {
            let (mut text, mut copied, mut old) = (String::new(), 0, "");
            for (project, (span, name)) in in_file.values() {
                old = project.analysis.source(span.file);
                text.extend([&old[copied..span.start as usize], name]);
                copied = span.end as usize;
            }
            overlay.set(path.into(), &(text + &old[copied..]));
        }
        for (project, symbol) in &meanings {
            let renamed = self.load(&project.root, Some(&overlay)).ok_or("the grammar can no longer be read")?;
            project.analysis.compare_renamed(&renamed.analysis, *symbol, &asked.new_name)?;
        }
        Ok(self.workspace_edit(edits.into_values().flat_map(BTreeMap::into_values)))
    }

    pub fn workspace_edit<'a>(&self, edits: impl Iterator<Item = (&'a Project, Edit)>) -> WorkspaceEdit {
        let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
        for (project, (span, new_text)) in edits {
            let Location { uri, range } = self.location(project, span);
            changes.entry(uri).or_default().push(TextEdit { range, new_text });
        }
        WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }
    }

    pub fn outline(&mut self, asked: &DocumentSymbolParams) -> Option<Vec<Value>> {
        let (project, file) = self.locate_file(&asked.text_document.uri)?;
        let symbols = project.analysis.outline(file).into_iter().map(|heading| {
            let (name, kind) = (project.analysis.text(heading.name), symbol_kind(heading.kind));
            let (range, selection) = (project.range(heading.whole), project.range(heading.name));
            match self.abilities.has_symbol_trees {
                true => json!({ "name": name, "kind": kind, "detail": heading.detail, "range": range, "selectionRange": selection }),
                false => json!({ "name": name, "kind": kind, "location": { "uri": asked.text_document.uri, "range": range } }),
            }
        });
        Some(symbols.collect())
    }
}

fn renamable((project, symbol): &Meaning) -> Answer<String> {
    let name = project.analysis.renamable(*symbol)?;
    match project.analysis.index().of(*symbol).find(|it| project.files[it.span.file].is_built_in) {
        Some(fixed) => {
            let file = project.files[fixed.span.file].path.file_stem().unwrap_or_default().display();
            let verb = if fixed.is_definition() { "defined" } else { "used" };
            Err(format!("`{name}` is {verb} in the built-in file `{file}`, which cannot be changed"))
        }
        None => Ok(name),
    }
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Interpretation => SymbolKind::Interface,
        Kind::File => SymbolKind::File,
        Kind::Fallback => SymbolKind::Namespace,
        Kind::Macro => SymbolKind::Function,
        Kind::Condition => SymbolKind::Boolean,
        Kind::Table => SymbolKind::Struct,
        _ => SymbolKind::Method,
    }
}

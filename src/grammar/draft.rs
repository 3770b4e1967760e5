//! A grammar as it stands in an editor: with unsaved text, and perhaps with errors.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::load::{MAX_ERRORS, load_draft};
use super::macros::Macros;
use super::{Irtg, LabelId};
use crate::diagnostic::{FileId, RawDiagnostic, SourceFile, Span};
use crate::syntax::{Parsed, Statement};

/// Equal for two paths to one file, even one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

/// Texts that are read in place of files. Its paths are [identities](identity).
#[derive(Clone, Default)]
pub struct Overlay {
    texts: FxHashMap<PathBuf, (u64, Rc<str>)>,
    changes: u64,
}

/// It changes when a file's text does.
#[derive(Clone, Copy, PartialEq)]
pub enum Stamp {
    Unsaved(u64),
    Saved(Option<SystemTime>, u64),
    Missing,
}

impl Overlay {
    /// Line ends become `\n`, as they do in a file that is read.
    pub fn set(&mut self, path: PathBuf, text: &str) {
        let plain =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
        self.changes += 1;
        self.texts.insert(path, (self.changes, plain));
    }

    pub fn remove(&mut self, path: &Path) {
        self.texts.remove(path);
    }

    pub fn text(&self, path: &Path) -> Option<&str> {
        self.texts.get(path).map(|(_, text)| &**text)
    }

    pub fn stamp(&self, path: &Path) -> Stamp {
        let saved = || path.metadata().map_or(Stamp::Missing, |file| Stamp::Saved(file.modified().ok(), file.len()));
        self.texts.get(path).map_or_else(saved, |&(change, _)| Stamp::Unsaved(change))
    }
}

/// Each file's statements from the last time that it was read, by its path or its built-in name.
pub type Parses = FxHashMap<PathBuf, Rc<Parsed>>;

/// A statement, or text that failed to be one.
pub struct Entry {
    /// It may have white space and comments at either end.
    pub span: Span,
    /// With its private names in full. None after a syntax error.
    pub statement: Option<Statement>,
    /// Statements with the same number share their private names.
    pub module: usize,
    /// Whether an error kept it out of the grammar.
    pub is_lost: bool,
}

pub struct Draft {
    /// It has no term that cannot be run.
    pub grammar: Irtg,
    pub diagnostics: Vec<RawDiagnostic>,
    /// In the order in which they were read.
    pub entries: Vec<Entry>,
    pub macros: Macros,
    /// Those that lack a term because of an error.
    pub faulty_labels: Vec<LabelId>,
    /// Each file that was read or looked for.
    pub stamps: Vec<(PathBuf, Stamp)>,
}

impl Draft {
    /// The built-in grammars are read from `built_in_folder`, if there is one.
    pub fn load(
        path: &Path,
        overlay: &Overlay,
        built_in_folder: Option<&Path>,
        parses: &mut Parses,
    ) -> Result<Self, String> {
        load_draft(path, Drafting { overlay, built_in_folder, parses, entries: Vec::new(), stamps: Vec::new() })
    }
}

/// What the loader does for a draft alone.
pub(super) struct Drafting<'a> {
    overlay: &'a Overlay,
    pub built_in_folder: Option<&'a Path>,
    parses: &'a mut Parses,
    pub entries: Vec<Entry>,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Drafting<'_> {
    pub fn unsaved_text(&mut self, path: &Path) -> Option<String> {
        let path = identity(path);
        self.stamps.push((path.clone(), self.overlay.stamp(&path)));
        self.overlay.text(&path).map(str::to_owned)
    }

    pub fn parse(&mut self, file: FileId, source: &SourceFile, text: &str) -> Rc<Parsed> {
        let key = source.path.as_deref().map_or_else(|| source.name.clone().into(), identity);
        let earlier = self.parses.remove(&key).and_then(Rc::into_inner).unwrap_or_default();
        let parsed = Rc::new(earlier.updated(file, text, MAX_ERRORS));
        self.parses.insert(key, parsed.clone());
        parsed
    }

    /// Returns the new entry's position.
    pub fn note(&mut self, span: Span, statement: Option<&Statement>) -> usize {
        let module = self.entries.last().map_or(0, |last| last.module);
        self.entries.push(Entry { span, statement: statement.cloned(), module, is_lost: statement.is_none() });
        self.entries.len() - 1
    }

    pub fn finish(self, mut builder: Builder, beginning: Span) -> Draft {
        let (macros, faulty) = (std::mem::take(&mut builder.macros), std::mem::take(&mut builder.faulty_terms));
        let (mut grammar, diagnostics) = builder.finish(beginning);
        for &(label, interpretation) in &faulty {
            interpretation.and_then(|id| grammar.labels[label].terms.get_mut(id)).map(Option::take);
        }
        let faulty_labels = faulty.into_iter().map(|(label, _)| label).collect();
        Draft { grammar, diagnostics, entries: self.entries, macros, faulty_labels, stamps: self.stamps }
    }
}

//! A grammar that has been loaded from its first file, with the paths and lines of all its files.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use gen_lsp_types::{Position, Range};
use index_vec::IndexVec;

use super::built_in;
use super::positions::{Lines, Unit};
use crate::diagnostic::{FileId, RawDiagnostic, SourceFile, Span};
use crate::editor::Analysis;
use crate::grammar::built_in_path;
use crate::grammar::draft::{Draft, Overlay, Parses, Stamp, identity};

pub struct Project {
    /// Its first file, as the editor names it.
    pub root: PathBuf,
    pub analysis: Analysis,
    pub files: IndexVec<FileId, File>,
    stamps: Vec<(PathBuf, Stamp)>,
    unit: Unit,
    pub quick_findings: OnceCell<Vec<RawDiagnostic>>,
    /// Another thread sets them.
    pub slow_findings: Arc<OnceLock<Vec<RawDiagnostic>>>,
}

pub struct File {
    pub path: PathBuf,
    pub identity: PathBuf,
    pub is_built_in: bool,
    lines: OnceCell<Lines>,
}

impl Project {
    pub fn load(root: &Path, overlay: &Overlay, parses: &mut Parses, cache: &Path, unit: Unit) -> Option<Self> {
        let mut draft = Draft::load(root, overlay, built_in::folder_around(root), parses).ok()?;
        let file = |source: &SourceFile| {
            let in_cache = || cache.join(built_in_path(source.name.trim_end_matches(".irtg")));
            let path = source.path.clone().unwrap_or_else(in_cache);
            let identity = identity(&path);
            File { is_built_in: identity.starts_with(cache), path, identity, lines: OnceCell::new() }
        };
        Some(Self {
            root: root.into(),
            files: draft.grammar.sources.files.iter().map(file).collect(),
            stamps: std::mem::take(&mut draft.stamps),
            analysis: Analysis::new(draft),
            unit,
            quick_findings: OnceCell::new(),
            slow_findings: Arc::default(),
        })
    }

    pub fn is_current(&self, overlay: &Overlay) -> bool {
        self.stamps.iter().all(|(path, stamp)| overlay.stamp(path) == *stamp)
    }

    pub fn first_file(&self) -> &File {
        &self.files.raw[0]
    }

    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.files.position(|file| file.identity == identity)
    }

    fn lines(&self, file: FileId) -> &Lines {
        self.files[file].lines.get_or_init(|| Lines::new(self.analysis.source(file), self.unit))
    }

    pub fn range(&self, span: Span) -> Range {
        self.lines(span.file).range(self.analysis.source(span.file), span.range())
    }

    /// An empty span.
    pub fn cursor(&self, file: FileId, position: Position) -> Span {
        let offset = self.lines(file).offset(self.analysis.source(file), position);
        Span::new(file, offset..offset)
    }
}

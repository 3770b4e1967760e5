//! The open documents, and the grammar that each belongs to.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{
    DidChangeTextDocumentParams, Location, TextDocumentContentChangeEvent as Change, TextDocumentItem,
    TextDocumentPositionParams, Uri,
};
use rustc_hash::FxHashMap;

use super::includers::Includers;
use super::positions::Lines;
use super::project::{File, Project};
use super::uris::{path_of, uri_of};
use super::{Abilities, built_in};
use crate::cli::say;
use crate::diagnostic::{FileId, Span};
use crate::grammar::draft::{Overlay, Parses, identity};

pub struct Document {
    pub uri: Uri,
    path: PathBuf,
    pub version: i32,
    /// With the editor's line ends.
    pub text: String,
    /// A table may be open too.
    pub is_grammar: bool,
}

pub struct Workspace {
    pub abilities: Abilities,
    /// By their identities.
    pub documents: BTreeMap<PathBuf, Document>,
    pub overlay: Overlay,
    parses: Parses,
    projects: FxHashMap<PathBuf, Rc<Project>>,
    /// Freeing a large grammar takes some time, so it waits until the findings are out.
    retired: Vec<Rc<Project>>,
    includers: Includers,
    cache: PathBuf,
    is_cache_written: OnceCell<()>,
}

/// Typing without a pause would never get to free them.
const MAX_RETIRED: usize = 4;

impl Workspace {
    pub fn new(abilities: Abilities) -> Self {
        Self {
            abilities,
            documents: BTreeMap::new(),
            overlay: Overlay::default(),
            parses: Parses::default(),
            projects: FxHashMap::default(),
            retired: Vec::new(),
            includers: Includers::default(),
            cache: built_in::cache_folder(),
            is_cache_written: OnceCell::new(),
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let path = path_of(&uri);
        let is_grammar = match path.extension().and_then(|extension| extension.to_str()) {
            Some("irtg") => true,
            Some("csv" | "tsv") => false,
            _ => language_id.to_string() == "irtg",
        };
        self.overlay.set(identity(&path), &text);
        self.documents.insert(identity(&path), Document { uri, path, version, text, is_grammar });
    }

    /// A file's identity can change while it is open, as when its folder is deleted.
    fn key(&self, uri: &Uri) -> PathBuf {
        let open = self.documents.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| identity(&path_of(uri)), |(key, _)| key.clone())
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(&self.key(uri))
    }

    pub fn change(&mut self, changed: DidChangeTextDocumentParams) {
        let key = self.key(&changed.text_document.text_document_identifier.uri);
        let Some(Document { text, version, .. }) = self.documents.get_mut(&key) else { return };
        for change in changed.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => *text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let lines = Lines::new(text, self.abilities.unit);
                    let [start, end] = [part.range.start, part.range.end].map(|position| lines.offset(text, position));
                    text.replace_range(start.min(end)..end.max(start), &part.text);
                }
            }
        }
        *version = changed.text_document.version;
        self.overlay.set(key, text);
    }

    pub fn close(&mut self, uri: &Uri) {
        let key = self.key(uri);
        self.documents.remove(&key);
        self.overlay.remove(&key);
    }

    pub fn load(&mut self, root: &Path, overlay: Option<&Overlay>) -> Option<Project> {
        Project::load(root, overlay.unwrap_or(&self.overlay), &mut self.parses, &self.cache, self.abilities.unit)
    }

    /// The grammar that has this first file, as it is now.
    fn project(&mut self, root: &Path) -> Option<Rc<Project>> {
        if !self.projects.get(root).is_some_and(|known| known.is_current(&self.overlay)) {
            self.retired.truncate(MAX_RETIRED);
            self.retired.extend(self.projects.remove(root));
            let project = self.load(root, None)?;
            self.projects.insert(root.into(), Rc::new(project));
        }
        self.projects.get(root).cloned()
    }

    fn open_grammars(&self) -> Vec<PathBuf> {
        self.documents.values().filter(|document| document.is_grammar).map(|document| document.path.clone()).collect()
    }

    pub fn includers(&mut self, path: &Path) -> Vec<PathBuf> {
        let open = self.open_grammars();
        self.includers.of(path, &open.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &self.overlay)
    }

    /// The grammar that a file is read in: its own, unless it is only a part of one that includes it.
    pub fn project_of(&mut self, path: &Path) -> Option<Rc<Project>> {
        let own = self.project(path)?;
        let stands_alone =
            |it: &Project| it.analysis.is_whole() && !it.analysis.is_module() && !it.first_file().is_built_in;
        if stands_alone(&own) {
            return Some(own);
        }
        // A module, which may be a part itself, gives way to a grammar that includes it.
        let (key, mut best) = (own.first_file().identity.clone(), own);
        for root in [self.open_grammars(), self.includers(path)].concat() {
            let Some(other) = self.project(&root).filter(|it| it.analysis.is_whole() && it.file(&key).is_some()) else {
                continue;
            };
            if stands_alone(&other) {
                return Some(other);
            }
            let takes_in = best.analysis.is_module() && other.file(&best.first_file().identity).is_some();
            best = if !best.analysis.is_whole() || takes_in { other } else { best };
        }
        Some(best)
    }

    /// Those of the open documents.
    pub fn projects(&mut self) -> Vec<Rc<Project>> {
        let mut projects: Vec<_> = self.open_grammars().iter().filter_map(|path| self.project_of(path)).collect();
        projects.sort_by(|one, other| one.root.cmp(&other.root));
        projects.dedup_by(|one, other| one.root == other.root);
        projects
    }

    pub fn locate_file(&mut self, uri: &Uri) -> Option<(Rc<Project>, FileId)> {
        let path = self.document(uri).filter(|document| document.is_grammar)?.path.clone();
        let project = self.project_of(&path)?;
        project.file(&identity(&path)).map(|file| (project, file))
    }

    pub fn locate(&mut self, place: &TextDocumentPositionParams) -> Option<(Rc<Project>, Span)> {
        let (project, file) = self.locate_file(&place.text_document.uri)?;
        let cursor = project.cursor(file, place.position);
        Some((project, cursor))
    }

    pub fn uri(&self, file: &File) -> Uri {
        if file.is_built_in {
            let complain = |error| say(format_args!("warning: cannot write to {}: {error}", self.cache.display()));
            // Someone may have emptied the cache since.
            if self.is_cache_written.set(()).is_ok() || !file.path.exists() {
                built_in::write_all(&self.cache).unwrap_or_else(complain);
            }
        }
        self.documents.get(&file.identity).map_or_else(|| uri_of(&file.path), |document| document.uri.clone())
    }

    pub fn location(&self, project: &Project, span: Span) -> Location {
        Location { uri: self.uri(&project.files[span.file]), range: project.range(span) }
    }

    pub fn free_retired(&mut self) {
        self.retired.clear();
    }

    /// Frees the grammars that are neither these nor open.
    pub fn tidy(&mut self, shown: &[Rc<Project>]) {
        self.free_retired();
        let is_open = |project: &Project| self.documents.contains_key(&project.first_file().identity);
        self.projects.retain(|_, project| is_open(project) || shown.iter().any(|it| Rc::ptr_eq(it, project)));
        self.parses.retain(|path, _| path.is_relative() || self.projects.values().any(|it| it.file(path).is_some()));
    }
}

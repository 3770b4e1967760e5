//! Finds a grammar's files, follows their includes and feeds their statements to the builder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Builder;
use super::{BUILT_IN, Irtg, Mark};
use crate::diagnostic::{Diagnostic, FileId, SourceFile, Sources, Span, did_you_mean, listed};
use crate::format::decode;
use crate::syntax::{Name, Statement, Statements};

pub const MAX_INCLUDE_DEPTH: usize = 64;
/// After this many, further errors would only be noise.
const MAX_ERRORS: usize = 200;

/// A file's name and text, and for each of its includes the position of another such file.
pub type HeldFile = (String, String, Vec<(String, usize)>);

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    BuiltIn(&'static str, &'static str),
    File(PathBuf),
    Held(Arc<[HeldFile]>, usize),
}

pub enum LoadFailure {
    Unreadable(String),
    Faulty(Sources, Vec<Diagnostic>),
}

impl Origin {
    /// A built-in grammar if there is one of this name, or else a file.
    pub fn named(name: &Path, folder: &Path) -> Self {
        match BUILT_IN.iter().find(|(built_in, _)| name.as_os_str() == *built_in) {
            Some(&(name, text)) => Self::BuiltIn(name, text),
            None => Self::File(folder.join(name)),
        }
    }

    fn read(&self, encoding: decode::Encoding) -> Result<SourceFile, String> {
        Ok(match self {
            Self::BuiltIn(name, text) => {
                SourceFile { name: format!("{name}.irtg"), path: None, text: (*text).into(), ..SourceFile::default() }
            }
            Self::Held(files, at) => {
                let (name, text, _) = &files[*at];
                SourceFile { name: name.clone(), path: None, text: text.clone(), ..SourceFile::default() }
            }
            Self::File(path) => {
                let text = decode::read_to_string(path, encoding).map_err(|error| {
                    let names = BUILT_IN.map(|(name, _)| name);
                    let is_bare = error.kind() == std::io::ErrorKind::NotFound && path.extension().is_none();
                    let others = || format!("the built-in grammars are {}", listed(names));
                    let stem = path.file_name().unwrap_or_default().to_string_lossy();
                    let hint = is_bare.then(|| format!("; {}", did_you_mean(&stem, names).unwrap_or_else(others)));
                    format!("cannot read the grammar {}: {error}{}", path.display(), hint.unwrap_or_default())
                })?;
                SourceFile { name: path.display().to_string(), path: Some(path.clone()), text, ..SourceFile::default() }
            }
        })
    }

    /// Equal for two paths to one file.
    fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            other => other.clone(),
        }
    }

    fn included(&self, name: &str) -> Self {
        if let Self::Held(files, at) = self
            && let Some(&(_, target)) =
                files[*at].2.iter().find(|(written, target)| written == name && *target < files.len())
        {
            return Self::Held(files.clone(), target);
        }
        let folder = if let Self::File(path) = self { path.parent() } else { None };
        Self::named(Path::new(name), folder.unwrap_or(Path::new("")))
    }
}

pub fn load(origin: &Origin, encoding: decode::Encoding) -> Result<Irtg, LoadFailure> {
    let source = origin.read(encoding).map_err(LoadFailure::Unreadable)?;
    let mut loader = Loader { builder: Builder::default(), open: Vec::new(), read: Vec::new(), encoding };
    let whole = loader.file(origin, source);
    let (mut grammar, diagnostics) = loader.builder.finish(whole);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(LoadFailure::Faulty(grammar.sources, diagnostics));
    }
    grammar.warnings = diagnostics;
    Ok(grammar)
}

struct Loader {
    builder: Builder,
    open: Vec<Origin>,
    read: Vec<(Origin, FileId)>,
    encoding: decode::Encoding,
}

impl Loader {
    /// Returns the span of the file's first character.
    fn file(&mut self, origin: &Origin, SourceFile { name, path, text, .. }: SourceFile) -> Span {
        let file = self.builder.grammar.sources.files.push(SourceFile {
            name,
            path,
            text: String::new(),
            ..SourceFile::default()
        });
        self.open.push(origin.identity());
        let mut faults = 0;
        for statement in Statements::new(file, &text) {
            let outcome = statement.and_then(|statement| match statement {
                Statement::Include(name) => self.include(&name, origin.included(&name.text)).map(|included| {
                    self.builder.grammar.sources.files[file].includes.push((name.text.to_string(), included))
                }),
                other => self.builder.add(other),
            });
            if let Err(diagnostic) = outcome {
                self.builder.lose_statement(diagnostic);
                faults += 1;
            }
            if faults == MAX_ERRORS {
                break;
            }
        }
        self.read.extend(self.open.pop().map(|origin| (origin, file)));
        let first = text.chars().next().map_or(0, char::len_utf8);
        self.builder.grammar.sources.files[file].text = text;
        Span::new(file, 0..first)
    }

    fn include(&mut self, name: &Name, origin: Origin) -> Result<FileId, Diagnostic> {
        let identity = origin.identity();
        if self.open.contains(&identity) {
            return Err(Diagnostic::error(name.span, format!("include cycle: `{}` includes itself", name.text))
                .label("this file is already being read")
                .hint("move what the files share into a third one"));
        }
        if self.open.len() > MAX_INCLUDE_DEPTH {
            return Err(Diagnostic::error(name.span, format!("includes are nested over {MAX_INCLUDE_DEPTH} deep")));
        }
        if let Origin::File(path) = &origin {
            self.builder
                .grammar
                .marks
                .push((Mark::Include { written: name.text.to_string(), path: path.clone() }, name.span));
        }
        if let Some(&(_, file)) = self.read.iter().find(|(read, _)| *read == identity) {
            return Ok(file);
        }
        let source = origin.read(self.encoding).map_err(|message| {
            Diagnostic::error(name.span, message).hint("a path is relative to the file that includes it")
        })?;
        let tier = self.builder.tier;
        let whole = self.file(&origin, source);
        self.builder.tier = tier;
        Ok(whole.file)
    }
}

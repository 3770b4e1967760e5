//! Finds the test files that a command line means, and the grammar of each.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::case::Kind;
use crate::cli::say;

const EXTENSIONS: [(&str, Kind); 2] = [("test", Kind::Cases), ("conllu", Kind::Treebank)];

pub struct Suite {
    pub grammar: PathBuf,
    pub file: PathBuf,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Found {
    pub suites: Vec<Suite>,
    pub problems: Vec<String>,
    chosen_grammar: Option<PathBuf>,
    seen: HashSet<PathBuf>,
}

pub fn find(paths: &[PathBuf], grammar: Option<&Path>) -> Found {
    let mut found = Found { chosen_grammar: grammar.map(Path::to_owned), ..Found::default() };
    // A grammar file named on its own is not meant for the tests of all its neighbours.
    let default = [grammar.filter(|grammar| grammar.is_file()).unwrap_or(Path::new(".")).to_owned()];
    for path in if paths.is_empty() { &default[..] } else { paths } {
        match (path.metadata(), kind_of(path)) {
            (Err(error), _) => found.unreadable(path, &error),
            (Ok(metadata), _) if metadata.is_dir() => found.add_directory(path),
            (_, Some(kind)) => found.add_file(path, kind, &path.with_extension("irtg")),
            (_, None) => found.add_grammar(path),
        }
    }
    found
}

fn kind_of(path: &Path) -> Option<Kind> {
    let extension = path.extension()?;
    EXTENSIONS.iter().find(|(known, _)| extension == *known).map(|&(_, kind)| kind)
}

impl Found {
    fn unreadable(&mut self, path: &Path, error: &io::Error) {
        self.problems.push(format!("cannot read {}: {error}", path.display()));
    }

    fn add_file(&mut self, file: &Path, kind: Kind, beside: &Path) {
        if !self.seen.insert(file.canonicalize().unwrap_or_else(|_| file.into())) {
            return;
        }
        match self.chosen_grammar.as_deref().or(beside.is_file().then_some(beside)) {
            Some(grammar) => self.suites.push(Suite { grammar: grammar.into(), file: file.into(), kind }),
            None => self.problems.push(format!(
                "{} has no grammar: there is no {}; name one with --grammar",
                file.display(),
                beside.display()
            )),
        }
    }

    fn add_grammar(&mut self, grammar: &Path) {
        let files = EXTENSIONS.map(|(extension, kind)| (grammar.with_extension(extension), kind));
        let files: Vec<_> = files.into_iter().filter(|(file, _)| file.is_file()).collect();
        if files.is_empty() {
            say(format_args!("warning: {} has no test file beside it", grammar.display()));
        }
        files.iter().for_each(|(file, kind)| self.add_file(file, *kind, grammar));
    }

    /// Hidden entries are passed over, and so are links to directories, which may form a circle.
    fn add_directory(&mut self, directory: &Path) {
        let mut entries = match directory.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(error) => return self.unreadable(directory, &error),
        };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(std::fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            let path = path.strip_prefix(".").unwrap_or(&path);
            let beside = path.with_extension("irtg");
            match kind_of(path) {
                _ if entry.file_type().is_ok_and(|kind| kind.is_dir()) => self.add_directory(path),
                // Most treebanks are nobody's tests.
                Some(Kind::Treebank) if self.chosen_grammar.is_none() && !beside.is_file() => {}
                Some(kind) if path.is_file() => self.add_file(path, kind, &beside),
                _ => {}
            }
        }
    }
}

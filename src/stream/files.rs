//! The files that a path stands for, and what their names say.

use std::io;
use std::path::{Path, PathBuf};

use super::InputFormat;

/// A directory stands for its treebanks.
pub fn files_at(path: &Path) -> Result<Vec<PathBuf>, String> {
    match if path.is_dir() { treebanks_in(path) } else { Ok(vec![path.into()]) } {
        Ok(files) if files.is_empty() => {
            Err(format!("{} has no .conllu files; files of other kinds must be named", path.display()))
        }
        outcome => outcome.map_err(|error| format!("cannot read {}: {error}", path.display())),
    }
}

pub fn format_by_name(path: &Path) -> Option<InputFormat> {
    is_treebank(path).then_some(InputFormat::Conllu)
}

fn is_treebank(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    [".conllu", ".conllup", ".conll", ".conllx"].iter().any(|ending| name.ends_with(ending))
}

/// The treebanks in a directory and those below it, in order of their names. Hidden files, such as
/// the `._` companions that macOS leaves, do not count.
fn treebanks_in(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = directory.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(std::fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        if entry.file_type()?.is_dir() {
            files.extend(treebanks_in(&entry.path())?);
        } else if is_treebank(&entry.path()) {
            files.push(entry.path());
        }
    }
    Ok(files)
}

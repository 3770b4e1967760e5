//! The built-in grammars as files, so that an editor can show them.

use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use crate::grammar::draft::identity;
use crate::grammar::{BUILT_IN, built_in_path};

/// Where this program keeps its copies. Its name changes with their text, even within a release.
pub fn cache_folder() -> PathBuf {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = || Some(variable("HOME")?.join(if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" }));
    let cache = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA")).or_else(in_home);
    let release = format!("{}-{:08x}", env!("CARGO_PKG_VERSION"), FxBuildHasher.hash_one(BUILT_IN) as u32);
    // The folder may not be there yet, and its path must be the same once it is.
    let folder = cache.unwrap_or_else(std::env::temp_dir).join("irtg").join(release);
    let existing = folder.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(&folder);
    identity(existing).components().chain(folder.components().skip(existing.components().count())).collect()
}

/// Writes those that are missing or changed, read-only. Another server may be doing the same.
pub fn write_all(folder: &Path) -> io::Result<()> {
    for (name, text) in BUILT_IN {
        let path = folder.join(built_in_path(name));
        if std::fs::read(&path).is_ok_and(|there| there == text.as_bytes()) {
            continue;
        }
        let parent = path.parent().unwrap_or(folder);
        std::fs::create_dir_all(parent)?;
        let mut file = tempfile::NamedTempFile::new_in(parent)?;
        file.write_all(text.as_bytes())?;
        let mut permissions = file.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        file.as_file().set_permissions(permissions)?;
        file.persist(&path)?;
    }
    Ok(())
}

/// The folder around this file that has all built-in files: the cache, or their source. There, a built-in name means
/// the file beside it, or one could not see what an edit to a part does to the whole.
pub fn folder_around(path: &Path) -> Option<&Path> {
    let has_all = |folder: &&Path| BUILT_IN.iter().all(|(name, _)| folder.join(built_in_path(name)).is_file());
    let is_one = |folder: &&Path| BUILT_IN.iter().any(|(name, _)| folder.join(built_in_path(name)) == path);
    path.ancestors().skip(1).take(2).filter(is_one).find(has_all)
}

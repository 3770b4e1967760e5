//! Finds the files that include a file, among those that are open or lie near it.
//!
//! Neighbours may be many and large, so their text is only searched for `include`. The loader has the last word.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::built_in;
use crate::format::decode::{Encoding, read_to_string};
use crate::grammar::draft::{Overlay, Stamp, identity};
use crate::grammar::{BUILT_IN, built_in_path};
use crate::option_names::OptionNames;
use crate::syntax::tokens::{TokenKind, code_tokens, unquoted};

/// A file's neighbours are in its folder, and in so many folders above.
const LEVELS_ABOVE: usize = 2;
const MAX_NEIGHBOUR_BYTES: u64 = 32 << 20;

/// For each file that has been searched, the files that it seems to include.
#[derive(Default)]
pub struct Includers(FxHashMap<PathBuf, (Stamp, Vec<PathBuf>)>);

impl Includers {
    /// Those that include it directly come first, and of those the open ones.
    pub fn of(&mut self, path: &Path, open: &[&Path], overlay: &Overlay) -> Vec<PathBuf> {
        let (mut found, mut seen) = (vec![path.to_owned()], IndexSet::from([identity(path)]));
        let mut folders: FxHashMap<PathBuf, Vec<PathBuf>> = FxHashMap::default();
        let mut next = 0;
        while let Some(included) = found.get(next).cloned() {
            let mut candidates: Vec<PathBuf> = open.iter().map(|&path| path.into()).collect();
            for folder in included.ancestors().skip(1).take(1 + LEVELS_ABOVE) {
                candidates.extend_from_slice(folders.entry(folder.into()).or_insert_with(|| grammars_in(folder)));
            }
            for candidate in candidates {
                if self.includes(&candidate, overlay).contains(&seen[next]) && seen.insert(identity(&candidate)) {
                    found.push(candidate);
                }
            }
            next += 1;
        }
        found.split_off(1)
    }

    fn includes(&mut self, path: &Path, overlay: &Overlay) -> &[PathBuf] {
        let key = identity(path);
        let stamp = overlay.stamp(&key);
        if self.0.get(path).is_none_or(|known| known.0 != stamp) {
            let saved = || read_to_string(path, Encoding::default(), &OptionNames::LIBRARY).unwrap_or_default();
            let includes = overlay.text(&key).map_or_else(|| search(path, &saved()), |text| search(path, text));
            self.0.insert(path.into(), (stamp, includes));
        }
        &self.0[path].1
    }
}

fn grammars_in(folder: &Path) -> Vec<PathBuf> {
    let is_small_file = |path: &Path| path.metadata().is_ok_and(|it| it.is_file() && it.len() <= MAX_NEIGHBOUR_BYTES);
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut grammars: Vec<_> =
        paths.filter(|it| it.extension() == Some("irtg".as_ref()) && is_small_file(it)).collect();
    grammars.sort_unstable_by_key(|path| path.with_extension(""));
    grammars
}

fn search(path: &Path, text: &str) -> Vec<PathBuf> {
    let after_keywords =
        text.match_indices("include").filter_map(|(at, word)| code_tokens(text, at + word.len()..text.len()).next());
    let names = after_keywords.filter(|token| token.kind == TokenKind::Quoted).map(|token| unquoted(token.text));
    let resolve = |name: String| match BUILT_IN.iter().any(|(built_in, _)| *built_in == name) {
        true => Some(built_in::folder_around(path)?.join(built_in_path(&name))),
        false => Some(path.parent()?.join(name)),
    };
    names.filter_map(resolve).map(|included| identity(&included)).collect()
}

//! Imports run one way, in the order of the table in `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::PROJECT;

fn files_at(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_at(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let page = std::fs::read_to_string(Path::new(PROJECT).join("docs/architecture.md")).unwrap();
    let cells = page.lines().filter(|line| line.starts_with("| `")).map(|row| row.split('|').nth(1).unwrap());
    let rows: BTreeMap<&str, usize> = cells
        .zip(0..)
        .flat_map(|(cell, row)| cell.split('`').skip(1).step_by(2).map(move |name| (name, row)))
        .collect();
    for entry in Path::new(PROJECT).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap().to_owned();
        for file in files_at(path).into_iter().filter(|_| module != "lib" && module != "main") {
            let row = rows.get(&*module).unwrap_or_else(|| panic!("the page does not list `{module}`"));
            for rest in std::fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
                let used = rest.split(|character: char| !character.is_alphanumeric()).next().unwrap();
                assert!(used == module || rows.get(used).is_none_or(|it| it < row), "{file:?} imports `{used}`");
            }
        }
    }
}

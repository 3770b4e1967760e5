//! Imports run one way, in the order of the table in `docs/architecture.md`, and only `cli` knows the
//! command line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use irtg::{Grammar, Options, Translator};

use crate::support::{PROJECT, irtg};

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
                let used =
                    rest.split(|character: char| !character.is_alphanumeric() && character != '_').next().unwrap();
                assert!(used == module || rows.get(used).is_none_or(|it| it < row), "{file:?} imports `{used}`");
            }
        }
    }
}

/// What a verb does is public, so a front end takes it from the crate's root. Only files, formats and threads come from
/// within. `alto`, `induce` and `lsp` are not in the library.
#[test]
fn the_command_and_python_use_the_public_interface() {
    let engine = "algebra chart check compile diff expand explain find forest learn score syntax testing translate";
    let sources = Path::new(PROJECT).join("src");
    let is_checked = |file: &PathBuf| {
        !file.ends_with("alto.rs") && ["cli/induce", "cli/lsp"].iter().all(|own| !file.starts_with(sources.join(own)))
    };
    for file in ["cli", "python"].into_iter().flat_map(|name| files_at(sources.join(name))).filter(is_checked) {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        for inner in
            engine.split(' ').map(|module| format!("crate::{module}::")).chain([".irtg()".into(), "grammar.0.".into()])
        {
            assert!(!text.contains(&inner), "{file:?} uses `{inner}`");
        }
    }
}

/// Advice on converting a file gives the flags of the program that does it.
const OTHER_PROGRAMS: [&str; 2] = ["delphin convert", "mtool"];

/// The long flags of all verbs, which the script for completions lists.
fn flags() -> Vec<String> {
    let script = irtg("completions bash", "").ok();
    let words = script.split(|character: char| !character.is_alphanumeric() && character != '-');
    words.filter(|word| word.starts_with("--") && word.len() > 2).map(str::to_owned).collect()
}

#[test]
fn only_the_command_knows_clap_or_a_flag() {
    let (flags, sources) = (flags(), Path::new(PROJECT).join("src"));
    assert!(flags.iter().any(|flag| flag == "--max-steps"));
    let is_checked = |file: &PathBuf| !file.starts_with(sources.join("cli")) && file.extension() == Some("rs".as_ref());
    for file in files_at(sources.clone()).into_iter().filter(is_checked) {
        let text = std::fs::read_to_string(&file).unwrap();
        for line in text.lines().filter(|line| !OTHER_PROGRAMS.iter().any(|program| line.contains(program))) {
            for word in line.split(|character: char| !character.is_alphanumeric() && character != '-') {
                assert!(word != "clap" && flags.iter().all(|flag| flag != word), "{file:?} names `{word}`: {line}");
            }
        }
    }
}

#[test]
fn the_library_names_its_own_options() {
    let grammar = Grammar::from_text("interpretation s: string\nS! -> cat [s] cat").unwrap();
    let mut options = Options::default();
    (options.to, options.max_steps) = (vec!["s".into()], 0);
    let translator = Translator::new(&grammar, &options).unwrap();
    let inputs = translator.read("words.txt", &b"cat\ncaf\xE9\n"[..]).unwrap();
    let failures: Vec<String> =
        inputs.map(|input| input.and_then(|input| translator.translate(&input)).err().unwrap().to_string()).collect();
    assert_eq!(failures[0], "gave up after 0 steps; max_steps allows more");
    assert!(failures[1].ends_with("the text is not UTF-8; save it as UTF-8"), "{}", failures[1]);
}

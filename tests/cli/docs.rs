//! Runs the examples in the README and the manual.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Folder, PROGRAM, PROJECT, example};

/// Each fenced block, with what follows its opening fence.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Each `$ command` with its output. A command goes on after a backslash.
fn sessions(block: &str) -> Vec<(String, String)> {
    let mut sessions: Vec<(String, String)> = Vec::new();
    for line in block.lines() {
        match (line.strip_prefix("$ "), sessions.last_mut()) {
            (Some(command), _) => sessions.push((command.into(), String::new())),
            (None, Some((command, _))) if command.ends_with('\\') => command.extend(["\n", line]),
            (None, last) => last.expect("a block begins with a command").1.extend([line, "\n"]),
        }
    }
    sessions
}

fn scratch_project() -> Folder {
    let names = Path::new(PROJECT)
        .join("examples")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.fold(Folder::new(), |folder, name| folder.with(&format!("examples/{name}"), example(&name)))
}

fn shell(folder: &Folder, command: &str) -> std::process::Output {
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let command = command.replace("cargo run --release --", "irtg");
    Command::new("sh").args(["-c", &command]).current_dir(folder.0.path()).env("PATH", path).output().unwrap()
}

/// A block marked `irtg NAME` or `text NAME` is saved under that name for the commands after it.
fn check_page(page: &Path) -> usize {
    let (text, mut folder, mut commands) = (std::fs::read_to_string(page).unwrap(), scratch_project(), 0);
    for (opening, block) in blocks(&text) {
        match opening.split_whitespace().collect::<Vec<_>>()[..] {
            ["console"] => {
                for (command, expected) in sessions(block) {
                    let output = shell(&folder, &command);
                    let context = format!("{}: {command}\n{}", page.display(), String::from_utf8_lossy(&output.stderr));
                    assert_eq!(String::from_utf8(output.stdout).unwrap().trim_end(), expected.trim_end(), "{context}");
                    commands += 1;
                }
            }
            [_, name] => folder = folder.with(name, block),
            _ => {}
        }
    }
    commands
}

#[test]
#[cfg(unix)]
fn every_example_gives_what_the_page_shows() {
    let pages = Path::new(PROJECT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> = pages
        .chain([Path::new(PROJECT).join("README.md")])
        .filter(|page| page.extension().is_some_and(|it| it == "md"))
        .collect();
    assert!(pages.iter().map(|page| check_page(page)).sum::<usize>() > 20);
}

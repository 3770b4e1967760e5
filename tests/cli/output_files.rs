//! `-o`, full disks and pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::samples::{STRINGS, assert_says};
use crate::support::{Folder, PROGRAM, conllu};

fn sentence() -> String {
    conllu([("bark", 0, "root")])
}

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.arg("translate").args(arguments.split_whitespace()).current_dir(folder.0.path());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn send(child: &mut Child, text: &str) {
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
}

fn next_line(pipe: &mut impl BufRead) -> String {
    pipe.lines().next().unwrap().unwrap()
}

fn file_count(folder: &Folder) -> usize {
    folder.0.path().read_dir().unwrap().count()
}

#[test]
fn a_complete_run_replaces_the_file() {
    let folder = Folder::new().with("out", "a longer text than the result");
    assert_eq!(folder.irtg("translate --format lines -o out", sentence()).ok(), "");
    assert_eq!((folder.read("out").as_str(), file_count(&folder)), ("(k_1 / bark)\n", 1));
}

#[test]
fn a_run_that_cannot_start_leaves_the_file() {
    let folder = Folder::new().with("out", "old");
    for arguments in ["missing.conllu", "-g missing.irtg", "--to nothing"] {
        assert_eq!(folder.irtg(&format!("translate -o out {arguments}"), "").status, 2);
        assert_eq!((folder.read("out").as_str(), file_count(&folder)), ("old", 1));
    }
    assert_says(&folder.irtg("translate -o nowhere/out", ""), 2, "cannot write nowhere/out");
}

#[test]
fn a_run_that_is_killed_leaves_the_file_and_no_other() {
    let folder = Folder::new().with("out", "old");
    let mut child = command(&folder, "-o out").spawn().unwrap();
    send(&mut child, &(sentence() + &conllu([("loop", 1, "dep")])));
    assert!(next_line(&mut BufReader::new(child.stderr.take().unwrap())).contains("bad-input"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((folder.read("out").as_str(), file_count(&folder)), ("old", 1));
}

#[test]
fn no_input_is_overwritten() {
    let folder = Folder::new().with("d/in.conllu", sentence()).with("g", "include 'part'").with("part", STRINGS);
    std::fs::hard_link(folder.0.path().join("d/in.conllu"), folder.0.path().join("alias")).unwrap();
    for arguments in ["d/in.conllu -o d/./in.conllu", "d -o d/in.conllu", "d -o alias", "-g g -o g", "-g g -o part"] {
        assert_says(&folder.irtg(&format!("translate {arguments}"), ""), 2, "refusing to overwrite");
    }
    let input = || std::fs::File::options().read(true).append(true).open(folder.0.path().join("alias")).unwrap();
    assert_eq!(command(&folder, "-o alias").stdin(input()).status().unwrap().code(), Some(2));
    assert_eq!(command(&folder, "alias").stdout(input()).status().unwrap().code(), Some(2));
    assert_eq!(folder.read("d/in.conllu"), sentence());
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("old", "");
    let path = |name: &str| folder.0.path().join(name);
    std::fs::set_permissions(path("old"), PermissionsExt::from_mode(0o640)).unwrap();
    for target in ["old", "new"] {
        symlink(target, path(&format!("to-{target}"))).unwrap();
        folder.irtg(&format!("translate --format lines -o to-{target}"), sentence()).ok();
        assert_eq!(folder.read(target), "(k_1 / bark)\n");
    }
    assert_eq!(path("old").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new().with("in", sentence());
    assert_says(&folder.irtg("translate in -o /dev/full", ""), 2, "cannot write /dev/full");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = command(&folder, "in").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"error: cannot write standard output"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_though_the_input_stays_open() {
    for jobs in ["-j 1", "-j 4"] {
        let mut child = command(&Folder::new(), jobs).current_dir(".").spawn().unwrap();
        drop(child.stdout.take());
        let mut input = child.stdin.take().unwrap();
        input.write_all(sentence().as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn each_answer_comes_before_the_next_input() {
    let folder = Folder::new().with("strings", STRINGS);
    let corpus_header = "# IRTG unannotated corpus file, v1.0\n# interpretation ud: graph\n";
    let cases = [
        ("-j 1", "", sentence()),
        ("-j 4", "", sentence()),
        ("", "", sentence().replace('\n', "\r\n")),
        ("", "", "(a / b\n  :amod (c / d))\n".into()),
        ("", "", "{\"ud\": \"(a / b)\"}\n".into()),
        ("", corpus_header, "(a / b)\n".into()),
        ("-g strings", "", "a\n".into()),
    ];
    for (arguments, header, record) in cases {
        let mut child = command(&folder, &format!("--format jsonl {arguments}")).spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap());
        send(&mut child, header);
        for id in 1..=3 {
            send(&mut child, &record);
            assert!(next_line(&mut answers).starts_with(&format!("{{\"id\":\"{id}\",\"status\":\"ok\"")), "{record}");
        }
        assert!(child.wait().unwrap().success());
    }
}

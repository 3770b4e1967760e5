//! Converting a whole corpus: output folders, compressed output, and what a run says.

use std::io::Read;

use crate::archives::{gzip, tar, word, zstd};
use crate::samples::{STRINGS, assert_says};
use crate::support::{Folder, conllu};

fn corpus() -> Folder {
    Folder::new().with("d/a.dev.conllu", word("first")).with("d/sub/b.conllu.gz", gzip(word("second")))
}

fn has(folder: &Folder, name: &str) -> bool {
    folder.0.path().join(name).exists()
}

fn gunzipped(folder: &Folder, name: &str) -> String {
    let (file, mut text) = (std::fs::File::open(folder.0.path().join(name)).unwrap(), String::new());
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    text
}

#[test]
fn each_file_in_a_folder_is_what_its_input_alone_gives() {
    let folder = corpus().with("e/empty.conllu", "");
    for (format, extension) in [("penman", "penman"), ("annotated-corpus", "corpus"), ("svg", "svg"), ("html", "html")]
    {
        assert_eq!(folder.irtg(&format!("translate d e/empty.conllu --format {format} -j 2 -o out/"), "").ok(), "");
        for (input, output) in
            [("d/a.dev.conllu", "a.dev"), ("d/sub/b.conllu.gz", "sub/b"), ("e/empty.conllu", "empty")]
        {
            let alone = folder.irtg(&format!("translate {input} --format {format}"), "").ok();
            assert_eq!(folder.read(&format!("out/{output}.{extension}")), alone);
        }
    }
    folder.irtg("translate d --format lines -o out", "").ok();
    assert_eq!(folder.read("out/a.dev.txt"), "(k_1 / first)\n");
}

#[test]
fn an_unreadable_input_keeps_its_old_output() {
    let folder = corpus().with("d/bad.conllu", [0; 64]).with("out/bad.penman", "old").with("out/a.dev.penman", "old");
    assert_says(&folder.irtg("translate d -o out", ""), 1, "cannot read d/bad.conllu");
    assert_eq!(folder.read("out/bad.penman"), "old");
    assert!(folder.read("out/a.dev.penman").contains("first") && has(&folder, "out/sub/b.penman"));
}

#[test]
fn clashes_are_refused_before_anything_is_written() {
    let text = word("go");
    let twice = tar(&[("a.conllu", text.as_bytes()), ("a.conll", text.as_bytes())]);
    let folder = corpus().with("e/sub/b.conllu", &text).with("f/a.dev.penman/c.conllu", &text).with("t.tar", twice);
    for inputs in ["d e", "d d", "d f", "d t.tar"] {
        assert_says(&folder.irtg(&format!("translate {inputs} -o out/"), ""), 2, "would both be written to");
    }
    assert_says(&folder.irtg("translate -o out/", &text), 2, "standard input has no name");
    assert_says(&folder.irtg("translate d --to ud --format conllu -o d", ""), 2, "refusing to overwrite");
    assert!(!has(&folder, "out") && !has(&folder, "d/sub/b.conllu"));
    let folder = Folder::new().with("g.txt", STRINGS).with("in/g.lines", "a\n");
    assert_says(&folder.irtg("translate -g g.txt in/g.lines -o .", ""), 2, "refusing to overwrite");
}

#[test]
fn a_name_in_gz_is_compressed() {
    let folder = corpus();
    folder.irtg("translate d --format html -o out.gz", "").ok();
    assert_eq!(gunzipped(&folder, "out.gz"), folder.irtg("translate d --format html", "").ok());
}

#[test]
fn not_to_release_is_skipped_unless_it_is_named() {
    let folder = corpus().with("d/not-to-release/c.conllu", word("draft"));
    let run = folder.irtg("translate d", "");
    assert_says(&run, 0, "note: d/not-to-release is skipped");
    assert!(!run.stdout.contains("draft") && folder.irtg("translate d/not-to-release", "").ok().contains("draft"));
}

fn named(ids: &[&str]) -> String {
    ids.iter().map(|id| format!("# sent_id = {id}\n{}", word("go"))).collect()
}

#[test]
fn repeated_ids_get_one_warning() {
    let folder = Folder::new().with("a", named(&["x", "y"]) + &word("go").repeat(2)).with("b", named(&["z", "y", "x"]));
    assert_eq!(folder.irtg("translate a", "").stderr, "translated 4 of 4 inputs\n");
    for jobs in [1, 3] {
        let run = folder.irtg(&format!("translate a b b -j {jobs}"), "");
        assert_says(&run, 0, "b:4: y: warning: an earlier input has the same id");
        assert_eq!(run.stderr.lines().count(), 2);
    }
}

#[test]
fn quiet_prints_only_errors() {
    let noisy = format!("A title\n\n{}{}", named(&["x", "x"]), conllu([("a", 0, "root"), ("b", 0, "root")]));
    let folder = corpus().with("d/c.conllu", noisy).with("d/not-to-release/c.conllu", "");
    let (loud, quiet) = (folder.irtg("translate d", ""), folder.irtg("translate --quiet d", ""));
    assert!(loud.stderr.lines().count() >= 4, "{loud:?}");
    assert_eq!((quiet.status, quiet.stderr.as_str(), quiet.stdout), (0, "", loud.stdout));
    let run = folder.irtg("translate -q gone -", conllu([("lost", 7, "root")]));
    assert_says(&run, 1, "error: cannot read gone");
    assert_says(&run, 1, "bad-input");
    assert_eq!(run.stderr.lines().count(), 2);
}

#[test]
fn test_files_are_found_in_any_case_and_compressed() {
    let case = "test a\n  [in] a\n  [out] a\n";
    let folder = Folder::new().with("g.irtg", STRINGS).with("g.TEST", case).with("g.test.gz", gzip(case));
    for paths in ["", "g.irtg", "g.TEST g.test.gz"] {
        assert_eq!(folder.irtg(&format!("test {paths}"), "").ok(), "2 passed\n");
    }
    let open = "test a\n  [in] a\n";
    let folder = folder.with("g.test.gz", gzip(open)).with("g.test.zst", zstd(open.as_bytes()));
    assert_says(&folder.irtg("test --update", ""), 1, "cannot update g.test.zst");
    assert_eq!(gunzipped(&folder, "g.test.gz"), case);
}

#[cfg(unix)]
#[test]
fn no_test_file_is_skipped_in_silence() {
    let case = "test a\n  [in] a\n  [out] a\n";
    let folder = Folder::new().with("g.irtg", STRINGS).with("g.test", case).with(".h.test", case).with("t.conllu", "");
    std::os::unix::fs::symlink("gone", folder.0.path().join("broken.test")).unwrap();
    std::os::unix::fs::symlink(".", folder.0.path().join("circle")).unwrap();
    let run = folder.irtg("test", "");
    for words in [".h.test is skipped", "t.conllu is skipped", "circle is skipped", "cannot read broken.test"] {
        assert_says(&run, 1, words);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_fits_under_a_cap() {
    let grammar = "interpretation s: string\nS! -> two(S, S) [2] [s] *(?1, ?2)\nS -> one [s] a";
    let folder = Folder::new().with("g", grammar).with("in", "a ".repeat(3000) + "\na\n");
    for input in ["\"$0\" translate -g g in", "cat in | \"$0\" translate -g g"] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("ulimit -v 400000; {input}"), crate::support::PROGRAM]);
        let said = String::from_utf8(shell.current_dir(folder.0.path()).output().unwrap().stderr).unwrap();
        assert!(said.contains("MiB of memory") && said.contains("translated 1 of 2 inputs (1 limit)"), "{said}");
    }
}

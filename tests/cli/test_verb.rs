//! `irtg test`.

use crate::support::{Folder, conllu, example, irtg, snapshot};

const PASSING: &str = "test short\n  [english] a comet sees\n  no-parse\n";

fn telescope(cases: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("mine.irtg", example("telescope.irtg")).with("mine.test", cases)
}

#[test]
fn our_own_grammars_pass() {
    let run = irtg("test grammar examples", "");
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
}

const FAILING: &str = "\
// Above all.
test edges
  [english] Ada sees a comet
  [syntax]  S( NP(Ada), VP(V(sees), NP(D(a), N(comet))) )
  [meaning] (s / see
      // Within a value.
      :ARG1 (a / Ada) :ARG0 (c / comet))

test top
  [english] Ada sees a comet
  [meaning] (a / Ada :ARG0-of (s / see :ARG1 (c / comet)))

test tokens
  [english] Ada sees a comet
  [meaning] (s / see :ARG0 (k_9 / Ada) :ARG1 (c / comet))

test words
  [syntax]  S(NP(Ada), VP(V(sees), NP(Ada)))
  [english] Ada sees Bo

test no longer parses
  [english] Ada sees
  // Between values.
  [syntax] S(Ada)

test parses now
  [english] Ada sees Ada
  no-parse

test one value to fill in
  [english] Ada sees a comet
  [meaning]

test only an input
  [english] Ada sees a comet
    with a telescope
";

#[test]
fn failures_are_told_in_words() {
    let folder = telescope(FAILING);
    let run = folder.irtg("test", "");
    assert_eq!((run.status, folder.read("mine.test")), (1, FAILING.into()));
    snapshot("test-failures", &run.stdout);
}

#[test]
fn an_update_makes_them_pass() {
    let folder = telescope(FAILING);
    assert!(folder.irtg("test --update", "").ok().ends_with("0 passed, 8 updated\n"));
    snapshot("test-updated", &folder.read("mine.test"));
    assert_eq!(folder.irtg("test", "").ok(), "8 passed\n");
}

#[test]
fn an_update_keeps_line_ends_and_the_byte_order_mark() {
    let before = "\u{FEFF}// Mixed.\ntest a\r\n\t[english] sees\r\n\t[syntax] S\r\n\r\ntest b\r\n[english] Ada";
    let folder = telescope(before);
    folder.irtg("test --update", "").ok();
    assert_eq!(folder.read("mine.test"), before.replace("[syntax] S", "no-parse") + "\r\nno-parse");
}

#[test]
fn an_update_accepts_neither_bad_input_nor_a_limit() {
    let cases = "test bad\n  [meaning] (s / see\ntest costly\n  [english] Ada sees a comet with Ada\n";
    let folder = telescope(cases);
    let run = folder.irtg("test --update --max-steps 1", "");
    assert!(run.stdout.contains("bad: bad-input") && run.stdout.contains("costly: limit"), "{run:?}");
    assert_eq!((run.status, folder.read("mine.test")), (1, cases.into()));
}

#[test]
fn comments_in_conllu_are_added_and_rewritten() {
    let rows = conllu([("dog", 2, "nsubj"), ("bark", 0, "root")]);
    let right = "(k_2 / bark :1 (k_1 / dog :0 k_2))";
    let file = |first: &str, second: &str| {
        let kept = "# fourlang = (d / bark :1 (b / dog :0 d))";
        format!("#fourlang= {first}\n# note = kept\n{rows}# sent_id = new\n{second}{rows}{kept}\n{rows}")
            .replace('\n', "\r\n")
    };
    let folder = Folder::new().with("dogs.conllu", file("(b / bark :2 (d / dog))", ""));
    let run = folder.irtg("test --grammar ud-4lang dogs.conllu", "");
    assert_eq!(run.status, 1);
    snapshot("test-conllu", &run.stdout);
    folder.irtg("test --grammar ud-4lang --update dogs.conllu", "").ok();
    assert_eq!(folder.read("dogs.conllu"), file(right, &format!("# fourlang = {right}\n")));
}

#[test]
fn conllu_can_expect_no_parse_and_keeps_its_text() {
    let grammar = "interpretation text: string\ninterpretation out: string\nS! -> a [text] a [out] b";
    let rows = conllu([("c", 0, "root")]);
    let folder = Folder::new().with("mine.irtg", grammar).with("mine.conllu", format!("# text = C\n{rows}"));
    folder.irtg("test --update", "").ok();
    assert_eq!(folder.read("mine.conllu"), format!("# text = C\n# out = no-parse\n{rows}"));
    assert_eq!(folder.irtg("test", "").ok(), "1 passed\n");
}

#[test]
fn tops_external_nodes_and_undefined_values() {
    let grammar = r#"interpretation in: string
        interpretation free: graph
        interpretation hyper: hrg
        interpretation none: graph
        S! -> a [in] a [free] "(x<root> / a :r (y / b))" [hyper] {x, y | r(x, y, z)} [none] r_p_q("(x / a)")"#;
    let run = |expected: &str| {
        let folder = Folder::new().with("g.irtg", grammar).with("g.test", format!("test t\n[in] a\n{expected}"));
        folder.irtg("test", "")
    };
    run("[free] (y / b :r-of (x / a))\n[hyper] {p, q | r(p, q, s)}\n[none] _null_").ok();
    for wrong in ["[hyper] {q, p | r(p, q, s)}", "[none] (x / a)", "[free] _null_"] {
        assert_eq!(run(wrong).status, 1, "{wrong}");
    }
}

#[test]
fn paths_are_grammars_test_files_or_directories() {
    let folder = telescope(PASSING)
        .with("deep/er.irtg", example("telescope.irtg"))
        .with("deep/er.test", PASSING)
        .with("treebank.conllu", "not a test")
        .with(".hidden/other.test", "not a test");
    for paths in ["mine.irtg", "mine.test", "deep", "mine.irtg ./mine.test", "--grammar mine.irtg"] {
        assert_eq!(folder.irtg(&format!("test {paths}"), "").ok(), "1 passed\n", "{paths}");
    }
    assert_eq!(folder.irtg("test", "").ok(), "2 passed\n");
    let run = folder.with("deep/er.irtg", "S! ->").irtg("test", "");
    assert_eq!((run.status, run.stdout.as_str()), (1, "1 passed, 1 error\n"));
}

#[test]
fn what_keeps_everything_from_running() {
    let faulty = [
        "// No case.",
        "[english] Ada",
        "test",
        "test empty",
        "test a\n  [englsh] Ada",
        "test a\n  [english] Ada\n  sees",
        "test a\n  no-parse",
        "test a\n  [english] Ada\n  no-parse\n  [syntax] S",
    ];
    let others = [telescope(b"\xFF"), Folder::new(), Folder::new().with("orphan.test", PASSING)];
    let runs: Vec<_> = faulty.into_iter().map(telescope).chain(others).map(|folder| folder.irtg("test", "")).collect();
    assert!(runs.iter().all(|run| run.status == 2 && run.stdout.is_empty()), "{runs:?}");
    snapshot("test-errors", &runs.into_iter().map(|run| run.stderr).collect::<String>());
}

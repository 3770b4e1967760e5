//! Grammars in other formats.

use std::io::Write;

use crate::support::{Folder, example, irtg};

const EXAMPLES: [&str; 5] = ["sums.cfg", "ducks.pcfg", "possessives.scfg", "promises.hrg", "birds.tag"];
const GENERATE: &str = "generate --best 30 --format jsonl -g";

/// The values of the best derivation, in one interpretation.
fn best(name: &str, grammar: &str, to: &str) -> String {
    let run =
        Folder::new().with(name, grammar).irtg(&format!("generate --best 1 --format jsonl --to {to} -g {name}"), "");
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.records()[0]["results"][0]["values"][to].as_str().unwrap_or("null").to_owned()
}

#[test]
fn the_printed_source_has_the_standard_layout_and_the_same_answers() {
    for name in EXAMPLES {
        let folder = Folder::new().with(name, example(name));
        let source = folder.irtg(&format!("source {name}"), "").ok();
        let folder = folder.with("printed.irtg", source);
        folder.irtg("fmt --check printed.irtg", "").ok();
        let answers = folder.irtg(&format!("{GENERATE} {name}"), "").ok();
        assert_eq!(answers.lines().count(), 30, "{name}");
        assert_eq!(folder.irtg(&format!("{GENERATE} printed.irtg"), "").ok(), answers, "{name}");
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    for name in EXAMPLES {
        let (text, expected) = (example(name), irtg(&format!("{GENERATE} examples/{name}"), "").ok());
        let windows = format!("\u{FEFF}{}", text.trim_end().replace('\n', "\r\n"));
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packed.write_all(text.as_bytes()).unwrap();
        for (name, bytes) in [
            (name.to_uppercase(), windows.clone().into_bytes()),
            (name.into(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            (format!("{name}.gz"), packed.finish().unwrap()),
        ] {
            assert_eq!(
                Folder::new().with(&name, bytes).irtg(&format!("{GENERATE} {name}"), "").ok(),
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn any_word_or_symbol_survives() {
    for word in ["*", "?x", "?1", "node", "where", "include", "it's", "a\"b", "NP_2", "*E*", "@", "a:*", "(", "\\", "é"]
    {
        let quoted = if word.contains('\'') { format!("\"{word}\"") } else { format!("'{word}'") };
        let nonterminal = if word == "where" { "or" } else { "where" };
        for (name, grammar) in [
            ("a.cfg", format!("{nonterminal}\n{nonterminal} -> {word} x")),
            ("a.pcfg", format!("{nonterminal} -> {quoted} 'x'")),
            ("a.tag", format!("tree t: S {{ {quoted}+ x }} word {quoted}: t")),
        ] {
            let folder =
                Folder::new().with(name, grammar).with("a.irtg", format!("include 'prelude' include '{name}'"));
            let run = folder
                .irtg("translate -g a.irtg --to string,tree --input-format lines --format jsonl", format!("{word} x"));
            let values = &run.records().pop().expect(&run.stderr)["results"][0]["values"];
            assert_eq!(values["string"], format!("{word} x"), "{name}");
            assert!(values["tree"].as_str().unwrap().replace("\\\"", "\"").contains(word), "{name}: {values}");
        }
        assert_eq!(best("a.cfg", &format!("{word}\n{word} -> x"), "string"), "x");
        let graph = best("a.hrg", &format!("S -> (.{quoted});"), "Graph");
        assert!(graph.replace("\\\"", "\"").contains(word), "{graph}");
    }
    assert_eq!(best("a.hrg", "S -> (.a :?x .b);", "Graph"), "(u_1 / a :?x (u_2 / b))");
}

#[test]
fn external_nodes_of_bolinas_may_be_permuted_and_repeated() {
    let like = "R -> (.like :ARG0 .*1 :ARG1 .*2);";
    assert_eq!(
        best("a.hrg", &format!("S -> (. :R$ x.a x.); {like}"), "Graph"),
        "(u_1 / like :ARG0 (u_2 / a) :ARG1 u_2)"
    );
    let swapped = best("a.hrg", &format!("S -> (. :Q$ .a .b); Q -> (. :R$ .*2 .*1); {like}"), "Graph");
    assert_eq!(swapped, best("a.hrg", "S -> (.like :ARG0 .b :ARG1 .a);", "Graph"));
}

#[test]
fn messages_point_into_the_file_itself() {
    for (name, grammar, status, expected) in [
        ("a.cfg", "S\nS -> a\nS -> b [-1]", 2, "`-1` is not a weight"),
        ("a.cfg", "\n\nS -> a", 2, "expected the start symbol before the first rule"),
        ("a.cfg", "\n\nTop\nS -> a", 2, "the start symbol `Top` has no rules"),
        ("a.cfg", "S\n\nS -> a | b", 0, "`|` is read as a symbol"),
        ("a.pcfg", "S -> A\n\nA -> 'a", 2, "this quote is not closed"),
        ("a.pcfg", "S -> 'a' | A\n\nA -> Missing", 0, "`Missing`"),
        ("a.scfg", "S\nS -> S S\nS -> S[1] S", 2, "`S` needs an index"),
        ("a.scfg", "S\n\nS -> a", 2, "this rule has no partner"),
        ("a.hrg", "S -> (. :a);\n\nS -> (. :b . .);", 2, "the edge `b` has 2 targets"),
        ("a.hrg", "\n\nS -> (. :a)\nS -> (. :b);", 2, "expected `;`"),
        ("a.tag", "tree name: S+\n\nword a: nome", 2, "did you mean `name`?"),
        ("a.tag", "word a: t\n\ntree t: S+ @OA", 0, "`@OA` is ignored"),
    ] {
        let run = Folder::new().with(name, grammar).irtg(&format!("source {name}"), "");
        assert_eq!(run.status, status, "{grammar}\n{}", run.stderr);
        assert!(run.stderr.contains(expected) && run.stderr.contains(&format!("{name}:3:")), "{}", run.stderr);
    }
    let explained = irtg("explain -g examples/ducks.pcfg", "we saw her duck").ok();
    assert!(explained.contains("ducks.pcfg:6"), "{explained}");
}

#[test]
fn a_tulipac_file_includes_its_neighbours_once() {
    let folder = Folder::new()
        .with("g/main.tag", "#include 'parts/trees.tag'\n#include 'parts/words.tag'\nword a: t")
        .with("g/parts/trees.tag", "tree t: S+")
        .with("g/parts/words.tag", "#include 'trees.tag'\nword b: t");
    assert_eq!(folder.irtg(&format!("{GENERATE} g/main.tag"), "").ok().lines().count(), 2);
    let run = folder.with("g/parts/words.tag", "\nword b: none").irtg("check g/main.tag", "");
    assert!((run.stdout + &run.stderr).contains("words.tag:2:"));
}

#[test]
fn features_that_clash_are_undefined() {
    let ft = |input| {
        irtg("translate -g examples/birds.tag --format jsonl", input).records()[0]["results"][0]["values"]["ft"].clone()
    };
    assert!(ft("birds often sing").as_str().unwrap().contains("pl"));
    assert!(ft("birds often sings").is_null());
}

#[test]
fn two_included_files_keep_their_rules_apart() {
    let folder = Folder::new().with("a.cfg", "S\nS -> a").with("b.pcfg", "S -> 'b'");
    let folder = folder.with("both.irtg", "include 'a.cfg'\ninclude 'b.pcfg'");
    assert_eq!(folder.irtg("translate -g both.irtg", "a\nb\n").ok(), "S(a)\nS(b)\n");
}

#[test]
fn training_writes_irtg() {
    let folder = Folder::new().with("a.pcfg", "S -> 'a' | 'b' [0.1]");
    let trained = folder.irtg("train -g a.pcfg --smoothing 0", "a\nb\nb\nb\n").ok();
    assert!(trained.contains("r1 [0.25]") && trained.contains("r2 [0.75]"), "{trained}");
    assert_eq!(folder.with("trained.irtg", trained).irtg("translate -g trained.irtg", "b").ok(), "S(b)\n");
}

#[test]
fn tests_are_found_beside_the_grammar() {
    for name in ["sums", "ducks", "possessives", "birds"] {
        let run = irtg(&format!("test examples/{name}.test"), "");
        assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn irtg_syntax_is_read_under_any_name() {
    for name in ["a.cfg", "a.pcfg", "a.hrg", "a.tag", "a.rtg"] {
        assert_eq!(best(name, "interpretation s: string\nS! -> r [s] word", "s"), "word");
    }
    let folder = Folder::new().with("top.hrg", "include 'head.cfg'\ninclude 'rules.auto'\ninclude 'terms.tag'");
    let folder = folder.with("head.cfg", "interpretation s: string").with("rules.auto", "S! -> r");
    assert_eq!(folder.with("terms.tag", "S -> r [s] word").irtg("translate -g top.hrg --to s", "word").ok(), "word\n");
}

#[test]
fn a_cfg_file_may_be_in_the_format_of_nltk() {
    assert_eq!(best("a.cfg", "% start T\nS -> 'a'\nT -> S Empty 'b'\nEmpty ->", "string"), "a b");
    assert_eq!(best("a.cfg", "# A comment\nS -> A A\nA -> 'a'", "tree"), "S(A(a),A(a))");
}

#[test]
fn what_is_not_read_or_laid_out_is_refused_by_name() {
    for (arguments, content, expected) in [
        ("translate -g a.irtb", &b"\xAC\xED\x00\x05\xFF"[..], "Alto's binary format"),
        ("translate -g a.auto", b"S! -> f(A)\nA -> a", "a tree automaton"),
        ("translate -g a.rtg", b"q\nq -> f(q q) # 0.5", "Tiburon"),
        ("fmt a.pcfg", b"S -> 'a'", "only .irtg has a standard layout"),
    ] {
        let run = Folder::new().with(arguments.rsplit(' ').next().unwrap(), content).irtg(arguments, "");
        assert!(run.status == 2 && run.stderr.contains(expected), "{}", run.stderr);
    }
}

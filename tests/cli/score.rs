//! `irtg score`. The figures are worked out in the comments.

use serde_json::{Value as Json, json};

use crate::support::{Folder, Run, conllu, example};

pub fn score(gold: &str, system: &str, options: &str) -> Run {
    Folder::new().with("gold", gold).with("system", system).irtg(&format!("score gold system {options}"), "")
}

pub fn figures(gold: &str, system: &str) -> Json {
    score(gold, system, "--format json").records().remove(0)
}

/// Correct and all in the gold, then in the system.
pub fn counts(measure: &Json) -> [u64; 4] {
    ["gold_correct", "gold", "system_correct", "system"].map(|key| measure[key].as_u64().unwrap())
}

fn renumbered(words: &[(&str, usize, &str, &str)]) -> String {
    let row = |((lemma, head, relation, token), id): (&(&str, usize, &str, &str), usize)| {
        format!("{id}\t{lemma}\t{lemma}\tX\t_\t_\t{head}\t{relation}\t_\tSpaceAfter=No|Token={token}\n")
    };
    words.iter().zip(1..).map(row).collect()
}

fn translated(options: &str) -> String {
    Folder::new().irtg(&format!("translate {options}"), example("sentences.conllu")).ok()
}

#[test]
fn graphs_get_a_table() {
    // Nodes: 3 right of 4 given and 3 wanted. Edges: only :1 is right, of 3 given and 2 wanted.
    let run = score("(a / see :1 (b / cat) :2 (c / dog))", "(x / see :0 (y / dog :0 (w / big)) :1 (z / cat))", "");
    assert_eq!(run.stderr, "scored 1 record, paired by position\n");
    let table = "             precision  recall     F1  gold  system
nodes            75.00  100.00  85.71     3       4
edges            33.33   50.00  40.00     2       3
exact match       0.00  (0 of 1)
";
    assert_eq!(run.ok(), table);
}

#[test]
fn token_numbers_bind_only_where_both_graphs_have_them() {
    let gold = "(k_2 / see :1 (k_1 / cat) :2 (k_3 / cat))";
    let swapped = figures(gold, "(k_2 / see :1 (k_3 / cat) :2 (k_1 / cat))");
    assert_eq!((counts(&swapped["nodes"]), counts(&swapped["edges"])), ([3; 4], [0, 2, 0, 2]));
    let other_token = figures(gold, "(k_2 / see :1 (k_7 / cat) :2 (u_1 / cat))");
    assert_eq!((counts(&other_token["nodes"]), counts(&other_token["edges"])), ([2, 3, 2, 3], [1, 2, 1, 2]));
    assert_eq!(figures(gold, "(c / cat :2-of (s / see :1 (d / cat)))")["exact"]["correct"], 1);
}

#[test]
fn a_wrong_label_costs_the_node_but_not_its_edges() {
    let scores = figures("{| give(g), a(x), b(y), to(g, x, y)}", "{| to(p, q, r), a(q), c(r), give(p)}");
    assert_eq!((counts(&scores["nodes"]), counts(&scores["edges"])), ([2, 3, 2, 3], [1; 4]));
    assert_eq!(figures("(a / alone)", "(b / alone)")["edges"]["f1"], 1.0);
}

#[test]
fn every_format_of_translate_is_read() {
    let gold = translated("");
    for format in ["penman", "hypergraph", "jsonl", "corpus"] {
        let several = translated(&format!("--to ud,fourlang --format {format}"));
        let run = score(&gold, &several, "--interpretation fourlang");
        assert!(run.ok().ends_with("100.00  (6 of 6)\n"), "{format}");
        let run = score(&example("sentences.conllu"), &several, "--interpretation ud");
        assert!(run.ok().ends_with("100.00  (6 of 6)\n"), "{format}");
        for (options, message) in
            [("", "choose one with --interpretation"), ("--interpretation x", "no interpretation")]
        {
            let run = score(&gold, &several, options);
            assert!(run.status == 2 && run.stderr.contains(message), "{format}: {run:?}");
        }
    }
    for options in ["--format jsonl", "--to ud --format corpus", "--best 2"] {
        assert_eq!(score(&gold, &translated(options), "").status, 0, "{options}");
    }
}

#[test]
fn attachment_scores_tell_heads_relations_and_subtypes_apart() {
    let gold = [("the", 2, "det"), ("cat", 4, "nsubj:pass"), ("be", 4, "aux"), ("see", 0, "root"), ("day", 4, "obl")];
    let system = [("the", 4, "det"), ("cat", 4, "nsubj"), ("be", 4, "aux"), ("see", 0, "root"), ("day", 4, "mark")];
    let scores = figures(&conllu(gold), &conllu(system));
    // `the` has the wrong head, `day` the wrong relation and `cat` the wrong subtype.
    assert_eq!(
        ["uas", "las", "las_subtypes"].map(|key| counts(&scores[key])),
        [[4, 5, 4, 5], [3, 5, 3, 5], [2, 5, 2, 5]]
    );
    // The content words are cat, see and day, but the system takes day for none.
    let content = ["content_uas", "content_las", "content_las_subtypes"].map(|key| counts(&scores[key]));
    assert_eq!(content, [[3, 3, 2, 2], [2, 3, 2, 2], [1, 3, 1, 2]]);
    assert_eq!(figures(&conllu(gold), &conllu(gold))["exact"], json!({"correct": 1, "share": 1.0}));
}

#[test]
fn renumbered_words_are_found_by_token() {
    let gold = conllu([("the", 2, "det"), ("cat", 3, "nsubj"), ("sleep", 0, "root"), (".", 3, "punct")]);
    let system = renumbered(&[("a", 2, "det", "_"), ("cat", 3, "nsubj", "2"), ("sleep", 0, "root", "3")]);
    let scores = figures(&gold, &system);
    assert_eq!((counts(&scores["las"]), counts(&scores["content_las"])), ([2, 4, 2, 3], [2; 4]));
    assert_eq!((&scores["exact"]["correct"], &scores["content_exact"]["correct"]), (&json!(0), &json!(1)));
    assert_eq!(figures(&system, &system)["exact"]["correct"], 1);

    let unnumbered = format!("{system}\n{}", conllu([("go", 0, "root")]));
    assert_eq!(counts(&figures(&(gold.clone() + &conllu([("went", 0, "root")])), &unnumbered)["las"]), [3, 5, 3, 4]);

    let under_made_up = renumbered(&[("cat", 3, "nsubj", "2"), ("sleep", 3, "dep", "3"), ("be", 0, "root", "_")]);
    assert_eq!(counts(&figures(&gold, &under_made_up)["uas"]), [0, 4, 0, 3]);
    let twice = renumbered(&[("cat", 3, "nsubj", "2"), ("cat", 3, "nsubj", "2"), ("sleep", 0, "root", "3")]);
    assert_eq!(counts(&figures(&gold, &twice)["las"]), [2, 4, 2, 3]);
    let short = renumbered(&[("cat", 2, "nsubj", "2"), ("sleep", 0, "root", "3")]);
    assert_eq!(figures("(k_3 / sleep :nsubj (k_2 / cat))", &short)["exact"]["correct"], 1);

    let run = score(&gold, &renumbered(&[("cat", 2, "nsubj", "2"), ("sleep", 0, "root", "x")]), "");
    assert!(run.status == 1 && run.stderr.starts_with("system:2: failed: `Token=x` of word 2"), "{run:?}");
}

#[test]
fn records_amiss_are_reported() {
    let gold = "# ::id a\n(x / a)\n# ::id b\n(x / b)\n# ::id c\n(x / c)\n# ::id d\n(x / d\n";
    let system = r#"{"id":"c","status":"no-parse","results":[]}
{"id":"z","g":"(x / z)"}
{"id":"a","g":"(x / a)"}
"#;
    let run = score(gold, system, "--format json");
    assert_eq!((run.status, counts(&run.records()[0]["nodes"])), (1, [1, 3, 1, 1]));
    let report = "gold:3: b: missing: the system has no such record
system:1: c: failed: the record has no value, as its status is no-parse
gold:8: d: not scored: unbalanced graph: a `(` is never closed
system:2: z: not scored: the gold has no such record
scored 3 records, paired by id (1 missing, 1 failed, 1 unreadable in the gold, 1 not in the gold)
";
    assert_eq!(run.stderr, report);
}

#[test]
fn records_without_ids_of_their_own_are_paired_by_position() {
    let (plain, named) = ("(x / a)\n(x / b)\n(x / c)\n", "# ::id p\n(x / a)\n# ::id q\n(x / b)\n# ::id r\n(x / c)\n");
    let second_left_out = "# ::id 1\n(x / a)\n# ::id 3\n(x / c)\n";
    let cases = [(plain, named, 3), (named, plain, 3), (plain, second_left_out, 2), (named, second_left_out, 2)];
    for (gold, system, exact) in cases.into_iter().chain([(plain, "", 0)]) {
        let scores = figures(gold, system);
        assert_eq!((&scores["paired_by"], &scores["exact"]["correct"]), (&json!("position"), &json!(exact)));
    }
}

#[test]
fn nothing_runs_without_two_files_and_a_gold_record() {
    let folder = Folder::new().with("good", "(x / a)").with("empty", "");
    let folder = folder.with("bare", "# IRTG unannotated corpus file, v1.0\n\n(x / a)\n");
    for arguments in ["good absent", "absent good", "empty good", "bare good", "- -", "good"] {
        let run = folder.irtg(&format!("score {arguments}"), "");
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{arguments}");
    }
    folder.irtg("score good -", "(y / a)").ok();
    assert!(folder.irtg("score --help", "").ok().contains("irtg score gold.conllu"));
}

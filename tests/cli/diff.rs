//! `irtg diff`, on two grammars and on two files of results.

use irtg::{Difference, Kind, Value};

use crate::support::{Folder, conllu, example, irtg, snapshot};

const OLD: &str = r#"include "prelude"
interpretation ud: rooted graph
interpretation sem: rooted graph
X! -> word           [ud] node(?w)             [sem] node(?w)
X -> modifier(X, X)  [0.5] [ud] edge(?1, ?r, ?2) where ?r != dep  [sem] edge(?1, 0, ?2)
"#;
const OBJECT: &str = "X -> object(X, X) [ud] edge(?1, obj, ?2) [sem] edge(?1, 2, ?2)\n";

fn grammars(more: &str) -> Folder {
    let sentences = [
        conllu([("eat", 0, "root"), ("figs", 1, "obj")]),
        conllu([("the", 2, "det"), ("cat", 0, "root")]),
        conllu([("odd", 0, "root"), ("one", 1, "dep")]),
    ];
    Folder::new().with("old.irtg", OLD).with("new.irtg", [OLD, more].concat()).with("in.conllu", sentences.concat())
}

/// The lines of the changes in a list.
fn listed(folder: &Folder, arguments: &str) -> Vec<String> {
    let run = folder.irtg(&format!("diff {arguments} --list"), "");
    assert_eq!(run.status, i32::from(!run.stdout.is_empty()), "{run:?}");
    run.stdout.lines().filter_map(|line| line.strip_prefix("  ")).map(str::to_owned).collect()
}

fn changes(kind: Kind, old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|text| Value::parse(kind, text).unwrap());
    Difference::of_values(old, new).changes().iter().map(ToString::to_string).collect()
}

#[test]
fn each_kind_of_change_to_a_graph_is_named() {
    let old = "(k_1 / a :x (k_2 / b) :y (k_3 / c :polarity -))";
    for (new, expected) in [
        ("(k_1 / a :z (k_2 / b) :y (k_3 / c :polarity -))", "edge relabelled: a[1] -x-> b[2] → a[1] -z-> b[2]"),
        ("(k_1 / a :x-of (k_2 / b) :y (k_3 / c :polarity -))", "edge reversed: a[1] -x-> b[2] → b[2] -x-> a[1]"),
        ("(k_1 / a :y (k_3 / c :x (k_2 / b) :polarity -))", "edge reattached: a[1] -x-> b[2] → c[3] -x-> b[2]"),
        ("(k_1 / a :x (k_2 / b :0 k_1) :y (k_3 / c :polarity -))", "edge added: b[2] -0-> a[1]"),
        ("(k_1 / a :x (k_2 / d) :y (k_3 / c :polarity -))", "node relabelled: b[2] → d[2]"),
        ("(k_1 / a :x (u_1 / B) :y (k_3 / c :polarity -))", "node relabelled: b[2] → B"),
        ("(k_1 / a :x (u_1 / b) :y (k_3 / c :polarity -))", "token changed: b[2] → b"),
        ("(k_1 / a :y (k_3 / c :polarity -))", "node removed: b[2]; edge removed: a[1] -x-> b[2]"),
        ("(k_2 / b :x-of (k_1 / a :y (k_3 / c :polarity -)))", "top changed: a[1] → b[2]"),
        ("(k_1 / a :x (k_2 / b) :y (k_3 / c :polarity +))", "attribute changed: c[3] polarity: - → +"),
        ("(k_1 / a :x (k_2 / b) :y (k_3 / c))", "attribute changed: c[3] polarity: - → _"),
        ("(x / a :y (z / c :polarity -) :x (y / b))", ""),
    ] {
        assert_eq!(changes(Kind::Graph, old, new).join("; "), expected);
    }
}

#[test]
fn strings_trees_and_hypergraphs_have_changes_too() {
    let string = changes(Kind::String, "today the cat sleeps", "the dog sleeps today");
    assert_eq!(string[0], "word replaced: cat[3] → dog[2]");
    assert_eq!(string[1..], ["word moved: today[1] at the start → today[4] after sleeps[3]"]);
    let tree = |new| changes(Kind::Tree, "S(VP(v,NP(n),PP(p)))", new);
    assert_eq!(tree("S(VP(v,NP(n,PP(p))))"), ["node moved: PP under VP → PP under NP"]);
    assert_eq!(tree("S(VP(V(v),NP(n),PP(p)))"), ["node added: V under VP"]);
    let hypergraph = |new| changes(Kind::Hypergraph, "{k_1 | a(k_1), b(k_1), r(k_1, k_1, k_1)}", new);
    assert_eq!(hypergraph("{k_1 | b(k_1), r(k_1, k_1, k_1), a(k_1)}"), [""; 0]);
    assert_eq!(hypergraph("{k_1 | b(k_1), r(k_1, k_1, k_1)}"), ["edge removed: a(#[1])"]);
}

#[test]
fn the_rule_that_made_an_edge_is_responsible() {
    let run = grammars(OBJECT).irtg("diff old.irtg new.irtg in.conllu", "");
    assert_eq!((run.status, &*run.stderr), (1, ""));
    assert!(run.stdout.starts_with("1 of 3 inputs changed\n1 fails on both sides\n  3: no-parse: "), "{run:?}");
    let group = "edge relabelled by object (new.irtg:6): 1 change in 1 input\n  rules: modifier → object (1)\n";
    assert!(run.stdout.contains(group), "{run:?}");
}

#[test]
fn a_word_that_is_dropped_is_due_to_its_handler() {
    let folder = grammars("X -> article(X) [ud] edge(?1, det, node(?w)) [sem] ?1\n");
    let expected =
        ["node removed: the[1] (modifier → article)", "edge removed: cat[2] -0-> the[1] (modifier → article)"];
    assert_eq!(listed(&folder, "old.irtg new.irtg in.conllu"), expected);
    assert_eq!(listed(&folder, "old.irtg new.irtg in.conllu --rule article --kind node-removed"), expected[..1]);
    let misspelt = folder.irtg("diff old.irtg new.irtg in.conllu --rule artcle", "");
    assert!(misspelt.status == 2 && misspelt.stderr.contains("did you mean `article`?"), "{misspelt:?}");
}

#[test]
fn a_new_parse_is_due_to_the_rule_that_covers_what_was_left() {
    let folder = grammars("X -> other(X, X) [ud] edge(?1, dep, ?2) [sem] edge(?1, 0, ?2)\n");
    for (order, kind) in [("old.irtg new.irtg", "now-parses"), ("new.irtg old.irtg", "now-fails")] {
        let lines = folder.irtg(&format!("diff {order} in.conllu --format jsonl"), "").records();
        assert_eq!((lines.len(), &lines[0]["id"], &lines[0]["changes"][0]["kind"]), (1, &"3".into(), &kind.into()));
        assert_eq!(lines[0]["changes"][0]["rule"].to_string(), r#"{"file":"new.irtg","label":"other","line":6}"#);
    }
}

#[test]
fn a_moved_word_is_due_to_the_rule_that_orders_it() {
    let grammar = |order| {
        format!(
            "interpretation a: string interpretation b: string
             S! -> pair(W, W) [a] *(?1, ?2) [b] *({order})  W -> word [a] ?w [b] ?w"
        )
    };
    let folder = Folder::new().with("old", grammar("?1, ?2")).with("new", grammar("?2, ?1")).with("in", "x y\n");
    assert_eq!(listed(&folder, "old new in"), ["word moved: x[1] at the start → x[1] after y[2] (pair)"]);
}

#[test]
fn the_same_result_by_other_rules_is_no_change() {
    let report = grammars(&OBJECT.replace(", 2,", ", 0,")).irtg("diff old.irtg new.irtg in.conllu", "").ok();
    assert!(report.starts_with("0 of 3 inputs changed\n1 has the same result by other rules\n"), "{report}");
}

#[test]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let corpus = example("implied.conllu") + "\n" + &example("sentences.conllu") + "\n";
    let report =
        |options: &str, copies| irtg(&format!("diff ud-4lang@0.1 ud-4lang - {options}"), corpus.repeat(copies));
    assert_eq!(report("--jobs 1 --format json", 9).stdout, report("--jobs 3 --format json", 9).stdout);
    let lines = report("--list", 1).stdout;
    snapshot("diff-of-releases", &lines);
}

#[test]
fn grammars_may_read_a_record_differently() {
    let renamed = [OLD, OBJECT].concat().replace("[ud]", "[syntax]").replace("ud:", "syntax:");
    let folder =
        grammars("").with("new.irtg", renamed).with("in.jsonl", r#"{"ud":"(a / a :obj (b / b))","syntax":"(a / a)"}"#);
    assert_eq!(listed(&folder, "old.irtg new.irtg in.conllu").len(), 1);
    assert_eq!(listed(&folder, "old.irtg new.irtg in.jsonl")[0], "node removed: b beside a (word)");
}

#[test]
fn trouble_has_status_two_and_costs_no_other_input() {
    let folder = grammars(OBJECT);
    let run = folder.irtg("diff old.irtg new.irtg - in.conllu", "1\ta\ta\tX\t_\t_\t7\troot\t_\t_\n");
    assert!(run.status == 2 && run.stderr.starts_with("<stdin>:1: input 1: bad-input: "), "{run:?}");
    assert!(run.stdout.starts_with("1 of 3 inputs changed"), "{run:?}");
    let folder =
        folder.with("more.irtg", [OLD, "interpretation extra: string"].concat()).with("a", "(a / a)\n(b / b)\n");
    for (arguments, message) in [
        ("old.irtg new.irtg", "old.irtg is a grammar"),
        ("ud-4lang a", "ud-4lang is a grammar"),
        ("old.irtg more.irtg in.conllu", "choose with --to"),
        ("old.irtg new.irtg in.conllu -o new.irtg", "refusing to overwrite"),
        ("a in.conllu -o a", "refusing to overwrite"),
        ("a nowhere", "cannot read nowhere"),
        ("- -", "only one"),
        ("a -", "<stdin>:2: "),
    ] {
        let run = folder.irtg(&format!("diff {arguments}"), "(a / a)\n(b / b))\n");
        assert!(run.status == 2 && run.stderr.contains(message), "{arguments}: {run:?}");
    }
}

#[test]
fn files_of_results_give_the_same_changes_in_any_format() {
    let mut folder = grammars(OBJECT);
    let formats = ["penman", "hypergraph", "jsonl", "conllu", "annotated-corpus"];
    for (side, format) in ["old", "new"].into_iter().flat_map(|side| formats.map(|format| (side, format))) {
        let results = folder.irtg(&format!("translate -g {side}.irtg --format {format} in.conllu"), "").stdout;
        folder = folder.with(&format!("{side}-{format}"), results);
    }
    for (old, new) in formats.into_iter().flat_map(|old| formats.map(|new| (old, new))) {
        let has_rules = [old, new].iter().all(|format| ["jsonl", "annotated-corpus"].contains(format));
        let rules = if has_rules { " (modifier → object)" } else { "" };
        let expected = format!("edge relabelled: eat[1] -0-> figs[2] → eat[1] -2-> figs[2]{rules}");
        assert_eq!(listed(&folder, &format!("old-{old} new-{new} --to sem")), [expected], "{old} {new}");
    }
}

#[test]
fn records_are_paired_by_id_or_else_by_position() {
    let file = |ids: &str| ids.chars().map(|id| format!("# ::id s{id}\n(x / {id})\n\n")).collect::<String>();
    let folder = Folder::new().with("old", file("abcde")).with("new", file("aedxb")).with("bare", "(x / a)\n(x / B)\n");
    let run = folder.irtg("diff old new --format jsonl", "");
    let found: Vec<_> = run.records().iter().map(|it| format!("{} {}", it["id"], it["changes"][0]["kind"])).collect();
    assert_eq!(found, [r#""sc" "record-removed""#, r#""sx" "record-added""#]);
    assert_eq!(listed(&folder, "old new --by-position").len(), 4);
    assert_eq!(
        listed(&folder, "old bare")[..2],
        ["node relabelled: b → B", "record removed: only the old file has it"]
    );
}

#[test]
fn several_values_and_derivations_of_an_input_are_one_record() {
    let translate =
        |options| irtg(&format!("translate -g examples/telescope.irtg {options} examples/telescope.corpus"), "").stdout;
    let all = "--to english,syntax,meaning";
    let folder = Folder::new()
        .with("ranked", translate(format!("{all} --format penman --best 2")))
        .with("best", translate(format!("{all} --format jsonl")));
    assert!(folder.irtg("diff ranked best", "").ok().starts_with("0 of 2 inputs changed\n1 fails on both sides\n"));
    assert!(folder.irtg("diff ranked best --to nothing", "").stderr.contains("no interpretation `nothing`"));
}

#[test]
fn treebanks_are_compared_with_their_columns() {
    let old = conllu([("a", 2, "det"), ("b", 0, "root"), ("c", 2, "obj")]);
    let folder = Folder::new().with("old", &old).with("new", old.replacen("X", "DET", 1).replace("2\tobj", "1\tnmod"));
    let expected = ["edge reattached: b[2] -obj-> c[3] → a[1] -nmod-> c[3]", "attribute changed: a[1] upos: X → DET"];
    assert_eq!(listed(&folder, "old new"), expected);
}

#[test]
fn a_damaged_graph_is_not_taken_for_a_string() {
    let damaged = "# ::id a\n(x / a)\n\n# ::id b\nx / b)\n";
    let run = Folder::new().with("old", damaged).irtg("diff old -", damaged);
    assert!(run.status == 2 && run.stderr.starts_with("old:5: b: "), "{run:?}");
}

#[test]
fn lines_of_words_are_strings() {
    let run = Folder::new().with("old", "a b\nc\n").irtg("diff old - --list", "a d\n\n");
    assert_eq!(
        run.stdout.lines().filter(|line| line.starts_with("  ")).collect::<Vec<_>>(),
        ["  word replaced: b[2] → d[2]", "  now fails: failed: its line is empty"]
    );
}

#[test]
fn the_page_marks_changes_and_keeps_text_as_text() {
    let record = |role| format!("# ::id <i>\n# ::snt <main><h2>&\n(k_1 / \"<b>\" :{role} (k_2 / c))\n");
    let folder = Folder::new().with("old", record("ARG0")).with("new", record("ARG1"));
    assert_eq!(folder.irtg("diff old new --format html -o page.html", "").status, 1);
    let page = folder.read("page.html");
    assert!(
        page.contains("class=\"lines changed\"")
            && page.contains("href=\"#input-1\"")
            && page.contains("id=\"input-1\"")
    );
    assert!(!page.contains("<i>") && !page.contains("<b>") && page.matches("<main>").count() == 1, "{page}");
}

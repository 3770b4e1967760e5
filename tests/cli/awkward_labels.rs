//! Labels and graphs that a notation could mistake survive being written and read back.

use crate::samples::{GRAPHS, STRINGS, TREES, assert_says};
use crate::support::{conllu, irtg, translate_with};

const LEMMAS: [&str; 30] = [
    "_",
    "#",
    "\"",
    "\\",
    "24/7",
    "a~b",
    ":)",
    "1\u{A0}000",
    "🙂",
    "node",
    "interpretation",
    "k_1",
    "u_1",
    "(",
    "{",
    "|",
    ",",
    "'",
    "'\"\\",
    "?x",
    "<root>",
    "a~1",
    "%3A",
    "-",
    "*",
    "x-of",
    "\u{A0}",
    "\u{2028}",
    "\\\"",
    "::id",
];
const FORMATS: [&str; 6] = ["penman", "hypergraph", "lines", "jsonl", "corpus", "annotated-corpus"];

/// Each lemma alone, and as both ends of a relation.
fn treebank() -> String {
    LEMMAS.map(|lemma| conllu([(lemma, 0, "root")]) + &conllu([(lemma, 0, "root"), (lemma, 1, "nmod:poss")])).concat()
}

/// What is written in each format, read as `out` and written in lines, is what lines had at first.
#[track_caller]
fn assert_reads_back(grammar: &str, input: &str) -> String {
    let lines = translate_with(grammar, "--format lines", input).ok();
    for format in FORMATS {
        let written = translate_with(grammar, &format!("--format {format}"), input).ok();
        assert_eq!(translate_with(grammar, "--from out --to out --format lines", written).ok(), lines, "{format}");
    }
    lines
}

#[test]
fn lemmas_survive_as_labels_of_graphs() {
    let lines = assert_reads_back(GRAPHS, &treebank());
    let alone: Vec<&str> = lines.lines().step_by(2).collect();
    let expected = ["_", r##""#""##, r#""\"""#, r#""\\""#, r#""24/7""#, r#""a~b""#, r#"":)""#, "\"1\u{A0}000\"", "🙂"];
    assert_eq!(alone[..9], expected.map(|label| format!("(k_1 / {label})")));
}

#[test]
fn lemmas_survive_as_conll_u() {
    let written = translate_with(GRAPHS, "--format conllu", treebank()).ok();
    let lines = |treebank| translate_with(GRAPHS, "--format lines", treebank).ok();
    assert_eq!(lines(written), lines(treebank()));
}

#[test]
fn lemmas_survive_as_words() {
    let lines = assert_reads_back(STRINGS, &treebank());
    assert_eq!(lines, LEMMAS.map(|lemma| format!("{lemma}\n{lemma} {lemma}\n")).concat());
}

#[test]
fn lemmas_survive_as_labels_of_trees() {
    let quoted = |lemma: &str| format!("\"{}\"", lemma.replace('\\', "\\\\").replace('"', "\\\""));
    assert_reads_back(TREES, &LEMMAS.map(|lemma| format!("{0}({0})\n", quoted(lemma))).concat());
}

#[test]
fn lemmas_survive_the_default_grammar() {
    let translated = irtg("translate", treebank()).ok();
    let alone = |text: &str| text.lines().step_by(2).map(str::to_owned).collect::<Vec<_>>();
    let again = irtg("translate --from fourlang --to fourlang --format lines", translated).stdout;
    assert_eq!(alone(&again), alone(&translate_with(GRAPHS, "--format lines", treebank()).ok()));
}

#[test]
fn a_lemma_may_have_a_space() {
    assert_eq!(assert_reads_back(GRAPHS, &conllu([("New York", 0, "root")])), "(k_1 / \"New York\")\n");
}

#[test]
fn relations_survive() {
    let relations = ["obl:tmod", "a/b", "%3a", "100%", "a b", "(", "\"", "a~1", "é"];
    assert_reads_back(GRAPHS, &relations.map(|relation| conllu([("a", 0, "root"), ("b", 1, relation)])).concat());
    let subtyped = conllu([("a", 0, "root"), ("b", 1, "nmod:poss")]);
    assert!(translate_with(GRAPHS, "", &subtyped).ok().contains(":nmod%3Aposs (k_2 / b)"));
    assert_eq!(translate_with(GRAPHS, "--format lines", &subtyped).ok(), "(k_1 / a :nmod:poss (k_2 / b))\n");
}

#[test]
fn a_relation_that_ends_in_of_keeps_its_direction() {
    for format in FORMATS {
        let sentence = conllu([("a", 0, "root"), ("b", 1, "part-of")]);
        let written = translate_with(GRAPHS, &format!("--format {format}"), sentence).ok();
        let edges = translate_with(GRAPHS, "--from out --to out --format hypergraph", written).ok();
        assert!(edges.contains("part-of(k_1, k_2)"), "{format}: {edges}");
    }
}

#[test]
fn a_graph_may_have_two_parentless_nodes_a_use_before_a_definition_and_alignments() {
    let lines = |graph| translate_with(GRAPHS, "--format lines", graph).ok();
    let plain = lines("(a / x :r (b / y :s-of (c / z)))");
    assert_eq!(plain, "(u_1 / x :r (u_2 / y :s-of (u_3 / z)))\n");
    assert_eq!(lines("(a / x :r b) (c / z :s (b / y))"), plain);
    assert_eq!(lines("(a / x~e.4 :r~e.1,2 (b / \"y\"~3 :s-of (c / z)))"), plain);
}

#[test]
fn a_disconnected_graph_loses_no_part() {
    let grammar = r#"
        interpretation in: string
        interpretation out: graph
        S! -> both [in] both [out] merge("(a<root> / a :r (b / b))", "(c / c :r (d / d))")"#;
    let line = translate_with(grammar, "--format lines", "both").ok();
    assert_eq!(line, "(k_1 / a :r (u_1 / b)) (u_2 / c :r (u_3 / d))\n");
    assert_reads_back(grammar, "both");
}

#[test]
fn later_roots_hang_from_the_first() {
    let run = translate_with(GRAPHS, "--format lines", conllu([("a", 0, "root"), ("b", 0, "root")]));
    assert_says(&run, 0, "warning: the sentence has several roots");
    assert_eq!(run.stdout, "(k_1 / a :parataxis (k_2 / b))\n");
}

#[test]
fn the_string_of_an_amr_is_its_sentence() {
    let corpus = "# A release\n\n# ::id a\n# ::snt dogs bark\n(b / bark\n    :ARG0 (d / dog))\n";
    assert_eq!(translate_with(STRINGS, "", corpus).ok(), "dogs bark\n");
}

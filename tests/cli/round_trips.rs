//! What is written reads back as itself, or is refused.

use crate::support::{Folder, translate_with};

#[test]
fn a_hypergraph_keeps_its_external_nodes() {
    let grammar = "interpretation s: string  interpretation h: hrg
        S! -> forth [s] forth [h] {x, y | a(x, y)}   S -> back [s] back [h] {y, x | a(x, y)}";
    for format in ["penman", "lines", "jsonl"] {
        let graphs = translate_with(grammar, &format!("--format {format}"), "forth\nback\n").ok();
        assert_eq!(translate_with(grammar, "--from h", graphs).ok(), "forth\nback\n");
    }
}

#[test]
fn a_string_that_looks_like_a_graph_stays_a_string() {
    let grammar = "interpretation s: string  interpretation t: string  S! -> r [s] hi [t] *('(', laughs, ')')";
    let block = translate_with(grammar, "--format penman", "hi\n").ok();
    assert_eq!(translate_with(grammar, "--from t", block).ok(), "hi\n");
}

#[test]
fn a_generated_graph_that_is_no_tree_is_refused_as_conllu() {
    let folder = Folder::new().with("g.irtg", r#"interpretation g: graph  S! -> r [g] "(a<root> / b :x (c :y a))""#);
    let run = folder.irtg("generate g.irtg --format conllu", "");
    assert!(run.status == 1 && run.stderr.contains("result 1: its translation cannot be written"), "{run:?}");
}

//! Grammars that give back what they read, and the ways of looking at a run that the file tests share.

use crate::support::Run;

/// Any graph without cycles, whichever way its edges point.
pub const GRAPHS: &str = r#"
interpretation in: rooted graph
interpretation out: rooted graph
macro down(?h, ?r, ?d) = f_d(merge(merge(?h, "(h<root> :?r (d<d>))"), r_d(?d)))
macro up(?h, ?r, ?d) = f_d(merge(merge(?h, "(d<d> :?r (h<root>))"), r_d(?d)))
X! -> word [in] "(w<root> / ?w)" [out] "(w<root> / ?w)"
X -> outgoing(X, X) [in] down(?1, ?r, ?2) [out] down(?1, ?r, ?2)
X -> incoming(X, X) [in] up(?1, ?r, ?2) [out] up(?1, ?r, ?2)
"#;

/// Any tree with up to two children a node.
pub const TREES: &str = "
interpretation in: tree
interpretation out: tree
X! -> leaf [in] ?w [out] ?w
X -> one(X) [in] ?w(?1) [out] ?w(?1)
X -> two(X, X) [in] ?w(?1, ?2) [out] ?w(?1, ?2)
";

/// Any string but the empty one.
pub const STRINGS: &str = "
interpretation in: string
interpretation out: string
X! -> word [in] ?w [out] ?w
X -> more(X) [in] *(?w, ?1) [out] *(?w, ?1)
";

/// The status of each input of a run with `--format jsonl`, with spaces between them.
pub fn statuses(run: &Run) -> String {
    run.records().iter().map(|record| record["status"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_says(run: &Run, status: i32, words: &str) {
    assert!(run.status == status && run.stderr.contains(words), "expected {status} and `{words}`: {run:#?}");
}

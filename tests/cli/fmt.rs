//! `irtg fmt`.

use crate::support::{Folder, PROJECT, irtg, snapshot};

const UNTIDY: &str = r#"
interpretation ud : rooted graph interpretation  fourlang:rooted graph
include   "prelude" // for `edge`



macro a(?x,?y)=edge( ?x,0,?y ) macro longer=node(x)
condition free(?w)=?w has no *,not(?w.upos=VERB|AUX)or ?w has nsubj ?s(?s<?w)
/* words */ X!->word[ud]node(?w)[fourlang]node(?w)
X->other(X,X)[0.5][ud]edge(?1,?rel,?2)where ?rel=acl|advcl|advmod|amod|appos|aux|case|cc|ccomp|clf|compound|conj|cop|csubj|dep|det|discourse,free(?2)
    // Ugyanúgy.
    [fourlang] a(?1, // the head
    ?2)
X->word Longer->word
weights other[fourlang]?rel=acl[1]|amod[0.9] ?rel=amod[2]where ?2.upos=ADJ [0.5]where ?1<?2
"#;

#[test]
fn the_layout() {
    snapshot("fmt", &irtg("fmt", UNTIDY).ok());
}

#[test]
fn our_grammars_have_it() {
    irtg(&format!("fmt --check {PROJECT}/grammar {PROJECT}/examples"), "").ok();
}

#[test]
fn a_check_changes_nothing_and_a_syntax_error_costs_only_its_file() {
    let folder = Folder::new().with("g/a.irtg", UNTIDY).with("g/b.irtg", "S -> -> r").with("g/notes.txt", "x  y");
    let run = folder.irtg("fmt --check g/a.irtg", "");
    assert_eq!((run.status, run.stderr.as_str()), (1, "g/a.irtg:1: the layout differs from here on\n"));
    assert_eq!(folder.read("g/a.irtg"), UNTIDY);
    let run = folder.irtg("fmt g", "");
    assert!(run.status == 1 && run.stderr.contains("g/b.irtg:1:6"), "{}", run.stderr);
    assert_eq!([folder.read("g/b.irtg"), folder.read("g/notes.txt")], ["S -> -> r", "x  y"]);
    folder.irtg("fmt --check g/a.irtg", "").ok();
    assert_eq!(folder.irtg("fmt g/b.irtg", "").status, 2);
    assert_eq!(folder.irtg("fmt absent.irtg", "").status, 2);
}

#[test]
fn a_file_keeps_its_line_ends() {
    let folder = Folder::new().with("a.irtg", UNTIDY.replace('\n', "\r\n"));
    folder.irtg("fmt a.irtg", "").ok();
    assert_eq!(folder.read("a.irtg"), irtg("fmt", UNTIDY).ok().replace('\n', "\r\n"));
    folder.irtg("fmt --check a.irtg", "").ok();
}

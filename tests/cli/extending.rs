//! `replace`, `remove`, private names and the built-in sources.

use crate::support::{Folder, irtg, snapshot};

const BASE: &str = r#"interpretation a: string interpretation b: string
private Word
private macro twice(?x) = *(?x, ?x)
condition short(?w) = ?w.label = /.{1,2}/
S! -> one(Word) [0.5] [a] ?1 [b] ?1
private Word -> word [a] ?w where short(?w) [b] twice(?w)
S -> fixed [a] ?w where ?w = x | y [b] X
T! -> fixed [0.1]
"#;

fn extended(more: &str) -> Folder {
    Folder::new().with("base.irtg", BASE).with("g.irtg", format!("include \"base.irtg\"\n{more}"))
}

fn all(more: &str, input: &str) -> String {
    extended(more).irtg("translate -g g.irtg --best 9", input).stdout.replace('\n', ";")
}

#[test]
fn rules_are_removed_by_label_or_one_by_one() {
    assert_eq!(all("", "x"), "X;x x;X;");
    assert_eq!(all("remove S -> fixed", "x"), "x x;X;");
    assert_eq!(all("remove fixed, one S -> fixed(Word) [a] ?1 [b] ?1 Word -> w [a] x [b] new", "x"), "new;");
}

#[test]
fn a_replaced_term_takes_its_conditions_along() {
    assert_eq!(all("replace S -> fixed [b] ?w", "y"), "y;y y;y;");
    assert_eq!(all("replace S -> fixed [0.2] [a] ?w where ?w = zzz", "zzz\nx\n"), "X;X;x x;");
    assert_eq!(all("replace condition short(?w) = ?w.label = long", "long"), "long long;");
}

#[test]
fn private_names_never_collide() {
    let own = "macro twice(?x) = ?x S -> two(Word) [a] *(?1, too) [b] ?1 Word -> word [a] own [b] twice(mine)";
    assert_eq!(all(own, "own too\nx too\nown\nz\n"), "mine;;;z z;");
    let folder = extended("include \"sub/base.irtg\"")
        .with("sub/base.irtg", "private Word S -> other(Word) [a] *(?1, ?1) [b] x");
    assert!(folder.irtg("check g.irtg", "").stderr.contains("no rule has `base.2/Word` on its left"));
}

#[test]
fn the_files_of_a_module_share_their_private_names() {
    let folder = Folder::new()
        .with("one.irtg", "module m interpretation a: string private W S! -> s(W) [a] ?1 include \"two.irtg\"")
        .with("two.irtg", "module m private W -> w [a] word");
    assert_eq!(folder.irtg("translate -g one.irtg", "word").ok(), "s('m/w')\n");
}

#[test]
fn training_weighs_private_rules_and_keeps_removals() {
    let folder = extended(
        "private Own remove T -> fixed replace S -> fixed [b] Y\nS -> own(Own) [a] ?1 [b] ?1 private Own -> o [a] own [b] o",
    );
    folder.irtg("train -g g.irtg --rule-weights -o trained.irtg", "z\nz\nown\n").ok();
    assert!(folder.read("trained.irtg").contains("'base/Word' -> 'base/word' [1]"));
    assert_eq!(folder.irtg("translate -g trained.irtg --best 9", "x\nown\n").ok(), "x x\nY\no\n");
}

#[test]
fn what_cannot_be_changed_is_reported() {
    let run = extended("remove fixd\nremove word\nreplace U -> fixed [b] Z\nS -> fixed [b] Z\nS -> u(U) [a] ?1\nprivate U\nS -> n [a] nodes(x) [b] x\nreplace macro m = x")
        .irtg("check g.irtg", "");
    assert_eq!(run.status, 2);
    snapshot("error-extending", &run.stderr);
}

#[test]
fn the_new_keywords_are_still_names() {
    let grammar = "interpretation s: string
        private! -> table(or, remove) [s] *(?1, ?2) where ?1 = not
        or -> module [s] not
        remove -> replace(condition) [s] ?1
        condition -> private [s] has";
    assert_eq!(
        Folder::new().with("g.irtg", grammar).irtg("translate -g g.irtg", "not has").ok(),
        "table(module,replace(private))\n"
    );
}

#[test]
fn each_built_in_grammar_runs_from_its_printed_source() {
    for name in irtg("source", "").ok().lines().filter(|name| !name.contains('/') && *name != "prelude") {
        let folder = Folder::new().with("g.irtg", irtg(&format!("source {name}"), "").ok());
        let sentence = "(b / bark :nsubj (d / dog))";
        assert_eq!(
            folder.irtg("translate -g g.irtg", sentence).ok(),
            irtg(&format!("translate -g {name}"), sentence).ok()
        );
    }
    assert!(irtg("source ud-4lng", "").stderr.contains("did you mean `ud-4lang`?"));
    let both = Folder::new().with("g.irtg", "include \"prelude\" include \"ud-4lang-basic\"");
    assert_eq!(both.irtg("check g.irtg", "").stderr, "");
}

#[test]
fn alto_leaves_out_the_rules_that_it_cannot_use() {
    let grammar = "interpretation s: string interpretation g: graph
        S! -> plain [s] rain [g] '(r<root> / rain)'
        S -> echo(S) [0.1] [s] *(?1, ?1) [g] ?1
        S -> old(S) [0.1] [s] *(still, ?1) [g] fr(?1)";
    let folder = Folder::new().with("g.irtg", grammar);
    let run = folder.irtg("alto -g g.irtg -I s -O g=amr-sgraph -o -", "rain");
    assert!(run.stderr.contains("the rule `echo` is left out") && run.stderr.contains("the rule `old` is left out"));
    assert_eq!(run.ok(), "plain\n(u_1 / rain)\n");
    assert_eq!(folder.irtg("translate -g g.irtg", "rain").status, 2);
}

#[test]
fn explain_says_why_a_rule_did_not_apply() {
    let more = "S -> pair [a] *(?v, ?v) [b] same\nfallback last S -> any [a] ?w [b] any";
    let folder = extended(more);
    let asked = [("fixed", "x"), ("one", "x"), ("fixed", "z"), ("word", "long"), ("pair", "x y"), ("any", "x")];
    let answers = asked.map(|(rule, input)| folder.irtg(&format!("explain -g g.irtg --rule {rule}"), input).stdout);
    snapshot("explain-rule", &answers.join("----\n"));
    assert!(folder.irtg("explain -g g.irtg --rule fixd", "x").stderr.contains("did you mean `fixed`?"));
}

//! Feature structures and feature trees.

use crate::samples::{assert_says, statuses};
use crate::support::{Folder, Run, example, irtg, translate_with};

fn one_rule(algebra: &str, term: &str) -> String {
    format!("interpretation in: string\ninterpretation out: {algebra}\nS! -> r\n[in] x\n[out] {term}\n")
}

#[track_caller]
fn assert_values(algebra: &str, cases: &[(&str, &str)]) {
    for (term, value) in cases {
        assert_eq!(translate_with(&one_rule(algebra, term), "", "x\n").stdout.trim_end(), *value, "{term}");
    }
}

#[test]
fn feature_structures_unify_and_are_written_in_one_way() {
    let cases = [
        ("'[b: #x, a: #x [n: 007], c: #y, d: #z e,]'", "[a: #1 [n: 7], b: #1, c: #2, d: e]"),
        ("unify('[a: #1, b: #1]', '[a: [x: 1], b: [y: 2]]')", "[a: #1 [x: 1, y: 2], b: #1]"),
        ("unify('[a: #1, b: #1]', '[b: sg]')", "[a: #1 sg, b: #1]"),
        ("unify('[a: #1, b: #1]', '[a: sg, b: pl]')", "_null_"),
        ("unify('[a: #1]', '[b: #1]')", "[a: #1, b: #2]"),
        ("unify('[]', sg)", "_null_"),
        ("unify('[a: #1, b: [c: #1]]', '[a: #1, b: #1]')", "[a: #1 [c: #1], b: #1]"),
        ("unify('#1 [a: [a: #1]]', '#1 [a: [a: [a: #1]]]')", "#1 [a: #1]"),
        ("proj_a_b(emb_a_b('[]'))", "[]"),
        ("proj_b('[a: x]')", "_null_"),
        ("emba_t_b('[root: #1, foot: #1, other: x]')", "[b: #1, t: #1]"),
        ("emba_t_b('[root: x]')", "_null_"),
        (r#""['a b': '#1']""#, r##"["a b": "#1"]"##),
    ];
    assert_values("features", &cases);
}

#[test]
fn feature_trees_keep_their_order_and_resolve_control() {
    let cases = [
        ("pre_c(post_b(a(r, x), y), z)", "r(c = z , a = x , b = y)"),
        ("'pre_m<w>'(d(n, e), b(a(v, w), w))", "n(m = v(a = n(d = e) , b = n(d = e)) , d = e)"),
        ("x('w[a=x!a]', v)", "w[a=x!a](x = v)"),
        ("a(x('w[a = x ! b]', x('s[b->x!c]', v)), n)", "w(x = s(x = v(c = n)) , a = n)"),
        ("a(x('w[a=x!a]', a(v, m)), n)", "_null_"),
    ];
    assert_values("de.saar.coli.algebra.OrderedFeatureTreeAlgebra", &cases);
}

#[test]
fn cogs_is_written_from_the_tree_whatever_its_labels() {
    let cases = [
        ("nmod(det(toy, the), case(det(box, a), in))", "* toy ( nmod . in = box )"),
        ("theme(say, 'a(det = the)')", "say ( theme = a(det = the) )"),
    ];
    assert_values("cogs", &cases);
    for (term, value) in cases {
        let folder = Folder::new().with("g.irtg", one_rule("feature-tree", term));
        let run = folder.irtg("alto - -g g.irtg -I in -O out=cogs --no-derivations -o -", "x\n");
        assert_eq!(run.ok().trim_end(), value);
    }
    let run = irtg("alto - -g examples/agreement.irtg -I english -O features=cogs -o -", "");
    assert_says(&run, 2, "does not fit `features`, whose algebra is `features`");
}

#[test]
fn words_of_the_input_are_never_read_as_notation() {
    let grammar = "interpretation in: string\ninterpretation fs: features\ninterpretation ft: feature-tree
        S! -> r [in] *(?a, ?b) [fs] ?a(?b) [ft] x(?a(?b, n), v)";
    let run = translate_with(grammar, "--input-format lines --format jsonl", "pre_a w[pre_a=x!a]\n");
    let values = &run.records()[0]["results"][0]["values"];
    assert_eq!(values["fs"], r#"[pre_a: "w[pre_a=x!a]"]"#);
    assert_eq!(values["ft"], "w[pre_a=x!a](pre_a = n , x = v)");
}

#[test]
fn faulty_terms_are_refused_with_their_place() {
    for (algebra, term, words) in [
        ("features", "'[a: b'", "expected `,` or `]`"),
        ("features", "'[a: b] c'", "expected the end"),
        ("features", "'[a: b, a: c]'", "`a` is given twice"),
        ("features", "'[a: #1 b, c: #1 d]'", "`#1` is given a value twice"),
        ("features", "'[a: ?w]'", "use it as an operand"),
        ("features", "unify(a)", "takes 2 operands"),
        ("features", "emba_t(a)", "two different features"),
        ("features", "merge(a, b)", "no operation `merge`"),
        ("feature-tree", "agent(a)", "takes 2 operands"),
    ] {
        let run = translate_with(&one_rule(algebra, term), "", "x\n");
        assert_says(&run, 2, words);
        assert_says(&run, 2, ".irtg:5:");
    }
}

fn repeated(algebra: &str, term: &str, times: usize, arguments: &str) -> Run {
    let grammar = one_rule(algebra, "z") + &format!("S -> more(S)\n[in] *(y, ?1)\n[out] {term}\n");
    translate_with(&grammar, arguments, "y ".repeat(times) + "x\ny x\n")
}

#[test]
fn values_may_be_deep() {
    for (algebra, term) in [("features", "unify('[b: c]', emb_a(?1))"), ("feature-tree", "a(b, ?1)")] {
        assert_eq!(repeated(algebra, term, 50_000, "").ok().matches('a').count(), 50_001);
    }
}

#[test]
fn values_that_double_meet_a_limit() {
    for (algebra, term) in [
        ("features", "unify(emb_a(?1), emb_b(?1))"),
        ("feature-tree", "a(x('w[a=x!a]', v), ?1)"),
        ("feature-tree", "'m<w>'(?1, w)"),
        ("feature-tree", "'m<w>'(n, a(x('u[a=x!a]', v), ?1))"),
    ] {
        assert_eq!(statuses(&repeated(algebra, term, 60, "--format jsonl --max-memory 2")), "limit ok", "{term}");
    }
}

#[test]
fn expected_values_may_be_spelled_otherwise_but_not_differ() {
    for (name, right, wrong) in [("agreement", "agr: #a]", "agr: [num: pl, per: 3]]"), ("control", "Noor,", "No or,")] {
        let cases = example(&format!("{name}.test"));
        let folder = Folder::new().with("g.irtg", example(&format!("{name}.irtg"))).with("g.test", &cases);
        assert_eq!(folder.irtg("test g.irtg", "").status, 0);
        assert_eq!(folder.with("g.test", cases.replace(right, wrong)).irtg("test g.irtg", "").status, 1);
    }
}

#[test]
fn graphviz_gets_the_text_of_a_value() {
    let picture = translate_with(&one_rule("features", "'[a: b]'"), "--format dot", "x\n").ok();
    assert!(picture.contains(r#"text [label="[a: b]""#) && !picture.contains("->"), "{picture}");
}

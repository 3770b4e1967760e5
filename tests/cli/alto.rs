//! `irtg alto`.

use crate::support::{Folder, Run, example, irtg, snapshot};

const TELESCOPE: &str = "alto examples/telescope.corpus -g examples/telescope.irtg -I english -o -";

fn alto_with(grammar: &str, arguments: &str, stdin: &str) -> Run {
    Folder::new().with("test.irtg", grammar).irtg(&format!("alto -g test.irtg -o - {arguments}"), stdin)
}

/// What each codec makes of each term.
fn spellings(algebra: &str, codecs: &[&str], terms: &[&str]) -> String {
    let mut grammar = format!("interpretation key: string\ninterpretation value: {algebra}\n");
    let mut keys = String::new();
    for (number, term) in terms.iter().enumerate() {
        grammar += &format!("S! -> rule{number} [key] key{number} [value] {term}\n");
        keys += &format!("key{number}\n");
    }
    let written = |codec| alto_with(&grammar, &format!("-I key -O value={codec} --no-derivations"), &keys).ok();
    codecs.iter().map(|codec| format!("== {codec}\n{}", written(codec))).collect()
}

#[test]
fn graph_codecs() {
    let terms = [
        r#""(t<root> / try :ARG0 (o<subj> / owl) :ARG1 (h / hoot :ARG0 o))""#,
        r#"'(a<root> / "<A & B>" :name "St. Ives" :mod:x (b / café) :quant 5 :polarity - :id (c / x_1))'"#,
        r#"'(a<root> / "say \"hi\"" :path "c:\d" :end "e \\" :empty "")'"#,
        r#""(a<root,left,right> / knot :tie a)""#,
        r#"f_root("(a<root> / rootless :part-of (b<open>))")"#,
        r#"merge("(a<root> / here)", "(b<far> / there)")"#,
        r#"r_absent_new("(a<root> / undefined)")"#,
    ];
    let codecs = ["toString", "alg", "amr-sgraph", "amr-sgraph-src", "GraphViz-dot"];
    snapshot("alto_graph_codecs", &spellings("graph", &codecs, &terms));
}

#[test]
fn tree_codecs() {
    let terms = [
        "S(NP(owls),VP(V(hoot),ADV(softly)))",
        "leaf",
        r#"'two words'("it's", 'a "b"', '(', '7', a.b, x-y, café, feature, 'both '' and "')"#,
    ];
    snapshot("alto_tree_codecs", &spellings("tree", &["toString", "alg", "ptb-out", "tree-yield"], &terms));
}

#[test]
fn string_codecs() {
    let written = spellings("string", &["toString", "alg"], &["*(owls, ',')", "''"]);
    assert_eq!(written, "== toString\n[owls, ,]\n[]\n== alg\nowls ,\n\n");
}

#[test]
fn tag_strings_are_pairs_under_either_name_of_their_algebra() {
    let terms = ["*CONC11*(a, b)", "*CONC12*(a, *CONC21*(*EE*, b))", "*EE*", "*WRAP21*(a, b)"];
    let expected = "== toString\n[a, b],null\n[a],[b]\n[],[]\n<null>\n== alg\na b\n[a / b]\n[ / ]\n<null>\n";
    for algebra in ["tag-string", "de.up.ling.irtg.algebra.TagStringAlgebra"] {
        assert_eq!(spellings(algebra, &["toString", "alg"], &terms), expected);
    }
}

#[test]
fn hypergraphs_keep_their_own_notation() {
    assert_eq!(spellings("hrg", &["alg"], &["{| between(x, y, z)}"]), "== alg\n{| between(u_1, u_2, u_3)}\n");
}

#[test]
fn a_no_parse_is_null_and_no_failure() {
    let run = irtg(&format!("{TELESCOPE} -O meaning=amr-sgraph-src -Osyntax=ptb-out -b"), "");
    assert!(run.stderr.contains("1 no-parse"), "{}", run.stderr);
    snapshot("alto_instances", &run.ok());
}

#[test]
fn without_outputs_there_are_only_derivations() {
    assert_eq!(irtg(TELESCOPE, "").ok(), "clause(name,instrument(transitive(comet),telescope))\nnull\n");
}

#[test]
fn rule_labels_are_quoted_as_tree_labels() {
    let grammar = "interpretation s: string\nS! -> v1.0(A) [s] ?1\nA -> 'a b' [s] a";
    assert_eq!(alto_with(grammar, "-I s", "a\n").ok(), "'v1.0'('a b')\n");
}

#[test]
fn long_spellings_and_the_default_output_file() {
    let folder = Folder::new().with("g.irtg", example("telescope.irtg")).with("in", example("telescope.corpus"));
    let common = "alto in in --grammar g.irtg --input-interpretations english -O english=alg --no-derivations";
    assert_eq!(folder.irtg(&format!("{common} --algorithm siblingfinder --verbose"), "").ok(), "");
    assert_eq!(folder.read("out.txt"), "Ada sees a comet with a telescope\n<null>\n".repeat(2));
    folder.irtg(&format!("{common} --blank-lines --out-corpus spaced"), "").ok();
    assert_eq!(folder.read("spaced"), folder.read("out.txt").replace('\n', "\n\n"));
}

/// The expected orders are those that Alto wrote.
#[test]
fn outputs_come_in_the_order_of_a_java_hash_map() {
    let order = |names: &str| {
        let each = |part: fn(&str) -> String| names.split(' ').map(part).collect::<String>();
        let declarations = each(|name| format!("interpretation {name}: string\n"));
        let terms = each(|name| format!("[{name}] {name}\n"));
        let grammar = format!("interpretation key: string\n{declarations}S! -> rule [key] key\n{terms}");
        let arguments = format!("-I key --no-derivations {}", each(|name| format!("-O {name}=alg ")));
        alto_with(&grammar, &arguments, "key\n").ok().trim_end().replace('\n', " ")
    };
    assert_eq!(order("string tree graph q a BB Aa"), "BB Aa q a string tree graph");
    assert_eq!(
        order("i string tree graph fl ud english syntax meaning Aa BB b"),
        "Aa BB b string fl meaning tree english i syntax graph ud"
    );
    assert_eq!(
        order("i string tree graph fl ud english syntax meaning Aa BB b a q zz fourlang"),
        "Aa BB zz a b string fl tree i graph ud q meaning english syntax fourlang"
    );
}

#[test]
fn the_last_codec_for_an_interpretation_stands() {
    let written = irtg(&format!("{TELESCOPE} -O syntax=ptb-out -O syntax=tree-yield --no-derivations"), "").ok();
    assert_eq!(written, "Ada sees a comet with a telescope\n<null>\n");
}

#[test]
fn several_inputs_are_parsed_together() {
    let corpus = "# IRTG unannotated corpus file, v1.0\n# interpretation english: -\n# interpretation meaning: -\n\
        Ada sees a comet with a telescope\n(s / see :ARG0 (a / Ada) :ARG1 (c / comet :poss-of (t / telescope)))\n\
        Ada sees a comet\n(s / see :ARG0 (c / comet) :ARG1 (a / Ada))\n";
    let written = alto_with(&example("telescope.irtg"), "-I english,meaning", corpus).ok();
    assert_eq!(written, "clause(name,transitive(possession(comet,telescope)))\nnull\n");
}

#[test]
fn a_bad_input_keeps_its_lines_and_fails_the_run() {
    let grammar = "interpretation t: tree\nS! -> rule [t] f(a)";
    let run = alto_with(grammar, "-I t -O t=ptb-out", "f(a)\nf(a\nf(a)\n");
    assert_eq!((run.status, &*run.stdout), (1, "rule\n(f a)\nnull\n<null>\nrule\n(f a)\n"));
    assert!(run.stderr.contains("<stdin>:2"), "{}", run.stderr);
}

#[test]
fn a_limit_or_an_unreadable_file_fails_the_run() {
    let limited = irtg(&format!("{TELESCOPE} --max-steps 1"), "");
    assert_eq!((limited.status, &*limited.stdout), (1, "null\nnull\n"));
    assert_eq!(irtg(&format!("{TELESCOPE} absent.corpus"), "").status, 1);
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    let refusals = [
        "--parseval syntax",
        "--ctf map.txt",
        "--save-charts charts",
        "@arguments",
        "--algorithm astar",
        "-O syntax",
        "-O syntax=tikz-qtree",
        "-O syntax=amr-sgraph",
        "-O meaning=ptb-out",
        "-O english=tree-yield",
        "-O meening=alg",
    ];
    let folder = Folder::new().with("g.irtg", example("telescope.irtg")).with("out.txt", "earlier");
    let refusal = |arguments| {
        let run = folder.irtg(&format!("alto -g g.irtg -I english {arguments}"), "Ada sees Ada\n");
        assert_eq!((run.status, &*folder.read("out.txt")), (2, "earlier"), "{arguments}");
        format!("{arguments}\n  {}\n", run.stderr.lines().next().unwrap())
    };
    snapshot("alto_refusals", &refusals.map(refusal).concat());
}

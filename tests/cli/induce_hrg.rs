//! `irtg induce hrg`.

use serde_json::Value as Json;

use crate::support::{Folder, conllu, example, irtg, snapshot};

const STRATEGIES: [&str; 4] = ["linear", "dfs", "top", "r-top"];

fn bank() -> Folder {
    Folder::new().with("bank.penman", example("bank.penman"))
}

#[test]
fn the_grammar_is_readable() {
    snapshot("induced_hrg", &irtg("induce hrg examples/bank.penman", "").ok());
}

#[test]
fn other_verbs_take_the_grammar() {
    for strategy in STRATEGIES {
        let folder = bank();
        folder.irtg(&format!("induce hrg --strategy {strategy} bank.penman -o g.irtg"), "").ok();
        assert!(!folder.irtg("check g.irtg", "").stderr.contains("Warning"));
        assert_eq!(folder.irtg("generate g.irtg --samples 20 --format lines", "").ok().lines().count(), 20);
        let generated = folder.irtg("generate g.irtg --best 3", "").ok();
        folder.irtg("translate -g g.irtg", generated).ok();
    }
}

#[test]
fn only_unknown_labels_parse_as_unk() {
    let folder = bank();
    folder.irtg("induce hrg bank.penman -o g.irtg", "").ok();
    let parse = |verb| folder.irtg("translate -g g.irtg --best 9", format!("(v / {verb} :ARG0 (c / cat))")).ok();
    assert!(parse("growl").contains("unknown"));
    assert!(!parse("bark").contains("unknown"));
}

#[test]
fn cycles_roots_components_and_awkward_labels_parse() {
    let graphs = "(a / x :r (b / y :r (c / z :r a)))\n\n(a / x :r-of (b / y) :s-of (c / y))\n\n(a / x :r a) (b / y) (c)\n\n\
                  (a / S :S (b / \"it's \\\"?1\\\" {|}\") :a- (c / where) :UNK (d / \"\"))\n";
    for strategy in STRATEGIES {
        for (input, rare) in [(graphs.to_owned(), 0), (graphs.into(), 1), (example("sentences.conllu"), 1)] {
            let folder = Folder::new();
            folder.irtg(&format!("induce hrg --strategy {strategy} --rare {rare} -o g.irtg"), &input).ok();
            folder.irtg("translate -g g.irtg", &input).ok();
        }
    }
}

#[test]
fn scores_follow_the_formula() {
    let folder = Folder::new().with("test", "(a / x)\n\n(a / y :r (b / x))\n");
    let run = folder.irtg("induce hrg --beta 1 --rare 0 --test test --format json", "(a / x)\n\n(a / x)\n\n(a / y)\n");
    let report: Json = serde_json::from_str(&run.ok()).unwrap();
    let nats = |index: usize| report["scores"][index]["bits"].as_f64().unwrap() * std::f64::consts::LN_2;
    // With whole numbers, a difference of digammas is a part of the harmonic series.
    let harmonic = |from: u32, to: u32| (from..to).map(|n| 1.0 / f64::from(n)).sum::<f64>();
    assert!((nats(0) - harmonic(3, 5)).abs() < 1e-12);
    assert!((nats(1) - harmonic(1, 6) - 2.0 * harmonic(1, 3)).abs() < 1e-12);
    assert!((report["perplexity"].as_f64().unwrap() - ((nats(0) + nats(1)) / 4.0).exp()).abs() < 1e-12);
    assert_eq!((&report["rules"], &report["unseen_rules"]), (&2.into(), &3.into()));
}

#[test]
fn a_bad_graph_costs_no_other_its_rules() {
    let star = conllu((0..1500).map(|word| ("w", usize::from(word > 0), if word > 0 { "dep" } else { "root" })));
    let folder = bank().with("bad.penman", "(a / b :c\n").with("star.conllu", star);
    let run = folder.irtg("induce hrg bad.penman star.conllu bank.penman", "");
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("bad.penman:1") && run.stderr.contains("over 1000 nodes"), "{}", run.stderr);
    assert!(run.stdout.contains("chase(a)"));
    assert_eq!(folder.irtg("induce hrg bad.penman", "").status, 2);
    assert_eq!(folder.irtg("induce hrg bank.penman --test none", "").status, 2);
    assert_eq!(folder.irtg("induce hrg --test bank.penman -o bank.penman", "(a / b)").status, 2);
}

//! More than the best derivation: k best, totals, several inputs, and generation.

use serde_json::{Value as Json, json};

use crate::support::{conllu, irtg, snapshot, translate_with};

const SENTENCE: &str = "Ada sees a comet with a telescope\n";

fn field(record: &Json, name: &str) -> Vec<Json> {
    record["results"].as_array().unwrap().iter().map(|result| result.pointer(name).unwrap().clone()).collect()
}

#[test]
fn json_lines_have_every_input_whatever_its_fate() {
    let run = irtg(
        "translate --grammar examples/telescope.irtg --best 5 --count --inside --format jsonl",
        format!("{SENTENCE}Ada naps\n"),
    );
    assert_eq!(run.status, 1);
    snapshot("json-lines", &format!("{}{}", run.stdout, run.stderr));
}

#[test]
fn attachments_give_derivations_in_every_order_but_one_graph() {
    let tree = conllu([("big", 4, "amod"), ("old", 4, "amod"), ("red", 4, "amod"), ("bus", 0, "root")]);
    let run = |arguments| {
        irtg(&format!("translate --grammar ud-4lang-basic --format jsonl {arguments}"), &tree).records().remove(0)
    };
    assert_eq!(field(&run("--best 7"), "/weight"), [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.5]);
    assert_eq!(field(&run("--best 100 --distinct"), "/weight").len(), 8);
    assert_eq!(run("--count")["count"], 6 * 8);
}

#[test]
fn k_best_copes_with_many_dependents() {
    let words: Vec<_> = (0..40).map(|number| format!("w{number}")).collect();
    let tree = conllu([("head", 0, "root")].into_iter().chain(words.iter().map(|word| (word.as_str(), 1, "amod"))));
    assert_eq!(field(&irtg("translate --best 30 --format jsonl", tree).records()[0], "/weight").len(), 30);
}

#[test]
fn a_derivation_counts_once_on_a_symmetric_graph() {
    let grammar = "interpretation g: hrg\nX! -> leaf [g] {x | a(x)}\nX -> add(X, X) [g] {x | ?1(x), r(x, y), ?2(y)}";
    let record =
        translate_with(grammar, "--best 9 --count --inside --format jsonl", "(x / a :r (y / a) :r (z / a) :r (w / a))")
            .records()
            .remove(0);
    assert_eq!((field(&record, "/derivation").len(), &record["count"]), (1, &json!(1)));
    assert!(record["log_inside"].as_f64().unwrap().abs() < 1e-12);
}

fn with_loop(weight: f64) -> crate::support::Run {
    let grammar = format!(
        "interpretation s: string\nS! -> word [s] a\nS -> up(T) [{weight}] [s] ?1\nT -> down(S) [s] ?1\nS -> other [s] b\n"
    );
    translate_with(&grammar, "--best 3 --count --inside --format jsonl", "a\n")
}

#[test]
fn a_cycle_gives_endless_derivations() {
    let record = with_loop(0.5).records().remove(0);
    assert_eq!(field(&record, "/derivation"), ["word", "up(down(word))", "up(down(up(down(word))))"]);
    assert!((record["inside"].as_f64().unwrap() - 2.0).abs() < 1e-9);
    assert!(with_loop(1.0).ok().contains(r#""count":"infinite","inside":"infinite""#));
}

#[test]
fn a_cycle_that_gains_weight_is_named() {
    let run = with_loop(1.5);
    assert_eq!(run.status, 1);
    let ending = "from `up` (test.irtg:3); it runs through `down` (test.irtg:4)";
    assert!(run.records()[0]["message"].as_str().unwrap().ends_with(ending));
}

#[test]
fn a_second_input_chooses_among_the_derivations_of_the_first() {
    let pair = |graph: &str| {
        let input = json!({"english": SENTENCE.trim(), "meaning": graph});
        irtg(
            "translate --grammar examples/telescope.irtg --from english,meaning --best 5 --format jsonl",
            input.to_string(),
        )
        .records()
        .remove(0)
    };
    let owner = pair("(s / see :ARG0 (a / Ada) :ARG1 (c / comet :poss-of (t / telescope)))");
    assert_eq!(field(&owner, "/derivation"), ["clause(name,transitive(possession(comet,telescope)))"]);
    assert_eq!(pair("(s / see :ARG0 (a / Ada) :ARG1 (c / comet))")["status"], "no-parse");
}

#[test]
fn two_inputs_must_agree_on_a_variable() {
    let grammar = "interpretation s: string\ninterpretation t: tree\nS! -> word [s] ?word [t] N(?word)";
    let run = translate_with(grammar, "--from s,t --format jsonl", "cat\tN(cat)\ncat\tN(dog)\n");
    assert_eq!(run.records().iter().map(|record| record["status"].clone()).collect::<Vec<_>>(), ["ok", "no-parse"]);
}

#[test]
fn generate_lists_the_best_derivations() {
    snapshot("generate", &irtg("generate examples/telescope.irtg --best 3 --format annotated-corpus", "").ok());
}

#[test]
fn samples_follow_the_weights_and_the_seed() {
    let samples =
        |seed| irtg(&format!("generate examples/telescope.irtg --to english --samples 2000 --seed {seed}"), "").ok();
    let share = samples(1).lines().filter(|line| *line == "Ada sees a comet").count() as f64 / 2000.0;
    assert!((share - 0.3 * 0.6 * 0.4).abs() < 0.02, "{share}");
    assert_eq!(samples(1), samples(1));
    assert_ne!(samples(1), samples(2));
}

#[test]
fn a_generated_corpus_reads_back() {
    let corpus = irtg("generate examples/telescope.irtg --best 20 --format annotated-corpus", "").ok();
    let again =
        irtg("translate --grammar examples/telescope.irtg --from english,syntax --format annotated-corpus", &corpus)
            .ok();
    let derivations =
        |corpus: &str| corpus.lines().filter(|line| line.starts_with("clause(")).map(String::from).collect::<Vec<_>>();
    assert_eq!(derivations(&corpus).len(), 20);
    assert_eq!(derivations(&again), derivations(&corpus));
}

//! Fallback rules, and labels that are spelt from a token.

use crate::support::{Folder, conllu, translate_with};

const TIERS: &str = "interpretation in: string  interpretation out: string
    S! -> known [0.01] [in] cat [out] known
    fallback guess
    S -> one [in] ?word [out] guessed
    fallback anything
    S -> more(S, S) [0.5] [in] *(?1, ?2) [out] *(?1, ?2)";

#[test]
fn a_fallback_is_used_only_where_the_rules_before_it_fail() {
    let run = translate_with(TIERS, "--best 5 --count --format jsonl", "cat\ndog\ncat dog\n");
    assert_eq!(run.status, 0);
    let summary = |record: &serde_json::Value| {
        format!("{} {} {}", record["fallback"], record["count"], record["results"][0]["values"]["out"])
    };
    let found: Vec<String> = run.records().iter().map(summary).collect();
    assert_eq!(found, [r#"null 1 "known""#, r#""guess" 1 "guessed""#, r#""anything" 2 "guessed guessed""#]);
    assert!(run.stderr.contains("<stdin>:2: input 2: warning: it needed the fallback `guess`"), "{}", run.stderr);
    assert!(translate_with(TIERS, "--format penman", "dog\n").ok().contains("# ::fallback guess\n"));
}

#[test]
fn a_fallback_ends_with_its_file_and_is_not_generated_from() {
    let own = "include \"tiers.irtg\"  S -> own [in] dog [out] own";
    let folder = Folder::new().with("tiers.irtg", TIERS).with("own.irtg", own);
    assert_eq!(folder.irtg("translate -g own.irtg --format jsonl", "dog\n").records()[0].get("fallback"), None);
    assert_eq!(folder.irtg("generate own.irtg --to out", "").ok(), "own\nknown\n");
}

#[test]
fn a_child_that_is_left_out_needs_no_fallback_for_a_better_weight() {
    let grammar = "interpretation in: string  interpretation out: string
        S! -> s(A) [in] x [out] ?1   A -> plain [0.1] [in] a [out] plain
        fallback f  A -> heavy [in] b [out] heavy";
    assert_eq!(translate_with(grammar, "", "x\n").ok(), "plain\n");
    assert_eq!(translate_with(grammar, "--best 3", "x\n").ok(), "plain\n");
}

#[test]
fn the_keyword_is_still_a_name() {
    let grammar = "interpretation in: string  S! -> fallback(fallback) [in] ?1  fallback -> x [in] fallback";
    assert_eq!(translate_with(grammar, "", "fallback\n").ok(), "fallback(x)\n");
}

#[test]
fn a_label_is_spelt_from_a_token() {
    let grammar = |term: &str| {
        format!(
            "interpretation ud: graph  interpretation out: string  macro ing(?v) = ?v.lemma-e+ing
             S! -> word [ud] \"(w<root> / ?word)\" [out] {term}"
        )
    };
    let input = conllu([("bake", 0, "root")]) + &conllu([("walk", 0, "root")]);
    let run = translate_with(&grammar("*(ing(?word), ?word.id, ?word.upos, ?word.Number, ?word.form+s)"), "", &input);
    assert_eq!(run.ok(), "baking 1 X _ bakes\nwalking 1 X _ walks\n");
    let run = translate_with(&grammar("?word.lema"), "", &input);
    assert!(run.status == 2 && run.stderr.contains("did you mean `lemma`?"), "{}", run.stderr);
}

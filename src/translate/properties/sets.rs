//! Parsing by values against brute force, on random grammars over a small model.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::grammars::{Dice, TermMaker, grammar};
use super::{Known, LISTED, brute_force, check_totals, close, translate};
use crate::grammar::{Grammar, MODEL};
use crate::stream::Input;
use crate::translate::{Options, Translator};
use crate::value::Value;

const FACTS: &str = r#"{"p": [["a"], ["b"]], "q": [["b"], ["c"]], "r": [["a", "b"], ["b", "c"], ["c", "c"]]}"#;

/// Joins the children, one of them sometimes twice, and a constant.
fn term(dice: &mut Dice, children: Vec<(String, usize)>, constants: &[&str], joins: &[&str]) -> String {
    let mut parts: Vec<String> = children.into_iter().map(|child| child.0).collect();
    parts.extend(parts.first().cloned().filter(|_| dice.below(6) == 5));
    let parts = dice.with_constant(parts, constants);
    dice.fold(parts, |dice, one, other| format!("{}({one}, {other})", dice.pick(joins)))
}

fn set(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let joins = ["union", "intersect", "diff", "intersect_1", "intersect_2", "union"];
    let inner = term(dice, children, &["p", "q", "r", "T", "p", "unknown"], &joins);
    match dice.pick(&["", "", "", "", "project_1", "project_2", "size_2", "uniq_b", "member_b"]) {
        "" => inner,
        outer => format!("{outer}({inner})"),
    }
}

fn subset(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let constants = ["'p(a)'", "'q(b)'", "'r(a,b)'", "'p(a) + q(c)'", "EMPTYSET", "'p(b)'", "'p(c)'"];
    term(dice, children, &constants, &["union", "dunion", "eunion", "contains", "not_contains", "firstarg", "union"])
}

/// Whether a value matches an input, by their texts.
type Matches = fn(&str, &str) -> bool;

/// Returns how many inputs had a derivation.
fn check_grammar(text: &str, matches: Matches) -> usize {
    let main = ("<grammar>".into(), text.into(), vec![(MODEL.into(), 1)]);
    let grammar = Grammar::from_held(vec![main, ("model".into(), FACTS.into(), vec![])], Default::default()).unwrap();
    let known = brute_force(&grammar.0);
    let targets: BTreeSet<String> = known.iter().map(|known| known.value.to_string()).collect();
    // A child that is used twice is evaluated twice, so the work doubles with each level of a derivation.
    let copies = text.lines().any(|line| ["?1", "?2", "?3"].iter().any(|child| line.matches(child).count() > 1));
    let (mut parsed, most) = (0, if copies { 6 } else { LISTED });
    for target in targets.iter().step_by(targets.len() / 6 + 1) {
        let mut best_weights = Vec::new();
        for (best, totals) in [(1, false), (most, !copies)] {
            let options = Options { to: vec!["i".into()], best, count: totals, inside: totals, ..Options::default() };
            let input = Input::of(vec![Value::of_text(target)]);
            let listed = translate(&Translator::new(&grammar, &options).unwrap(), &input);
            check_totals(&listed);
            let found: BTreeSet<String> = listed.derivations.iter().map(ToString::to_string).collect();
            assert_eq!(found.len(), listed.derivations.len(), "a derivation is listed twice");
            for derivation in &listed.derivations {
                let value = derivation.values[0].as_ref().map(Value::to_string);
                assert!(value.is_some_and(|value| matches(&value, target)), "{derivation} is unsound");
            }
            let bar = listed.derivations.get(best - 1).map_or(f64::NEG_INFINITY, |last| last.log_weight + 1e-7);
            let is_wanted = |known: &&Known| known.is_whole && matches(&known.value.to_string(), target);
            for wanted in known.iter().filter(is_wanted) {
                assert!(found.contains(&wanted.term) || wanted.log_weight <= bar, "{} is missing", wanted.term);
            }
            best_weights.extend(listed.derivations.first().map(|first| first.log_weight));
        }
        assert!(best_weights.is_empty() || close(best_weights[0], best_weights[1]));
        parsed += usize::from(!best_weights.is_empty());
    }
    parsed
}

fn check(algebra: &'static str, term: TermMaker, matches: Matches) {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(40);
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let parsed = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&grammar(algebra, term).boxed(), |text| {
        parsed.set(parsed.get() + check_grammar(&text, matches));
        Ok(())
    });
    assert!(outcome.is_ok(), "{}", outcome.unwrap_err().to_string().replace("\\n", "\n"));
    assert!(parsed.get() >= cases as usize, "only {} inputs had a derivation", parsed.get());
}

#[test]
fn sets() {
    check("set", set, |value, input| value == input);
}

#[test]
fn subsets() {
    check("subset", subset, |value, input| input.split(" + ").all(|atom| value.contains(atom)));
}

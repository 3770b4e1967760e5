//! Free groups against the same rule written out in every allowed order.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::translate;
use crate::format::words;
use crate::stream::Input;
use crate::translate::Generator;
use crate::{Grammar, Options, Translator};

/// D has two stretches, and B may be empty.
const LEXICON: &str = "interpretation s: string
    A -> a [0.5] [s] a
    A -> ab [0.25] [s] {a b}
    B -> b [0.5] [s] b
    B -> none [0.125] [s] {}
    D -> d [s] {a / c}\n";
const PARTS: [&str; 6] = ["?1", "?2", "?3.1", "?3.2", "b", "c"];

fn orders(members: usize) -> Vec<Vec<usize>> {
    let extend = |orders: Vec<Vec<usize>>, next| {
        orders
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| [&order[..at], &[next], &order[at..]].concat()))
            .collect()
    };
    (0..members).fold(vec![Vec::new()], extend)
}

/// `cuts` says after which parts a new member begins. The first and last member may stay outside.
fn check(parts: &[&str], cuts: &[bool], fixed_ends: (bool, bool), constraints: &[(usize, usize)]) {
    let mut cuts = cuts.iter();
    let rows: Vec<String> = parts.split_inclusive(|_| *cuts.next().unwrap_or(&true)).map(|row| row.join(" ")).collect();
    let first = usize::from(fixed_ends.0 && rows.len() > 2);
    let free = first..rows.len() - usize::from(fixed_ends.1 && rows.len() > first + 2);
    let (before, after, members) = (rows[..free.start].join(" "), rows[free.end..].join(" "), &rows[free]);
    let written = constraints
        .iter()
        .map(|&(one, other)| format!("{} < {}", parts[one], parts[other]))
        .collect::<Vec<_>>()
        .join(", ");
    let free_rule = format!(
        "S! -> r(A, B, D) [s] {{{before} ({}) {after}{}{written}}}",
        members.join(", "),
        if written.is_empty() { "" } else { "; " }
    );
    let spell = |order: Vec<usize>| {
        format!(
            "{before} {} {after}",
            order.iter().map(|&member| members[member].as_str()).collect::<Vec<_>>().join(" ")
        )
    };
    let is_allowed = |row: &String| {
        let place = |part: usize| row.split(' ').position(|written| written == parts[part]);
        constraints.iter().all(|&(one, other)| place(one) < place(other))
    };
    let allowed: Vec<String> = orders(members.len()).into_iter().map(spell).filter(is_allowed).collect();
    let free = Grammar::from_text(&format!("{LEXICON}{free_rule}"));
    assert_eq!(free.is_ok(), !allowed.is_empty(), "{free_rule}");
    let Ok(free) = free else { return };
    let rules: String =
        allowed.iter().enumerate().map(|(n, row)| format!("S! -> r_{n}(A, B, D) [s] {{{row}}}\n")).collect();
    let listed = Grammar::from_text(&format!("{LEXICON}{rules}")).unwrap();

    let options = Options { best: 100_000, all_orders: true, ..Options::default() };
    let language = |grammar| {
        let derivations = Generator::new(grammar, &options).unwrap().best().unwrap().derivations;
        derivations.iter().map(|derivation| derivation.values[0].as_ref().unwrap().to_string()).collect::<BTreeSet<_>>()
    };
    let sentences = language(&listed);
    assert_eq!(language(&free), sentences, "{free_rule}");
    let options = [Options { best: 100_000, count: true, ..Options::default() }, Options::default()];
    let [free, listed] =
        [free, listed].map(|grammar| options.clone().map(|options| Translator::new(&grammar, &options).unwrap()));
    for sentence in sentences
        .iter()
        .step_by(sentences.len() / 10 + 1)
        .flat_map(|sentence| [sentence.clone(), sentence.chars().rev().collect()])
    {
        let input = Input::of(vec![words::read(&sentence).unwrap()]);
        let found = |[all, best]: &[Translator; 2]| {
            let all = translate(all, &input);
            let children =
                all.derivations.iter().map(|derivation| derivation.to_string().split_once('(').unwrap().1.to_owned());
            let weight = translate(best, &input).derivations.first().map(|best| format!("{:.9}", best.weight()));
            (all.count(), children.collect::<BTreeSet<_>>(), weight)
        };
        assert_eq!(found(&free), found(&listed), "{free_rule} on {sentence}");
    }
}

#[test]
fn a_free_group_is_all_its_allowed_orders() {
    let cases = (
        Just(PARTS.to_vec()).prop_shuffle(),
        prop::collection::vec(prop::bool::weighted(0.6), 5),
        any::<(bool, bool)>(),
        prop::collection::vec((0..6usize, 0..6usize), 0..3),
    );
    let config = Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&cases, |(parts, cuts, fixed_ends, constraints)| {
        check(&parts, &cuts, fixed_ends, &constraints);
        Ok(())
    });
    outcome.unwrap();
}

//! No way of parsing changes an answer, and nor does a rule that is never used.
//!
//! The reference is the parser with every optimisation off, which follows the rules as they are written.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::compile::{Query, Strategy, Tuning};
use crate::forest::{Best, Count, Orders, Sum};
use crate::limits::Budget;
use crate::stream::Input;
use crate::translate::Setup;
use crate::{Failure, Grammar, Options, Translator};

pub const STRATEGIES: [Strategy; 3] = [Strategy::Upward, Strategy::Optimistic, Strategy::Earley];

pub fn forced(mut tuning: Tuning, strategy: Option<Strategy>) -> Setup {
    tuning.strategy = strategy;
    Setup { tuning, ..Setup::default() }
}

/// All that is asked about an input that has a derivation. Weights are logarithms.
#[derive(Debug)]
struct Answers {
    best: f64,
    count: Count,
    inside: f64,
    /// By rule label.
    expected: BTreeMap<String, f64>,
    /// What weight tables are fitted to.
    rivals: f64,
}

/// Sums over a cycle are approximations.
fn agree(one: f64, other: f64) -> bool {
    one == other || (one - other).abs() < 1e-5 * one.abs().max(1.0)
}

impl PartialEq for Answers {
    fn eq(&self, other: &Self) -> bool {
        let uses = |answers: &Self, label| answers.expected.get(label).copied().unwrap_or(0.0);
        let mut labels = self.expected.keys().chain(other.expected.keys());
        self.count == other.count
            && [(self.best, other.best), (self.inside, other.inside), (self.rivals, other.rivals)]
                .iter()
                .all(|it| agree(it.0, it.1))
            && labels.all(|label| agree(uses(self, label), uses(other, label)))
    }
}

/// The outer None is for an input whose derivations gain weight, or whose sum converges too slowly to be compared.
fn answers(grammar: &Grammar, setup: &Setup, inputs: &[Input], max_steps: u64) -> Vec<Option<Option<Answers>>> {
    let translator = |sums, query| {
        let options = Options { count: sums, inside: sums, max_steps, ..Options::default() };
        Translator::with_setup(grammar, &options, Setup { query, ..setup.clone() }).unwrap()
    };
    let (best, sums, rivals) =
        (translator(false, None), translator(true, None), translator(false, Some(Query::SumOfRivals)));
    let weights: IndexVec<_, f64> = grammar.0.rules.iter().map(|rule| rule.log_weight).collect();
    let answer = |input| {
        let totals = sums.translate(input)?;
        let (likelihood, uses) = sums.expect(input, &weights)?;
        assert!(agree(likelihood, totals.log_inside.unwrap()), "training sums over other derivations");
        let mut expected = BTreeMap::new();
        uses.into_iter()
            .for_each(|(rule, count)| *expected.entry(grammar.0.label_name(rule).into()).or_default() += count);
        let rivals = rivals.with_forest(input, |forest, root, shapes| {
            let (mut best, budget) = (Best::default(), &mut Budget::unlimited());
            best.compute(forest, root, budget).unwrap();
            Sum::new((forest, &best, root), shapes, Orders::Merged, budget).unwrap().log_inside(budget).unwrap()
        })?;
        let best = best.translate(input)?.derivations[0].log_weight;
        assert!(agree(best, totals.derivations[0].log_weight));
        Ok(Answers { best, count: totals.count.unwrap(), inside: likelihood, expected, rivals })
    };
    let outcome = |input| match answer(input) {
        Ok(answers) => Some(Some(answers)),
        Err(Failure::NoParse(..)) => {
            Some(None).filter(|_| best.translate(input).is_err()).or_else(|| panic!("only the best parses"))
        }
        Err(_) => None,
    };
    inputs.iter().map(outcome).collect()
}

/// Compares every switch with the reference, and gives the number of inputs that have a derivation. The `unused` rules
/// must be in none.
pub fn check_switches(load: impl Fn(&str) -> Grammar, unused: &str, inputs: &[Input], seed: usize) -> usize {
    let grammar = load("");
    let plain = Tuning::OPTIMISATIONS.into_iter().fold(Tuning::default(), Tuning::without);
    let reference = answers(&grammar, &forced(plain, Some(Strategy::Upward)), inputs, 200_000);
    let inputs: Vec<Input> = inputs.iter().zip(&reference).filter(|it| it.1.is_some()).map(|it| it.0.clone()).collect();
    let reference: Vec<_> = reference.into_iter().filter(Option::is_some).collect();
    let compare = |grammar: &Grammar, setup: Setup, name: &str| {
        for ((found, wanted), input) in answers(grammar, &setup, &inputs, 1 << 30).iter().zip(&reference).zip(&inputs) {
            assert_eq!(found, wanted, "{name}, {:?}, on {}", setup.tuning.strategy, input.values[0]);
        }
    };
    for (name, tuning) in [("usual", Tuning::default()), ("eager", Tuning::eager()), ("hasty", Tuning::hasty())] {
        STRATEGIES.into_iter().for_each(|strategy| compare(&grammar, forced(tuning, Some(strategy)), name));
    }
    for (number, optimisation) in Tuning::OPTIMISATIONS.into_iter().enumerate() {
        let setup = forced(Tuning::eager().without(optimisation), Some(STRATEGIES[(seed + number) % 3]));
        compare(&grammar, setup, &format!("without {optimisation:?}"));
    }
    compare(&grammar, Setup::default(), "as decided");
    compare(&load(unused), Setup::default(), "with unused rules");
    reference.iter().filter(|answers| matches!(answers, Some(Some(_)))).count()
}

/// Rules that compete for the dependents of one word: in layers above each other, two at a time, through a child, and
/// in cycles. Brute force would not get past three dependents.
fn star_grammar(random: &mut fastrand::Rng) -> String {
    let mut text = "include 'prelude'\ninterpretation i: rooted graph\nS! -> top(A) [0.5] [i] ?1\n\
                    A -> word [0.5] [i] node(?w)\nS -> any(S, S) [0.1] [i] edge(?1, ?r, ?2)\nR -> bare [i] '(h<root>)'\n"
        .to_owned();
    for number in 0..random.usize(3..8) {
        let [lhs, other] = [(); 2].map(|()| ["S", "A", "A", "B"][random.usize(..4)]);
        let [one, two] = [(); 2].map(|()| ["p", "p", "q"][random.usize(..3)]);
        let (lhs, children, term) = match random.usize(..10) {
            0 | 1 => (lhs, format!("{lhs}, S"), format!("edge(?1, {one}, ?2)")),
            2 => (lhs, format!("{lhs}, S"), format!("edge(?1, {one}, ?2) where ?2.upos = N")),
            3 => (lhs, format!("{lhs}, S, A"), format!("edge(edge(?1, {one}, ?2), {two}, ?3)")),
            4 => (lhs, format!("{other}, S"), format!("edge(?1, {one}, ?2)")),
            5 => (lhs, other.into(), "?1".into()),
            6 => (lhs, format!("{other}, R"), "merge(?1, ?2)".into()),
            9 if random.bool() => (lhs, format!("{lhs}, S, R"), format!("merge(edge(?1, {one}, ?2), ?3)")),
            7 => ("R", "R, S".into(), format!("edge(?1, {one}, ?2)")),
            8 => (lhs, format!("{lhs}, S"), format!("edge(?1, {one}, ?2) where ?1.upos = ?2.upos or ?2 has q")),
            _ => (lhs, lhs.into(), format!("edge(?1, {one}, node(x))")),
        };
        text += &format!("{lhs} -> r{number}({children}) [{}] [i] {term}\n", ["0.1", "0.15", "0.2"][random.usize(..3)]);
    }
    text + "B -> down(A) [0.3] [i] ?1\n"
}

fn star(random: &mut fastrand::Rng) -> String {
    let mut rows = "1\th\th\tN\t_\t_\t0\troot\t_\t_\n".to_owned();
    for id in 2..random.usize(3..8) {
        let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
        let (lemma, tag, relation) = (pick(&["x", "x", "y"]), pick(&["N", "N", "V"]), pick(&["p", "p", "q"]));
        let head = if random.usize(..6) == 0 { id - 1 } else { 1 };
        rows += &format!("{id}\t{lemma}\t{lemma}\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n");
    }
    rows + "\n"
}

/// One is out of reach, one cannot be predicted, one is heavy, and one tells any two words apart.
const UNUSED_BY_STARS: &str = "
    Lost -> lost(Lost, Lost) [3] [i] merge(?1, ?2)
    Lost -> lost_word [i] node(?w)
    A -> never(Y, S) [i] f_dep(merge(?1, r_dep(?2)))
    Y -> z [i] '(h<root> :zzz (d<dep>))'
    Y -> zz(Y, Y) [2] [i] f_m(merge(r_dep_m(?1), r_root_m(?2)))
    S -> ordered(S, S) [i] edge(?1, zzz, ?2) where ?1 < ?2";

#[test]
fn no_switch_changes_an_answer_about_a_word_with_many_dependents() {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(30);
    let (mut parsed, mut listed) = (0, 0);
    for seed in 0..cases {
        let random = &mut fastrand::Rng::with_seed(seed as u64);
        let (text, treebank) = (star_grammar(random), (0..4).map(|_| star(random)).collect::<String>());
        println!("seed {seed}\n{text}{treebank}");
        let load = |more: &str| Grammar::from_text(&format!("{text}{more}")).unwrap();
        let translator =
            |best| Translator::new(&load(""), &Options { best, count: true, ..Options::default() }).unwrap();
        let (counter, lister) = (translator(1), translator(usize::MAX));
        let inputs: Vec<Input> =
            counter.read("stars.conllu", treebank.as_bytes()).unwrap().map(Result::unwrap).collect();
        parsed += check_switches(load, UNUSED_BY_STARS, &inputs, seed);
        for input in inputs.iter().filter(|input| counter.translate(input).unwrap().count() < Some(300.0)) {
            let all = lister.translate(input).unwrap();
            assert_eq!(all.count(), Some(all.derivations.len() as f64), "{}", input.values[0]);
            listed += 1;
        }
    }
    assert!(parsed > 3 * cases && listed > cases, "{parsed} inputs parsed, and {listed} were listed");
}

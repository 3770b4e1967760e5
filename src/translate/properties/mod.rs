//! The parser against brute force, on random grammars in every algebra.

mod conditions;
mod grammars;
mod sets;
mod sets_fuzz;
mod strategies;
mod word_order;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::canonical::CanonicalForm;
use super::evaluate::Evaluator;
use super::labels::Context;
use super::{Failure, Options, Translation, Translator};
use crate::algebra::{Instruction, Operator};
use crate::compile::Tuning;
use crate::compile::patterns::shape::no_shapes;
use crate::forest::{self, Forest, ItemId, Origin, Reader, UseId};
use crate::grammar::{Grammar, InterpretationId, Irtg};
use crate::limits::Budget;
use crate::stream::Input;
use crate::value::{Notation, Value};

const ONLY: InterpretationId = InterpretationId::from_raw_unchecked(0);
const MAX_DERIVATIONS: usize = 400;
const LISTED: usize = 25;

/// A derivation that was made by brute force.
struct Known {
    term: String,
    log_weight: f64,
    is_whole: bool,
    value: Value,
    form: CanonicalForm,
    /// No edge or label of its value comes from two rules. Only such derivations need be found.
    is_disjoint: bool,
}

fn form(grammar: &Irtg, value: &Value) -> CanonicalForm {
    CanonicalForm::of(value, grammar.interpretations[ONLY].rooted, &mut Budget::unlimited()).unwrap()
}

/// The derivations of every nonterminal, by size, as items with one edge each.
fn derivations(grammar: &Irtg, forest: &mut Forest) -> Vec<(usize, ItemId, f64)> {
    let mut all: Vec<(usize, usize, ItemId, f64)> = Vec::new();
    for size in 1..=8 {
        let smaller = all.clone();
        for (id, rule) in grammar.rules.iter_enumerated() {
            let mut choices = vec![(1, Vec::new(), rule.log_weight)];
            for child in &rule.children {
                let extend = |(used, items, weight): &(usize, Vec<ItemId>, f64)| {
                    let fitting = smaller.iter().filter(|known| known.0 == child.index() && used + known.1 <= size);
                    fitting
                        .map(|known| (used + known.1, [&items[..], &[known.2]].concat(), weight + known.3))
                        .collect::<Vec<_>>()
                };
                choices = choices.iter().flat_map(extend).collect();
            }
            for (_, children, log_weight) in choices.into_iter().filter(|choice| choice.0 == size).take(MAX_DERIVATIONS)
            {
                let item = forest.add_item();
                forest.add_edge(item, Origin::Rule(id), 0.0, &children, &[]);
                all.push((rule.lhs.index(), size, item, log_weight));
            }
        }
        if all.len() > MAX_DERIVATIONS {
            break;
        }
    }
    all.into_iter().map(|(lhs, _, item, log_weight)| (lhs, item, log_weight)).collect()
}

fn edges_written(grammar: &Irtg, tree: &forest::Derivation, node: UseId) -> usize {
    let edges = |instruction: &Instruction| match instruction {
        Instruction::Child(child) => edges_written(grammar, tree, tree.children(node)[usize::from(*child)]),
        Instruction::Operate(Operator::Build(fragment)) => fragment.graph.edge_count(),
        Instruction::Operate(_) | Instruction::Apply(_) => 0,
    };
    grammar.term(tree.rule(node), ONLY).unwrap().program.iter().map(edges).sum()
}

fn brute_force(grammar: &Irtg) -> Vec<Known> {
    let (mut forest, mut reader, mut evaluator) = (Forest::default(), Reader::default(), Evaluator::default());
    let budget = &mut Budget::unlimited();
    let mut known = Vec::new();
    for (lhs, item, log_weight) in derivations(grammar, &mut forest) {
        let only_edge = |item, _| (forest.edges_of(item).next().unwrap(), &[][..]);
        reader.read((grammar, no_shapes(), &forest), (item, 0), only_edge, budget).unwrap();
        let (derivation, mut term) = (&reader.derivation, String::new());
        derivation.write(grammar, &mut term);
        let value = evaluator.evaluate(Context { grammar, derivation, inputs: &[] }, ONLY, budget).unwrap().value;
        let is_saturated = evaluator.take_type().is_none_or(|open| open.is_empty());
        let has_top = |value: &Value| value.top.is_some() || !grammar.interpretations[ONLY].rooted;
        known.extend(value.filter(has_top).map(|value| Known {
            term,
            log_weight,
            is_whole: grammar.starts[0].index() == lhs && is_saturated,
            form: form(grammar, &value),
            is_disjoint: value.notation.is_ordered()
                || value.graph.edge_count() == edges_written(grammar, derivation, derivation.root()),
            value,
        }));
    }
    known
}

/// The value as a user would give it: written out and read again.
fn as_input(value: &Value) -> Option<Input> {
    let mut text = String::new();
    match value.notation {
        // With no external nodes listed, an input says nothing about them.
        Notation::Hypergraph if value.externals.is_empty() => return None,
        Notation::Hypergraph => crate::format::braces::write(value, &mut Default::default(), &mut text),
        Notation::String if value.externals.len() > 2 => return None,
        _ => text = value.to_string(),
    }
    Some(Input::of(vec![crate::format::read_value(&text, value.notation).expect(&text)]))
}

fn translate(translator: &Translator, input: &Input) -> Translation {
    match translator.translate(input) {
        Err(Failure::NoParse(..)) => Translation::of(Vec::new()),
        outcome => outcome.unwrap(),
    }
}

fn close(one: f64, other: f64) -> bool {
    (one - other).abs() < 1e-7
}

/// The list must be sound, in order, and hold each known derivation that outweighs its last.
fn check_list(grammar: &Irtg, listed: &Translation, most: usize, target: &Known, known: &[Known]) {
    let found: BTreeMap<String, f64> =
        listed.derivations.iter().map(|found| (found.to_string(), found.log_weight)).collect();
    assert_eq!(found.len(), listed.derivations.len(), "a derivation is listed twice");
    assert!(listed.derivations.is_sorted_by(|one, other| one.log_weight >= other.log_weight - 1e-9));
    for derivation in &listed.derivations {
        assert!(
            derivation.values[0].as_ref().is_some_and(|value| form(grammar, value) == target.form),
            "{derivation} is unsound"
        );
        let tree = &derivation.tree;
        assert!(close(
            derivation.log_weight,
            tree.top_down().iter().map(|&node| grammar.rules[tree.rule(node)].log_weight).sum()
        ));
        let fits = |node: &UseId| {
            let lhs = tree.children(*node).iter().map(|&child| grammar.rules[tree.rule(child)].lhs);
            lhs.eq(grammar.rules[tree.rule(*node)].children.iter().copied())
        };
        assert!(tree.top_down().iter().all(fits) && grammar.rules[tree.rule(tree.root())].lhs == grammar.starts[0]);
    }
    let bar = listed.derivations.get(most - 1).map_or(f64::NEG_INFINITY, |last| last.log_weight + 1e-7);
    for wanted in known.iter().filter(|known| known.is_whole && known.is_disjoint && known.form == target.form) {
        assert!(found.contains_key(&wanted.term) || wanted.log_weight <= bar, "{} is missing", wanted.term);
    }
}

fn check_totals(listed: &Translation) {
    let Some(count) = listed.count() else { return };
    let sum = listed.derivations.iter().map(|derivation| derivation.weight()).sum::<f64>().ln();
    if listed.derivations.len() < LISTED {
        assert_eq!(count, listed.derivations.len() as f64);
        assert!(close(listed.log_inside.unwrap(), sum));
    } else {
        assert!(count >= LISTED as f64 && listed.log_inside.unwrap() >= sum - 1e-7);
    }
}

/// Returns how many inputs had a derivation.
fn check_grammar(text: &str, number: usize) -> usize {
    let grammar = Grammar::from_text(text).unwrap();
    let known = brute_force(&grammar.0);
    let mut seen = BTreeSet::new();
    let small = known.iter().filter(|known| known.value.graph.edge_count() <= 9 && known.value.graph.node_count <= 9);
    let targets: Vec<_> = small.filter(|known| seen.insert(known.value.to_string())).collect();
    let targets =
        targets.iter().step_by(targets.len() / 8 + 1).filter_map(|&target| Some((target, as_input(&target.value)?)));
    let targets: Vec<_> = targets.collect();
    let ways = [None].into_iter().chain(strategies::STRATEGIES.map(Some));
    let mut weights: BTreeMap<(usize, usize), Vec<f64>> = BTreeMap::new();
    for (way, (best, totals)) in
        ways.flat_map(|way| [(1, false), (1, true), (LISTED, false), (LISTED, true)].map(|asked| (way, asked)))
    {
        let options =
            Options { to: vec!["i".into()], best, count: totals && best > 1, inside: totals, ..Options::default() };
        let translator = Translator::with_setup(&grammar, &options, strategies::forced(Tuning::eager(), way)).unwrap();
        for (index, (target, input)) in targets.iter().enumerate() {
            println!("{way:?}, best {best}, totals {totals}: {}", input.values[0]);
            let listed = translate(&translator, input);
            check_list(&grammar.0, &listed, best, target, &known);
            check_totals(&listed);
            let found: Vec<f64> = listed.derivations.iter().map(|derivation| derivation.log_weight).collect();
            let first = weights.entry((index, best)).or_insert(found.clone());
            assert!(first.len() == found.len() && first.iter().zip(&found).all(|(&one, &other)| close(one, other)));
        }
    }
    if number.is_multiple_of(3) {
        let inputs: Vec<Input> = targets.into_iter().map(|target| target.1).collect();
        // The copy's nonterminals are out of reach, and its weights would forbid a search for the best first.
        let rules = text.split_once('\n').unwrap().1.replace('!', "").replace(" [0.", " [2.");
        let lines = rules.lines().map(|line| match line.starts_with("[i]") {
            true => format!("{line}\n"),
            false => {
                format!("{}\n", line.replace('S', "S2").replace('A', "A2").replace('B', "B2").replace("-> r", "-> q"))
            }
        });
        let load = |more: &str| Grammar::from_text(&format!("{text}{more}")).unwrap();
        strategies::check_switches(load, &lines.collect::<String>(), &inputs, number / 3);
    }
    weights.iter().filter(|((_, best), found)| *best == 1 && !found.is_empty()).count()
}

fn check(algebra: &'static str, term: grammars::TermMaker) {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(40);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let (parsed, number) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let outcome = TestRunner::new(config).run(&grammars::grammar(algebra, term).boxed(), |text| {
        parsed.set(parsed.get() + check_grammar(&text, number.replace(number.get() + 1)));
        Ok(())
    });
    assert!(outcome.is_ok(), "{}", outcome.unwrap_err().to_string().replace("\\n", "\n"));
    assert!(parsed.get() >= cases as usize, "only {} inputs had a derivation", parsed.get());
}

macro_rules! properties {
    ($($name:ident: $algebra:literal, $term:ident;)*) => {$(
        #[test]
        fn $name() {
            check($algebra, grammars::$term);
        }
    )*};
}

properties! {
    graphs: "graph", wild_graph;
    rooted_graphs: "rooted graph", wild_graph;
    graphs_with_attachments: "graph", attaching_graph;
    rooted_graphs_with_attachments: "rooted graph", attaching_graph;
    apply_modify: "am", apply_modify;
    hypergraphs: "hrg", hypergraph;
    strings: "string", string;
    wide_strings: "wide-string", wide_string;
    tag_strings: "tag-string", tag_string;
    trees: "tree", tree;
    trees_with_arities: "tree-with-arities", tree;
    binarizing_trees: "binarizing-tree", binarizing_tree;
    binarizing_trees_with_arities: "binarizing-tree-with-arities", binarizing_tree;
    tag_trees: "tag-tree", tag_tree;
}

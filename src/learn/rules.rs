//! Rule weights by expectation maximisation. Where an input has one derivation, that is counting.

use index_vec::IndexVec;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Corpus, Deriver, Progress, Settings, TrainingError};
use crate::compile::Query;
use crate::compile::patterns::shape::no_shapes;
use crate::forest::{Best, Forest, ItemId, Origin, Plain};
use crate::format::{excerpt, term};
use crate::grammar::{Irtg, Nonterminal, RuleId};
use crate::hypergraph::Node;
use crate::limits::{Budget, Limits};
use crate::stream::Input;
use crate::translate::{Expectation, Failure, Options, Parsed, Translator};
use crate::value::Value;

/// Parsing several graphs at once takes time that doubles with each dependent of a word.
const MAX_JOINT_DEGREE: u32 = 12;
/// Inputs are summed in groups of a fixed size, so that the sums do not depend on the threads.
const GROUP: usize = 256;

pub type LogWeights = IndexVec<RuleId, f64>;

struct Trainer<'a> {
    grammar: &'a Irtg,
    parser: Translator,
    deriver: Option<Deriver>,
    limits: Limits,
}

pub fn train_rules(
    corpus: &Corpus,
    settings: Settings,
    mut report: impl FnMut(Progress),
) -> Result<LogWeights, TrainingError> {
    let (grammar, limits) = (&*corpus.grammar.0, settings.limits);
    let parser = corpus.translator(&corpus.given, &corpus.given[..1], Options::within(limits), Some(Query::Sum))?;
    let trainer = Trainer {
        grammar,
        parser,
        deriver: (corpus.given.len() > 1).then(|| Deriver::new(corpus, limits)).transpose()?,
        limits,
    };
    let mut weights = normalised(grammar, grammar.rules.iter().map(|rule| rule.log_weight.exp()).collect());
    let mut usable: Vec<usize> = (0..corpus.inputs.len()).collect();
    let mut previous = f64::NEG_INFINITY;
    for number in 1..=settings.iterations {
        let mut counts: IndexVec<RuleId, f64> = grammar.rules.iter().map(|_| settings.smoothing).collect();
        let mut log_likelihood = 0.0;
        for group in std::mem::take(&mut usable).chunks(GROUP) {
            let expectations: Vec<_> =
                group.par_iter().map(|&index| trainer.expect(&corpus.inputs[index], &weights)).collect();
            for (&index, expectation) in group.iter().zip(expectations) {
                match expectation {
                    Ok((own, uses)) => {
                        log_likelihood += own;
                        uses.into_iter().for_each(|(rule, count)| counts[rule] += count);
                        usable.push(index);
                    }
                    Err(failure) => report(Progress::Skipped(index, failure)),
                }
            }
        }
        if usable.is_empty() {
            return Err(TrainingError::NothingToLearnFrom);
        }
        let prior = if settings.smoothing > 0.0 { settings.smoothing * weights.iter().sum::<f64>() } else { 0.0 };
        let with_prior = log_likelihood + prior;
        report(Progress::Iteration { number, log_likelihood, with_prior });
        weights = normalised(grammar, counts);
        if with_prior - std::mem::replace(&mut previous, with_prior) <= 1e-6 * with_prior.abs() {
            break;
        }
    }
    Ok(weights)
}

/// Each nonterminal's rules come to weigh 1 together.
fn normalised(grammar: &Irtg, counts: IndexVec<RuleId, f64>) -> LogWeights {
    let totals: IndexVec<Nonterminal, f64> =
        grammar.rules_of.iter().map(|rules| rules.iter().map(|&rule| counts[rule]).sum()).collect();
    let share = |(id, rule): (RuleId, &crate::grammar::Rule)| match totals[rule.lhs] {
        0.0 => 1.0 / grammar.rules_of[rule.lhs].len() as f64,
        total => counts[id] / total,
    };
    grammar.rules.iter_enumerated().map(share).map(f64::ln).collect()
}

impl Trainer<'_> {
    fn expect(&self, input: &Input, weights: &LogWeights) -> Result<Expectation, Failure> {
        let is_crowded = |value: &Value| !value.notation.is_ordered() && value.graph.max_degree() > MAX_JOINT_DEGREE;
        let of_all = || self.parser.expect(input, weights);
        let expectation = match (&input.derivation, &self.deriver) {
            (Some(derivation), _) => self.expect_in(self.runs(derivation)?, weights),
            (None, None) => of_all(),
            (None, Some(deriver)) => match (!input.values().any(is_crowded)).then(of_all) {
                None | Some(Err(Failure::Limit(..))) => {
                    self.expect_in(Plain::of_derivation(&deriver.derive(input)?), weights)
                }
                Some(outcome) => outcome,
            },
        }?;
        match expectation.0 {
            f64::INFINITY => Err(Failure::limit("its derivations have no finite weight")),
            f64::NEG_INFINITY => Err(Failure::no_parse("the grammar has no such derivation, or none with any weight")),
            _ => Ok(expectation),
        }
    }

    /// For derivations that were not found by parsing.
    fn expect_in(&self, Plain { mut forest, root }: Plain, weights: &LogWeights) -> Result<Expectation, Failure> {
        let (mut best, shapes, budget) = (Best::default(), no_shapes(), &mut Budget::new(self.limits));
        forest.reweigh(shapes, weights);
        best.compute(&forest, root, budget).map_err(|failure| self.parser.failure(failure, shapes))?;
        let parsed = Parsed { forest: &forest, best: &best, root, shapes, inputs: &[] };
        self.parser.selector().expect(parsed, budget).map_err(|exceeded| self.parser.failure(exceeded, shapes))
    }

    /// The ways to read a term of rule labels as rules, since several rules may share a label.
    fn runs(&self, derivation: &str) -> Result<Plain, Failure> {
        let grammar = self.grammar;
        let tree = term::read(derivation)
            .map_err(|error| Failure::bad_input(format!("in the derivation: {}", error.message)))?;
        let mut forest = Forest::default();
        let mut items: FxHashMap<(Node, Nonterminal), ItemId> = FxHashMap::default();
        // A term's edges come children first.
        for (label, nodes) in tree.graph.edges() {
            let name = tree.str(label.text);
            let label = grammar
                .label_names
                .get(name)
                .ok_or_else(|| Failure::bad_input(format!("no rule has the label `{}`", excerpt(name))))?;
            for &id in grammar.labels[label].rules.iter().filter(|_| grammar.labels[label].arity + 1 == nodes.len()) {
                let children = nodes[1..]
                    .iter()
                    .zip(&grammar.rules[id].children)
                    .map(|(&node, &child)| items.get(&(node, child)).copied());
                let Some(children) = children.collect::<Option<Vec<_>>>() else { continue };
                let item = *items.entry((nodes[0], grammar.rules[id].lhs)).or_insert_with(|| forest.add_item());
                forest.add_edge(item, Origin::Rule(id), 0.0, &children, &[]);
            }
        }
        let root = forest.add_item();
        for &start in grammar.starts.iter().filter_map(|&start| items.get(&(tree.externals[0], start))) {
            forest.add_edge(root, Origin::Start, 0.0, &[start], &[]);
        }
        Ok(Plain { forest, root })
    }
}

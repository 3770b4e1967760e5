//! Fits the factors of weight tables.
//!
//! An example's value is parsed, and the factors are moved so as to make its true derivation likely
//! among all those of the value: by the difference between its counts and the expected ones, which
//! inside and outside weights give.
//!
//! Derivations that differ only in the order of attachments count as one here. The tables are there to pick the best
//! derivation, and an analysis gains nothing in that by having many orders.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::observation::words_at;
use super::{Progress, Settings, TrainingError};
use crate::compile::patterns::shape::Shapes;
use crate::forest::{Best, EdgeId, Forest, ItemId, Orders, Sum, log_add};
use crate::grammar::{InputIndex, InterpretationId, Irtg, LabelId, Row, Scene, Table};
use crate::hypergraph::Node;
use crate::limits::Budget;
use crate::stream::Input;
use crate::translate::{Failure, Translator, Weighed};
use crate::value::Value;

const LEARNING_RATE: f64 = 0.3;
/// Inputs whose gradients are found with the same factors, and so on several threads.
const GROUP: usize = 8;

/// One use of a rule in a true derivation.
pub struct Event {
    pub label: LabelId,
    pub roots: Vec<Option<Node>>,
    pub values: Vec<Option<String>>,
}

pub struct Example {
    pub index: usize,
    pub input: Input,
    pub events: Vec<Event>,
    /// The weight of the true derivation's rules, without their tables.
    pub log_weight: f64,
}

pub struct Learner<'a> {
    /// The grammar with blank tables, whose factors are numbered in the order of the lines.
    pub grammar: &'a Irtg,
    pub target: InterpretationId,
    pub parser: Translator,
    pub settings: Settings,
}

type Gradient = FxHashMap<u32, f64>;

/// Training writes tables that look at children alone. Another is a written one that it does not replace.
fn is_learnable(table: &&Table) -> bool {
    table.tested.is_empty()
}

type Rows<'a> = smallvec::SmallVec<[&'a Row; 16]>;

/// A rule with certain words at its children.
struct RuleInstance<'a> {
    /// For each table, the rows that apply and the chance of each value.
    tables: Vec<(Rows<'a>, Vec<f64>)>,
    /// That of all choices of values together.
    log_weight: f64,
    expected: f64,
}

impl<'a> RuleInstance<'a> {
    fn new(tables: impl Iterator<Item = (&'a Table, Rows<'a>)>, factors: &[f64]) -> Self {
        let mut instance = Self { tables: Vec::new(), log_weight: 0.0, expected: 0.0 };
        for (table, rows) in tables {
            let scores = table.scores(&rows, factors);
            let total = scores.iter().copied().fold(f64::NEG_INFINITY, log_add);
            instance.tables.push((rows, scores.iter().map(|score| (score - total).exp()).collect()));
            instance.log_weight += total;
        }
        instance
    }
}

impl Learner<'_> {
    /// The example's conditional log-likelihood, and its gradient.
    fn gradient(&self, example: &Example, factors: &[f64]) -> Result<(f64, Gradient), Failure> {
        let (grammar, value) = (self.grammar, &example.input.values[0]);
        let scene = Scene { grammar, value, index: &InputIndex::of(grammar, value) };
        let (mut gradient, mut key, mut log_weight) = (Gradient::default(), String::new(), example.log_weight);
        let choices: &Value = &self.grammar.weights.choices;
        for event in &example.events {
            for table in self.grammar.labels[event.label].terms[self.target]
                .iter()
                .flat_map(|term| &term.tables)
                .filter(is_learnable)
            {
                let value =
                    table.variable.map(|variable| event.values.get(usize::from(variable)).and_then(Option::as_deref));
                let is_true = |index: u16| {
                    value.is_none_or(|value| value == Some(choices.label(table.values[usize::from(index)] as usize)))
                };
                for &(_, factor) in table
                    .rows_at(scene, &words_at(scene, &event.roots), &mut key)
                    .into_iter()
                    .flatten()
                    .filter(|entry| is_true(entry.0))
                {
                    *gradient.entry(factor).or_default() += 1.0;
                    log_weight += factors[factor as usize];
                }
            }
        }
        let subtract = |forest: &mut Forest, root, shapes: &Shapes| {
            self.subtract_expected((forest, root, shapes), scene, factors, &mut gradient)
        };
        let log_total = self.parser.with_forest(&example.input, subtract)??;
        Ok((log_weight - log_total, gradient))
    }

    fn subtract_expected(
        &self,
        (forest, root, shapes): (&mut Forest, ItemId, &Shapes),
        scene: Scene,
        factors: &[f64],
        gradient: &mut Gradient,
    ) -> Result<f64, Failure> {
        let (mut instances, mut numbers, mut key) = (Vec::new(), FxHashMap::default(), String::new());
        let mut instance_of = vec![None; forest.edge_count()];
        for edge in forest.edge_ids() {
            let Some(Weighed { label, tables, roots, .. }) =
                Weighed::of(self.grammar, self.target, shapes, forest, edge)
            else {
                continue;
            };
            let number = *numbers.entry((label, roots)).or_insert_with_key(|(_, roots)| {
                let (learnable, words) = (tables.iter().filter(is_learnable), words_at(scene, roots));
                let rows = learnable.map(|table| (table, table.rows_at(scene, &words, &mut key)));
                instances.push(RuleInstance::new(rows, factors));
                instances.len() - 1
            });
            *forest.log_weight_mut(edge) += instances[number].log_weight;
            instance_of[edge.index()] = Some(number);
        }
        let (mut best, budget) = (Best::default(), &mut Budget::new(self.settings.limits));
        best.compute(forest, root, budget).map_err(|failure| self.parser.failure(failure, shapes))?;
        let count = |edge: EdgeId, expected| {
            instance_of[edge.index()].into_iter().for_each(|number| instances[number].expected += expected)
        };
        let log_total = Sum::new((forest, &best, root), shapes, Orders::Merged, budget)
            .and_then(|sum| sum.expected_uses(budget, count))
            .map_err(|exceeded| self.parser.failure(exceeded, shapes))?;
        for RuleInstance { tables, expected, .. } in instances.iter().filter(|instance| instance.expected > 1e-6) {
            for (rows, chances) in tables {
                rows.iter().copied().flatten().for_each(|&(value, factor)| {
                    *gradient.entry(factor).or_default() -= expected * chances[usize::from(value)]
                });
            }
        }
        Some(log_total).filter(|total| total.is_finite()).ok_or(Failure::limit("its derivations have no finite weight"))
    }

    /// AdaGrad, with each factor drawn toward 1 by the smoothing.
    pub fn learn(
        &self,
        mut examples: Vec<Example>,
        report: &mut dyn FnMut(Progress),
    ) -> Result<Vec<f64>, TrainingError> {
        let mut factors = vec![0.0; self.grammar.weights.log_factors.len()];
        let mut squares = vec![0.1; factors.len()];
        let mut random = fastrand::Rng::with_seed(0);
        let decay = self.settings.smoothing;
        for number in 1..=self.settings.iterations {
            random.shuffle(&mut examples);
            let (mut log_likelihood, mut failed) = (0.0, Vec::new());
            for group in examples.chunks(GROUP) {
                let gradients: Vec<_> = group.par_iter().map(|example| self.gradient(example, &factors)).collect();
                for (example, outcome) in group.iter().zip(gradients) {
                    let Ok((own, gradient)) =
                        outcome.map_err(|failure| report(Progress::Skipped(example.index, failure)))
                    else {
                        failed.push(example.index);
                        continue;
                    };
                    log_likelihood += own;
                    for (factor, slope) in gradient.into_iter().map(|(factor, slope)| (factor as usize, slope)) {
                        squares[factor] += slope * slope;
                        factors[factor] += LEARNING_RATE * slope / f64::sqrt(squares[factor]);
                    }
                }
            }
            examples.retain(|example| !failed.contains(&example.index));
            if examples.is_empty() {
                return Err(TrainingError::NothingToLearnFrom);
            }
            factors
                .iter_mut()
                .zip(&squares)
                .for_each(|(factor, square)| *factor /= 1.0 + decay * LEARNING_RATE / square.sqrt());
            let prior = -0.5 * decay * factors.iter().map(|factor| factor * factor).sum::<f64>();
            report(Progress::Iteration { number, log_likelihood, with_prior: log_likelihood + prior });
        }
        Ok(factors)
    }
}

//! Fits the factors of weight tables.
//!
//! An example's value is parsed, and the factors are moved so as to make its true derivation likely
//! among all those of the value: by the difference between its counts and the expected ones, which
//! inside and outside weights give.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::observation::words_at;
use super::{Progress, Settings, TrainingError};
use crate::compile::shape::Shapes;
use crate::forest::{self, Best, EdgeId, Forest, ItemId, log_add};
use crate::grammar::{InputIndex, InterpretationId, Irtg, LabelId, Row, Scene, Table};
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
    pub roots: Vec<u32>,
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
        // A rule at one place: each table's rows and its values' chances, their total weight, and
        // how often it is expected.
        type Place<'r> = (Vec<(smallvec::SmallVec<[&'r Row; 16]>, Vec<f64>)>, f64, f64);
        let (mut places, mut numbers, mut key) = (Vec::<Place>::new(), FxHashMap::default(), String::new());
        let mut place_of = vec![None; forest.edge_count()];
        for edge in 0..forest.edge_count() as EdgeId {
            let Some(Weighed { label, tables, roots, .. }) =
                Weighed::of(self.grammar, self.target, shapes, forest, edge)
            else {
                continue;
            };
            let number = *numbers.entry((label, roots)).or_insert_with_key(|(_, roots)| {
                let mut place: Place = (Vec::new(), 0.0, 0.0);
                for table in tables.iter().filter(is_learnable) {
                    let rows = table.rows_at(scene, &words_at(scene, roots), &mut key);
                    let scores = table.scores(&rows, factors);
                    let total = scores.iter().copied().fold(f64::NEG_INFINITY, log_add);
                    place.0.push((rows, scores.iter().map(|score| (score - total).exp()).collect()));
                    place.1 += total;
                }
                places.push(place);
                places.len() - 1
            });
            *forest.log_weight_mut(edge) += places[number].1;
            place_of[edge as usize] = Some(number);
        }
        let (mut best, budget) = (Best::default(), &mut Budget::new(self.settings.limits));
        best.compute(forest, root, budget).map_err(|failure| self.parser.failure(failure, shapes))?;
        let count = |edge: EdgeId, expected| {
            place_of[edge as usize].into_iter().for_each(|number| places[number].2 += expected)
        };
        let log_total = forest::expected_uses(forest, &best, root, budget, count)
            .map_err(|exceeded| self.parser.failure(exceeded, shapes))?;
        for (tables, _, expected) in places.iter().filter(|place| place.2 > 1e-6) {
            for (rows, chances) in tables {
                rows.iter().copied().flatten().for_each(|&(value, factor)| {
                    *gradient.entry(factor).or_default() -= expected * chances[usize::from(value)]
                });
            }
        }
        Some(log_total)
            .filter(|total| total.is_finite())
            .ok_or(Failure::Limit("its derivations have no finite weight".into()))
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

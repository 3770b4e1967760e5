//! Weight tables for parsing from one interpretation.
//!
//! Each input's derivation is evaluated in that interpretation, and the value is parsed again. The
//! factors are moved so as to make the true derivation likely among all those of the value: by the
//! difference between its counts and the expected ones, which inside and outside weights give.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rewrite::{self, Line, Spelling};
use super::{Corpus, Deriver, Progress, Settings, TrainingError};
use crate::algebra::Instruction;
use crate::compile::shape::Shapes;
use crate::forest::{self, Best, Derivation, EdgeId, Forest, ItemId, log_add};
use crate::grammar::{Aspect, Grammar, InterpretationId, Irtg, LabelId, Observation, Observer, Row};
use crate::limits::Budget;
use crate::stream::Input;
use crate::translate::{Context, Evaluator, Failure, Options, Translator, Weighed};
use crate::value::Value;

/// What is seen this often gets a factor for every value, and not just those seen with it.
const COMMON: usize = 10;
const LEARNING_RATE: f64 = 0.3;
/// Inputs whose gradients are found with the same factors, and so on several threads.
const GROUP: usize = 8;

/// One use of a rule in a true derivation.
struct Event {
    label: LabelId,
    roots: Vec<u32>,
    values: Vec<Option<String>>,
}

struct Example {
    index: usize,
    input: Input,
    events: Vec<Event>,
    /// The weight of the true derivation's rules, without their tables.
    log_weight: f64,
}

fn binds(grammar: &Irtg, label: LabelId, interpretation: InterpretationId, variable: usize) -> bool {
    let term = grammar.labels[label].terms.get(interpretation).and_then(Option::as_ref);
    term.is_some_and(|term| term.binds(variable as u16))
}

/// The variables that parsing from `target` must guess, and that a table can name.
fn guessed(grammar: &Irtg, label: LabelId, target: InterpretationId) -> impl Iterator<Item = usize> {
    let variables = grammar.labels[label].variables.iter().enumerate();
    variables
        .filter(move |(index, variable)| !variable.name.contains([':', '.']) && !binds(grammar, label, target, *index))
        .map(|(index, _)| index)
}

/// The first interpretation that leaves open a variable which `given` binds.
pub fn guessing_interpretation(grammar: &Irtg, given: InterpretationId) -> Option<InterpretationId> {
    let mut usable = grammar.interpretations.indices().filter(|&id| grammar.interpretations[id].algebra.is_some());
    usable.find(|&id| {
        grammar
            .labels
            .indices()
            .any(|label| guessed(grammar, label, id).any(|variable| binds(grammar, label, given, variable)))
    })
}

/// What a rule's tables look at.
fn templates(arity: usize) -> Vec<Vec<Observation>> {
    use Aspect::{Edges, Label, Last2, Last3, Place, Shape};
    let mut templates = vec![Vec::new()];
    for child in 0..arity.min(4) as u16 {
        templates.extend([Label, Last2, Last3, Shape, Edges].map(|attribute| vec![(child, attribute)]));
        if child > 0 {
            let (place, shapes) = ((child, Place), vec![(0, Shape), (child, Shape)]);
            templates.extend([
                vec![place],
                vec![(child, Edges), place],
                [&shapes[..], &[place]].concat(),
                vec![(0, Edges), place],
            ]);
        }
    }
    templates
}

fn example(
    corpus: &Corpus,
    target: InterpretationId,
    derivation: &Derivation,
    index: usize,
    settings: Settings,
) -> Result<Example, Failure> {
    let grammar = &*corpus.grammar.0;
    let first = &corpus.inputs[index].values[0];
    let imported = grammar.algebra(corpus.given[0]).layout().map(|layout| layout.import(first));
    let inputs = [imported.as_ref().unwrap_or(first), &grammar.weights.choices];
    let mut evaluator = Evaluator::tracing();
    let evaluation =
        evaluator.evaluate(Context { grammar, derivation, inputs: &inputs }, target, &mut Budget::new(settings.limits));
    let mut value = evaluation
        .map_err(|exceeded| Failure::exceeded(exceeded, settings.limits))?
        .value
        .ok_or(Failure::NoParse("its translation is undefined".into()))?;
    value.top = value.top.or(Some(0));
    let mut example = Example { index, input: Input::of(vec![value]), events: Vec::new(), log_weight: 0.0 };
    let mut pending = vec![derivation.root()];
    while let Some(node) = pending.pop() {
        let (id, children) = (derivation.rule(node), derivation.children(node));
        let (rule, term) = (&grammar.rules[id], grammar.term(id, target).expect("its value is defined"));
        pending.extend(term.children().map(|child| children[usize::from(child)]));
        // An attachment that leaves no sign is in no derivation that is looked for.
        if !matches!(term.program[..], [Instruction::Child(hole)] if rule.children[usize::from(hole)] == rule.lhs) {
            let bindings = derivation.bindings(node).iter().take(grammar.variables(id).len());
            let values = bindings.map(|binding| binding.word(&inputs).map(|word| word.0.to_owned())).collect();
            example.events.push(Event {
                label: rule.label,
                roots: children.iter().map(|&child| evaluator.root_of(child)).collect(),
                values,
            });
            example.log_weight += rule.log_weight;
        }
    }
    Ok(example)
}

/// A line for all that the examples show, with each factor 1.
fn blank_lines(grammar: &Irtg, target: InterpretationId, examples: &[Example]) -> Vec<Line> {
    type Seen = BTreeMap<(Vec<Observation>, String), (usize, Vec<Option<String>>)>;
    let mut tables: BTreeMap<(LabelId, Option<usize>), Seen> = BTreeMap::new();
    let shows = |label: LabelId| {
        grammar.labels[label]
            .terms
            .get(target)
            .and_then(Option::as_ref)
            .is_some_and(|term| term.edges().next().is_some())
    };
    let mut key = String::new();
    for example in examples {
        let observer = Observer::new(&example.input.values[0]);
        for event in example.events.iter().filter(|event| shows(event.label)) {
            let value_of = |variable: usize| Some((Some(variable), Some(event.values.get(variable)?.clone()?)));
            let choices: Vec<_> = guessed(grammar, event.label, target).filter_map(value_of).collect();
            for (order, (variable, value)) in
                choices.iter().cloned().chain(choices.is_empty().then_some((None, None))).enumerate()
            {
                for template in templates(if order == 0 { event.roots.len() } else { 0 }) {
                    observer.key(&template, &event.roots, &mut key);
                    if key.matches(Observer::SEPARATOR).count() < template.len().max(1) {
                        let (count, values) = tables
                            .entry((event.label, variable))
                            .or_default()
                            .entry((template, key.clone()))
                            .or_default();
                        *count += 1;
                        values.extend((!values.contains(&value)).then(|| value.clone()));
                    }
                }
            }
        }
    }
    // A rule that was never seen must still be able to lose to its rivals.
    for label in grammar.labels.indices().filter(|&label| shows(label)) {
        if tables.range((label, None)..=(label, Some(usize::MAX))).next().is_none() {
            tables.insert((label, None), [((Vec::new(), String::new()), (0, vec![None]))].into());
        }
    }
    let lines = tables.iter().flat_map(|(&(label, variable), seen)| {
        let all = &seen[&(Vec::new(), String::new())].1;
        seen.iter().map(move |((observations, key), (count, values))| Line {
            label,
            variable,
            factors: if *count >= COMMON { all } else { values }.iter().map(|value| (value.clone(), 0.0)).collect(),
            observations: observations.clone(),
            key: key.clone(),
        })
    });
    lines.collect()
}

struct Learner<'a> {
    /// The grammar with blank tables, whose factors are numbered in the order of the lines.
    grammar: &'a Irtg,
    target: InterpretationId,
    parser: Translator,
    settings: Settings,
}

type Gradient = FxHashMap<u32, f64>;

impl Learner<'_> {
    /// The example's conditional log-likelihood, and its gradient.
    fn gradient(&self, example: &Example, factors: &[f64]) -> Result<(f64, Gradient), Failure> {
        let observer = Observer::new(&example.input.values[0]);
        let (mut gradient, mut key, mut log_weight) = (Gradient::default(), String::new(), example.log_weight);
        let choices: &Value = &self.grammar.weights.choices;
        for event in &example.events {
            for table in self.grammar.labels[event.label].terms[self.target].iter().flat_map(|term| &term.tables) {
                let value =
                    table.variable.map(|variable| event.values.get(usize::from(variable)).and_then(Option::as_deref));
                let is_true = |index: u16| {
                    value.is_none_or(|value| value == Some(choices.label(table.values[usize::from(index)] as usize)))
                };
                for &(_, factor) in table
                    .rows_at(&observer, &event.roots, &mut key)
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
            self.subtract_expected((forest, root, shapes), &observer, factors, &mut gradient)
        };
        let log_total = self.parser.with_forest(&example.input, subtract)??;
        Ok((log_weight - log_total, gradient))
    }

    fn subtract_expected(
        &self,
        (forest, root, shapes): (&mut Forest, ItemId, &Shapes),
        observer: &Observer,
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
                for table in tables {
                    let rows = table.rows_at(observer, roots, &mut key);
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
    fn learn(&self, mut examples: Vec<Example>, report: &mut dyn FnMut(Progress)) -> Result<Vec<f64>, TrainingError> {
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

/// The grammar's text with tables for parsing from `target`.
pub fn train_tables(
    corpus: &Corpus,
    target: InterpretationId,
    settings: Settings,
    spelling: Spelling,
    mut report: impl FnMut(Progress),
) -> Result<String, TrainingError> {
    let grammar = &*corpus.grammar.0;
    let deriver = Deriver::new(corpus, settings.limits)?;
    let made = corpus
        .inputs
        .par_iter()
        .enumerate()
        .map(|(index, input)| example(corpus, target, &deriver.derive(input)?, index, settings));
    let made = made.collect::<Vec<_>>().into_iter().enumerate();
    let examples: Vec<Example> = made
        .filter_map(|(index, made)| made.map_err(|failure| report(Progress::Skipped(index, failure))).ok())
        .collect();
    let mut lines = blank_lines(grammar, target, &examples);
    let blank = Grammar::from_text(&rewrite::with_tables(grammar, target, &lines, Spelling::anywhere()))?;
    let parser = Corpus { grammar: &blank, given: Vec::new(), inputs: &[] }.translator(
        &[target],
        &[target],
        Options { ..Options::within(settings.limits) },
    )?;
    let factors = Learner { grammar: &blank.0, target, parser, settings }.learn(examples, &mut report)?;
    let own = &factors[factors.len() - lines.iter().map(|line| line.factors.len()).sum::<usize>()..];
    lines.iter_mut().flat_map(|line| &mut line.factors).zip(own).for_each(|(factor, learnt)| factor.1 = *learnt);
    // A factor near 1 changes little, but the first line must name each value.
    for line in lines.iter_mut().filter(|line| !line.observations.is_empty()) {
        line.factors.retain(|factor| factor.1.abs() > 0.05);
    }
    lines.retain(|line| !line.factors.is_empty());
    lines.iter_mut().for_each(|line| line.factors.sort_by(|one, other| other.1.total_cmp(&one.1)));
    Ok(rewrite::with_tables(grammar, target, &lines, spelling))
}

//! Derivations of a grammar, with no input: the best, or random ones.

use super::options::interpretations;
use super::select::{Parsed, Selector, Tools};
use super::{Failure, Options, Translation};
use crate::compile::patterns::shape::no_shapes;
use crate::forest::{self, Best, Forest, ItemId, Sampler};
use crate::grammar::{Grammar, GrammarError};
use crate::limits::{Budget, Limits};
use crate::option_names::OptionNames;

/// A grammar's random derivations need not end. One that grows past this is drawn again.
const SAMPLE_LIMITS: Limits = Limits { steps: 200_000, memory: u64::MAX, names: &OptionNames::LIBRARY };
const MAX_DRAWS: usize = 1000;

pub struct Generator {
    pub selector: Selector,
    forest: Forest,
    root: ItemId,
}

impl Generator {
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, GrammarError> {
        let to = interpretations(&grammar.0, &options.to, |_| true)?;
        let (mut forest, root) = Forest::of_grammar(&grammar.0, &grammar.0.starts, 0);
        forest::add_solutions(
            (&grammar.0, no_shapes(), &mut forest),
            &[],
            |_| false,
            &mut Budget::new(options.limits()),
        )
        .map_err(|exceeded| {
            GrammarError::new(format!("listing the tables' rows {}", Failure::exceeded(exceeded, options.limits())))
        })?;
        Ok(Self {
            selector: Selector {
                grammar: grammar.clone(),
                from: Vec::new(),
                to,
                options: options.clone(),
                commuting: Default::default(),
            },
            forest,
            root,
        })
    }

    fn failure(&self, failure: impl Into<forest::Failure>) -> Failure {
        self.selector.failure(failure, no_shapes())
    }

    fn check(&self, best: &Best) -> Result<(), Failure> {
        best.edge(self.root)
            .map(drop)
            .ok_or(Failure::no_parse("the grammar has no derivation: no start symbol comes to an end"))
    }

    pub fn best(&self) -> Result<Translation, Failure> {
        let (mut best, mut budget) = (Best::default(), Budget::new(self.selector.options.limits()));
        best.compute(&self.forest, self.root, &mut budget).map_err(|failure| self.failure(failure))?;
        self.check(&best)?;
        let parsed = Parsed { forest: &self.forest, best: &best, root: self.root, shapes: no_shapes(), inputs: &[] };
        self.selector.select(parsed, &mut Tools::default(), &mut budget).map_err(|exceeded| self.failure(exceeded))
    }

    /// Gives `take` one sample after another, for as long as it returns `true`.
    pub fn sample(&self, seed: u64, mut take: impl FnMut(Translation) -> bool) -> Result<(), Failure> {
        let (grammar, limits) = (&*self.selector.grammar.0, self.selector.options.limits());
        let mut best = Best::default();
        // A cycle that gains weight leaves no best derivation, but samples need only know the live ones.
        if let Err(forest::Failure::Exceeded(exceeded)) =
            best.compute(&self.forest, self.root, &mut Budget::new(limits))
        {
            return Err(self.failure(exceeded));
        }
        self.check(&best)?;
        let mut sampler = Sampler::new(&self.forest, &best, self.root, seed, &mut Budget::new(limits))
            .map_err(|exceeded| self.failure(exceeded))?;
        let mut tools = Tools::default();
        loop {
            let mut log_weight = 0.0;
            let mut draw = |_| {
                log_weight = 0.0;
                let choose = |item, _| {
                    let edge = sampler.choose(item);
                    log_weight += self.forest.edge(edge).log_weight;
                    (edge, &[][..])
                };
                tools
                    .reader
                    .read((grammar, no_shapes(), &self.forest), (self.root, 0), choose, &mut Budget::new(SAMPLE_LIMITS))
                    .is_ok()
            };
            if !(0..MAX_DRAWS).any(&mut draw) {
                return Err(Failure::limit("the grammar's random derivations hardly ever end"));
            }
            let mut translation = Translation::of(Vec::new());
            let sample =
                self.selector.evaluate(log_weight, &[], &mut tools, &mut translation, &mut Budget::new(limits));
            translation.derivations.push(sample.map_err(|exceeded| self.failure(exceeded))?);
            if !take(translation) {
                return Ok(());
            }
        }
    }
}

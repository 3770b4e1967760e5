//! Induces a hyperedge replacement grammar from graphs, after Jones, Goldwater and Johnson (2013).

mod arborescence;
mod decomposition;
mod extract;
#[cfg(test)]
mod properties;
mod strategy;
mod write;

use std::collections::BTreeMap;

pub use strategy::Strategy;

use crate::translate::Failure;
use crate::value::Value;
use decomposition::{MAX_RULE_WIDTH, TooWide, decompose};
use extract::{Nonterminal, RightSide, Rule, Vocabulary};

#[derive(Clone, Copy)]
pub struct Settings {
    pub strategy: Strategy,
    /// The parameter of the symmetric Dirichlet prior.
    pub beta: f64,
    /// A label that occurs no more often than this is UNK.
    pub rare: usize,
}

#[derive(Default)]
struct Alternatives<'a> {
    counts: BTreeMap<RightSide<'a>, usize>,
    total: usize,
}

pub struct Model<'a> {
    settings: Settings,
    vocabulary: Vocabulary<'a>,
    rules: BTreeMap<Nonterminal<'a>, Alternatives<'a>>,
}

/// What a graph's extracted derivation costs.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub edges: usize,
    pub bits: f64,
    /// How many of the derivation's rules the grammar lacks.
    pub unseen: usize,
}

impl<'a> Model<'a> {
    pub fn induce(graphs: &[&'a Value], settings: Settings, mut skip: impl FnMut(usize, Failure)) -> Self {
        let vocabulary = Vocabulary::of(graphs.iter().copied(), settings.rare);
        let mut model = Self { settings, vocabulary, rules: BTreeMap::new() };
        for (index, graph) in graphs.iter().enumerate() {
            for (left, right) in model.derivation(graph).map_err(|failure| skip(index, failure)).unwrap_or_default() {
                let alternatives = model.rules.entry(left).or_default();
                *alternatives.counts.entry(right).or_default() += 1;
                alternatives.total += 1;
            }
        }
        model
    }

    pub fn rule_count(&self) -> usize {
        self.rules.values().map(|alternatives| alternatives.counts.len()).sum()
    }

    pub fn nonterminal_count(&self) -> usize {
        self.rules.len()
    }

    pub fn score(&self, graph: &'a Value) -> Result<Score, Failure> {
        let mut score = Score { edges: graph.graph.edge_count(), ..Score::default() };
        for (left, right) in self.derivation(graph)? {
            let alternatives = self.rules.get(&left);
            let count = alternatives.and_then(|alternatives| alternatives.counts.get(&right));
            score.unseen += usize::from(count.is_none());
            score.bits -= self.log_weight(count.map_or(0, |&count| count), alternatives) / std::f64::consts::LN_2;
        }
        Ok(score)
    }

    fn derivation(&self, graph: &'a Value) -> Result<Vec<Rule<'a>>, Failure> {
        let bags = decompose(graph, self.settings.strategy).map_err(|TooWide| {
            Failure::limit(format!("one of its rules would have over {MAX_RULE_WIDTH} nodes or children"))
        })?;
        Ok(self.vocabulary.extract(graph, &bags).into_iter().map(|(rule, _)| rule).collect())
    }

    /// Mean-field variational Bayes. An unseen rule joins the others with no count. An unseen
    /// nonterminal counts as seen once, since its only rule would otherwise be free.
    fn log_weight(&self, count: usize, alternatives: Option<&Alternatives>) -> f64 {
        let (total, seen) = alternatives.map_or((1, 1), |known| (known.total, known.counts.len()));
        let (rules, beta) = (seen + usize::from(count == 0), self.settings.beta);
        digamma(count as f64 + beta) - digamma(total as f64 + rules as f64 * beta)
    }
}

/// By its recurrence up to 10, and its asymptotic series from there.
fn digamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 10.0 {
        sum -= 1.0 / x;
        x += 1.0;
    }
    let series = [-691.0 / 32760.0, 1.0 / 132.0, -1.0 / 240.0, 1.0 / 252.0, -1.0 / 120.0, 1.0 / 12.0];
    sum + x.ln() - 0.5 / x - series.iter().fold(0.0, |tail, term| (tail + term) / (x * x))
}

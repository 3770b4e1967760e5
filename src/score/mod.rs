//! Measures of how close a system's values are to the gold ones. [`Scoring::run`] is the way in.

pub mod align;
mod attachment;
mod bleu;
mod characters;
mod file;
mod graph;
mod labels;
mod pairing;
mod parseval;
mod remark;
mod scores;
mod scoring;
mod smatch;
mod texts;
mod words;

pub use labels::edge_recall;
use remark::{Remark, Shortfall};
pub use scores::Scores;
pub use scoring::{Metric, Scoring};

/// A line of the results.
#[derive(Clone, Debug)]
pub struct Measure {
    /// Its name in JSON.
    pub key: &'static str,
    pub title: &'static str,
    pub figure: Figure,
}

#[derive(Clone, Debug)]
pub enum Figure {
    Overlap(Overlap),
    /// How many of the records are right.
    Records(usize),
    /// From 0 to 1.
    Ratio(f64),
}

/// How many things each side has, and how many of them the other side agrees with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlap {
    pub gold: Share,
    pub system: Share,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    pub correct: usize,
    pub total: usize,
}

impl Share {
    fn add(&mut self, total: usize, wrong: usize) {
        self.total += total;
        self.correct += total - wrong;
    }
}

impl Overlap {
    pub fn precision(&self) -> f64 {
        self.ratio(self.system)
    }

    pub fn recall(&self) -> f64 {
        self.ratio(self.gold)
    }

    pub fn f1(&self) -> f64 {
        let (precision, recall) = (self.precision(), self.recall());
        if precision + recall == 0.0 { 0.0 } else { 2.0 * precision * recall / (precision + recall) }
    }

    /// To find nothing is right only where there is nothing to find.
    fn ratio(&self, share: Share) -> f64 {
        if self.gold.total + self.system.total == 0 { 1.0 } else { share.correct as f64 / share.total.max(1) as f64 }
    }
}

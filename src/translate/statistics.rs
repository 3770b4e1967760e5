//! What a run's inputs have cost.

use std::sync::{Mutex, PoisonError};

use super::Translator;
use crate::compile::Decision;
use crate::grammar::InterpretationId;

/// All four are counted, never timed or asked of the system.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub steps: u64,
    pub items: u64,
    /// The ways to derive them.
    pub edges: u64,
    /// The most at any one time.
    pub bytes: u64,
}

#[derive(Clone, Default)]
pub struct Statistics {
    pub inputs: u64,
    pub total: Cost,
    /// The most of each that one input took.
    pub most: Cost,
    /// The input with the most steps, if it has an id.
    pub costliest: Option<String>,
}

impl Statistics {
    fn add(&mut self, id: Option<&str>, cost: Cost) {
        // Inputs end in any order, which must not show.
        if cost.steps > self.most.steps || cost.steps == self.most.steps && id < self.costliest.as_deref() {
            self.costliest = id.map(str::to_owned);
        }
        let combine = |one: Cost, by: fn(u64, u64) -> u64| Cost {
            steps: by(one.steps, cost.steps),
            items: by(one.items, cost.items),
            edges: by(one.edges, cost.edges),
            bytes: by(one.bytes, cost.bytes),
        };
        (self.total, self.most) = (combine(self.total, u64::saturating_add), combine(self.most, u64::max));
        self.inputs += 1;
    }
}

impl Translator {
    /// Makes it note what each input costs from now on, for [`Self::statistics_report`].
    pub fn keep_statistics(&mut self) {
        self.statistics = Some(Mutex::default());
    }

    pub(crate) fn statistics(&self) -> Option<Statistics> {
        Some(self.statistics.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }

    pub(super) fn record(&self, id: Option<&str>, cost: Cost) {
        if let Some(statistics) = &self.statistics {
            statistics.lock().unwrap_or_else(PoisonError::into_inner).add(id, cost);
        }
    }

    /// How each of the input's interpretations is parsed, before any fallback.
    pub(crate) fn decisions(&self) -> impl Iterator<Item = (InterpretationId, &Decision)> {
        self.inputs.iter().filter_map(|input| Some((input.interpretation, &input.patterns()?.decision)))
    }
}

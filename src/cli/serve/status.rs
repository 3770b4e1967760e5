//! What the page shows in every view: the state of the grammar, and the totals.

use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::{Value as Json, json};

use crate::live::Snapshot;

pub struct Published {
    /// Tells this process from an earlier one on the same port, whose counts began at the same numbers.
    process: u32,
    count: u64,
    grammar: String,
    pub snapshot: Snapshot,
}

impl Published {
    pub fn first(grammar: &Path) -> Self {
        let snapshot = Snapshot { is_busy: true, ..Snapshot::default() };
        Self { process: fastrand::u32(..), count: 0, grammar: grammar.display().to_string(), snapshot }
    }

    pub fn followed_by(&self, snapshot: Snapshot) -> Self {
        Self { process: self.process, count: self.count + 1, grammar: self.grammar.clone(), snapshot }
    }

    pub fn revision(&self) -> String {
        format!("{}-{}", self.process, self.count)
    }

    pub fn status(&self) -> Json {
        let Snapshot { is_busy, error, warnings, results } = &self.snapshot;
        let results = results.as_ref().map(|results| {
            json!({
                "id": format!("{}-{}", self.process, results.number),
                "number": results.number,
                "time": milliseconds(results.time),
                "duration": results.duration.as_millis() as u64,
                "inputs": results.run.results.len(),
                "changed": results.changes.as_ref().map(|changes| changes.inputs.len()),
                "failures": results.run.failure_count(),
                "rules": results.run.uses.len(),
                "graphs": results.run.graph_names(),
            })
        });
        json!({
            "revision": self.revision(),
            "grammar": self.grammar,
            "busy": is_busy,
            "error": error,
            "warnings": { "count": warnings.0, "report": warnings.1 },
            "results": results,
        })
    }
}

/// A time as JavaScript counts it.
pub fn milliseconds(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as u64)
}

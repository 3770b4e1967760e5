//! The results of scoring, and their text as a table or as JSON.

use serde_json::{Value as Json, json};

use super::{Figure, Measure, Shortfall};

/// The results of scoring. They display as a table.
#[derive(Clone, Debug, Default)]
pub struct Scores {
    /// The gold records that were scored, with those that the system lacks or failed on.
    pub records: usize,
    /// What the records were paired by: `id`, `position` or `text`.
    pub paired_by: &'static str,
    /// Gold records that the system lacks.
    pub missing: usize,
    /// Records for which the system has no readable value.
    pub failed: usize,
    /// Gold records that cannot be read, and are not scored.
    pub unreadable_gold: usize,
    /// The system's records that the gold lacks, which are not scored.
    pub not_in_gold: usize,
    pub(super) measures: Vec<Measure>,
}

impl std::fmt::Display for Scores {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.table())
    }
}

impl Scores {
    /// A figure by its keys in [`Self::to_json`], such as `get("edges", "f1")`. One that stands alone has the part `""`.
    pub fn get(&self, measure: &str, part: &str) -> Option<f64> {
        let object = self.object();
        if part.is_empty() { object.get(measure) } else { object.get(measure)?.get(part) }?.as_f64()
    }

    /// One object, with the figures at full precision.
    pub fn to_json(&self) -> String {
        self.object().to_string()
    }

    pub(super) fn count(&mut self, shortfall: Shortfall) {
        *match shortfall {
            Shortfall::Missing => &mut self.missing,
            Shortfall::Failed => &mut self.failed,
            Shortfall::UnreadableGold => &mut self.unreadable_gold,
            Shortfall::NotInGold => &mut self.not_in_gold,
        } += 1;
    }

    fn share_of_records(&self, count: usize) -> f64 {
        count as f64 / self.records as f64
    }

    fn table(&self) -> String {
        let percent = |ratio: f64| {
            // Rounding must not pass a flaw off as a perfect score.
            format!("{:.2}", if ratio < 1.0 { (100.0 * ratio).min(99.99) } else { 100.0 })
        };
        let mut rows = vec![["", "precision", "recall", "F1", "gold", "system"].map(String::from)];
        let mut shares = Vec::new();
        for Measure { title, figure, .. } in &self.measures {
            match figure {
                Figure::Overlap(overlap) => rows.push([
                    title.to_string(),
                    percent(overlap.precision()),
                    percent(overlap.recall()),
                    percent(overlap.f1()),
                    overlap.gold.total.to_string(),
                    overlap.system.total.to_string(),
                ]),
                Figure::Records(count) => {
                    shares.push((title, self.share_of_records(*count), format!("  ({count} of {})", self.records)))
                }
                Figure::Ratio(ratio) => shares.push((title, *ratio, String::new())),
            }
        }
        let mut widths: [usize; 6] = std::array::from_fn(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0));
        widths[0] = self.measures.iter().map(|measure| measure.title.len()).max().unwrap_or(0);
        let [titles, first, ..] = widths;
        let mut table = String::new();
        for row in rows.iter().filter(|_| rows.len() > 1) {
            table += &format!("{:titles$}", row[0]);
            table.extend(row.iter().zip(widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")));
            table.push('\n');
        }
        for (title, share, counts) in shares {
            table += &format!("{title:titles$}  {:>first$}{counts}\n", percent(share));
        }
        table
    }

    fn object(&self) -> Json {
        let mut object = json!({
            "records": self.records,
            "paired_by": self.paired_by,
            "missing": self.missing,
            "failed": self.failed,
            "unreadable_gold": self.unreadable_gold,
            "not_in_gold": self.not_in_gold,
        });
        for Measure { key, figure, .. } in &self.measures {
            object[key] = match figure {
                Figure::Overlap(overlap) => json!({
                    "precision": overlap.precision(),
                    "recall": overlap.recall(),
                    "f1": overlap.f1(),
                    "gold": overlap.gold.total,
                    "gold_correct": overlap.gold.correct,
                    "system": overlap.system.total,
                    "system_correct": overlap.system.correct,
                }),
                Figure::Ratio(ratio) => json!(ratio),
                Figure::Records(count) => json!({ "correct": count, "share": self.share_of_records(*count) }),
            };
        }
        object
    }
}

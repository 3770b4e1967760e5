//! Draws Python's results as the output format `svg` does.

use pyo3::prelude::*;

use super::value::Value;
use crate::picture::{Figure, Panel, Reading, svg};

type Panels = Vec<(String, Option<Py<Value>>)>;

fn borrowed(panels: &Panels) -> Vec<Panel<'_>> {
    panels.iter().map(|(name, value)| Panel::new(name, value.as_ref().map(|value| value.get().value()))).collect()
}

#[pyfunction]
pub fn draw(
    caption: (String, Option<String>),
    inputs: Panels,
    results: Vec<(f64, Panels)>,
    failure: Option<(String, String)>,
) -> String {
    let (id, text) = caption;
    let readings = results.iter().map(|(log_weight, panels)| Reading {
        log_weight: (results.len() > 1).then_some(*log_weight),
        panels: borrowed(panels),
        steps: Vec::new(),
    });
    let failure = failure.as_ref().map(|(status, message)| (status.as_str(), message.clone()));
    let figure =
        Figure { id: &id, text: text.as_deref(), inputs: borrowed(&inputs), readings: readings.collect(), failure };
    svg::document(&figure)
}

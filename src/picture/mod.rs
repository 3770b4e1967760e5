//! Pictures of values: for Graphviz, as SVG, and as a web page.

mod arcs;
mod attributes;
mod breaks;
mod diagram;
pub mod dot;
mod drawing;
mod graph;
pub mod html;
mod layout;
mod look;
mod marks;
mod provenance;
mod row;
mod sentence;
pub mod stack;
pub mod svg;
mod text;
mod vertex;

pub use marks::{Mark, Marks};
pub use text::escape;

use crate::value::Value;
use diagram::Diagram;
use drawing::Drawing;
use sentence::Sentence;

type Pixels = i64;

/// All that is shown of one input.
pub struct Figure<'a> {
    pub id: &'a str,
    pub text: Option<&'a str>,
    pub inputs: Vec<Panel<'a>>,
    pub readings: Vec<Reading<'a>>,
    /// A status and its message.
    pub failure: Option<(&'a str, String)>,
}

/// One derivation with its values.
pub struct Reading<'a> {
    /// Only where there may be several readings to compare.
    pub log_weight: Option<f64>,
    pub panels: Vec<Panel<'a>>,
    pub steps: Vec<DerivationLine<'a>>,
}

/// A rule of a derivation, with the labels that it took from the input and their tokens.
pub struct DerivationLine<'a> {
    pub depth: usize,
    pub rule: &'a str,
    pub words: Vec<(&'a str, u32)>,
}

/// A value under the name of its interpretation.
pub struct Panel<'a> {
    pub name: &'a str,
    pub value: Option<&'a Value>,
    /// Graphviz's output leaves them out.
    pub marks: Marks,
}

impl Figure<'_> {
    /// Each panel with its heading, the inputs first.
    fn panels(&self) -> impl Iterator<Item = (String, &Panel<'_>)> {
        self.inputs.iter().map(|panel| (panel.name.to_owned(), panel)).chain(self.outputs())
    }

    fn outputs(&self) -> impl Iterator<Item = (String, &Panel<'_>)> {
        self.readings
            .iter()
            .flat_map(|reading| reading.panels.iter().map(move |panel| (reading.heading(panel.name), panel)))
    }
}

impl Reading<'_> {
    fn heading(&self, name: &str) -> String {
        self.log_weight.map_or_else(|| name.into(), |weight| format!("{name} · log weight {:.3}", weight + 0.0))
    }
}

impl<'a> Panel<'a> {
    /// A panel with nothing marked.
    pub fn new(name: &'a str, value: Option<&'a Value>) -> Self {
        Self { name, value, marks: Marks::default() }
    }

    fn draw(&self) -> Drawing {
        let Some(value) = self.value else { return Drawing::note("undefined") };
        match Sentence::of(value, &self.marks) {
            Some(sentence) if !sentence.words.is_empty() => arcs::draw(&sentence),
            None if value.graph.node_count > 0 => {
                graph::draw(&Diagram::of(value, &self.marks).with_attributes_inside())
            }
            _ => Drawing::note("empty"),
        }
    }
}

impl Value {
    /// A picture of the value, as the output format `svg` draws it.
    pub fn to_svg(&self) -> String {
        let inputs = vec![Panel::new(self.notation.name(), Some(self))];
        svg::document(&Figure { id: "", text: None, inputs, readings: Vec::new(), failure: None })
    }
}

//! SVG elements and the room that they take.

use std::collections::BTreeMap;

use super::look::Look;
use super::text::{escape, width};
use super::{Mark, Pixels};

pub const STYLE: &str = include_str!("drawing.css");

/// The font sizes of `drawing.css`.
pub const WORD_SIZE: Pixels = 15;
pub const LABEL_SIZE: Pixels = 12;
pub const TAG_SIZE: Pixels = 10;

/// A sentence wraps beyond this, and a graph is made narrower if it can be.
pub const MAX_WIDTH: Pixels = 1200;
pub const BOX_HEIGHT: Pixels = 28;
/// Keeps strokes at the border from being clipped.
pub const MARGIN: Pixels = 2;

/// Path data for arrowheads whose tip is the current point.
pub const ARROW_DOWN: &str = "m-3-6 3 6 3-6";
pub const ARROW_UP: &str = "m-3 6 3-6 3 6";

#[derive(Default)]
pub struct Drawing {
    pub width: Pixels,
    pub height: Pixels,
    pub elements: String,
}

/// How an edge is drawn.
#[derive(Clone, Copy, Default)]
pub struct Pen {
    pub look: Look,
    pub mark: Option<Mark>,
}

impl Pen {
    pub fn of(label: &str, mark: Option<Mark>) -> Self {
        Self { look: Look::of(label), mark }
    }
}

/// From the bottom up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    /// A mark is a broad band under its line, which so keeps the look of its label.
    Bands,
    Lines,
    /// Arrowheads are never dashed.
    Arrows,
}

/// The path data of a drawing's lines, by layer and class.
#[derive(Default)]
pub struct Lines(BTreeMap<(Layer, &'static str), String>);

impl Lines {
    pub fn add(&mut self, pen: Pen, path: &str) {
        self.0.entry((Layer::Lines, pen.look.0)).or_default().push_str(path);
        if pen.mark.is_some() {
            self.0.entry((Layer::Bands, Mark::class(pen.mark))).or_default().push_str(path);
        }
    }

    pub fn add_arrow(&mut self, pen: Pen, (x, y): (Pixels, Pixels), arrow: &str) {
        *self.0.entry((Layer::Arrows, pen.look.0)).or_default() += &format!("M{x} {y}{arrow}");
    }
}

impl Drawing {
    pub fn note(note: &str) -> Self {
        let mut drawing = Self { width: width(note, WORD_SIZE), height: BOX_HEIGHT, ..Self::default() };
        drawing.elements = format!("<text class=\"note\" x=\"{}\" y=\"19\">{note}</text>\n", drawing.width / 2);
        drawing
    }

    /// Puts them under all else. Those of one class are one element, which keeps a page of thousands of drawings light.
    pub fn lines(&mut self, lines: Lines) {
        let element = |((layer, class), path)| {
            format!(
                "<path class=\"lines{}{class}\" d=\"{path}\"/>\n",
                if layer == Layer::Arrows { " arrows" } else { "" }
            )
        };
        self.elements.insert_str(0, &lines.0.into_iter().map(element).collect::<String>());
    }

    /// The label of an edge, around a point.
    pub fn label(&mut self, label: &str, x: Pixels, y: Pixels, pen: Pen) {
        let class = if pen.mark.is_some() { Mark::class(pen.mark) } else { pen.look.0 };
        self.elements += &format!("<text class=\"label{class}\" x=\"{x}\" y=\"{}\">{}</text>\n", y + 4, escape(label));
    }
}

/// The attribute by which the page finds all that comes from one token.
pub fn token_attribute(token: u32) -> String {
    if token == 0 { String::new() } else { format!(" data-token=\"k_{token}\"") }
}

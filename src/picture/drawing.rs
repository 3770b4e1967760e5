//! SVG elements and the room that they take.

use super::Pixels;
use super::text::{escape, width};

pub const STYLE: &str = include_str!("drawing.css");

/// The font sizes of `drawing.css`.
pub const WORD_SIZE: Pixels = 15;
pub const LABEL_SIZE: Pixels = 12;
pub const TAG_SIZE: Pixels = 10;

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

impl Drawing {
    pub fn note(note: &str) -> Self {
        let mut drawing = Self { width: width(note, WORD_SIZE), height: BOX_HEIGHT, ..Self::default() };
        drawing.elements = format!("<text class=\"note\" x=\"{}\" y=\"19\">{note}</text>\n", drawing.width / 2);
        drawing
    }

    /// All lines are one element, which keeps a page of thousands of drawings light.
    pub fn lines(&mut self, path: &str) {
        if !path.is_empty() {
            self.elements += &format!("<path class=\"lines\" d=\"{path}\"/>\n");
        }
    }

    /// The label of an edge, around a point.
    pub fn label(&mut self, label: &str, x: Pixels, y: Pixels) {
        self.elements += &format!("<text class=\"label\" x=\"{x}\" y=\"{}\">{}</text>\n", y + 4, escape(label));
    }
}

/// The attribute by which the page finds all that comes from one token.
pub fn token_attribute(token: u32) -> String {
    if token == 0 { String::new() } else { format!(" data-token=\"k_{token}\"") }
}

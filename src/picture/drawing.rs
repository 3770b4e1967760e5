//! SVG elements and the room that they take.

use super::text::{escape, width};
use super::{Mark, Pixels};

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

/// The path data of a drawing's lines: first of those without a mark, and then for each mark.
#[derive(Default)]
pub struct Lines([String; 1 + Mark::ALL.len()]);

impl Lines {
    pub fn path(&mut self, mark: Option<Mark>) -> &mut String {
        &mut self.0[mark.map_or(0, |mark| 1 + mark as usize)]
    }
}

impl Drawing {
    pub fn note(note: &str) -> Self {
        let mut drawing = Self { width: width(note, WORD_SIZE), height: BOX_HEIGHT, ..Self::default() };
        drawing.elements = format!("<text class=\"note\" x=\"{}\" y=\"19\">{note}</text>\n", drawing.width / 2);
        drawing
    }

    /// All lines with one mark are one element, which keeps a page of thousands of drawings light.
    pub fn lines(&mut self, mut lines: Lines) {
        for mark in [None].into_iter().chain(Mark::ALL.map(Some)) {
            let path = lines.path(mark);
            if !path.is_empty() {
                self.elements += &format!("<path class=\"lines{}\" d=\"{path}\"/>\n", Mark::class(mark));
            }
        }
    }

    /// The label of an edge, around a point.
    pub fn label(&mut self, label: &str, x: Pixels, y: Pixels, mark: Option<Mark>) {
        let class = Mark::class(mark);
        self.elements += &format!("<text class=\"label{class}\" x=\"{x}\" y=\"{}\">{}</text>\n", y + 4, escape(label));
    }
}

/// The attribute by which the page finds all that comes from one token.
pub fn token_attribute(token: u32) -> String {
    if token == 0 { String::new() } else { format!(" data-token=\"k_{token}\"") }
}

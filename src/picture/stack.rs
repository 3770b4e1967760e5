//! Stacks cards into one SVG document.
//!
//! Cards are drawn on many threads, none of which knows where its own will stand. So each opens
//! with a line that gives its size, and is moved into place here as it passes.

use super::Pixels;
use super::drawing::STYLE;

const CARD_OPENING: &str = "<svg width=\"";
const GAP: Pixels = 12;
/// The document's size belongs in its first line but is known last. This much output waits for it; a
/// longer document is streamed, and gives its size in a closing style sheet.
const MAX_HELD_BYTES: usize = 1 << 20;

pub(super) fn open_card(width: Pixels, height: Pixels, out: &mut String) {
    *out += &format!("{CARD_OPENING}{width}\" height=\"{height}\">\n");
}

/// Users' text is escaped, so it cannot pass for such a line.
fn card_size(line: &str) -> Option<(Pixels, Pixels)> {
    let mut pieces = line.strip_prefix(CARD_OPENING)?.split('"');
    Some((pieces.next()?.parse().ok()?, pieces.nth(1)?.parse().ok()?))
}

/// Set into a notebook or a page, the picture must not restyle the others there.
fn opening(size: &str) -> String {
    let style = STYLE.replace("svg ", ".irtg ");
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\"{size} class=\"irtg\">\n<style>\n{style}</style>\n")
}

#[derive(Default)]
pub struct Stack {
    width: Pixels,
    height: Pixels,
    held: String,
    is_streaming: bool,
}

impl Stack {
    /// Takes whole cards, and returns what is ready to be written.
    pub fn add(&mut self, cards: &str) -> String {
        for line in cards.split_inclusive('\n') {
            let Some((width, height)) = card_size(line) else {
                self.held.push_str(line);
                continue;
            };
            let y = if self.height == 0 { 0 } else { self.height + GAP };
            self.held += &format!("<svg y=\"{y}\" width=\"{width}\" height=\"{height}\">\n");
            (self.width, self.height) = (self.width.max(width), y + height);
        }
        if !self.is_streaming && self.held.len() > MAX_HELD_BYTES {
            self.is_streaming = true;
            self.held.insert_str(0, &opening(""));
        }
        if self.is_streaming { std::mem::take(&mut self.held) } else { String::new() }
    }

    pub fn finish(self) -> String {
        let (width, height) = (self.width.max(1), self.height.max(1));
        if self.is_streaming {
            return format!("<style>svg:root {{ width: {width}px; height: {height}px }}</style>\n</svg>\n");
        }
        opening(&format!(" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\""))
            + &self.held
            + "</svg>\n"
    }
}

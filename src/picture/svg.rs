//! A figure as an SVG card: its caption, then its panels side by side.

use super::drawing::{LABEL_SIZE, WORD_SIZE};
use super::text::{escape, runs_leftwards, width, wrap};
use super::{Figure, Pixels, stack};

const PADDING: Pixels = 20;
const GAP: Pixels = 36;
const LINE_HEIGHT: Pixels = 22;
/// A panel that would reach beyond this goes below the others.
const ROW_WIDTH: Pixels = 1700;
const LEAST_CAPTION_WIDTH: Pixels = 560;

/// A whole file of one card.
pub fn document(figure: &Figure) -> String {
    let (mut card, mut stack) = (String::new(), stack::Stack::default());
    write(figure, &mut card);
    stack.add(&card) + &stack.finish()
}

pub fn write(figure: &Figure, out: &mut String) {
    let (panels, panels_width, panels_height) = arrange(figure);
    let limit = panels_width.clamp(LEAST_CAPTION_WIDTH, ROW_WIDTH);
    let text = figure.text.unwrap_or_default();
    let failure = figure.failure.as_ref().map(|(status, message)| format!("{status}: {message}")).unwrap_or_default();
    let mut lines = Vec::new();
    for (class, text, size) in
        [("heading", figure.id, LABEL_SIZE), ("caption", text, WORD_SIZE), ("failure", &failure, WORD_SIZE)]
    {
        lines.extend(wrap(text, size, limit).into_iter().map(|line| (class, width(&line, size), line)));
    }
    let inner_width = lines.iter().map(|line| line.1).fold(panels_width, Pixels::max);
    let is_leftward = runs_leftwards(text.split(' '));
    let (mut caption, mut y) = (String::new(), PADDING - 10);
    for (class, _, line) in &lines {
        y += LINE_HEIGHT;
        let (x, direction) =
            if is_leftward && *class == "caption" { (inner_width, " direction=\"rtl\"") } else { (0, "") };
        let (x, line) = (x + PADDING, escape(line.trim_end_matches(' ')));
        caption += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\"{direction}>{line}</text>\n");
    }
    let (width, height) = (inner_width + 2 * PADDING, y + panels_height + PADDING);
    stack::open_card(width + 2, height + 2, out);
    *out += &format!("<rect class=\"card\" x=\"1\" y=\"1\" width=\"{width}\" height=\"{height}\" rx=\"10\"/>\n");
    *out += &format!("{caption}<g transform=\"translate({PADDING} {y})\">\n{panels}</g>\n</svg>\n");
}

/// The panels' elements, with their width and height.
fn arrange(figure: &Figure) -> (String, Pixels, Pixels) {
    let (mut elements, mut x, mut y, mut right, mut bottom) = (String::new(), 0, 0, 0, 0);
    for (heading, panel) in figure.panels() {
        let drawing = panel.draw();
        let needed = drawing.width.max(width(&heading, LABEL_SIZE));
        if x > 0 && x + needed > ROW_WIDTH {
            (x, y) = (0, bottom);
        }
        let top = y + 2 * LINE_HEIGHT;
        elements += &format!("<g transform=\"translate({x} {top})\">\n");
        elements += &format!("<text class=\"heading\" y=\"-10\">{}</text>\n", escape(&heading));
        elements.extend([&drawing.elements, "</g>\n"]);
        (right, bottom) = (right.max(x + needed), bottom.max(top + drawing.height));
        x += needed + GAP;
    }
    (elements, right, bottom)
}

//! The box of a vertex: its label, and its attributes below that.

use super::diagram::{Shape, Vertex};
use super::drawing::{BOX_HEIGHT, LABEL_SIZE, WORD_SIZE, token_attribute};
use super::text::{direction_attribute, escape, width};
use super::{Mark, Pixels};

const POINT_SIZE: Pixels = 16;
const LINE_HEIGHT: Pixels = 16;
/// Around the attributes, so that their marks stay clear of the border.
const INSET: Pixels = 5;

pub type Size = (Pixels, Pixels);

/// `room` is the width that its links ask for.
pub fn size(vertex: &Vertex, room: Pixels) -> Size {
    let lines = || vertex.attributes.iter().flat_map(|attribute| &attribute.lines);
    let text = lines().map(|line| width(line, LABEL_SIZE)).fold(width(&vertex.label, WORD_SIZE), Pixels::max);
    let below = if vertex.attributes.is_empty() { 0 } else { lines().count() as Pixels * LINE_HEIGHT + INSET };
    match vertex.shape {
        Shape::Point => (POINT_SIZE, POINT_SIZE),
        Shape::Word => (text + 10, BOX_HEIGHT),
        Shape::Concept | Shape::Hyperedge => ((text + 22).max(room).max(40), BOX_HEIGHT + below),
    }
}

pub fn element(vertex: &Vertex, x: Pixels, top: Pixels, (width, height): Size) -> String {
    let Vertex { provenance, label, .. } = vertex;
    let (class, radius) = match vertex.shape {
        Shape::Concept => ("concept", if provenance.is_made_up { 3 } else { 10 }),
        Shape::Point => ("point", POINT_SIZE / 2),
        Shape::Hyperedge => ("hyperedge", 0),
        Shape::Word => ("word", 6),
    };
    let left = x - width / 2;
    let mut element = format!(
        "<g class=\"{class}{}{}{}\"{}>{}<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
         rx=\"{radius}\"/><text x=\"{x}\" y=\"{}\"{}>{}</text>",
        provenance.class(),
        if vertex.is_top { " top" } else { "" },
        Mark::class(vertex.mark),
        token_attribute(provenance.token),
        provenance.title(),
        top + height.min(BOX_HEIGHT) / 2 + 5,
        direction_attribute(label, false),
        escape(label)
    );
    let mut y = top + BOX_HEIGHT;
    for attribute in &vertex.attributes {
        element += &format!("<g class=\"attribute{}\">", Mark::class(attribute.mark));
        if attribute.mark.is_some() {
            let (x, width, height) = (left + INSET, width - 2 * INSET, attribute.lines.len() as Pixels * LINE_HEIGHT);
            element += &format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"3\"/>");
        }
        for line in &attribute.lines {
            element += &format!("<text x=\"{x}\" y=\"{}\">{}</text>", y + 12, escape(line.trim_end_matches(' ')));
            y += LINE_HEIGHT;
        }
        element += "</g>";
    }
    element + "</g>\n"
}

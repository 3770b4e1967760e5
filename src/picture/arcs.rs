//! Draws rows of words, with an arc above them for each dependency.

use super::drawing::{ARROW_DOWN, BOX_HEIGHT, Drawing, LABEL_SIZE, Lines, MARGIN, Pen, token_attribute};
use super::row::{Arc, CORNER, HEAD_OFFSET, NOTE_GAP, Row, note, word_width};
use super::sentence::{Sentence, Word};
use super::text::{direction_attribute, escape, runs_leftwards, width};
use super::{Mark, Pixels, breaks};

const LEVEL_HEIGHT: Pixels = 22;
const TAG_HEIGHT: Pixels = 13;
const ROW_GAP: Pixels = 14;

pub fn draw(sentence: &Sentence) -> Drawing {
    let words = &sentence.words[..];
    let rows = breaks::rows(words);
    let mut scene = Scene {
        words,
        is_leftward: runs_leftwards(words.iter().map(|word| word.form.as_str())),
        has_tags: words.iter().any(|word| !word.tag.is_empty()),
        has_numbers: rows.len() > 1 && words.iter().any(|word| word.head.is_some()),
        drawing: Drawing { width: rows.iter().map(|row| row.width).max().unwrap_or(0), ..Drawing::default() },
        lines: Lines::default(),
    };
    let mut bottom = scene.draw_row(&rows[0], MARGIN);
    for row in &rows[1..] {
        bottom = scene.draw_row(row, bottom + if scene.has_numbers { ROW_GAP } else { 0 });
    }
    scene.drawing.height = bottom + MARGIN;
    scene.drawing.lines(scene.lines);
    scene.drawing
}

struct Scene<'a> {
    words: &'a [Word],
    is_leftward: bool,
    has_tags: bool,
    /// The notes in the margins refer to words by their numbers.
    has_numbers: bool,
    drawing: Drawing,
    lines: Lines,
}

impl Scene<'_> {
    fn x(&self, row: &Row, position: usize) -> Pixels {
        if self.is_leftward { self.drawing.width - row.x(position) } else { row.x(position) }
    }

    /// Returns where the row ends.
    fn draw_row(&mut self, row: &Row, top: Pixels) -> Pixels {
        let words = self.words;
        let root = row.words.clone().find(|&at| words[at].head.is_none() && !words[at].relation.is_empty());
        let above = match (root, row.arcs.iter().map(|arc| arc.level).max()) {
            (Some(_), levels) => (levels.unwrap_or(0) + 1) * LEVEL_HEIGHT + 14,
            (None, Some(levels)) => levels * LEVEL_HEIGHT + 12,
            (None, None) => 0,
        };
        let floor = top + above;
        if let Some(root) = root {
            let x = self.x(row, root);
            self.drawing.label(&words[root].relation, x, top + 6, Pen::default());
            self.lines.add(Pen::default(), &format!("M{x} {}V{floor}", top + 16));
            self.lines.add_arrow(Pen::default(), (x, floor), ARROW_DOWN);
        }
        row.arcs.iter().for_each(|arc| self.draw_arc(row, arc, floor));
        let height = BOX_HEIGHT + TAG_HEIGHT * (Pixels::from(self.has_tags) + Pixels::from(self.has_numbers));
        row.words.clone().for_each(|position| self.draw_word(position, self.x(row, position), floor + 1, height));
        floor + height
    }

    fn draw_arc(&mut self, row: &Row, arc: &Arc, floor: Pixels) {
        let Word { relation, arc_mark, .. } = &self.words[arc.dependent];
        let (pen, y) = (Pen::of(relation, *arc_mark), floor - arc.level * LEVEL_HEIGHT - 2);
        let (mut start, end) = (self.x(row, arc.head), self.x(row, arc.dependent));
        let direction = (end - start).signum();
        let turn = direction * CORNER;
        let rise = if row.words.contains(&arc.head) {
            start += direction * HEAD_OFFSET;
            format!("M{start} {floor}V{}q0-{CORNER} {turn}-{CORNER}", y + CORNER)
        } else {
            self.draw_note(arc.head, start, y, -direction);
            format!("M{start} {y}")
        };
        let fall = if row.words.contains(&arc.dependent) {
            self.lines.add_arrow(pen, (end, floor), ARROW_DOWN);
            format!("H{}q{turn} 0 {turn} {CORNER}V{floor}", end - turn)
        } else {
            self.lines.add_arrow(pen, (end, y), if direction > 0 { "m-6-3 6 3-6 3" } else { "m6-3-6 3 6 3" });
            self.draw_note(arc.dependent, end, y, direction);
            format!("H{end}")
        };
        let (middle, gap) = ((start + end) / 2, direction * (width(relation, LABEL_SIZE) / 2 + 3));
        self.lines.add(pen, &format!("{rise}H{}M{} {y}{fall}", middle - gap, middle + gap));
        self.drawing.label(relation, middle, y, pen);
    }

    /// `side` is 1 for the right of the arc's end and -1 for its left.
    fn draw_note(&mut self, position: usize, end: Pixels, y: Pixels, side: Pixels) {
        let (note, token) = (note(self.words, position), token_attribute(self.words[position].provenance.token));
        let width = width(&note, LABEL_SIZE);
        let x = end + side * (NOTE_GAP + width / 2);
        self.drawing.elements += &format!(
            "<g class=\"elsewhere\"{token}><rect x=\"{}\" y=\"{}\" width=\"{width}\" height=\"18\" rx=\"4\"/>\
             <text x=\"{x}\" y=\"{}\"{}>{}</text></g>\n",
            x - width / 2,
            y - 9,
            y + 4,
            direction_attribute("", self.is_leftward),
            escape(&note)
        );
    }

    fn draw_word(&mut self, position: usize, x: Pixels, y: Pixels, height: Pixels) {
        let (word, out) = (&self.words[position], &mut self.drawing.elements);
        let (width, provenance) = (word_width(word), &word.provenance);
        *out += &format!(
            "<g class=\"word{}{}\"{}>{}<rect x=\"{}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"6\"/>\
             <text x=\"{x}\" y=\"{}\"{}>{}</text>",
            provenance.class(),
            Mark::class(word.mark),
            token_attribute(provenance.token),
            provenance.title(),
            x - width / 2,
            y + 19,
            direction_attribute(&word.form, self.is_leftward),
            escape(&word.form)
        );
        if !word.tag.is_empty() {
            *out += &format!("<text class=\"tag\" x=\"{x}\" y=\"{}\">{}</text>", y + 35, escape(&word.tag));
        }
        if self.has_numbers {
            *out += &format!("<text class=\"tag\" x=\"{x}\" y=\"{}\">{}</text>", y + height - 6, position + 1);
        }
        out.push_str("</g>\n");
    }
}

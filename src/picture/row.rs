//! Places one row of a sentence's words, and stacks the arcs above it.
//!
//! A row has a column for each word, and one for the margin on either side. An arc whose other word is in another row
//! ends in the margin, at a note that names that word:
//!
//! ```text
//!   ┌─nsubj─┐ ┌──obj──> 4: mice
//!   ↓       │ │
//!  cats    caught
//!
//!  2: caught ───────obj───────┐
//!              ┌──nummod──┐   │
//!              ↓          │   ↓
//!             two          mice
//! ```

use std::ops::Range;

use super::Pixels;
use super::drawing::{LABEL_SIZE, MARGIN, TAG_SIZE, WORD_SIZE};
use super::sentence::Word;
use super::text::{shortened, width};
use crate::hypergraph::Groups;

pub const CORNER: Pixels = 7;
/// Arcs leave a word beside its middle, where the arrow from its own head arrives.
pub const HEAD_OFFSET: Pixels = 8;
pub const MAX_NOTE_WIDTH: Pixels = 100;
/// Between a note and its arc.
pub const NOTE_GAP: Pixels = 4;

pub struct Arc {
    /// Positions in the sentence.
    pub head: usize,
    pub dependent: usize,
    /// Columns of the row.
    first: usize,
    last: usize,
    pub level: Pixels,
}

pub struct Row {
    pub words: Range<usize>,
    pub arcs: Vec<Arc>,
    /// For each column, the middle of its word or the inner edge of its margin.
    xs: Vec<Pixels>,
    pub width: Pixels,
}

impl Row {
    pub fn new(words: &[Word], dependents: &Groups<u32, u32>, range: Range<usize>) -> Self {
        let mut row = Self { words: range.clone(), arcs: Vec::new(), xs: Vec::new(), width: 0 };
        for position in range.clone() {
            let others = dependents.get(position as u32).iter().map(|&dependent| dependent as usize);
            let leaving = others.filter(|dependent| !range.contains(dependent)).map(|dependent| (position, dependent));
            for (head, dependent) in words[position].head.map(|head| (head, position)).into_iter().chain(leaving) {
                let (first, last) = (row.column(head.min(dependent)), row.column(head.max(dependent)));
                row.arcs.push(Arc { head, dependent, first, last, level: 0 });
            }
        }
        row.stack_arcs();
        row.place(words);
        row
    }

    /// Where an arc meets this word, or the margin on its side.
    pub fn x(&self, position: usize) -> Pixels {
        self.xs[self.column(position)]
    }

    fn column(&self, position: usize) -> usize {
        (position + 1).saturating_sub(self.words.start).min(self.words.len() + 1)
    }

    /// In order of their last columns, each a level above all earlier ones that it overlaps.
    fn stack_arcs(&mut self) {
        self.arcs.sort_by_key(|arc| (arc.last, arc.last - arc.first, arc.head.abs_diff(arc.dependent)));
        // The last columns and levels of the arcs that no later one is as high as.
        let mut skyline: Vec<(usize, Pixels)> = Vec::new();
        for arc in &mut self.arcs {
            let overlapped = skyline.partition_point(|&(last, _)| last <= arc.first);
            arc.level = 1 + skyline.get(overlapped).map_or(0, |&(_, level)| level);
            while skyline.pop_if(|(_, level)| *level <= arc.level).is_some() {}
            skyline.push((arc.last, arc.level));
        }
    }

    /// Sets the columns far enough apart for the labels of the arcs.
    fn place(&mut self, words: &[Word]) {
        let ends = || self.arcs.iter().flat_map(|arc| [arc.head, arc.dependent]);
        let [before, after] = [0..self.words.start, self.words.end..words.len()].map(|side| {
            let notes = ends().filter(|end| side.contains(end)).map(|end| note(words, end));
            notes.map(|note| width(&note, LABEL_SIZE) + NOTE_GAP).max().unwrap_or(0)
        });
        let (mut used, mut arcs) = (MARGIN + before, self.arcs.iter().peekable());
        self.xs.push(used);
        for half in words[self.words.clone()].iter().map(|word| word_width(word) / 2).chain([0]) {
            let mut x = used + half;
            while let Some(arc) = arcs.next_if(|arc| arc.last == self.xs.len()) {
                x = x.max(self.xs.get(arc.first).unwrap_or(&0) + arc_width(&words[arc.dependent]));
            }
            self.xs.push(x);
            used = x + half;
        }
        self.width = used + after + MARGIN;
    }
}

/// What stands for a word in the margin of another row.
pub fn note(words: &[Word], position: usize) -> String {
    shortened(&format!("{}: {}", position + 1, words[position].form), LABEL_SIZE, MAX_NOTE_WIDTH)
}

/// The least that the arc to this word needs.
pub fn arc_width(dependent: &Word) -> Pixels {
    width(&dependent.relation, LABEL_SIZE) + HEAD_OFFSET + 2 * CORNER + 8
}

pub fn word_width(word: &Word) -> Pixels {
    let least = if word.relation.is_empty() { 0 } else { 2 * HEAD_OFFSET };
    width(&word.form, WORD_SIZE).max(width(&word.tag, TAG_SIZE)).max(least) + 10
}

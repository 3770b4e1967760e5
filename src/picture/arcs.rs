//! Draws a row of words, with an arc above it for each dependency.

use super::drawing::{
    ARROW_DOWN, BOX_HEIGHT, Drawing, LABEL_SIZE, Lines, MARGIN, TAG_SIZE, WORD_SIZE, token_attribute,
};
use super::sentence::{Sentence, Word};
use super::text::{direction_attribute, escape, runs_leftwards, width};
use super::{Mark, Pixels};

const LEVEL_HEIGHT: Pixels = 22;
const TAG_HEIGHT: Pixels = 13;
const CORNER: Pixels = 7;
/// Arcs leave a word beside its middle, where the arrow from its own head arrives.
const HEAD_OFFSET: Pixels = 8;

struct Arc {
    first: usize,
    last: usize,
    head: usize,
    dependent: usize,
    level: Pixels,
}

pub fn draw(sentence: &Sentence) -> Drawing {
    let words = &sentence.words[..];
    let arcs = stacked_arcs(words);
    let (mut middles, total) = place(words, &arcs);
    let is_leftward = runs_leftwards(words.iter().map(|word| word.form.as_str()));
    if is_leftward {
        middles.iter_mut().for_each(|x| *x = total - *x);
    }
    let root = words.iter().position(|word| word.head.is_none() && !word.relation.is_empty());
    let levels = arcs.iter().map(|arc| arc.level).max().unwrap_or(0);
    let floor = MARGIN + root.map_or(0, |_| (levels + 1) * LEVEL_HEIGHT + 14);
    let box_height = BOX_HEIGHT + if words.iter().all(|word| word.tag.is_empty()) { 0 } else { TAG_HEIGHT };
    let mut drawing = Drawing { width: total, height: floor + box_height + MARGIN, ..Drawing::default() };
    let mut lines = Lines::default();
    if let Some(root) = root {
        drawing.label(&words[root].relation, middles[root], MARGIN + 6, None);
        *lines.path(None) += &format!("M{} {}V{floor}{ARROW_DOWN}", middles[root], MARGIN + 16);
    }
    for arc in &arcs {
        let (relation, end) = (&words[arc.dependent].relation, middles[arc.dependent]);
        let direction = (end - middles[arc.head]).signum();
        let (start, y) = (middles[arc.head] + direction * HEAD_OFFSET, floor - arc.level * LEVEL_HEIGHT - 2);
        let (middle, gap) = ((start + end) / 2, direction * (width(relation, LABEL_SIZE) / 2 + 3));
        let (turn, mark) = (direction * CORNER, words[arc.dependent].arc_mark);
        let path = lines.path(mark);
        *path += &format!("M{start} {floor}V{}q0-{CORNER} {turn}-{CORNER}H{}", y + CORNER, middle - gap);
        *path += &format!("M{} {y}H{}q{turn} 0 {turn} {CORNER}V{floor}{ARROW_DOWN}", middle + gap, end - turn);
        drawing.label(relation, middle, y, mark);
    }
    drawing.lines(lines);
    for (word, x) in words.iter().zip(middles) {
        drawing.elements += &word_element(word, x, floor + 1, box_height, is_leftward);
    }
    drawing
}

/// In order of their last words, each a level above all earlier ones that it overlaps.
fn stacked_arcs(words: &[Word]) -> Vec<Arc> {
    let arc = |(dependent, word): (usize, &Word)| {
        word.head.map(|head| Arc { first: head.min(dependent), last: head.max(dependent), head, dependent, level: 0 })
    };
    let mut arcs: Vec<Arc> = words.iter().enumerate().filter_map(arc).collect();
    arcs.sort_by_key(|arc| (arc.last, arc.last - arc.first));
    // The last words and levels of the arcs that no later one is as high as.
    let mut skyline: Vec<(usize, Pixels)> = Vec::new();
    for arc in &mut arcs {
        let overlapped = skyline.partition_point(|&(last, _)| last <= arc.first);
        arc.level = 1 + skyline.get(overlapped).map_or(0, |&(_, level)| level);
        while skyline.pop_if(|(_, level)| *level <= arc.level).is_some() {}
        skyline.push((arc.last, arc.level));
    }
    arcs
}

/// The middle of each word, far enough apart for the labels of the arcs, and the whole width.
fn place(words: &[Word], arcs: &[Arc]) -> (Vec<Pixels>, Pixels) {
    let (mut middles, mut used, mut arcs) = (Vec::new(), MARGIN, arcs.iter().peekable());
    for (position, word) in words.iter().enumerate() {
        let half = word_width(word) / 2;
        let mut x = used + half;
        while let Some(arc) = arcs.next_if(|arc| arc.last == position) {
            let label = width(&words[arc.dependent].relation, LABEL_SIZE);
            x = x.max(middles.get(arc.first).unwrap_or(&0) + label + HEAD_OFFSET + 2 * CORNER + 8);
        }
        middles.push(x);
        used = x + half;
    }
    (middles, used + MARGIN)
}

fn word_width(word: &Word) -> Pixels {
    let least = if word.relation.is_empty() { 0 } else { 2 * HEAD_OFFSET };
    width(&word.form, WORD_SIZE).max(width(&word.tag, TAG_SIZE)).max(least) + 10
}

fn word_element(word: &Word, x: Pixels, y: Pixels, height: Pixels, is_leftward: bool) -> String {
    let direction = direction_attribute(&word.form, is_leftward);
    let (width, token, mark) = (word_width(word), token_attribute(word.token), Mark::class(word.mark));
    let mut element = format!(
        "<g class=\"word{mark}\"{token}><rect x=\"{}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"6\"/>\
         <text x=\"{x}\" y=\"{}\"{direction}>{}</text>",
        x - width / 2,
        y + 19,
        escape(&word.form)
    );
    if !word.tag.is_empty() {
        element += &format!("<text class=\"tag\" x=\"{x}\" y=\"{}\">{}</text>", y + 35, escape(&word.tag));
    }
    element + "</g>\n"
}

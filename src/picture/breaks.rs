//! Breaks a long sentence into rows.

use super::Pixels;
use super::drawing::{MARGIN, MAX_WIDTH};
use super::row::{MAX_NOTE_WIDTH, NOTE_GAP, Row, arc_width, word_width};
use super::sentence::Word;
use crate::hypergraph::Groups;

/// What a layout pays for a row, and for an arc that a break cuts. A row also pays the square of the percentage that
/// it leaves empty, so a break moves by several words to spare one arc.
const ROW_COST: i64 = 6000;
const CUT_COST: i64 = 800;

pub fn rows(words: &[Word]) -> Vec<Row> {
    let mut dependents = Groups::default();
    let arcs = words.iter().zip(0..).filter_map(|(word, dependent)| Some((word.head? as u32, dependent)));
    dependents.refill(words.len(), arcs);
    let whole = Row::new(words, &dependents, 0..words.len());
    if whole.width <= MAX_WIDTH {
        return vec![whole];
    }
    let (starts, mut rows, mut end) = (best_starts(words, &whole), Vec::new(), words.len());
    while end > 0 {
        rows.push(Row::new(words, &dependents, starts[end]..end));
        end = starts[end];
    }
    rows.reverse();
    rows
}

/// For each number of words, where the last row starts in their cheapest layout, as in Knuth and Plass's algorithm.
/// Words need no more room in a row of their own than in `whole`, apart from the margins.
fn best_starts(words: &[Word], whole: &Row) -> Vec<usize> {
    let cuts = cuts(words);
    let widest_arc = words.iter().map(arc_width).max().unwrap_or(0).min(MAX_WIDTH / 6);
    // From the middle of the outermost word of a row, beside the break `at`, to the row's border.
    let reach = |word: usize, at: usize| {
        let half = word_width(&words[word]) / 2;
        MARGIN + if cuts[at] > 0 { MAX_NOTE_WIDTH + NOTE_GAP + widest_arc.max(half) } else { half }
    };
    let lefts: Vec<Pixels> = (0..words.len()).map(|start| whole.x(start) - reach(start, start)).collect();
    let (mut costs, mut starts) = (vec![0], vec![0]);
    for (end, cut) in cuts.iter().enumerate().skip(1) {
        let right = whole.x(end - 1) + reach(end - 1, end);
        let spare = |start: usize| MAX_WIDTH - (right - lefts[start]);
        let cost = |start: usize| costs[start] + (100 * spare(start).max(0) / MAX_WIDTH).pow(2);
        // A word that is wider than a row gets one to itself.
        let fitting = (0..end).rev().take_while(|&start| start + 1 == end || spare(start) >= 0);
        let (cost, start) = fitting.map(|start| (cost(start), start)).min().unwrap_or_default();
        costs.push(cost + ROW_COST + CUT_COST * cut);
        starts.push(start);
    }
    starts
}

/// How many arcs a break before each word would cut, and 0 for the end.
fn cuts(words: &[Word]) -> Vec<i64> {
    let mut cuts = vec![0; words.len() + 1];
    for (head, dependent) in words.iter().zip(0..).filter_map(|(word, dependent)| Some((word.head?, dependent))) {
        cuts[head.min(dependent) + 1] += 1;
        cuts[head.max(dependent) + 1] -= 1;
    }
    (1..cuts.len()).for_each(|at| cuts[at] += cuts[at - 1]);
    cuts
}

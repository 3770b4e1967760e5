//! Orders each row so that few links cross.

use super::{Layout, Neighbours, slot_of};
use crate::hypergraph::{Groups, Node};

const SWEEPS: usize = 12;

pub fn rows(layout: &Layout, neighbours: &Neighbours, roots: &[Node]) -> Vec<Vec<u32>> {
    let mut rows = depth_first(layout, neighbours, roots);
    let mut places = vec![0; layout.slots.len()];
    rows.iter().for_each(|row| note_places(row, &mut places));
    let (mut best, mut fewest) = (rows.clone(), crossings(&rows, neighbours, &places));
    for sweep in 0..SWEEPS {
        if fewest == 0 {
            break;
        }
        // Swapping ties now and then gets out of orders that no single row can improve.
        let swaps_ties = sweep % 4 >= 2;
        if sweep % 2 == 0 {
            rows.iter_mut().rev().for_each(|row| sort_towards(&neighbours.below, row, swaps_ties, layout, &mut places));
        } else {
            rows.iter_mut().for_each(|row| sort_towards(&neighbours.above, row, swaps_ties, layout, &mut places));
        }
        let count = crossings(&rows, neighbours, &places);
        if count < fewest {
            (best, fewest) = (rows.clone(), count);
        }
    }
    best
}

/// For a tree this order is already free of crossings.
fn depth_first(layout: &Layout, neighbours: &Neighbours, roots: &[Node]) -> Vec<Vec<u32>> {
    let (mut rows, mut is_seen) = (vec![Vec::new(); layout.row_count], vec![false; layout.slots.len()]);
    let mut pending: Vec<u32> = roots.iter().rev().copied().map(slot_of).collect();
    while let Some(slot) = pending.pop() {
        if !std::mem::replace(&mut is_seen[slot as usize], true) {
            rows[layout.slots[slot as usize].row].push(slot);
            pending.extend(neighbours.below.get(slot).iter().rev());
        }
    }
    rows
}

fn note_places(row: &[u32], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &slot)| places[slot as usize] = place);
}

/// Sorts by the mean place of each slot's neighbours. A slot with none stays where it is.
fn sort_towards(
    neighbours: &Groups<u32, u32>,
    row: &mut [u32],
    swaps_ties: bool,
    layout: &Layout,
    places: &mut [usize],
) {
    let is_linked = |slot: u32| !neighbours.get(slot).is_empty();
    let keyed = |&slot: &u32| {
        let others = neighbours.get(slot);
        let sum: usize = others.iter().map(|&other| places[other as usize]).sum();
        (layout.slots[slot as usize].part, sum as f64 / others.len() as f64, slot)
    };
    let mut linked: Vec<_> = row.iter().filter(|&&slot| is_linked(slot)).map(keyed).collect();
    if swaps_ties {
        linked.reverse();
    }
    linked.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    row.iter_mut().filter(|slot| is_linked(**slot)).zip(linked).for_each(|(slot, sorted)| *slot = sorted.2);
    note_places(row, places);
}

/// Counts inversions between each two rows with a Fenwick tree.
fn crossings(rows: &[Vec<u32>], neighbours: &Neighbours, places: &[usize]) -> usize {
    let mut total = 0;
    for pair in rows.windows(2) {
        let size = pair[1].len();
        let mut ends = vec![0; size + 1];
        for &slot in &pair[0] {
            let from_right = || neighbours.below.get(slot).iter().map(|&lower| size - places[lower as usize]);
            for mut index in from_right().map(|index| index - 1) {
                while index > 0 {
                    total += ends[index];
                    index &= index - 1;
                }
            }
            for mut index in from_right() {
                while index <= size {
                    ends[index] += 1;
                    index += index & index.wrapping_neg();
                }
            }
        }
    }
    total
}

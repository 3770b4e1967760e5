//! Moves the slots of each row as near to their neighbours as their order and widths allow.

use super::{Extent, MAX_WIDTH, Neighbours, Slot};
use crate::picture::Pixels;

const SWEEPS: usize = 30;
/// The weight of a slot that has no wish but to stay, and so gives way to the others.
const LEAF_WEIGHT: f64 = 0.05;

/// Returns the width of it all. That is above `MAX_WIDTH` only if the slots of one row need more.
pub fn place(slots: &mut [Slot], rows: &[Vec<u32>], neighbours: &Neighbours) -> Pixels {
    let extents: Vec<Extent> = slots.iter().map(|slot| slot.extent).collect();
    widen_chains(slots, rows, neighbours);
    let width = place_within(f64::INFINITY, slots, rows, neighbours);
    if width <= MAX_WIDTH {
        return width;
    }
    slots.iter_mut().zip(&extents).for_each(|(slot, &extent)| slot.extent = extent);
    let packed = |row: &Vec<u32>| row.iter().map(|&slot| extents[slot as usize]).map(|it| it.left + it.right).sum();
    place_within(rows.iter().map(packed).fold(MAX_WIDTH, Pixels::max) as f64 / 2.0, slots, rows, neighbours)
}

/// A chain can hang straight only if it has room for its widest slot from the top on.
fn widen_chains(slots: &mut [Slot], rows: &[Vec<u32>], Neighbours { above, below }: &Neighbours) {
    for &slot in rows.iter().rev().flatten() {
        if let [parent] = *above.get(slot)
            && below.get(parent).len() == 1
        {
            let (needed, extent) = (slots[slot as usize].extent, &mut slots[parent as usize].extent);
            (extent.left, extent.right) = (extent.left.max(needed.left), extent.right.max(needed.right));
        }
    }
}

/// No slot reaches further than `reach` from the middle.
fn place_within(reach: f64, slots: &mut [Slot], rows: &[Vec<u32>], Neighbours { above, below }: &Neighbours) -> Pixels {
    let mut xs = vec![0.0; slots.len()];
    for _ in 0..SWEEPS {
        for row in rows.iter().chain(rows.iter().rev()) {
            settle(row, reach, slots, &mut xs, |slot, xs| {
                let count = above.get(slot).len() + below.get(slot).len();
                let sum: f64 = above.get(slot).iter().chain(below.get(slot)).map(|&other| xs[other as usize]).sum();
                if count == 0 { (xs[slot as usize], LEAF_WEIGHT) } else { (sum / count as f64, count as f64) }
            });
        }
    }
    // Centring each slot over what hangs from it straightens the chains.
    for row in rows.iter().rev() {
        settle(row, reach, slots, &mut xs, |slot, xs| {
            let lower = || below.get(slot).iter().map(|&other| xs[other as usize]);
            match lower().reduce(f64::min).zip(lower().reduce(f64::max)) {
                Some((left, right)) => ((left + right) / 2.0, 1.0),
                None => (xs[slot as usize], LEAF_WEIGHT),
            }
        });
    }
    // Where a row still had no room for that, an only child follows its parent instead.
    for row in rows {
        settle(row, reach, slots, &mut xs, |slot, xs| match *above.get(slot) {
            [parent] if below.get(parent).len() == 1 => (xs[parent as usize], 1.0),
            _ => (xs[slot as usize], if below.get(slot).is_empty() { LEAF_WEIGHT } else { 1.0 }),
        });
    }
    slots.iter_mut().zip(xs).for_each(|(slot, x)| slot.x = x.round() as Pixels);
    let left = slots.iter().map(|slot| slot.x - slot.extent.left).min().unwrap_or(0);
    slots.iter_mut().for_each(|slot| slot.x -= left);
    slots.iter().map(|slot| slot.x + slot.extent.right).max().unwrap_or(0)
}

/// Neighbours in a row that press on each other, and so move as one.
struct Block {
    start: usize,
    shift: f64,
    weight: f64,
}

/// The least-squares fit to each slot's wished place and weight, by pooling adjacent violators.
fn settle(row: &[u32], reach: f64, slots: &[Slot], xs: &mut [f64], wish: impl Fn(u32, &[f64]) -> (f64, f64)) {
    let (mut blocks, mut packed, mut used) = (Vec::<Block>::new(), Vec::with_capacity(row.len()), 0);
    for (start, &slot) in row.iter().enumerate() {
        let (extent, (x, weight)) = (slots[slot as usize].extent, wish(slot, xs));
        let tightest = (used + extent.left) as f64;
        used += extent.left + extent.right;
        packed.push(tightest);
        let mut block = Block { start, shift: x - tightest, weight };
        while let Some(before) = blocks.pop_if(|before| before.shift > block.shift) {
            let weight = before.weight + block.weight;
            let shift = (before.shift * before.weight + block.shift * block.weight) / weight;
            block = Block { start: before.start, shift, weight };
        }
        blocks.push(block);
    }
    let mut end = row.len();
    for block in blocks.iter().rev() {
        let shift = block.shift.min(reach - used as f64).max(-reach);
        (block.start..end).for_each(|index| xs[row[index] as usize] = packed[index] + shift);
        end = block.start;
    }
}

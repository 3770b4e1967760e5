//! The changes between two strings, or two trees.
//!
//! A tree is taken as its nodes in preorder. The longest common subsequence of labels stays in place. Of the rest,
//! the same label on both sides has moved, and two labels in the same gap replace each other:
//!
//! ```text
//! old:  today the cat sleeps             `today` has moved
//! new:        the dog sleeps today       `dog` replaces `cat`
//! ```

use super::change::{BECOMES, Change, ChangeKind, Part, write_word};
use super::{NEW, OLD, pair_up};
use crate::format::words::stretches;
use crate::hypergraph::Node;
use crate::value::{Notation, Value, Words};

/// The largest table of common subsequences. Beyond it, what lies between a common beginning and end counts as moved.
const MOST_CELLS: usize = 4 << 20;
/// What stands between the strings of a tuple. No word has a space.
const BREAK: &str = " / ";

#[derive(Clone, Copy)]
struct Item<'a> {
    label: &'a str,
    token: u32,
    node: Option<Node>,
    parent: Option<usize>,
    partner: Option<usize>,
    has_moved: bool,
}

type Sides<'a> = [Vec<Item<'a>>; 2];

fn items(value: &Value) -> Vec<Item<'_>> {
    let blank = Item { label: BREAK, token: 0, node: None, parent: None, partner: None, has_moved: false };
    let (words, mut items) = (Words::of(value), Vec::new());
    let item = |node: Node, parent| {
        let (label, token) = (words.label(node).unwrap_or("*"), words.token(node).unwrap_or(0));
        Item { label, token, node: Some(node), parent, ..blank }
    };
    if value.notation == Notation::String {
        for (index, stretch) in stretches(value).into_iter().enumerate() {
            items.extend((index > 0).then_some(blank));
            items.extend(stretch.into_iter().map(|edge| item(value.graph.nodes(edge)[0], None)));
        }
        return items;
    }
    let mut pending = vec![(value.externals[0], None)];
    while let Some((node, parent)) = pending.pop() {
        pending.extend(words.after(node).iter().rev().map(|&child| (child, Some(items.len()))));
        items.push(item(node, parent));
    }
    items
}

fn join(sides: &mut Sides, pair: [usize; 2], has_moved: bool) {
    for side in [OLD, NEW] {
        let item = &mut sides[side][pair[side]];
        (item.partner, item.has_moved) = (Some(pair[1 - side]), has_moved);
    }
}

fn common_subsequence([old, new]: &Sides) -> Vec<[usize; 2]> {
    let is_same = |(one, other): &(&Item, &Item)| one.label == other.label;
    let start = old.iter().zip(new).take_while(is_same).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
    let [rows, columns] = [old, new].map(|items| &items[start..items.len() - end]);
    let mut pairs: Vec<[usize; 2]> = (0..start).map(|at| [at, at]).collect();
    let width = columns.len() + 1;
    if (rows.len() + 1).saturating_mul(width) <= MOST_CELLS {
        // Each cell has the length of the longest common subsequence from its row and its column on.
        let mut lengths = vec![0u16; (rows.len() + 1) * width];
        for (row, column) in (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |it| (row, it))).rev() {
            let cell = row * width + column;
            lengths[cell] = match rows[row].label == columns[column].label {
                true => lengths[cell + width + 1] + 1,
                false => lengths[cell + width].max(lengths[cell + 1]),
            };
        }
        let (mut row, mut column) = (0, 0);
        while row < rows.len() && column < columns.len() {
            let cell = row * width + column;
            if rows[row].label == columns[column].label {
                pairs.push([start + row, start + column]);
                (row, column) = (row + 1, column + 1);
            } else if lengths[cell + width] >= lengths[cell + 1] {
                row += 1;
            } else {
                column += 1;
            }
        }
    }
    pairs.extend((1..=end).rev().map(|back| [old.len() - back, new.len() - back]));
    pairs
}

/// Returns the pairs that stay in place with the same label.
fn pair(sides: &mut Sides) -> Vec<[usize; 2]> {
    let common = common_subsequence(sides);
    common.iter().for_each(|&pair| join(sides, pair, false));
    let keyed = sides.each_ref().map(|items| {
        items.iter().enumerate().filter(|it| it.1.partner.is_none()).map(|(at, item)| (item.label, at)).collect()
    });
    pair_up(keyed, |pair| {
        join(sides, pair, true);
        true
    });
    let gaps = [OLD, NEW].map(|side| {
        let gap = |at: usize| (common.partition_point(|pair| pair[side] < at), at);
        (0..sides[side].len()).filter(|&at| sides[side][at].partner.is_none()).map(gap).collect()
    });
    pair_up(gaps, |pair| {
        join(sides, pair, false);
        true
    });
    common
}

/// For each item, the nearest one above it that both sides have.
fn shared_ancestors(items: &[Item]) -> Vec<Option<usize>> {
    let mut ancestors: Vec<Option<usize>> = Vec::with_capacity(items.len());
    for item in items {
        ancestors.push(item.parent.and_then(|it| if items[it].partner.is_some() { Some(it) } else { ancestors[it] }));
    }
    ancestors
}

pub fn changes(values: [&Value; 2]) -> Vec<Change> {
    use ChangeKind::*;
    let mut sides = values.map(items);
    let common = pair(&mut sides);
    let ([old, new], is_string) = (&sides, values[NEW].notation == Notation::String);
    let [added, removed, replaced, moved] = match is_string {
        true => [WordAdded, WordRemoved, WordReplaced, WordMoved],
        false => [NodeAdded, NodeRemoved, NodeRelabelled, NodeMoved],
    };
    let change = |kind, places: [Option<usize>; 2]| {
        let items = [OLD, NEW].map(|side| places[side].map(|at| &sides[side][at]));
        let mut description = String::new();
        for (index, (side, at)) in (0..).zip(places).filter_map(|(side, at)| Some((side, at?))).enumerate() {
            description.push_str(if index > 0 { BECOMES } else { "" });
            write_item(&sides[side], at, kind != replaced, &mut description);
        }
        let parts = items.map(|item| item?.node.map(Part::Node));
        Change::new(kind, parts, description).at(items.into_iter().flatten().map(|item| item.token))
    };
    let mut changes: Vec<Change> =
        (0..old.len()).filter(|&at| old[at].partner.is_none()).map(|at| change(removed, [Some(at), None])).collect();
    let ancestors = sides.each_ref().map(|items| shared_ancestors(items));
    for (at, item) in new.iter().enumerate() {
        let places = [item.partner, Some(at)];
        let Some(before) = item.partner else {
            changes.push(change(added, places));
            continue;
        };
        if old[before].label != item.label {
            changes.push(change(replaced, places));
        }
        let keeps_ancestor = ancestors[OLD][before].and_then(|above| old[above].partner) == ancestors[NEW][at];
        let moves_with_ancestor = ancestors[NEW][at].is_some_and(|above| new[above].has_moved);
        if !keeps_ancestor {
            changes.push(Change { landmark: item.parent.and_then(|it| new[it].node), ..change(moved, places) });
        } else if item.has_moved && !moves_with_ancestor {
            let next = common.partition_point(|pair| pair[NEW] < at);
            let is_later = next > 0 && common[next - 1][OLD] > before;
            let passed = common.get(next - usize::from(is_later)).and_then(|pair| new[pair[NEW]].node);
            changes.push(Change { landmark: passed, ..change(moved, places) });
        }
    }
    changes
}

/// With its place, that is `cat after the` in a string and `NP under S` in a tree.
fn write_item(items: &[Item], at: usize, with_place: bool, out: &mut String) {
    let write = |item: &Item, out: &mut String| write_word(item.label.trim(), item.token, out);
    write(&items[at], out);
    match (items[at].parent, at.checked_sub(1)) {
        _ if !with_place => {}
        (Some(parent), _) => {
            out.push_str(" under ");
            write(&items[parent], out);
        }
        (None, Some(previous)) => {
            out.push_str(" after ");
            write(&items[previous], out);
        }
        (None, None) => out.push_str(" at the start"),
    }
}

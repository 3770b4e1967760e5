//! The changes between two graphs or hypergraphs.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::change::{BECOMES, Change, ChangeKind, Part};
use super::side::{self, Side};
use super::{NEW, OLD, matching, pair_up, realign};
use crate::hypergraph::Node;
use crate::value::Value;

/// `tokens` is as for [`side::both`].
pub fn changes(values: [&Value; 2], tokens: [&[u32]; 2]) -> Vec<Change> {
    let mut sides = side::both(values, tokens);
    matching::by_tokens(&mut sides);
    matching::by_clues(&mut sides);
    let changes = Listing::of(&sides);
    if changes.is_empty() || !realign::is_worthwhile(&sides) {
        return changes;
    }
    realign::realign(&mut sides);
    matching::by_clues(&mut sides);
    std::cmp::min_by_key(changes, Listing::of(&sides), Vec::len)
}

/// The changes that one pairing of the nodes leaves.
pub struct Listing<'a> {
    pub sides: &'a [Side<'a>; 2],
    pub changes: Vec<Change>,
}

impl<'a> Listing<'a> {
    fn of(sides: &'a [Side<'a>; 2]) -> Vec<Change> {
        let mut listing = Self { sides, changes: Vec::new() };
        let mut edges = listing.unmatched_edges();
        let constants = listing.constants(&mut edges);
        listing.lone_nodes(&edges, &constants);
        listing.paired_nodes();
        listing.edges(edges);
        listing.tops();
        listing.changes.sort_by(|one, other| (one.kind, &one.tokens).cmp(&(other.kind, &other.tokens)));
        listing.changes
    }

    /// A number that partners share, and that no other node has.
    fn number(&self, side: usize, node: Node) -> u32 {
        match side {
            OLD => node.raw(),
            _ => self.sides[NEW].nodes[node].partner.unwrap_or(node + self.sides[OLD].nodes.len()).raw(),
        }
    }

    fn numbers(&self, side: usize, edge: usize) -> impl DoubleEndedIterator<Item = u32> {
        self.sides[side].ends(edge).iter().map(move |&node| self.number(side, node))
    }

    fn label(&self, side: usize, edge: usize) -> &'a str {
        self.sides[side].value.label(edge)
    }

    /// The edges of each side that the other lacks.
    fn unmatched_edges(&self) -> [Vec<usize>; 2] {
        // The last two ends decide nearly every comparison, so they are at hand as one number.
        type Keyed = (u64, usize, usize);
        let order = |&(key, side, edge): &Keyed, &(other_key, other_side, other): &Keyed| {
            key.cmp(&other_key)
                .then_with(|| self.label(side, edge).cmp(self.label(other_side, other)))
                .then_with(|| self.numbers(side, edge).cmp(self.numbers(other_side, other)))
        };
        let [olds, news] = [OLD, NEW].map(|side| {
            let key = |edge| self.numbers(side, edge).fold(0, |key: u64, end| key << 32 | u64::from(end));
            let mut keyed: Vec<Keyed> = self.sides[side].edges.iter().map(|&edge| (key(edge), side, edge)).collect();
            keyed.sort_unstable_by(order);
            keyed
        });
        let (mut unmatched, mut news) = ([Vec::new(), Vec::new()], news.iter().peekable());
        for old in &olds {
            let mut found = false;
            while let Some((new, place)) = news.peek().map(|&new| (new, order(new, old))).filter(|it| it.1.is_le()) {
                news.next();
                found = place == Ordering::Equal;
                if found {
                    break;
                }
                unmatched[NEW].push(new.2);
            }
            unmatched[OLD].extend((!found).then_some(old.2));
        }
        unmatched[NEW].extend(news.map(|new| new.2));
        unmatched
    }

    /// An edge that went and one that came are one change if they differ in just one thing.
    fn edges(&mut self, mut edges: [Vec<usize>; 2]) {
        type Ends = SmallVec<[u32; 2]>;
        let all_ends = |this: &Self, side, edge| Some(this.numbers(side, edge).collect::<Ends>());
        self.pair_edges(&mut edges, ChangeKind::EdgeRelabelled, all_ends);
        self.pair_edges(&mut edges, ChangeKind::EdgeReversed, |this, side, edge| {
            let mut ends = all_ends(this, side, edge).filter(|ends| ends.len() == 2)?;
            ends.rotate_left(side);
            Some((ends, this.label(side, edge)))
        });
        for keeps_target in [true, false] {
            self.pair_edges(&mut edges, ChangeKind::EdgeReattached, |this, side, edge| {
                let mut ends = this.numbers(side, edge);
                Some((if keeps_target { ends.next_back() } else { ends.next() }?, this.label(side, edge)))
            });
        }
        // A word of a treebank has one head, so its edge is the same edge under any label.
        if self.sides.iter().all(|side| !side.value.tokens.is_empty()) {
            self.pair_edges(&mut edges, ChangeKind::EdgeReattached, |this, side, edge| this.numbers(side, edge).last());
        }
        edges[OLD].iter().for_each(|&edge| self.edge(ChangeKind::EdgeRemoved, [Some(edge), None]));
        edges[NEW].iter().for_each(|&edge| self.edge(ChangeKind::EdgeAdded, [None, Some(edge)]));
    }

    fn pair_edges<K: Ord>(
        &mut self,
        edges: &mut [Vec<usize>; 2],
        kind: ChangeKind,
        key: impl Fn(&Self, usize, usize) -> Option<K>,
    ) {
        const PAIRED: usize = usize::MAX;
        if edges.iter().any(Vec::is_empty) {
            return;
        }
        let keyed = [OLD, NEW].map(|side| {
            edges[side].iter().enumerate().filter_map(|(at, &edge)| Some((key(self, side, edge)?, at))).collect()
        });
        pair_up(keyed, |places: [usize; 2]| {
            let pair = [OLD, NEW].map(|side| edges[side][places[side]]);
            // An edge that went with its node is not the one that came with another.
            let has_free_end =
                |(side, edge): (&Side, usize)| side.ends(edge).iter().any(|&end| side.nodes[end].partner.is_none());
            let is_one_edge = !self.sides.iter().zip(pair).all(has_free_end);
            if is_one_edge {
                self.edge(kind, pair.map(Some));
                (edges[OLD][places[OLD]], edges[NEW][places[NEW]]) = (PAIRED, PAIRED);
            }
            is_one_edge
        });
        edges.iter_mut().for_each(|edges| edges.retain(|&edge| edge != PAIRED));
    }

    fn edge(&mut self, kind: ChangeKind, edges: [Option<usize>; 2]) {
        let present = || self.sides.iter().zip(edges).filter_map(|(side, edge)| Some((side, edge?)));
        let mut description = String::with_capacity(64);
        for (index, (side, edge)) in present().enumerate() {
            description.push_str(if index > 0 { BECOMES } else { "" });
            side.write_edge(edge, &mut description);
        }
        let tokens = present().flat_map(|(side, edge)| side.ends(edge).iter().map(|&end| side.nodes[end].token));
        self.changes.push(Change::new(kind, edges.map(|edge| edge.map(Part::Edge)), description).at(tokens));
    }

    fn tops(&mut self) {
        let this = &*self;
        let numbers = |side: usize| this.sides[side].tops.iter().map(move |&top| this.number(side, top));
        if numbers(OLD).eq(numbers(NEW)) {
            return;
        }
        let mut description = String::new();
        for (side, after) in self.sides.iter().zip([BECOMES, ""]) {
            side.write_nodes(side.tops, &mut description);
            description.extend([if side.tops.is_empty() { "none" } else { "" }, after]);
        }
        let first = numbers(OLD).zip(numbers(NEW)).take_while(|(old, new)| old == new).count();
        let tops = self.sides.each_ref().map(|side| side.tops.get(first).copied());
        let mut change = Change::new(ChangeKind::TopChanged, tops.map(|top| top.map(Part::Node)), description);
        if tops[OLD].is_some_and(|top| self.sides[OLD].nodes[top].partner.is_none()) {
            change.side = OLD;
        }
        self.changes.push(change.at(self.sides.iter().flat_map(|it| it.tops.iter().map(|&top| it.nodes[top].token))));
    }
}

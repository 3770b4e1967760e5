//! The changes between two graphs or hypergraphs.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::change::{BECOMES, Change, ChangeKind, Part};
use super::side::{self, Side};
use super::{NEW, OLD, matching, pair_up, realign};
use crate::hypergraph::Node;
use crate::value::{BLANK, Value};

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

struct Listing<'a> {
    sides: &'a [Side<'a>; 2],
    changes: Vec<Change>,
}

impl<'a> Listing<'a> {
    fn of(sides: &'a [Side<'a>; 2]) -> Vec<Change> {
        let mut listing = Self { sides, changes: Vec::new() };
        let mut edges = listing.unmatched_edges();
        let constants = listing.constants(&mut edges);
        listing.nodes(&constants);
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

    /// A constant that came or went is one change, and not a node and an edge. Returns those constants, in order.
    fn constants(&mut self, edges: &mut [Vec<usize>; 2]) -> [Vec<Node>; 2] {
        [OLD, NEW].map(|which| {
            let (side, mut constants) = (&self.sides[which], Vec::new());
            edges[which].retain(|&edge| {
                let &[owner, node] = side.ends(edge) else { return true };
                let is_own_change = side.nodes[node].is_constant && side.nodes[node].partner.is_none();
                if is_own_change {
                    let (mut parts, mut texts) = ([None; 2], [BLANK; 2]);
                    (parts[which], texts[which]) = (Some(Part::Node(node)), side.nodes[node].label.unwrap_or(BLANK));
                    self.attribute(parts, (which, owner), side.value.label(edge), texts);
                    constants.push(node);
                }
                !is_own_change
            });
            constants.sort_unstable();
            constants
        })
    }

    /// `cat[3] Number: Sing → Plur`
    fn attribute(&mut self, parts: [Option<Part>; 2], (side, owner): (usize, Node), name: &str, texts: [&str; 2]) {
        let mut description = String::new();
        self.sides[side].write_node(owner, &mut description);
        description.extend([" ", name, ": ", texts[OLD], BECOMES, texts[NEW]]);
        let change = Change::new(ChangeKind::AttributeChanged, parts, description);
        self.changes.push(Change { topic: name.into(), ..change.at([self.sides[side].nodes[owner].token]) });
    }

    fn nodes(&mut self, constants: &[Vec<Node>; 2]) {
        let sides @ [old, new] = self.sides;
        for node in sides[OLD].free_nodes().filter(|node| constants[OLD].binary_search(node).is_err()) {
            self.node(ChangeKind::NodeRemoved, [Some(node), None]);
        }
        for node in sides[NEW].free_nodes().filter(|node| constants[NEW].binary_search(node).is_err()) {
            self.node(ChangeKind::NodeAdded, [None, Some(node)]);
        }
        let mut roles = Vec::new();
        for (node, partner) in old.all_nodes().filter_map(|node| Some((node, old.nodes[node].partner?))) {
            let (before, after) = (&old.nodes[node], &new.nodes[partner]);
            let parts = [node, partner].map(|node| Some(Part::Node(node)));
            if before.label != after.label {
                if roles.is_empty() && after.is_constant {
                    roles = vec![None; new.nodes.len()];
                    let binary = new.edges.iter().filter(|&&edge| new.ends(edge).len() == 2);
                    binary.for_each(|&edge| roles[new.ends(edge)[1]] = Some(edge));
                }
                match roles.get(partner.index()).copied().flatten().filter(|_| before.is_constant && after.is_constant) {
                    Some(role) => {
                        let texts = [before, after].map(|constant| constant.label.unwrap_or(BLANK));
                        self.attribute(parts, (NEW, new.ends(role)[0]), new.value.label(role), texts);
                    }
                    None => self.node(ChangeKind::NodeRelabelled, [Some(node), Some(partner)]),
                }
            } else if before.token != after.token && old.has_tokens && new.has_tokens {
                self.node(ChangeKind::TokenChanged, [Some(node), Some(partner)]);
            }
            let attributes = [old.attributes(node), new.attributes(partner)];
            if attributes[OLD] != attributes[NEW] {
                self.columns([node, partner], attributes);
            }
        }
    }

    fn columns(&mut self, nodes: [Node; 2], attributes: [&[(String, String)]; 2]) {
        let mut names: Vec<&str> = attributes.into_iter().flatten().map(|attribute| attribute.0.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            let texts = attributes.map(|own| own.binary_search_by_key(&name, |it| &it.0).map_or(BLANK, |at| &own[at].1));
            let is_label = |side: usize| Some(texts[side]) == self.sides[side].nodes[nodes[side]].label;
            let only_repeats_the_label = matches!(name, "lemma" | "form") && is_label(OLD) && is_label(NEW);
            if texts[OLD] != texts[NEW] && !only_repeats_the_label {
                self.attribute(nodes.map(|node| Some(Part::Node(node))), (NEW, nodes[NEW]), name, texts);
            }
        }
    }

    fn node(&mut self, kind: ChangeKind, nodes: [Option<Node>; 2]) {
        let present = || self.sides.iter().zip(nodes).filter_map(|(side, node)| Some((side, node?)));
        let mut description = String::with_capacity(32);
        for (index, (side, node)) in present().enumerate() {
            description.push_str(if index > 0 { BECOMES } else { "" });
            side.write_node(node, &mut description);
        }
        let change = Change::new(kind, nodes.map(|node| node.map(Part::Node)), description);
        self.changes.push(change.at(present().map(|(side, node)| side.nodes[node].token)));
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
            let has_free_end = |(side, edge): (&Side, usize)| {
                side.ends(edge).iter().any(|&end| side.nodes[end].partner.is_none())
            };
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

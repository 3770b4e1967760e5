//! The derivations that differ from one only in where its attachments stand.

use rustc_hash::FxHashMap;

use super::derivation::{Attachment, Derivation, Reader};
use crate::grammar::RuleId;
use crate::hypergraph::NONE;
use crate::value::Value;

/// Numbers derivations so that equal ones get equal numbers. On an input with two like parts, a
/// forest has one derivation twice, once for each way to lay it on the input.
#[derive(Default)]
pub struct Identities<'a> {
    words: FxHashMap<(&'a str, u32), u32>,
    trees: FxHashMap<Vec<u32>, u32>,
}

impl<'a> Identities<'a> {
    /// The number of the subtree at each node.
    pub fn of(&mut self, derivation: &Derivation, inputs: &[&'a Value]) -> Vec<u32> {
        let mut numbers = vec![NONE; derivation.size()];
        for node in derivation.top_down().into_iter().rev() {
            let children = derivation.children(node).iter().map(|&child| numbers[child as usize]);
            numbers[node as usize] = self.number(derivation, node, children, inputs);
        }
        numbers
    }

    pub fn bytes(&self) -> usize {
        64 * self.trees.len()
    }

    fn number(
        &mut self,
        derivation: &Derivation,
        node: u32,
        children: impl Iterator<Item = u32>,
        inputs: &[&'a Value],
    ) -> u32 {
        let mut key: Vec<u32> = [derivation.rule(node).raw()].into_iter().chain(children).collect();
        for binding in derivation.bindings(node) {
            let next = self.words.len() as u32;
            key.push(*self.words.entry(binding.identity(inputs)).or_insert(next));
        }
        let next = self.trees.len() as u32;
        *self.trees.entry(key).or_insert(next)
    }
}

/// The attachments of one layer at one place, and the sites that they can be shared out among.
struct Group {
    slots: Vec<u32>,
    /// Like attachments are of one kind, and are never swapped with each other.
    kinds: Vec<Vec<Attachment>>,
    /// A kind for each attachment, innermost first. [`NEXT_SITE`] moves on to the next slot.
    order: Vec<usize>,
}

const NEXT_SITE: usize = usize::MAX;

pub struct Arrangements {
    /// The derivation's slots with no attachment of a group in place.
    bare: Vec<u32>,
    groups: Vec<Group>,
}

impl Arrangements {
    /// Leaves alone each group whose attachments all `commute` and have one site.
    pub fn new<'a>(
        reader: &Reader,
        identities: &mut Identities<'a>,
        inputs: &[&'a Value],
        commutes: impl Fn(RuleId) -> bool,
    ) -> Self {
        let Reader { derivation, sites, attachments, .. } = reader;
        let numbers = identities.of(derivation, inputs);
        let mut bare = derivation.slots.clone();
        let mut by_site = attachments.clone();
        by_site.sort_by_key(|attachment| attachment.site);
        let mut groups = Vec::new();
        for members in by_site.chunk_by(|one, other| one.site == other.site) {
            let nearest = sites[members[0].site as usize];
            let chain = std::iter::successors(Some(nearest), |site| sites.get(site.above as usize).copied());
            let slots: Vec<u32> = chain.filter(|site| site.layer == nearest.layer).map(|site| site.slot).collect();
            if slots.len() == 1 && members.iter().all(|member| commutes(derivation.rule(member.node))) {
                continue;
            }
            bare[nearest.slot as usize] = derivation.slots[members[0].hole as usize];
            let mut group = Group { order: vec![NEXT_SITE; slots.len() - 1], slots, kinds: Vec::new() };
            let mut kinds: FxHashMap<u32, usize> = FxHashMap::default();
            for &member in members {
                let inner = derivation.slots[member.hole as usize];
                let beside = derivation
                    .children(member.node)
                    .iter()
                    .map(|&child| if child == inner { NONE } else { numbers[child as usize] });
                let kind = *kinds
                    .entry(identities.number(derivation, member.node, beside, inputs))
                    .or_insert(group.kinds.len());
                group.kinds.resize_with(kinds.len(), Vec::new);
                group.kinds[kind].push(member);
                group.order.push(kind);
            }
            group.order.sort_unstable();
            groups.push(group);
        }
        Self { bare, groups }
    }

    pub fn apply(&self, derivation: &mut Derivation) {
        derivation.slots.clone_from(&self.bare);
        for group in &self.groups {
            let mut kinds: Vec<_> = group.kinds.iter().map(|members| members.iter()).collect();
            for (share, &slot) in group.order.split(|&kind| kind == NEXT_SITE).zip(&group.slots) {
                share
                    .iter()
                    .filter_map(|&kind| kinds[kind].next())
                    .for_each(|member| member.insert_at(slot, &mut derivation.slots));
            }
        }
    }

    /// Moves to the next arrangement, if there is one.
    pub fn advance(&mut self) -> bool {
        self.groups.iter_mut().any(|group| next_permutation(&mut group.order))
    }
}

/// After the last permutation comes the first, and `false`.
fn next_permutation(order: &mut [usize]) -> bool {
    let Some(rise) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        order.reverse();
        return false;
    };
    let larger = order.iter().rposition(|&later| later > order[rise]).expect("its successor is larger");
    order.swap(rise, larger);
    order[rise + 1..].reverse();
    true
}

//! The derivations that differ from one only in where its attachments stand.
//!
//! A forest with fillers has each set of attachments once. For the k best, each derivation read from it is followed
//! by its *arrangements*: each order of the attachments, and each way to share them out among their sites.

use rustc_hash::FxHashMap;

use super::Binding;
use super::derivation::{Attachment, Derivation, Reader, UseId};
use crate::grammar::RuleId;

/// A rule, the numbers of its children except any that is left open, and its bindings.
type Subtree = (RuleId, Vec<Option<u32>>, Vec<Binding>);

/// Numbers derivations so that equal ones get equal numbers. On an input with two like parts, a
/// forest has one derivation twice, once for each way to lay it on the input.
pub struct Identities<'a> {
    /// The first of the bindings that are as good as this one.
    representative: &'a dyn Fn(Binding) -> Binding,
    trees: FxHashMap<Subtree, u32>,
}

impl<'a> Identities<'a> {
    pub fn new(representative: &'a dyn Fn(Binding) -> Binding) -> Self {
        Self { representative, trees: FxHashMap::default() }
    }

    /// The number of the subtree at each node.
    pub fn of(&mut self, derivation: &Derivation) -> Vec<u32> {
        let mut numbers = vec![0; derivation.size()];
        for node in derivation.top_down().into_iter().rev() {
            let children = derivation.children(node).iter().map(|&child| Some(numbers[child]));
            numbers[node] = self.number(derivation, node, children.collect());
        }
        numbers
    }

    pub fn bytes(&self) -> usize {
        128 * self.trees.len()
    }

    fn number(&mut self, derivation: &Derivation, node: UseId, children: Vec<Option<u32>>) -> u32 {
        let bindings = derivation.bindings(node).iter().copied().map(self.representative).collect();
        let next = self.trees.len() as u32;
        *self.trees.entry((derivation.rule(node), children, bindings)).or_insert(next)
    }
}

/// The attachments of one layer at one place, and the sites that they can be shared out among.
struct Stacking {
    slots: Vec<u32>,
    /// Like attachments are of one kind, and are never swapped with each other.
    kinds: Vec<Vec<Attachment>>,
    /// From the innermost out.
    order: Vec<Next>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    /// An attachment of this kind.
    Kind(usize),
    Site,
}

pub struct Arrangements {
    /// The derivation's slots with no attachment of a group in place.
    bare: Vec<UseId>,
    groups: Vec<Stacking>,
}

impl Arrangements {
    /// Leaves alone each group that has one site, and whose attachments all `commute` in the outputs too.
    pub fn new(reader: &Reader, identities: &mut Identities, commutes: impl Fn(RuleId) -> bool) -> Self {
        let Reader { derivation, sites, attachments, .. } = reader;
        let numbers = identities.of(derivation);
        let mut bare = derivation.slots.clone();
        let mut by_site = attachments.clone();
        by_site.sort_by_key(|attachment| attachment.site);
        let mut groups = Vec::new();
        for members in by_site.chunk_by(|one, other| one.site == other.site) {
            let nearest = sites[members[0].site];
            let chain = std::iter::successors(Some(nearest), |site| Some(sites[site.above.get()?]));
            let slots: Vec<u32> = chain.filter(|site| site.layer == nearest.layer).map(|site| site.slot).collect();
            if slots.len() == 1 && members.iter().all(|member| commutes(derivation.rule(member.node))) {
                continue;
            }
            bare[nearest.slot as usize] = derivation.slots[members[0].hole as usize];
            let mut group = Stacking { order: vec![Next::Site; slots.len() - 1], slots, kinds: Vec::new() };
            let mut kinds: FxHashMap<u32, usize> = FxHashMap::default();
            for &member in members {
                let inner = derivation.slots[member.hole as usize];
                let beside =
                    derivation.children(member.node).iter().map(|&child| (child != inner).then(|| numbers[child]));
                let kind = *kinds
                    .entry(identities.number(derivation, member.node, beside.collect()))
                    .or_insert(group.kinds.len());
                group.kinds.resize_with(kinds.len(), Vec::new);
                group.kinds[kind].push(member);
                group.order.push(Next::Kind(kind));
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
            for (share, &slot) in group.order.split(|&next| next == Next::Site).zip(&group.slots) {
                share
                    .iter()
                    .filter_map(|&next| if let Next::Kind(kind) = next { kinds[kind].next() } else { None })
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
fn next_permutation(order: &mut [Next]) -> bool {
    let Some(rise) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        order.reverse();
        return false;
    };
    let larger = order.iter().rposition(|&later| later > order[rise]).expect("its successor is larger");
    order.swap(rise, larger);
    order[rise + 1..].reverse();
    true
}

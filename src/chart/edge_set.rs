//! Sets of the edges at one node, each a single word whatever the node's degree.
//!
//! A small set is a bit mask. A larger one is a shared binary trie, so that taking an edge from a
//! word with thousands of dependents makes only a few new nodes, and equal sets are equal words.

use rustc_hash::FxHashMap;

/// The members of a bit mask. Tests have fewer, so that their small inputs need tries too.
const LEAF: u32 = if cfg!(test) { 3 } else { 31 };
const WIDE: u32 = 1 << LEAF;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct EdgeSet(pub u32);

impl EdgeSet {
    pub const EMPTY: Self = Self(0);
    /// In a goal: whichever edges a derivation covers.
    pub const ANY: Self = Self(u32::MAX);
    /// In a goal: all edges of a node that is not known yet.
    pub const ALL: Self = Self(u32::MAX - 1);

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// Whether this is a set, and not [`Self::ANY`] or [`Self::ALL`].
    #[inline]
    pub fn is_exact(self) -> bool {
        self.0 < Self::ALL.0
    }

    #[inline]
    pub fn is_wide(self) -> bool {
        self.0 >= WIDE
    }

    /// The members, unless the set is wide.
    #[inline]
    pub fn few_positions(self) -> Option<impl Iterator<Item = usize>> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        (!self.is_wide()).then(|| rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize))
    }
}

/// `high` is never empty, and counts its positions from the middle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Branch {
    height: u32,
    low: EdgeSet,
    high: EdgeSet,
}

#[derive(Default)]
pub struct EdgeSets {
    branches: Vec<Branch>,
    ids: FxHashMap<Branch, EdgeSet>,
}

fn middle(height: u32) -> u32 {
    LEAF << (height - 1)
}

impl EdgeSets {
    pub fn clear(&mut self) {
        if !self.branches.is_empty() {
            *self = Self::default();
        }
    }

    pub fn bytes(&self) -> usize {
        self.branches.len() * 3 * size_of::<Branch>()
    }

    /// The positions `0..count`.
    #[inline]
    pub fn first_positions(&mut self, count: u32) -> EdgeSet {
        if count <= LEAF {
            return EdgeSet((1 << count) - 1);
        }
        let height = ((count - 1) / LEAF).ilog2() + 1;
        let (low, high) = (self.first_positions(middle(height)), self.first_positions(count - middle(height)));
        self.branch(height, low, high)
    }

    #[inline]
    pub fn contains(&self, mut set: EdgeSet, mut position: u32) -> bool {
        while set.is_wide() {
            let Branch { height, low, high } = self.get(set);
            (set, position) =
                if position < middle(height) { (low, position) } else { (high, position - middle(height)) };
        }
        position < LEAF && set.0 >> position & 1 == 1
    }

    /// The least position of a set that is not empty.
    #[inline]
    pub fn first(&self, mut set: EdgeSet) -> u32 {
        let mut offset = 0;
        while set.is_wide() {
            let Branch { height, low, high } = self.get(set);
            (set, offset) = if low.is_empty() { (high, offset + middle(height)) } else { (low, offset) };
        }
        offset + set.0.trailing_zeros()
    }

    /// The least position that is not below `from`.
    pub fn first_from(&self, set: EdgeSet, from: u32) -> Option<u32> {
        if !set.is_wide() {
            return set.0.checked_shr(from).filter(|&rest| rest != 0).map(|rest| from + rest.trailing_zeros());
        }
        let Branch { height, low, high } = self.get(set);
        let in_high = || self.first_from(high, from.saturating_sub(middle(height))).map(|first| first + middle(height));
        (from < middle(height)).then(|| self.first_from(low, from)).flatten().or_else(in_high)
    }

    pub fn members(&self, set: EdgeSet) -> impl Iterator<Item = u32> {
        std::iter::successors(self.first_from(set, 0), move |&at| self.first_from(set, at + 1))
    }

    /// None if the position is not in the set.
    #[inline]
    pub fn remove(&mut self, set: EdgeSet, position: u32) -> Option<EdgeSet> {
        if set.is_wide() {
            return self.remove_wide(set, position);
        }
        (position < LEAF && set.0 >> position & 1 == 1).then(|| EdgeSet(set.0 ^ 1 << position))
    }

    fn remove_wide(&mut self, set: EdgeSet, position: u32) -> Option<EdgeSet> {
        let Branch { height, mut low, mut high } = self.get(set);
        match position.checked_sub(middle(height)) {
            None => low = self.remove(low, position)?,
            Some(position) => high = self.remove(high, position)?,
        }
        Some(self.branch(height, low, high))
    }

    /// None unless `part` is a subset.
    #[inline]
    pub fn subtract(&mut self, set: EdgeSet, part: EdgeSet) -> Option<EdgeSet> {
        if !set.is_wide() {
            return (part.0 & !set.0 == 0).then_some(EdgeSet(set.0 ^ part.0));
        }
        self.subtract_wide(set, part)
    }

    fn subtract_wide(&mut self, set: EdgeSet, part: EdgeSet) -> Option<EdgeSet> {
        if part.is_empty() || part == set {
            return Some(if part.is_empty() { set } else { EdgeSet::EMPTY });
        }
        let Branch { height, low, high } = self.get(set);
        let (part_low, part_high) = self.split(part, height)?;
        let (low, high) = (self.subtract(low, part_low)?, self.subtract(high, part_high)?);
        Some(self.branch(height, low, high))
    }

    pub fn intersect(&mut self, one: EdgeSet, other: EdgeSet) -> EdgeSet {
        let height = self.height(one).max(self.height(other));
        if height == 0 || one == other || one.is_empty() || other.is_empty() {
            return EdgeSet(one.0 & other.0);
        }
        let halves = |set| self.split(set, height).expect("neither is higher");
        let (one, other) = (halves(one), halves(other));
        let (low, high) = (self.intersect(one.0, other.0), self.intersect(one.1, other.1));
        self.branch(height, low, high)
    }

    /// Two parts that are not empty, cut where sets that differ little are cut alike.
    pub fn halves(&mut self, set: EdgeSet) -> Option<(EdgeSet, EdgeSet)> {
        let Branch { height, low, high } = set.is_wide().then(|| self.get(set))?;
        if !low.is_empty() {
            return Some((low, self.branch(height, EdgeSet::EMPTY, high)));
        }
        let (first, second) = self.halves(high)?;
        Some((self.branch(height, low, first), self.branch(height, low, second)))
    }

    /// The two parts of a wide set, each with the position that it counts from.
    pub fn parts(&self, set: EdgeSet) -> [(EdgeSet, u32); 2] {
        let Branch { height, low, high } = self.get(set);
        [(low, 0), (high, middle(height))]
    }

    fn get(&self, set: EdgeSet) -> Branch {
        self.branches[(set.0 - WIDE) as usize]
    }

    fn height(&self, set: EdgeSet) -> u32 {
        if set.is_wide() { self.get(set).height } else { 0 }
    }

    fn split(&self, set: EdgeSet, height: u32) -> Option<(EdgeSet, EdgeSet)> {
        match self.height(set).cmp(&height) {
            std::cmp::Ordering::Less => Some((set, EdgeSet::EMPTY)),
            std::cmp::Ordering::Equal => Some((self.get(set).low, self.get(set).high)),
            std::cmp::Ordering::Greater => None,
        }
    }

    fn branch(&mut self, height: u32, low: EdgeSet, high: EdgeSet) -> EdgeSet {
        if high.is_empty() {
            return low;
        }
        *self.ids.entry(Branch { height, low, high }).or_insert_with_key(|&branch| {
            self.branches.push(branch);
            EdgeSet(WIDE + self.branches.len() as u32 - 1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set_of(sets: &mut EdgeSets, members: &[bool]) -> EdgeSet {
        let all = sets.first_positions(members.len() as u32);
        let absent = (0..).zip(members).filter(|(_, is_member)| !**is_member);
        absent.fold(all, |set, (position, _)| sets.remove(set, position).unwrap())
    }

    #[test]
    fn sets_agree_with_lists_of_members() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sets = EdgeSets::default();
        for _ in 0..500 {
            let (size, density) = (random.usize(1..300), random.f32());
            let mut members = || (0..size).map(|_| random.f32() < density).collect::<Vec<_>>();
            let (left, right) = (members(), members());
            let combine =
                |keep: fn(bool, bool) -> bool| left.iter().zip(&right).map(|(&l, &r)| keep(l, r)).collect::<Vec<_>>();
            let (one, other) = (set_of(&mut sets, &left), set_of(&mut sets, &right));
            let both = set_of(&mut sets, &combine(|l, r| l && r));
            assert_eq!(sets.intersect(one, other), both);
            assert_eq!(sets.subtract(one, both), Some(set_of(&mut sets, &combine(|l, r| l && !r))));
            assert_eq!(sets.subtract(one, other).is_some(), both == other);
            assert!((0..400).all(|at| sets.contains(one, at as u32) == (left.get(at) == Some(&true))));
            if let Some(first) = left.iter().position(|&is_member| is_member) {
                assert_eq!(sets.first(one), first as u32);
            }
            let next = (size / 2..size).find(|&at| left[at]).map(|at| at as u32);
            assert_eq!(sets.first_from(one, size as u32 / 2), next);
            if let Some((low, high)) = sets.halves(one) {
                assert!(!low.is_empty() && !high.is_empty());
                assert_eq!(sets.subtract(one, low), Some(high));
            }
        }
    }
}

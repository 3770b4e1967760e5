//! The best derivation among those that use a given edge.

use index_vec::IndexVec;

use super::{Best, EdgeId, Forest, ItemId};
use crate::limits::{Budget, Exceeded};

/// For each item, its best derivation that has a wanted edge: the weight, the first edge, and which of
/// that edge's children leads on to the wanted one.
pub struct Forced {
    found: IndexVec<ItemId, Option<(f64, EdgeId, Option<usize>)>>,
    /// Zeros and then a 1, from which the ranks of any edge's children can be cut.
    ranks: Vec<u32>,
}

impl Forced {
    /// `best` must know the items below the root, and have found no cycle that gains weight.
    pub fn compute(
        (forest, best): (&Forest, &Best),
        is_wanted: impl Fn(EdgeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut found = forest.for_each_item(None::<(f64, EdgeId, Option<usize>)>);
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for &item in best.items() {
                for (edge, through) in
                    forest.edges_of(item).filter_map(|edge| Some((edge, best.through(forest, edge)?)))
                {
                    budget.work(2)?;
                    let by_child = forest.children(edge).iter().enumerate().filter_map(|(index, &child)| {
                        let loss = found[child]?.0 - best.log_weight(child);
                        Some((through + if loss.is_nan() { 0.0 } else { loss }, edge, Some(index)))
                    });
                    let own = is_wanted(edge).then_some((through, edge, None));
                    let Some(way) = own.or_else(|| by_child.max_by(|one, other| one.0.total_cmp(&other.0))) else {
                        continue;
                    };
                    if found[item].is_none_or(|known| way.0 > known.0 + 1e-9) {
                        (found[item], is_changed) = (Some(way), true);
                    }
                }
            }
        }
        let zeros = found.iter().flatten().filter_map(|way| way.2).max().unwrap_or(0);
        Ok(Self { found, ranks: std::iter::repeat_n(0, zeros).chain([1]).collect() })
    }

    pub fn log_weight(&self, item: ItemId) -> Option<f64> {
        self.found[item].map(|way| way.0)
    }

    /// For a [`Reader`](super::Reader): an item's derivation of rank 0 is its best, and that of rank 1 is forced.
    pub fn choice(&self, best: &Best, item: ItemId, rank: u32) -> (EdgeId, &[u32]) {
        match self.found[item].filter(|_| rank > 0) {
            Some((_, edge, child)) => (edge, child.map_or(&[], |child| &self.ranks[self.ranks.len() - 1 - child..])),
            None => (best.edge(item).expect("the item is part of a derivation"), &[]),
        }
    }
}

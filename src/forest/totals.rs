//! Sums over all derivations of a forest: how many there are, and what they weigh together.

use num_bigint::BigUint;

use super::{Best, EdgeId, Forest, ItemId};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};

#[derive(Clone, Debug, PartialEq)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

/// The strongly connected components of the items that the root's derivations use, lowest first,
/// each with whether it has a cycle. This is Tarjan's algorithm.
fn components(forest: &Forest, best: &Best, root: ItemId) -> Vec<(Vec<ItemId>, bool)> {
    let children = |item| best.live_edges(forest, item).flat_map(|edge| forest.children(edge)).copied();
    // An item's place among the open ones, or the lowest such place that it is known to reach.
    let mut low = vec![NONE; forest.item_count()];
    const CLOSED: u32 = NONE - 1;
    let (mut open, mut found) = (vec![root], Vec::new());
    let mut path = vec![(root, 0, children(root))];
    low[root as usize] = 0;
    while let Some((item, place, rest)) = path.last_mut() {
        let (item, place) = (*item, *place);
        let reached = match rest.next() {
            Some(child) if low[child as usize] == NONE => {
                low[child as usize] = open.len() as u32;
                path.push((child, open.len() as u32, children(child)));
                open.push(child);
                continue;
            }
            Some(child) => child,
            None => {
                path.pop();
                if low[item as usize] == place {
                    let members = open.split_off(place as usize);
                    members.iter().for_each(|&member| low[member as usize] = CLOSED);
                    let is_cyclic = members.len() > 1 || children(item).any(|child| child == item);
                    found.push((members, is_cyclic));
                }
                item
            }
        };
        if let Some(&(above, ..)) = path.last() {
            low[above as usize] = low[above as usize].min(low[reached as usize]);
        }
    }
    found
}

pub fn count(forest: &Forest, best: &Best, root: ItemId, budget: &mut Budget) -> Result<Count, Exceeded> {
    let mut counts = vec![BigUint::ZERO; forest.item_count()];
    for (members, is_cyclic) in components(forest, best, root) {
        if is_cyclic {
            return Ok(Count::Infinite);
        }
        let mut sum = BigUint::ZERO;
        for edge in best.live_edges(forest, members[0]) {
            let factors = forest.children(edge).iter().map(|&child| &counts[child as usize]);
            let words = factors.clone().map(|factor| factor.bits() as usize / 64).sum::<usize>();
            budget.work(1 + words.saturating_mul(words.isqrt()))?;
            sum += factors.product::<BigUint>();
        }
        budget.store(32 + sum.bits() as usize / 8)?;
        counts[members[0] as usize] = sum;
    }
    Ok(Count::Finite(std::mem::take(&mut counts[root as usize])))
}

pub fn log_add(one: f64, other: f64) -> f64 {
    let (low, high) = (one.min(other), one.max(other));
    if low == f64::NEG_INFINITY || high == f64::INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// The weight of all derivations that begin with an edge, given those of the items.
pub fn log_inside_of_edge(forest: &Forest, inside: &[f64], edge: EdgeId) -> f64 {
    let sum =
        forest.children(edge).iter().fold(forest.edge(edge).log_weight, |sum, &child| sum + inside[child as usize]);
    // No weight at all, infinitely many times, is none.
    if sum.is_nan() { f64::NEG_INFINITY } else { sum }
}

/// For each item, the logarithm of the summed weights of its derivations. It may be infinite.
pub fn log_inside(forest: &Forest, best: &Best, root: ItemId, budget: &mut Budget) -> Result<Vec<f64>, Exceeded> {
    const MAX_PASSES: usize = 1_000_000;
    let mut inside = vec![f64::NEG_INFINITY; forest.item_count()];
    for (members, is_cyclic) in components(forest, best, root) {
        let mut gains = vec![f64::INFINITY; members.len()];
        for pass in 0..if is_cyclic { MAX_PASSES } else { 1 } {
            let (mut has_settled, mut is_diverging) = (true, pass > members.len());
            for (&item, gain) in members.iter().zip(&mut gains).rev() {
                let mut new = f64::NEG_INFINITY;
                for edge in best.live_edges(forest, item) {
                    budget.work(2)?;
                    new = log_add(new, log_inside_of_edge(forest, &inside, edge));
                }
                let old = std::mem::replace(&mut inside[item as usize], new);
                let share = if new == old { 0.0 } else { -(old - new).exp_m1() };
                has_settled &= share < 1e-15;
                // If no item gains less than it did in the pass before, none ever will.
                is_diverging &= share > 1e-7 && new + share.ln() >= std::mem::replace(gain, new + share.ln()) - 1e-9;
            }
            if is_diverging {
                members.iter().for_each(|&item| inside[item as usize] = f64::INFINITY);
            }
            if has_settled || is_diverging {
                break;
            }
        }
    }
    Ok(inside)
}

/// Tells `count` how often each edge is used, on average over the derivations by their weight. It
/// may do so in several parts. Returns the logarithm of their total weight, and counts nothing if
/// that is not finite.
pub fn expected_uses(
    forest: &Forest,
    best: &Best,
    root: ItemId,
    budget: &mut Budget,
    mut count: impl FnMut(EdgeId, f64),
) -> Result<f64, Exceeded> {
    let inside = log_inside(forest, best, root, budget)?;
    let mut visits = vec![0.0; forest.item_count()];
    visits[root as usize] = if inside[root as usize].is_finite() { 1.0 } else { 0.0 };
    for (members, _) in components(forest, best, root).into_iter().rev() {
        // What goes round a cycle is handed on again, until too little is left to matter.
        while members.iter().any(|&item| visits[item as usize] > 1e-14) {
            for &item in &members {
                let arriving = std::mem::take(&mut visits[item as usize]);
                for edge in best.live_edges(forest, item).filter(|_| arriving > 0.0) {
                    budget.work(2)?;
                    let share = arriving * (log_inside_of_edge(forest, &inside, edge) - inside[item as usize]).exp();
                    forest.children(edge).iter().for_each(|&child| visits[child as usize] += share);
                    count(edge, share);
                }
            }
        }
    }
    Ok(inside[root as usize])
}

//! The derivations of a forest, best first and only as many as are asked for.
//!
//! This is algorithm 3 of Huang and Chiang (2005). It ends on cyclic forests too: the next
//! derivation of an item only ever needs the next of a proper part of its latest one.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Best, EdgeId, Forest, ItemId};
use crate::limits::{Budget, Exceeded};

#[derive(Clone)]
struct Candidate {
    log_weight: f64,
    /// Among equals the oldest goes first, so that a cycle of weight 1 crowds nothing out.
    age: u64,
    edge: EdgeId,
    ranks: SmallVec<[u32; 4]>,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log_weight.total_cmp(&other.log_weight).then(other.age.cmp(&self.age))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Candidate {}

struct Ranked {
    found: Vec<Candidate>,
    waiting: BinaryHeap<Candidate>,
    /// The child of the latest derivation whose successor is to be offered next.
    next_child: usize,
    is_exhausted: bool,
}

pub struct Ranking<'a> {
    forest: &'a Forest,
    best: &'a Best,
    items: FxHashMap<ItemId, Ranked>,
    age: u64,
}

impl<'a> Ranking<'a> {
    pub fn new(forest: &'a Forest, best: &'a Best) -> Self {
        Self { forest, best, items: FxHashMap::default(), age: 0 }
    }

    /// The edge of a derivation that was found, and its children's ranks.
    pub fn choice(&self, item: ItemId, rank: u32) -> (EdgeId, &[u32]) {
        match rank {
            0 => (self.best.edge(item).expect("a ranked item has a derivation"), &[]),
            _ => {
                let found = &self.items[&item].found[rank as usize];
                (found.edge, &found.ranks)
            }
        }
    }

    /// The weight of an item's derivation of this rank. Ranks must be asked for in order.
    pub fn find(&mut self, root: ItemId, rank: u32, budget: &mut Budget) -> Result<Option<f64>, Exceeded> {
        let mut wanted = if self.log_weight(root, rank).is_none() && self.best.edge(root).is_some() {
            vec![root]
        } else {
            Vec::new()
        };
        while let Some(&item) = wanted.last() {
            budget.work(4)?;
            self.open(item, budget)?;
            let ranked = &self.items[&item];
            let (position, latest) = (ranked.next_child, &ranked.found[ranked.found.len() - 1]);
            let Some(&child) = self.forest.children(latest.edge).get(position).filter(|_| !ranked.is_exhausted) else {
                self.take_next(item);
                wanted.pop();
                continue;
            };
            let (edge, mut ranks) = (latest.edge, latest.ranks.clone());
            ranks[position] += 1;
            let is_known = self.log_weight(child, ranks[position]).is_some();
            if !is_known && !self.items.get(&child).is_some_and(|ranked| ranked.is_exhausted) {
                wanted.push(child);
                continue;
            }
            let candidate = is_known.then(|| self.candidate(edge, ranks));
            budget.store(2 * size_of::<Candidate>())?;
            let ranked = self.items.get_mut(&item).expect("it is open");
            ranked.waiting.extend(candidate);
            ranked.next_child += 1;
        }
        Ok(self.log_weight(root, rank))
    }

    fn log_weight(&self, item: ItemId, rank: u32) -> Option<f64> {
        match rank {
            0 => self.best.edge(item).map(|_| self.best.log_weight(item)),
            _ => Some(self.items.get(&item)?.found.get(rank as usize)?.log_weight),
        }
    }

    fn candidate(&mut self, edge: EdgeId, ranks: SmallVec<[u32; 4]>) -> Candidate {
        let children = self.forest.children(edge).iter().zip(&ranks);
        let weights = children.map(|(&child, &rank)| self.log_weight(child, rank).expect("its children were found"));
        let log_weight = weights.fold(self.forest.edge(edge).log_weight, |sum, weight| sum + weight);
        self.age += 1;
        Candidate { log_weight, age: self.age, edge, ranks }
    }

    fn open(&mut self, item: ItemId, budget: &mut Budget) -> Result<(), Exceeded> {
        if self.items.contains_key(&item) {
            return Ok(());
        }
        let (forest, best) = (self.forest, self.best);
        let firsts = best
            .live_edges(forest, item)
            .map(|edge| self.candidate(edge, forest.children(edge).iter().map(|_| 0).collect()));
        let (found, waiting): (Vec<_>, Vec<_>) = firsts.partition(|candidate| Some(candidate.edge) == best.edge(item));
        budget.store(size_of::<Candidate>() * (waiting.len() + 8))?;
        self.items.insert(item, Ranked { found, waiting: waiting.into(), next_child: 0, is_exhausted: false });
        Ok(())
    }

    fn take_next(&mut self, item: ItemId) {
        let ranked = self.items.get_mut(&item).expect("it is open");
        match ranked.waiting.pop() {
            Some(next) => {
                // Raising only the last raised rank or a later one reaches each choice just once.
                ranked.next_child = next.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0);
                ranked.found.push(next);
            }
            None => ranked.is_exhausted = true,
        }
    }
}

//! Sums over all derivations of a forest. One fold, generic in the semiring, gives counts and inside weights, and
//! run backwards it gives the expected uses of each edge.

use std::ops::Range;

use index_vec::IndexVec;

use super::orders::{Graded, Orders, Term};
use super::semiring::{Count, Cycle, LogWeight, Semiring};
use super::{Best, EdgeId, Forest, ItemId};
use crate::compile::patterns::shape::Shapes;
use crate::limits::{Budget, Exceeded};

/// The derivations of one item, ready to be summed over.
pub struct Sum<'a> {
    terms: Terms<'a>,
    root: ItemId,
    /// The items that the root's derivations use, in strongly connected components, the lowest first.
    items: Vec<ItemId>,
    components: Vec<Component>,
}

/// A forest that has each derivation once.
enum Terms<'a> {
    Plain(&'a Forest, &'a Best),
    /// It stands for one with fillers.
    Graded(Graded),
}

struct Component {
    items: Range<usize>,
    is_cyclic: bool,
}

impl Terms<'_> {
    fn forest(&self) -> &Forest {
        match self {
            Self::Plain(forest, _) => forest,
            Self::Graded(graded) => &graded.forest,
        }
    }

    /// Those of an item's edges that are part of a derivation.
    #[inline]
    fn edges(&self, item: ItemId) -> impl Iterator<Item = EdgeId> {
        self.forest().edges_of(item).filter(move |&edge| match self {
            Self::Plain(forest, best) => best.through(forest, edge).is_some(),
            Self::Graded(_) => true,
        })
    }

    #[inline]
    fn term(&self, edge: EdgeId) -> Term {
        match self {
            Self::Plain(..) => Term::Edge(edge),
            Self::Graded(graded) => graded.terms[edge],
        }
    }

    /// The value of all derivations that begin with an edge.
    #[inline]
    fn product<S: Semiring>(&self, edge: EdgeId, values: &IndexVec<ItemId, S>) -> S {
        let mut product = S::of_edge(self.forest().edge(edge).log_weight);
        self.forest().children(edge).iter().for_each(|&child| product.multiply(&values[child]));
        if let Term::Factor(factor) = self.term(edge) {
            product.scale(factor);
        }
        product
    }
}

/// A fold under way.
struct Fold<'a, S> {
    terms: &'a Terms<'a>,
    values: IndexVec<ItemId, S>,
    budget: &'a mut Budget,
}

impl<S: Semiring> Fold<'_, S> {
    fn sum(&mut self, item: ItemId) -> Result<S, Exceeded> {
        let mut sum = S::zero();
        for edge in self.terms.edges(item) {
            let product = self.terms.product(edge, &self.values);
            self.budget.work(2 + product.words() * (1 + product.words().isqrt() / 4))?;
            sum.add(product);
        }
        Ok(sum)
    }
}

impl<S: Semiring> Cycle<S> for Fold<'_, S> {
    fn update(&mut self, item: ItemId) -> Result<(S, S), Exceeded> {
        let new = self.sum(item)?;
        Ok((std::mem::replace(&mut self.values[item], new.clone()), new))
    }

    fn set(&mut self, item: ItemId, value: S) {
        self.values[item] = value;
    }
}

impl<'a> Sum<'a> {
    /// `best` must know that the root has a derivation. `orders` says how those of attachments are counted.
    pub fn new(
        (forest, best, root): (&'a Forest, &'a Best, ItemId),
        shapes: &Shapes,
        orders: Orders,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        if forest.fillers.is_empty() {
            return Ok(Self::plain(forest, best, root));
        }
        let (graded, root) = Graded::of((forest, best, root), shapes, orders, budget)?;
        Ok(Self::of(Terms::Graded(graded), root))
    }

    /// For a forest without fillers, whose items then keep their numbers.
    pub fn plain(forest: &'a Forest, best: &'a Best, root: ItemId) -> Self {
        debug_assert!(forest.fillers.is_empty());
        Self::of(Terms::Plain(forest, best), root)
    }

    /// Finds the components with Tarjan's algorithm.
    fn of(terms: Terms<'a>, root: ItemId) -> Self {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        enum Low {
            /// The lowest place among the open items that it is known to reach.
            Open(u32),
            Closed,
            Unseen,
        }
        let children = |item| terms.edges(item).flat_map(|edge| terms.forest().children(edge)).copied();
        let (mut low, mut open) = (terms.forest().for_each_item(Low::Unseen), vec![root]);
        let (mut items, mut components) = (Vec::new(), Vec::new());
        let mut path = vec![(root, 0, children(root))];
        low[root] = Low::Open(0);
        while let Some((item, place, rest)) = path.last_mut() {
            let (item, place) = (*item, *place);
            let reached = match rest.next() {
                Some(child) if low[child] == Low::Unseen => {
                    low[child] = Low::Open(open.len() as u32);
                    path.push((child, open.len() as u32, children(child)));
                    open.push(child);
                    continue;
                }
                Some(child) => child,
                None => {
                    path.pop();
                    if low[item] == Low::Open(place) {
                        let first = items.len();
                        items.extend(open.drain(place as usize..).inspect(|&member| low[member] = Low::Closed));
                        let is_cyclic = items.len() > first + 1 || children(item).any(|child| child == item);
                        components.push(Component { items: first..items.len(), is_cyclic });
                    }
                    item
                }
            };
            if let Some(&(above, ..)) = path.last() {
                low[above] = low[above].min(low[reached]);
            }
        }
        drop(path);
        Self { terms, root, items, components }
    }

    /// The value of each item, from the leaves up.
    pub fn fold<S: Semiring>(&self, budget: &mut Budget) -> Result<IndexVec<ItemId, S>, Exceeded> {
        let mut fold = Fold { terms: &self.terms, values: self.terms.forest().for_each_item(S::zero()), budget };
        for Component { items, is_cyclic } in &self.components {
            match self.items[items.clone()] {
                [item] if !is_cyclic => {
                    fold.values[item] = fold.sum(item)?;
                    fold.budget.store(8 * fold.values[item].words())?;
                }
                ref members => S::solve_cycle(members, &mut fold)?,
            }
        }
        Ok(fold.values)
    }

    pub fn count(&self, budget: &mut Budget) -> Result<Count, Exceeded> {
        Ok(self.fold::<Count>(budget)?.swap_remove(self.root))
    }

    /// The logarithm of the summed weights. It may be infinite.
    pub fn log_inside(&self, budget: &mut Budget) -> Result<f64, Exceeded> {
        Ok(self.fold::<LogWeight>(budget)?[self.root].0)
    }

    /// The same of the derivations that begin with an edge, given the fold's values.
    pub fn log_inside_of(&self, edge: EdgeId, inside: &IndexVec<ItemId, LogWeight>) -> f64 {
        self.terms.product(edge, inside).0
    }

    /// Tells `count` how often each edge is used, on average over the derivations by their weight. It may do so in
    /// several parts. Returns the logarithm of their total weight, and counts nothing if that is not finite.
    ///
    /// The root is visited once. Each item shares its visits among its edges by their inside weights, and an edge
    /// hands its share on to each child. That is the outside algorithm, in a form that needs no logarithms.
    pub fn expected_uses(&self, budget: &mut Budget, mut count: impl FnMut(EdgeId, f64)) -> Result<f64, Exceeded> {
        let (forest, inside) = (self.terms.forest(), self.fold::<LogWeight>(budget)?);
        let mut visits = forest.for_each_item(0.0);
        visits[self.root] = if inside[self.root].0.is_finite() { 1.0 } else { 0.0 };
        for members in self.components.iter().rev().map(|component| &self.items[component.items.clone()]) {
            // What goes round a cycle is handed on again, until too little is left to matter.
            while members.iter().any(|&item| visits[item] > 1e-14) {
                for &item in members {
                    let arriving = std::mem::take(&mut visits[item]);
                    for edge in self.terms.edges(item).filter(|_| arriving > 0.0) {
                        budget.work(2)?;
                        let share = arriving * (self.log_inside_of(edge, &inside) - inside[item].0).exp();
                        forest.children(edge).iter().for_each(|&child| visits[child] += share);
                        if let Term::Edge(original) = self.terms.term(edge) {
                            count(original, share);
                        }
                    }
                }
            }
        }
        Ok(inside[self.root].0)
    }
}

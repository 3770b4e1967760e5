//! The packed forest of an input's derivations, and what can be read from it.

mod arrange;
mod best;
mod derivation;
mod forced;
mod intersect;
mod ranking;
mod sample;
mod solutions;
mod totals;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use arrange::{Arrangements, Identities};
pub use best::{Best, GainingCycle};
pub use derivation::{Binding, Derivation, Reader};
pub use forced::Forced;
pub use intersect::Plain;
pub use ranking::Ranking;
pub use sample::Sampler;
pub use solutions::add_solutions;
pub use totals::{Count, count, expected_uses, log_add, log_inside};

use crate::compile::shape::{ShapeId, Shapes, no_shapes};
use crate::grammar::{Irtg, Nonterminal, RuleId, Solver, Tier};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};

pub type ItemId = u32;
pub type EdgeId = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// A compiled production.
    Shape(ShapeId),
    /// A rule, with its children and bindings in their own order.
    Rule(RuleId),
    /// Stands for its one child.
    Start,
}

impl Origin {
    pub fn rule(self, shapes: &Shapes) -> Option<RuleId> {
        match self {
            Self::Shape(shape) => shapes[shape].role.application().map(|application| application.rule),
            Self::Rule(rule) => Some(rule),
            Self::Start => None,
        }
    }
}

/// One way to derive an item.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub origin: Origin,
    pub log_weight: f64,
    start: u32,
    child_count: u16,
    size: u16,
    next: EdgeId,
}

/// Items may lack a derivation, and edges may form cycles. [`Best`] sorts that out.
#[derive(Default)]
pub struct Forest {
    /// Each item's first and last edge.
    items: Vec<(EdgeId, EdgeId)>,
    edges: Vec<Edge>,
    /// Each edge's children, then its captures.
    records: Vec<u32>,
    free: FxHashMap<Nonterminal, ItemId>,
}

/// The rules by which to derive a child that the input does not show.
pub enum FreeRules {
    /// Up to this tier.
    All(Tier),
    /// Each nonterminal's best rule, and the weight of its best derivation.
    Best(IndexVec<Nonterminal, Option<(RuleId, f64)>>),
}

/// Why a forest gives no answer.
#[derive(Debug)]
pub enum Failure {
    Exceeded(Exceeded),
    GainingCycle(GainingCycle),
}

impl From<Exceeded> for Failure {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

impl Forest {
    pub fn clear(&mut self) {
        self.items.clear();
        self.edges.clear();
        self.records.clear();
        self.free.clear();
    }

    #[inline]
    pub fn edge_bytes(record_size: usize) -> usize {
        size_of::<Edge>() + 4 * record_size
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn add_item(&mut self) -> ItemId {
        self.items.push((NONE, NONE));
        self.items.len() as ItemId - 1
    }

    #[inline]
    pub fn add_shaped(&mut self, item: ItemId, shape: ShapeId, log_weight: f64, child_count: u16, record: &[u32]) {
        self.add_edge(item, Origin::Shape(shape), log_weight, child_count, record);
    }

    #[inline]
    pub fn add_edge(&mut self, item: ItemId, origin: Origin, log_weight: f64, child_count: u16, record: &[u32]) {
        let (id, start) = (self.edges.len() as EdgeId, self.records.len() as u32);
        self.edges.push(Edge { origin, log_weight, start, child_count, size: record.len() as u16, next: NONE });
        record.iter().for_each(|&word| self.records.push(word));
        let (first, last) = &mut self.items[item as usize];
        match std::mem::replace(last, id) {
            NONE => *first = id,
            previous => self.edges[previous as usize].next = id,
        }
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge as usize]
    }

    #[inline]
    pub fn edges_of(&self, item: ItemId) -> impl Iterator<Item = EdgeId> + Clone + '_ {
        let existing = |edge: EdgeId| (edge != NONE).then_some(edge);
        std::iter::successors(existing(self.items[item as usize].0), move |&edge| existing(self.edge(edge).next))
    }

    #[inline]
    pub fn children(&self, edge: EdgeId) -> &[ItemId] {
        let edge = self.edge(edge);
        &self.records[edge.start as usize..][..edge.child_count.into()]
    }

    #[inline]
    pub fn captures(&self, edge: EdgeId) -> &[u32] {
        let edge = self.edge(edge);
        &self.records[edge.start as usize..][edge.child_count.into()..edge.size.into()]
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn log_weight_mut(&mut self, edge: EdgeId) -> &mut f64 {
        &mut self.edges[edge as usize].log_weight
    }

    pub fn captures_mut(&mut self, edge: EdgeId) -> &mut [u32] {
        let edge = &self.edges[edge as usize];
        &mut self.records[edge.start as usize..][edge.child_count.into()..edge.size.into()]
    }

    /// Gives an item of a finished forest a second edge like this one.
    pub fn copy_edge(&mut self, edge: EdgeId) -> EdgeId {
        let (original, id) = (*self.edge(edge), self.edges.len() as EdgeId);
        self.edges.push(Edge { start: self.records.len() as u32, ..original });
        self.records.extend_from_within(original.start as usize..original.start as usize + usize::from(original.size));
        self.edges[edge as usize].next = id;
        id
    }

    /// The item for any derivation of a nonterminal.
    pub fn free_item(
        &mut self,
        grammar: &Irtg,
        rules: &FreeRules,
        root: Nonterminal,
        budget: &mut Budget,
    ) -> Result<ItemId, Exceeded> {
        let mut pending = Vec::new();
        let root = self.free_item_of(root, &mut pending);
        while let Some((nonterminal, item)) = pending.pop() {
            let chosen = match rules {
                FreeRules::All(_) => &grammar.rules_of[nonterminal][..],
                FreeRules::Best(best) => {
                    best[nonterminal].as_ref().map_or(&[][..], |(rule, _)| std::slice::from_ref(rule))
                }
            };
            let is_allowed = |&&id: &&RuleId| !matches!(*rules, FreeRules::All(tier) if grammar.rules[id].tier > tier);
            for &id in chosen.iter().filter(is_allowed) {
                let rule = &grammar.rules[id];
                let label = &grammar.labels[rule.label];
                // A rule with a lookup stands for its rows, of which `add_solutions` notes the one taken.
                let unbound = if label.lookups().next().is_some() { label.variables.len() } else { 0 };
                if unbound > 0 && (Solver { grammar, label, bound: &|_| None }).find(None).is_none() {
                    continue;
                }
                let children = rule.children.iter().map(|&child| self.free_item_of(child, &mut pending));
                let record: Vec<u32> = children.chain(std::iter::repeat_n(NONE, unbound)).collect();
                self.add_edge(item, Origin::Rule(id), rule.log_weight, rule.children.len() as u16, &record);
                budget.store(Self::edge_bytes(record.len()))?;
            }
        }
        Ok(root)
    }

    fn free_item_of(&mut self, nonterminal: Nonterminal, pending: &mut Vec<(Nonterminal, ItemId)>) -> ItemId {
        let next = self.items.len() as ItemId;
        let item = *self.free.entry(nonterminal).or_insert(next);
        if item == next {
            pending.push((nonterminal, self.add_item()));
        }
        item
    }

    /// All derivations of these nonterminals, under one root.
    pub fn of_grammar(grammar: &Irtg, starts: &[Nonterminal], tier: Tier) -> (Self, ItemId) {
        let mut forest = Self::default();
        let root = forest.add_item();
        for &start in starts {
            let item = forest
                .free_item(grammar, &FreeRules::All(tier), start, &mut Budget::unlimited())
                .expect("it is unlimited");
            forest.add_edge(root, Origin::Start, 0.0, 1, &[item]);
        }
        (forest, root)
    }
}

impl FreeRules {
    /// Enough rules for the best derivation, so that a lexicon is not gone through for each input.
    pub fn for_best(grammar: &Irtg, dropped: &[Nonterminal], tier: Tier) -> Self {
        let (mut forest, root) = Forest::of_grammar(grammar, dropped, tier);
        let mut best = Best::default();
        let weighed =
            add_solutions((grammar, no_shapes(), &mut forest), &[], |_| true, &mut Budget::new(Default::default()));
        if weighed.is_err() || best.compute(&forest, root, &mut Budget::unlimited()).is_err() {
            return Self::All(tier);
        }
        let best_rule = |nonterminal| {
            let item = *forest.free.get(&nonterminal)?;
            let Origin::Rule(rule) = forest.edge(best.edge(item)?).origin else { return None };
            Some((rule, best.log_weight(item)))
        };
        Self::Best(grammar.rules_of.indices().map(best_rule).collect())
    }

    /// Which nonterminals have a derivation, whatever the weights.
    pub fn productive(grammar: &Irtg) -> IndexVec<Nonterminal, bool> {
        let (mut forest, root) =
            Forest::of_grammar(grammar, &grammar.rules_of.indices().collect::<Vec<_>>(), Tier::MAX);
        forest.edges.iter_mut().for_each(|edge| edge.log_weight = 0.0);
        let mut best = Best::default();
        best.compute(&forest, root, &mut Budget::unlimited()).expect("no cycle gains weight");
        grammar.rules_of.indices().map(|nonterminal| best.edge(forest.free[&nonterminal]).is_some()).collect()
    }

    pub fn can_derive(&self, nonterminal: Nonterminal) -> bool {
        !matches!(self, Self::Best(best) if best[nonterminal].is_none())
    }

    /// A bound on the weight of a derivation, which is exact where only the best is wanted.
    pub fn log_weight(&self, nonterminal: Nonterminal) -> f64 {
        match self {
            Self::Best(best) => best[nonterminal].map_or(f64::NEG_INFINITY, |(_, log_weight)| log_weight),
            Self::All(_) => f64::INFINITY,
        }
    }
}

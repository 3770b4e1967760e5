//! The derivations that two forests have in common.

use rustc_hash::FxHashMap;

use super::{Best, Binding, Derivation, EdgeId, Forest, ItemId, Origin};
use crate::compile::shape::{Application, Place, Shapes};
use crate::grammar::{Irtg, RuleId};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};

/// A forest whose edges are rules, sorted within each item, and whose root has only starts.
pub struct Plain {
    pub forest: Forest,
    pub root: ItemId,
}

impl Plain {
    /// From the forest of input number `input`, which must have each attachment in its place.
    pub fn of_parse(
        grammar: &Irtg,
        shapes: &Shapes,
        (parsed, best, root): (&Forest, &Best, ItemId),
        input: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut forest = Forest::default();
        for item in 0..parsed.item_count() as ItemId {
            forest.add_item();
            let mut edges: Vec<EdgeId> = best.live_edges(parsed, item).collect();
            edges.sort_by_key(|&edge| parsed.edge(edge).origin.rule(shapes));
            for edge in edges {
                let (super::Edge { origin, log_weight, child_count, .. }, children) =
                    (*parsed.edge(edge), parsed.children(edge));
                let Origin::Shape(shape) = origin else {
                    forest.add_edge(item, origin, log_weight, child_count, &[children, parsed.captures(edge)].concat());
                    continue;
                };
                let Some(Application { rule, binding_count }) = shapes[shape].role.application() else {
                    children
                        .iter()
                        .filter(|_| item == root)
                        .for_each(|&start| forest.add_edge(item, Origin::Start, 0.0, 1, &[start]));
                    continue;
                };
                // A rule that was parsed in parts gets an edge for each way to put them together.
                let arity = grammar.rules[rule].children.len();
                let mut drafts = vec![(vec![NONE; arity + usize::from(binding_count)], edge, Vec::new())];
                while let Some((mut record, edge, mut parts)) = drafts.pop() {
                    budget.work(8)?;
                    let Origin::Shape(shape) = parsed.edge(edge).origin else {
                        unreachable!("a part of a rule has a shape")
                    };
                    for (joint, &child) in shapes[shape].children.iter().zip(parsed.children(edge)) {
                        match joint.place {
                            Place::Child(place) => record[usize::from(place)] = child,
                            Place::Same => parts.push(child),
                        }
                    }
                    for (&binding, &capture) in shapes[shape].captures.iter().zip(parsed.captures(edge)) {
                        record[arity + usize::from(binding)] = Binding(capture).in_input(input).0;
                    }
                    match parts.pop() {
                        Some(part) => drafts
                            .extend(best.live_edges(parsed, part).map(|edge| (record.clone(), edge, parts.clone()))),
                        None => {
                            budget.store(Forest::edge_bytes(record.len()))?;
                            forest.add_edge(item, Origin::Rule(rule), log_weight, arity as u16, &record);
                        }
                    }
                }
            }
        }
        Ok(Self { forest, root })
    }

    pub fn of_derivation(derivation: &Derivation) -> Self {
        let mut forest = Forest::default();
        for node in 0..derivation.size() as u32 {
            let children = derivation.children(node);
            let record: Vec<u32> =
                children.iter().copied().chain(derivation.bindings(node).iter().map(|binding| binding.0)).collect();
            let item = forest.add_item();
            forest.add_edge(item, Origin::Rule(derivation.rule(node)), 0.0, children.len() as u16, &record);
        }
        let root = forest.add_item();
        forest.add_edge(root, Origin::Start, 0.0, 1, &[derivation.root()]);
        Self { forest, root }
    }

    /// `combine` gives the bindings of a rule in both forests together, if they agree. `hole` gives
    /// the child that a rule attaches to. That one is paired last, and only if the others have a
    /// derivation in common, or each set of attachments would be paired with each other.
    pub fn intersect(
        &self,
        other: &Self,
        combine: impl Fn(RuleId, &[u32], &[u32]) -> Option<Vec<u32>>,
        hole: impl Fn(RuleId) -> Option<u16>,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut product = Product::default();
        product.item((self.root, other.root));
        let mut expanded = 0;
        loop {
            budget.work(4)?;
            if let Some(mut pairing) = product.ready.pop() {
                let (left, right) = (self.forest.children(pairing.left), other.forest.children(pairing.right));
                let super::Edge { origin, log_weight, child_count, .. } = *self.forest.edge(pairing.left);
                if pairing.done == left.len() {
                    product.add_edge(pairing.item, origin, log_weight, child_count, &pairing.record);
                    continue;
                }
                let last = rule_of(origin).and_then(&hole).map_or(0, usize::from);
                let child = (last + 1 + pairing.done) % left.len();
                let item = product.item((left[child], right[child]));
                (pairing.record[child], pairing.done) = (item, pairing.done + 1);
                product.waiting[item as usize].as_mut().unwrap_or(&mut product.ready).push(pairing);
                continue;
            }
            let Some(&(left, right)) = product.pairs.get(expanded as usize) else {
                return Ok(Self { forest: product.forest, root: 0 });
            };
            let rights: Vec<EdgeId> = other.forest.edges_of(right).collect();
            let rule_at = |edge: &EdgeId| rule_of(other.forest.edge(*edge).origin);
            budget.work(rights.len())?;
            for left in self.forest.edges_of(left) {
                let rule = rule_of(self.forest.edge(left).origin);
                for &right in rights[rights.partition_point(|edge| rule_at(edge) < rule)..]
                    .iter()
                    .take_while(|edge| rule_at(edge) == rule)
                {
                    budget.work(4)?;
                    let bindings = rule.map_or(Some(Vec::new()), |rule| {
                        combine(rule, self.forest.captures(left), other.forest.captures(right))
                    });
                    let Some(bindings) = bindings else { continue };
                    let record: Vec<u32> = self.forest.children(left).iter().map(|_| NONE).chain(bindings).collect();
                    budget.store(size_of::<Pairing>() + 2 * Forest::edge_bytes(record.len()))?;
                    product.ready.push(Pairing { item: expanded, left, right, record, done: 0 });
                }
            }
            budget.store(64)?;
            expanded += 1;
        }
    }
}

/// An edge of each forest, of whose children so many are known to have a derivation in common.
struct Pairing {
    item: ItemId,
    left: EdgeId,
    right: EdgeId,
    record: Vec<u32>,
    done: usize,
}

#[derive(Default)]
struct Product {
    forest: Forest,
    pairs: Vec<(ItemId, ItemId)>,
    ids: FxHashMap<(ItemId, ItemId), ItemId>,
    /// For each item that has no derivation yet, the pairings that wait for one.
    waiting: Vec<Option<Vec<Pairing>>>,
    ready: Vec<Pairing>,
}

impl Product {
    fn item(&mut self, pair: (ItemId, ItemId)) -> ItemId {
        *self.ids.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.waiting.push(Some(Vec::new()));
            self.forest.add_item()
        })
    }

    fn add_edge(&mut self, item: ItemId, origin: Origin, log_weight: f64, child_count: u16, record: &[u32]) {
        self.forest.add_edge(item, origin, log_weight, child_count, record);
        self.ready.extend(self.waiting[item as usize].take().unwrap_or_default());
    }
}

fn rule_of(origin: Origin) -> Option<RuleId> {
    if let Origin::Rule(rule) = origin { Some(rule) } else { None }
}

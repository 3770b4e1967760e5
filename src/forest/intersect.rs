//! The derivations that two forests have in common.
//!
//! This is the product construction for tree automata: an item is a pair of items, and an edge a pair of edges with
//! one rule. Each parser splits rules in its own way, so both forests are first made *plain*.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Best, Binding, Derivation, EdgeId, Forest, ItemId, Origin};
use crate::compile::patterns::shape::{Application, Place, Shapes};
use crate::grammar::{Irtg, RuleId};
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
        for item in parsed.items.indices() {
            forest.add_item();
            let mut edges: Vec<EdgeId> = best.live_edges(parsed, item).collect();
            edges.sort_by_key(|&edge| parsed.edge(edge).origin.rule(shapes));
            for edge in edges {
                let (super::Edge { origin, log_weight, .. }, children) = (*parsed.edge(edge), parsed.children(edge));
                let Origin::Shape(shape) = origin else {
                    forest.add_edge(item, origin, log_weight, children, parsed.captures(edge));
                    continue;
                };
                let Some(Application { rule, binding_count }) = shapes[shape].role.application() else {
                    let starts = children.iter().filter(|_| item == root);
                    starts.for_each(|&start| forest.add_edge(item, Origin::Start, 0.0, &[start], &[]));
                    continue;
                };
                // A rule that was parsed in parts gets an edge for each way to put them together.
                let blank = Assembly {
                    children: vec![item; grammar.rules[rule].children.len()],
                    bindings: vec![Binding::UNBOUND; binding_count.into()],
                    parts: Vec::new(),
                };
                let mut pending = vec![(blank, edge)];
                while let Some((mut assembly, edge)) = pending.pop() {
                    budget.work(8)?;
                    assembly.add((parsed, shapes), edge, input);
                    if let Some(part) = assembly.parts.pop() {
                        pending.extend(best.live_edges(parsed, part).map(|edge| (assembly.clone(), edge)));
                    } else {
                        budget.store(Forest::edge_bytes(assembly.children.len() + assembly.bindings.len()))?;
                        forest.add_edge(item, Origin::Rule(rule), log_weight, &assembly.children, &assembly.bindings);
                    }
                }
            }
        }
        Ok(Self { forest, root })
    }

    pub fn of_derivation(derivation: &Derivation) -> Self {
        let mut forest = Forest::default();
        for node in derivation.uses() {
            let children: Vec<_> = derivation.children(node).iter().map(|&child| ItemId::from_foreign(child)).collect();
            let item = forest.add_item();
            forest.add_edge(item, Origin::Rule(derivation.rule(node)), 0.0, &children, derivation.bindings(node));
        }
        let root = forest.add_item();
        forest.add_edge(root, Origin::Start, 0.0, &[ItemId::from_foreign(derivation.root())], &[]);
        Self { forest, root }
    }

    /// `combine` gives the bindings of a rule in both forests together, if they agree. `hole` gives
    /// the child that a rule attaches to. That one is paired last, and only if the others have a
    /// derivation in common, or each set of attachments would be paired with each other.
    pub fn intersect(
        &self,
        other: &Self,
        combine: impl Fn(RuleId, &[Binding], &[Binding]) -> Option<Vec<Binding>>,
        hole: impl Fn(RuleId) -> Option<u16>,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut product = Product::default();
        let root = product.item((self.root, other.root));
        let mut expanded = root;
        loop {
            budget.work(4)?;
            if let Some(mut pairing) = product.ready.pop() {
                let (left, right) = (self.forest.children(pairing.left), other.forest.children(pairing.right));
                let super::Edge { origin, log_weight, .. } = *self.forest.edge(pairing.left);
                if pairing.done == left.len() {
                    product.add_edge(&pairing, origin, log_weight);
                    continue;
                }
                let last = rule_of(origin).and_then(&hole).map_or(0, usize::from);
                let child = (last + 1 + pairing.done) % left.len();
                let item = product.item((left[child], right[child]));
                (pairing.children[child], pairing.done) = (item, pairing.done + 1);
                product.waiting[item].as_mut().unwrap_or(&mut product.ready).push(pairing);
                continue;
            }
            let Some(&(left, right)) = product.pairs.get(expanded) else {
                return Ok(Self { forest: product.forest, root });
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
                    let children = self.forest.children(left).to_vec();
                    budget.store(size_of::<Pairing>() + 2 * Forest::edge_bytes(children.len() + bindings.len()))?;
                    product.ready.push(Pairing { item: expanded, left, right, children, bindings, done: 0 });
                }
            }
            budget.store(64)?;
            expanded += 1;
        }
    }
}

/// A rule's children and bindings so far, and the items of its parts that are still to be added.
#[derive(Clone)]
struct Assembly {
    children: Vec<ItemId>,
    bindings: Vec<Binding>,
    parts: Vec<ItemId>,
}

impl Assembly {
    fn add(&mut self, (forest, shapes): (&Forest, &Shapes), edge: EdgeId, input: usize) {
        let Origin::Shape(shape) = forest.edge(edge).origin else { unreachable!("a part of a rule has a shape") };
        for (link, &child) in shapes[shape].children.iter().zip(forest.children(edge)) {
            debug_assert!(link.sites.is_empty(), "each attachment is in its place");
            match link.place {
                Place::Child(place) => self.children[usize::from(place)] = child,
                Place::Same => self.parts.push(child),
            }
        }
        for (&binding, &capture) in shapes[shape].captures.iter().zip(forest.captures(edge)) {
            self.bindings[usize::from(binding)] = capture.in_input(input);
        }
    }
}

/// An edge of each forest, of whose children so many are known to have a derivation in common.
struct Pairing {
    item: ItemId,
    left: EdgeId,
    right: EdgeId,
    children: Vec<ItemId>,
    bindings: Vec<Binding>,
    done: usize,
}

#[derive(Default)]
struct Product {
    forest: Forest,
    pairs: IndexVec<ItemId, (ItemId, ItemId)>,
    ids: FxHashMap<(ItemId, ItemId), ItemId>,
    /// For each item that has no derivation yet, the pairings that wait for one.
    waiting: IndexVec<ItemId, Option<Vec<Pairing>>>,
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

    fn add_edge(&mut self, pairing: &Pairing, origin: Origin, log_weight: f64) {
        let item = pairing.item;
        self.forest.add_edge(item, origin, log_weight, &pairing.children, &pairing.bindings);
        self.ready.extend(self.waiting[item].take().unwrap_or_default());
    }
}

fn rule_of(origin: Origin) -> Option<RuleId> {
    if let Origin::Rule(rule) = origin { Some(rule) } else { None }
}

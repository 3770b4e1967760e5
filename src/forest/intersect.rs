//! The derivations that two forests have in common.

use rustc_hash::FxHashMap;

use super::{Best, Binding, Derivation, EdgeId, Forest, ItemId, Origin};
use crate::compile::shape::{Place, Shapes};
use crate::grammar::{Irtg, RuleId};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};

/// A forest whose edges are rules, sorted within each item, and whose root has only starts.
pub struct Plain {
    pub forest: Forest,
    pub root: ItemId,
}

impl Plain {
    /// From the forest of input number `input`, whose shapes must each be a whole rule or a start.
    pub fn of_parse(
        grammar: &Irtg,
        shapes: &Shapes,
        (parsed, best, root): (&Forest, &Best, ItemId),
        input: usize,
    ) -> Self {
        let mut forest = Forest::default();
        for item in 0..parsed.item_count() as ItemId {
            forest.add_item();
            let mut edges: Vec<_> = best
                .live_edges(parsed, item)
                .filter_map(|edge| as_rule(grammar, shapes, parsed, edge, input))
                .collect();
            edges.sort_by_key(|(origin, ..)| rule_of(*origin));
            for (origin, edge, record) in edges {
                forest.add_edge(
                    item,
                    origin,
                    parsed.edge(edge).log_weight,
                    parsed.children(edge).len() as u16,
                    &record,
                );
            }
        }
        Self { forest, root }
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

    /// `combine` gives the bindings of a rule in both forests together, if they agree.
    pub fn intersect(
        &self,
        other: &Self,
        combine: impl Fn(RuleId, &[u32], &[u32]) -> Option<Vec<u32>>,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut forest = Forest::default();
        let mut pairs = vec![(self.root, other.root)];
        let mut ids = FxHashMap::from_iter([(pairs[0], forest.add_item())]);
        let mut item = 0;
        while let Some(&(left, right)) = pairs.get(item as usize) {
            let rights: Vec<EdgeId> = other.forest.edges_of(right).collect();
            let rule_at = |edge: &EdgeId| rule_of(other.forest.edge(*edge).origin);
            budget.work(rights.len())?;
            for edge in self.forest.edges_of(left) {
                budget.work(2)?;
                let super::Edge { origin, log_weight, child_count, .. } = *self.forest.edge(edge);
                let rule = rule_of(origin);
                for &twin in rights[rights.partition_point(|twin| rule_at(twin) < rule)..]
                    .iter()
                    .take_while(|twin| rule_at(twin) == rule)
                {
                    budget.work(4)?;
                    let bindings = rule.map_or(Some(Vec::new()), |rule| {
                        combine(rule, self.forest.captures(edge), other.forest.captures(twin))
                    });
                    let Some(bindings) = bindings else { continue };
                    let children =
                        self.forest.children(edge).iter().zip(other.forest.children(twin)).map(|(&left, &right)| {
                            *ids.entry((left, right)).or_insert_with(|| {
                                pairs.push((left, right));
                                forest.add_item()
                            })
                        });
                    let record: Vec<u32> = children.chain(bindings).collect();
                    forest.add_edge(item, origin, log_weight, child_count, &record);
                    budget.store(Forest::edge_bytes(record.len()))?;
                }
            }
            budget.store(64)?;
            item += 1;
        }
        Ok(Self { forest, root: 0 })
    }
}

fn rule_of(origin: Origin) -> Option<RuleId> {
    if let Origin::Rule(rule) = origin { Some(rule) } else { None }
}

fn as_rule(
    grammar: &Irtg,
    shapes: &Shapes,
    forest: &Forest,
    edge: EdgeId,
    input: usize,
) -> Option<(Origin, EdgeId, Vec<u32>)> {
    let (origin, children) = (forest.edge(edge).origin, forest.children(edge));
    let Origin::Shape(shape) = origin else { return Some((origin, edge, children.to_vec())) };
    let shape = &shapes[shape];
    let Some(application) = shape.role.application() else {
        return (children.len() == 1).then(|| (Origin::Start, edge, children.to_vec()));
    };
    let arity = grammar.rules[application.rule].children.len();
    let mut record = vec![NONE; arity + usize::from(application.binding_count)];
    for (joint, &child) in shape.children.iter().zip(children) {
        if let Place::Child(place) = joint.place {
            record[usize::from(place)] = child;
        }
    }
    for (&binding, &capture) in shape.captures.iter().zip(forest.captures(edge)) {
        record[arity + usize::from(binding)] = Binding(capture).in_input(input).0;
    }
    Some((Origin::Rule(application.rule), edge, record))
}

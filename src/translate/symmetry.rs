//! The parts of an input that can trade places.
//!
//! The parser finds each way to lay a derivation on the input. "very very very go" fits the derivation
//! `very(very(very(go)))` in 3! ways, one for each *symmetry* of its graph, and is still one derivation. So sums are
//! divided by the number of symmetries, and the k best pass over repeats.
//!
//! Tokens can trade places only if the grammar cannot tell them apart. Only the rules that are in some derivation of
//! this input are asked, so that adding others changes no count.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automorphisms::orbit_sizes;
use super::select::Parsed;
use crate::forest::Binding;
use crate::grammar::{Distinctions, InputIndex, InterpretationId, Irtg, Purpose, RuleId, Scene, TextNumbers};
use crate::hypergraph::{Hypergraph, Node};
use crate::limits::{Budget, Exceeded};
use crate::symbol::composed;
use crate::value::Value;

pub struct Symmetry {
    /// For each input and each of its edges, the first edge that is like it.
    alike: Vec<Vec<u32>>,
    /// The number of symmetries is their product.
    factors: Vec<u32>,
}

impl Symmetry {
    /// `from` has the interpretation of each input.
    pub fn of(
        grammar: &Irtg,
        from: &[InterpretationId],
        parsed: Parsed,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        let mut symmetry = Self { alike: Vec::new(), factors: Vec::new() };
        for (&value, &interpretation) in parsed.inputs.iter().zip(from) {
            let is_ordered = value.notation.is_ordered();
            let mut alike = first_alike(value, |edge| if is_ordered { value.graph.label(edge).token } else { 0 });
            let fixed: Vec<Node> = match value.top {
                Some(top) if grammar.interpretations[interpretation].rooted && value.externals.is_empty() => vec![top],
                _ => value.externals.clone(),
            };
            let mut factors =
                if is_ordered { Vec::new() } else { orbit_sizes(&coloured(value, &alike), &fixed, budget)? };
            if factors.iter().any(|&factor| factor > 1) && value.graph.edges().any(|(label, _)| label.token > 0) {
                let distinctions = Distinctions::of(grammar, interpretation, used_rules(parsed), Purpose::Output);
                let (scene, mut texts) =
                    (Scene { grammar, value, index: &InputIndex::of(grammar, value) }, TextNumbers::default());
                alike = first_alike(value, |edge| {
                    let mut description = Vec::new();
                    distinctions.describe(scene, edge, &mut texts, &mut description);
                    description
                });
                budget.work(scene.index.take_steps() + distinctions.test_count() * alike.len())?;
                factors = orbit_sizes(&coloured(value, &alike), &fixed, budget)?;
            }
            symmetry.alike.push(alike);
            symmetry.factors.extend(factors);
        }
        Ok(symmetry)
    }

    pub fn count(&self) -> BigUint {
        self.factors.iter().product()
    }

    pub fn log_count(&self) -> f64 {
        self.factors.iter().map(|&factor| f64::from(factor).ln()).fold(0.0, |sum, log| sum + log)
    }

    /// The same for any two bindings that make the same derivation.
    pub fn representative(&self, binding: Binding) -> Binding {
        let first = |alike: &Vec<u32>| Binding::of_edge(alike[binding.edge()]).in_input(binding.input());
        self.alike.get(binding.input()).map_or(binding, first)
    }
}

/// For each edge, the first with its label and the same further `traits`.
fn first_alike<T: std::hash::Hash + Eq>(value: &Value, mut traits: impl FnMut(usize) -> T) -> Vec<u32> {
    let mut firsts = FxHashMap::default();
    let first = |edge: usize| {
        // A word is written out as it came, but a rule matches any spelling of a relation.
        let (label, is_word) = (value.label(edge), value.notation.is_word(value.graph.nodes(edge).len()));
        *firsts.entry((if is_word { label.into() } else { composed(label) }, traits(edge))).or_insert(edge as u32)
    };
    (0..value.graph.edge_count()).map(first).collect()
}

fn coloured(value: &Value, colours: &[u32]) -> Hypergraph<u32> {
    let mut graph = Hypergraph::with_nodes(value.graph.node_count);
    value.graph.edges().zip(colours).for_each(|((_, nodes), &colour)| graph.add_edge(colour, nodes.iter().copied()));
    graph
}

/// The rules that are in some derivation of the root.
fn used_rules(Parsed { forest, best, root, shapes, .. }: Parsed) -> impl Iterator<Item = RuleId> {
    let (mut is_seen, mut pending, mut rules) = (forest.for_each_item(false), vec![root], FxHashSet::default());
    while let Some(item) = pending.pop() {
        if !std::mem::replace(&mut is_seen[item], true) {
            for edge in best.live_edges(forest, item) {
                rules.extend(forest.edge(edge).origin.rule(shapes));
                pending.extend(forest.children(edge));
            }
        }
    }
    rules.into_iter()
}

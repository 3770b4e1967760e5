//! Applies a grammar's weight tables to a forest.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::compile::shape::Shapes;
use crate::forest::{Binding, EdgeId, Forest, Origin};
use crate::grammar::{InterpretationId, Irtg, LabelId, Observer, Table};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};
use crate::value::Value;

/// An edge of a forest whose rule has tables.
pub struct Weighed<'a> {
    pub label: LabelId,
    pub tables: &'a [Table],
    /// Which variable each capture is.
    pub variables: &'a [u16],
    pub roots: SmallVec<[u32; 4]>,
}

impl<'a> Weighed<'a> {
    pub fn of(
        grammar: &'a Irtg,
        from: InterpretationId,
        shapes: &'a Shapes,
        forest: &Forest,
        edge: EdgeId,
    ) -> Option<Self> {
        let Origin::Shape(shape) = forest.edge(edge).origin else { return None };
        let (rule, variables) = (shapes[shape].role.application()?.rule, &shapes[shape].captures[..]);
        let tables = Some(&grammar.term(rule, from)?.tables[..]).filter(|tables| !tables.is_empty())?;
        Some(Self {
            label: grammar.rules[rule].label,
            tables,
            variables,
            roots: forest.captures(edge)[variables.len()..].into(),
        })
    }
}

/// A variable that the input leaves open takes its heaviest value if `wants_one`. Otherwise each of
/// its values gets an edge of its own. The tables' choices count as the second input.
pub fn weigh(
    (grammar, from, shapes): (&Irtg, InterpretationId, &Shapes),
    input: &Value,
    forest: &mut Forest,
    wants_one: bool,
    budget: &mut Budget,
) -> Result<(), Exceeded> {
    let (observer, mut key) = (Observer::new(input), String::new());
    let mut known = FxHashMap::default();
    for first in 0..forest.edge_count() as EdgeId {
        let Some(Weighed { label, tables, variables, roots }) = Weighed::of(grammar, from, shapes, forest, first)
        else {
            continue;
        };
        let mut edges: SmallVec<[EdgeId; 1]> = [first].into();
        for (index, table) in tables.iter().enumerate() {
            budget.work(8 + table.values.len())?;
            let scores = known.entry((label, index, roots.clone())).or_insert_with(|| {
                table.scores(&table.rows_at(&observer, &roots, &mut key), &grammar.weights.log_factors)
            });
            let slot = variables.iter().position(|&variable| Some(variable) == table.variable);
            let open = slot.filter(|&slot| forest.captures(first)[slot] == NONE);
            let Some(slot) = open else {
                let is_bound = |&choice: &u32| {
                    slot.is_some_and(|slot| {
                        grammar.weights.choices.label(choice as usize)
                            == input.label(forest.captures(first)[slot] as usize)
                    })
                };
                let value = if slot.is_some() { table.values.iter().position(is_bound) } else { Some(0) };
                edges.iter().for_each(|&edge| *forest.log_weight_mut(edge) += value.map_or(0.0, |value| scores[value]));
                continue;
            };
            let heaviest =
                (0..scores.len()).rev().max_by(|&one, &other| scores[one].total_cmp(&scores[other])).unwrap_or(0);
            let choose = |forest: &mut Forest, edge, value: usize| {
                *forest.log_weight_mut(edge) += scores[value];
                forest.captures_mut(edge)[slot] = Binding(table.values[value]).in_input(1).0;
            };
            for edge in edges.clone() {
                for other in (0..scores.len()).filter(|&other| !wants_one && other != heaviest) {
                    budget.store(Forest::edge_bytes(16))?;
                    let copy = forest.copy_edge(edge);
                    choose(forest, copy, other);
                    edges.push(copy);
                }
                choose(forest, edge, heaviest);
            }
        }
    }
    Ok(())
}

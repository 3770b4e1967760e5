//! Gives each solution of a rule's lookups and built labels an edge of its own, with its rows' weights.

use std::ops::ControlFlow;

use super::{Binding, Forest, Origin};
use crate::compile::patterns::shape::Shapes;
use crate::grammar::{Irtg, RuleLabel, Solver};
use crate::limits::{Budget, Exceeded};
use crate::value::Value;

/// Where `wants_one` says so of a rule, its edges get just their heaviest solutions.
pub fn add_solutions(
    (grammar, shapes, forest): (&Irtg, &Shapes, &mut Forest),
    inputs: &[&Value],
    wants_one: impl Fn(&RuleLabel) -> bool,
    budget: &mut Budget,
) -> Result<(), Exceeded> {
    let mut solutions: Vec<(u64, f64)> = Vec::new();
    for edge in forest.edge_ids() {
        let (origin, captures) = (forest.edge(edge).origin, forest.captures(edge));
        let Some(label) = origin.rule(shapes).map(|rule| &grammar.labels[grammar.rules[rule].label]) else { continue };
        let slot_of = |variable: u16| match origin {
            Origin::Shape(shape) => shapes[shape].captures.iter().position(|&captured| captured == variable),
            _ => Some(usize::from(variable)).filter(|&slot| slot < captures.len()),
        };
        let Some(slot) = label.choice.and_then(slot_of) else { continue };
        let bound = |variable| captures[slot_of(variable)?].as_word(inputs);
        let (solver, mut outcome) = (Solver { grammar, label, bound: &bound }, Ok(()));
        let only_heaviest = wants_one(label);
        solutions.clear();
        solver.each(|solution| {
            outcome = budget.work(8).and(budget.allows(Forest::edge_bytes(captures.len()) * solutions.len()));
            solutions.push((solution.number, solution.log_weight));
            let is_enough = outcome.is_err() || only_heaviest && solution.outweighs_later_ones(label);
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        outcome?;
        solutions.sort_by(|one, other| other.1.total_cmp(&one.1));
        solutions.truncate(if only_heaviest { 1 } else { usize::MAX });
        budget.store(Forest::edge_bytes(captures.len()) * solutions.len().saturating_sub(1))?;
        // Each copy comes right after the edge, so the last is made first, and the edge itself is changed last.
        for (index, &(number, log_weight)) in solutions.iter().enumerate().rev() {
            let own = if index == 0 { edge } else { forest.copy_edge(edge) };
            forest.captures_mut(own)[slot] = Binding::of_number(number).ok_or(Exceeded::Memory)?;
            *forest.log_weight_mut(own) += log_weight;
        }
    }
    Ok(())
}

//! Parses an input in an algebra that is matched by its values.

use super::parse::Weighing;
use super::{Failure, Translator, Workspace};
use crate::algebra::{Rejection, ValueTable};
use crate::chart::values::{ValueTask, parse_by_values};
use crate::compile::Query;
use crate::compile::patterns::shape::no_shapes;
use crate::compile::values::ValueRules;
use crate::forest::{self, ItemId};
use crate::limits::Budget;
use crate::value::Value;

impl Translator {
    /// Such an input is only text until its algebra reads it.
    pub(super) fn table_for(&self, rules: &ValueRules, input: &Value) -> Result<Box<dyn ValueTable>, Failure> {
        let model = self.irtg().model.as_ref().expect("an interpretation that lacks its model is refused");
        rules.matching.table_for(&input.to_string(), model).map_err(|rejection| match rejection {
            Rejection::Malformed(why) => Failure::bad_input(why),
            Rejection::Impossible(why) => Failure::no_parse(why),
        })
    }

    /// Leaves the forest and its best derivations in the workspace.
    pub(super) fn parse_values(
        &self,
        rules: &ValueRules,
        input: &Value,
        weighing: Weighing,
        Workspace { forest, best, cost, .. }: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<ItemId, Failure> {
        let (grammar, wants_one) = (self.irtg(), self.query == Query::Best);
        let exceeded = |exceeded| self.failure(exceeded, no_shapes());
        let task = ValueTask { grammar, rules, free_rules: &self.free_rules, wants_one };
        let root = parse_by_values(task, &mut *self.table_for(rules, input)?, forest, budget);
        cost.items += forest.item_count() as u64;
        cost.edges += forest.edge_count() as u64;
        let root = root.map_err(exceeded)?;
        if let Weighing::Replaced(log_weights) = weighing {
            forest.reweigh(no_shapes(), log_weights);
        }
        if self.adds_solutions && !matches!(weighing, Weighing::RulesAlone) {
            forest::add_solutions((grammar, no_shapes(), forest), &[input], |_| wants_one, budget).map_err(exceeded)?;
        }
        match best.compute(forest, root, budget) {
            // Another input may yet cut the cycle.
            Err(forest::Failure::GainingCycle(_)) if self.inputs.len() > 1 => {}
            outcome => outcome.map_err(|failure| self.failure(failure, no_shapes()))?,
        }
        let name = &grammar.interpretations[rules.interpretation].name;
        best.edge(root).map(|_| root).ok_or_else(|| Failure::no_parse(format!("no derivation has this `{name}` value")))
    }
}

//! Parses an input's values, alone or together, and turns to the fallbacks where that fails.

use super::no_parse::{Diagnosis, KnownLabels};
use super::select::Selector;
use super::{Failure, Parser, Translator, Workspace, weigh};
use crate::chart::Task;
use crate::compile::shape::{Shapes, no_shapes};
use crate::forest::{self, Binding, ItemId, Plain};
use crate::grammar::Tier;
use crate::hypergraph::NONE;
use crate::limits::Budget;
use crate::value::Value;

impl Translator {
    /// Leaves the forest and its best derivations in the workspace.
    pub(super) fn parse_or_fall_back(
        &self,
        inputs: &[&Value],
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &Shapes, Tier), Failure> {
        let before = budget.clone();
        match self.parse_all(inputs, weighs, workspace, budget) {
            Err(Failure::NoParse(_)) if self.tier < self.irtg().fallbacks.len() => {
                let Selector { grammar, options, .. } = &self.selector;
                let fallback =
                    self.fallback.get_or_init(|| Self::for_tier(grammar, options, None, self.tier + 1).map(Box::new));
                let fallback = fallback
                    .as_ref()
                    .map_err(|error| Failure::NoParse(format!("its fallback cannot be used:\n{error}")))?;
                budget.release_since(&before);
                fallback.parse_or_fall_back(inputs, weighs, workspace, budget)
            }
            outcome => outcome.map(|(root, shapes)| (root, shapes, self.tier)),
        }
    }

    fn parse_all(
        &self,
        inputs: &[&Value],
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &Shapes), Failure> {
        if let [only] = &self.parsers[..] {
            return self.parse(only, inputs[0], weighs, workspace, budget);
        }
        let common = self.parse_together(inputs, workspace, budget)?;
        workspace.forest = common.forest;
        Ok((common.root, no_shapes()))
    }

    fn parse<'a>(
        &self,
        parser: &'a Parser,
        value: &Value,
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &'a Shapes), Failure> {
        let program = parser.compiled.program_for(value);
        let task = Task {
            grammar: self.irtg(),
            program,
            free_rules: &self.free_rules,
            value,
            wants_one: self.wants_one,
            never_gains: self.never_gains,
        };
        let root = workspace
            .chart
            .parse(task, &mut workspace.forest, budget)
            .map_err(|exceeded| self.selector.failure(exceeded, &program.shapes))?;
        if weighs {
            let source = (self.irtg(), parser.interpretation, &program.shapes[..]);
            weigh::weigh(source, value, &mut workspace.forest, self.wants_one, budget)
                .map_err(|exceeded| self.failure(exceeded, &program.shapes))?;
        }
        match root.map(|root| workspace.best.compute(&workspace.forest, root, budget)) {
            // Another input may yet cut the cycle.
            Some(Err(forest::Failure::GainingCycle(_))) if self.parsers.len() > 1 => {}
            Some(Err(failure)) => return Err(self.selector.failure(failure, &program.shapes)),
            _ => {}
        }
        if let Some(root) = root.filter(|&root| workspace.best.edge(root).is_some()) {
            return Ok((root, &program.shapes));
        }
        let mut edges = parser.known_labels.get_or_init(|| KnownLabels::of(program)).unknown_edges(self.irtg(), value);
        let are_unknown = !edges.is_empty();
        edges.extend(
            (!are_unknown).then(|| workspace.chart.blame(task, &workspace.forest, &workspace.best, root)).flatten(),
        );
        let input = self.parsers.iter().position(|other| std::ptr::eq(other, parser)).unwrap_or(0);
        Err(Failure::NoParse(workspace.diagnosis.insert(Diagnosis { input, edges, are_unknown }).message(value)))
    }

    fn parse_together(
        &self,
        inputs: &[&Value],
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Plain, Failure> {
        let mut common: Option<Plain> = None;
        for (index, (parser, value)) in self.parsers.iter().zip(inputs).enumerate() {
            let (root, shapes) = self.parse(parser, value, false, workspace, budget)?;
            let plain = Plain::of_parse(self.irtg(), shapes, (&workspace.forest, &workspace.best, root), index, budget)
                .map_err(|exceeded| self.failure(exceeded, shapes))?;
            let combine = |rule, one: &[u32], other: &[u32]| {
                joint_bindings(self.irtg().variables(rule).len(), one, other, inputs)
            };
            common = Some(match common {
                Some(earlier) => earlier
                    .intersect(&plain, combine, |rule| self.irtg().rules[rule].recursive_child(), budget)
                    .map_err(|exceeded| self.selector.failure(exceeded, shapes))?,
                None => plain,
            });
        }
        let common = common.expect("there is an input");
        workspace
            .best
            .compute(&common.forest, common.root, budget)
            .map_err(|failure| self.selector.failure(failure, no_shapes()))?;
        match workspace.best.edge(common.root) {
            Some(_) => Ok(common),
            None => Err(Failure::NoParse("each input has a derivation, but none has them all".into())),
        }
    }
}

/// A variable that two inputs bind must have one label. Of the two, a token's is kept.
fn joint_bindings(variables: usize, one: &[u32], other: &[u32], inputs: &[&Value]) -> Option<Vec<u32>> {
    let joint = |variable: usize| {
        let [one, other] = [one, other].map(|bindings| bindings.get(variable).copied().unwrap_or(NONE));
        match (Binding(one).word(inputs), Binding(other).word(inputs)) {
            (Some((label, token)), Some((twin, _))) => (label == twin).then_some(if token > 0 { one } else { other }),
            (word, _) => Some(if word.is_some() { one } else { other }),
        }
    };
    let spelled = one.iter().skip(variables).chain(other.iter().skip(variables));
    (0..variables).map(joint).chain(spelled.copied().map(Some)).collect()
}

//! Chooses which of an input's possible [groups](super::groups) it is parsed with.

use std::borrow::Cow;

use super::groups::{bicliques, factor};
use super::parse::Weighing;
use super::{CompiledInput, Failure, Translator, WORKSPACE};
use crate::limits::{Budget, Limits};
use crate::value::Value;

/// Up to this many possible groups, each choice of them is tried.
const MAX_FOR_ALL_CHOICES: usize = 4;
/// With more, all of them are tried, and then all but one, for this many.
const MAX_LEFT_OUT: usize = 16;
/// A graph without its groups can be very hard to parse. So once there is a derivation, another choice gets
/// only this many times the steps that it took.
const PATIENCE: u64 = 16;

impl Translator {
    /// The graph with the group nodes that give it the best derivation.
    pub(super) fn regrouped<'a>(&self, parser: &CompiledInput, value: Cow<'a, Value>) -> Cow<'a, Value> {
        let roles = parser.patterns().map_or(&[][..], |compiled| &compiled.group_roles);
        let found = if roles.is_empty() { Vec::new() } else { bicliques(&value, &self.irtg().symbols, roles) };
        let choices: Vec<Vec<bool>> = match found.len() {
            0 => return value,
            count @ ..=MAX_FOR_ALL_CHOICES => {
                (0..1 << count).map(|bits| (0..count).map(|bit| bits >> bit & 1 == 0).collect()).collect()
            }
            count => {
                let all_but = |left_out| (0..count).map(|index| index != left_out).collect();
                [count].into_iter().chain(0..count.min(MAX_LEFT_OUT)).map(all_but).chain([vec![false; count]]).collect()
            }
        };
        let limits = self.options().limits();
        let (mut best, mut steps) = (None::<(f64, Value)>, limits.steps);
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        for choice in choices {
            let graph = factor(&value, found.iter().zip(choice).filter(|it| it.1).map(|it| it.0));
            let budget = &mut Budget::new(Limits { steps, ..limits });
            let outcome = self.parse(parser, &graph, Weighing::Written, &mut workspace, budget);
            workspace.cost.steps += budget.steps_taken();
            let root = match outcome {
                Ok((root, _)) => root,
                Err(Failure::NoParse(..)) => continue,
                Err(_) if best.is_some() => continue,
                // The parse that follows will report the limit.
                Err(_) => return Cow::Owned(graph),
            };
            steps = steps.min(PATIENCE * budget.steps_taken());
            let log_weight = workspace.best.log_weight(root);
            if best.as_ref().is_none_or(|best| log_weight > best.0) {
                best = Some((log_weight, graph));
            }
        }
        WORKSPACE.set(Some(workspace));
        best.map_or(value, |best| Cow::Owned(best.1))
    }
}

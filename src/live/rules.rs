//! Where a run uses each rule. A rule's number changes with a save, so it is known by how it is displayed.

use indexmap::IndexMap;

use super::Run;
use super::run::rules_of;
use crate::Rule;
use crate::diff::Attempt;
use crate::grammar::RuleId;
use crate::picture::{Mark, Panel};

impl Run {
    /// In the order of the grammar. Rules that are displayed alike count as the first of them.
    pub fn rule_uses(&self) -> IndexMap<String, (Rule, usize)> {
        let mut uses = IndexMap::new();
        for (rule, count) in self.translator().grammar().rules().zip(&self.uses) {
            uses.entry(rule.to_string()).or_insert((rule, 0)).1 += count;
        }
        uses
    }

    pub fn rules_displayed_as(&self, text: &str) -> Vec<RuleId> {
        self.translator().grammar().rules().filter(|rule| rule.to_string() == text).map(|rule| rule.id).collect()
    }

    /// Whether an input's best derivation uses one of these rules.
    pub fn uses_any(&self, index: usize, rules: &[RuleId]) -> bool {
        self.results[index].iter().flat_map(rules_of).any(|rule| rules.contains(&rule))
    }

    /// Marks what the rules wrote in the panel of each of an input's results, and gives the tokens that they handled.
    pub fn mark_rules(&self, index: usize, rules: &[RuleId], panels: &mut [Panel]) -> Vec<u32> {
        let Attempt { input, result: Ok(best), .. } = self.attempt(index) else { return Vec::new() };
        let is_wanted = |rule_use: Option<_>| rule_use.is_some_and(|it| rules.contains(&best.tree.rule(it)));
        for (output, Panel { value, marks, .. }) in panels.iter_mut().enumerate() {
            let Some(value) = value else { continue };
            let makers = self.translator().makers(input, best, output, value);
            let edges = (0..value.graph.edge_count()).filter(|&edge| is_wanted(makers.of_edge(edge)));
            edges.for_each(|edge| marks.mark_edge(edge, Mark::Found));
        }
        let handlers = self.translator().handlers(input, best);
        let tokens = input.values().flat_map(|value| value.graph.edges().map(|(label, _)| label.token));
        let is_handled = |&token: &u32| is_wanted(handlers.of_token(token)) || is_wanted(handlers.reader_of(token));
        tokens.filter(|&token| token > 0).filter(is_handled).collect()
    }
}

//! `remove` and `replace`: changes to the rules that have been read so far.

use index_vec::IndexVec;

use super::builder::Builder;
use super::{LabelId, Mark, RuleId, RuleLabel};
use crate::diagnostic::{RawDiagnostic, did_you_mean};
use crate::syntax::{self, Name};

impl Builder {
    fn known_label(&self, name: &Name) -> Result<LabelId, RawDiagnostic> {
        let (names, labels) = (&self.grammar.label_names, &self.grammar.labels);
        names.get(&name.text).filter(|&id| !labels[id].rules.is_empty()).ok_or_else(|| {
            let known = || names.iter().filter(|&(id, _)| !labels[id].rules.is_empty()).map(|(_, name)| name);
            let private = known().find(|full| full.rsplit_once('/').is_some_and(|(_, own)| *own == *name.text));
            let hint =
                private.map(|full| format!("a private one is `{full}`")).or_else(|| did_you_mean(&name.text, known()));
            RawDiagnostic::bad_name(name.span, format!("no rule above has the label `{}`", name.text))
                .hint(hint.unwrap_or("put this below the `include` that has the rule".into()))
        })
    }

    fn known_rule(&self, written: &syntax::Rule) -> Result<RuleId, RawDiagnostic> {
        let (grammar, label) = (&self.grammar, self.known_label(&written.label)?);
        let is_it = |&id: &RuleId| {
            let nonterminals = [&grammar.rules[id].lhs].into_iter().chain(&grammar.rules[id].children);
            let wanted = [&written.lhs].into_iter().chain(&written.children).map(|state| &*state.name.text);
            nonterminals.map(|&nonterminal| grammar.nonterminals.name(nonterminal)).eq(wanted)
        };
        let rules = &grammar.labels[label].rules;
        rules.iter().copied().find(is_it).ok_or_else(|| {
            RawDiagnostic::bad_name(
                written.span,
                format!("no rule `{}` above has these nonterminals", written.label.text),
            )
            .related(grammar.rules[rules[0]].span, "this one has that label")
            .hint(format!("write `{}`", grammar.spell_rule(rules[0])))
        })
    }

    pub(super) fn remove_label(&mut self, name: &Name) -> Result<(), RawDiagnostic> {
        let rules = self.grammar.labels[self.known_label(name)?].rules.clone();
        rules.into_iter().for_each(|rule| self.remove(rule));
        Ok(())
    }

    pub(super) fn remove_rule(&mut self, written: &syntax::Rule) -> Result<(), RawDiagnostic> {
        self.known_rule(written).map(|rule| self.remove(rule))
    }

    /// A label that loses its last rule is free for another use.
    fn remove(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        self.rule_ids.remove(&(rule.lhs, rule.label, rule.children.clone()));
        self.removed.push(id);
        let label = &mut self.grammar.labels[rule.label];
        label.rules.retain(|other| *other != id);
        if label.rules.is_empty() {
            *label = RuleLabel::new(0, label.span);
            self.grammar.weights.listed.retain(|listed| listed.label != rule.label);
        }
    }

    /// The terms and the weight that are written take the place of the old ones. The others stay.
    pub(super) fn replace_rule(&mut self, written: syntax::Rule) -> Result<(), RawDiagnostic> {
        let id = self.known_rule(&written)?;
        let (label, rule) = (self.grammar.rules[id].label, &mut self.grammar.rules[id]);
        rule.log_weight = written.weight.map_or(rule.log_weight, |(weight, _)| weight.ln());
        rule.span = written.span;
        self.mark_weight(id, &written);
        for clause in &written.clauses {
            let Some(interpretation) = self.grammar.interpretation_named(&clause.interpretation.text) else { continue };
            let shared = &mut self.grammar.labels[label];
            let Some(old) = shared.terms.get_mut(interpretation).and_then(Option::take) else { continue };
            let is_still_read = |variable: &u16| shared.terms.iter().flatten().any(|term| term.binds(*variable));
            let freed = old.restrictions.iter().map(|it| it.0).find(is_still_read);
            if let Some(variable) = freed.filter(|_| written.clauses.iter().all(|it| it.term.conditions.is_empty())) {
                let name = &shared.variables[usize::from(variable)].name;
                self.diagnostics.push(
                    RawDiagnostic::warning(clause.term.span, format!("this also replaces the condition on `?{name}`"))
                        .related(old.span, "which follows this term")
                        .hint("repeat it here, or write the condition that you want after `where`"),
                );
            }
        }
        // A table that names a value which the new conditions rule out simply loses that value.
        self.grammar.weights.listed.retain(|listed| listed.label != label);
        self.clauses(label, written.clauses);
        Ok(())
    }

    /// Renumbers the rules without those that were removed.
    pub(super) fn close_gaps(&mut self) {
        if self.removed.is_empty() {
            return;
        }
        self.removed.sort_unstable();
        let grammar = &mut self.grammar;
        let renumbered = |id: RuleId| self.removed.binary_search(&id).err().map(|before| id - before);
        let kept =
            std::mem::take(&mut grammar.rules).into_iter_enumerated().filter(|(id, _)| renumbered(*id).is_some());
        grammar.rules = kept.map(|(_, rule)| rule).collect::<IndexVec<_, _>>();
        for id in grammar.labels.iter_mut().flat_map(|label| &mut label.rules) {
            *id = renumbered(*id).expect("a label has no removed rule");
        }
        grammar.marks.retain_mut(|(mark, _)| match mark {
            Mark::Weight(id) => renumbered(*id).map(|new| *id = new).is_some(),
            _ => true,
        });
    }
}

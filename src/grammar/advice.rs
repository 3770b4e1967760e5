//! `warning [ud] "…" where ?rel = dobj`: what a grammar has to say of inputs that it was not written for.

use super::variable::{Restriction, Subtypes};
use super::{InterpretationId, Irtg};
use crate::diagnostic::RawDiagnostic;
use crate::format::excerpt;
use crate::symbol::{LabelSet, Symbol};
use crate::syntax::{Condition, Name};
use crate::value::Value;

pub struct Advice {
    interpretation: InterpretationId,
    message: String,
    /// As it stands in the message.
    variable: String,
    restriction: Restriction,
    relations: LabelSet,
}

impl Irtg {
    pub(super) fn add_advice(
        &mut self,
        name: &Name,
        message: &Name,
        conditions: &[Condition],
    ) -> Result<(), RawDiagnostic> {
        let interpretation = self.interpretation_named(&name.text).ok_or_else(|| {
            RawDiagnostic::bad_name(name.span, format!("no interpretation `{}` is declared above", name.text))
        })?;
        let only = if let [only] = conditions { Restriction::of(only, &mut self.symbols) } else { None };
        let (variable, restriction) = only.ok_or_else(|| {
            RawDiagnostic::error(conditions[0].span, "a warning has one condition, on the label of a relation")
                .hint("write `where ?rel = a | b`, or the same with `!=`")
        })?;
        let message = message.text.split_whitespace().collect::<Vec<_>>().join(" ");
        let (variable, relations) = (format!("?{}", variable.text), LabelSet::all());
        self.advice.push(Advice { interpretation, message, variable, restriction, relations });
        Ok(())
    }

    pub(super) fn settle_advice(&mut self, subtypes: &Subtypes) {
        self.advice.iter_mut().for_each(|advice| advice.relations = advice.restriction.labels(subtypes));
    }

    /// Whether a relation with this label would get a warning, which tells what labels the grammar was written for.
    #[cfg(any(feature = "python", test))]
    pub fn warns_of(&self, interpretation: InterpretationId, relation: &str) -> bool {
        let label = self.symbols.classify(relation);
        self.advice.iter().any(|advice| advice.interpretation == interpretation && advice.relations.contains(label))
    }

    /// The first warning that holds of a relation of the input. `labels` are those of its edges.
    pub fn advice_on(&self, interpretation: InterpretationId, input: &Value, labels: &[Symbol]) -> Option<String> {
        let is_relation = |edge: &usize| !input.notation.is_word(input.graph.nodes(*edge).len());
        self.advice.iter().filter(|advice| advice.interpretation == interpretation).find_map(|advice| {
            let edge = (0..labels.len()).filter(is_relation).find(|&edge| advice.relations.contains(labels[edge]))?;
            Some(advice.message.replace(&advice.variable, &format!("`{}`", excerpt(input.label(edge)))))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::grammar::Grammar;

    #[test]
    fn warnings_tell_which_relations_a_grammar_was_written_for() {
        let grammar = Grammar::from_text(
            r#"interpretation one: graph
               interpretation other: graph
               warning [one] "?rel is foreign" where ?rel != obl:* | case
               S! -> word [one] "(w<root> / word)" [other] "(w<root> / word)""#,
        );
        let grammar = grammar.unwrap().0;
        let warns_of = |name, relation| grammar.warns_of(grammar.interpretation_named(name).unwrap(), relation);
        assert!(warns_of("one", "pobj"));
        assert!(!warns_of("one", "case") && !warns_of("one", "obl:agent") && !warns_of("other", "pobj"));
    }
}

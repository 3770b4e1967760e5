//! Gathers what a picture shows of an outcome.

use super::Outcome;
use crate::format::term::{self, Visit};
use crate::grammar::{Grammar, InterpretationId};
use crate::picture::{DerivationLine, Figure, Panel, Reading};
use crate::translate::Derivation;
use crate::value::Value;

pub struct Figures {
    from: Vec<String>,
    to: Vec<String>,
    shows_weights: bool,
}

impl Figures {
    pub fn new(grammar: &Grammar, from: &[InterpretationId], to: &[InterpretationId], shows_weights: bool) -> Self {
        let names =
            |ids: &[_]| ids.iter().map(|&id: &InterpretationId| grammar.0.interpretations[id].name.clone()).collect();
        Self { from: names(from), to: names(to), shows_weights }
    }

    pub fn write(&self, outcome: &Outcome, write: fn(&Figure, &mut String), out: &mut String) {
        let inputs: Vec<&Value> = outcome.input.iter().flat_map(|input| input.values()).collect();
        let derivations = outcome.result.iter().flat_map(|translation| &translation.derivations);
        let readings = derivations.map(|derivation| Reading {
            log_weight: self.shows_weights.then_some(derivation.log_weight),
            panels: panels(&self.to, derivation.values.iter().map(Option::as_ref)),
            steps: steps(derivation),
        });
        let figure = Figure {
            id: &outcome.id(),
            text: outcome.input.and_then(|input| input.text()),
            inputs: panels(&self.from, inputs.iter().copied().map(Some)),
            readings: readings.collect(),
            failure: outcome.result.err().map(|failure| (failure.status(), failure.to_string())),
        };
        write(&figure, out);
    }
}

fn panels<'a>(names: &'a [String], values: impl Iterator<Item = Option<&'a Value>>) -> Vec<Panel<'a>> {
    names.iter().zip(values).map(|(name, value)| Panel::new(name, value)).collect()
}

pub fn steps(derivation: &Derivation) -> Vec<DerivationLine<'_>> {
    let Derivation { grammar, tree, inputs, .. } = derivation;
    let inputs: &[&Value] = &inputs.iter().map(|input| &**input).collect::<Vec<_>>();
    let (mut steps, mut depth) = (Vec::new(), 0);
    let visit = |visit| match visit {
        Visit::Enter { node, has_children, .. } => {
            let words = tree.bindings(node).iter().filter_map(|binding| binding.word(inputs)).collect();
            steps.push(DerivationLine { depth, rule: grammar.0.label_name(tree.rule(node)), words });
            depth += usize::from(has_children);
        }
        Visit::Leave => depth -= 1,
    };
    term::walk(tree.root(), |node| tree.children(node), visit);
    steps
}

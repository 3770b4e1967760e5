//! Walks a derivation.

use std::fmt;

use super::Derivation;
use crate::forest::UseId;
use crate::grammar::public_rule::Rule;
use crate::value::Value;

/// One use of a rule in a derivation.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    derivation: &'a Derivation,
    node: UseId,
}

impl Derivation {
    /// The step that derives the start symbol.
    pub fn root(&self) -> Step<'_> {
        Step { derivation: self, node: self.tree.root() }
    }

    /// All steps, each before its children, in the order of the derivation's term.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let mut pending = vec![self.root()];
        std::iter::from_fn(move || pending.pop().inspect(|step| pending.extend(step.children().rev())))
    }

    /// The values that the tree's bindings point into.
    pub(crate) fn bound_values(&self) -> Vec<&Value> {
        self.inputs.iter().map(|input| &**input).chain([&self.grammar.0.weights.choices]).collect()
    }
}

impl<'a> Step<'a> {
    /// The rule that it uses.
    pub fn rule(self) -> Rule {
        self.derivation.grammar.rule(self.derivation.tree.rule(self.node))
    }

    /// A step for each of the rule's children.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.derivation.tree.children(self.node).iter().map(move |&node| Self { node, ..self })
    }

    /// The name, without `?`, of each of the rule's variables that matched a label of the input, with that label.
    pub fn variables(self) -> Vec<(&'a str, &'a str)> {
        let Derivation { grammar, tree, .. } = self.derivation;
        let (variables, values) = (grammar.0.variables(tree.rule(self.node)), self.derivation.bound_values());
        let bound = variables.iter().zip(tree.bindings(self.node));
        bound.filter_map(|(variable, binding)| Some((&*variable.name, binding.word(&values)?.0))).collect()
    }

    /// The numbers of the tokens whose words the rule itself matched, in order. Those of its children are not among them.
    pub fn tokens(self) -> Vec<u32> {
        let values = self.derivation.bound_values();
        let words = self.derivation.tree.bindings(self.node).iter().filter_map(|binding| binding.word(&values));
        let mut tokens: Vec<u32> = words.map(|word| word.1).filter(|&token| token > 0).collect();
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Step({})", self.rule())
    }
}

//! `.irtg` text to statements with spans.

mod errors;
mod parser;
mod spell;

use std::rc::Rc;

pub use parser::Statements;
pub use spell::{spell_label, spell_name};

use crate::diagnostic::Span;

#[derive(Debug)]
pub enum Statement {
    Interpretation {
        name: Name,
        rooted: bool,
        algebra: Name,
    },
    /// A feature of Alto's maximum entropy grammars.
    Feature(Span),
    Include(Name),
    /// The rest of the file's rules belong to this fallback.
    Fallback(Name),
    Macro {
        name: Name,
        parameters: Vec<Name>,
        body: Term,
    },
    Rule(Rule),
    Weights {
        label: Name,
        interpretation: Name,
        lines: Vec<WeightLine>,
        span: Span,
    },
}

/// A name without its quotes, or a variable without its `?`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub form: Form,
    pub span: Span,
}

impl Name {
    /// `?word` and `lemma`, if this is `?word.lemma`.
    pub fn variable_and_attribute(&self) -> Option<(Self, Self)> {
        let (variable, attribute) = self.text.split_once('.').filter(|_| self.form == Form::Variable)?;
        Some((Self { text: variable.into(), ..self.clone() }, Self { text: attribute.into(), ..self.clone() }))
    }

    pub fn with_attribute(&self, attribute: &Self) -> Self {
        Self { text: format!("{}.{}", self.text, attribute.text).into(), form: Form::Variable, span: attribute.span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    Quoted,
    Variable,
    /// A hypergraph, braces included.
    Braces,
}

#[derive(Debug)]
pub struct Rule {
    pub lhs: State,
    pub label: Name,
    pub children: Vec<State>,
    pub weight: Option<(f64, Span)>,
    /// From the left-hand side to the last child.
    pub span: Span,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct State {
    pub name: Name,
    pub is_start: bool,
}

/// `?variable = value [factor] | value [factor] where conditions`, or `[factor] where conditions`.
#[derive(Debug)]
pub struct WeightLine {
    pub variable: Option<Name>,
    pub factors: Vec<(Option<Name>, f64)>,
    pub conditions: Vec<Condition>,
}

/// `[interpretation] term`
#[derive(Debug)]
pub struct Clause {
    pub interpretation: Name,
    pub term: Term,
}

#[derive(Debug)]
pub struct Term {
    /// Each operation with its number of operands, which come before it.
    pub postfix: Vec<(Name, usize)>,
    pub conditions: Vec<Condition>,
    pub span: Span,
}

/// `?subject.attribute = value | value`
#[derive(Clone, Debug)]
pub struct Condition {
    pub subject: Name,
    pub attribute: Option<Name>,
    pub negated: bool,
    pub values: Vec<Name>,
}

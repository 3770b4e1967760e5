//! `.irtg` text to statements with spans.

pub mod condition;
mod errors;
mod layout;
mod parser;
mod spell;
pub mod template;

use std::rc::Rc;

pub use condition::Condition;
pub use layout::lay_out;
pub use parser::Statements;
pub use spell::{quoted, spell_label, spell_name};
pub use template::Template;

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
    /// The rest of the file shares its private names with the other files of this module.
    Module(Name),
    Warning {
        interpretation: Name,
        message: Name,
        conditions: Vec<Condition>,
    },
    PrivateStates(Vec<Name>),
    Macro {
        heading: Heading,
        body: Term,
    },
    Condition {
        heading: Heading,
        body: Vec<Condition>,
    },
    Table {
        heading: Heading,
        file: Name,
    },
    Rule(Rule),
    RemoveRule(Rule),
    RemoveLabels(Vec<Name>),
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

/// What a definition begins with: `private macro edge(?head, ?dep)`.
#[derive(Debug)]
pub struct Heading {
    pub modifier: Option<Modifier>,
    pub name: Name,
    pub parameters: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Private,
    Replace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    Quoted,
    Variable,
    /// A [`Template`] that is more than a variable, as it was written.
    Template,
    /// A regular expression, without its slashes.
    Regex,
    /// A hypergraph, braces included.
    Braces,
}

#[derive(Debug)]
pub struct Rule {
    pub modifier: Option<Modifier>,
    pub lhs: NonterminalUse,
    pub label: Name,
    pub children: Vec<NonterminalUse>,
    pub weight: Option<(f64, Span)>,
    /// From the left-hand side to the last child.
    pub span: Span,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct NonterminalUse {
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

//! The checked grammar.

mod builder;
mod builtin;
mod condition;
mod handle;
mod load;
mod macros;
mod observe;
mod ruleless;
mod spelling;
mod term;
mod weights;

use std::borrow::Cow;

use index_vec::IndexVec;
use smallvec::SmallVec;

pub use builtin::BUILT_IN;
pub use condition::{Attribute, Subject, TokenCondition, Variable};
pub use handle::{Grammar, GrammarError};
#[cfg(feature = "python")]
pub use load::HeldFile;
pub use observe::{Aspect, Observation, Observer};
pub use spelling::respell;
pub use weights::{Row, Table, Weights};

use crate::algebra::{Algebra, Fragment, Instruction, Operator, TermLabel, WordOrder};
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::hypergraph::Node;
use crate::symbol::{Names, Symbols};
use crate::syntax::spell_name;
use crate::value::Value;

index_vec::define_index_type! { pub struct Nonterminal = u32; }
index_vec::define_index_type! { pub struct RuleId = u32; }
index_vec::define_index_type! { pub struct LabelId = u32; }
index_vec::define_index_type! { pub struct InterpretationId = u32; }

/// 0 for an ordinary rule, and n for one of the nth fallback.
pub type Tier = usize;

/// An interpreted regular tree grammar.
#[derive(Default)]
pub struct Irtg {
    pub sources: Sources,
    pub symbols: Symbols,
    pub nonterminals: Names<Nonterminal>,
    pub starts: Vec<Nonterminal>,
    pub rules: IndexVec<RuleId, Rule>,
    pub rules_of: IndexVec<Nonterminal, Vec<RuleId>>,
    pub label_names: Names<LabelId>,
    pub labels: IndexVec<LabelId, RuleLabel>,
    pub interpretations: IndexVec<InterpretationId, Interpretation>,
    /// The names of the fallbacks, in the order in which they are tried.
    pub fallbacks: Vec<String>,
    pub weights: Weights,
    /// In the order of each file's text.
    pub marks: Vec<(Mark, Span)>,
    pub warnings: Vec<Diagnostic>,
}

/// A place in the text that training rewrites.
pub enum Mark {
    /// A rule's weight, or the empty place where it would stand.
    Weight(RuleId),
    Table(InterpretationId),
    Include {
        written: String,
        path: std::path::PathBuf,
    },
}

pub struct Interpretation {
    pub name: String,
    /// The short one, if it has one.
    pub algebra_name: String,
    /// None for an algebra of Alto's that we lack.
    pub algebra: Option<&'static dyn Algebra>,
    /// Whether the start symbol's root is the input's top.
    pub rooted: bool,
    /// Whether any of its terms has a condition on a token.
    pub has_conditions: bool,
    /// What completes the start symbol's value.
    pub closing: Vec<Instruction>,
    pub span: Span,
}

pub struct Rule {
    pub lhs: Nonterminal,
    pub label: LabelId,
    pub children: SmallVec<[Nonterminal; 4]>,
    pub log_weight: f64,
    pub tier: Tier,
    pub span: Span,
}

/// What the rules with one label share.
pub struct RuleLabel {
    pub arity: usize,
    pub rules: SmallVec<[RuleId; 2]>,
    pub variables: Vec<Variable>,
    pub terms: IndexVec<InterpretationId, Option<Term>>,
    pub span: Span,
}

pub struct Term {
    pub program: Vec<Instruction>,
    /// Where the program shows just one of several orders.
    pub free_order: Option<Box<WordOrder>>,
    /// Where each instruction was written, which may be in a macro.
    pub spans: Vec<Span>,
    /// Tested when the input is in this term's interpretation.
    pub conditions: Vec<TokenCondition>,
    /// Applied when the input is in this term's interpretation alone.
    pub tables: Vec<Table>,
    pub span: Span,
}

impl Irtg {
    pub fn interpretation_named(&self, name: &str) -> Option<InterpretationId> {
        self.interpretations.position(|interpretation| interpretation.name == name)
    }

    /// The interpretations whose algebra is supported.
    pub fn usable(&self) -> impl Iterator<Item = InterpretationId> {
        self.interpretations.indices().filter(|&id| self.interpretations[id].algebra.is_some())
    }

    /// An input's value as the interpretation's patterns expect it.
    pub fn imported<'a>(&self, interpretation: InterpretationId, value: &'a Value) -> Cow<'a, Value> {
        self.algebra(interpretation).layout().map_or(Cow::Borrowed(value), |layout| Cow::Owned(layout.import(value)))
    }

    /// The algebra of an interpretation that is known to be usable.
    pub fn algebra(&self, interpretation: InterpretationId) -> &'static dyn Algebra {
        self.interpretations[interpretation].algebra.expect("unusable interpretations are refused by name")
    }

    #[inline]
    pub fn term(&self, rule: RuleId, interpretation: InterpretationId) -> Option<&Term> {
        self.labels[self.rules[rule].label].term(interpretation)
    }

    #[inline]
    pub fn variables(&self, rule: RuleId) -> &[Variable] {
        &self.labels[self.rules[rule].label].variables
    }

    pub fn has_tables(&self, interpretation: InterpretationId) -> bool {
        self.marks.iter().any(|(mark, _)| matches!(*mark, Mark::Table(from) if from == interpretation))
    }

    /// `A -> label(B, C)`.
    pub fn spell_rule(&self, id: RuleId) -> String {
        let name = |nonterminal| spell_name(self.nonterminals.name(nonterminal));
        let children: Vec<_> = self.rules[id].children.iter().map(|&child| name(child)).collect();
        let children = if children.is_empty() { String::new() } else { format!("({})", children.join(", ")) };
        format!("{} -> {}{children}", name(self.rules[id].lhs), spell_name(self.label_name(id)))
    }

    pub fn label_name(&self, rule: RuleId) -> &str {
        self.label_names.name(self.rules[rule].label)
    }
}

impl RuleLabel {
    #[inline]
    pub fn term(&self, interpretation: InterpretationId) -> Option<&Term> {
        self.terms.get(interpretation)?.as_ref()
    }
}

impl Rule {
    /// The first child that has the rule's own nonterminal.
    pub fn recursive_child(&self) -> Option<u16> {
        self.children.iter().position(|&child| child == self.lhs).map(|child| child as u16)
    }
}

impl Term {
    /// Points at this term too, if the fault lies elsewhere.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let is_in_macro = diagnostic.span.file != self.span.file || diagnostic.span.end <= self.span.start;
        if is_in_macro { diagnostic.related(self.span, "in a macro that this term uses") } else { diagnostic }
    }

    pub fn fragments(&self) -> impl Iterator<Item = &Fragment> {
        self.program.iter().filter_map(|instruction| match instruction {
            Instruction::Operate(Operator::Build(fragment)) => Some(&**fragment),
            _ => None,
        })
    }

    /// The edges that the term writes itself.
    pub fn edges(&self) -> impl Iterator<Item = (&TermLabel, &[Node])> {
        self.fragments().flat_map(|fragment| fragment.graph.edges())
    }

    pub fn binds(&self, variable: u16) -> bool {
        self.edges().any(|(label, _)| *label == TermLabel::Variable(variable))
    }

    /// The children that the term mentions, in order and with repeats.
    pub fn children(&self) -> impl Iterator<Item = u16> {
        self.program.iter().filter_map(|instruction| match instruction {
            Instruction::Child(child) => Some(*child),
            Instruction::Operate(_) => None,
        })
    }
}

//! A rule's label variables, and the labels that each may take.

use rustc_hash::FxHashMap;

use super::{InterpretationId, Spelling};
use crate::diagnostic::{RawDiagnostic, Span};
use crate::symbol::{ANY_SUBTYPE, LabelSet, Symbol, Symbols};
use crate::syntax::condition::{Comparator, ConditionKind};
use crate::syntax::{Condition, Form, Name};

pub struct Variable {
    pub name: String,
    pub kind: VariableKind,
    pub allowed: LabelSet,
    /// Its value where the input gives it none.
    pub default: Symbol,
    /// How its label is built from those of other variables.
    pub spelling: Option<Spelling>,
    /// The variable whose token it takes: the `?w` of `give-01~?w`.
    pub anchor: Option<u16>,
    /// The attribute that it labels is left out where it is `_`.
    pub is_optional: bool,
    pub span: Span,
}

/// Whatever a derivation must remember of one use of a rule is a variable, so not all have a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VariableKind {
    Named,
    /// A label such as `obl:*` or `?w.lemma+ing`.
    Nameless,
    /// The input's word at this child's root.
    ChildWord(u16),
    /// Bound, to no word, just when this interpretation is parsed.
    Parsed(InterpretationId),
    /// The number of the [solution](super::Solution) that was taken.
    Choice,
}

/// `?x = a | b:*`, or the same with `!=`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Restriction {
    /// Each label, and whether its subtypes count too.
    values: Vec<(Symbol, bool)>,
    negated: bool,
}

pub type Subtypes = FxHashMap<Symbol, Vec<Symbol>>;

/// The relation, if this name is one with all its subtypes.
pub fn family(name: &Name) -> Option<&str> {
    name.text.strip_suffix(ANY_SUBTYPE).filter(|_| name.form == Form::Bare)
}

impl Restriction {
    pub fn new(values: &[Name], negated: bool, symbols: &mut Symbols) -> Self {
        let value = |name| match family(name) {
            Some(base) => (symbols.intern_family(base), true),
            None => (symbols.intern(&name.text), false),
        };
        Self { values: values.iter().map(value).collect(), negated }
    }

    /// The variable and its restriction, if the condition is one.
    pub fn of<'a>(condition: &'a Condition, symbols: &mut Symbols) -> Option<(&'a Name, Self)> {
        let ConditionKind::Comparison { left, operator, right } = &condition.kind else { return None };
        let is_one = left.form == Form::Variable
            && matches!(operator, Comparator::Equal | Comparator::Different)
            && right.iter().all(|value| matches!(value.form, Form::Bare | Form::Quoted));
        is_one.then(|| (left, Self::new(right, *operator == Comparator::Different, symbols)))
    }

    /// The labels that meet it, once all of the grammar's symbols are known.
    pub fn labels(&self, subtypes: &Subtypes) -> LabelSet {
        let members = self.values.iter().flat_map(|&(label, with_subtypes)| {
            subtypes.get(&label).filter(|_| with_subtypes).into_iter().flatten().copied().chain([label])
        });
        LabelSet::new(members, self.negated)
    }
}

impl Variable {
    pub fn new(name: &str, kind: VariableKind, span: Span) -> Self {
        Self {
            name: name.into(),
            kind,
            allowed: LabelSet::all(),
            default: Symbol::BLANK,
            spelling: None,
            anchor: None,
            is_optional: false,
            span,
        }
    }

    /// Works out the allowed labels and the default.
    pub fn settle<'a>(
        &mut self,
        restrictions: impl Iterator<Item = &'a Restriction> + Clone,
        subtypes: &Subtypes,
    ) -> Result<(), RawDiagnostic> {
        for restriction in restrictions.clone() {
            self.allowed = self.allowed.intersection(&restriction.labels(subtypes));
        }
        let positive = restrictions.filter(|restriction| !restriction.negated);
        let named = LabelSet::new(positive.flat_map(|restriction| &restriction.values).map(|value| value.0), false);
        if let Some(&[only]) = named.intersection(&self.allowed).members() {
            self.default = only;
        }
        if self.allowed.members().is_some_and(<[_]>::is_empty) {
            return Err(RawDiagnostic::warning(
                self.span,
                format!("no label meets all the conditions on `?{}`", self.name),
            )
            .hint("separate alternatives with `|`; a comma means that both must hold"));
        }
        Ok(())
    }
}

//! Label variables, and the conditions on them and on tokens.

use rustc_hash::FxHashMap;

use super::spelling::Spelling;
use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::symbol::{ANY_SUBTYPE, LabelSet, Symbol, Symbols};
use crate::syntax::{Form, Name};
use crate::value::Value;

pub struct Variable {
    pub name: String,
    pub allowed: LabelSet,
    /// Its value where the input gives it none.
    pub default: Symbol,
    pub spelling: Option<Spelling>,
    pub span: Span,
    restrictions: Vec<Restriction>,
}

/// `?x = a | b:*`, or the same with `!=`.
#[derive(PartialEq)]
pub struct Restriction {
    /// Each label, and whether its subtypes count too.
    values: Vec<(Symbol, bool)>,
    negated: bool,
}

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
}

impl Variable {
    pub fn new(name: &str, spelling: Option<Spelling>, span: Span) -> Self {
        Self {
            name: name.into(),
            allowed: LabelSet::all(),
            default: Symbol::BLANK,
            spelling,
            span,
            restrictions: Vec::new(),
        }
    }

    pub fn restrict(&mut self, restriction: Restriction) {
        self.restrictions.push(restriction);
    }

    pub fn has(&self, restriction: &Restriction) -> bool {
        self.restrictions.contains(restriction)
    }

    /// Works out the allowed labels, once all of the grammar's symbols are known.
    pub fn settle(&mut self, subtypes: &FxHashMap<Symbol, Vec<Symbol>>) -> Result<(), Diagnostic> {
        for restriction in &self.restrictions {
            let members = restriction.values.iter().flat_map(|&(label, with_subtypes)| {
                subtypes.get(&label).filter(|_| with_subtypes).into_iter().flatten().copied().chain([label])
            });
            self.allowed = self.allowed.intersection(&LabelSet::new(members, restriction.negated));
        }
        let positive = self.restrictions.iter().filter(|restriction| !restriction.negated);
        let named = LabelSet::new(positive.flat_map(|restriction| &restriction.values).map(|value| value.0), false);
        if let Some(&[only]) = named.intersection(&self.allowed).members() {
            self.default = only;
        }
        if self.allowed.members().is_some_and(<[_]>::is_empty) {
            return Err(Diagnostic::warning(
                self.span,
                format!("no label meets all the conditions on `?{}`", self.name),
            )
            .hint("part alternatives with `|`; a comma means that both must hold"));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Variable(u16),
    /// The word at a child's root.
    Child(u16),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    Label,
    Lemma,
    Form,
    Upos,
    Xpos,
    Feature(String),
}

impl Attribute {
    const COLUMNS: [(&str, Self); 4] =
        [("lemma", Self::Lemma), ("form", Self::Form), ("upos", Self::Upos), ("xpos", Self::Xpos)];

    /// What the input does not say of a word is `_`, but a word is its own lemma and form.
    #[inline]
    pub fn of<'a>(&self, input: &'a Value, word: Option<usize>) -> &'a str {
        match (self, word.and_then(|word| input.token(word))) {
            (Self::Label, _) | (Self::Lemma | Self::Form, None) => word.map_or("_", |word| input.label(word)),
            (_, None) => "_",
            (Self::Lemma, Some(token)) => input.str(token.lemma),
            (Self::Form, Some(token)) => input.str(token.form),
            (Self::Upos, Some(token)) => input.str(token.upos),
            (Self::Xpos, Some(token)) => input.str(token.xpos),
            (Self::Feature(name), Some(token)) => input.feature(token, name),
        }
    }

    /// A feature may have several.
    #[inline]
    pub fn values<'a>(&self, input: &'a Value, word: Option<usize>) -> impl Iterator<Item = &'a str> + use<'a> {
        self.of(input, word).splitn(if matches!(self, Self::Feature(_)) { usize::MAX } else { 1 }, [','])
    }

    pub fn named(name: &Name) -> Result<Self, Diagnostic> {
        let text = &*name.text;
        match Self::COLUMNS.into_iter().find(|(column, _)| column.eq_ignore_ascii_case(text)) {
            Some((_, column)) => Ok(column),
            None if text.starts_with(|first: char| first.is_ascii_uppercase()) => Ok(Self::Feature(text.into())),
            None => Err(Diagnostic::error(name.span, format!("a token has no `{text}`")).hint(
                did_you_mean(text, Self::COLUMNS.map(|(column, _)| column))
                    .unwrap_or("it has `lemma`, `form`, `upos`, `xpos`, and features such as `PronType`".into()),
            )),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TokenCondition {
    pub subject: Subject,
    pub attribute: Attribute,
    /// Each value, and whether its subtypes count too.
    values: Vec<(String, bool)>,
    negated: bool,
}

impl TokenCondition {
    pub fn new(subject: Subject, attribute: Attribute, values: &[Name], negated: bool) -> Self {
        let values = values.iter().map(|name| (family(name).unwrap_or(&name.text).into(), family(name).is_some()));
        Self { subject, attribute, values: values.collect(), negated }
    }

    pub fn holds(&self, input: &Value, word: Option<usize>) -> bool {
        self.attribute.values(input, word).any(|value| self.lists(value)) != self.negated
    }

    pub fn only_value(&self) -> Option<&str> {
        if let ([(only, false)], false) = (&self.values[..], self.negated) { Some(only) } else { None }
    }

    /// The column or feature and its value, if the condition leaves no choice.
    pub fn description(&self) -> Option<(&str, &str)> {
        let key = match &self.attribute {
            Attribute::Feature(name) => name,
            column => Attribute::COLUMNS.iter().find(|known| known.1 == *column)?.0,
        };
        if let ([(only, _)], false) = (&self.values[..], self.negated) { Some((key, only)) } else { None }
    }

    fn lists(&self, found: &str) -> bool {
        self.values.iter().any(|(value, with_subtypes)| {
            found
                .strip_prefix(value.as_str())
                .is_some_and(|rest| rest.is_empty() || *with_subtypes && rest.starts_with(':'))
        })
    }
}

impl std::fmt::Display for TokenCondition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = match &self.attribute {
            Attribute::Feature(name) => name,
            column => Attribute::COLUMNS.iter().find(|known| known.1 == *column).map_or("label", |known| known.0),
        };
        let values = self
            .values
            .iter()
            .map(|(value, with_subtypes)| format!("{value}{}", if *with_subtypes { ANY_SUBTYPE } else { "" }));
        write!(
            formatter,
            "`{name} {} {}`",
            if self.negated { "!=" } else { "=" },
            values.collect::<Vec<_>>().join(" | ")
        )
    }
}

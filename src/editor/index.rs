//! Every name in a grammar's text, with what it stands for.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::choice::choices;
use crate::diagnostic::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Nonterminal,
    Label,
    Macro,
    Condition,
    Table,
    Column,
    Interpretation,
    Fallback,
    File,
    Variable,
    /// `?1`
    Child,
}

choices!(Kind {
    Nonterminal => "nonterminal",
    Label => "rule",
    Macro => "macro",
    Condition => "condition",
    Table => "table",
    Column => "column",
    Interpretation => "interpretation",
    Fallback => "fallback",
    File => "file",
    Variable => "variable",
    Child => "child",
});

/// What tells apart two symbols of one kind and name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Grammar,
    /// A label is free for another use once it is removed. This counts how often it has been.
    Removals(usize),
    /// Rules with one label share their variables.
    Label(SymbolId),
    /// A macro, a named condition, a warning, or the brackets of a `has`.
    Within(Span),
    File(FileId),
}

pub type SymbolId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub kind: Kind,
    /// In full, if it is private.
    pub name: Rc<str>,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Definition,
    /// A definition that needs an earlier one.
    Replacement,
    Use,
    /// The text names something else: the nonterminal that is `?1`, or a macro that uses the rule's variable.
    Implied,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub symbol: SymbolId,
    pub role: Role,
    /// With the name's quotes, or the variable's `?`.
    pub span: Span,
    /// The position of its statement.
    pub(super) entry: usize,
}

#[derive(Default)]
pub struct Index {
    /// In the order of their first occurrences.
    pub symbols: IndexSet<Symbol, FxBuildHasher>,
    pub occurrences: Vec<Occurrence>,
    /// For each private symbol, its module and its name there.
    pub(super) private: FxHashMap<SymbolId, (usize, String)>,
    /// The variables of macros that are no parameters, and so belong to the rules that use the macros.
    pub(super) free_variables: FxHashSet<SymbolId>,
}

impl Occurrence {
    pub fn is_definition(&self) -> bool {
        matches!(self.role, Role::Definition | Role::Replacement)
    }
}

impl Index {
    pub fn written(&self) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(|occurrence| occurrence.role != Role::Implied)
    }

    /// The name under a cursor, or else the one that ends there.
    pub fn at(&self, cursor: Span) -> Option<&Occurrence> {
        self.written().filter(|it| it.span.contains(cursor)).max_by_key(|it| it.span.start)
    }

    pub fn of(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(move |occurrence| occurrence.symbol == symbol)
    }

    pub fn definitions(&self, symbol: SymbolId) -> Vec<Span> {
        match self.symbols[symbol] {
            Symbol { scope: Scope::File(file), .. } => vec![Span::new(file, 0..0)],
            Symbol { kind: Kind::Child, .. } => {
                self.of(symbol).filter(|it| it.role == Role::Implied).map(|it| it.span).collect()
            }
            _ => self.of(symbol).filter(|it| it.is_definition()).map(|it| it.span).collect(),
        }
    }

    /// What a module calls a symbol. None if it is private to another.
    pub(super) fn name_in(&self, symbol: SymbolId, module: Option<usize>) -> Option<&str> {
        match self.private.get(&symbol) {
            Some((owner, name)) => (Some(*owner) == module).then_some(name),
            None => Some(&self.symbols[symbol].name),
        }
    }
}

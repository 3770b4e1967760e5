//! What the context-free formats share: a production, and its string and its tree as terms.

use super::cursor::Word;
use super::{Import, write};
use crate::diagnostic::{RawDiagnostic, Span, did_you_mean};
use crate::syntax::quoted;

#[derive(Clone, Copy)]
pub enum Symbol<'a> {
    Word(&'a str),
    /// A nonterminal, by its place among the rule's children.
    Child(usize),
}

pub struct Production<'a> {
    pub lhs: &'a str,
    pub symbols: Vec<Symbol<'a>>,
    pub children: Vec<&'a str>,
    pub weight: Option<f64>,
    pub span: Span,
}

impl<'a> Production<'a> {
    pub fn new(lhs: &'a str, span: Span) -> Self {
        Self { lhs, symbols: Vec::new(), children: Vec::new(), weight: None, span }
    }

    pub fn push(&mut self, name: &'a str, is_nonterminal: bool) {
        self.symbols.push(if is_nonterminal { Symbol::Child(self.children.len()) } else { Symbol::Word(name) });
        self.children.extend(is_nonterminal.then_some(name));
    }

    pub fn add_to(&self, import: &mut Import, start: Word, terms: &[(&str, String)]) {
        let Self { lhs, ref children, weight, span, .. } = *self;
        let rule = write::Rule { lhs, is_start: lhs == start.text, label: &import.next_label(), children, weight };
        import.add(span, rule.with_terms(terms));
    }
}

/// The terms for the string and for the tree.
pub fn terms(lhs: &str, symbols: &[Symbol]) -> [String; 2] {
    let leaf = |symbol: &Symbol| match *symbol {
        Symbol::Word(word) => quoted(word),
        Symbol::Child(child) => format!("?{}", child + 1),
    };
    let leaves: Vec<_> = symbols.iter().map(leaf).collect();
    let string = match &leaves[..] {
        [] => quoted(""),
        [only] => only.clone(),
        _ => write::applied("*", &leaves),
    };
    [string, write::applied(&quoted(lhs), &leaves)]
}

pub fn check_start<'a>(
    start: Word,
    mut left_sides: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), RawDiagnostic> {
    let all = left_sides.clone();
    if left_sides.any(|lhs| lhs == start.text) {
        return Ok(());
    }
    let error = RawDiagnostic::bad_name(start.span, format!("the start symbol `{}` has no rules", start.text));
    Err(RawDiagnostic { hint: did_you_mean(start.text, all), ..error })
}

/// Adds a grammar with the interpretations `string` and `tree`.
pub fn add_grammar(import: &mut Import, start: Word, productions: &[Production]) -> Result<(), RawDiagnostic> {
    check_start(start, productions.iter().map(|production| production.lhs))?;
    import.declare(start.span, &[("string", "string"), ("tree", "tree")]);
    for production in productions {
        let [string, tree] = terms(production.lhs, &production.symbols);
        production.add_to(import, start, &[("string", string), ("tree", tree)]);
    }
    Ok(())
}

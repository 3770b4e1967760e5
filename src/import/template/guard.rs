//! `foreach {x, y | cat(x) and on(x, y)}:`, and the individuals that make it true.

use std::borrow::Cow;

use super::lexer::Token;
use crate::algebra::Model;
use crate::diagnostic::{RawDiagnostic, Span};
use crate::format::excerpt;
use crate::import::{Source, syntax_error};
use crate::limits::{Budget, Exceeded};

const FORM: &str = "a guard looks like `foreach {x, y | cat(x) and on(x, y)}:`";
const MAX_VARIABLES: usize = 64;

pub struct Guard<'a> {
    pub variables: Vec<Cow<'a, str>>,
    atoms: Vec<Atom<'a>>,
    pub span: Span,
}

struct Atom<'a> {
    predicate: Cow<'a, str>,
    arguments: Vec<Argument<'a>>,
}

enum Argument<'a> {
    Variable(usize),
    Individual(Cow<'a, str>),
}

/// An individual for some of the variables.
type Choice = Vec<Option<u32>>;

struct Reader<'a, 't> {
    source: Source<'t>,
    tokens: &'t [Token<'a>],
    at: usize,
}

impl<'a> Reader<'a, '_> {
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.tokens.get(self.at).is_some_and(|token| token.is(text));
        self.at += usize::from(is_next);
        is_next
    }

    fn expected(&self, wanted: &str) -> RawDiagnostic {
        let (token, message) = match self.tokens.get(self.at) {
            Some(token) => (token, format!("expected {wanted}, found `{}`", excerpt(token.text))),
            None => (&self.tokens[self.at - 1], format!("expected {wanted} after this")),
        };
        syntax_error(self.source.span(token.range()), message).hint(FORM)
    }

    fn require(&mut self, text: &str, wanted: &str) -> Result<(), RawDiagnostic> {
        if self.take(text) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn name(&mut self, wanted: &str) -> Result<Cow<'a, str>, RawDiagnostic> {
        let name = self.tokens.get(self.at).and_then(Token::name).ok_or_else(|| self.expected(wanted))?;
        self.at += 1;
        Ok(name)
    }

    fn variables(&mut self) -> Result<Vec<Cow<'a, str>>, RawDiagnostic> {
        let mut variables = Vec::new();
        while variables.is_empty() || self.take(",") {
            let name = self.name("a variable")?;
            let fault =
                |message: String| Err(syntax_error(self.source.span(self.tokens[self.at - 1].range()), message));
            if variables.contains(&name) {
                return fault(format!("the variable `{}` is listed twice", excerpt(&name)));
            } else if variables.len() == MAX_VARIABLES {
                return fault(format!("a guard has at most {MAX_VARIABLES} variables"));
            }
            variables.push(name);
        }
        Ok(variables)
    }

    fn atom(&mut self, variables: &[Cow<str>]) -> Result<Atom<'a>, RawDiagnostic> {
        let mut atom = Atom { predicate: self.name("a predicate")?, arguments: Vec::new() };
        if self.take("(") {
            while atom.arguments.is_empty() || self.take(",") {
                let name = self.name("a variable or an individual")?;
                let variable = variables.iter().position(|variable| *variable == name);
                atom.arguments.push(variable.map_or(Argument::Individual(name), Argument::Variable));
            }
            self.require(")", "`,` or `)`")?;
        }
        Ok(atom)
    }
}

impl<'a> Guard<'a> {
    /// Takes it off the tokens, which begin with `foreach {`. With only `and`, brackets change nothing.
    pub fn read(source: Source, tokens: &mut &[Token<'a>]) -> Result<Self, RawDiagnostic> {
        let all = *tokens;
        let mut reader = Reader { source, tokens: all, at: 2 };
        let (variables, mut atoms, mut depth) = (reader.variables()?, Vec::new(), 0usize);
        reader.require("|", "`,` or `|`")?;
        while atoms.is_empty() || reader.take("and") {
            while reader.take("(") {
                depth += 1;
            }
            atoms.push(reader.atom(&variables)?);
            while depth > 0 && reader.take(")") {
                depth -= 1;
            }
        }
        if depth > 0 {
            return Err(reader.expected("`and` or `)`"));
        }
        reader.require("}", "`and` or `}`")?;
        reader.require(":", "`:`")?;
        *tokens = &all[reader.at..];
        Ok(Self { variables, atoms, span: source.span(super::extent(&all[..reader.at])) })
    }

    /// Each choice of an individual for every variable, in order. There are too many to try them all, so the atoms are
    /// joined as in a database, and one that shares a variable with those before it comes first.
    pub fn choices(&self, model: &Model, budget: &mut Budget) -> Result<Vec<Vec<u32>>, Exceeded> {
        let (before, count) = (budget.clone(), self.variables.len());
        let anything = |variable| Atom { predicate: "T".into(), arguments: vec![Argument::Variable(variable)] };
        let ranges: Vec<Atom> = (0..count).map(anything).collect();
        let (mut pending, mut choices): (Vec<&Atom>, _) = (self.atoms.iter().collect(), vec![vec![None; count]]);
        while let Some(sample) = choices.first() {
            budget.work(pending.iter().map(|atom| 1 + atom.arguments.len()).sum())?;
            let cost = |&at: &usize| {
                let has = |is_bound| pending[at].variables().any(|variable| sample[variable].is_some() == is_bound);
                (has(false), !has(true))
            };
            let next = (0..pending.len()).min_by_key(cost).map(|at| pending.remove(at));
            let Some(atom) = next.or_else(|| Some(&ranges[sample.iter().position(Option::is_none)?])) else { break };
            choices = atom.join(&choices, model, budget)?;
        }
        budget.release_since(&before);
        choices.sort_unstable();
        Ok(choices.into_iter().map(|choice| choice.into_iter().flatten().collect()).collect())
    }
}

impl Atom<'_> {
    fn variables(&self) -> impl Iterator<Item = usize> {
        self.arguments
            .iter()
            .filter_map(|it| if let Argument::Variable(variable) = it { Some(*variable) } else { None })
    }

    /// Extends each choice in every way that makes the atom true. All of them bind the same variables.
    fn join(&self, choices: &[Choice], model: &Model, budget: &mut Budget) -> Result<Vec<Choice>, Exceeded> {
        let extension = model.extension(&self.predicate);
        budget.work(extension.len() * (8 + self.arguments.len()))?;
        let is_known = |at: &usize| !matches!(self.arguments[*at], Argument::Variable(it) if choices[0][it].is_none());
        let known: Vec<usize> = (0..self.arguments.len()).filter(is_known).collect();
        let tuples = extension.iter().map(|&tuple| model.tuple(tuple)).filter(|it| it.len() == self.arguments.len());
        let mut index: Vec<(Vec<_>, &[u32])> =
            tuples.map(|tuple| (known.iter().map(|&at| Some(tuple[at])).collect(), tuple)).collect();
        index.sort_unstable();
        let mut joined = Vec::new();
        for choice in choices {
            budget.work(8 + self.arguments.len())?;
            let value = |&at: &usize| match &self.arguments[at] {
                Argument::Variable(variable) => choice[*variable],
                Argument::Individual(name) => model.individual(name),
            };
            let key: Vec<_> = known.iter().map(value).collect();
            for (_, tuple) in index[index.partition_point(|it| it.0 < key)..].iter().take_while(|it| it.0 == key) {
                budget.work(8 + choice.len() + tuple.len())?;
                let mut extended = choice.clone();
                let binds = |(argument, &individual): (&Argument, &u32)| match *argument {
                    Argument::Variable(variable) => *extended[variable].get_or_insert(individual) == individual,
                    Argument::Individual(_) => true,
                };
                if self.arguments.iter().zip(*tuple).all(binds) {
                    budget.store(64 + size_of_val(&*extended))?;
                    joined.push(extended);
                }
            }
        }
        Ok(joined)
    }
}

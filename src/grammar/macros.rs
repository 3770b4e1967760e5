//! Named terms with parameters, and their expansion.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Span, counted};
use crate::syntax::{Condition, Form, Name, Term};

/// The most operations that macros may expand to: in one term, and in a whole grammar.
pub const MAX_TERM_EXPANSION: usize = 100_000;
pub const MAX_GRAMMAR_EXPANSION: usize = 20_000_000;

/// A term with no macro left in it.
#[derive(Clone)]
pub struct Expanded {
    pub postfix: Vec<Operation>,
    pub conditions: Vec<Condition>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Operation {
    pub name: Name,
    pub arity: usize,
    /// For a constant written in a macro, what each parameter that it mentions was given.
    pub arguments: Vec<(Rc<str>, Argument)>,
}

#[derive(Clone)]
pub enum Argument {
    Leaf(Name),
    Compound(Span),
}

struct Macro {
    name: Span,
    parameters: Vec<Name>,
    body: Expanded,
}

#[derive(Default)]
pub struct Macros {
    defined: FxHashMap<Rc<str>, Macro>,
    expanded: usize,
}

impl Macros {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.defined.keys().map(|name| &**name)
    }

    pub fn define(&mut self, name: Name, parameters: Vec<Name>, body: Term) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.defined.get(&name.text) {
            return Err(Diagnostic::error(name.span, format!("the macro `{}` is defined twice", name.text))
                .related(earlier.name, "first here")
                .hint("give one of them another name"));
        }
        let is_repeat =
            |&(index, parameter): &(usize, &Name)| parameters[..index].iter().any(|p| p.text == parameter.text);
        if let Some((_, repeat)) = parameters.iter().enumerate().find(is_repeat) {
            return Err(Diagnostic::error(repeat.span, format!("two parameters are named `?{}`", repeat.text)));
        }
        let body = self.expand(body, &parameters)?;
        self.defined.insert(name.text, Macro { name: name.span, parameters, body });
        Ok(())
    }

    /// `parameters` are those of the macro whose body this term is.
    pub fn expand(&mut self, term: Term, parameters: &[Name]) -> Result<Expanded, Diagnostic> {
        let mut result =
            Expanded { postfix: Vec::with_capacity(term.postfix.len()), conditions: term.conditions, span: term.span };
        let limit = term.postfix.len() + MAX_TERM_EXPANSION;
        let mut subterms: Vec<usize> = Vec::new();
        for (name, arity) in term.postfix {
            let operands = subterms.len() - arity;
            let start = subterms.get(operands).copied().unwrap_or(result.postfix.len());
            match self.defined.get(&name.text).filter(|_| name.form == Form::Bare) {
                Some(called) => {
                    let mut arguments: Vec<_> =
                        subterms[operands..].iter().rev().map(|&at| result.postfix.split_off(at)).collect();
                    arguments.reverse();
                    called.check_call(&name, arity)?;
                    called.write(&arguments, &mut result, limit)?;
                    self.expanded += result.postfix.len() - start;
                    if self.expanded > MAX_GRAMMAR_EXPANSION {
                        return Err(too_large(term.span, MAX_GRAMMAR_EXPANSION, "grammar"));
                    }
                }
                None => {
                    let is_constant = matches!(name.form, Form::Quoted | Form::Braces);
                    let mentioned =
                        parameters.iter().filter(|parameter| is_constant && name.text.contains(&*parameter.text));
                    let arguments = mentioned
                        .map(|parameter| (parameter.text.clone(), Argument::Leaf(parameter.clone())))
                        .collect();
                    result.postfix.push(Operation { name, arity, arguments });
                }
            }
            subterms.truncate(operands);
            subterms.push(start);
        }
        Ok(result)
    }
}

impl Macro {
    fn check_call(&self, call: &Name, arity: usize) -> Result<(), Diagnostic> {
        if arity == self.parameters.len() {
            return Ok(());
        }
        let wanted = counted(self.parameters.len(), "argument", "arguments");
        Err(Diagnostic::error(call.span, format!("the macro `{}` takes {wanted}, not {arity}", call.text))
            .related(self.name, "it is defined here")
            .hint("quote the name if you mean a word or a label"))
    }

    fn write(&self, arguments: &[Vec<Operation>], result: &mut Expanded, limit: usize) -> Result<(), Diagnostic> {
        let argument = |name: &Name| {
            let position =
                self.parameters.iter().position(|parameter| name.form == Form::Variable && parameter.text == name.text);
            position.map(|position| arguments[position].as_slice())
        };
        let substitute = |name: &Name| match argument(name) {
            None => Argument::Leaf(match name.variable_and_attribute() {
                Some((variable, attribute)) => match argument(&variable) {
                    Some([given]) => given.name.with_attribute(&attribute),
                    _ => name.clone(),
                },
                None => name.clone(),
            }),
            Some([leaf]) => Argument::Leaf(leaf.name.clone()),
            Some(compound) => Argument::Compound(compound[compound.len() - 1].name.span),
        };
        let as_leaf = |name: &Name| substitute(name).into_leaf(name.span);
        for operation in &self.body.postfix {
            match argument(&operation.name) {
                Some(subterm) if operation.arity == 0 => result.postfix.extend_from_slice(subterm),
                _ => {
                    let mut operation = Operation { name: as_leaf(&operation.name)?, ..operation.clone() };
                    for (_, given) in &mut operation.arguments {
                        if let Argument::Leaf(name) = given {
                            *given = substitute(name);
                        }
                    }
                    result.postfix.push(operation);
                }
            }
            if result.postfix.len() + result.conditions.len() > limit {
                return Err(too_large(result.span, MAX_TERM_EXPANSION, "term"));
            }
        }
        for condition in &self.body.conditions {
            result.conditions.push(Condition { subject: as_leaf(&condition.subject)?, ..condition.clone() });
        }
        Ok(())
    }
}

impl Argument {
    pub fn into_leaf(self, used: Span) -> Result<Name, Diagnostic> {
        match self {
            Self::Leaf(name) => Ok(name),
            Self::Compound(span) => Err(Diagnostic::error(span, "this argument must be a label or a variable")
                .label("it is a whole term")
                .related(used, "the macro uses it here")
                .hint("check the order of the arguments")),
        }
    }
}

fn too_large(span: Span, limit: usize, whole: &str) -> Diagnostic {
    Diagnostic::error(span, format!("macros expand to more than {limit} operations in this {whole}"))
        .hint("look for a macro that uses another, or its argument, more than once")
}

//! Named terms with parameters, and their expansion.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{RawDiagnostic, Span, counted, did_you_mean};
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
    Compound,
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
    /// What may have been meant by an operation that its algebra does not know.
    pub fn hint_for(&self, name: &Name) -> Option<String> {
        let similar = || did_you_mean(&name.text, self.defined.keys().map(|name| &**name));
        let in_prelude = || ["node", "edge", "hang"].contains(&&*name.text).then(|| "add `include \"prelude\"`".into());
        (name.form == Form::Bare).then(|| similar().or_else(in_prelude)).flatten()
    }

    pub fn has(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    /// Expands a term once more, to be shown. That does not count towards the grammar's limit.
    pub fn expand_again(&mut self, term: Term, parameters: &[Name]) -> Result<Expanded, RawDiagnostic> {
        self.expanded = 0;
        self.expand(term, parameters)
    }

    /// A macro may be defined again in the same way, as by two included files.
    pub fn define(&mut self, name: Name, parameters: Vec<Name>, body: Term) -> Result<(), RawDiagnostic> {
        check_parameters(&parameters)?;
        let body = self.expand(body, &parameters)?;
        let new = Macro { name: name.span, parameters, body };
        match self.defined.get(&name.text) {
            Some(earlier) if earlier.outline().is_none() || earlier.outline() != new.outline() => {
                Err(RawDiagnostic::bad_name(name.span, format!("the macro `{}` is defined twice", name.text))
                    .related(earlier.name, "first here")
                    .hint("give one of them another name, or make this one `private`"))
            }
            Some(_) => Ok(()),
            None => {
                self.defined.insert(name.text, new);
                Ok(())
            }
        }
    }

    /// `parameters` are those of the macro whose body this term is.
    pub fn expand(&mut self, term: Term, parameters: &[Name]) -> Result<Expanded, RawDiagnostic> {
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

pub fn check_parameters(parameters: &[Name]) -> Result<(), RawDiagnostic> {
    let is_repeat = |&(index, parameter): &(usize, &Name)| parameters[..index].iter().any(|p| p.text == parameter.text);
    match parameters.iter().enumerate().find(is_repeat) {
        Some((_, repeat)) => {
            Err(RawDiagnostic::bad_name(repeat.span, format!("two parameters are named `?{}`", repeat.text)))
        }
        None => Ok(()),
    }
}

impl Operation {
    /// A label inside this constant, with what the macro around it was given.
    pub fn with_arguments(&self, label: Name) -> Result<Name, RawDiagnostic> {
        if self.arguments.is_empty() {
            return Ok(label);
        }
        label.substituted(&|name| match &self.arguments.iter().find(|(parameter, _)| **parameter == *name)?.1 {
            Argument::Leaf(given) => Some(Ok(given.clone())),
            Argument::Compound => Some(Err(RawDiagnostic::error(
                label.span,
                format!("`?{name}` must be given a label, not a whole term"),
            )
            .hint("check the order of the arguments"))),
        })
    }
}

impl Macro {
    /// All that it says, without its places in the text. None if it has conditions.
    fn outline(&self) -> Option<Vec<(&str, Form, usize)>> {
        let mut outline: Vec<_> = self.parameters.iter().map(|name| (&*name.text, name.form, 0)).collect();
        for Operation { name, arity, arguments } in &self.body.postfix {
            outline.push((&name.text, name.form, *arity));
            for (parameter, given) in arguments {
                let Argument::Leaf(given) = given else { return None };
                outline.extend([(&**parameter, Form::Variable, 0), (&given.text, given.form, 0)]);
            }
        }
        self.body.conditions.is_empty().then_some(outline)
    }

    fn check_call(&self, call: &Name, arity: usize) -> Result<(), RawDiagnostic> {
        if arity == self.parameters.len() {
            return Ok(());
        }
        let wanted = counted(self.parameters.len(), "argument", "arguments");
        Err(RawDiagnostic::error(call.span, format!("the macro `{}` takes {wanted}, not {arity}", call.text))
            .related(self.name, "it is defined here")
            .hint("quote the name if you mean a word or a label"))
    }

    fn write(&self, arguments: &[Vec<Operation>], result: &mut Expanded, limit: usize) -> Result<(), RawDiagnostic> {
        let given_for = |name: &str| {
            self.parameters.iter().position(|parameter| *parameter.text == *name).map(|at| arguments[at].as_slice())
        };
        let argument = |name: &Name| given_for(&name.text).filter(|_| name.form == Form::Variable);
        let whole = |given: &[Operation]| given[given.len() - 1].name.span;
        let as_leaf = |name: &Name| {
            name.substituted(&|parameter| match given_for(parameter)? {
                [leaf] => Some(Ok(leaf.name.clone())),
                compound => Some(Err(not_a_label(whole(compound), name.span))),
            })
        };
        for operation in &self.body.postfix {
            match argument(&operation.name) {
                Some(subterm) if operation.arity == 0 => result.postfix.extend_from_slice(subterm),
                _ => {
                    let mut operation = Operation { name: as_leaf(&operation.name)?, ..operation.clone() };
                    for (_, given) in &mut operation.arguments {
                        if let Argument::Leaf(name) = given {
                            *given = match argument(name) {
                                Some([_, _, ..]) => Argument::Compound,
                                _ => Argument::Leaf(as_leaf(name)?),
                            };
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
            let (mut condition, mut outcome) = (condition.clone(), Ok(()));
            condition.each_operand(&mut |operand| match as_leaf(operand) {
                Ok(given) => *operand = given,
                Err(fault) => outcome = Err(fault),
            });
            outcome?;
            result.conditions.push(condition);
        }
        Ok(())
    }
}

fn not_a_label(argument: Span, used: Span) -> RawDiagnostic {
    RawDiagnostic::error(argument, "this argument must be a label or a variable")
        .label("it is a whole term")
        .related(used, "the macro uses it here")
        .hint("check the order of the arguments")
}

fn too_large(span: Span, limit: usize, whole: &str) -> RawDiagnostic {
    RawDiagnostic::error(span, format!("macros expand to more than {limit} operations in this {whole}"))
        .hint("look for a macro that uses another, or its argument, more than once")
}

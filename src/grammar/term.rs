//! Compiles a term and its conditions, with the help of its algebra.

use super::condition::{Attribute, Restriction, family};
use super::macros::{Argument, Expanded, Macros, Operation};
use super::spelling::Spelling;
use super::{RuleLabel, Subject, Term, TokenCondition, Variable};
use crate::algebra::{self, Algebra, Fault, Head, Instruction, PatternLabel, TermBuilder, TermLabel, WordOrder};
use crate::diagnostic::{Diagnostic, Span, counted, did_you_mean};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::{Condition, Form, Name};

const MAX_VARIABLES: usize = 1000;

pub struct CompiledTerm {
    pub term: Term,
    /// Conditions on the values of the label's variables, which hold in every interpretation.
    pub restrictions: Vec<(usize, Restriction)>,
}

struct Compiler<'a> {
    label: &'a mut RuleLabel,
    symbols: &'a mut Symbols,
    compiled: CompiledTerm,
    mentioned: Vec<PatternLabel>,
    operation: Option<&'a Operation>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// Faults go to `diagnostics`, and the term is then not to be run.
pub fn compile(
    expanded: &Expanded,
    algebra: &dyn Algebra,
    label: &mut RuleLabel,
    symbols: &mut Symbols,
    macros: &Macros,
    diagnostics: &mut Vec<Diagnostic>,
) -> CompiledTerm {
    let mut compiler = Compiler::new(label, symbols, diagnostics, expanded.span);
    let reported = compiler.diagnostics.len();
    for operation in &expanded.postfix {
        compiler.operation = Some(operation);
        if let Err(diagnostic) = compiler.operation(operation, algebra) {
            // The operands of a misspelt macro are labels, and would each be reported as no graph.
            let name = &operation.name;
            let Some(hint) = did_you_mean(&name.text, macros.names()).filter(|_| name.form == Form::Bare) else {
                compiler.diagnostics.push(diagnostic);
                continue;
            };
            compiler.diagnostics.truncate(reported);
            compiler
                .diagnostics
                .push(Diagnostic::error(name.span, format!("there is no macro `{}`", name.text)).hint(hint));
            break;
        }
    }
    if compiler.compiled.term.free_order.is_some() && expanded.postfix.len() > 1 {
        let error = Diagnostic::error(expanded.span, "braces with a free group must be the whole term");
        compiler.diagnostics.push(error.hint("move the other parts into the braces"));
    }
    let is_sound = !compiler.diagnostics[reported..].iter().any(Diagnostic::is_error);
    for condition in expanded.conditions.iter().filter(|_| is_sound) {
        let outcome = compiler.condition(condition);
        compiler.diagnostics.extend(outcome.err());
    }
    compiler.compiled.term.program.shrink_to_fit();
    compiler.compiled
}

pub fn closing(algebra: &dyn Algebra, symbols: &mut Symbols, span: Span) -> Vec<Instruction> {
    let mut label =
        RuleLabel { arity: 0, rules: Default::default(), variables: Vec::new(), terms: Default::default(), span };
    let mut diagnostics = Vec::new();
    let mut compiler = Compiler::new(&mut label, symbols, &mut diagnostics, span);
    algebra.closing(&mut compiler);
    compiler.compiled.term.program
}

impl<'a> Compiler<'a> {
    fn new(
        label: &'a mut RuleLabel,
        symbols: &'a mut Symbols,
        diagnostics: &'a mut Vec<Diagnostic>,
        span: Span,
    ) -> Self {
        let term = Term {
            program: Vec::new(),
            spans: Vec::new(),
            free_order: None,
            conditions: Vec::new(),
            tables: Vec::new(),
            span,
        };
        let compiled = CompiledTerm { term, restrictions: Vec::new() };
        Self { label, symbols, compiled, mentioned: Vec::new(), operation: None, diagnostics }
    }

    fn operation(&mut self, operation: &Operation, algebra: &dyn Algebra) -> Result<(), Diagnostic> {
        let Operation { name, arity, .. } = operation;
        let head = match name.form {
            Form::Braces => Head::Braces(&name.text),
            Form::Bare | Form::Quoted if family(name).is_none() => Head::Name(&name.text),
            _ => match self.mention(name).map_err(|fault| self.locate(fault, Diagnostic::error))? {
                PatternLabel::Terminal(label) => Head::Label(label),
                PatternLabel::Child(child) if *arity == 0 => {
                    self.push(Instruction::Child(child));
                    return Ok(());
                }
                PatternLabel::Child(_) => return Err(Diagnostic::error(name.span, "a child takes no operands")),
            },
        };
        let outcome = algebra.compile(algebra::Operation { head, arity: *arity }, self);
        outcome.map_err(|fault| self.locate(fault, Diagnostic::error))
    }

    fn locate(&self, fault: Fault, severity: fn(Span, String) -> Diagnostic) -> Diagnostic {
        let name = &self.operation.expect("a fault lies in an operation").name;
        let quote = usize::from(name.form == Form::Quoted);
        let span = fault
            .range
            .map_or(name.span, |range| name.span.part(range.start + quote..range.end.max(range.start + 1) + quote));
        self.compiled.term.locate(severity(span, fault.message).hint(fault.hint))
    }

    fn meaning(&mut self, name: &Name) -> Result<PatternLabel, Fault> {
        if name.form != Form::Variable && family(name).is_none() {
            return Ok(PatternLabel::Terminal(TermLabel::Literal(self.symbols.intern(&name.text))));
        }
        if name.form == Form::Variable && name.text.starts_with(|first: char| first.is_ascii_digit()) {
            let arity = self.label.arity;
            let child = name.text.parse::<u16>().ok().filter(|&number| (1..=arity).contains(&usize::from(number)));
            return child.map(|number| PatternLabel::Child(number - 1)).ok_or_else(|| {
                let message =
                    format!("there is no `?{}`: the rule has {}", name.text, counted(arity, "child", "children"));
                Fault::new(message, "children are numbered from `?1`, in the order of the rule's brackets")
            });
        }
        let spelling = name
            .variable_and_attribute()
            .map(|(variable, attribute)| match self.meaning(&variable)? {
                PatternLabel::Terminal(TermLabel::Variable(source)) => Spelling::new(source, &attribute),
                _ => {
                    Err(Fault::new("only a label variable has a token to spell", "write something like `?word.lemma`"))
                }
            })
            .transpose()?;
        let variables = &mut self.label.variables;
        let index = variables.iter().position(|variable| variable.name == *name.text).unwrap_or(variables.len());
        if index == MAX_VARIABLES {
            return Err(Fault::new(format!("a rule has at most {MAX_VARIABLES} label variables"), "split the rule"));
        }
        if index == variables.len() {
            variables.push(Variable::new(&name.text, spelling, name.span));
        }
        if family(name).is_some() {
            self.compiled.restrictions.push((index, Restriction::new(std::slice::from_ref(name), false, self.symbols)));
        }
        Ok(PatternLabel::Terminal(TermLabel::Variable(index as u16)))
    }

    fn mention(&mut self, name: &Name) -> Result<PatternLabel, Fault> {
        let meaning = self.meaning(name)?;
        self.mentioned.push(meaning);
        Ok(meaning)
    }

    fn condition(&mut self, condition: &Condition) -> Result<(), Diagnostic> {
        let Condition { subject: name, attribute, negated, values } = condition;
        let known = self.label.variables.len();
        let meaning =
            self.meaning(name).map_err(|fault| Diagnostic::error(name.span, fault.message).hint(fault.hint))?;
        self.label.variables.truncate(known);
        let subject = match meaning {
            PatternLabel::Terminal(TermLabel::Literal(_)) => {
                return Err(Diagnostic::error(name.span, "a condition tests this argument, so it must be a variable"));
            }
            PatternLabel::Terminal(TermLabel::Variable(index)) => Subject::Variable(index),
            PatternLabel::Child(child) => Subject::Child(child),
        };
        let restricts_earlier =
            matches!(subject, Subject::Variable(index) if attribute.is_none() && usize::from(index) < known);
        if !self.mentioned.contains(&meaning) && !restricts_earlier {
            let names = self.label.variables.iter().map(|variable| variable.name.as_str());
            let hint = did_you_mean(&name.text, names.filter(|known| **known != *name.text));
            return Err(Diagnostic::error(name.span, format!("the term has no `?{}` to test", name.text))
                .related(self.compiled.term.span, "this term")
                .hint(hint.unwrap_or("a condition follows the term whose input it tests".into())));
        }
        match (subject, attribute) {
            (Subject::Variable(index), None) => {
                self.compiled.restrictions.push((index.into(), Restriction::new(values, *negated, self.symbols)));
            }
            _ => {
                let attribute = attribute.as_ref().map_or(Ok(Attribute::Label), Attribute::named)?;
                self.compiled.term.conditions.push(TokenCondition::new(subject, attribute, values, *negated));
            }
        }
        Ok(())
    }
}

impl TermBuilder for Compiler<'_> {
    fn symbol(&mut self, name: &str) -> Symbol {
        self.symbols.intern(name)
    }

    fn spelling(&self, symbol: Symbol) -> &str {
        self.symbols.name(symbol)
    }

    fn variable(&mut self, name: &str) -> Result<PatternLabel, Fault> {
        let operation = self.operation.expect("a variable lies in an operation");
        let written = Name { text: name.into(), form: Form::Variable, span: operation.name.span };
        let (variable, attribute) = written.variable_and_attribute().unzip();
        match operation.arguments.iter().find(|(parameter, _)| *parameter == variable.as_ref().unwrap_or(&written).text)
        {
            None => self.mention(&written),
            Some((_, Argument::Leaf(given))) => {
                self.mention(&attribute.map_or(given.clone(), |it| given.with_attribute(&it)))
            }
            Some((_, Argument::Compound(_))) => Err(Fault::new(
                format!("`?{name}` must be given a label, not a whole term"),
                "check the order of the arguments",
            )),
        }
    }

    fn push(&mut self, instruction: Instruction) {
        let term = &mut self.compiled.term;
        term.program.push(instruction);
        term.spans.push(self.operation.map_or(term.span, |operation| operation.name.span));
    }

    fn free_order(&mut self, order: WordOrder) {
        self.compiled.term.free_order = Some(Box::new(order));
    }

    fn warn(&mut self, fault: Fault) {
        let warning = self.locate(fault, Diagnostic::warning);
        self.diagnostics.push(warning);
    }
}

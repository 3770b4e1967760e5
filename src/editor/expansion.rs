//! Writes out what one use of a macro stands for.

use super::index::Occurrence;
use super::{Analysis, own_name, written_label};
use crate::grammar::macros::{Argument, Operation};
use crate::syntax::condition::{Comparator, ConditionKind};
use crate::syntax::tokens::variables_in;
use crate::syntax::{Condition, Form, Name, Statement, Term, quoted};

/// A larger expansion is of no use to a reader.
const MAX_OPERATIONS: usize = 2000;

impl Analysis {
    /// None at the macro's definition, or if the use has an error.
    pub(super) fn expansion(&self, call: &Occurrence) -> Option<String> {
        let (term, parameters) = match self.entries[call.entry].statement.as_ref()? {
            Statement::Macro { heading, body } => (body, &heading.parameters[..]),
            Statement::Rule(rule) => {
                (rule.clauses.iter().map(|it| &it.term).find(|it| it.span.contains(call.span))?, &[][..])
            }
            _ => return None,
        };
        let last = term.postfix.iter().position(|(name, _)| name.span == call.span)?;
        let (mut first, mut missing) = (last, term.postfix[last].1);
        while missing > 0 {
            first -= 1;
            missing = missing - 1 + term.postfix[first].1;
        }
        let (mut postfix, mut macros) = (term.postfix[first..=last].to_vec(), self.macros.borrow_mut());
        // A macro that is defined further down is a plain word here.
        for (name, _) in postfix.iter_mut().filter(|(name, _)| name.form == Form::Bare && macros.has(&name.text)) {
            name.form = if self.index().at(name.span).is_some() { Form::Bare } else { Form::Quoted };
        }
        let expanded =
            macros.expand_again(Term { postfix, conditions: Vec::new(), span: call.span }, parameters).ok()?;
        if expanded.postfix.len() + expanded.conditions.len() > MAX_OPERATIONS {
            return None;
        }
        let mut operands: Vec<String> = Vec::new();
        for operation in &expanded.postfix {
            let (head, given) = (written_operation(operation), operands.split_off(operands.len() - operation.arity));
            operands.push(if given.is_empty() { head } else { format!("{head}({})", given.join(", ")) });
        }
        let conditions = joined(&expanded.conditions, ", ");
        operands.pop().map(|term| if conditions.is_empty() { term } else { format!("{term}\nwhere {conditions}") })
    }
}

fn written(name: &Name) -> String {
    let text = match name.form {
        Form::Quoted if name.text.starts_with('(') && !name.text.contains('"') => return format!("\"{}\"", name.text),
        Form::Quoted => return quoted(&name.text),
        Form::Regex => return format!("/{}/", name.text),
        Form::Bare | Form::Braces => return name.text.to_string(),
        Form::Variable => format!("?{}", name.text),
        Form::Template => name.text.to_string(),
    };
    // The word of a `has` has `#` and a number after its name.
    let mut parts = text.split('#');
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.trim_start_matches(|it: char| it.is_ascii_digit()))).collect()
}

/// A constant keeps its macro's parameters in its text, and has their arguments beside it.
fn written_operation(operation: &Operation) -> String {
    let mut text = operation.name.text.to_string();
    for range in variables_in(&text, None).into_iter().rev() {
        let given = operation.arguments.iter().find(|(parameter, _)| **parameter == text[range.start + 1..range.end]);
        match given {
            Some((_, Argument::Leaf(name))) if name.form == Form::Quoted => {
                let label = written_label(&name.text);
                text.replace_range(range, &if label == *name.text { label } else { format!("{:?}", name.text) })
            }
            Some((_, Argument::Leaf(name))) => text.replace_range(range, &written(name)),
            _ => {}
        }
    }
    written(&Name { text: text.into(), ..operation.name.clone() })
}

fn joined(conditions: &[Condition], separator: &str) -> String {
    conditions.iter().map(written_condition).collect::<Vec<_>>().join(separator)
}

fn written_condition(condition: &Condition) -> String {
    let alternatives = |names: &[Name]| names.iter().map(written).collect::<Vec<_>>().join(" | ");
    match &condition.kind {
        ConditionKind::Comparison { left, operator, right } => {
            let operator = match operator {
                Comparator::Equal => "=",
                Comparator::Different => "!=",
                Comparator::Less => "<",
                Comparator::Greater => ">",
            };
            format!("{} {operator} {}", written(left), alternatives(right))
        }
        ConditionKind::Has { word, labels, other } => {
            let other =
                other.as_ref().map(|(name, inner)| format!(" {} ({})", written(name), written_condition(inner)));
            format!("{} has {}{}", written(word), alternatives(labels), other.unwrap_or_default())
        }
        ConditionKind::Call { name, arguments } => {
            let argument = |(column, value): &(Option<Name>, Name)| {
                column.iter().chain([value]).map(written).collect::<Vec<_>>().join(" = ")
            };
            format!("{}({})", own_name(&name.text), arguments.iter().map(argument).collect::<Vec<_>>().join(", "))
        }
        ConditionKind::Not(inner) if matches!(inner.kind, ConditionKind::Has { .. }) => {
            written_condition(inner).replacen(" has ", " has no ", 1)
        }
        ConditionKind::Not(inner) => format!("not {}", written_condition(inner)),
        ConditionKind::All(parts) => format!("({})", joined(parts, ", ")),
        ConditionKind::Any(parts) => format!("({})", joined(parts, " or ")),
    }
}

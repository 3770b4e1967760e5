//! Alto's templates: `.irtg` in which a rule may follow a guard, and is repeated for each way to make that true.
//!
//! ```text
//! foreach {x | cat(x)}:          'N_c1' -> 'cat_c1' [ref] 'member_c1'(cat)
//! N_$x -> cat_$x                 'N_c2' -> 'cat_c2' [ref] 'member_c2'(cat)
//!   [ref] member_$x(cat)
//! ```
//!
//! `$` is part of a name, so the text between two guards is ordinary `.irtg`, and is checked as such before anything is
//! replaced.

mod guard;
mod lexer;

use std::ops::Range;

use super::{Import, Source, syntax_error};
use crate::diagnostic::{RawDiagnostic, Span};
use crate::limits::{Budget, Exceeded, Limits};
use crate::syntax::{Statement, Statements, quoted};
use guard::Guard;
use lexer::Token;

/// About what the loaded grammar takes for a rule, and for each byte of its text.
const RULE_BYTES: usize = 1024;
const BYTES_PER_BYTE: usize = 16;

pub fn import(source: Source, import: &mut Import) -> Result<(), RawDiagnostic> {
    expand(source, import, &mut Budget::new(Limits::default()))
}

fn expand(source: Source, import: &mut Import, budget: &mut Budget) -> Result<(), RawDiagnostic> {
    let tokens = lexer::tokens(source.text);
    let opens_guard = |&at: &usize| tokens[at].is("foreach") && tokens.get(at + 1).is_some_and(|next| next.is("{"));
    let mut start = 0;
    for end in (0..tokens.len()).filter(opens_guard).chain([tokens.len()]) {
        let has_guard = start < end && opens_guard(&start);
        let mut rest = &tokens[std::mem::replace(&mut start, end)..end];
        let mut guard = match has_guard.then(|| Guard::read(source, &mut rest)).transpose() {
            Ok(guard) => guard,
            Err(error) => {
                import.report(error);
                continue;
            }
        };
        let mut statements = Statements::within(source.file, source.text, extent(rest));
        while let Some(statement) = statements.next() {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|token| token.start < statements.offset()));
            let span = source.span(extent(own));
            match (statement, guard.take()) {
                (Err(error), _) => import.report(error),
                (Ok(Statement::Rule(_)), Some(guard)) => repeat(&guard, (own, span), import, budget)?,
                (Ok(_), Some(guard)) => import.report(lacks_rule(&guard)),
                (Ok(_), None) => import.add(span, instance(own, &[])),
            }
        }
        guard.iter().for_each(|guard| import.report(lacks_rule(guard)));
    }
    Ok(())
}

fn lacks_rule(guard: &Guard) -> RawDiagnostic {
    syntax_error(guard.span, "expected a rule after this guard")
}

fn extent(tokens: &[Token]) -> Range<usize> {
    tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.start..last.range().end)
}

fn repeat(
    guard: &Guard,
    (rule, span): (&[Token], Span),
    import: &mut Import,
    budget: &mut Budget,
) -> Result<(), RawDiagnostic> {
    let model = import.model.ok_or_else(|| {
        RawDiagnostic::error(guard.span, "a template needs a model")
            .hint(format!("give one with {}", import.names.model))
    })?;
    let too_large = |_: Exceeded| {
        RawDiagnostic::error(guard.span, "the expansion of the templates is too large")
            .hint("give this guard fewer variables or more atoms, or use a smaller model")
    };
    let dollars: usize = rule.iter().map(|token| token.text.matches('$').count()).sum();
    for choice in guard.choices(model, budget).map_err(too_large)? {
        let values: Vec<_> = guard.variables.iter().zip(choice).map(|(name, it)| (&**name, model.name(it))).collect();
        let longest = values.iter().map(|(_, value)| value.len()).max().unwrap_or(0);
        budget.allows(dollars.saturating_mul(longest)).map_err(too_large)?;
        let text = instance(rule, &values);
        budget.store(RULE_BYTES + BYTES_PER_BYTE * text.len()).map_err(too_large)?;
        import.add(span, text);
    }
    Ok(())
}

/// A statement without its comments, and with these values for its variables. A name that changes is quoted, since an
/// individual may have any name.
fn instance(statement: &[Token], values: &[(&str, &str)]) -> String {
    let (mut text, mut end) = (String::new(), statement.first().map_or(0, |first| first.start));
    for token in statement {
        text.extend((token.start > end).then_some(' '));
        end = token.range().end;
        match token.name().and_then(|name| replaced(&name, values)) {
            Some(name) => text.push_str(&quoted(&name)),
            None => text.push_str(token.text),
        }
    }
    text
}

/// None if the name has no variable. Of `$x` and `$xy`, the longer one is taken.
fn replaced(name: &str, values: &[(&str, &str)]) -> Option<String> {
    let mut parts = name.split('$');
    let (mut text, mut has_changed) = (parts.next()?.to_owned(), false);
    for part in parts {
        let found = values.iter().filter(|(variable, _)| part.starts_with(variable)).max_by_key(|it| it.0.len());
        has_changed |= found.is_some();
        text.extend(found.map_or(["$", part], |(variable, value)| [value, &part[variable.len()..]]));
    }
    has_changed.then_some(text)
}

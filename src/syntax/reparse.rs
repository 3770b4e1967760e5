//! Parses a file again after an edit, and keeps the statements that the edit cannot have changed.
//!
//! Parsing is half the time of loading, and an editor loads at each key. A statement is parsed from the text that
//! follows its beginning, so one after the edit is only moved. One before the edit may have looked ahead to see
//! where it ends, but not past the statements that follow it, if those are well formed.

use super::condition::ConditionKind;
use super::{Condition, Heading, Name, Statement, Statements, Term};
use crate::diagnostic::{FileId, RawDiagnostic, Span};

/// So many well-formed statements must lie between one that is kept and the edit.
const MARGIN: usize = 2;

type Read = (Span, Result<Statement, RawDiagnostic>);

#[derive(Default)]
pub struct Parsed {
    text: String,
    statements: Vec<Read>,
}

impl Parsed {
    pub fn statements(&self) -> impl Iterator<Item = Read> {
        self.statements.iter().cloned()
    }

    /// The statements of the new text, up to so many errors.
    pub fn updated(self, file: FileId, text: &str, max_errors: usize) -> Self {
        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        let same_start = common_length(old.chunks(64), new.chunks(64));
        let same_end = common_length(old[same_start..].rchunks(64), new[same_start..].rchunks(64));
        let mut earlier = self.statements.into_iter();
        let (mut statements, mut offset, mut errors) = (Vec::with_capacity(earlier.len() + 1), 0, 0);
        while errors < max_errors {
            let is_after = offset >= new.len() - same_end;
            let old_offset = if is_after { offset + old.len() - new.len() } else { offset.min(same_start) };
            let passed = earlier.as_slice().iter().take_while(|(span, _)| (span.start as usize) < old_offset).count();
            earlier.by_ref().take(passed).for_each(drop);
            let is_unchanged = |(span, read): &Read| read.is_ok() && (is_after || (span.end as usize) < same_start);
            let needed = earlier.as_slice().get(..if is_after { 1 } else { 1 + MARGIN });
            let is_kept = needed.is_some_and(|it| it[0].0.start as usize == old_offset && it.iter().all(is_unchanged));
            let next = match is_kept {
                true => earlier.next().map(|read| moved(read, file, offset as u32)),
                false => Statements::from_offset(file, text, offset).with_spans().next(),
            };
            let Some(read) = next else { break };
            (offset, errors) = (read.0.end as usize, errors + usize::from(read.1.is_err()));
            statements.push(read);
        }
        Self { text: text.into(), statements }
    }
}

/// Blocks are compared much faster than bytes, and a length that is a little short only costs a statement.
fn common_length<'a>(one: impl Iterator<Item = &'a [u8]>, other: impl Iterator<Item = &'a [u8]>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(block, _)| block.len()).sum()
}

fn moved((mut whole, mut read): Read, file: FileId, start: u32) -> Read {
    if (whole.file, whole.start) != (file, start) {
        let shift = Shift { file, by: start.wrapping_sub(whole.start) };
        shift.span(&mut whole);
        read.iter_mut().for_each(|statement| shift.statement(statement));
    }
    (whole, read)
}

struct Shift {
    file: FileId,
    /// It wraps round for a move to the left.
    by: u32,
}

impl Shift {
    fn span(&self, span: &mut Span) {
        *span = Span { file: self.file, start: span.start.wrapping_add(self.by), end: span.end.wrapping_add(self.by) };
    }

    fn names<'a>(&self, names: impl IntoIterator<Item = &'a mut Name>) {
        names.into_iter().for_each(|name| self.span(&mut name.span));
    }

    fn heading(&self, heading: &mut Heading) {
        self.names(heading.parameters.iter_mut().chain([&mut heading.name]));
    }

    fn term(&self, term: &mut Term) {
        self.span(&mut term.span);
        self.names(term.postfix.iter_mut().map(|(name, _)| name));
        self.conditions(&mut term.conditions);
    }

    fn conditions(&self, conditions: &mut [Condition]) {
        for condition in conditions {
            self.span(&mut condition.span);
            match &mut condition.kind {
                ConditionKind::Comparison { left, right, .. } => self.names(right.iter_mut().chain([left])),
                ConditionKind::Has { word, labels, other } => {
                    self.names(labels.iter_mut().chain([word]).chain(other.as_mut().map(|(name, _)| name)))
                }
                ConditionKind::Call { name, arguments } => {
                    let parts = arguments.iter_mut().flat_map(|(column, value)| column.iter_mut().chain([value]));
                    self.names(parts.chain([name]))
                }
                ConditionKind::Not(_) | ConditionKind::All(_) | ConditionKind::Any(_) => {}
            }
            self.conditions(condition.parts_mut());
        }
    }

    fn statement(&self, statement: &mut Statement) {
        match statement {
            Statement::Interpretation { name, algebra, .. } => self.names([name, algebra]),
            Statement::Feature(span) => self.span(span),
            Statement::Include(name) | Statement::Fallback(name) | Statement::Module(name) => self.names([name]),
            Statement::Warning { interpretation, message, conditions } => {
                self.names([interpretation, message]);
                self.conditions(conditions);
            }
            Statement::PrivateStates(names) | Statement::RemoveLabels(names) => self.names(names),
            Statement::Macro { heading, body } => {
                self.heading(heading);
                self.term(body);
            }
            Statement::Condition { heading, body } => {
                self.heading(heading);
                self.conditions(body);
            }
            Statement::Table { heading, file } => {
                self.heading(heading);
                self.names([file]);
            }
            Statement::Rule(rule) | Statement::RemoveRule(rule) => {
                let states = rule.children.iter_mut().chain([&mut rule.lhs]).map(|state| &mut state.name);
                self.names(states.chain([&mut rule.label]));
                rule.weight.iter_mut().for_each(|(_, span)| self.span(span));
                self.span(&mut rule.span);
                for clause in &mut rule.clauses {
                    self.names([&mut clause.interpretation]);
                    self.term(&mut clause.term);
                }
            }
            Statement::Weights { label, interpretation, lines, span } => {
                self.names([label, interpretation]);
                self.span(span);
                for line in lines {
                    self.names(line.factors.iter_mut().flat_map(|(value, _)| value).chain(&mut line.variable));
                    self.conditions(&mut line.conditions);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = r#"interpretation ud: rooted graph
include "prelude" // Ő
module m
private A, 'B c'
private table t = "t.tsv"
macro m(?a) = f_x(merge(?a, "(n<root> / ?w)")) where ?w.form = /a"b/
condition c(?v) = ?v has no obj | iobj ?o (?o < ?v or not t(lemma = ?o.lemma, class = x))
/* a comment */
A! -> one(A, 'B c') [0.5] [ud] m(?1) where c(?2) [h] {x | ?1(x)}
A->two
weights one [ud] ?w = a [2] | b [3] where ?1 = c [4]
warning [ud] "no ?rel" where ?rel = dobj
fallback f
remove two, three
remove A -> one(A, 'B c')
feature f: g(A)
"#;

    /// The name of a `has`'s word holds the offset at which it was first read.
    fn shown(statements: impl Iterator<Item = Read>) -> String {
        let text = format!("{:?}", statements.collect::<Vec<_>>());
        text.split('#').map(|part| part.trim_start_matches(char::is_numeric)).collect()
    }

    #[test]
    fn any_edits_give_the_statements_of_a_fresh_parse() {
        let pieces =
            ["", "\"", "'", "/*", "*/", "//", "(", ")", "[", "{", "}", ",", "\n", " or ", " where ", "->", "é"];
        let (mut random, mut parsed, mut text) = (fastrand::Rng::with_seed(1), Parsed::default(), String::new());
        for round in 0..400 {
            text = if round % 8 == 0 { TEXT.repeat(2) } else { text };
            let places: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
            let first = random.usize(..places.len());
            let last = (first + random.usize(..4).pow(3)).min(places.len() - 1);
            text.replace_range(places[first]..places[last], pieces[random.usize(..pieces.len())]);
            let file = FileId::new(round / 5 % 2);
            parsed = parsed.updated(file, &text, usize::MAX);
            assert_eq!(shown(parsed.statements()), shown(Statements::new(file, &text).with_spans()), "{text}");
        }
    }
}

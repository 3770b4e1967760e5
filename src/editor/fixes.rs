//! Turns a finding's "did you mean" into an edit.
//!
//! The message names what is wrong, and the hint what is right, both in backticks. The span is often more than the
//! wrong name: a whole rule, `?w.lema.lower`, or `f_subj_ojb`.

use super::index::Kind;
use super::{Analysis, Edit, written_label, written_name};
use crate::diagnostic::{DiagnosticKind, RawDiagnostic, Span, did_you_mean};
use crate::syntax::tokens::{TokenKind, code_tokens, unquoted};

const OPENINGS: [&str; 2] = ["did you mean `", "a private one is `"];
const PRELUDE: &str = "include \"prelude\"";

pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

fn in_backticks(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

impl Analysis {
    pub fn fixes(&self, finding: &RawDiagnostic) -> Vec<Fix> {
        let hint = finding.hint.as_deref().unwrap_or_default();
        if in_backticks(hint) == [PRELUDE] {
            let first = self.entries_of(finding.span.file).next().map(|entry| self.extent(entry));
            let edits = first.map(|first| (Span { end: first.start, ..first }, format!("{PRELUDE}\n")));
            return vec![Fix { title: format!("Add `{PRELUDE}`"), edits: edits.into_iter().collect() }];
        }
        let suggestion = |text| OPENINGS.iter().find_map(|opening| str::find(text, opening).map(|at| &text[at..]));
        let suggested = suggestion(hint).or_else(|| suggestion(&finding.message)).map(str::to_owned);
        let suggested = suggested.or_else(|| self.similar_private_name(finding)).unwrap_or_default();
        let fix = |right| {
            let edits = self.corrections(finding, right);
            Some(Fix { title: format!("Change to `{}`", edits.first()?.1), edits })
        };
        in_backticks(&suggested).into_iter().filter_map(fix).collect()
    }

    /// A finding's hint compares full names, and so misses a slip in one that is private to the module.
    fn similar_private_name(&self, finding: &RawDiagnostic) -> Option<String> {
        let (index, module) = (self.index(), self.entry_at(finding.span)?.module);
        let wrong = *in_backticks(&finding.message).first()?;
        let is_wrong = |symbol: usize| *index.symbols[symbol].name == *wrong;
        let named = index.written().filter(|it| finding.span.contains(it.span) && is_wrong(it.symbol));
        let kind = match named.min_by_key(|it| index.symbols[it.symbol].kind != Kind::Nonterminal) {
            Some(used) if index.definitions(used.symbol).is_empty() => index.symbols[used.symbol].kind,
            None if finding.is_error() && self.text(finding.span) == wrong => Kind::Macro,
            _ => return None,
        };
        let private =
            (0..index.symbols.len()).filter(|id| index.private.contains_key(id) && index.symbols[*id].kind == kind);
        did_you_mean(wrong, private.filter_map(|id| index.name_in(id, Some(module))).filter(|name| *name != wrong))
    }

    fn corrections(&self, finding: &RawDiagnostic, right: &str) -> Vec<Edit> {
        let (span, wrong) = (finding.span, in_backticks(&finding.message));
        let written = self.text(span);
        let only = |edit: Option<Edit>| edit.into_iter().collect();
        match (finding.kind, wrong.first()) {
            (DiagnosticKind::Syntax, _) => only(self.opening_word(span).map(|word| (word, right.into()))),
            (DiagnosticKind::File, _) => vec![(span, format!("\"{right}\""))],
            (_, Some(_)) if finding.message.starts_with("no row") => only(self.cell_like(span, right)),
            (_, Some(source)) if finding.message.starts_with("the source") => {
                let places = parts(written, '_', source, |next| next == '_');
                places.map(|place| (span.part(place), right.into())).collect()
            }
            _ if wrong.iter().any(|name| name.starts_with('?')) => self.variable_corrections(finding, &wrong, right),
            (_, Some(step)) if written.contains('?') => {
                let ends = |next: char| !next.is_alphanumeric() && next != '_';
                parts(written, '.', step, ends).map(|place| (span.part(place), right.into())).collect()
            }
            _ => self.name_corrections(finding, &wrong, right),
        }
    }

    /// A keyword's misspelling shows only at the word after it.
    fn opening_word(&self, fault: Span) -> Option<Span> {
        let entry =
            self.entries_of(fault.file).rfind(|entry| entry.is_lost && self.extent(entry).start < fault.start)?;
        let first = code_tokens(self.source(fault.file), entry.span.range()).next()?;
        let length = first.text.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(first.text.len());
        Some(Span::new(fault.file, first.start..first.start + length))
    }

    /// The argument of a lookup that is nearly this text.
    fn cell_like(&self, lookup: Span, right: &str) -> Option<Edit> {
        let tokens: Vec<_> = code_tokens(self.source(lookup.file), lookup.range()).collect();
        let cells = tokens.windows(2).filter(|pair| pair[0].text == "=" && pair[1].kind != TokenKind::Reading);
        let cells = cells.map(|pair| (unquoted(pair[1].text), pair[1]));
        let near = cells.filter(|(text, _)| text != right && did_you_mean(text, [right]).is_some());
        let (_, cell) = near.min_by_key(|(text, _)| strsim::osa_distance(text, right))?;
        Some((Span::new(lookup.file, cell.start..cell.end()), written_label(right)))
    }

    /// If the span lies in a macro, the variable may be an argument in the related term.
    fn variable_corrections(&self, finding: &RawDiagnostic, wrong: &[&str], right: &str) -> Vec<Edit> {
        let within = |place: Span| -> Vec<Edit> {
            let inside =
                self.index().written().filter(|it| place.contains(it.span) && wrong.contains(&self.text(it.span)));
            inside.map(|it| (it.span, format!("?{right}"))).collect()
        };
        let places = [finding.span].into_iter().chain(finding.related.iter().map(|related| related.0));
        places.map(within).find(|edits| !edits.is_empty()).unwrap_or_default()
    }

    fn name_corrections(&self, finding: &RawDiagnostic, wrong: &[&str], right: &str) -> Vec<Edit> {
        let (index, span) = (self.index(), finding.span);
        let module = self.entry_at(span).map(|entry| entry.module);
        let known = (0..index.symbols.len()).filter(|&id| *index.symbols[id].name == *right);
        let name = known.filter_map(|id| index.name_in(id, module)).next().unwrap_or(right);
        let is_wrong = |symbol: usize| {
            let symbol = &index.symbols[symbol];
            symbol.kind == Kind::Nonterminal && wrong.contains(&&*symbol.name)
        };
        let in_rule = index.written().filter(|it| span.contains(it.span) && is_wrong(it.symbol));
        let mut edits: Vec<Edit> = in_rule.map(|it| (it.span, written_name(name))).collect();
        if edits.is_empty() && code_tokens(self.source(span.file), span.range()).count() == 1 {
            let is_value = finding.kind == DiagnosticKind::Condition;
            edits.push((span, if is_value { written_label(right) } else { written_name(name) }));
        }
        edits
    }
}

/// Where `part` stands in a text, after the separator and before a character that ends it.
fn parts(
    text: &str,
    separator: char,
    part: &str,
    ends: impl Fn(char) -> bool,
) -> impl Iterator<Item = std::ops::Range<usize>> {
    let starts = text.match_indices(separator).map(|(at, _)| at + 1);
    let is_it =
        move |&at: &usize| text[at..].strip_prefix(part).is_some_and(|rest| rest.chars().next().is_none_or(&ends));
    starts.filter(is_it).map(|at| at..at + part.len())
}

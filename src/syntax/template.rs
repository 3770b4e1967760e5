//! Labels that are built from parts, as they are written: `un+?word.lemma-e+ing~?word`.
//!
//! They stand in terms and inside graph constants alike, so they are read here and not by pest.
//!
//! | part | meaning |
//! | --- | --- |
//! | `un`, `ing` | text, which runs up to the next `+?`, and may be in quotes |
//! | `?word.lemma` | a variable, and a path to what is read from it |
//! | `-e` | an ending to drop |
//! | `?` | after a variable: the label is optional |
//! | `~?word` | the word whose token the label gets |

use std::fmt::{self, Write};

use super::{Form, Name};
use crate::diagnostic::{RawDiagnostic, Span};

#[derive(Clone, Debug, Default)]
pub struct Template {
    pub pieces: Vec<Piece>,
    pub is_optional: bool,
    pub anchor: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Reading(Reading),
}

/// `?variable.path-dropped`
#[derive(Clone, Debug)]
pub struct Reading {
    pub variable: String,
    pub path: Vec<String>,
    pub dropped: String,
}

impl Reading {
    pub fn is_plain(&self) -> bool {
        self.path.is_empty() && self.dropped.is_empty()
    }
}

fn starts_variable(text: &str) -> bool {
    text.strip_prefix('?').is_some_and(|name| name.starts_with(|first: char| first.is_alphanumeric() || first == '_'))
}

/// Where the next variable or anchor begins.
fn next_variable(text: &str) -> Option<usize> {
    text.match_indices(['+', '~']).map(|(at, _)| at).find(|&at| starts_variable(&text[at + 1..]))
}

fn take<'a>(rest: &mut &'a str, ends: &[char]) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
    *rest = after;
    taken
}

fn skip(rest: &mut &str, mark: char) -> bool {
    rest.strip_prefix(mark).map(|after| *rest = after).is_some()
}

/// A part in quotes, if one stands here and ends where a part can end.
fn take_quoted(rest: &mut &str) -> Option<String> {
    let quote = rest.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
    let (mut after, mut parts) = (*rest, Vec::new());
    while skip(&mut after, quote) {
        parts.push(take(&mut after, &[quote]));
        skip(&mut after, quote).then_some(())?;
    }
    (after.is_empty() || after.starts_with(['+', '~', '.', '-', '?'])).then(|| {
        *rest = after;
        parts.join(&quote.to_string())
    })
}

impl Template {
    /// Whether a label without quotes, inside a constant, is more than its text.
    pub fn is_meant(label: &str) -> bool {
        label.len() > 1 && label.starts_with('?') || label.as_bytes().contains(&b'?') && next_variable(label).is_some()
    }

    pub fn read(mut rest: &str) -> Self {
        let mut template = Self::default();
        loop {
            let piece = if starts_variable(rest) || template.pieces.is_empty() && rest.starts_with('?') {
                rest = &rest[1..];
                let (variable, mut path) = (take(&mut rest, &['.', '+', '~', '?']).into(), Vec::new());
                while skip(&mut rest, '.') {
                    path.push(
                        take_quoted(&mut rest).unwrap_or_else(|| take(&mut rest, &['.', '+', '-', '~', '?']).into()),
                    );
                }
                let dropped = if skip(&mut rest, '-') { take(&mut rest, &['+', '~', '?']) } else { "" };
                template.is_optional |= skip(&mut rest, '?');
                Piece::Reading(Reading { variable, path, dropped: dropped.into() })
            } else {
                Piece::Text(take_quoted(&mut rest).unwrap_or_else(|| {
                    let text;
                    (text, rest) = rest.split_at(next_variable(rest).unwrap_or(rest.len()));
                    text.into()
                }))
            };
            template.pieces.push(piece);
            if let Some(anchor) = rest.strip_prefix("~?") {
                return Self { anchor: Some(anchor.into()), ..template };
            }
            if rest.is_empty() {
                return template;
            }
            skip(&mut rest, '+');
        }
    }

    /// The name for a variable or a template, as it was written.
    pub fn name(written: &str, span: Span) -> Name {
        match written.strip_prefix('?') {
            Some(variable) if !variable.contains(['.', '+', '~', '?']) => {
                Name { text: variable.into(), form: Form::Variable, span }
            }
            _ => Name { text: written.into(), form: Form::Template, span },
        }
    }

    pub fn of(name: &Name) -> Self {
        let piece = match name.form {
            Form::Template => return Self::read(&name.text),
            Form::Variable => {
                Piece::Reading(Reading { variable: name.text.to_string(), path: Vec::new(), dropped: String::new() })
            }
            _ => Piece::Text(name.text.to_string()),
        };
        Self { pieces: vec![piece], ..Self::default() }
    }

    /// Its text, if no part is read from a variable.
    pub fn constant(&self) -> Option<String> {
        let text = |piece: &Piece| if let Piece::Text(text) = piece { Some(text.clone()) } else { None };
        self.pieces.iter().map(text).collect()
    }

    pub fn readings(&self) -> impl Iterator<Item = &Reading> {
        self.pieces.iter().filter_map(|piece| if let Piece::Reading(reading) = piece { Some(reading) } else { None })
    }

    /// The simplest name that says the same.
    pub fn into_name(self, span: Span) -> Name {
        let is_unmarked = !self.is_optional && self.anchor.is_none();
        let (text, form) = match (&self.pieces[..], self.constant()) {
            ([Piece::Reading(only)], _) if is_unmarked && only.is_plain() => (only.variable.clone(), Form::Variable),
            (_, Some(text)) if is_unmarked => (text, Form::Quoted),
            _ => (self.to_string(), Form::Template),
        };
        Name { text: text.into(), form, span }
    }

    fn substituted(&self, argument: Arguments) -> Result<Option<Self>, RawDiagnostic> {
        let not_a_variable = |given: &Name| {
            RawDiagnostic::error(
                given.span,
                "the macro reads this argument's token, so it must be a variable or a child",
            )
        };
        let (mut result, mut is_changed) = (Self { pieces: Vec::new(), ..self.clone() }, false);
        for piece in &self.pieces {
            let Some((reading, given)) = (match piece {
                Piece::Reading(reading) => argument(&reading.variable).map(|given| (reading, given)),
                Piece::Text(_) => None,
            }) else {
                result.pieces.push(piece.clone());
                continue;
            };
            let given = given?;
            let mut inner = Self::of(&given);
            match &mut inner.pieces[..] {
                _ if reading.is_plain() => {}
                [Piece::Reading(only)] if only.dropped.is_empty() => {
                    only.path.extend_from_slice(&reading.path);
                    only.dropped.clone_from(&reading.dropped);
                }
                _ => return Err(not_a_variable(&given)),
            }
            result.pieces.append(&mut inner.pieces);
            result.is_optional |= inner.is_optional;
            result.anchor = result.anchor.or(inner.anchor);
            is_changed = true;
        }
        if let Some(given) = self.anchor.as_deref().and_then(argument).transpose()? {
            if given.form != Form::Variable {
                return Err(not_a_variable(&given));
            }
            (result.anchor, is_changed) = (Some(given.text.to_string()), true);
        }
        Ok(is_changed.then_some(result))
    }
}

/// What a macro was given for a parameter, if the name is that of one.
type Arguments<'a> = &'a dyn Fn(&str) -> Option<Result<Name, RawDiagnostic>>;

impl Name {
    /// This label, with a macro's arguments in the place of its parameters.
    pub fn substituted(&self, argument: Arguments) -> Result<Self, RawDiagnostic> {
        let changed = match self.form {
            Form::Variable => argument(&self.text).transpose()?,
            Form::Template => Template::read(&self.text).substituted(argument)?.map(|it| it.into_name(self.span)),
            _ => None,
        };
        Ok(changed.unwrap_or_else(|| self.clone()))
    }
}

fn write_part(text: &str, is_plain: impl Fn(char) -> bool, formatter: &mut fmt::Formatter) -> fmt::Result {
    if !text.is_empty() && text.chars().all(is_plain) {
        formatter.write_str(text)
    } else {
        write!(formatter, "'{}'", text.replace('\'', "''"))
    }
}

impl fmt::Display for Template {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (index, piece) in self.pieces.iter().enumerate() {
            formatter.write_str(if index > 0 { "+" } else { "" })?;
            let Reading { variable, path, dropped } = match piece {
                Piece::Reading(reading) => reading,
                Piece::Text(text) => {
                    // Without quotes, the text would run on into the text after it.
                    let is_last = !matches!(self.pieces.get(index + 1), Some(Piece::Text(_)));
                    write_part(
                        text,
                        |letter| is_last && (letter.is_alphanumeric() || "_-".contains(letter)),
                        formatter,
                    )?;
                    continue;
                }
            };
            write!(formatter, "?{variable}")?;
            for step in path {
                formatter.write_char('.')?;
                write_part(step, |letter| letter.is_alphanumeric() || "_[]:".contains(letter), formatter)?;
            }
            write!(formatter, "{}{dropped}", if dropped.is_empty() { "" } else { "-" })?;
            formatter.write_str(if self.is_optional { "?" } else { "" })?;
        }
        self.anchor.iter().try_for_each(|anchor| write!(formatter, "~?{anchor}"))
    }
}

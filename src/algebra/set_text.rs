//! Sets and subsets as text.
//!
//! ```text
//! {c, (c,m)}    [[c], [c, m]]    cat(c) + on(c,m)
//! ```
//!
//! Alto reads a set in the first form and writes it in the second. Both are read here, so that a result can be an
//! input. A name that holds punctuation is a JSON string.

use crate::format::{SyntaxError, excerpt};

const PUNCTUATION: [char; 8] = ['{', '}', '[', ']', '(', ')', ',', '"'];
pub const EMPTY_SUBSET: &str = "EMPTYSET";

/// A predicate with its arguments.
pub type Atom = (String, Vec<String>);

/// `+` separates atoms, but may be part of an individual's name, as in Alto.
fn ends_name(character: char, is_predicate: bool) -> bool {
    PUNCTUATION.contains(&character) || character.is_whitespace() || is_predicate && character == '+'
}

pub fn write_name(name: &str, is_predicate: bool, out: &mut String) {
    if name.is_empty() || name.contains(|it: char| ends_name(it, is_predicate) || it.is_control()) {
        out.push_str(&serde_json::Value::from(name).to_string());
    } else {
        out.push_str(name);
    }
}

pub fn read_set(text: &str) -> Result<Vec<Vec<String>>, SyntaxError> {
    let mut cursor = Cursor { text, at: 0 };
    let tuples = if cursor.take('{') {
        cursor.list('}', |it| if it.take('(') { it.individuals(')') } else { Ok(vec![it.name(false)?]) })?
    } else if cursor.take('[') {
        cursor.list(']', |it| if it.take('[') { it.individuals(']') } else { Err(it.expected("`[`")) })?
    } else {
        return Err(cursor.expected("a set such as `{a, b}`"));
    };
    if cursor.rest().is_empty() { Ok(tuples) } else { Err(cursor.expected("nothing after the set")) }
}

pub fn read_atoms(text: &str) -> Result<Vec<Atom>, SyntaxError> {
    let (mut cursor, mut atoms) = (Cursor { text, at: 0 }, Vec::new());
    if matches!(text.trim(), "" | EMPTY_SUBSET) {
        return Ok(atoms);
    }
    loop {
        let predicate = cursor.name(true)?;
        atoms.push((predicate, if cursor.take('(') { cursor.individuals(')')? } else { Vec::new() }));
        if cursor.rest().is_empty() {
            return Ok(atoms);
        } else if !cursor.take('+') {
            return Err(cursor.expected("`+` between atoms"));
        }
    }
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// Skips white space.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, mark: char) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.at += usize::from(is_next);
        is_next
    }

    fn expected(&mut self, wanted: &str) -> SyntaxError {
        let message = match self.rest() {
            "" => format!("expected {wanted}, but the text ends"),
            rest => format!("expected {wanted}, found `{}`", excerpt(rest)),
        };
        SyntaxError::new(self.at..self.text.len(), message)
    }

    fn name(&mut self, is_predicate: bool) -> Result<String, SyntaxError> {
        let rest = self.rest();
        if rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter();
            let name = strings.next().and_then(Result::ok).ok_or_else(|| self.expected("a JSON string"))?;
            self.at += strings.byte_offset();
            return Ok(name);
        }
        let length = rest.find(|it| ends_name(it, is_predicate)).unwrap_or(rest.len());
        if length == 0 {
            return Err(self.expected(if is_predicate { "an atom such as `on(a,b)`" } else { "an individual" }));
        }
        self.at += length;
        Ok(rest[..length].into())
    }

    fn individuals(&mut self, close: char) -> Result<Vec<String>, SyntaxError> {
        self.list(close, |cursor| cursor.name(false))
    }

    /// What follows an opening bracket, up to the closing one.
    fn list<T>(
        &mut self,
        close: char,
        member: impl Fn(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<Vec<T>, SyntaxError> {
        let mut members = Vec::new();
        while !self.take(close) {
            if !members.is_empty() && !self.take(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            members.push(member(self)?);
        }
        Ok(members)
    }
}

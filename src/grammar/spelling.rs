//! Labels that are made from the token of another: `?word.lemma-e+ing`.

use std::borrow::Cow;

use super::condition::Attribute;
use crate::algebra::Fault;
use crate::syntax::Name;
use crate::value::Value;

pub struct Spelling {
    /// The variable whose token it is made from.
    pub source: u16,
    /// None for the token's number.
    attribute: Option<Attribute>,
    dropped: String,
    added: String,
}

impl Spelling {
    /// `written` is what follows the variable and its dot.
    pub fn new(source: u16, written: &Name) -> Result<Self, Fault> {
        let (rest, added) = written.text.split_once('+').unwrap_or((&written.text, ""));
        let (name, dropped) = rest.split_once('-').unwrap_or((rest, ""));
        let attribute = (name != "id").then(|| Attribute::named(&Name { text: name.into(), ..written.clone() }));
        let attribute =
            attribute.transpose().map_err(|error| Fault::new(error.message, error.hint.unwrap_or_default()))?;
        Ok(Self { source, attribute, dropped: dropped.into(), added: added.into() })
    }

    pub fn of<'a>(&self, input: &'a Value, word: usize) -> Cow<'a, str> {
        let text: Cow<str> = match (&self.attribute, input.graph.label(word).token) {
            (Some(attribute), _) => attribute.of(input, Some(word)).into(),
            (None, 0) => "_".into(),
            (None, token) => token.to_string().into(),
        };
        if self.dropped.is_empty() && self.added.is_empty() {
            text
        } else {
            respell(&text, &self.dropped, &self.added).into()
        }
    }
}

pub fn respell(word: &str, dropped: &str, added: &str) -> String {
    [word.strip_suffix(dropped).unwrap_or(word), added].concat()
}

//! Text that is put together from words: `?verb.lemma+_+?particle.lemma`.

use std::borrow::Cow;

use super::Expression;
use crate::diagnostic::{RawDiagnostic, Span};
use crate::syntax::{Template, template};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spelling(pub Box<[Piece]>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Text(Box<str>),
    Read(Expression),
}

impl Spelling {
    /// `number_of` says which word a variable's name stands for.
    pub fn new(
        template: &Template,
        span: Span,
        mut number_of: impl FnMut(&str) -> Result<u16, RawDiagnostic>,
    ) -> Result<Self, RawDiagnostic> {
        let piece = |piece: &template::Piece| match piece {
            template::Piece::Text(text) => Ok(Piece::Text(text.as_str().into())),
            template::Piece::Reading(reading) => Expression::new(reading, span, &mut number_of).map(Piece::Read),
        };
        template.pieces.iter().map(piece).collect::<Result<_, _>>().map(Self)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> + Clone {
        self.0.iter().filter_map(|piece| if let Piece::Read(expression) = piece { Some(expression) } else { None })
    }

    pub fn only_expression(&self) -> Option<&Expression> {
        if let [Piece::Read(only)] = &*self.0 { Some(only) } else { None }
    }

    pub fn only_text(&self) -> Option<&str> {
        if let [Piece::Text(only)] = &*self.0 { Some(only) } else { None }
    }

    /// `read` gives an expression's text before its functions. None if it does not know one.
    #[inline]
    pub fn text<'a>(&'a self, mut read: impl FnMut(&'a Expression) -> Option<Cow<'a, str>>) -> Option<Cow<'a, str>> {
        let mut text_of = |piece: &'a Piece| match piece {
            Piece::Text(text) => Some(Cow::Borrowed(&**text)),
            Piece::Read(expression) => Some(expression.apply(read(expression)?)),
        };
        match &*self.0 {
            [only] => text_of(only),
            pieces => pieces.iter().map(text_of).collect::<Option<String>>().map(Cow::Owned),
        }
    }
}

pub fn respell(word: &str, dropped: &str, added: &str) -> String {
    [word.strip_suffix(dropped).unwrap_or(word), added].concat()
}

//! What some formats put around the results, and so must be closed after the last one.

use std::borrow::Cow;

use super::Format;
use crate::picture::html;
use crate::picture::stack::Stack;

pub enum Frame {
    None,
    Svg(Stack),
    Html,
}

impl Frame {
    pub fn of(format: Option<Format>) -> Self {
        match format {
            Some(Format::Svg) => Self::Svg(Stack::default()),
            Some(Format::Html) => Self::Html,
            _ => Self::None,
        }
    }

    /// The text of some results, as it stands after those before.
    pub fn place<'a>(&mut self, text: &'a str) -> Cow<'a, str> {
        match self {
            Self::Svg(stack) => stack.add(text).into(),
            Self::None | Self::Html => text.into(),
        }
    }

    pub fn closing(self) -> Option<String> {
        match self {
            Self::None => None,
            Self::Svg(stack) => Some(stack.finish()),
            Self::Html => Some(html::CLOSING.into()),
        }
    }
}

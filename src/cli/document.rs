//! A destination for formats that must be closed after their last result.

use super::Fatal;
use super::destination::Destination;
use crate::output::Format;
use crate::picture::html;
use crate::picture::stack::Stack;

enum Frame {
    None,
    Svg(Stack),
    Html,
}

pub struct Document {
    destination: Destination,
    frame: Frame,
}

impl From<Destination> for Document {
    fn from(destination: Destination) -> Self {
        Self { destination, frame: Frame::None }
    }
}

impl Document {
    pub fn new(destination: Destination, format: Option<Format>) -> Self {
        let frame = match format {
            Some(Format::Svg) => Frame::Svg(Stack::default()),
            Some(Format::Html) => Frame::Html,
            _ => Frame::None,
        };
        Self { destination, frame }
    }

    pub fn is_terminal(&self) -> bool {
        self.destination.is_terminal()
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        match &mut self.frame {
            Frame::Svg(stack) => self.destination.write(&stack.add(text)),
            Frame::None | Frame::Html => self.destination.write(text),
        }
    }

    pub fn finish(mut self) -> Result<(), Fatal> {
        match self.frame {
            Frame::None => {}
            Frame::Svg(stack) => self.destination.write(&stack.finish())?,
            Frame::Html => self.destination.write(html::CLOSING)?,
        }
        self.destination.finish()
    }
}

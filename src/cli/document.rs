//! A destination for formats that must be closed after their last result.

use super::Fatal;
use super::destination::Destination;
use crate::Format;
use crate::output::Frame;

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
        Self { destination, frame: Frame::of(format) }
    }

    pub fn is_terminal(&self) -> bool {
        self.destination.is_terminal()
    }

    pub fn write(&mut self, text: &str) -> Result<(), Fatal> {
        self.destination.write(&self.frame.place(text))
    }

    pub fn finish(mut self) -> Result<(), Fatal> {
        if let Some(closing) = self.frame.closing() {
            self.destination.write(&closing)?;
        }
        self.destination.finish()
    }
}

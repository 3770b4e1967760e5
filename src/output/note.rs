//! Messages about single inputs.

use crate::format::shown_id;

/// A failure or a warning about one input.
pub struct Note {
    pub status: &'static str,
    pub line: usize,
    /// It is about the whole input, of which one such note says enough.
    pub is_advice: bool,
    id: String,
    message: String,
}

impl Note {
    pub const WARNING: &str = "warning";

    pub fn new(status: &'static str, line: usize, id: Option<&str>, position: usize, message: &str) -> Self {
        let id = id.map_or_else(|| format!("input {position}"), shown_id);
        Self { status, line, is_advice: false, id, message: message.into() }
    }

    pub fn in_file(&self, name: &str) -> String {
        format!("{name}:{}: {}: {}: {}", self.line, self.id, self.status, self.message)
    }

    /// Notes are alike if they differ only in numbers and in what they quote.
    pub fn kind(&self) -> String {
        let unquoted = self.message.split('`').step_by(2).flat_map(str::chars);
        self.status.chars().chain(unquoted.filter(|character| !character.is_ascii_digit())).collect()
    }
}

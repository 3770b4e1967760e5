//! `irtg source`.

use clap::Args;

use super::destination::Destination;
use super::{Fatal, Status};
use crate::Grammar;
use crate::grammar::other_names;

#[derive(Args)]
#[command(after_help = "Examples:
  irtg source
  irtg source ud-4lang-basic > mine.irtg")]
pub struct PrintSource {
    /// The name, as for --grammar or `include` [default: list the names]
    name: Option<String>,
}

impl PrintSource {
    pub fn run(self) -> Result<Status, Fatal> {
        let text = match &self.name {
            None => Grammar::built_in().flat_map(|(name, _)| [name, "\n"]).collect(),
            Some(name) => {
                // Messages name a built-in grammar as a file.
                let found = Grammar::built_in().find(|known| known.0 == name.strip_suffix(".irtg").unwrap_or(name));
                let unknown = || Fatal::Other(format!("there is no built-in grammar `{name}`; {}", other_names(name)));
                found.ok_or_else(unknown)?.1.to_owned()
            }
        };
        Destination::standard().write(&text)?;
        Ok(Status::Success)
    }
}

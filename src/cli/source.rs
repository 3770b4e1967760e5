//! `irtg source`.

use std::path::Path;

use clap::Args;

use super::destination::Destination;
use super::flags::FLAGS;
use super::{EncodingArg, Fatal, ModelArg, Status, has_colour, show};
use crate::Grammar;
use crate::grammar::other_names;
use crate::import::Format;

#[derive(Args)]
#[command(after_help = "Examples:
  irtg source
  irtg source ud-4lang-basic > mine.irtg
  irtg source mine.cfg > mine.irtg")]
pub struct PrintSource {
    /// The name, as for --grammar or `include`, or a grammar file [default: list the names]
    name: Option<String>,

    #[command(flatten)]
    model: ModelArg,

    #[command(flatten)]
    encoding: EncodingArg,
}

impl PrintSource {
    pub fn run(self) -> Result<Status, Fatal> {
        let text = match &self.name {
            None => Grammar::built_in().flat_map(|(name, _)| [name, "\n"]).collect(),
            Some(name) => {
                // Messages name a built-in grammar as a file.
                let found = Grammar::built_in().find(|known| known.0 == name.strip_suffix(".irtg").unwrap_or(name));
                let path = Path::new(name);
                match found {
                    Some((_, text)) => text.to_owned(),
                    None if path.is_file() || Format::by_name(path).is_some() => {
                        let grammar = Grammar::load_encoded(path, self.model.get(), self.encoding.get(), FLAGS)?;
                        show(&grammar.report_warnings(has_colour()));
                        grammar.source()?
                    }
                    None => {
                        return Err(Fatal::Other(format!(
                            "there is no built-in grammar `{name}`; {}",
                            other_names(name)
                        )));
                    }
                }
            }
        };
        Destination::standard().write(&text)?;
        Ok(Status::Success)
    }
}

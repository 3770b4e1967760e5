//! `irtg induce`.

mod hrg;
mod shrg;

use clap::{Args, Subcommand};

use super::{Fatal, Status};

/// Induce a weighted grammar from a corpus
#[derive(Args)]
#[command(
    after_help = "Examples:\n  irtg induce hrg graphs.penman -o bank.irtg\n  irtg induce shrg analyses.jsonl -o erg.irtg"
)]
pub struct Induce {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    Hrg(hrg::Hrg),
    Shrg(shrg::Shrg),
}

impl Induce {
    pub fn run(self) -> Result<Status, Fatal> {
        match self.kind {
            Kind::Hrg(kind) => kind.run(),
            Kind::Shrg(kind) => kind.run(),
        }
    }
}

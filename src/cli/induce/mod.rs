//! `irtg induce`.

mod hrg;
mod shrg;

use clap::{Args, Subcommand};

use super::{Fatal, Status};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  irtg induce hrg graphs.penman -o bank.irtg\n  irtg induce shrg analyses.jsonl -o erg.irtg"
)]
pub struct Induce {
    #[command(subcommand)]
    kind: Method,
}

#[derive(Subcommand)]
enum Method {
    Hrg(hrg::Hrg),
    Shrg(shrg::Shrg),
}

impl Induce {
    pub fn run(self) -> Result<Status, Fatal> {
        match self.kind {
            Method::Hrg(kind) => kind.run(),
            Method::Shrg(kind) => kind.run(),
        }
    }
}

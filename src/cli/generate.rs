//! `irtg generate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::destination::Destination;
use super::document::Document;
use super::{Fatal, GrammarArgs, LimitArgs, Status, say};
use crate::output::{Format, Outcome, Output};
use crate::translate::{Generator, Options, Translation};

/// Write a grammar's best derivations, or random ones, with their values
#[derive(Args)]
#[command(after_help = "Examples:
  irtg generate --grammar mine.irtg --best 20 --distinct --to string
  irtg generate --grammar mine.irtg --samples 1000 --seed 7 --format annotated-corpus")]
pub struct Generate {
    /// The grammar, as another way to give --grammar
    #[arg(value_name = "GRAMMAR", conflicts_with = "grammar")]
    file: Option<PathBuf>,

    #[command(flatten)]
    grammar: GrammarArgs,

    /// The interpretations to write [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    to: Vec<String>,

    /// Give the K best derivations
    #[arg(long, value_name = "K", default_value = "10")]
    best: NonZeroUsize,

    /// With --best, give K different outputs
    #[arg(long)]
    distinct: bool,

    /// Give each word order that a derivation allows
    #[arg(long)]
    all_orders: bool,

    /// Give N random derivations instead, each as likely as its weight makes it
    #[arg(long, value_name = "N", conflicts_with_all = ["best", "distinct", "all_orders"])]
    samples: Option<NonZeroUsize>,

    /// The same seed gives the same samples
    #[arg(long, default_value_t = 0, requires = "samples")]
    seed: u64,

    /// The output format [default: penman, or lines if no output is a graph]
    #[arg(long)]
    format: Option<Format>,

    /// Write to this file, which is replaced only when the run is complete
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    limits: LimitArgs,
}

impl Generate {
    pub fn run(mut self) -> Result<Status, Fatal> {
        self.grammar.grammar = self.file.unwrap_or(self.grammar.grammar);
        let grammar = self.grammar.load()?;
        let options = Options {
            to: self.to,
            best: self.best.get(),
            distinct: self.distinct,
            all_orders: self.all_orders,
            ..Options::within(self.limits.limits())
        };
        let generator = Generator::new(&grammar, &options)?;
        let output =
            Output::new(self.format, &grammar, Vec::new(), &generator.selector.to, &options).map_err(Fatal::Other)?;
        let mut destination = Document::new(Destination::open(self.output.as_deref(), grammar.files())?, self.format);
        let (mut text, mut scratch, mut written) = (output.header(), Default::default(), 0);
        let (mut outcome, mut status) = (Ok(()), Status::Success);
        let mut write = |translation: Translation| {
            written += 1;
            let result = output.admit(translation);
            if let Err(failure) = &result {
                say(format_args!("result {written}: {failure}"));
                status = Status::Partial;
            }
            output.write(
                &Outcome { position: written, file: None, input: None, own_id: None, result: result.as_ref() },
                &mut scratch,
                &mut text,
            );
            outcome = destination.write(&std::mem::take(&mut text));
            outcome.is_ok() && self.samples.is_none_or(|samples| written < samples.get())
        };
        let generated = match self.samples {
            Some(_) => generator.sample(self.seed, write),
            None => generator.best().map(|best| {
                best.warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
                best.derivations.into_iter().all(|derivation| write(Translation::of(vec![derivation])));
            }),
        };
        outcome?;
        generated.map_err(|failure| Fatal::Other(failure.to_string()))?;
        destination.finish().map(|()| status)
    }
}

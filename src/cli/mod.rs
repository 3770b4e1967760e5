//! The `irtg` command.

mod alto;
mod batch;
mod check;
mod completions;
mod destination;
mod diff;
mod document;
mod expand;
mod explain;
mod feed;
mod find;
mod flags;
mod fmt;
mod folder;
mod generate;
mod graphs;
mod induce;
mod inputs;
mod loaded;
mod repeats;
mod report;
mod score;
mod source;
mod target;
mod test;
mod train;
mod translate;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::format::decode::Encoding;
use crate::grammar::DEFAULT_GRAMMAR;
use crate::limits::Limits;
use crate::threads::default_memory;
use crate::{ErrorKind, Grammar, GrammarError};
pub(crate) use flags::FLAGS;

/// Translates between graphs, trees and strings with interpreted regular tree grammars
#[derive(Parser)]
#[command(name = "irtg", version, max_term_width = 100, after_help = "Example:\n  irtg translate treebank.conllu")]
struct Command {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    Translate(translate::Translate),
    Find(find::Find),
    Diff(diff::Diff),
    Expand(expand::Expand),
    Check(check::Check),
    Explain(explain::Explain),
    Test(test::Test),
    Fmt(fmt::Fmt),
    Generate(generate::Generate),
    Train(train::Train),
    Induce(induce::Induce),
    Score(score::Score),
    Alto(alto::Alto),
    Source(source::PrintSource),
    Completions(completions::Completions),
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// Some inputs failed, and all the others were done.
    Partial = 1,
    NothingRan = 2,
}

/// What keeps a run from starting, or from finishing.
#[derive(Debug, thiserror::Error)]
enum Fatal {
    #[error(transparent)]
    Grammar(#[from] GrammarError),
    #[error(transparent)]
    Library(#[from] crate::Error),
    #[error("{0}")]
    Other(String),
    /// Whoever read the output has gone, and wants to hear no more.
    #[error("the pipe is closed")]
    ClosedPipe,
}

/// Runs the `irtg` command on these arguments, of which the first is the program's name, and gives
/// its exit status. It is meant to be all that a process does, and leaves some memory for its exit to free.
pub fn run_command(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let outcome = match Command::try_parse_from(arguments).map(|command| command.verb) {
        Ok(Verb::Translate(verb)) => verb.run(),
        Ok(Verb::Find(verb)) => verb.run(),
        Ok(Verb::Diff(verb)) => verb.run(),
        Ok(Verb::Expand(verb)) => verb.run(),
        Ok(Verb::Check(verb)) => verb.run(),
        Ok(Verb::Explain(verb)) => verb.run(),
        Ok(Verb::Test(verb)) => verb.run(),
        Ok(Verb::Fmt(verb)) => verb.run(),
        Ok(Verb::Generate(verb)) => verb.run(),
        Ok(Verb::Train(verb)) => verb.run(),
        Ok(Verb::Induce(verb)) => verb.run(),
        Ok(Verb::Score(verb)) => verb.run(),
        Ok(Verb::Alto(verb)) => verb.run(),
        Ok(Verb::Source(verb)) => verb.run(),
        Ok(Verb::Completions(verb)) => verb.run(),
        Err(error) => {
            let _nowhere_to_say = error.print();
            Ok(if error.use_stderr() { Status::NothingRan } else { Status::Success })
        }
    };
    let status = outcome.unwrap_or_else(|fatal| {
        if matches!(fatal, Fatal::ClosedPipe) {
            return Status::Success;
        }
        complain(&fatal);
        Status::NothingRan
    });
    status as u8
}

fn complain(fatal: &Fatal) {
    match fatal {
        // A report begins with `Error` itself.
        Fatal::Grammar(error) if !error.diagnostics().is_empty() => {
            say(if has_colour() { error.to_coloured().into() } else { error.to_string() })
        }
        Fatal::Library(error) if error.kind() == ErrorKind::Grammar && error.location().is_some() => say(error),
        _ => say(format_args!("error: {fatal}")),
    }
}

/// Unlike `eprintln!`, it does not panic when standard error is closed.
fn say(message: impl std::fmt::Display) {
    let _nowhere_to_say = io::stderr().write_all(format!("{message}\n").as_bytes());
}

fn has_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Loads a grammar, and shows its warnings.
fn load_grammar(name: &Path, model: &ModelArg, encoding: Encoding) -> Result<Grammar, Fatal> {
    let grammar = Grammar::load_encoded(name, model.get(), encoding, FLAGS)?;
    show_warnings(&grammar);
    Ok(grammar)
}

fn show_warnings(grammar: &Grammar) {
    show(&grammar.report_warnings(has_colour()));
}

fn show(report: &str) {
    if !report.is_empty() {
        say(report.trim_end());
    }
}

#[derive(Args, Clone, Copy)]
struct EncodingArg {
    /// The encoding of files that are not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl EncodingArg {
    fn get(self) -> Encoding {
        self.encoding.unwrap_or_default()
    }
}

#[derive(Args, Clone)]
struct ModelArg {
    /// The model, in JSON, for a grammar with sets or templates
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
}

impl ModelArg {
    fn get(&self) -> Option<&Path> {
        self.model.as_deref()
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ReportFormat {
    /// Rounded figures in columns
    Table,
    /// One object, with figures at full precision
    Json,
}

#[derive(Args)]
struct GrammarArgs {
    /// A grammar file, or a built-in grammar such as ud-4lang-en or spacy-ud; `irtg source` lists them
    #[arg(short, long, value_name = "NAME|FILE", default_value = DEFAULT_GRAMMAR)]
    grammar: PathBuf,

    #[command(flatten)]
    model: ModelArg,

    #[command(flatten)]
    encoding: EncodingArg,
}

impl GrammarArgs {
    fn load(&self) -> Result<Grammar, Fatal> {
        load_grammar(&self.grammar, &self.model, self.encoding.get())
    }

    fn load_quietly(&self) -> Result<Grammar, Fatal> {
        Ok(Grammar::load_encoded(&self.grammar, self.model.get(), self.encoding.get(), FLAGS)?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits for one input")]
struct LimitArgs {
    /// Give up after this many steps
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps)]
    max_steps: u64,

    /// Give up at this many MiB of tables and results
    #[arg(long, value_name = "MIB", default_value_t = default_memory() >> 20)]
    max_memory: u64,
}

impl LimitArgs {
    fn limits(&self) -> Limits {
        Limits::with_mebibytes(self.max_steps, self.max_memory, FLAGS)
    }
}

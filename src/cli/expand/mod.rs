//! `irtg expand`.

mod dictionary;
mod source;

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};

use super::batch::{Done, in_order};
use super::inputs::{InputArgs, Inputs, JobsArg, STANDARD_INPUT};
use super::report::Report;
use super::target::Target;
use super::{EncodingArg, Fatal, GrammarArgs, LimitArgs, Status};
use crate::choice::Choice;
use crate::diagnostic::listed;
use crate::grammar::DEFAULT_GRAMMAR;
use crate::output::expanded::Expanded;
use crate::output::{Format, Scratch, Written};
use crate::stream::Batch;
use crate::{Definitions, ExpandOptions, Grammar, Kind, Options, Translator};
use source::{GraphSource, guarded, status};

/// Add the definitions of its words to each graph, or merge nodes of equal label
///
/// Graphs are read as they are, and CoNLL-U is translated first. A definition's headword is its record's `headword`
/// metadata, or else its id.
#[derive(Args)]
#[command(after_help = "Examples:
  irtg expand --definitions glosses.conllu treebank.conllu
  irtg expand --definitions dictionary.penman --depth 2 --stop-words stop.txt graphs.penman
  irtg expand --merge graphs.penman")]
pub struct Expand {
    /// Graphs under headwords, or parsed glosses in CoNLL-U; may be repeated, and the first definition wins
    #[arg(short, long, value_name = "FILE", required_unless_present = "merge")]
    definitions: Vec<PathBuf>,

    /// How many levels of definitions to add
    #[arg(long, value_name = "N", default_value_t = ExpandOptions::default().depth)]
    depth: usize,

    /// Put each definition in the place of its word
    #[arg(long)]
    substitute: bool,

    /// Make one node of those with the same label
    #[arg(long)]
    merge: bool,

    /// Words not to expand, one per line; may be repeated
    #[arg(long, value_name = "FILE")]
    stop_words: Vec<PathBuf>,

    /// The label of the edge from a word to its definition
    #[arg(long, value_name = "LABEL", default_value_t = ExpandOptions::default().link,
          value_parser = NonEmptyStringValueParser::new())]
    link: String,

    /// The labels that stand for a word's dependents, each with the edge to them [default: =agt:1,=pat:2]
    #[arg(long, value_name = "LABEL:ROLE,...")]
    placeholders: Option<String>,

    /// Translate every input with this grammar first [default: ud-4lang, for CoNLL-U only]
    #[arg(short, long, value_name = "NAME|FILE")]
    grammar: Option<PathBuf>,

    /// The interpretation to parse from [default: the grammar's first]
    #[arg(long, value_name = "NAME")]
    from: Option<String>,

    /// The interpretation to translate to [default: the other one]
    #[arg(long, value_name = "NAME")]
    to: Option<String>,

    /// In translating, give each token's node these columns or keys as attributes
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    keep: Vec<String>,

    /// The graph to take from records that have several values
    #[arg(long, value_name = "NAME")]
    interpretation: Option<String>,

    /// The output format
    #[arg(long, default_value = "penman", value_parser = formats())]
    format: Format,

    /// With --format jsonl, also give each graph as nodes and edges, with the tokens' columns
    #[arg(long)]
    nodes: bool,

    /// Write to this file, compressed if it ends in .gz, or to a file in this folder for each input file
    #[arg(short, long, value_name = "FILE|FOLDER/")]
    output: Option<PathBuf>,

    /// Print only errors: no progress, warnings, notes or closing count
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    encoding: EncodingArg,

    #[command(flatten)]
    inputs: InputArgs,

    #[command(flatten)]
    jobs: JobsArg,

    #[command(flatten)]
    limits: LimitArgs,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Expanded::FORMATS.map(Choice::name))
        .try_map(|name| <Format as clap::ValueEnum>::from_str(&name, false))
}

impl Expand {
    pub fn run(self) -> Result<Status, Fatal> {
        self.check()?;
        let (options, encoding) = (self.options()?, self.encoding.get());
        let name = self.grammar.clone().unwrap_or(DEFAULT_GRAMMAR.into());
        let named = GrammarArgs { grammar: name, encoding: self.encoding };
        let grammar = if self.quiet { named.load_quietly() } else { named.load() }?;
        let source = self.source(&grammar)?;

        let mut definitions = Definitions::new();
        for path in &self.stop_words {
            dictionary::read_stop_words(path, encoding, &mut definitions)?;
        }
        let mut read_too: Vec<PathBuf> = grammar.files().map(Path::to_owned).chain(self.stop_words.clone()).collect();
        let mut dictionary_status = Status::Success;
        if !self.definitions.is_empty() {
            let named = InputArgs { files: self.definitions.clone(), input_format: None };
            let files = self.quietened(Inputs::find(&named, encoding, Vec::new()));
            read_too.extend(files.paths().map(Path::to_owned));
            dictionary_status = dictionary::read_definitions(files, &source, self.jobs.get(), &mut definitions)?;
        }

        let mut inputs = self.quietened(match self.grammar {
            Some(_) => Inputs::for_translator(&self.inputs, encoding, &source.translator),
            None => Inputs::find(&self.inputs, encoding, Vec::new()),
        });
        let (path, header) = (self.output.as_deref(), Expanded::header(self.format));
        let target = Target::with_header(path, self.format, header, &read_too, &mut inputs)?;
        let work = |batch: &Batch, before| self.expand_batch(batch, before, &source, &definitions, &options);
        Ok(self.stream(inputs, target, work)?.max(dictionary_status))
    }

    fn check(&self) -> Result<(), Fatal> {
        let count = |paths: &[PathBuf]| paths.iter().filter(|path| *path == Path::new(STANDARD_INPUT)).count();
        let is_input_piped = self.inputs.files.is_empty() || count(&self.inputs.files) > 0;
        if count(&self.definitions) > 0 && is_input_piped {
            Err(Fatal::Other("the definitions and the inputs cannot both be standard input".into()))
        } else if self.nodes && self.format != Format::Jsonl {
            Err(Fatal::Other("--nodes needs --format jsonl".into()))
        } else {
            Ok(())
        }
    }

    fn options(&self) -> Result<ExpandOptions, Fatal> {
        let mut options = ExpandOptions::within(self.limits.limits());
        (options.depth, options.substitute, options.merge) = (self.depth, self.substitute, self.merge);
        options.link.clone_from(&self.link);
        if let Some(list) = &self.placeholders {
            let pair = |item: &str| match item.split_once(':').map(|(label, role)| (label.trim(), role.trim())) {
                Some((label, role)) if !label.is_empty() && !role.is_empty() => Ok((label.into(), role.into())),
                _ => Err(Fatal::Other(format!("--placeholders takes pairs such as `=agt:1`, not `{item}`"))),
            };
            options.placeholders = list.split_terminator(',').map(pair).collect::<Result<_, _>>()?;
        }
        Ok(options)
    }

    fn source(&self, grammar: &Grammar) -> Result<GraphSource, Fatal> {
        let mut options = Options::within(self.limits.limits());
        options.from.extend(self.from.clone());
        options.to.extend(self.to.clone());
        options.keep.clone_from(&self.keep);
        let translator = Translator::new(grammar, &options)?;
        if !matches!(&translator.options().to[..], [only] if matches!(grammar.kind(only), Some(Kind::Graph | Kind::Hypergraph)))
        {
            let names = listed(grammar.interpretations());
            return Err(Fatal::Other(format!("one graph is to be expanded; choose it among {names} with --to")));
        }
        let from = translator.reading().wanted.remove(0);
        Ok(GraphSource { translator, from, interpretation: self.interpretation.clone() })
    }

    fn quietened(&self, mut inputs: Inputs) -> Inputs {
        if self.quiet {
            inputs.silence();
        }
        inputs
    }

    /// Also says whether any graph has changed.
    fn expand_batch(
        &self,
        batch: &Batch,
        before: usize,
        source: &GraphSource,
        definitions: &Definitions,
        options: &ExpandOptions,
    ) -> (Written, bool) {
        let (mut written, mut scratch, mut has_changed) = (Written::default(), Scratch::default(), false);
        for (record, position) in batch.records().zip(before + 1..) {
            let Some(found) = source.graph(record, self.grammar.is_some()) else { continue };
            let graph = found.graph.as_ref();
            let result = graph.map_err(Clone::clone).and_then(|graph| guarded(|| definitions.expand(graph, options)));
            has_changed =
                has_changed || matches!((graph, &result), (Ok(old), Ok(new)) if old.to_string() != new.to_string());
            written.inputs += 1;
            written.notes.extend(found.notes(result.as_ref().err(), position));
            let message = result.as_ref().err().map(ToString::to_string).unwrap_or_default();
            let expanded = Expanded {
                id: &found.id.clone().unwrap_or_else(|| position.to_string()),
                file: &record.source.name,
                input: found.input.as_ref(),
                name: &found.name,
                before: graph.ok(),
                after: result.as_ref().map_err(|error| (status(error), message.as_str())),
                warnings: &found.warnings,
            };
            expanded.write(self.format, self.nodes, &mut scratch, &mut written.text);
            written.translated += usize::from(result.is_ok());
        }
        (written, has_changed)
    }

    fn stream(
        &self,
        inputs: Inputs,
        mut target: Target,
        work: impl Fn(&Batch, usize) -> (Written, bool) + Sync,
    ) -> Result<Status, Fatal> {
        let mut report = Report::new(inputs.progress.clone(), inputs.is_interactive);
        report.is_quiet = self.quiet;
        let (mut has_results, mut has_changed) = (false, false);
        let outcome = in_order(inputs, self.jobs.get(), work, |done| match done {
            Done::Other(event) => target.follow(&event).map(|()| report.event(event)),
            Done::Batch((written, is_changed)) => {
                (has_results, has_changed) = (has_results || written.translated > 0, has_changed || is_changed);
                report.pause_for(target.is_terminal(), || target.write(&written.text))?;
                report.add(written.inputs, written.notes);
                Ok(())
            }
        });
        report.clear_progress();
        outcome?;
        if report.status() != Status::NothingRan {
            target.finish()?;
        }
        let is_in_vain = has_results && !has_changed && !self.definitions.is_empty() && self.depth > 0;
        let advice = "warning: no word was expanded; a definition's `headword`, or else its id, must be a node's label";
        report.remark(is_in_vain.then(|| advice.into()));
        Ok(report.close("expanded"))
    }
}

//! `irtg score`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::destination::Destination;
use super::inputs::STANDARD_INPUT;
use super::score_file::{Content, ScoreFile, Scored, ScoredRecord};
use super::score_table::Scores;
use super::score_texts::Texts;
use super::{EncodingArg, Fatal, ReportFormat, Status, say};
use crate::diagnostic::counted;
use crate::format::shown_id;
use crate::score::pairing::{self, Pairing};
use crate::score::parseval::{self, Aligned};
use crate::score::words::{Parsed, WordAlignment};
use crate::score::{attachment, bleu, graph, smatch};

/// Compare graphs, trees or sentences with gold ones
///
/// By default two CoNLL-U files get attachment scores, and any other two get node and edge scores.
#[derive(Args)]
#[command(after_help = "Examples:
  irtg score gold.conllu parsed.conllu
  irtg score --metric smatch --by-position gold.amr parsed.amr
  irtg translate --format jsonl treebank.conllu | irtg score --format json gold.penman -")]
pub struct Score {
    /// The right answers: CoNLL-U, PENMAN, JSON Lines or an Alto corpus; `-` is standard input
    gold: PathBuf,

    /// The answers to score, in any of those formats
    system: PathBuf,

    /// What to compare [default: attachment for two CoNLL-U files, and otherwise graph]
    #[arg(long)]
    metric: Option<Metric>,
    /// Leave out the records that the system has no answer for
    #[arg(long)]
    answered_only: bool,
    /// Pair the records in their order, whatever their ids
    #[arg(long)]
    by_position: bool,
    /// The value to compare, where records have several [default: `tree` or `string` for those metrics]
    #[arg(long, value_name = "NAME")]
    interpretation: Option<String>,

    /// The output format
    #[arg(long, default_value = "table")]
    format: ReportFormat,

    #[command(flatten)]
    encoding: EncodingArg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Metric {
    /// Nodes and edges
    Graph,
    /// Triples of AMR graphs, as the Python package smatch counts them
    Smatch,
    /// Heads and relations of the words of two CoNLL-U files
    Attachment,
    /// Binary constituents of trees whose leaves are the numbers of graph nodes
    ParsevalGraph,
    /// Corpus BLEU of strings, as sacreBLEU computes it
    Bleu,
}

impl Score {
    pub fn run(self) -> Result<Status, Fatal> {
        if [&self.gold, &self.system].iter().all(|path| *path == Path::new(STANDARD_INPUT)) {
            return Err(Fatal::Other("only one of the two files can be standard input".into()));
        }
        let scores = match self.metric {
            None | Some(Metric::Graph | Metric::Smatch | Metric::Attachment) => self.graphs_or_attachment()?,
            Some(Metric::ParsevalGraph) => {
                let [gold, system] = self.read::<Aligned>()?;
                let (pairs, scores) = self.pairs(&gold, &system, |_| true)?;
                let pairs = pairs.into_iter().map(|(gold, system)| (gold, system.map(|system| &system.tree)));
                Scores { measures: parseval::measures(pairs), ..scores }
            }
            Some(Metric::Bleu) => {
                let [gold, system] = self.read::<String>()?;
                // `--format lines` writes an empty line for a failure.
                let (pairs, scores) = self.pairs(&gold, &system, |answer| !answer.is_empty())?;
                let pairs = pairs.iter().map(|(gold, system)| [gold.as_str(), system.map_or("", String::as_str)]);
                Scores { measures: bleu::measures(&pairs.collect::<Vec<_>>()), ..scores }
            }
        };
        Destination::standard().write(&match self.format {
            ReportFormat::Table => scores.table(),
            ReportFormat::Json => scores.json(),
        })?;
        Ok(close(&scores))
    }

    fn read<C: Scored>(&self) -> Result<[ScoreFile<C>; 2], Fatal> {
        let read = |path| ScoreFile::read(path, self.interpretation.as_deref(), self.encoding.get());
        Ok([read(&self.gold)?, read(&self.system)?])
    }

    fn graphs_or_attachment(&self) -> Result<Scores, Fatal> {
        let [gold, system] = self.read::<Content>()?;
        match self.metric {
            None | Some(Metric::Attachment) if gold.is_conllu && system.is_conllu => {
                self.attachment(&gold.into_sentences(), &system.into_sentences())
            }
            Some(Metric::Attachment) => Err(Fatal::Other("attachment scores need two CoNLL-U files".into())),
            metric => {
                let (pairs, scores) = self.pairs(&gold, &system, |_| true)?;
                let pairs = pairs.into_iter().map(|(gold, system)| (&gold.graph, system.map(|system| &system.graph)));
                let measure = if metric == Some(Metric::Smatch) { smatch::measures } else { graph::measures };
                Ok(Scores { measures: measure(pairs), ..scores })
            }
        }
    }

    fn attachment(&self, gold: &ScoreFile<Parsed>, system: &ScoreFile<Parsed>) -> Result<Scores, Fatal> {
        let texts = Texts { gold, system };
        let (alignment, scores) = match texts.resegmented(&self.pairing(gold, system))? {
            Some([gold, system]) if !gold.is_empty() => {
                let scores = Scores { records: gold.len(), paired_by: "text", ..Scores::default() };
                (WordAlignment::of_files(&gold, &system), scores)
            }
            _ => {
                let (pairs, scores) = self.pairs(gold, system, |_| true)?;
                (WordAlignment::of_pairs(&pairs), scores)
            }
        };
        Ok(Scores { measures: attachment::measures(&alignment.map_err(|refusal| texts.refuse(refusal))?), ..scores })
    }

    fn pairing<C>(&self, gold: &ScoreFile<C>, system: &ScoreFile<C>) -> Pairing {
        if self.by_position {
            pairing::by_position(gold.entries.len(), system.entries.len())
        } else {
            pairing::pair(&gold.ids(), &system.ids())
        }
    }

    /// The pairs to score, and the results so far: all but the measures.
    fn pairs<'a, C>(
        &self,
        gold: &'a ScoreFile<C>,
        system: &'a ScoreFile<C>,
        is_answer: fn(&C) -> bool,
    ) -> Result<(Pairs<'a, C>, Scores), Fatal> {
        let mut scores = Scores::default();
        let mut pairs = pair_and_report(gold, system, self.pairing(gold, system), &mut scores);
        pairs.retain(|(_, system)| system.is_some_and(is_answer) || !self.answered_only);
        scores.records = pairs.len();
        if scores.records == 0 {
            let answered = if self.answered_only { " that the system has answered" } else { "" };
            return Err(Fatal::Other(format!("{} has no record to score against{answered}", self.gold.display())));
        }
        Ok((pairs, scores))
    }
}

type Pairs<'a, C> = Vec<(&'a C, Option<&'a C>)>;

/// Each readable gold record with the system's answer. All that goes amiss is said and counted.
fn pair_and_report<'a, C>(
    gold: &'a ScoreFile<C>,
    system: &'a ScoreFile<C>,
    pairing: Pairing,
    scores: &mut Scores,
) -> Pairs<'a, C> {
    let report = |count: &mut usize, entry: &ScoredRecord<C>, fate: &str, message: &str| {
        *count += 1;
        let id = entry.id.as_ref().map(|id| shown_id(id) + ": ");
        say(format_args!("{}: {}{fate}: {message}", entry.place, id.unwrap_or_default()));
    };
    let mut pairs = Vec::new();
    for (entry, answer) in gold.entries.iter().zip(pairing.answers) {
        let answer = answer.map(|index| &system.entries[index]);
        match (&entry.content, answer.map(|answer| (answer, &answer.content))) {
            (Err(message), _) => report(&mut scores.unreadable_gold, entry, "not scored", message),
            (_, None) => report(&mut scores.missing, entry, "missing", "the system has no such record"),
            (_, Some((answer, Err(message)))) => report(&mut scores.failed, answer, "failed", message),
            _ => {}
        }
        pairs.extend(entry.content.iter().map(|gold| (gold, answer.and_then(|answer| answer.content.as_ref().ok()))));
    }
    for stray in pairing.strays.into_iter().map(|index| &system.entries[index]) {
        let message = stray.content.as_ref().map_or_else(String::as_str, |_| "the gold has no such record");
        report(&mut scores.not_in_gold, stray, "not scored", message);
    }
    scores.paired_by = if pairing.is_by_id { "id" } else { "position" };
    pairs
}

/// Ends with a line such as "scored 100 records, paired by id (2 missing)".
fn close(scores: &Scores) -> Status {
    let shortfalls = [
        (scores.missing, "missing"),
        (scores.failed, "failed"),
        (scores.unreadable_gold, "unreadable in the gold"),
        (scores.not_in_gold, "not in the gold"),
    ];
    let shortfalls: Vec<String> =
        shortfalls.iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!("{count} {kind}")).collect();
    let remark = if shortfalls.is_empty() { String::new() } else { format!(" ({})", shortfalls.join(", ")) };
    say(format_args!(
        "scored {}, paired by {}{remark}",
        counted(scores.records, "record", "records"),
        scores.paired_by
    ));
    if shortfalls.is_empty() { Status::Success } else { Status::Partial }
}

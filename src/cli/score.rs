//! `irtg score`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::destination::Destination;
use super::inputs::STANDARD_INPUT;
use super::score_file::{Content, Entry, ScoreFile, Scored};
use super::score_table::Scores;
use super::{EncodingArg, Fatal, ReportFormat, Status, say};
use crate::diagnostic::counted;
use crate::format::shown_id;
use crate::score::parseval::{self, Aligned};
use crate::score::{Measure, attachment, bleu, graph, pairing};

/// Compare graphs, trees or sentences with gold ones
///
/// By default two CoNLL-U files get attachment scores, and any other two get node and edge scores.
#[derive(Args)]
#[command(after_help = "Examples:
  irtg score gold.conllu parsed.conllu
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
        match self.metric {
            None | Some(Metric::Graph | Metric::Attachment) => self.compare(|pairs: &Pairs<Content>, are_conllu| {
                let pairs = pairs.iter();
                if are_conllu && self.metric != Some(Metric::Graph) {
                    attachment::measures(pairs.map(|(gold, system)| (&gold.words[..], system.map(|it| &it.words[..]))))
                } else {
                    graph::measures(pairs.map(|(gold, system)| (&gold.graph, system.map(|system| &system.graph))))
                }
            }),
            Some(Metric::ParsevalGraph) => self.compare(|pairs: &Pairs<Aligned>, _| {
                parseval::measures(pairs.iter().map(|&(gold, system)| (gold, system.map(|system| &system.tree))))
            }),
            Some(Metric::Bleu) => self.compare(|pairs: &Pairs<String>, _| {
                let pairs = pairs.iter().map(|(gold, system)| [gold.as_str(), system.map_or("", String::as_str)]);
                bleu::measures(&pairs.collect::<Vec<_>>())
            }),
        }
    }

    /// `measure` is told whether both files are CoNLL-U.
    fn compare<C: Scored>(&self, measure: impl Fn(&Pairs<C>, bool) -> Vec<Measure>) -> Result<Status, Fatal> {
        let read = |path| ScoreFile::read(path, self.interpretation.as_deref(), self.encoding.get());
        let (gold, system) = (read(&self.gold)?, read(&self.system)?);
        if self.metric == Some(Metric::Attachment) && !(gold.is_conllu && system.is_conllu) {
            return Err(Fatal::Other("attachment scores need two CoNLL-U files".into()));
        }
        let mut scores = Scores::default();
        let mut pairs = pair_and_report(&gold, &system, &mut scores);
        pairs.retain(|(_, system)| system.is_some_and(Scored::is_answer) || !self.answered_only);
        scores.records = pairs.len();
        if scores.records == 0 {
            let answered = if self.answered_only { " that the system has answered" } else { "" };
            return Err(Fatal::Other(format!("{} has no record to score against{answered}", self.gold.display())));
        }
        scores.measures = measure(&pairs, gold.is_conllu && system.is_conllu);
        Destination::standard().write(&match self.format {
            ReportFormat::Table => scores.table(),
            ReportFormat::Json => scores.json(),
        })?;
        Ok(close(&scores))
    }
}

type Pairs<'a, C> = Vec<(&'a C, Option<&'a C>)>;

/// Each readable gold record with the system's answer. All that goes amiss is said and counted.
fn pair_and_report<'a, C: Scored>(
    gold: &'a ScoreFile<C>,
    system: &'a ScoreFile<C>,
    scores: &mut Scores,
) -> Pairs<'a, C> {
    let report = |count: &mut usize, entry: &Entry<C>, fate: &str, message: &str| {
        *count += 1;
        let id = entry.id.as_ref().map(|id| shown_id(id) + ": ");
        say(format_args!("{}: {}{fate}: {message}", entry.place, id.unwrap_or_default()));
    };
    let pairing = pairing::pair(&gold.ids(), &system.ids());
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

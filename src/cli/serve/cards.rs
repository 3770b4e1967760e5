//! One input as the page shows it.

use std::ops::Range;

use serde::Serialize;

use crate::grammar::RuleId;
use crate::live::{Changed, Problem, Run};
use crate::output::derivation_lines;
use crate::picture::{Figure, Mark, Panel, Reading, html};
use crate::{Change, Difference, Input, Match};

/// Its `html` is the only markup that the page is sent, and comes from the writer of `--format html`.
#[derive(Default, Serialize)]
pub struct Card {
    html: String,
    /// Its file and line.
    place: Option<String>,
    /// Its index among the inputs, if it can be explained.
    input: Option<usize>,
    /// The sentence in pieces, of which every second is lit. Empty if none is.
    pieces: Vec<String>,
    changes: Vec<ChangeRow>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct ChangeRow {
    kind: &'static str,
    description: String,
    rules: String,
}

/// What is to stand out in a card, beside the words that no rule covers.
#[derive(Clone, Copy)]
pub enum Highlight<'a> {
    Nothing,
    /// The words that these rules handle, and the nodes and edges that they write.
    Rules(&'a [RuleId]),
    /// Matches in the value at this place among the input's values and then its results.
    Matches(usize, &'a [Match]),
}

impl Card {
    pub fn of_input(run: &Run, index: usize, highlight: Highlight) -> Self {
        let (attempt, options) = (run.attempt(index), run.translator().options());
        let (input, result, values) = (attempt.input, attempt.result, run.values(index));
        let mut panels: Vec<Panel> =
            options.from.iter().chain(&options.to).zip(values).map(|(name, value)| Panel::new(name, value)).collect();
        let sources = input.values().len();
        let tokens = match (result, highlight) {
            (Err(failure), Highlight::Nothing | Highlight::Rules(_)) => failure.tokens().to_vec(),
            (_, Highlight::Nothing) => Vec::new(),
            (_, Highlight::Rules(rules)) => run.mark_rules(index, rules, &mut panels[sources..]),
            (_, Highlight::Matches(place, matches)) => {
                if let Some(&Panel { name, value: Some(graph), .. }) = panels.get(place) {
                    panels[place] = Match::graph_panel(matches, name, graph);
                }
                matches.iter().flat_map(Match::nodes).filter_map(|node| node.token).collect()
            }
        };
        let outputs = panels.split_off(sources);
        for panel in &mut panels {
            tokens.iter().for_each(|&token| panel.marks.mark_token(token, Mark::Found));
        }
        let reading = result.map(|best| Reading { log_weight: None, panels: outputs, steps: derivation_lines(best) });
        let figure = Figure {
            id: input.id().unwrap_or_default(),
            text: input.text(),
            inputs: panels,
            readings: reading.into_iter().collect(),
            failure: result.err().map(|failure| (failure.status(), failure.to_string())),
        };
        Self {
            html: section(&figure),
            place: input.location().map(ToString::to_string),
            input: Some(index),
            pieces: pieces(input, tokens),
            changes: Vec::new(),
            warnings: run.warnings(index),
        }
    }

    /// `input` is the one that changed, unless it is gone. `is_current` says that its index still holds.
    pub fn of_change(Changed { index, difference }: &Changed, input: Option<&Input>, is_current: bool) -> Self {
        let tokens = difference.changes().iter().flat_map(Change::tokens).copied().collect();
        let card = Self {
            html: difference.with_figure(section),
            place: difference.location().map(ToString::to_string),
            input: index.filter(|_| is_current),
            pieces: input.map(|input| pieces(input, tokens)).unwrap_or_default(),
            ..Self::default()
        };
        card.with_changes(difference)
    }

    pub fn of_problem(run: &Run, problem: Problem) -> Self {
        let (id, place, message) = match problem {
            Problem::Input(index) => return Self::of_input(run, index, Highlight::Nothing),
            Problem::File(index) => (None, None, &run.corpus.errors[index]),
            Problem::Record(index) => {
                let bad = &run.corpus.unreadable[index];
                (bad.id.as_deref(), Some(bad.location().to_string()), &bad.message)
            }
        };
        let (id, failure) = (id.unwrap_or_default(), Some(("bad-input", message.clone())));
        let figure = Figure { id, text: None, inputs: Vec::new(), readings: Vec::new(), failure };
        Self { html: section(&figure), place, ..Self::default() }
    }

    pub fn with_warning(mut self, warning: String) -> Self {
        self.warnings.push(warning);
        self
    }

    pub fn with_changes(self, difference: &Difference) -> Self {
        let row = |change: &Change| ChangeRow {
            kind: change.kind().name(),
            description: change.description().into(),
            rules: change.attribution(),
        };
        Self { changes: difference.changes().iter().map(row).collect(), ..self }
    }
}

/// The input's own values alone, which a card of changes lacks.
pub fn input_section(run: &Run, input: &Input) -> String {
    let names = run.translator().options().from.iter();
    let inputs = names.zip(input.values()).map(|(name, value)| Panel::new(name, Some(value))).collect();
    section(&Figure { id: "", text: input.text(), inputs, readings: Vec::new(), failure: None })
}

fn section(figure: &Figure) -> String {
    let mut section = String::new();
    html::write(figure, &mut section);
    section
}

fn pieces(input: &Input, mut tokens: Vec<u32>) -> Vec<String> {
    tokens.retain(|&token| token > 0);
    let (text, mut pieces, mut written) = (input.text().unwrap_or_default(), Vec::new(), 0);
    for Range { start, end } in Match::spans_of_tokens(tokens, input) {
        pieces.extend([&text[written..start], &text[start..end]].map(str::to_owned));
        written = end;
    }
    pieces.extend((written > 0).then(|| text[written..].to_owned()));
    pieces
}

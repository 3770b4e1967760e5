//! One input as the page shows it.

use std::ops::Range;

use serde::Serialize;

use crate::diff::Attempt;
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
        let Attempt { input, result, .. } = attempt;
        let results = result.iter().flat_map(|best| best.values()).map(Option::as_ref);
        let values = input.values().map(Some).chain(results);
        let mut panels: Vec<Panel> =
            options.from.iter().chain(&options.to).zip(values).map(|(name, value)| Panel::new(name, value)).collect();
        let sources = input.values().len();
        let (tokens, mark) = match (result, highlight) {
            (Err(failure), Highlight::Nothing | Highlight::Rules(_)) => (failure.tokens().to_vec(), Mark::Changed),
            (_, Highlight::Nothing) => (Vec::new(), Mark::Found),
            (_, Highlight::Rules(rules)) => (mark_rules(attempt, rules, &mut panels[sources..]), Mark::Found),
            (_, Highlight::Matches(place, matches)) => {
                if let Some(&Panel { name, value: Some(graph), .. }) = panels.get(place) {
                    panels[place] = Match::graph_panel(matches, name, graph);
                }
                (matches.iter().flat_map(Match::nodes).filter_map(|node| node.token).collect(), Mark::Found)
            }
        };
        let outputs = panels.split_off(sources);
        for panel in &mut panels {
            tokens.iter().for_each(|&token| panel.marks.mark_token(token, mark));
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

/// The content security policy forbids `style` attributes, so the page's script sets them from `data-style`. In users'
/// text a quote is escaped, so only an attribute can be hit.
fn section(figure: &Figure) -> String {
    let mut section = String::new();
    html::write(figure, &mut section);
    section.replace(" style=\"", " data-style=\"")
}

/// Marks what the rules wrote in each result, and gives the tokens that they handled.
fn mark_rules(Attempt { version, input, result }: Attempt, rules: &[RuleId], panels: &mut [Panel]) -> Vec<u32> {
    let Ok(best) = result else { return Vec::new() };
    let is_wanted = |rule_use: Option<_>| rule_use.is_some_and(|it| rules.contains(&best.tree.rule(it)));
    for (output, Panel { value, marks, .. }) in panels.iter_mut().enumerate() {
        let Some(value) = value else { continue };
        let makers = version.translator.makers(input, best, output, value);
        let edges = (0..value.graph.edge_count()).filter(|&edge| is_wanted(makers.of_edge(edge)));
        edges.for_each(|edge| marks.mark_edge(edge, Mark::Found));
    }
    let handlers = version.translator.handlers(input, best);
    let tokens = input.values().flat_map(|value| value.graph.edges().map(|(label, _)| label.token));
    let is_handled = |&token: &u32| is_wanted(handlers.of_token(token)) || is_wanted(handlers.reader_of(token));
    tokens.filter(|&token| token > 0).filter(is_handled).collect()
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

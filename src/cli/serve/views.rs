//! Answers a query from a snapshot.

use std::sync::Arc;

use rayon::ThreadPool;
use serde::Serialize;

use super::cards::{Card, Highlight, input_section};
use super::listing::{GroupRow, Listing, Query, View};
use super::status::milliseconds;
use super::{find, rules};
use crate::SearchOptions;
use crate::diagnostic::counted;
use crate::limits::Limits;
use crate::live::{Cancellation, Changes, Problem, Results, Run, Snapshot};

/// What messages call the text in the box.
const PASTED: &str = "<pasted>";

pub struct Views {
    pool: ThreadPool,
    search: SearchOptions,
}

#[derive(Serialize)]
pub struct Explanation {
    text: String,
    html: String,
}

impl Views {
    pub fn new(pool: ThreadPool, limits: Limits) -> Self {
        Self { pool, search: SearchOptions::within(limits) }
    }

    /// None before the first results, or if it was cancelled.
    pub fn listing(&self, snapshot: &Snapshot, query: &Query, cancellation: &Cancellation) -> Option<Listing> {
        let results = snapshot.results.as_deref()?;
        let listing = match query.view {
            View::Changes => changes(results, query),
            View::Failures => self.failures(&results.run, query),
            View::Rules => rules::listing(results, query),
            View::Corpus => corpus(&results.run, query),
            View::Find => find::listing(&results.run, query, &self.search, &self.pool, cancellation)?,
            View::Paste => self.pool.install(|| pasted(results, query, cancellation))?,
        };
        Some(Listing { results: results.number, ..listing })
    }

    /// None if the index is one into earlier results, where it may have stood for another input.
    pub fn explanation(&self, snapshot: &Snapshot, query: &Query, cancellation: &Cancellation) -> Option<Explanation> {
        let run = &snapshot.results.as_ref().filter(|results| results.number == query.results)?.run;
        let corpus = match query.view {
            View::Paste => self.pool.install(|| run.on_text(PASTED, &query.text, cancellation))?.corpus,
            _ => run.corpus.clone(),
        };
        let input = corpus.inputs.get(query.input)?;
        let html = if query.view == View::Changes { input_section(run, input) } else { String::new() };
        Some(Explanation { text: run.explain(input), html })
    }

    fn failures(&self, run: &Run, query: &Query) -> Listing {
        let (groups, all) = (run.problems(&self.pool), failures(run));
        let summary = match all.len() {
            0 => "Nothing fails".into(),
            count => counted(count, "failure", "failures"),
        };
        let mut listing = Listing { summary, notes: run.corpus.notes.clone(), ..Listing::default() };
        listing.list_groups(groups.iter().map(|group| GroupRow {
            name: group.name.clone(),
            inputs: group.members.len(),
            kind: if group.is_warning { "warning" } else { "failure" },
            details: group.is_warning.then(|| "warning".into()).into_iter().collect(),
        }));
        let chosen = groups.iter().find(|group| group.name == query.choice);
        listing.choice = chosen.map(|group| group.name.clone()).unwrap_or_default();
        listing.draw(query, chosen.map_or(&all, |group| &group.members), |&problem| Card::of_problem(run, problem));
        listing
    }
}

fn unreadable(run: &Run) -> impl Iterator<Item = Problem> {
    (0..run.corpus.errors.len()).map(Problem::File).chain((0..run.corpus.unreadable.len()).map(Problem::Record))
}

fn failures(run: &Run) -> Vec<Problem> {
    unreadable(run).chain((0..run.results.len()).filter(|&it| run.results[it].is_err()).map(Problem::Input)).collect()
}

fn changes(results: &Results, query: &Query) -> Listing {
    let summary = match &results.changes {
        None if results.previous.is_none() => "Save the grammar to see what changes".into(),
        None => "The last save gives other interpretations, so there is nothing to compare".into(),
        Some(changes) if changes.inputs.is_empty() => "The last save changed no result".into(),
        Some(changes) => {
            let removed = changes.inputs.iter().filter(|changed| changed.index.is_none()).count();
            let all = counted(results.run.results.len() + removed, "input", "inputs");
            format!("{} of {all} changed", changes.inputs.len())
        }
    };
    let mut listing = Listing { summary, ..Listing::default() };
    if let Some(count) = results.changes.as_ref().map(|changes| changes.other_derivations).filter(|&count| count > 0) {
        listing.notes.push(format!("{} the same result by other rules.", counted(count, "input has", "inputs have")));
    }
    let Some((time, changes)) = &results.last_changes else {
        let all = corpus(&results.run, &Query { page: query.page, ..Query::default() });
        listing.notes.extend((all.pages > 0).then(|| "Until something changes, this is the corpus.".into()));
        return Listing { summary: listing.summary, notes: [listing.notes, all.notes].concat(), ..all };
    };
    listing.since = (*time != results.time).then(|| milliseconds(*time));
    listing.list_groups(changes.groups.iter().map(|group| {
        let count = (group.changes > group.inputs.len()).then(|| counted(group.changes, "change", "changes"));
        GroupRow {
            name: group.name.clone(),
            inputs: group.inputs.len(),
            kind: group.kind.name(),
            details: [group.place.clone(), count, group.replacements.clone()].into_iter().flatten().collect(),
        }
    }));
    let chosen = changes.groups.iter().find(|group| group.name == query.choice);
    listing.choice = chosen.map(|group| group.name.clone()).unwrap_or_default();
    let is_current = Arc::ptr_eq(&changes.corpus, &results.run.corpus);
    listing.draw(query, chosen.map_or(&changes.inputs, |group| &group.inputs), |changed| {
        Card::of_change(changed, changed.index.map(|index| &changes.corpus.inputs[index]), is_current)
    });
    listing
}

/// All inputs, or those that use a rule or have some text.
fn corpus(run: &Run, query: &Query) -> Listing {
    let mut listing = Listing { choice: query.choice.clone(), ..Listing::default() };
    let (mut indices, wanted): (Vec<usize>, _) = ((0..run.results.len()).collect(), query.text.trim().to_lowercase());
    let rules = if query.choice.is_empty() { Vec::new() } else { run.rules_displayed_as(&query.choice) };
    if !query.choice.is_empty() {
        indices.retain(|&index| run.uses_any(index, &rules));
        listing.notes.extend(rules.is_empty().then(|| "The grammar no longer has this rule.".into()));
    }
    if !wanted.is_empty() {
        let has = |text: &str| text.to_lowercase().contains(&wanted);
        indices.retain(|&index| run.corpus.inputs[index].id().is_some_and(has) || has(&run.corpus.text(index)));
    }
    let all = counted(run.results.len(), "input", "inputs");
    let is_filtered = !query.choice.is_empty() || !wanted.is_empty();
    listing.summary = if is_filtered { format!("{} of {all}", indices.len()) } else { all };
    if unreadable(run).next().is_some() {
        listing.notes.push("Some of the corpus cannot be read; see Failures.".into());
    }
    let highlight = if rules.is_empty() { Highlight::Nothing } else { Highlight::Rules(&rules) };
    listing.draw(query, &indices, |&index| Card::of_input(run, index, highlight));
    listing
}

/// The text under the latest grammar, with what the last save changed in it.
fn pasted(results: &Results, query: &Query, cancellation: &Cancellation) -> Option<Listing> {
    if query.text.trim().is_empty() {
        return Some(Listing::default());
    }
    let run = results.run.on_text(PASTED, &query.text, cancellation)?;
    let changed = match results.previous.as_ref().filter(|earlier| Changes::can_compare(earlier, &run)) {
        Some(earlier) => {
            Changes::between(&earlier.on_text(PASTED, &query.text, cancellation)?, &run, cancellation)?.inputs
        }
        None => Vec::new(),
    };
    let mut listing = Listing { notes: run.corpus.notes.clone(), ..Listing::default() };
    if !changed.is_empty() {
        listing.notes.push(format!("The last save changed {}.", counted(changed.len(), "result", "results")));
    }
    let all: Vec<Problem> = unreadable(&run).chain((0..run.results.len()).map(Problem::Input)).collect();
    listing.notes.extend(all.is_empty().then(|| "The text has no input.".into()));
    listing.draw(query, &all, |&item| {
        let card = Card::of_problem(&run, item);
        match changed.iter().find(|changed| changed.index.map(Problem::Input) == Some(item)) {
            Some(changed) => card.with_changes(&changed.difference),
            None => card,
        }
    });
    Some(listing)
}

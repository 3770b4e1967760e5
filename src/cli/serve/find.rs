//! The view of a pattern's matches.

use rayon::ThreadPool;
use rayon::prelude::*;

use super::cards::{Card, Highlight};
use super::listing::{Listing, Query};
use crate::diagnostic::counted;
use crate::live::{Cancellation, Run};
use crate::{Search, SearchOptions};

/// None if it was cancelled.
pub fn listing(
    run: &Run,
    query: &Query,
    options: &SearchOptions,
    pool: &ThreadPool,
    cancellation: &Cancellation,
) -> Option<Listing> {
    let refusal = |error: String| Some(Listing { error: Some(error), ..Listing::default() });
    let names = run.graph_names();
    let Some(&name) = names.iter().find(|&&name| name == query.choice).or(names.first()) else {
        return refusal("only graphs can be searched, and neither the inputs nor the results are graphs".into());
    };
    let mut listing = Listing { choice: name.into(), ..Listing::default() };
    if query.text.trim().is_empty() {
        return Some(listing);
    }
    let search = match Search::new(&query.text, options) {
        Ok(search) => search,
        Err(error) => return refusal(error.to_string()),
    };
    let directions = run.translator().options();
    let place = directions.from.iter().chain(&directions.to).position(|other| other == name)?;
    let graph = |index: usize| run.values(index).nth(place).flatten();
    let test = |index| (!cancellation.is_cancelled()).then(|| graph(index).map(|it| search.is_match(it)));
    let outcomes: Vec<_> = pool.install(|| (0..run.results.len()).into_par_iter().map(test).collect::<Option<_>>())?;

    let matching: Vec<usize> = (0..outcomes.len()).filter(|&index| matches!(outcomes[index], Some(Ok(true)))).collect();
    listing.summary = format!("Found in {} of {}", matching.len(), counted(outcomes.len(), "input", "inputs"));
    let missing = outcomes.iter().filter(|outcome| outcome.is_none()).count();
    if missing > 0 {
        listing.notes.push(format!("{} no graph to search.", counted(missing, "input has", "inputs have")));
    }
    let errors: Vec<_> = outcomes.iter().flatten().filter_map(|outcome| outcome.as_ref().err()).collect();
    if let Some(error) = errors.first() {
        listing.notes.push(format!("{} could not be searched: {error}", counted(errors.len(), "input", "inputs")));
    }
    let warning = (0..outcomes.len()).find_map(graph).and_then(|it| search.warning(it));
    listing.notes.extend(warning.map(|warning| format!("Warning: {warning}")));
    listing.draw(query, &matching, |&index| match graph(index).map(|graph| search.find(graph)) {
        Some(Err(error)) => Card::of_input(run, index, Highlight::Nothing)
            .with_warning(format!("it matches, but the matches cannot be listed: {error}")),
        found => Card::of_input(run, index, Highlight::Matches(place, &found.and_then(Result::ok).unwrap_or_default())),
    });
    Some(listing)
}

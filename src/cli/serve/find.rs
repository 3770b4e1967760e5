//! The view of a pattern's matches.

use rayon::ThreadPool;
use rayon::prelude::*;

use super::cards::{Card, Highlight};
use super::listing::{Listing, Query};
use crate::diagnostic::counted;
use crate::live::{Cancellation, Run};
use crate::{Search, SearchOptions, Value};

/// The interpretations that can be searched. The results come first, since they are searched by default.
pub fn graph_names(run: &Run) -> Vec<&str> {
    let (grammar, options) = (run.translator().irtg(), run.translator().options());
    let is_graph =
        |name: &&str| grammar.interpretation_named(name).is_some_and(|id| !grammar.algebra(id).notation().is_ordered());
    let sources = options.from.iter().filter(|name| !options.to.contains(name));
    options.to.iter().chain(sources).map(String::as_str).filter(is_graph).collect()
}

/// `place` counts the input's values and then its results.
fn graph(run: &Run, index: usize, place: usize) -> Option<&Value> {
    let attempt = run.attempt(index);
    let results = attempt.result.into_iter().flat_map(|best| best.values()).map(Option::as_ref);
    attempt.input.values().map(Some).chain(results).nth(place)?
}

/// None if it was cancelled.
pub fn listing(
    run: &Run,
    query: &Query,
    options: &SearchOptions,
    pool: &ThreadPool,
    cancellation: &Cancellation,
) -> Option<Listing> {
    let refusal = |error: String| Some(Listing { error: Some(error), ..Listing::default() });
    let names = graph_names(run);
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
    let test = |index| (!cancellation.is_cancelled()).then(|| graph(run, index, place).map(|it| search.is_match(it)));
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
    let warning = (0..outcomes.len()).find_map(|index| graph(run, index, place)).and_then(|it| search.warning(it));
    listing.notes.extend(warning.map(|warning| format!("Warning: {warning}")));
    listing.draw(query, &matching, |&index| match graph(run, index, place).map(|graph| search.find(graph)) {
        Some(Err(error)) => Card::of_input(run, index, Highlight::Nothing)
            .with_warning(format!("it matches, but the matches cannot be listed: {error}")),
        found => Card::of_input(run, index, Highlight::Matches(place, &found.and_then(Result::ok).unwrap_or_default())),
    });
    Some(listing)
}

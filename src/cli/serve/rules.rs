//! The view of each rule's uses.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::listing::{Listing, Query};
use crate::Rule;
use crate::diagnostic::counted;
use crate::live::{Results, Run};

const RULES_PER_PAGE: usize = 200;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RuleOrder {
    #[default]
    Most,
    Least,
    Changed,
    Written,
}

#[derive(Clone, Serialize)]
pub struct RuleRow {
    /// As it is displayed, which is how it is known from one save to the next.
    rule: String,
    place: String,
    uses: usize,
    /// Its uses before the last save, if it existed.
    before: Option<usize>,
    is_new: bool,
}

pub fn listing(results: &Results, query: &Query) -> Listing {
    let earlier = results.previous.as_deref().map(Run::rule_uses);
    let row = |(rule, (first, uses)): (String, (Rule, usize))| {
        let before = earlier.as_ref().and_then(|earlier| earlier.get(&rule)).map(|known| known.1);
        let place = first.location().to_string();
        RuleRow { rule, place, uses, before, is_new: earlier.is_some() && before.is_none() }
    };
    let mut rows: Vec<RuleRow> = results.run.rule_uses().into_iter().map(row).collect();
    let (all, unused) = (rows.len(), rows.iter().filter(|row| row.uses == 0).count());
    let summary = format!("{}, {unused} unused", counted(all, "rule", "rules"));
    let mut listing = Listing { summary, ..Listing::default() };
    let wanted = query.text.trim().to_lowercase();
    rows.retain(|row| [&row.rule, &row.place].iter().any(|text| text.to_lowercase().contains(&wanted)));
    listing.notes.extend((rows.len() < all).then(|| format!("The filter leaves {}.", rows.len())));
    match query.order {
        RuleOrder::Most => rows.sort_by_key(|row| Reverse(row.uses)),
        RuleOrder::Least => rows.sort_by_key(|row| row.uses),
        RuleOrder::Changed => {
            rows.sort_by_key(|row| Reverse((row.is_new, row.before.map(|before| before.abs_diff(row.uses)))))
        }
        RuleOrder::Written => {}
    }
    listing.rules = listing.turn_to(query.page, &rows, RULES_PER_PAGE).to_vec();
    listing
}

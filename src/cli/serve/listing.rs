//! What the page asks for, and the one page of a view that it gets.

use serde::{Deserialize, Serialize};

use super::cards::Card;
use super::rules::{RuleOrder, RuleRow};

const CARDS_PER_PAGE: usize = 10;
/// A grammar with a rule for each word can have a group for each.
const MOST_GROUPS: usize = 200;

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum View {
    #[default]
    Changes,
    Failures,
    Rules,
    Corpus,
    Find,
    Paste,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Query {
    pub view: View,
    /// From 1.
    pub page: usize,
    /// What the view's box holds: a filter, a pattern or a pasted input.
    pub text: String,
    /// The name of a group of changes or failures, a rule as it is displayed, or an interpretation to search.
    pub choice: String,
    pub order: RuleOrder,
    /// For an explanation: the input's index, and the number of the results that it is an index into.
    pub input: usize,
    pub results: u64,
}

#[derive(Default, Serialize)]
pub struct Listing {
    /// The number of the results that it is of.
    pub results: u64,
    pub summary: String,
    pub notes: Vec<String>,
    /// What is wrong with the query.
    pub error: Option<String>,
    /// The time of the changes that are listed, if a later save has changed nothing.
    pub since: Option<u64>,
    pub groups: Vec<GroupRow>,
    /// The query's choice, if there is such a thing.
    pub choice: String,
    pub cards: Vec<Card>,
    pub rules: Vec<RuleRow>,
    pub page: usize,
    pub pages: usize,
}

#[derive(Serialize)]
pub struct GroupRow {
    pub name: String,
    pub inputs: usize,
    /// The kind of change, `failure` or `warning`.
    pub kind: &'static str,
    pub details: Vec<String>,
}

impl Listing {
    /// The items of the wanted page, or of the last one if there are fewer pages.
    pub fn turn_to<'a, T>(&mut self, page: usize, items: &'a [T], per_page: usize) -> &'a [T] {
        self.pages = items.len().div_ceil(per_page);
        self.page = page.min(self.pages).max(1);
        items.chunks(per_page).nth(self.page - 1).unwrap_or_default()
    }

    /// Only the items of the wanted page are drawn.
    pub fn draw<T>(&mut self, query: &Query, items: &[T], card: impl FnMut(&T) -> Card) {
        self.cards = self.turn_to(query.page, items, CARDS_PER_PAGE).iter().map(card).collect();
    }

    pub fn list_groups(&mut self, groups: impl ExactSizeIterator<Item = GroupRow>) {
        if groups.len() > MOST_GROUPS {
            self.notes.push(format!("The first {MOST_GROUPS} of {} groups are listed.", groups.len()));
        }
        self.groups = groups.take(MOST_GROUPS).collect();
    }
}

//! Differences and reports as JSON.

use indexmap::IndexMap;
use serde::Serialize;

use super::change::{Change, ResponsibleRule};
use super::difference::{Difference, Fate};
use super::report::{ChangeGroup, DiffReport};
use super::{NEW, OLD};
use crate::error::Location;

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: usize,
}

#[derive(Serialize)]
struct Rule<'a> {
    label: &'a str,
    #[serde(flatten)]
    place: Option<Place<'a>>,
}

#[derive(Serialize)]
struct Item<'a> {
    kind: &'static str,
    description: &'a str,
    tokens: &'a [u32],
    interpretation: Option<&'a str>,
    rule: Option<Rule<'a>>,
    old_rule: Option<&'a str>,
    new_rule: Option<&'a str>,
}

#[derive(Serialize)]
struct Outcome<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    values: IndexMap<&'a str, Option<String>>,
}

#[derive(Serialize)]
struct Line<'a> {
    id: Option<&'a str>,
    text: Option<&'a str>,
    #[serde(flatten)]
    place: Option<Place<'a>>,
    changes: Vec<Item<'a>>,
    old: Outcome<'a>,
    new: Outcome<'a>,
}

#[derive(Serialize)]
struct Replacement<'a> {
    old: Rule<'a>,
    new: Rule<'a>,
    changes: usize,
}

#[derive(Serialize)]
struct Group<'a> {
    kind: &'static str,
    rule: Option<Rule<'a>>,
    label: Option<&'a str>,
    changes: usize,
    inputs: usize,
    replacements: Vec<Replacement<'a>>,
    examples: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Summary<'a> {
    inputs: usize,
    changed: usize,
    selected: usize,
    same_by_other_rules: usize,
    failed_on_both_sides: usize,
    kinds: IndexMap<&'static str, usize>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    rule_uses: IndexMap<&'a str, i64>,
    groups: Vec<Group<'a>>,
    failures: Vec<Line<'a>>,
}

fn place(location: Option<&Location>) -> Option<Place<'_>> {
    location.map(|location| Place { file: location.file(), line: location.line() })
}

fn rule(rule: &ResponsibleRule) -> Rule<'_> {
    Rule { label: rule.label(), place: place(rule.location()) }
}

fn line<'a>(difference: &'a Difference, changes: impl IntoIterator<Item = &'a Change>) -> Line<'a> {
    let has_values = difference.statuses() == ["ok"; 2];
    let item = |change: &'a Change| Item {
        kind: change.kind().name(),
        description: change.description(),
        tokens: change.tokens(),
        interpretation: difference.names.get(change.output).filter(|_| has_values).map(String::as_str),
        rule: change.rule().map(rule),
        old_rule: change.rules()[OLD].map(ResponsibleRule::label),
        new_rule: change.rules()[NEW].map(ResponsibleRule::label),
    };
    let [old, new] = difference.fates.each_ref().map(|fate| {
        let values = fate.values().iter().map(|value| value.as_ref().map(ToString::to_string));
        Outcome {
            status: fate.status(),
            message: if let Fate::Failed(_, message) = fate { Some(message.as_str()) } else { None },
            values: difference.names.iter().map(String::as_str).zip(values).collect(),
        }
    });
    let changes = changes.into_iter().map(item).collect();
    Line { id: difference.id(), text: difference.text(), place: place(difference.location()), changes, old, new }
}

fn group(group: &ChangeGroup) -> Group<'_> {
    let pairs = group.replacements().into_iter();
    Group {
        kind: group.kind().name(),
        rule: group.rule().map(rule),
        label: group.label(),
        changes: group.changes(),
        inputs: group.inputs(),
        replacements: pairs
            .map(|([old, new], changes)| Replacement { old: rule(old), new: rule(new), changes })
            .collect(),
        examples: group.examples().map(|(difference, changes)| line(difference, changes)).collect(),
    }
}

impl Difference {
    /// The changes and both results, as one line of JSON without its line end.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&line(self, &self.changes)).expect("a line can be written")
    }
}

impl DiffReport {
    /// The summary, as one line of JSON without its line end.
    pub fn to_json(&self) -> String {
        let summary = Summary {
            inputs: self.inputs,
            changed: self.changed,
            selected: self.selected,
            same_by_other_rules: self.other_derivations,
            failed_on_both_sides: self.shared_failures,
            kinds: self.kinds().into_iter().map(|(kind, count)| (kind.name(), count)).collect(),
            rule_uses: self.rule_shifts().into_iter().collect(),
            groups: self.groups().into_iter().map(group).collect(),
            failures: self.failure_examples.iter().map(|(_, difference)| line(difference, [])).collect(),
        };
        serde_json::to_string(&summary).expect("a summary can be written")
    }
}

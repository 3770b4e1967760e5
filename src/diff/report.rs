//! The changes of many inputs, counted by kind and rule, with a bounded number of examples.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::NEW;
use super::change::{Change, ChangeKind, ResponsibleRule};
use super::difference::Difference;

/// A short sentence makes the best example, but a fragment does not. Up to this many bytes, the earlier one wins.
const SHORT_TEXT: usize = 50;
/// Among more examples than this, a repeated sentence is not looked for.
const MOST_DISTINCT: usize = 100;

/// What a change did to many inputs. It displays as a summary: the groups of changes, with their examples.
///
/// Its size does not grow with the inputs. Reports on the parts of a corpus, merged in their order, give the same
/// report as the whole corpus does.
#[derive(Clone, Debug)]
pub struct DiffReport {
    most_examples: usize,
    pub(super) inputs: usize,
    pub(super) changed: usize,
    /// Those of the changed inputs that have a change left after filtering.
    pub(super) selected: usize,
    pub(super) other_derivations: usize,
    pub(super) shared_failures: usize,
    pub(super) failure_examples: Examples,
    /// For each label, by how many uses the new derivations of changed inputs exceed the old.
    rule_shifts: BTreeMap<String, i64>,
    groups: FxHashMap<Key, ChangeGroup>,
}

/// The kind, the rule, the topic, and the side that the rule is on.
type Key = (ChangeKind, Option<ResponsibleRule>, String, usize);

fn key_of(change: &Change) -> Key {
    (change.kind, change.rule().cloned(), change.topic.clone(), change.rule().map_or(NEW, |_| change.side))
}

/// The changes of one kind that one rule is responsible for.
#[derive(Clone, Debug)]
pub struct ChangeGroup {
    key: Key,
    changes: usize,
    inputs: usize,
    /// The position of the last input that was counted.
    last: usize,
    replacements: FxHashMap<[ResponsibleRule; 2], usize>,
    pub(super) examples: Examples,
}

/// The best inputs so far, by their length and position.
#[derive(Clone, Debug, Default)]
pub struct Examples(BTreeMap<(usize, usize), Arc<Difference>>);

impl Examples {
    fn offer(&mut self, position: usize, difference: &Arc<Difference>, most: usize) {
        let size = || difference.values().into_iter().flatten().flatten().map(|value| value.text.len()).max();
        let rank = (difference.text().map(str::len).or_else(size).unwrap_or(0).max(SHORT_TEXT), position);
        let is_repeat = |known: &Arc<Difference>| known.text.is_some() && known.text == difference.text;
        if self.0.len() >= most && self.0.last_key_value().is_none_or(|(worst, _)| *worst < rank)
            || most <= MOST_DISTINCT && self.0.values().any(is_repeat)
        {
            return;
        }
        self.0.insert(rank, difference.clone());
        if self.0.len() > most {
            self.0.pop_last();
        }
    }

    fn merge(&mut self, later: Self, offset: usize, most: usize) {
        later.iter().for_each(|(position, difference)| self.offer(offset + position, difference, most));
    }

    /// Each with its position, from 1.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Arc<Difference>)> {
        self.0.iter().map(|(rank, difference)| (rank.1, difference))
    }
}

impl DiffReport {
    /// An empty report, which will keep at most this many examples in each group.
    pub fn new(examples: usize) -> Self {
        Self {
            most_examples: examples,
            inputs: 0,
            changed: 0,
            selected: 0,
            other_derivations: 0,
            shared_failures: 0,
            failure_examples: Examples::default(),
            rule_shifts: BTreeMap::new(),
            groups: FxHashMap::default(),
        }
    }

    /// Counts the next input, whether it changed or not.
    pub fn add(&mut self, difference: Difference) {
        self.inputs += 1;
        let (position, most) = (self.inputs, self.most_examples);
        self.changed += usize::from(difference.is_changed);
        self.other_derivations += usize::from(difference.has_other_rules && !difference.is_changed);
        if difference.shared_failure().is_some() {
            self.shared_failures += 1;
            return self.failure_examples.offer(position, &Arc::new(difference), most);
        } else if difference.changes.is_empty() {
            return;
        }
        self.selected += 1;
        self.shift(difference.rule_shifts.iter().cloned());
        let difference = Arc::new(difference);
        for change in &difference.changes {
            let group = self.groups.entry(key_of(change)).or_insert_with_key(|key| ChangeGroup::new(key.clone()));
            group.changes += 1;
            if let [Some(old), Some(new)] = change.rules() {
                *group.replacements.entry([old.clone(), new.clone()]).or_default() += 1;
            }
            if std::mem::replace(&mut group.last, position) != position {
                group.inputs += 1;
                group.examples.offer(position, &difference, most);
            }
        }
    }

    /// Adds a report on the inputs that follow those of this one.
    pub fn merge(&mut self, later: Self) {
        let (offset, most) = (self.inputs, self.most_examples);
        self.inputs += later.inputs;
        self.changed += later.changed;
        self.selected += later.selected;
        self.other_derivations += later.other_derivations;
        self.shared_failures += later.shared_failures;
        self.failure_examples.merge(later.failure_examples, offset, most);
        self.shift(later.rule_shifts);
        for (key, part) in later.groups {
            let group = self.groups.entry(key).or_insert_with(|| ChangeGroup::new(part.key));
            group.changes += part.changes;
            group.inputs += part.inputs;
            part.replacements
                .into_iter()
                .for_each(|(rules, count)| *group.replacements.entry(rules).or_default() += count);
            group.examples.merge(part.examples, offset, most);
        }
    }

    /// How many inputs have been added.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// How many of them changed.
    pub fn changed_inputs(&self) -> usize {
        self.changed
    }

    /// The groups, from the one with the most changes down.
    pub fn groups(&self) -> Vec<&ChangeGroup> {
        let mut groups: Vec<&ChangeGroup> = self.groups.values().collect();
        groups.sort_by_key(|it| {
            (
                Reverse((it.changes, it.inputs)),
                it.kind(),
                it.key.1.as_ref().map(ResponsibleRule::sort_key),
                &it.key.2,
                it.side(),
            )
        });
        groups
    }

    fn shift(&mut self, shifts: impl IntoIterator<Item = (String, i64)>) {
        shifts.into_iter().for_each(|(label, shift)| *self.rule_shifts.entry(label).or_default() += shift);
    }

    /// The largest first.
    pub(super) fn rule_shifts(&self) -> Vec<(&str, i64)> {
        let mut shifts: Vec<_> =
            self.rule_shifts.iter().map(|(label, &shift)| (label.as_str(), shift)).filter(|it| it.1 != 0).collect();
        shifts.sort_by_key(|shift| Reverse(shift.1.abs()));
        shifts
    }

    /// For each kind, the number of changes, the largest first.
    pub(super) fn kinds(&self) -> Vec<(ChangeKind, usize)> {
        let mut counts: BTreeMap<ChangeKind, usize> = BTreeMap::new();
        self.groups.values().for_each(|group| *counts.entry(group.kind()).or_default() += group.changes);
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|count| Reverse(count.1));
        counts
    }
}

impl ChangeGroup {
    /// What its changes did.
    pub fn kind(&self) -> ChangeKind {
        self.key.0
    }

    /// The rule responsible, if one is known.
    pub fn rule(&self) -> Option<&ResponsibleRule> {
        self.key.1.as_ref()
    }

    /// The name of the attribute that changed. Where no rule is known, the label of the edges, as `obl → nmod` if
    /// that is what changed.
    pub fn label(&self) -> Option<&str> {
        Some(self.key.2.as_str()).filter(|label| !label.is_empty())
    }

    /// How many changes it has.
    pub fn changes(&self) -> usize {
        self.changes
    }

    /// How many inputs have one of them.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// Each pair of an old and a new [rule](Change::rules) among its changes, with their number, the largest first.
    pub fn replacements(&self) -> Vec<([&ResponsibleRule; 2], usize)> {
        let mut pairs: Vec<_> = self.replacements.iter().map(|(rules, &count)| (rules.each_ref(), count)).collect();
        pairs.sort_by_key(|&(rules, count)| (Reverse(count), rules.map(ResponsibleRule::sort_key)));
        pairs
    }

    /// Its shortest inputs, each with those of its changes that belong to this group.
    pub fn examples(&self) -> impl Iterator<Item = (&Difference, Vec<&Change>)> {
        self.examples.iter().map(|(_, difference)| {
            (&**difference, difference.changes.iter().filter(|change| key_of(change) == self.key).collect())
        })
    }

    /// Its examples, each with its place among the inputs that were added, from 0.
    pub(crate) fn numbered_examples(&self) -> impl Iterator<Item = (usize, &Arc<Difference>)> {
        self.examples.iter().map(|(position, difference)| (position - 1, difference))
    }

    pub(super) fn side(&self) -> usize {
        self.key.3
    }

    fn new(key: Key) -> Self {
        Self { key, changes: 0, inputs: 0, last: 0, replacements: FxHashMap::default(), examples: Examples::default() }
    }
}

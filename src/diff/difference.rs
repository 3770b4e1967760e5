//! All that changed for one input.

use std::sync::Arc;

use super::change::{BECOMES, Change, ChangeKind, Part};
use super::{NEW, OLD, graphs, sequences};
use crate::error::Location;
use crate::stream::Input;
use crate::value::Value;

/// What one side has for an input.
#[derive(Clone, Debug)]
pub enum Fate {
    /// None is an undefined value.
    Values(Vec<Option<Value>>),
    /// A status and its message.
    Failed(&'static str, String),
    /// A file has no record of it.
    Absent,
}

impl Fate {
    pub fn status(&self) -> &'static str {
        match self {
            Self::Values(_) => "ok",
            Self::Failed(status, _) => status,
            Self::Absent => "absent",
        }
    }

    pub fn values(&self) -> &[Option<Value>] {
        if let Self::Values(values) = self { values } else { &[] }
    }
}

/// The old and the new result for one input, and the changes between them. It displays as a list of those.
///
/// ```
/// use irtg::{ChangeKind, Difference, Kind, Value};
///
/// let old = Value::parse(Kind::Graph, "(k_2 / bark :1 (k_1 / dog))")?;
/// let new = Value::parse(Kind::Graph, "(k_2 / bark :2 (k_1 / dog))")?;
/// let difference = Difference::of_values(old, new);
/// assert_eq!(difference.changes()[0].kind(), ChangeKind::EdgeRelabelled);
/// assert_eq!(difference.changes()[0].description(), "bark[2] -1-> dog[1] → bark[2] -2-> dog[1]");
/// # Ok::<(), irtg::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Difference {
    pub(super) id: Option<String>,
    pub(super) text: Option<String>,
    pub(super) location: Option<Location>,
    /// The interpretation of each value.
    pub(super) names: Arc<[String]>,
    pub(super) fates: [Fate; 2],
    pub(super) changes: Vec<Change>,
    /// It stays set when changes are filtered out.
    pub(super) is_changed: bool,
    pub(super) has_other_rules: bool,
    /// For files with derivations: how many more times the new one has each label than the old.
    pub(super) rule_shifts: Vec<(String, i64)>,
}

impl Difference {
    /// Compares two values. Nodes correspond by their tokens, and those without one by their labels and edges.
    pub fn of_values(old: Value, new: Value) -> Self {
        let names = [new.notation.name().to_owned()].into();
        let fates = [old, new].map(|value| Fate::Values(vec![Some(value)]));
        Self::new(&Input::of(Vec::new()), names, fates, [&[], &[]]).with_topics()
    }

    /// The input's identifier.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The sentence, where the input gives it.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Where the input's record begins. Of two files, that is in the new one if it has the record.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The old status and the new: `ok`, that of a [failure](crate::Failure::status), or `absent` from a file.
    pub fn statuses(&self) -> [&'static str; 2] {
        self.fates.each_ref().map(Fate::status)
    }

    /// The old values and the new, one for each interpretation that was compared. A side that failed has none.
    pub fn values(&self) -> [&[Option<Value>]; 2] {
        self.fates.each_ref().map(Fate::values)
    }

    /// Empty if the results are the same, or the input fails alike on both sides.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Keeps only these changes. A [report](crate::DiffReport) still counts the input as changed.
    pub fn retain(&mut self, keep: impl FnMut(&Change) -> bool) {
        self.changes.retain(keep);
    }

    /// Each side with values has one for each name. `tokens` is as for [`graphs::changes`].
    pub(super) fn new(input: &Input, names: Arc<[String]>, fates: [Fate; 2], tokens: [&[u32]; 2]) -> Self {
        let whole = |kind, description: String| vec![Change::new(kind, [None; 2], description)];
        let changes = match &fates {
            [Fate::Values(old), Fate::Values(new)] => {
                let mut changes = Vec::new();
                for (output, (old, new)) in old.iter().zip(new).enumerate() {
                    let mut own = value_changes([old.as_ref(), new.as_ref()], tokens);
                    for change in own.iter_mut().filter(|_| names.len() > 1) {
                        change.output = output;
                        change.description.insert_str(0, &format!("in {}: ", names[output]));
                    }
                    if changes.is_empty() { changes = own } else { changes.append(&mut own) }
                }
                changes
            }
            [Fate::Absent, _] => whole(ChangeKind::RecordAdded, "only the new file has it".into()),
            [_, Fate::Absent] => whole(ChangeKind::RecordRemoved, "only the old file has it".into()),
            [Fate::Values(_), Fate::Failed(status, why)] => whole(ChangeKind::NowFails, format!("{status}: {why}")),
            [Fate::Failed(status, why), Fate::Values(_)] => {
                whole(ChangeKind::NowParses, format!("was {status}: {why}"))
            }
            [Fate::Failed(old, _), Fate::Failed(new, _)] if old == new => Vec::new(),
            [Fate::Failed(old, _), Fate::Failed(new, why)] => {
                whole(ChangeKind::StatusChanged, format!("{old}{BECOMES}{new}: {why}"))
            }
        };
        Self {
            id: input.id.clone(),
            text: input.text.clone(),
            location: input.location.clone(),
            names,
            fates,
            is_changed: !changes.is_empty(),
            changes,
            has_other_rules: false,
            rule_shifts: Vec::new(),
        }
    }

    /// Without a rule, changes of edges are grouped by their labels.
    pub(super) fn with_topics(mut self) -> Self {
        for change in self.changes.iter_mut().filter(|change| change.rule().is_none() && change.topic.is_empty()) {
            let label = |side: usize| match (change.parts[side], self.fates[side].values().get(change.output)) {
                (Some(Part::Edge(edge)), Some(Some(value))) => Some(value.label(edge)),
                _ => None,
            };
            change.topic = match [label(OLD), label(NEW)] {
                [Some(old), Some(new)] if old != new => [old, BECOMES, new].concat(),
                [old, new] => old.or(new).unwrap_or_default().into(),
            };
        }
        self
    }

    /// The status and message of an input that is unchanged for failing on both sides.
    pub(super) fn shared_failure(&self) -> Option<(&'static str, &str)> {
        match &self.fates[NEW] {
            Fate::Failed(status, message) if !self.is_changed => Some((status, message)),
            _ => None,
        }
    }
}

fn value_changes(values: [Option<&Value>; 2], tokens: [&[u32]; 2]) -> Vec<Change> {
    let whole = |kind, old: &str, new: &str| vec![Change::new(kind, [None; 2], [old, BECOMES, new].concat())];
    match values {
        [None, None] => Vec::new(),
        [None, Some(_)] => whole(ChangeKind::StatusChanged, "undefined", "defined"),
        [Some(_), None] => whole(ChangeKind::StatusChanged, "defined", "undefined"),
        [Some(old), Some(new)] if tokens[OLD] == tokens[NEW] && are_built_alike(old, new) => Vec::new(),
        [Some(old), Some(new)] if !old.notation.is_ordered() && !new.notation.is_ordered() => {
            graphs::changes([old, new], tokens)
        }
        [Some(old), Some(new)] if old.notation == new.notation => sequences::changes([old, new]),
        // A tree of one node is written just as a string of one word is.
        [Some(old), Some(new)] if old.graph.edge_count() == 1 && old.to_string() == new.to_string() => Vec::new(),
        [Some(old), Some(new)] => whole(ChangeKind::ValueReplaced, old.notation.name(), new.notation.name()),
    }
}

/// Where the same terms were run in the same order, the values are the same byte for byte.
fn are_built_alike(old: &Value, new: &Value) -> bool {
    let shares_tokens = match [old, new].map(Value::token_source) {
        [Some(one), Some(other)] => std::ptr::eq(one, other) || one.text == other.text,
        _ => true,
    };
    (old.notation, old.top, &old.externals, &old.text) == (new.notation, new.top, &new.externals, &new.text)
        && (&old.graph, &old.descriptions) == (&new.graph, &new.descriptions)
        && shares_tokens
}

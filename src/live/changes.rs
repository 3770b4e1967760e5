//! What changed from one run to the next.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::corpus::Corpus;
use super::{Cancellation, Run};
use crate::{ChangeKind, DiffReport, Difference};

pub struct Changes {
    /// The new one, which the indices point into.
    pub corpus: Arc<Corpus>,
    /// In the order of the corpus.
    pub inputs: Vec<Changed>,
    /// The largest first.
    pub groups: Vec<Group>,
    /// How many inputs keep their result, but by other rules.
    pub other_derivations: usize,
}

#[derive(Clone)]
pub struct Changed {
    /// None for an input that is gone.
    pub index: Option<usize>,
    pub difference: Arc<Difference>,
}

/// The changes of one kind that one rule is responsible for.
pub struct Group {
    /// It names no line, so the group of the next save has it too.
    pub name: String,
    pub kind: ChangeKind,
    pub place: Option<String>,
    /// The rules that took over from each other.
    pub replacements: Option<String>,
    pub changes: usize,
    /// The shortest first.
    pub inputs: Vec<Changed>,
}

impl Changes {
    /// Values are compared in their order, which is right unless interpretations came, went or changed places.
    pub fn can_compare(old: &Run, new: &Run) -> bool {
        let [old, new] = [old, new].map(|run| &run.translator().options().to);
        old.len() == new.len() && old.iter().zip(new).all(|(one, other)| one == other || !new.contains(one))
    }

    /// Compares on the threads of the current pool. None if it was cancelled.
    pub fn between(old: &Run, new: &Run, cancellation: &Cancellation) -> Option<Self> {
        let names: Arc<[String]> = new.translator().options().to.as_slice().into();
        let compare = |[earlier, index]: [Option<usize>; 2]| {
            let attempts = [earlier.map(|it| old.attempt(it)), index.map(|it| new.attempt(it))];
            let difference = Difference::of_attempts(names.clone(), attempts);
            (!difference.changes().is_empty() || difference.has_other_rules()).then_some((index, difference))
        };
        let pairs = new.corpus.pair_with(&old.corpus).into_par_iter();
        let found: Vec<_> = pairs.filter(|_| !cancellation.is_cancelled()).filter_map(compare).collect();
        if cancellation.is_cancelled() {
            return None;
        }
        let (mut report, mut indices) = (DiffReport::new(usize::MAX), Vec::new());
        for (index, difference) in found {
            indices.push(index);
            report.add(difference);
        }
        let (mut inputs, mut groups) = (BTreeMap::new(), Vec::new());
        for group in report.groups() {
            let members = group.numbered_examples().map(|(position, difference)| {
                let changed = Changed { index: indices[position], difference: difference.clone() };
                inputs.entry(position).or_insert(changed).clone()
            });
            groups.push(Group {
                name: group.name(),
                kind: group.kind(),
                place: group.rule().and_then(|rule| rule.location()).map(ToString::to_string),
                replacements: group.replacement_line(),
                changes: group.changes(),
                inputs: members.collect(),
            });
        }
        let other_derivations = report.inputs() - report.changed_inputs();
        Some(Self { corpus: new.corpus.clone(), inputs: inputs.into_values().collect(), groups, other_derivations })
    }
}

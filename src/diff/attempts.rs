//! Compares two translations that have been made already.

use std::sync::Arc;

use super::blame::{Version, Witness, blame};
use super::difference::{Difference, Fate};
use super::{NEW, OLD};
use crate::stream::Input;
use crate::translate::{Derivation, Failure};

/// What one grammar made of one input.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub version: &'a Version,
    pub input: &'a Input,
    pub result: Result<&'a Derivation, &'a Failure>,
}

impl Attempt<'_> {
    fn fate(self) -> Fate {
        match self.result {
            Ok(derivation) => Fate::Values(derivation.values.clone()),
            Err(failure) => Fate::Failed(failure.status(), failure.to_string()),
        }
    }
}

impl Difference {
    /// A side is None if its corpus lacks the input, which one of them must have. Each has a value for each name.
    pub(crate) fn of_attempts(names: Arc<[String]>, attempts: [Option<Attempt>; 2]) -> Self {
        let fates = attempts.map(|attempt| attempt.map_or(Fate::Absent, Attempt::fate));
        match attempts {
            [Some(old), Some(new)] => Self::of_fates(names, [old, new], fates),
            [old, new] => Self::new(new.or(old).expect("one side has the input").input, names, fates, [&[], &[]]),
        }
    }

    /// Whether the result is the same, but comes from other rules.
    pub(crate) fn has_other_rules(&self) -> bool {
        self.has_other_rules
    }

    /// The values are read from the fates, so they may have been moved out of the derivations.
    pub(super) fn of_fates(names: Arc<[String]>, attempts: [Attempt; 2], fates: [Fate; 2]) -> Self {
        let mut difference = Self::new(attempts[NEW].input, names, fates, [&[], &[]]);
        if !difference.is_changed {
            let [old, new] = attempts.map(|it| it.result.ok().map(|best| it.version.fingerprint(best)));
            difference.has_other_rules = old != new;
            return difference;
        }
        let witnesses = [OLD, NEW].map(|side| {
            let (Attempt { version, input, result }, values) = (attempts[side], difference.fates[side].values());
            result.ok().map(|best| Witness::new(version, input, best, values))
        });
        let uncovered = attempts.iter().filter_map(|attempt| attempt.result.err()).flat_map(Failure::tokens);
        for change in &mut difference.changes {
            change.tokens.extend(uncovered.clone().copied());
            blame(change, &witnesses);
        }
        difference.with_topics()
    }
}

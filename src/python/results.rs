//! Translations as the plain tuples from which the package makes its objects.

use pyo3::prelude::*;

use super::translator::TEXT;
use super::value::Value;
use crate::forest::Count;
use crate::output::{TranslatedRecord, json};
use crate::translate::{Derivation, Failure};

/// A derivation, its weight, the logarithm of that, and its values.
type Derived = (String, f64, f64, Vec<Option<Value>>);

#[derive(Default, IntoPyObject)]
pub struct Translation(
    /// The identifier, the sentence and the input's values.
    (String, Option<String>, Vec<Value>),
    /// A status and its message.
    Option<(&'static str, String)>,
    Vec<Derived>,
    /// The fallback, and the warnings.
    (Option<String>, Vec<String>),
    /// The count in hexadecimal, where Python sets no limit on digits; the inside weight, and its logarithm.
    (Option<String>, Option<f64>, Option<f64>),
    /// The file, and the metadata.
    (Option<String>, Vec<(String, String)>),
);

impl Translation {
    pub fn of(attempt: TranslatedRecord, position: usize) -> Self {
        let id = attempt.outcome(position).id().into_owned();
        let file = Some(attempt.file.to_string()).filter(|file| file != TEXT);
        let metadata = attempt.input.iter().flat_map(json::metadata).map(|(key, value)| (key.into(), value)).collect();
        let (text, values) = attempt.input.map(|input| (input.text, input.values)).unwrap_or_default();
        let input = (id, text, values.into_iter().map(Value).collect());
        let translation = match attempt.result {
            Ok(translation) => translation,
            Err(failure) => return Self { 0: input, 5: (file, metadata), ..Self::failed(&failure) },
        };
        let derived = |result: Derivation| {
            let (term, weight) = (result.to_string(), result.weight());
            let values = result.values.into_iter().map(|value| value.map(|value| Value(value.into())));
            (term, weight, result.log_weight + 0.0, values.collect())
        };
        let count = translation.count.map(|count| match count {
            Count::Finite(count) => format!("{count:x}"),
            Count::Infinite => "inf".into(),
        });
        Self(
            input,
            None,
            translation.derivations.into_iter().map(derived).collect(),
            (translation.fallback, translation.warnings),
            (count, translation.log_inside.map(f64::exp), translation.log_inside),
            (file, metadata),
        )
    }

    pub fn unreadable(id: impl ToString, why: impl ToString) -> Self {
        Self { 0: (id.to_string(), None, Vec::new()), ..Self::failed(&Failure::bad_input(why.to_string())) }
    }

    pub fn of_nothing(position: usize) -> Self {
        Self::unreadable(position, "there is no input here")
    }

    fn failed(failure: &Failure) -> Self {
        Self { 1: Some((failure.status(), failure.to_string())), ..Self::default() }
    }
}

//! The lines of `--format jsonl`.

use serde::Serialize;
use serde::ser::Serializer;
use serde_json::value::RawValue;

use super::Outcome;
use crate::forest::Count;
use crate::translate::Derivation;
use crate::value::Value;

#[derive(Serialize)]
struct Line<'a> {
    id: &'a str,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fallback: Option<&'a str>,
    results: Vec<Result<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inside: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_inside: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Result<'a> {
    derivation: String,
    weight: Box<RawValue>,
    log_weight: Box<RawValue>,
    #[serde(serialize_with = "as_object")]
    values: Vec<(&'a str, Option<String>)>,
}

fn as_object<S: Serializer>(pairs: &[(&str, Option<String>)], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

fn raw(json: String) -> Box<RawValue> {
    RawValue::from_string(json).expect("it is JSON")
}

/// What is beyond the range of a float is `null`.
fn number(value: f64) -> Box<RawValue> {
    serde_json::value::to_raw_value(&(value + 0.0)).expect("a number can be written")
}

fn infinite() -> Box<RawValue> {
    raw(r#""infinite""#.into())
}

pub fn write(outcome: &Outcome, names: &[String], mut show: impl FnMut(&Value) -> String, out: &mut String) {
    let translation = outcome.result.ok();
    let result = |derivation: &Derivation| Result {
        derivation: derivation.to_string(),
        weight: number(derivation.weight()),
        log_weight: number(derivation.log_weight),
        values: names
            .iter()
            .zip(&derivation.values)
            .map(|(name, value)| (name.as_str(), value.as_ref().map(&mut show)))
            .collect(),
    };
    let log_inside = translation.and_then(|translation| translation.log_inside);
    let line = Line {
        id: &outcome.id(),
        status: outcome.result.map_or_else(|failure| failure.status(), |_| "ok"),
        message: outcome.result.err().map(ToString::to_string),
        fallback: translation.and_then(|translation| translation.fallback()),
        results: translation.into_iter().flat_map(|translation| &translation.derivations).map(result).collect(),
        count: translation.and_then(|translation| translation.count.as_ref()).map(|count| match count {
            Count::Finite(count) => raw(count.to_string()),
            Count::Infinite => infinite(),
        }),
        inside: log_inside.map(|log| if log == f64::INFINITY { infinite() } else { number(log.exp()) }),
        log_inside: log_inside.map(|log| if log == f64::INFINITY { infinite() } else { number(log) }),
        warnings: translation.map_or(&[], |translation| &translation.warnings),
    };
    out.push_str(&serde_json::to_string(&line).expect("a line can be written"));
    out.push('\n');
}

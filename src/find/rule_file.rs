//! Reads POTATO's rule files. One rule in each of the two forms:
//!
//! ```text
//! {"SPEECH": [[["(v / say)", "(w / that)"], ["(n / not)"], "SPEECH"]]}
//! SPEECH <tab> (v / say);(w / that) <tab> (n / not)
//! ```
//!
//! A fourth part names the arguments of a relation to extract. It has no bearing on the label, and is ignored.

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

const JSON_SHAPE: &str = r#"a rule is [["pattern", …], ["negated pattern", …], "label"]"#;
const TSV_SHAPE: &str = "a rule is a label, its patterns and its negated patterns, separated by tabs";

#[derive(Clone, Debug)]
pub struct WrittenRule {
    pub line: usize,
    pub label: String,
    pub patterns: Vec<String>,
    pub negated: Vec<String>,
}

/// A line and a message.
type Fault = (usize, String);

pub fn read(text: &str) -> Result<Vec<WrittenRule>, Fault> {
    let text = text.trim_start_matches('\u{FEFF}');
    let is_json = text
        .trim_start()
        .strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '\'', '[', ']', '}']));
    let mut rules = if is_json { read_json(text) } else { read_tsv(text) }?;
    for rule in &mut rules {
        rule.negated.retain(|pattern| !pattern.trim().is_empty());
        if rule.label.is_empty() {
            return Err((rule.line, "this rule has no label".into()));
        }
    }
    if rules.is_empty() { Err((1, "the file has no rules".into())) } else { Ok(rules) }
}

#[derive(Deserialize)]
struct JsonRule(Vec<String>, Vec<String>, serde_json::Value, #[serde(default)] IgnoredAny);

/// The rules of all labels in order. A map would silently lose those of a label that is repeated.
struct RulesByLabel;

impl<'a> Visitor<'a> for RulesByLabel {
    type Value = Vec<&'a RawValue>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object with a list of rules for each label")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut labels: A) -> Result<Self::Value, A::Error> {
        let mut all = Vec::new();
        while let Some((IgnoredAny, rules)) = labels.next_entry::<_, Self::Value>()? {
            all.extend(rules);
        }
        Ok(all)
    }
}

/// The rules are listed under their labels, or in one list.
fn read_json(text: &str) -> Result<Vec<WrittenRule>, Fault> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let is_list = text.trim_start().starts_with('[');
    let rules = if is_list { Vec::deserialize(&mut reader) } else { reader.deserialize_map(RulesByLabel) };
    let rules = rules.and_then(|rules| reader.end().map(|()| rules));
    let (mut line, mut counted) = (1, 0);
    let rule = |json: &RawValue| {
        let offset = json.get().as_ptr() as usize - text.as_ptr() as usize;
        line += text[std::mem::replace(&mut counted, offset)..offset].matches('\n').count();
        let (patterns, negated, label) = match serde_json::from_str(json.get()) {
            Ok(JsonRule(patterns, negated, serde_json::Value::String(label), _)) => (patterns, negated, label),
            Ok(JsonRule(patterns, negated, number, _)) if number.is_number() => (patterns, negated, number.to_string()),
            _ => return Err((line, JSON_SHAPE.into())),
        };
        Ok(WrittenRule { line, label, patterns, negated })
    };
    rules.map_err(|error| (error.line(), format!("not a rule file in JSON: {error}")))?.into_iter().map(rule).collect()
}

fn read_tsv(text: &str) -> Result<Vec<WrittenRule>, Fault> {
    let is_comment = |row: &str| row.starts_with('#') && !row.contains('\t');
    let rule = |(row, line): (&str, usize)| {
        let cells: Vec<String> = row.split('\t').map(unquoted).collect();
        // An editor may have trimmed the tab before an empty last cell.
        let [label, patterns, rest @ ..] = &cells[..] else { return Err((line, TSV_SHAPE.into())) };
        // A title, or a row whose cells have slipped, must not pass for a rule without patterns, which fits all graphs.
        let is_stray = |cell: &String| !cell.is_empty() && !cell.starts_with('[');
        let is_bare = patterns.is_empty() && rest.first().is_none_or(String::is_empty);
        if is_bare || label.starts_with('(') && label.contains('/') || rest.iter().skip(1).any(is_stray) {
            return Err((line, TSV_SHAPE.into()));
        }
        let negated = rest.first().map_or(Vec::new(), |cell| patterns_in(cell));
        Ok(WrittenRule { line, label: label.clone(), patterns: patterns_in(patterns), negated })
    };
    text.lines().zip(1..).filter(|(row, _)| !row.trim().is_empty() && !is_comment(row)).map(rule).collect()
}

/// A spreadsheet puts quotes around a cell, and doubles those within it.
fn unquoted(cell: &str) -> String {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| cell.trim().into(), |inner| inner.trim().replace("\"\"", "\""))
}

/// A semicolon separates patterns only after a `)`, so that a label can be one.
fn patterns_in(cell: &str) -> Vec<String> {
    let mut patterns: Vec<String> = Vec::new();
    for piece in cell.split(';') {
        match patterns.last_mut() {
            Some(last) if !last.trim_end().ends_with(')') => last.extend([";", piece]),
            _ => patterns.extend((!piece.trim().is_empty()).then(|| piece.trim_start().into())),
        }
    }
    patterns
}

//! Counts matches by their words, or inputs by their labels.

use rustc_hash::FxHashMap;

use super::job::Question;
use super::results::{Findings, Format, write_row};
use crate::cli::Fatal;
use crate::diagnostic::listed;
use crate::{Classification, Match};

/// The names of the columns, and what each is read from.
pub struct Grouping {
    names: Vec<String>,
    /// For a pattern: the place of a variable, and that of an attribute unless it is the label.
    places: Vec<(usize, Option<usize>)>,
}

impl Grouping {
    /// The fields after the dots, as in `v.upos`.
    pub fn attributes(names: &[String]) -> Vec<String> {
        names.iter().filter_map(|name| Some(name.split_once('.')?.1.into())).collect()
    }

    pub fn new(names: &[String], question: &Question) -> Result<Self, Fatal> {
        let known: Vec<&str> = match question {
            Question::Pattern(search) => search.variables().collect(),
            _ => vec!["label", "rule"],
        };
        let mut attributes = 0..;
        let place = |name: &String| {
            let split = name.split_once('.').filter(|_| matches!(question, Question::Pattern(_)));
            let variable = split.map_or(name.as_str(), |parts| parts.0);
            let place = known.iter().position(|other| *other == variable).ok_or_else(|| {
                Fatal::Other(format!("cannot count by `{variable}`; choose among {}", listed(known.iter().copied())))
            })?;
            Ok((place, split.and_then(|_| attributes.next())))
        };
        Ok(Self { names: names.to_vec(), places: names.iter().map(place).collect::<Result<_, Fatal>>()? })
    }

    fn of_match(&self, found: &Match) -> Vec<String> {
        let cell = |&(variable, attribute): &(usize, Option<usize>)| {
            let (_, node) = found.variables().nth(variable)?;
            attribute.map_or_else(|| node.label.clone(), |attribute| node.attributes.get(attribute).cloned())
        };
        self.places.iter().map(|place| cell(place).unwrap_or_default()).collect()
    }

    fn of_label(&self, given: &Classification) -> Vec<String> {
        self.names
            .iter()
            .map(|name| if name == "rule" { given.rule.to_string() } else { given.label.clone() })
            .collect()
    }
}

#[derive(Default)]
pub struct Counts(FxHashMap<Vec<String>, usize>);

impl Counts {
    pub fn add(&mut self, grouping: &Grouping, findings: &Findings) {
        let count = |group| *self.0.entry(group).or_default() += 1;
        match findings {
            Findings::Matches(matches) => matches.iter().map(|found| grouping.of_match(found)).for_each(count),
            Findings::Labels(labels) => labels.iter().map(|given| grouping.of_label(given)).for_each(count),
        }
    }

    pub fn add_all(&mut self, other: Self) {
        other.0.into_iter().for_each(|(group, count)| *self.0.entry(group).or_default() += count);
    }

    /// The largest first, and equal ones in the order of their words.
    pub fn table(self, grouping: &Grouping, format: Format) -> String {
        let (mut rows, mut out): (Vec<_>, _) = (self.0.into_iter().collect(), String::new());
        rows.sort_unstable_by(|one, other| other.1.cmp(&one.1).then_with(|| one.0.cmp(&other.0)));
        let names = || grouping.names.iter().map(String::as_str);
        if format == Format::Tsv {
            write_row(["count"].into_iter().chain(names()), format, &mut out);
        }
        for (group, count) in &rows {
            if format == Format::Jsonl {
                let by: indexmap::IndexMap<_, _> = names().zip(group).collect();
                out += &format!("{{\"count\":{count},\"by\":{}}}\n", serde_json::to_string(&by).expect("it is text"));
            } else {
                write_row([&*count.to_string()].into_iter().chain(group.iter().map(String::as_str)), format, &mut out);
            }
        }
        out
    }
}

//! Gives graphs their labels, by rules of patterns.

use std::path::Path;

use super::matcher::{Embedding, Matcher};
use super::matches::{Describer, Match, Variables};
use super::pattern::Pattern;
use super::rule_file::{self, WrittenRule};
use super::{SearchOptions, Setting, pointed, syntax};
use crate::error::{Error, ErrorKind, Location};
use crate::format::decode::{Encoding, read_to_string};
use crate::limits::Exceeded;
use crate::stream::cannot_read;
use crate::value::Value;

/// The rules of a POTATO rule file. A rule applies if all its patterns match, and none of its negated ones.
#[derive(Clone, Debug)]
pub struct Classifier {
    rules: Vec<Rule>,
    setting: Setting,
}

/// A label that a [`Classifier`] gives a graph, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// The rule's label.
    pub label: String,
    /// The rule's number in its file, from 1.
    pub rule: usize,
    /// The rule's patterns as they were written, without the negated ones.
    pub patterns: Vec<String>,
    /// One match of each of those, taken together.
    pub found: Match,
}

#[derive(Clone, Debug)]
struct Rule {
    written: WrittenRule,
    patterns: Vec<Pattern>,
    negated: Vec<Pattern>,
    variables: Variables,
}

impl Classifier {
    /// Reads a rule file in JSON or TSV.
    pub fn load(path: impl AsRef<Path>, options: &SearchOptions) -> Result<Self, Error> {
        Self::load_encoded(path.as_ref(), Encoding::default(), options)
    }

    /// Reads the text of a rule file.
    pub fn from_text(text: &str, options: &SearchOptions) -> Result<Self, Error> {
        Self::read("<rules>", text, options)
    }

    /// The label of the first rule that applies.
    pub fn classify(&self, graph: &Value) -> Result<Option<Classification>, Error> {
        Ok(self.labels(graph, 1)?.pop())
    }

    /// Each label that applies, with the first of its rules that does, in the order of those rules.
    pub fn classify_all(&self, graph: &Value) -> Result<Vec<Classification>, Error> {
        self.labels(graph, usize::MAX)
    }

    /// A warning if a rule reads token attributes, and this graph has none.
    pub fn warning(&self, graph: &Value) -> Option<&str> {
        self.setting.warning(graph)
    }

    pub(crate) fn load_encoded(path: &Path, encoding: Encoding, options: &SearchOptions) -> Result<Self, Error> {
        let text = read_to_string(path, encoding, options.names)
            .map_err(|error| Error::new(ErrorKind::Io, cannot_read(path, &error)))?;
        Self::read(&path.to_string_lossy(), &text, options)
    }

    fn read(file: &str, text: &str, options: &SearchOptions) -> Result<Self, Error> {
        let fault = |line, message: String| {
            Error::bad_input(format!("{file}:{line}: {message}")).at(Location::at_line(file, line))
        };
        let mut rules = Vec::new();
        for written in rule_file::read(text).map_err(|(line, message)| fault(line, message))? {
            let pattern = |text: &String| {
                syntax::read_in_rule(text, options.strictness()).map_err(|error| {
                    fault(written.line, format!("in rule {}: {}", rules.len() + 1, pointed(text, &error)))
                })
            };
            let patterns = written.patterns.iter().map(pattern).collect::<Result<Vec<_>, _>>()?;
            let negated = written.negated.iter().map(pattern).collect::<Result<_, _>>()?;
            rules.push(Rule { variables: Variables::of(&patterns), written, patterns, negated });
        }
        let setting = Setting::new(options, rules.iter().flat_map(|rule| rule.patterns.iter().chain(&rule.negated)))?;
        Ok(Self { rules, setting })
    }

    fn labels(&self, graph: &Value, most: usize) -> Result<Vec<Classification>, Error> {
        self.setting.run(graph, |matcher| {
            if matcher.matches_any(&self.setting.without)? {
                return Ok(Vec::new());
            }
            let (mut applied, mut labels) = (Vec::new(), rustc_hash::FxHashSet::default());
            for (rule, number) in self.rules.iter().zip(1..) {
                if applied.len() == most {
                    break;
                } else if !labels.contains(&rule.written.label)
                    && let Some(embedding) = rule.apply(matcher)?
                {
                    labels.insert(&rule.written.label);
                    applied.push((rule, number, embedding));
                }
            }
            let mut describer = None;
            let explained = |(rule, number, embedding): (&Rule, usize, Embedding)| {
                let describer =
                    describer.get_or_insert_with(|| Describer::new(&matcher.graph, &self.setting.attributes));
                let WrittenRule { label, patterns, .. } = &rule.written;
                let found = describer.describe(&embedding, &rule.variables);
                Classification { label: label.clone(), rule: number, patterns: patterns.clone(), found }
            };
            Ok(applied.into_iter().map(explained).collect())
        })
    }
}

impl Rule {
    fn apply(&self, matcher: &mut Matcher) -> Result<Option<Embedding>, Exceeded> {
        let mut all = Embedding::default();
        for pattern in &self.patterns {
            let Some(embedding) = matcher.first(pattern)? else { return Ok(None) };
            all = all.followed_by(&embedding);
        }
        Ok((!matcher.matches_any(&self.negated)?).then_some(all))
    }
}

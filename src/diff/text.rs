//! Differences and reports as plain text.

use std::fmt::{self, Formatter};

use super::change::{BECOMES, Change};
use super::difference::Difference;
use super::report::{ChangeGroup, DiffReport};
use super::{NEW, OLD};
use crate::diagnostic::counted;
use crate::format::shown_id;

/// A summary shows so many changes of an example, rules that a group's rule replaced, and labels of derivations.
const MOST_CHANGES: usize = 4;
const MOST_REPLACEMENTS: usize = 4;
const MOST_SHIFTS: usize = 12;
/// An example's sentence is cut after so many characters.
const MOST_CHARACTERS: usize = 240;

/// Users' text, without what a terminal would act on.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The first items, and how many more there are.
fn first_of(items: Vec<String>, most: usize, separator: &str) -> String {
    let rest = (items.len() > most).then(|| format!("and {} more", items.len() - most));
    items.into_iter().take(most).chain(rest).collect::<Vec<_>>().join(separator)
}

impl Change {
    /// Such as ` (complement → control)`, or nothing.
    pub(crate) fn attribution(&self) -> String {
        match self.rules() {
            [Some(old), Some(new)] => format!(" ({old}{BECOMES}{new})"),
            [old, new] => old.or(new).map(|rule| format!(" ({rule})")).unwrap_or_default(),
        }
    }
}

impl Difference {
    /// Its id, or else its place.
    pub(super) fn title(&self) -> String {
        self.id().map(shown_id).or_else(|| self.location().map(ToString::to_string)).unwrap_or_else(|| "input".into())
    }

    pub(super) fn heading(&self, most_characters: usize) -> String {
        let Some(text) = self.text() else { return self.title() };
        let end = text.char_indices().nth(most_characters).map(|(end, _)| end);
        format!("{}: {}{}", self.title(), &text[..end.unwrap_or(text.len())], end.map_or("", |_| "…"))
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        let place = self.location().filter(|_| self.id.is_some()).map(|place| format!("{place}: ")).unwrap_or_default();
        writeln!(formatter, "{}", printable(&(place + &self.heading(usize::MAX))))?;
        let mut lines = self.changes.iter().map(|change| format!("{change}{}", change.attribution()));
        lines.try_for_each(|line| writeln!(formatter, "  {}", printable(&line)))
    }
}

impl ChangeGroup {
    /// Such as `edge added by control (verbs.irtg:12)`, or `edge relabelled (obl → nmod)`.
    pub(super) fn title(&self) -> String {
        let place = self.rule().and_then(|rule| rule.location()).map(|place| format!(" ({place})"));
        self.name() + &place.unwrap_or_default()
    }

    /// The title without the rule's place.
    pub(crate) fn name(&self) -> String {
        let label = self.label().map(|label| format!(" ({label})"));
        let rule = self.rule().map(|rule| format!("{} by {rule}", if self.side() == OLD { ", formerly" } else { "" }));
        [Some(self.kind().to_string()), label, rule].into_iter().flatten().collect()
    }

    pub(super) fn size(&self) -> String {
        format!("{} in {}", counted(self.changes(), "change", "changes"), counted(self.inputs(), "input", "inputs"))
    }

    /// Where just one rule has taken over from an old one, that is the rule to look at, so it gets its place.
    pub(crate) fn replacement_line(&self) -> Option<String> {
        let pairs = self.replacements();
        let successor = pairs.first()?.0[NEW].location().filter(|_| pairs.len() == 1 && self.side() == OLD);
        let place = successor.map(|place| format!(" at {place}")).unwrap_or_default();
        let pairs = pairs.into_iter().map(|([old, new], count)| format!("{old}{BECOMES}{new}{place} ({count})"));
        Some(first_of(pairs.collect(), MOST_REPLACEMENTS, ", "))
    }
}

pub fn described(changes: &[&Change]) -> String {
    first_of(changes.iter().map(|change| change.description().into()).collect(), MOST_CHANGES, "; ")
}

impl DiffReport {
    /// The lines that the summary begins with: how many inputs changed, failed alike, or kept their result by other rules.
    pub fn totals(&self) -> String {
        let mut lines = vec![format!("{} of {} changed", self.changed, counted(self.inputs, "input", "inputs"))];
        if self.selected < self.changed {
            lines[0] += &format!(", {} of them in the ways selected", self.selected);
        }
        let others = [
            (self.other_derivations, "has the same result by other rules", "have the same result by other rules"),
            (self.shared_failures, "fails on both sides", "fail on both sides"),
        ];
        lines.extend(others.into_iter().filter(|it| it.0 > 0).map(|(count, one, many)| counted(count, one, many)));
        lines.join("\n")
    }

    pub(super) fn shift_line(&self) -> Option<String> {
        let shifts: Vec<_> = self.rule_shifts().iter().map(|(label, shift)| format!("{label} {shift:+}")).collect();
        (!shifts.is_empty())
            .then(|| format!("uses of rules in the changed inputs: {}", first_of(shifts, MOST_SHIFTS, ", ")))
    }
}

impl fmt::Display for DiffReport {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        writeln!(formatter, "{}", self.totals())?;
        let mut line = |indentation: usize, text: &str| writeln!(formatter, "{:indentation$}{}", "", printable(text));
        for (_, difference) in self.failure_examples.iter() {
            let Some((status, message)) = difference.shared_failure() else { continue };
            line(2, &format!("{}: {status}: {message}", difference.title()))?;
        }
        let (kinds, groups) = (self.kinds(), self.groups());
        if groups.len() > 1 {
            line(0, "")?;
            let width = kinds[0].1.to_string().len();
            kinds.iter().try_for_each(|(kind, count)| line(2, &format!("{count:width$} {kind}")))?;
        }
        self.shift_line().iter().try_for_each(|shifts| line(0, "").and_then(|()| line(0, shifts)))?;
        for (index, group) in groups.into_iter().enumerate() {
            if index == 0 || group.examples().next().is_some() {
                line(0, "")?;
            }
            line(0, &format!("{}: {}", group.title(), group.size()))?;
            group.replacement_line().iter().try_for_each(|pairs| line(2, &format!("rules: {pairs}")))?;
            for (difference, changes) in group.examples() {
                line(2, &difference.heading(MOST_CHARACTERS))?;
                line(6, &described(&changes))?;
            }
        }
        Ok(())
    }
}

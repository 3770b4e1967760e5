//! Pairs the records of two files of results as they are read.
//!
//! A record waits until the other file has one with its key. The file that has read less since the last pair is
//! read next, so the two are back in step soon after a gap, and only records without a partner take up memory.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

use rustc_hash::FxHashMap;

use super::change::{ResponsibleRule, bare};
use super::difference::{Difference, Fate};
use super::files::{Entries, Entry, FileDiffOptions, id_of};
use super::{NEW, OLD};
use crate::diagnostic::listed;
use crate::error::Error;
use crate::format::term;
use crate::stream::ResultFile;
use crate::stream::StoredResult;
use crate::value::Value;

/// Among the first records, a number up to this may be a position that stands for a missing id.
const MOST_EARLY_POSITION: usize = 1000;
/// Of the waiting records with one id, so many are searched for the same sentence.
const MOST_NAMESAKES: usize = 64;

/// The [`Difference`] of each input in two files of results, which are paired by id, or else by position.
///
/// A record that cannot be read is an error of the kind `BadInput`, and the comparison goes on. Any other error is
/// the last item.
///
/// ```
/// use irtg::{FileDiff, FileDiffOptions, ResultFile};
///
/// let old = ResultFile::from_reader("old", "(a / go :ARG0 (b / boy))".as_bytes());
/// let new = ResultFile::from_reader("new", "(g / go :ARG0 (b / girl))".as_bytes());
/// let difference = FileDiff::new(old, new, &FileDiffOptions::default())?.next().unwrap()?;
/// assert_eq!(difference.changes()[0].to_string(), "node relabelled: boy → girl");
/// # Ok::<(), irtg::Error>(())
/// ```
pub struct FileDiff {
    sides: [Progress; 2],
    options: FileDiffOptions,
    /// What is left when both files have been read.
    last_pairs: Option<VecDeque<[Option<Waiting>; 2]>>,
}

struct Progress {
    entries: Entries,
    heeds_ids: bool,
    lists_failures: bool,
    is_at_end: bool,
    /// How many entries have been read, and the position of the last one that found its partner.
    read: usize,
    paired: usize,
    waiting: FxHashMap<String, VecDeque<Waiting>>,
}

struct Waiting {
    position: usize,
    entry: Entry,
}

impl Waiting {
    fn text(&self) -> Option<&str> {
        self.entry.as_ref().ok()?.input.text()
    }
}

impl fmt::Debug for FileDiff {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("FileDiff").field("options", &self.options).finish_non_exhaustive()
    }
}

impl FileDiff {
    /// Opens both files, and decides from their first records how to pair them.
    pub fn new(old: ResultFile, new: ResultFile, options: &FileDiffOptions) -> Result<Self, Error> {
        let files = [Entries::open(old, options)?, Entries::open(new, options)?];
        let ids = files.each_ref().map(|file| file.ahead.iter().filter_map(id_of).collect::<Vec<_>>());
        let is_own = |id: &&str| !id.parse().is_ok_and(|position: usize| position <= MOST_EARLY_POSITION);
        let has_own = ids.each_ref().map(|ids| ids.iter().any(is_own));
        let is_by_id = has_own == [true; 2] || ids[OLD].iter().any(|id| ids[NEW].contains(id));
        // An id that is a position says where a record belongs, even after one that failed and was left out.
        let mut heeds_ids = has_own.map(|has_own| !options.by_position && (is_by_id || !has_own)).into_iter();
        let sides = files.map(|entries| Progress {
            heeds_ids: heeds_ids.next() == Some(true),
            lists_failures: entries.ahead.iter().flatten().any(|result| result.lists_failures),
            entries,
            is_at_end: false,
            read: 0,
            paired: 0,
            waiting: FxHashMap::default(),
        });
        Ok(Self { sides, options: options.clone(), last_pairs: None })
    }

    /// What has been skipped so far, such as a title above the first record.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.sides.iter().flat_map(|side| &side.entries.warnings).map(String::as_str)
    }

    fn next_pair(&mut self) -> Result<Option<[Option<Waiting>; 2]>, Error> {
        while self.last_pairs.is_none() {
            let lead = |&side: &usize| self.sides[side].read - self.sides[side].paired;
            let Some(side) = [OLD, NEW].into_iter().filter(|&side| !self.sides[side].is_at_end).min_by_key(lead) else {
                self.last_pairs = Some(self.leftovers());
                break;
            };
            let [own, other] = self.sides.get_disjoint_mut([side, 1 - side]).expect("there are two sides");
            let Some(entry) = own.entries.next()? else {
                own.is_at_end = true;
                continue;
            };
            own.read += 1;
            let key = id_of(&entry).filter(|_| own.heeds_ids).map_or_else(|| own.read.to_string(), str::to_owned);
            let arrival = Waiting { position: own.read, entry };
            // Joined treebanks repeat ids. Out of step, a namesake with another sentence is likely another input.
            let fits = |candidate: &Waiting| {
                let is_in_step = own.read == own.paired + 1 && candidate.position == other.paired + 1;
                is_in_step || arrival.text().zip(candidate.text()).is_none_or(|(one, other)| one == other)
            };
            let place = other.waiting.get(&key).and_then(|queue| queue.iter().take(MOST_NAMESAKES).position(fits));
            let Some(partner) = place.and_then(|place| other.take(&key, place)) else {
                own.waiting.entry(key).or_default().push_back(arrival);
                continue;
            };
            (own.paired, other.paired) = (own.read, other.paired.max(partner.position));
            let mut pair = [Some(arrival), Some(partner)];
            pair.rotate_left(side);
            return Ok(Some(pair));
        }
        Ok(self.last_pairs.as_mut().and_then(VecDeque::pop_front))
    }

    fn leftovers(&mut self) -> VecDeque<[Option<Waiting>; 2]> {
        let ([old, new], mut pairs) = (&mut self.sides, Vec::new());
        for (key, queue) in old.waiting.drain() {
            pairs.extend(queue.into_iter().map(|waiting| [Some(waiting), new.take(&key, 0)]));
        }
        pairs.extend(new.waiting.drain().flat_map(|(_, queue)| queue).map(|waiting| [None, Some(waiting)]));
        pairs.sort_by_key(|pair| pair.each_ref().map(|side| side.as_ref().map_or(usize::MAX, |it| it.position)));
        pairs.into()
    }

    fn compare(&self, pair: [Option<Waiting>; 2]) -> Result<Difference, Error> {
        let position = pair.iter().flatten().last().map_or(0, |waiting| waiting.position);
        let mut results = match pair.map(|side| side.map(|waiting| waiting.entry).transpose()) {
            [Ok(old), Ok(new)] => [old, new],
            [Err(old), Err(new)] => return Err(Error::bad_input(format!("{old}\n{new}")).at(old.location())),
            [Err(bad), _] | [_, Err(bad)] => return Err(bad.into()),
        };
        let names = self.line_up(&mut results)?;
        let mut fates = results.each_mut().map(|result| match result {
            None => Fate::Absent,
            Some(StoredResult { failure: Some((status, message)), .. }) => Fate::Failed(status, message.clone()),
            Some(result) => Fate::Values(result.values.drain(..).map(|value| value.1).collect()),
        });
        for side in [OLD, NEW] {
            // A format that leaves failures out has no record where the other has one of a failure.
            if matches!((&fates[side], &fates[1 - side]), (Fate::Absent, Fate::Failed(..)))
                && !self.sides[side].lists_failures
            {
                fates[side] = fates[1 - side].clone();
            }
        }
        let inputs = || results.iter().rev().flatten().map(|result| &result.input);
        let tokens = results.each_ref().map(|result| result.as_ref().map_or(&[][..], |result| &result.tokens));
        let newest = inputs().next().expect("a pair has a record");
        let mut difference = Difference::new(newest, names.into(), fates, tokens);
        difference.id = Some(inputs().find_map(|input| input.id.clone()).unwrap_or_else(|| position.to_string()));
        difference.text = inputs().find_map(|input| input.text.clone());
        if let [Some(old), Some(new)] = results.each_ref().map(|result| result.as_ref()?.input.derivation.as_deref()) {
            blame_by_labels(&mut difference, [old, new]);
        }
        Ok(difference.with_topics())
    }

    /// Puts the values of both sides in one order, and returns their names.
    fn line_up(&self, results: &mut [Option<StoredResult>; 2]) -> Result<Vec<String>, Error> {
        let (option, mut lists) = (self.options.names.to, Vec::new());
        for (result, Progress { entries, .. }) in results.iter_mut().zip(&self.sides) {
            let Some(StoredResult { failure: None, values, input, .. }) = result else { continue };
            values.sort_by(|one, other| one.0.cmp(&other.0));
            let name = |(name, value): &(Option<String>, Option<Value>)| {
                name.clone().unwrap_or_else(|| value.as_ref().map_or("value", |value| value.notation.name()).into())
            };
            let place = input.location().map(ToString::to_string).unwrap_or_default();
            let is_named = values.iter().all(|value| value.0.is_some());
            let lacks = |wanted: &&String| is_named && values.iter().all(|value| value.0.as_ref() != Some(*wanted));
            if let Some(lacking) = self.options.to.iter().find(lacks) {
                let others = listed(entries.unwanted.iter().map(String::as_str));
                let others = if others.is_empty() { others } else { format!("; it has {others}") };
                let message = format!("{place}: the record has no interpretation `{lacking}`{others}");
                return Err(if entries.has_wanted { Error::bad_input(message) } else { Error::usage(message) });
            }
            lists.push((place, values.iter().map(name).collect::<Vec<_>>()));
        }
        if let [(_, old), (place, new)] = &lists[..]
            && old != new
            && (old.len(), new.len()) != (1, 1)
        {
            let [old, new] = [old, new].map(|names| listed(names.iter().map(String::as_str)));
            let message = format!("{place}: the old record has {old}, and the new one {new}; choose with {option}");
            // Files that differ so from the start would give this for every record.
            return Err(if self.sides[NEW].paired > 1 { Error::bad_input(message) } else { Error::usage(message) });
        }
        Ok(lists.pop().map(|list| list.1).unwrap_or_default())
    }
}

impl Progress {
    fn take(&mut self, key: &str, place: usize) -> Option<Waiting> {
        let queue = self.waiting.get_mut(key)?;
        let taken = queue.remove(place);
        if queue.is_empty() {
            self.waiting.remove(key);
        }
        taken
    }
}

impl Iterator for FileDiff {
    type Item = Result<Difference, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.next_pair().transpose()?.and_then(|pair| self.compare(pair));
        if item.as_ref().is_err_and(|error| error.kind() != crate::ErrorKind::BadInput) {
            self.last_pairs = Some(VecDeque::new());
        }
        Some(item)
    }
}

/// A derivation in a file has only labels, so a rule is blamed only if it is the one that came, or the one that went.
fn blame_by_labels(difference: &mut Difference, derivations: [&str; 2]) {
    if derivations[OLD] == derivations[NEW] {
        return;
    }
    let [Ok(old), Ok(new)] = derivations.map(term::read) else { return };
    let mut shifts: BTreeMap<&str, (&str, i64)> = BTreeMap::new();
    for (tree, shift) in [(&new, 1), (&old, -1)] {
        let labels = (0..tree.graph.edge_count()).map(|edge| tree.label(edge));
        labels.for_each(|label| shifts.entry(bare(label)).or_insert((label, 0)).1 += shift);
    }
    shifts.retain(|_, shift| shift.1 != 0);
    difference.has_other_rules = !shifts.is_empty();
    let labels = [-1, 1].map(|sign| shifts.values().filter(|shift| shift.1.signum() == sign).collect::<Vec<_>>());
    if labels.iter().all(|labels| labels.len() <= 1) {
        let rules = labels.map(|labels| labels.first().map(|shift| ResponsibleRule::new(shift.0, None)));
        for change in &mut difference.changes {
            change.side = if rules[change.side].is_some() { change.side } else { 1 - change.side };
            change.rules.clone_from(&rules);
        }
    }
    difference.rule_shifts = shifts.into_values().map(|(label, shift)| (label.into(), shift)).collect();
}

//! Inputs whose output hangs on how a tie for the best weight falls, and the rules that compete there.
//!
//! An input with n ties has 2^n best derivations, so each tie is first tried by itself: one edge of the
//! forest in place of the best one, with all else the same. That finds every pair of rules that is to blame
//! alone. Only if there is none are the best derivations gone through, for ties that matter only together
//! and for the orders of attachments, which are not in the forest.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use crate::diagnostic::counted;
use crate::forest::{Derivation, EdgeId, ItemId, UseId};
use crate::grammar::{GrammarError, Irtg, RuleId};
use crate::limits::{Budget, Exceeded, Limits};
use crate::option_names::OptionNames;
use crate::stream::Input;
use crate::translate::{CanonicalForm, Options, Parsed, Selector, Tools, Translation, Translator};

/// Logarithms of weights that are this close differ only by rounding.
const TOLERANCE: f64 = 1e-9;
/// What the limit of steps is divided by, for parsing an input again and for searching its forest.
const PARSE_SHARE: u64 = 10;
const SEARCH_SHARE: u64 = 100;
const MAX_EXAMPLES: usize = 3;

/// In the order of the grammar. A rule can compete with itself, for other words.
type Pair = [RuleId; 2];

pub struct TieFinder {
    /// Its forests have every derivation, where a translator for the best one drops its rivals.
    rivals: Translator,
    limits: Limits,
}

/// The ties of a corpus.
#[derive(Clone, Default)]
pub struct Ties {
    pairs: BTreeMap<Pair, Tally>,
    cut_short: Tally,
}

/// A number of inputs, and the ids of the first few.
#[derive(Clone, Default)]
struct Tally {
    count: usize,
    examples: Vec<String>,
}

impl TieFinder {
    pub fn new(translator: &Translator) -> Result<Self, GrammarError> {
        let options = translator.options();
        let limits = Limits { steps: options.max_steps / SEARCH_SHARE, ..options.limits() };
        let options =
            Options { best: 2, distinct: true, max_steps: options.max_steps / PARSE_SHARE, ..options.clone() };
        Ok(Self { rivals: Translator::new(translator.grammar(), &options)?, limits })
    }

    /// The ties of one input, which must have a translation.
    pub fn find(&self, input: &Input, id: &str) -> Ties {
        if self.rivals.output_ids().is_empty() {
            return Ties::default();
        }
        let mut pairs = BTreeSet::new();
        let outcome = self.rivals.with_parse(input, |selector, parsed, tools| {
            Search { selector, parsed, tools, budget: Budget::new(self.limits), pairs: &mut pairs }.run()
        });
        let this = || Tally { count: 1, examples: vec![id.into()] };
        Ties {
            pairs: pairs.into_iter().map(|pair| (pair, this())).collect(),
            cut_short: if matches!(outcome, Ok(Ok(()))) { Tally::default() } else { this() },
        }
    }
}

impl Ties {
    /// Adds those of later inputs.
    pub fn merge(&mut self, later: Self) {
        later.pairs.into_iter().for_each(|(pair, tally)| self.pairs.entry(pair).or_default().merge(tally));
        self.cut_short.merge(later.cut_short);
    }

    pub const HEADER: [&str; 6] = ["inputs", "rule", "place", "rival", "place", "examples"];

    /// A row for each pair, those with the most inputs first.
    pub fn rows(&self, grammar: &Irtg) -> Vec<Vec<String>> {
        let mut pairs: Vec<_> = self.pairs.iter().collect();
        pairs.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.count));
        let cells = |&rule: &RuleId| [grammar.label_name(rule).into(), grammar.sources.place(grammar.rules[rule].span)];
        let row = |(pair, tally): (&Pair, &Tally)| {
            let rules = pair.iter().flat_map(cells);
            [tally.count.to_string()].into_iter().chain(rules).chain([tally.examples.join(", ")]).collect()
        };
        pairs.into_iter().map(row).collect()
    }

    /// A line that says so, if ties may be missing.
    pub fn caveat(&self, OptionNames { max_steps, max_memory, .. }: &OptionNames) -> Option<String> {
        let Tally { count, examples } = &self.cut_short;
        let (inputs, more) = (counted(*count, "input", "inputs"), *count > examples.len());
        let examples = examples.join(", ") + if more { ", …" } else { "" };
        (*count > 0).then(|| {
            format!("  The search was cut short for {inputs} ({examples}); {max_steps} and {max_memory} allow more.\n")
        })
    }
}

impl Tally {
    fn merge(&mut self, later: Self) {
        self.count += later.count;
        self.examples.extend(later.examples);
        self.examples.truncate(MAX_EXAMPLES);
    }
}

/// The search in one input's forest.
struct Search<'a> {
    selector: &'a Selector,
    parsed: Parsed<'a>,
    tools: &'a mut Tools,
    budget: Budget,
    pairs: &'a mut BTreeSet<Pair>,
}

/// An edge on a way down from the root.
#[derive(Clone, Copy)]
struct Descent {
    edge: EdgeId,
    /// The step before, and which of its edge's children this is an edge of.
    above: Option<(usize, usize)>,
}

impl Search<'_> {
    fn run(mut self) -> Result<(), Exceeded> {
        self.try_each_tie()?;
        if self.pairs.is_empty() { self.try_all_derivations() } else { Ok(()) }
    }

    /// Goes down the best derivation, and then into the rivals that leave its output as it is.
    fn try_each_tie(&mut self) -> Result<(), Exceeded> {
        let Parsed { forest, best, root, .. } = self.parsed;
        let (mut steps, mut seen, mut usual) = (Vec::new(), FxHashSet::default(), None);
        let mut pending = VecDeque::from([(root, None)]);
        while let Some((item, above)) = pending.pop_front() {
            let Some(winner) = best.edge(item).filter(|_| seen.insert(item)) else { continue };
            for edge in forest.edges_of(item) {
                self.budget.work(1)?;
                if !best.through(forest, edge).is_some_and(|weight| weight >= best.log_weight(item) - TOLERANCE) {
                    continue;
                }
                steps.push(Descent { edge, above });
                if edge != winner {
                    if usual.is_none() {
                        usual = Some(self.output(&[])?);
                    }
                    let way: Vec<Descent> =
                        std::iter::successors(steps.last().copied(), |step| Some(steps[step.above?.0])).collect();
                    if Some(self.output(&way)?) != usual {
                        self.add(self.leading_rule(winner, edge, &way), self.leading_rule(edge, winner, &way));
                        continue;
                    }
                }
                for (position, &child) in forest.children(edge).iter().enumerate() {
                    let next = (child, Some((steps.len() - 1, position)));
                    if edge == winner { pending.push_front(next) } else { pending.push_back(next) }
                }
            }
        }
        Ok(())
    }

    /// The output of the best derivation that takes these steps, of which the root's is the last.
    fn output(&mut self, way: &[Descent]) -> Result<Vec<Option<CanonicalForm>>, Exceeded> {
        let Parsed { forest, best, root, shapes, inputs } = self.parsed;
        // The reader hands each item a rank. Here that is 0 for its best edge, and n for the nth step.
        let mut ranks = vec![Vec::new(); way.len()];
        for (index, step) in way.iter().enumerate() {
            if let Some((_, position)) = step.above {
                ranks[index + 1] = [vec![0; position], vec![index as u32 + 1]].concat();
            }
        }
        let choose = |item: ItemId, rank: u32| match (rank as usize).checked_sub(1) {
            Some(index) => (way[index].edge, &ranks[index][..]),
            None => (best.edge(item).expect("the children of a tied edge have a derivation"), &[][..]),
        };
        let (selector, budget) = (self.selector, &mut self.budget);
        let before = budget.clone();
        self.tools.reader.read((&selector.grammar.0, shapes, forest), (root, way.len() as u32), choose, budget)?;
        let derivation = selector.evaluate(0.0, inputs, self.tools, &mut Translation::of(Vec::new()), budget)?;
        let forms = selector.forms(&derivation, budget);
        budget.release_since(&before);
        forms
    }

    /// An edge that the compiler made up has no rule. It stands for the topmost rule below it that the other
    /// edge does not share, or else for the rule that it is a part of.
    fn leading_rule(&self, edge: EdgeId, other: EdgeId, way: &[Descent]) -> Option<RuleId> {
        let Parsed { forest, best, shapes, .. } = self.parsed;
        let rule = |edge: EdgeId| forest.edge(edge).origin.rule(shapes);
        let mut pending = VecDeque::from([edge]);
        while let Some(edge) = pending.pop_front() {
            if let Some(rule) = rule(edge) {
                return Some(rule);
            }
            let own = forest.children(edge).iter().filter(|child| !forest.children(other).contains(child));
            pending.extend(own.filter_map(|&child| best.edge(child)));
        }
        way[1..].iter().find_map(|step| rule(step.edge))
    }

    /// Stops at the second output, or at the first derivation that is lighter.
    fn try_all_derivations(&mut self) -> Result<(), Exceeded> {
        let floor = self.parsed.best.log_weight(self.parsed.root) - TOLERANCE;
        let mut found = Translation::of(Vec::new());
        self.selector.enumerate(self.parsed, floor, self.tools, &mut found, &mut self.budget)?;
        if let [one, other] = &found.derivations[..] {
            let [one, other] = first_difference(&one.tree, &other.tree);
            self.add(Some(one), Some(other));
        }
        Ok(())
    }

    fn add(&mut self, one: Option<RuleId>, other: Option<RuleId>) {
        self.pairs.extend(one.or(other).zip(other.or(one)).map(|(one, other)| [one.min(other), one.max(other)]));
    }
}

/// The rules at the highest place where two derivations have other rules or other words.
fn first_difference(one: &Derivation, other: &Derivation) -> [RuleId; 2] {
    let differ = |&(left, right): &(UseId, UseId)| {
        one.rule(left) != other.rule(right) || one.bindings(left) != other.bindings(right)
    };
    let (left, right) =
        one.top_down().into_iter().zip(other.top_down()).find(differ).unwrap_or((one.root(), other.root()));
    [one.rule(left), other.rule(right)]
}

//! Parses an input of an algebra that is matched by its values.
//!
//! An item is a nonterminal with one value. The closure starts from the terms without children, and evaluates each
//! rule on each choice of the items found so far. With the cats `a` and `b`, of which `a` is black:
//!
//! ```text
//! N -> cat       cat                  (N, {a, b})
//! N -> black(N)  intersect(black, ?1) (N, {a}), from (N, {a, b}) and from itself
//! NP! -> the(N)  size_1(?1)           (NP, {a}), from (N, {a})
//! ```
//!
//! A derivation has one value, so it is in the forest once. Items are taken heaviest first. Where weights only fall,
//! the first that matches the input has the best derivation, as in Knuth's algorithm, and the rest can be left.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::algebra::{Environment, ValueId, ValueTable};
use crate::compile::values::{ValueRule, ValueRules};
use crate::forest::{Binding, Forest, FreeRules, ItemId, Origin};
use crate::grammar::{Irtg, Nonterminal};
use crate::limits::{Budget, Exceeded};

/// For an item's entries in the forest and in the closure's tables.
const ITEM_BYTES: usize = 96;

pub struct ValueTask<'a> {
    pub grammar: &'a Irtg,
    pub rules: &'a ValueRules,
    pub free_rules: &'a FreeRules,
    /// Whether the best derivation is all that is wanted.
    pub wants_one: bool,
}

#[derive(Clone, Copy)]
struct Item {
    id: ItemId,
    nonterminal: Nonterminal,
    value: ValueId,
    /// Of its best derivation so far, if weights only fall.
    log_weight: f64,
}

/// Heaviest first, and of those the oldest, so that a grammar without weights is searched breadth first.
impl Ord for Item {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log_weight.total_cmp(&other.log_weight).then(Reverse(self.id).cmp(&Reverse(other.id)))
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Item {}

struct Known {
    id: ItemId,
    log_weight: f64,
    is_taken: bool,
}

struct Closure<'a> {
    task: ValueTask<'a>,
    table: &'a mut dyn ValueTable,
    forest: &'a mut Forest,
    environment: Environment<'a>,
    known: FxHashMap<(Nonterminal, ValueId), Known>,
    agenda: BinaryHeap<Item>,
    /// The items that have been combined with each other.
    taken: IndexVec<Nonterminal, Vec<Item>>,
}

/// Fills the forest, and returns its root. That has no edge if no value of a start symbol matches.
pub fn parse_by_values(
    task: ValueTask,
    table: &mut dyn ValueTable,
    forest: &mut Forest,
    budget: &mut Budget,
) -> Result<ItemId, Exceeded> {
    let ValueTask { grammar, rules, wants_one, .. } = task;
    forest.clear();
    let (root, taken) = (forest.add_item(), grammar.rules_of.iter().map(|_| Vec::new()).collect());
    let mut is_start: IndexVec<Nonterminal, bool> = grammar.rules_of.iter().map(|_| false).collect();
    grammar.starts.iter().for_each(|&start| is_start[start] = true);
    let (environment, known, agenda) =
        (Environment { budget, model: grammar.model.as_ref() }, FxHashMap::default(), BinaryHeap::new());
    let mut closure = Closure { task, table, forest, environment, known, agenda, taken };
    for rule in rules.rules.iter().filter(|rule| rule.used.is_empty()) {
        closure.apply(rule, &[])?;
    }
    while let Some(item) = closure.agenda.pop() {
        let known = closure.known.get_mut(&(item.nonterminal, item.value)).expect("it was noted with its first edge");
        if std::mem::replace(&mut known.is_taken, true) {
            continue;
        }
        if is_start[item.nonterminal] && closure.table.matches(item.value) {
            closure.forest.add_edge(root, Origin::Start, 0.0, &[item.id], &[]);
            if wants_one && rules.weights_only_fall {
                break;
            }
        }
        closure.taken[item.nonterminal].push(item);
        for &(rule, position) in &rules.uses[item.nonterminal] {
            closure.combine(&rules.rules[rule], position, item)?;
        }
    }
    Ok(root)
}

impl Closure<'_> {
    /// Tries each choice of children in which `position` is the first to have the newest item, so that no choice is
    /// tried twice.
    fn combine(&mut self, rule: &ValueRule, position: usize, newest: Item) -> Result<(), Exceeded> {
        self.environment.budget.work(rule.used.len())?;
        let children = &self.task.grammar.rules[rule.id].children;
        let choices = |(at, &child): (usize, &usize)| {
            let count = self.taken[children[child]].len();
            match at.cmp(&position) {
                Ordering::Less => 0..count - usize::from(children[child] == newest.nonterminal),
                Ordering::Equal => count - 1..count,
                Ordering::Greater => 0..count,
            }
        };
        let ranges: SmallVec<[_; 4]> = rule.used.iter().enumerate().map(choices).collect();
        if ranges.iter().any(|range| range.is_empty()) {
            return Ok(());
        }
        let mut chosen: SmallVec<[usize; 4]> = ranges.iter().map(|range| range.start).collect();
        loop {
            let items: SmallVec<[Item; 4]> =
                rule.used.iter().zip(&chosen).map(|(&child, &choice)| self.taken[children[child]][choice]).collect();
            self.apply(rule, &items)?;
            let Some(turned) = ranges.iter().zip(&chosen).position(|(range, choice)| choice + 1 < range.end) else {
                return Ok(());
            };
            chosen[turned] += 1;
            (0..turned).for_each(|at| chosen[at] = ranges[at].start);
        }
    }

    /// Adds the rule's edge from these items, one for each child that it uses, if its term has a value there.
    fn apply(&mut self, applied: &ValueRule, items: &[Item]) -> Result<(), Exceeded> {
        let ValueTask { grammar, rules, free_rules, .. } = self.task;
        let rule = &grammar.rules[applied.id];
        let term = grammar.term(applied.id, rules.interpretation).expect("only rules with a term take part");
        let mut values: SmallVec<[ValueId; 4]> = smallvec![ValueId::new(0); rule.children.len()];
        applied.used.iter().zip(items).for_each(|(&child, item)| values[child] = item.value);
        self.environment.budget.work(8 + values.len())?;
        let Some(value) = self.table.evaluate(&term.program, &values, &mut self.environment)? else { return Ok(()) };
        let budget = &mut *self.environment.budget;
        let mut children: SmallVec<[ItemId; 4]> = SmallVec::new();
        for (child, &nonterminal) in rule.children.iter().enumerate() {
            children.push(match applied.used.binary_search(&child) {
                Ok(position) => items[position].id,
                Err(_) => self.forest.free_item(grammar, free_rules, nonterminal, budget)?,
            });
        }
        let log_weight = items.iter().fold(rule.log_weight, |sum, item| sum + item.log_weight);
        let log_weight = if rules.weights_only_fall { log_weight } else { 0.0 };
        let mut is_new = false;
        let known = self.known.entry((rule.lhs, value)).or_insert_with(|| {
            is_new = true;
            Known { id: self.forest.add_item(), log_weight, is_taken: false }
        });
        if is_new || log_weight > known.log_weight {
            known.log_weight = log_weight;
            self.agenda.push(Item { id: known.id, nonterminal: rule.lhs, value, log_weight });
            budget.store(if is_new { ITEM_BYTES } else { size_of::<Item>() })?;
        }
        let unbound = vec![Binding::UNBOUND; applied.unbound];
        self.forest.add_edge(known.id, Origin::Rule(applied.id), rule.log_weight, &children, &unbound);
        budget.store(Forest::edge_bytes(children.len() + unbound.len()))
    }
}

//! Lexical items, and the rules that choose a word's form by the properties of its node.

use std::collections::{BTreeMap, BTreeSet};

use super::conventions::COVERT_QUANTIFIERS;
use super::rule::{self, COVERT, NODE, Rule, WeightedRule};
use super::tally::{Tally, share};
use crate::format::dmrs::QUANTIFIER;
use crate::grammar::respell;

/// What a rule keeps of its weight where it leaves out the tests of agreement, or all tests.
const WITHOUT_AGREEMENT: f64 = 1e-2;
const WITHOUT_TESTS: f64 = 1e-4;
/// Just under 1, so that a word's own form beats the regular one.
const REGULAR: f64 = 0.9;

/// One use of a rule that tests a node.
pub struct Choice {
    pub rule: Rule,
    pub string: String,
    /// The rules with this name compete.
    pub rivals: String,
    /// What even its lightest copy tests.
    pub required: Vec<String>,
    /// What the rule is taken to generate.
    pub signals: Vec<String>,
    /// What only decides between words.
    pub agreement: Vec<String>,
}

/// The node that a delexicalised item leaves open, which is its first.
pub struct Stem {
    pub lemma: String,
    /// None for a constant.
    pub predicate: Option<String>,
    pub tag: String,
}

#[derive(Default)]
struct Item {
    conditions: Vec<String>,
    forms: Tally<String>,
    stems: BTreeMap<String, Tally<String>>,
    open: Option<Stem>,
}

#[derive(Default)]
struct Chosen {
    strings: Tally<String>,
    contexts: Tally<(Vec<String>, Vec<String>)>,
}

type Rivals = BTreeMap<(Rule, Vec<String>), Chosen>;

#[derive(Default)]
pub struct Lexicon {
    items: BTreeMap<Rule, Item>,
    choices: BTreeMap<String, Rivals>,
    /// By lemma and part of speech.
    predicates: BTreeMap<(String, String), BTreeSet<String>>,
}

pub fn node_rule() -> Rule {
    Rule { left: NODE.into(), children: Vec::new(), label: "node".into(), graph: "{a | }".into(), tree: "node".into() }
}

pub fn covert_rule(has_quantifier: bool) -> Rule {
    if !has_quantifier {
        return Rule::unary(COVERT.into(), "overt", NODE.into(), 1);
    }
    let graph = format!("{{a | RSTR-H(b, a), ?{}(b)}}", rule::predicate_variable(0));
    Rule { left: COVERT.into(), children: Vec::new(), label: "covert".into(), graph, tree: "covert".into() }
}

impl Lexicon {
    pub fn add_item(&mut self, rule: Rule, conditions: Vec<String>, form: String, stem: Option<Stem>) {
        let item = self.items.entry(rule).or_default();
        if let Some(Stem { lemma, predicate, tag, .. }) = &stem {
            item.stems.entry(lemma.clone()).or_default().add(form.clone(), 1);
            self.predicates.entry((lemma.clone(), tag.clone())).or_default().extend(predicate.clone());
        }
        item.forms.add(form, 1);
        (item.conditions, item.open) = (conditions, stem);
    }

    pub fn add_choice(&mut self, Choice { rule, string, rivals, required, signals, agreement }: Choice) {
        let chosen = self.choices.entry(rivals).or_default().entry((rule, required)).or_default();
        chosen.strings.add(string, 1);
        chosen.contexts.add((signals, agreement), 1);
    }

    pub fn entries(&self, takes_quantifiers: bool) -> Vec<WeightedRule> {
        let mut entries = Vec::new();
        self.choices.values().for_each(|rivals| weigh(rivals, &mut entries));
        self.items.iter().for_each(|(rule, item)| self.spell(rule, item, &mut entries));

        if takes_quantifiers {
            let covert = |subject: &str| rule::condition(subject, COVERT_QUANTIFIERS);
            entries.push(covert_rule(true).entry(vec![covert(&rule::predicate_variable(0))], "''", 1.0));
            entries.push(covert_rule(false).entry(
                vec![covert(&format!("1.{QUANTIFIER}")).replace(" = ", " != ")],
                "''",
                1.0,
            ));
        }
        if entries.iter().any(|entry| entry.rule.children == [NODE]) {
            entries.push(node_rule().entry(Vec::new(), "''", 1.0));
        }
        entries
    }

    /// An open item gets the ending that suits the most lemmas, and a rule for each that it does not suit.
    fn spell(&self, rule: &Rule, item: &Item, entries: &mut Vec<WeightedRule>) {
        let string = |form: &str| rule::concatenation(rule::words(form));
        let Some(Stem { tag, predicate, .. }) = &item.open else {
            let form = item.forms.commonest().expect("an item was seen");
            return entries.push(rule.clone().entry(item.conditions.clone(), string(form), 1.0));
        };
        let forms: Vec<(&String, &String)> =
            item.stems.iter().filter_map(|(lemma, forms)| Some((lemma, forms.commonest()?))).collect();
        let (dropped, added) = ending(&forms);
        let affix =
            |sign: &str, letters: &str| if letters.is_empty() { String::new() } else { [sign, letters].concat() };
        let regular = format!("?{}.lemma{}{}", rule::predicate_variable(0), affix("-", dropped), affix("+", added));
        entries.push(rule.clone().entry(item.conditions.clone(), regular, REGULAR));
        for &(lemma, form) in forms.iter().filter(|(lemma, form)| respell(lemma, dropped, added) != **form) {
            let mut conditions = item.conditions.clone();
            if predicate.is_some() {
                let predicates = &self.predicates[&(lemma.clone(), tag.clone())];
                conditions[0] = rule::condition(&rule::predicate_variable(0), predicates.iter().map(String::as_str));
            } else {
                conditions.push(rule::condition(&rule::constant_variable(0), [lemma.as_str()]));
            }
            entries.push(Rule { label: form.clone(), ..rule.clone() }.entry(conditions, string(form), 1.0));
        }
    }
}

/// The last letter to drop where a lemma has it, and the letters to add.
fn ending<'a>(forms: &[(&'a String, &'a String)]) -> (&'a str, &'a str) {
    let mut seen = Tally::default();
    for (lemma, form) in forms {
        let last = lemma.char_indices().next_back().map_or(0, |(at, _)| at);
        for (stem, dropped) in [lemma.split_at(lemma.len()), lemma.split_at(last)] {
            let is_letters = |text: &str| text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_lowercase());
            let added = form.strip_prefix(stem).filter(|added| is_letters(added) && is_letters(dropped));
            added.into_iter().for_each(|added| seen.add((dropped, added), 1));
        }
    }
    let suited =
        |(dropped, added)| forms.iter().filter(|(lemma, form)| respell(lemma, dropped, added) == **form).count();
    let candidates = seen.iter().filter(|&(_, count)| count > 1).map(|(&ending, _)| ending).chain([("", "")]);
    candidates.max_by_key(|&ending| (suited(ending), std::cmp::Reverse(ending))).unwrap_or_default()
}

/// A rule weighs P(signals) · P(rule | signals, agreement). Lighter copies with fewer tests take the
/// nodes whose properties were never seen.
fn weigh(rivals: &Rivals, entries: &mut Vec<WeightedRule>) {
    let (mut by_signals, mut by_context) = (Tally::default(), Tally::default());
    for (context, count) in rivals.values().flat_map(|chosen| chosen.contexts.iter()) {
        by_signals.add(&context.0, count);
        by_context.add(context, count);
    }
    let total = by_signals.total();
    for ((rule, required), Chosen { strings, contexts }) in rivals {
        let mut weights: BTreeMap<Vec<String>, f64> = BTreeMap::new();
        for (context @ (signals, agreement), count) in contexts.iter() {
            let full = share(by_signals.of(&signals), total) * share(count, by_context.of(&context));
            *weights.entry([&signals[..], agreement].concat()).or_default() += full;
            if !agreement.is_empty() {
                *weights.entry(signals.clone()).or_default() += WITHOUT_AGREEMENT * share(count, total);
            }
            if !signals.is_empty() {
                *weights.entry(Vec::new()).or_default() += WITHOUT_TESTS * share(count, total);
            }
        }
        let string = strings.commonest().expect("the rule was chosen");
        entries.extend(
            weights
                .into_iter()
                .map(|(tests, weight)| rule.clone().entry([&required[..], &tests].concat(), string, weight.min(1.0))),
        );
    }
}

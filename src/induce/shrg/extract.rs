//! Counts the productions of one sentence, and notes its derivation.

use rustc_hash::FxHashMap;

use super::align::{Tree, covert_quantifiers};
use super::annotate::{self, Signal};
use super::compose::{Phrase, compose};
use super::lexicon::{Choice, Lexicon, Stem, covert_rule, node_rule};
use super::productions::{Action, Daughter, Productions, Punctuation, Seen};
use super::rule::{self, NODE, Own, Predicate, Rule};
use super::tally::Tally;
use super::{Annotation, Reason, Settings, conventions};
use crate::format::dmrs::{Dmrs, VALENCY};
use crate::induce::spelling::Namer;
use crate::value::Value;

/// A node of a derivation. Its children are earlier steps.
pub struct AppliedRule {
    pub rule: Rule,
    pub children: Vec<usize>,
    /// The nodes of the DMRS that the rule brings.
    pub nodes: Vec<usize>,
}

#[derive(Default)]
pub struct Counts {
    pub productions: Productions,
    pub lexicon: Lexicon,
    /// The graph, tests and form of each lexical item, which has a nonterminal of its own.
    items: Namer<(String, Vec<String>, String)>,
    /// How each word is written where it does not begin a sentence.
    spellings: FxHashMap<String, Tally<String>>,
}

struct Extractor<'a> {
    counts: &'a mut Counts,
    settings: &'a Settings,
    tree: &'a Tree,
    dmrs: &'a Dmrs,
    value: &'a Value,
    /// For each node that has one, its covert quantifier.
    covert: FxHashMap<usize, usize>,
    steps: Vec<AppliedRule>,
}

impl Counts {
    pub fn learn_spellings(&mut self, tree: &Tree) {
        for word in tree.0.iter().flat_map(|constituent| &constituent.word).filter(|word| !word.is_first) {
            self.spellings.entry(word.form.clone()).or_default().add(word.written.clone(), 1);
        }
    }

    /// Leaves in the tree just what its derivation gives. A production that fails costs no other its count.
    pub fn extract(
        &mut self,
        tree: &mut Tree,
        dmrs: &Dmrs,
        value: &Value,
        settings: &Settings,
    ) -> Result<Vec<AppliedRule>, Reason> {
        let covert = if settings.quantifier_removal { covert_quantifiers(dmrs) } else { FxHashMap::default() };
        tree.note_quantifiers(dmrs, &covert);
        if !settings.empty_words {
            tree.remove_empty_words();
        }
        let phrases = compose(tree, dmrs).ok_or(Reason::Different)?;
        let signals = annotate::signals(tree, &phrases, dmrs);
        let names = annotate::names((tree, &phrases, dmrs), &signals, settings);
        let covert = covert.into_iter().map(|(quantifier, bound)| (bound, quantifier)).collect();
        let mut extractor = Extractor { counts: self, settings, tree, dmrs, value, covert, steps: Vec::new() };
        let (mut done, mut failure): (Vec<Option<(Seen, usize)>>, _) = (Vec::new(), None);
        for ((at, phrase), mut names) in phrases.iter().enumerate().zip(names) {
            let Some(phrase) = phrase else {
                done.push(None);
                continue;
            };
            let children: Vec<&(Seen, usize)> =
                phrase.children.iter().filter_map(|&child| done[child].as_ref()).collect();
            let constituent = tree.0.get(at);
            let is_unary = settings.max_unary > 0 && constituent.is_some_and(|it| it.children.len() == 1);
            let depth = if is_unary { 1 + children.first().map_or(0, |child| child.0.depth) } else { 0 };
            if !settings.open_externals {
                names[0] += &phrase.boundary().suffix();
            }
            let seen = Seen { names, boundary: phrase.boundary().clone(), depth };
            let is_word = constituent.is_some_and(|constituent| constituent.word.is_some());
            let fault = match () {
                () if is_word && phrase.wiring.own_count > settings.max_item => Some(Reason::LargeItem),
                () if depth > settings.max_unary => Some(Reason::LongChain),

                () => None,
            };
            failure = failure.or(fault);
            if fault.is_none() {
                extractor.counts.productions.see(&seen);
                match constituent.filter(|_| is_word) {
                    Some(_) => extractor.word(at, phrase, &seen, &signals[at]),
                    None => extractor.construction(at, (phrase, &seen), &children, signals.get(at)),
                }
            }
            done.push(Some((seen, extractor.steps.len().saturating_sub(1))));
        }
        failure.map_or(Ok(extractor.steps), Err)
    }
}

impl Extractor<'_> {
    fn step(&mut self, rule: Rule, children: Vec<usize>, nodes: &[usize]) -> usize {
        self.steps.push(AppliedRule { rule, children, nodes: nodes.to_vec() });
        self.steps.len() - 1
    }

    fn own(&self, node: usize) -> Own {
        let predication = &self.dmrs.nodes[node];
        Own {
            predicate: Predicate::Only(predication.predicate.clone()),
            has_constant: predication.carg.is_some(),
            may_be_quantified: self.settings.quantifier_removal && predication.sort() == "x"
                || self.covert.contains_key(&node),
        }
    }

    /// The steps for the covert quantifiers of a rule's nodes.
    fn quantifiers(&mut self, nodes: &[usize]) -> Vec<usize> {
        let quantified: Vec<usize> = nodes.iter().copied().filter(|&node| self.own(node).may_be_quantified).collect();
        let step = |node| match self.covert.get(&node).copied() {
            Some(quantifier) => self.step(covert_rule(true), Vec::new(), &[quantifier]),
            None => {
                let below = self.step(node_rule(), Vec::new(), &[]);
                self.step(covert_rule(false), vec![below], &[])
            }
        };
        quantified.into_iter().map(step).collect()
    }

    fn tests(&self, node: usize, features: &[&str]) -> Vec<String> {
        let test =
            |name: &&str| rule::condition(&format!("1.{name}"), [self.value.feature(&self.value.tokens[node], name)]);
        features.iter().map(test).collect()
    }

    fn words_of(&self, top: usize) -> String {
        let words = self.tree.0[self.tree.first_below(top)..=top].iter().flat_map(|below| &below.word);
        let spelt =
            words.map(|word| self.counts.spellings.get(&word.form).and_then(Tally::commonest).unwrap_or(&word.form));
        spelt.map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    fn construction(
        &mut self,
        at: usize,
        (phrase, seen): (&Phrase, &Seen),
        children: &[&(Seen, usize)],
        signal: Option<&Signal>,
    ) {
        let (tree, root) = (self.tree, [self.tree.root()]);
        let constituent = tree.0.get(at);
        let (daughters, nodes) = constituent.map_or((&root[..], &[][..]), |it| (&it.children, &it.nodes));
        let mut below: Vec<usize> = children.iter().map(|child| child.1).chain(self.quantifiers(nodes)).collect();
        let daughter = |(place, &daughter): (usize, &usize)| match signal {
            _ if phrase.children.contains(&daughter) => Daughter::Meaningful,
            Some(signal) if signal.adds_auxiliary && place == 0 => {
                let name = format!("Aux{}", signal.name());
                below.push(self.auxiliary(&name, daughter, phrase.index, signal));
                Daughter::Auxiliary(name)
            }
            _ => Daughter::Empty(tree.term(daughter, self.dmrs), self.words_of(daughter)),
        };
        let action = Action {
            construction: constituent.map(|constituent| constituent.name.clone()),
            daughters: daughters.iter().enumerate().map(daughter).collect(),
            own: nodes.iter().map(|&node| self.own(node)).collect(),
            wiring: phrase.wiring.clone(),
        };
        let states: Vec<_> = children.iter().map(|child| child.0.state(0)).collect();
        self.step(action.rule(&seen.state(0), &states, &phrase.instance).0, below, nodes);
        let punctuation: Punctuation =
            daughters.iter().map(|&it| [&tree.0[it].before, &tree.0[it].after].map(|marks| marks.join(" "))).collect();
        self.counts.productions.count(
            seen,
            &children.iter().map(|child| &child.0).collect::<Vec<_>>(),
            action,
            &punctuation,
        );
    }

    fn auxiliary(&mut self, name: &str, daughter: usize, index: usize, signal: &Signal) -> usize {
        let words = self.words_of(daughter);
        let rule =
            Rule { tree: self.tree.term(daughter, self.dmrs), ..Rule::unary(name.into(), &words, NODE.into(), 1) };
        let node = &self.dmrs.nodes[index];
        let tag = rule::condition("1.upos", [node.parts().map_or("_", |[_, tag, _]| tag)]);
        self.counts.lexicon.add_choice(Choice {
            rule: rule.clone(),
            string: rule::concatenation(rule::words(&words)),
            rivals: name.into(),
            required: [self.tests(index, &["TENSE"]), vec![tag]].concat(),
            signals: self.tests(index, &["PROG", "PERF"]),
            agreement: self.tests(index, node.agreement(signal.is_passive)),
        });
        let below = self.step(node_rule(), Vec::new(), &[]);
        self.step(rule, vec![below], &[])
    }

    /// A word is an item, then a test of its node's properties and, if it is delexicalised, one of its sense.
    fn word(&mut self, at: usize, phrase: &Phrase, seen: &Seen, signal: &Signal) {
        let (item, stem) = self.item(at, phrase);
        let (state, index) = (seen.state(0), &self.dmrs.nodes[phrase.index]);
        let sense = index.parts().filter(|_| stem == Some(phrase.index)).map(|[.., sense]| sense);
        let (rank, mut left, mut rivals) = (state.boundary.rank(), state.spell(), state.name.clone());
        let mut choices = Vec::new();
        if let Some(sense) = sense {
            let unselected = Signal { selected: None, ..signal.clone() };
            let form = format!("Form.{}{}{}", index.node_type(), unselected.name(), state.boundary.suffix());
            let rule = Rule::unary(std::mem::replace(&mut left, form.clone()), "sense", form.clone(), rank);
            let (rivals, signals) = (std::mem::replace(&mut rivals, form), vec![rule::condition("1.xpos", [sense])]);
            choices.push(Choice {
                rule,
                string: "?1".into(),
                rivals,
                required: Vec::new(),
                signals,
                agreement: Vec::new(),
            });
        }
        let is_finite_verb = signal.auxiliaries == 0 && index.node_type() == "v";
        choices.push(Choice {
            rule: Rule::unary(left, "form", item, rank),
            string: "?1".into(),
            rivals,
            required: Vec::new(),
            signals: self.tests(phrase.index, index.signals()),
            agreement: self.tests(phrase.index, if is_finite_verb { index.agreement(signal.is_passive) } else { &[] }),
        });
        // A category says what its head lacks. Tested here, a wrong one never enters the chart.
        if self.settings.annotation != Annotation::None {
            choices[0].required = self.tests(phrase.index, &[VALENCY]);
        }
        for choice in choices.into_iter().rev() {
            self.step(choice.rule.clone(), vec![self.steps.len() - 1], &[]);
            self.counts.lexicon.add_choice(choice);
        }
    }

    /// Gives its nonterminal, and the node whose stem it leaves open.
    fn item(&mut self, at: usize, phrase: &Phrase) -> (String, Option<usize>) {
        let constituent = &self.tree.0[at];
        let word = constituent.word.as_ref().expect("an item is a word");
        let first = &self.dmrs.nodes[constituent.nodes[0]];
        let mut own: Vec<Own> = constituent.nodes.iter().map(|&node| self.own(node)).collect();
        let tag = first.parts().map_or("", |[_, tag, _]| tag);
        // A verb that no rule inflects, such as `is`, has an entry for each of its forms.
        let is_open = self.settings.delexicalisation && first.is_open_class() && (tag != "v" || !word.rules.is_empty());
        if is_open {
            own[0].predicate = Predicate::Open(tag.into());
        }
        let has_constant = !is_open && first.carg.is_some();
        let form =
            if has_constant && first.lemma().to_lowercase() == word.form { first.lemma() } else { self.words_of(at) };
        let stem = (is_open || has_constant && self.settings.delexicalisation).then(|| Stem {
            lemma: first.lemma(),
            predicate: is_open.then(|| first.predicate.clone()),
            tag: tag.into(),
        });
        let mut conditions = rule::own_conditions(&own);
        conditions.extend(
            first
                .carg
                .as_deref()
                .filter(|_| stem.is_none())
                .map(|it| rule::condition(&rule::constant_variable(0), [it])),
        );

        let variant = if stem.is_some() {
            let is_adverb =
                tag == "a" && self.value.feature(&self.value.tokens[constituent.nodes[0]], "Sort[ARG1]") != "x";
            let rules = word.rules.iter().map(String::as_str).filter(|rule| conventions::changes_spelling(rule));
            let kind = if is_open { tag } else { &first.predicate };
            [kind].into_iter().chain(rules).chain(is_adverb.then_some("adverb")).collect::<Vec<_>>().join(".")
        } else {
            form.clone()
        };
        let mut children = Vec::new();
        let graph =
            rule::graph(&phrase.instance, &rule::members(&own, &phrase.wiring, &phrase.instance, &mut children));
        let left = self
            .counts
            .items
            .unspelt((graph.clone(), conditions.clone(), variant.clone()), || format!("Item.{variant}"));
        let tree = rule::tree(&format!("?{}", rule::predicate_variable(0)), Vec::new(), own.len());
        let rule = Rule { left: left.clone(), children, label: variant, graph, tree };
        let below = self.quantifiers(&constituent.nodes);
        self.step(rule.clone(), below, &constituent.nodes);
        self.counts.lexicon.add_item(rule, conditions, form, stem);
        (left, is_open.then_some(constituent.nodes[0]))
    }
}

//! The nonterminals: constructions, annotated with what the rules above them must know.

use super::align::Tree;
use super::compose::Phrase;
use super::{Annotation, Settings, conventions};
use crate::format::dmrs::Dmrs;

pub const START: &str = "S";
pub const PHRASE: &str = "Phrase";
/// How many ever coarser names a phrase has.
pub const LEVELS: usize = 4;
pub type Names = [String; LEVELS];

/// What is passed between a head and the words without meaning that go with it.
#[derive(Clone, Default)]
pub struct Signal {
    /// How many auxiliaries are still to come.
    pub auxiliaries: usize,
    /// The first daughter is such a one.
    pub adds_auxiliary: bool,
    pub is_passive: bool,
    /// A particle or preposition that the head's sense calls for, and that is still to come.
    pub selected: Option<String>,
    /// The word without meaning that the phrase begins with, by which its head selects it.
    pub marker: Option<String>,
    pub is_subject: bool,
    pub is_clause: bool,
}

impl Signal {
    pub fn name(&self) -> String {
        let parts = [
            self.is_passive.then(|| "passive".to_owned()),
            self.is_subject.then(|| "subject".to_owned()),
            (self.auxiliaries > 0).then(|| format!("aux{}", self.auxiliaries)),
            self.selected.as_ref().map(|word| format!("needs-{word}")),
            self.marker.as_ref().map(|word| format!("has-{word}")),
        ];
        parts.into_iter().flatten().flat_map(|part| [".".into(), part]).collect()
    }
}

pub fn signals(tree: &Tree, phrases: &[Option<Phrase>], dmrs: &Dmrs) -> Vec<Signal> {
    let mut signals = vec![Signal::default(); tree.0.len()];
    let first_word = |at: usize| tree.0[tree.first_below(at)].word.as_ref().map(|word| word.form.clone());
    let meaningful =
        || tree.0.iter().zip(phrases).enumerate().filter_map(|(at, (it, phrase))| Some((at, it, phrase.as_ref()?)));
    for (at, constituent, phrase) in meaningful() {
        let (head, index) = (phrase.head().map(|head| &signals[head]), &dmrs.nodes[phrase.index]);
        let is_clause = conventions::takes_subject(&constituent.name) || head.is_some_and(|head| head.is_clause);
        let empty = constituent.children.first().filter(|&&first| phrases[first].is_none());
        let empty = empty.filter(|_| head.is_some() && conventions::takes_complement(&constituent.name));
        let adds_auxiliary = empty.is_some() && !is_clause && index.sort() != "x";
        let mut rules = constituent.word.iter().flat_map(|word| &word.rules);
        let is_passive = rules.any(|rule| conventions::makes_passive(rule)) || head.is_some_and(|head| head.is_passive);
        let marker = empty.filter(|_| !(adds_auxiliary && index.is_tensed())).and_then(|&empty| first_word(empty));
        signals[at] =
            Signal { adds_auxiliary, is_passive: is_passive && !is_clause, marker, is_clause, ..Signal::default() };
    }
    for (at, constituent, phrase) in meaningful().rev() {
        if let (true, Some(&subject)) = (conventions::takes_subject(&constituent.name), constituent.children.first()) {
            signals[subject].is_subject = phrases[subject].as_ref().is_some_and(|it| dmrs.nodes[it.index].is_pronoun());
        }
        let Some(head) = phrase.head() else { continue };
        let sense = dmrs.nodes[phrase.index].parts().map_or("", |[.., sense]| sense);
        let sisters = constituent.children.iter().filter(|&&child| child != head);
        let mut words =
            sisters.filter_map(|&it| if phrases[it].is_some() { signals[it].marker.clone() } else { first_word(it) });
        let selected = words.find(|word| sense.split('-').any(|part| part == word));
        let Signal { auxiliaries, adds_auxiliary, selected: later, is_subject, .. } = signals[at].clone();
        // In "does not go", the verb's auxiliary is a part of its sister.
        let is_in_sister =
            phrase.boundary().has_ltop && phrase.children.iter().any(|&it| it != head && signals[it].adds_auxiliary);
        signals[head].auxiliaries = auxiliaries + usize::from(adds_auxiliary || is_in_sister);
        signals[head].selected = selected.or(later);
        signals[head].is_subject |= is_subject;
    }
    signals
}

/// A derivation has no categories, so they are read off the INDEX and what it still lacks.
fn category(phrase: &Phrase, is_quantified: bool, dmrs: &Dmrs) -> String {
    let pending = || phrase.pending.iter().map(|&link| &dmrs.links[link]);
    let index = &dmrs.nodes[phrase.index];
    let arguments = pending().filter(|link| !link.modifies()).count();
    let kind = match index.sort() {
        _ if pending().any(|link| link.is_restriction()) => return "Det".into(),
        "x" if is_quantified => "NP",
        "x" => "N",
        _ if pending().any(|link| link.modifies()) => "Mod",
        _ => "V",
    };

    if arguments == 0 { kind.into() } else { format!("{kind}{arguments}") }
}

pub fn names(
    (tree, phrases, dmrs): (&Tree, &[Option<Phrase>], &Dmrs),
    signals: &[Signal],
    settings: &Settings,
) -> Vec<Names> {
    let mut parents = vec![START; tree.0.len()];
    tree.0.iter().for_each(|parent| parent.children.iter().for_each(|&child| parents[child] = &parent.name));
    let name = |(at, phrase): (usize, &Option<Phrase>)| {
        let Some(phrase) = phrase else { return Names::default() };
        let Some(constituent) = tree.0.get(at) else { return [START; LEVELS].map(String::from) };
        let is_quantified =
            tree.0[tree.first_below(at)..=at].iter().any(|below| below.quantified.contains(&phrase.index));
        let category = category(phrase, is_quantified, dmrs);
        // A word is known by its predicate, and so by its type, whether or not phrases are.
        let is_typed = settings.types || constituent.word.is_some();
        let node_type = if is_typed { format!(".{}", dmrs.nodes[phrase.index].node_type()) } else { String::new() };
        let (own, signal) = (if constituent.word.is_some() { "word" } else { &constituent.name }, signals[at].name());
        let fine = match settings.annotation {
            Annotation::None => own.to_owned(),
            Annotation::M1c => format!("{own}.{category}"),
            Annotation::M2c => format!("{own}@{}.{category}", parents[at]),
        };
        [
            format!("{fine}{node_type}{signal}"),
            format!("Any.{category}{node_type}{signal}"),
            format!("All.{category}"),
            PHRASE.into(),
        ]
    };
    phrases.iter().enumerate().map(name).collect()
}

//! Induces a synchronous hyperedge replacement grammar from derivations and their DMRS, after Lo, Lam
//! and Cheng (2022).

mod align;
mod annotate;
mod compose;
mod conventions;
mod extract;
mod glue;
mod lexicon;
mod productions;
mod rule;
mod tally;
mod verify;
mod wiring;
mod write;

use crate::choice::choices;
use crate::grammar::{Grammar, GrammarError};
use crate::stream::Analysis;
use crate::value::{Notation, Value};
use align::{Tree, covert_quantifiers};
use extract::Counts;
use verify::Verifier;

#[derive(Clone, Copy, PartialEq)]
pub enum Annotation {
    /// The construction alone.
    None,
    /// With the phrase's category.
    M1c,
    /// With the category and the parent's construction.
    M2c,
}

choices!(Annotation {
    None => "none",
    M1c => "m1c",
    M2c => "m2c",
});

pub struct Settings {
    pub annotation: Annotation,
    pub types: bool,
    pub empty_words: bool,
    pub constraints: bool,
    pub open_externals: bool,
    pub delexicalisation: bool,
    pub quantifier_removal: bool,
    pub fallbacks: bool,
    /// Whether a production weighs what its context-free backbone does.
    pub pcfg: bool,
    /// The most nodes of a lexical item.
    pub max_item: usize,
    /// The most unary constructions in a row, or 0 for any number.
    pub max_unary: usize,
}

/// Why the grammar lacks a sentence's own derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Reason {
    #[error("a lexical item has too many nodes")]
    LargeItem,
    #[error("a chain of unary constructions is too long")]
    LongChain,
    #[error("the derivation gives another graph or tree")]
    Different,
}

pub struct Induced {
    pub grammar: String,
    /// For each sentence, whether its derivation evaluates to its graph and its tree.
    pub outcomes: Vec<Result<(), Reason>>,
}

pub fn induce(analyses: &[Analysis], settings: &Settings) -> Result<Induced, GrammarError> {
    let mut trees: Vec<Tree> = analyses.iter().map(Tree::of).collect();
    Tree::settle_chains(&mut trees, analyses);
    let values: Vec<Value> = analyses.iter().map(|analysis| analysis.dmrs.value(Notation::Hypergraph)).collect();
    let mut counts = Counts::default();
    trees.iter().for_each(|tree| counts.learn_spellings(tree));
    let sentences = trees.iter_mut().zip(analyses).zip(&values);
    let derivations: Vec<_> =
        sentences.map(|((tree, it), value)| counts.extract(tree, &it.dmrs, value, settings)).collect();
    if let Some(Err(reason)) = derivations.first().filter(|_| derivations.iter().all(Result::is_err)) {
        return Err(GrammarError::new(format!("no sentence gives a whole derivation; in the first, {reason}")));
    }

    let mut levels = counts.productions.entries(settings);
    if settings.fallbacks {
        levels[annotate::LEVELS - 1]
            .extend(glue::entries(counts.productions.boundaries(), settings.quantifier_removal));
    }
    levels[0].extend(counts.lexicon.entries(settings.quantifier_removal));
    let (ordinary, labels) = write::grammar(&levels[..1]);
    let grammar = Grammar::from_text(&ordinary)?;
    let verifier = Verifier::new(&grammar.0, labels);
    let outcomes = derivations.into_iter().enumerate().map(|(at, steps)| {
        let (dmrs, tree) = (&analyses[at].dmrs, &trees[at]);
        verifier
            .gives(&steps?, (dmrs, &values[at]), &tree.term(tree.root(), dmrs))
            .then_some(())
            .ok_or(Reason::Different)
    });
    Ok(Induced { outcomes: outcomes.collect(), grammar: write::grammar(&levels).0 })
}

/// The tree that an induced grammar should give, and the numbers of the nodes that do not count in it.
pub fn expected_tree(analysis: &Analysis) -> (String, Vec<usize>) {
    let (mut tree, covert) = (Tree::of(analysis), covert_quantifiers(&analysis.dmrs));
    tree.note_quantifiers(&analysis.dmrs, &covert);
    (tree.term(tree.root(), &analysis.dmrs), covert.keys().map(|node| node + 1).collect())
}

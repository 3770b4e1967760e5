//! Lets a word with white space in it, like `'the soup'`, match the run of its words as well.
//!
//! A string is written with spaces and read back word by word, so such a *phrase* comes back in pieces. It
//! still matches one input word too, as a form in CoNLL-U may have a space. No piece has white space, so the
//! next input word decides between the two readings, and no derivation is found twice.

use super::lower::MAX_PATTERN_SIZE;
use super::shape::Place;
use super::{Call, Patterns, Production, Terminal};
use crate::diagnostic::RawDiagnostic;
use crate::grammar::{InterpretationId, Irtg, RuleId};
use crate::symbol::{LabelSet, Symbol};
use crate::value::Notation;

/// Follows each production that has a phrase with a copy that has its words.
pub fn split(grammar: &Irtg, interpretation: InterpretationId, patterns: &mut Patterns) -> Result<(), RawDiagnostic> {
    if grammar.algebra(interpretation).notation() != Notation::String {
        return Ok(());
    }
    let owners = patterns.owners();
    for state in patterns.states.indices() {
        for mut production in std::mem::take(&mut patterns.states[state].productions) {
            let copy = match production.rule().or_else(|| owners.get(&state).copied()) {
                Some(rule) => split_production(grammar, rule, &mut production, patterns)?,
                None => None,
            };
            patterns.states[state].productions.extend([production].into_iter().chain(copy));
        }
    }
    Ok(())
}

/// Gives the copy, in which the first phrase is spelt out. That phrase stays in the production so that a
/// lexicon is still indexed by its words. Each later one gets a state, or n phrases would need 2^n copies.
fn split_production(
    grammar: &Irtg,
    rule: RuleId,
    production: &mut Production,
    patterns: &mut Patterns,
) -> Result<Option<Production>, RawDiagnostic> {
    let terminals = production.terminals.iter().enumerate();
    let phrases: Vec<(usize, Vec<Symbol>)> =
        terminals.filter_map(|(index, terminal)| Some((index, words_of(grammar, rule, terminal)?))).collect();
    let Some(((first, words), later)) = phrases.split_first() else { return Ok(None) };
    if phrases.iter().any(|(_, words)| production.terminals.len() + words.len() > MAX_PATTERN_SIZE) {
        let message = format!("cannot parse with a term of more than {MAX_PATTERN_SIZE} nodes or edges");
        return Err(RawDiagnostic::error(grammar.rules[rule].span, message).hint("split the rule"));
    }
    for (index, words) in later.iter().rev() {
        let (phrase, state) = (production.terminals.remove(*index), patterns.add_state(2));
        production.calls.push(Call::new(state, phrase.nodes.clone(), Place::Same));
        let mut whole = Production::part(2);
        whole.terminals.push(Terminal { nodes: whole.externals.clone(), ..phrase });
        let run = spelt_out(&whole, 0, words);
        patterns.states[state].productions.extend([whole, run]);
    }
    Ok(Some(spelt_out(production, *first, words)))
}

/// None unless the terminal is a phrase. A variable is none even if it allows just one label, since it
/// stands for one input word.
fn words_of(grammar: &Irtg, rule: RuleId, terminal: &Terminal) -> Option<Vec<Symbol>> {
    let &[label] = terminal.labels.members()? else { return None };
    let is_variable = terminal.binding.is_some_and(|binding| usize::from(binding) < grammar.variables(rule).len());
    Some(grammar.symbols.words(label)).filter(|words| !words.is_empty() && !is_variable)
}

/// The production with a chain of words for one terminal. The first word has its binding and conditions.
fn spelt_out(production: &Production, index: usize, words: &[Symbol]) -> Production {
    let (old, mut copy) = (&production.terminals[index], production.clone());
    let mut nodes = vec![old.nodes[0]];
    nodes.extend(words[1..].iter().map(|_| copy.add_node()));
    nodes.push(old.nodes[1]);
    let chain = words.iter().zip(nodes.windows(2)).enumerate().map(|(position, (&word, ends))| {
        let terminal = Terminal { labels: LabelSet::only(word), nodes: ends.into(), ..old.clone() };
        if position == 0 { terminal } else { Terminal { binding: None, guards: Vec::new(), ..terminal } }
    });
    copy.terminals.splice(index..=index, chain);
    copy
}

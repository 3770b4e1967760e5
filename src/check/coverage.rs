//! How a grammar fares on a corpus: which rules it uses, what none of them covers, and which ones tie.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::ties::Ties;
use crate::format::excerpt;
use crate::grammar::{Irtg, RuleId};
use crate::option_names::OptionNames;
use crate::stream::Input;
use crate::translate::{Translation, Translator};
use crate::value::Words;

const MAX_UNUSED_LISTED: usize = 50;

#[derive(Default)]
pub struct Coverage {
    uses: FxHashMap<RuleId, usize>,
    /// By label, head's UPOS and dependent's UPOS: how many, and the first input with one.
    uncovered: BTreeMap<[String; 3], (usize, String)>,
    pub ties: Ties,
}

impl Coverage {
    pub fn add(&mut self, translator: &Translator, input: &Input, id: &str, translation: Option<&Translation>) {
        if let Some(translation) = translation {
            let tree = &translation.derivations[0].tree;
            return tree.uses().for_each(|node| *self.uses.entry(tree.rule(node)).or_default() += 1);
        }
        let diagnosis = translator.diagnose(input).unwrap_or_default();
        let value = &input.values[diagnosis.input];
        let words = Words::of(value);
        let upos =
            |word: Option<usize>| word.and_then(|word| value.token(word)).map_or("_", |token| value.str(token.upos));
        for edge in diagnosis.edges {
            let (head, dependent) = match *value.graph.nodes(edge) {
                [head, dependent] if !value.notation.is_ordered() => {
                    (upos(words.edge(head)), upos(words.edge(dependent)))
                }
                _ => ("(word)", upos(Some(edge))),
            };
            self.uncovered.entry([value.label(edge), head, dependent].map(excerpt)).or_insert((0, id.into())).0 += 1;
        }
    }

    /// Adds what came of later inputs.
    pub fn merge(&mut self, later: Self) {
        self.ties.merge(later.ties);
        later.uses.into_iter().for_each(|(rule, count)| *self.uses.entry(rule).or_default() += count);
        later
            .uncovered
            .into_iter()
            .for_each(|(key, (count, id))| self.uncovered.entry(key).or_insert((0, id)).0 += count);
    }

    pub fn write(&self, grammar: &Irtg, names: &OptionNames, out: &mut String) {
        let row = |rule: RuleId| vec![grammar.spell_rule(rule), grammar.sources.place(grammar.rules[rule].span)];
        let mut used: Vec<_> = self.uses.iter().collect();
        used.sort_by_key(|&(rule, count)| (std::cmp::Reverse(count), rule));
        let rows = used.into_iter().map(|(&rule, count)| [vec![count.to_string()], row(rule)].concat());
        table("Rules in the best derivations", &["uses", "rule", "place"], rows.collect(), out);

        let unused: Vec<RuleId> = grammar.rules.indices().filter(|rule| !self.uses.contains_key(rule)).collect();
        let mut rows: Vec<_> = unused.iter().take(MAX_UNUSED_LISTED).map(|&rule| row(rule)).collect();
        rows.extend(
            (unused.len() > rows.len()).then(|| vec![format!("and {} more", unused.len() - MAX_UNUSED_LISTED)]),
        );
        table("Rules never used", &["rule", "place"], rows, out);

        let mut uncovered: Vec<_> = self.uncovered.iter().collect();
        uncovered.sort_by_key(|(_, (count, _))| std::cmp::Reverse(count));
        let rows =
            uncovered.into_iter().map(|(key, (count, id))| [&key[..], &[count.to_string(), id.clone()]].concat());
        table("What no rule covers", &["relation", "head", "dependent", "count", "example"], rows.collect(), out);

        table("Ties that change the output", &Ties::HEADER, self.ties.rows(grammar), out);
        out.extend(self.ties.caveat(names));
    }
}

fn table(title: &str, header: &[&str], mut rows: Vec<Vec<String>>, out: &mut String) {
    if rows.is_empty() {
        return out.extend(["\n", title, ": none\n"]);
    }
    rows.insert(0, header.iter().map(|&name| name.into()).collect());
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0).min(60)
    };
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    out.extend(["\n", title, ":\n"]);
    for row in &rows {
        row.iter()
            .zip(&widths)
            .for_each(|(cell, width)| write!(out, "  {cell:width$}").expect("a string takes any text"));
        out.truncate(out.trim_end().len());
        out.push('\n');
    }
}

//! The message for an input that has no derivation.

use rustc_hash::FxHashSet;

use crate::compile::Program;
use crate::compile::plan::Step;
use crate::format::excerpt;
use crate::grammar::Irtg;
use crate::symbol::{LabelSet, Symbol};
use crate::value::{Notation, Value};

/// The labels that some pattern has, by rank.
pub struct KnownLabels {
    listed: FxHashSet<(Symbol, usize)>,
    open: FxHashSet<(LabelSet, usize)>,
}

impl KnownLabels {
    pub fn of(program: &Program) -> Self {
        let mut known = Self { listed: FxHashSet::default(), open: FxHashSet::default() };
        for step in program.plans.iter().flat_map(|plan| &plan.steps) {
            let Step::Scan(scan) = step else { continue };
            match scan.labels.members() {
                Some(labels) => known.listed.extend(labels.iter().map(|&label| (label, scan.arguments.len()))),
                None => drop(known.open.insert((scan.labels.clone(), scan.arguments.len()))),
            }
        }
        known
    }

    /// Names the first label that no rule has, if there is one.
    pub fn message(&self, grammar: &Irtg, value: &Value) -> String {
        let is_unknown = |&edge: &usize| {
            let (label, rank) = (grammar.symbols.classify(value.label(edge)), value.graph.nodes(edge).len());
            !self.listed.contains(&(label, rank))
                && !self.open.iter().any(|open| open.1 == rank && open.0.contains(label))
        };
        let Some(edge) = (0..value.graph.edge_count()).find(is_unknown) else {
            return format!("no derivation gives this {}", value.notation.name());
        };
        let kind = match (value.notation, value.graph.nodes(edge).len()) {
            (Notation::Tree, _) => "tree node",
            (Notation::String, _) | (_, 1) => "word",
            _ => "relation",
        };
        format!("no rule covers the {kind} `{}`", excerpt(value.label(edge)))
    }
}

//! Compares graphs as sets of labels, and of edges between labels. No node needs a partner.

use std::borrow::Cow;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{Figure, Measure, Overlap};
use crate::symbol::composed;
use crate::value::{Notation, Value, Words};

/// An edge's label, with those of its nodes.
type LabelledEdge<'a> = (Cow<'a, str>, Vec<Option<Cow<'a, str>>>);

#[derive(Default)]
struct LabelSets<'a> {
    nodes: FxHashSet<Cow<'a, str>>,
    edges: FxHashSet<LabelledEdge<'a>>,
}

impl<'a> LabelSets<'a> {
    fn of(value: &'a Value) -> Self {
        let (words, mut sets) = (Words::of(value), Self::default());
        for (label, nodes) in value.graph.edges().filter(|_| !value.notation.is_ordered()) {
            let label = composed(value.str(label.text));
            if nodes.len() == 1 {
                sets.nodes.insert(label);
            } else {
                sets.edges.insert((label, nodes.iter().map(|&node| words.label(node).map(composed)).collect()));
            }
        }
        sets
    }
}

/// The share of the gold graph's edges that the system's has too, where an edge is its label with those of its nodes.
/// None if the gold has no edges, or is a string or a tree.
///
/// With a hypothesis as the gold and an [expanded](crate::Definitions::expand) premise, it is a score of entailment.
///
/// ```
/// use irtg::{Kind, Value, edge_recall};
///
/// let hypothesis = Value::parse(Kind::Graph, "(s / see :1 (c / cat) :2 (d / dog))")?;
/// let premise = Value::parse(Kind::Graph, "(s / see :1 (c / cat :0 (o / old)))")?;
/// assert_eq!(edge_recall(&hypothesis, &premise), Some(0.5));
/// # Ok::<(), irtg::Error>(())
/// ```
pub fn edge_recall(gold: &Value, system: &Value) -> Option<f64> {
    let mut overlap = Overlap::default();
    add(&mut overlap, &LabelSets::of(gold).edges, &LabelSets::of(system).edges);
    (overlap.gold.total > 0).then(|| overlap.recall())
}

/// Each pair is a gold graph and the system's, if it has one.
pub fn measures<'a>(pairs: impl Iterator<Item = (&'a Value, Option<&'a Value>)>) -> Vec<Measure> {
    let (mut nodes, mut edges, nothing) = (Overlap::default(), Overlap::default(), Value::new(Notation::Graph));
    for (gold, answer) in pairs {
        let [gold, system] = [gold, answer.unwrap_or(&nothing)].map(LabelSets::of);
        add(&mut nodes, &gold.nodes, &system.nodes);
        add(&mut edges, &gold.edges, &system.edges);
    }
    vec![
        Measure { key: "nodes", title: "nodes", figure: Figure::Overlap(nodes) },
        Measure { key: "edges", title: "edges", figure: Figure::Overlap(edges) },
    ]
}

fn add<T: Hash + Eq>(overlap: &mut Overlap, gold: &FxHashSet<T>, system: &FxHashSet<T>) {
    let shared = gold.intersection(system).count();
    overlap.gold.add(gold.len(), gold.len() - shared);
    overlap.system.add(system.len(), system.len() - shared);
}

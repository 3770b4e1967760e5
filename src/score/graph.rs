//! Node, edge and exact-match scores of graphs.

use super::align::Alignment;
use super::{Figure, Measure, Overlap};
use crate::value::{Notation, Value};

/// Each pair is a gold graph and the system's, if it has one.
pub fn measures<'a>(pairs: impl Iterator<Item = (&'a Value, Option<&'a Value>)>) -> Vec<Measure> {
    let (mut nodes, mut edges, mut exact) = (Overlap::default(), Overlap::default(), 0);
    let edge_count = |value: &Value| value.graph.edges().filter(|(_, nodes)| nodes.len() != 1).count();
    let nothing = Value::new(Notation::Graph);
    for (gold, answer) in pairs {
        let system = answer.unwrap_or(&nothing);
        let alignment = Alignment::of(gold, system);
        nodes.gold.add(gold.graph.node_count as usize, alignment.lost_nodes().count());
        nodes.system.add(system.graph.node_count as usize, alignment.gained_nodes().count());
        edges.gold.add(edge_count(gold), alignment.lost_edges().count());
        edges.system.add(edge_count(system), alignment.gained_edges().count());
        exact += usize::from(answer.is_some() && alignment.is_exact());
    }
    vec![
        Measure { key: "nodes", title: "nodes", figure: Figure::Overlap(nodes) },
        Measure { key: "edges", title: "edges", figure: Figure::Overlap(edges) },
        Measure { key: "exact", title: "exact match", figure: Figure::Records(exact) },
    ]
}

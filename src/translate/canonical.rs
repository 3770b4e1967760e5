//! A form of a value that does not depend on the order of its nodes and edges.

use crate::hypergraph::{Node, scramble};
use crate::limits::{Budget, Exceeded};
use crate::value::Value;

/// Values with equal forms are isomorphic. The converse holds unless a graph has nodes that look
/// alike from any distance and yet are not symmetric, as only very regular graphs do.
#[derive(PartialEq, Eq, Hash)]
pub struct CanonicalForm {
    node_count: u32,
    marked: Vec<u32>,
    edges: Vec<(String, Vec<u32>)>,
}

impl CanonicalForm {
    /// The top counts only if `is_rooted`. Token numbers never do.
    pub fn of(value: &Value, is_rooted: bool, budget: &mut Budget) -> Result<Self, Exceeded> {
        if value.notation.is_ordered() {
            return Ok(Self { node_count: 0, marked: Vec::new(), edges: vec![(value.to_string(), Vec::new())] });
        }
        let marked: Vec<Node> =
            value.top.filter(|_| is_rooted).into_iter().chain(value.externals.iter().copied()).collect();
        let mut colours = vec![0; value.graph.node_count as usize];
        marked.iter().enumerate().for_each(|(position, &node)| colours[node] = scramble((colours[node], position + 1)));
        let mut order: Vec<Node> = value.graph.all_nodes().collect();
        let mut classes = 0;
        while classes < order.len() {
            budget.work(8 * (value.graph.edge_count() + order.len()))?;
            colours = value.graph.refined(&colours, |label| value.str(label.text));
            order.sort_by_key(|&node| colours[node]);
            let alike = || order.chunk_by(|&one, &other| colours[one] == colours[other]);
            if std::mem::replace(&mut classes, alike().count()) >= classes {
                // Nothing tells the nodes of this class apart, so one is as good as another.
                let chosen = alike().find(|class| class.len() > 1).map(|class| class[0]);
                chosen.into_iter().for_each(|node| colours[node] = scramble((colours[node], classes + 1)));
            }
        }
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&node, number)| numbers[node] = number);
        let renumber = |nodes: &[Node]| nodes.iter().map(|&node| numbers[node]).collect::<Vec<_>>();
        let mut edges: Vec<_> =
            value.graph.edges().map(|(label, nodes)| (value.str(label.text).to_owned(), renumber(nodes))).collect();
        edges.sort_unstable();
        Ok(Self { node_count: value.graph.node_count, marked: renumber(&marked), edges })
    }
}

//! A pattern, and the order in which its parts are matched.

use super::label::LabelTest;
use crate::value::Field;

/// A test of a node's token, such as `upos=VERB`.
#[derive(Clone, Debug)]
pub struct Condition {
    pub field: Field,
    pub test: LabelTest,
    pub is_negated: bool,
}

#[derive(Clone, Debug, Default)]
pub struct PatternNode {
    /// None for a constant, as in `:polarity -`.
    pub variable: Option<String>,
    pub label: Option<LabelTest>,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
pub struct PatternEdge {
    pub source: usize,
    pub target: usize,
    pub label: LabelTest,
}

/// Takes an edge of the graph for an edge of the pattern, of which at least one end is bound.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub edge: usize,
    /// The other end, unless that is bound too.
    pub binds: Option<usize>,
}

/// One PENMAN graph. It is connected, since it is written as a tree.
#[derive(Clone, Debug)]
pub struct Subgraph {
    pub nodes: Vec<PatternNode>,
    pub edges: Vec<PatternEdge>,
    /// The nodes, with the most selective first. The search starts at that one.
    pub by_selectivity: Vec<usize>,
    pub steps: Vec<Step>,
    /// Where an operator's path begins or ends: the first node that no edge points to, or else the top.
    pub root: usize,
}

/// What must lead from the root of one subgraph to that of another.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub max_length: usize,
    pub is_directed: bool,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub first: Subgraph,
    /// An operator's path and its second operand.
    pub second: Option<(Path, Subgraph)>,
}

impl PatternNode {
    fn selectivity(&self) -> (u8, usize) {
        (self.label.as_ref().map_or(0, LabelTest::selectivity), self.conditions.len())
    }
}

impl Subgraph {
    /// A wrong choice should fail early. So an edge between bound nodes is checked at once, and otherwise the search
    /// goes on to the most selective neighbour. `(v / .* :1 (s / .*) :2 (o / cake))` is matched as `o`, `v`, `s`.
    pub fn new(nodes: Vec<PatternNode>, edges: Vec<PatternEdge>) -> Self {
        let mut by_selectivity: Vec<usize> = (0..nodes.len()).collect();
        by_selectivity.sort_by_key(|&node| std::cmp::Reverse(nodes[node].selectivity()));
        let (mut is_bound, mut is_planned) = (vec![false; nodes.len()], vec![false; edges.len()]);
        is_bound[by_selectivity[0]] = true;
        let next_step = || {
            let possible = (0..edges.len()).rev().filter(|&edge| !is_planned[edge]).filter_map(|edge| {
                let ends = [edges[edge].source, edges[edge].target];
                let binds = ends.into_iter().find(|&end| !is_bound[end]);
                ends.iter().any(|&end| is_bound[end]).then_some(Step { edge, binds })
            });
            let step = possible.max_by_key(|step| {
                let of_node = step.binds.map(|node| nodes[node].selectivity());
                (step.binds.is_none(), of_node, edges[step.edge].label.selectivity())
            })?;
            is_planned[step.edge] = true;
            step.binds.into_iter().for_each(|node| is_bound[node] = true);
            Some(step)
        };
        let steps = std::iter::from_fn(next_step).collect();
        let root = (0..nodes.len()).find(|&node| edges.iter().all(|edge| edge.target != node)).unwrap_or(0);
        Self { nodes, edges, by_selectivity, steps, root }
    }
}

impl Pattern {
    /// In the order in which a match lists them.
    pub fn nodes(&self) -> impl Iterator<Item = &PatternNode> {
        self.first.nodes.iter().chain(self.second.iter().flat_map(|second| &second.1.nodes))
    }
}

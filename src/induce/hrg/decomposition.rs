//! Edge-mapped tree decompositions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Strategy;
use crate::hypergraph::Node;
use crate::value::Value;

/// A rule with more nodes or children than this could not be parsed with.
pub const MAX_RULE_WIDTH: usize = 1000;

/// A node of the decomposition.
#[derive(Default)]
pub struct Bag {
    /// None for the first rule of `r-top`, and in a graph without edges.
    pub edge: Option<usize>,
    /// The graph's nodes that the parent has too: those of the edge, then the others as the bags
    /// below first use them.
    pub shared: Vec<Node>,
    /// At the root, the nodes that have no edge.
    pub lone: Vec<Node>,
    pub children: Vec<usize>,
}

#[derive(Debug)]
pub struct TooWide;

/// Each bag comes before its children, so the root is the first.
pub fn decompose(value: &Value, strategy: Strategy) -> Result<Vec<Bag>, TooWide> {
    let mut bags = arrange(value, strategy);
    let mut degrees = vec![0; value.graph.node_count as usize];
    value.graph.tentacles().iter().chain(&value.externals).for_each(|&node| degrees[node] += 1);
    let mut open: Vec<IndexMap<Node, u32, FxBuildHasher>> = bags.iter().map(|_| IndexMap::default()).collect();
    for (index, bag) in bags.iter_mut().enumerate().rev() {
        let own = bag.edge.into_iter().flat_map(|edge| value.graph.nodes(edge)).map(|&node| (node, 1));
        let mut uses = IndexMap::default();
        for (node, count) in own.chain(bag.children.iter().flat_map(|&child| std::mem::take(&mut open[child]))) {
            *uses.entry(node).or_default() += count;
        }
        if uses.len().max(bag.children.len()) > MAX_RULE_WIDTH {
            return Err(TooWide);
        }
        uses.retain(|&node, count| *count < degrees[node]);
        bag.shared = uses.keys().copied().collect();
        open[index] = uses;
    }
    bags[0].shared.clone_from(&value.externals);
    bags[0].lone = value.graph.all_nodes().filter(|&node| degrees[node] == 0).collect();
    if bags[0].lone.len() > MAX_RULE_WIDTH { Err(TooWide) } else { Ok(bags) }
}

/// One tree of the strategy's trees. Each component hangs from the first edge of the one before it.
fn arrange(value: &Value, strategy: Strategy) -> Vec<Bag> {
    let (mut children, mut roots) = (vec![Vec::new(); value.graph.edge_count()], Vec::new());
    for (edge, parent) in strategy.parents(value).into_iter().enumerate() {
        match parent {
            Some(parent) => children[parent as usize].push(edge),
            None => roots.push(edge),
        }
    }
    for siblings in children.iter_mut().chain([&mut roots]) {
        siblings.sort_by_key(|&edge| value.label(edge));
    }
    let has_own_root = strategy == Strategy::RTop || roots.is_empty();
    if !has_own_root {
        roots.windows(2).for_each(|pair| children[pair[0]].push(pair[1]));
    }
    let mut bags = vec![Bag { edge: (!has_own_root).then(|| roots[0]), ..Bag::default() }];
    let mut next = 0;
    while let Some(bag) = bags.get(next) {
        let (below, first) = (bag.edge.map_or(&roots, |edge| &children[edge]), bags.len());
        bags[next].children = (first..first + below.len()).collect();
        bags.extend(below.iter().map(|&edge| Bag { edge: Some(edge), ..Bag::default() }));
        next += 1;
    }
    bags
}

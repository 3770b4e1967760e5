//! The four ways to arrange a graph's edges in a tree.

use super::arborescence::{self, Arc};
use crate::choice::choices;
use crate::hypergraph::{Groups, Node};
use crate::value::{Value, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// One chain, in the order of a depth-first search.
    Linear,
    /// The tree of a depth-first search.
    Dfs,
    /// The tree with the most head-to-tail steps.
    Top,
    /// The same, with a first rule that starts at every root.
    RTop,
}

choices!(Strategy {
    Linear => "linear",
    Dfs => "dfs",
    Top => "top",
    RTop => "r-top",
});

impl Strategy {
    /// Each edge's parent. An edge without one begins a tree of its own.
    pub fn parents(self, value: &Value) -> Vec<Option<u32>> {
        let visits = depth_first(value);
        if matches!(self, Self::Top | Self::RTop) {
            return topological(value, &visits, self == Self::RTop);
        }
        let mut parents = vec![None; visits.len()];
        let mut previous = None;
        for &Visit { edge, parent } in &visits {
            parents[edge as usize] = if self == Self::Linear { previous } else { parent };
            previous = Some(edge);
        }
        parents
    }
}

pub fn is_head_to_tail(earlier: &[Node], later: &[Node]) -> bool {
    earlier.last().is_some_and(|head| later.first() == Some(head))
}

#[derive(Clone, Copy)]
struct Visit {
    edge: u32,
    parent: Option<u32>,
}

/// The edges at each node: its labels, those that leave it, then the others. Labels settle ties, so
/// that the order in which a graph was written matters little.
fn incidences(value: &Value) -> Groups<u32> {
    let graph = &value.graph;
    let mut incidences = Groups::default();
    let pairs = graph.edges().zip(0..).flat_map(|((_, nodes), edge)| nodes.iter().map(move |&node| (node, edge)));
    incidences.refill(graph.node_count as usize, pairs);
    let words = Words::of(value);
    for node in graph.all_nodes() {
        incidences.get_mut(node).sort_by_key(|&edge| {
            let nodes = graph.nodes(edge as usize);
            let far_label = nodes.iter().find(|&&far| far != node).and_then(|&far| words.label(far));
            (nodes.len() > 1, nodes[0] != node, value.label(edge as usize), far_label)
        });
    }
    incidences
}

/// The search starts at the top, and goes along edges either way. Its edges hang from the label of the
/// node that they were taken at, or else from the edge that led there.
fn depth_first(value: &Value) -> Vec<Visit> {
    let (graph, incidences) = (&value.graph, incidences(value));
    let mut is_taken = vec![false; graph.edge_count()];
    let mut is_entered = vec![false; graph.node_count as usize];
    let mut visits = Vec::new();
    for start in value.top.into_iter().chain(graph.all_nodes()) {
        let mut open = vec![(start, None, 0)];
        while let Some((node, parent, next)) = open.pop() {
            if next == 0 && std::mem::replace(&mut is_entered[node], true) {
                continue;
            }
            let Some(&edge) = incidences.get(node).get(next) else { continue };
            let (is_new, nodes) = (!std::mem::replace(&mut is_taken[edge as usize], true), graph.nodes(edge as usize));
            open.push((
                node,
                if is_new && (nodes.len() == 1 || parent.is_none()) { Some(edge) } else { parent },
                next + 1,
            ));
            if is_new {
                visits.push(Visit { edge, parent });
                open.extend(nodes.iter().rev().map(|&far| (far, Some(edge), 0)));
            }
        }
    }
    let without_nodes = (0..is_taken.len() as u32).filter(|&edge| !is_taken[edge as usize]);
    visits.extend(without_nodes.map(|edge| Visit { edge, parent: None }));
    visits
}

/// Stands between the edges at a node, which would otherwise need an arc for each pair of them.
#[derive(Clone, Copy)]
enum Junction {
    /// From the edges that end at the node.
    Arriving,
    /// To the edges that begin there.
    Leaving,
    /// From and to any edge there.
    Touching,
}

/// The paper's minimum spanning tree, in which a step costs 1 unless it is head to tail. Of equal trees
/// it takes one that goes through the nodes' labels, and then one that keeps to the search's order.
fn topological(value: &Value, visits: &[Visit], is_rooted: bool) -> Vec<Option<u32>> {
    const DETOUR: i128 = 1 << 48;
    const TURN: i128 = 1 << 72;
    const NEW_TREE: i128 = 1 << 96;
    let edge_count = visits.len() as u32;
    let root = edge_count + 3 * value.graph.node_count;
    let junction = |node: Node, kind: Junction| edge_count + 3 * node.raw() + kind as u32;
    let mut arcs = Vec::new();
    // The tree spans another graph, whose nodes are the value's edges, then the junctions, then the root.
    let mut arc = |from, to, cost| arcs.push(Arc { from: Node::from_raw(from), to: Node::from_raw(to), cost });
    for (&Visit { edge, .. }, order) in visits.iter().zip(0..) {
        let nodes = value.graph.nodes(edge as usize);
        let detour = if nodes.len() == 1 { 0 } else { DETOUR };
        arc(root, edge, NEW_TREE + 2 * detour + order);
        match *nodes {
            [] => {}
            [node] => {
                arc(junction(node, Junction::Arriving), edge, 0);
                arc(edge, junction(node, Junction::Leaving), 0);
            }
            [first, .., last] => {
                arc(junction(first, Junction::Leaving), edge, 0);
                arc(edge, junction(last, Junction::Arriving), order);
                arc(junction(last, Junction::Arriving), junction(last, Junction::Leaving), DETOUR);
            }
        }
        for &node in nodes.iter().filter(|_| !is_rooted) {
            arc(edge, junction(node, Junction::Touching), detour + order);
            arc(junction(node, Junction::Touching), edge, TURN);
        }
    }
    let parents = arborescence::parents(root + 1, Node::from_raw(root), &arcs);
    let parent = |edge: u32| {
        let above = std::iter::successors(Some(Node::from_raw(edge)), |&node| parents[node]);
        above.skip(1).map(Node::raw).find(|&node| node < edge_count)
    };
    (0..edge_count).map(parent).collect()
}

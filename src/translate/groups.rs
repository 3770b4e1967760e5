//! Groups: nodes that stand for several others, as `member_s` makes them.
//!
//! In "Ann and Tom sing and dance" each subject has an edge from each verb. No rule can build that for any
//! number of both, since it reaches only a fixed number of nodes. So the verbs' edges go to one group node,
//! and are copied to its members when the value is complete:
//!
//! ```text
//! sing ─┐        ┌─ Ann          sing ──▶ Ann ◀── dance
//!       ├─▶ group┤          ⇒
//! dance ┘        └─ Tom          sing ──▶ Tom ◀── dance
//! ```
//!
//! An input has no group nodes. To parse it, they are put back where several nodes have the same edges.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{MEMBER, Machine};
use crate::compile::EdgeKey;
use crate::hypergraph::Node;
use crate::limits::{Budget, Exceeded};
use crate::symbol::Symbols;
use crate::value::{End, Label, Value};

type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// Gives each member a copy of its group's edges. The group's node becomes its first member's, so that no
/// node needs a new number. Returns the edge that each new one is a copy of.
pub fn distribute(
    machine: &mut Machine<Label>,
    memberships: &[usize],
    dropped: &[usize],
    budget: &mut Budget,
) -> Result<Vec<usize>, Exceeded> {
    let (graph, classes) = machine.parts();
    let mut direct: Map<Node, Vec<Node>> = Map::default();
    for &edge in memberships {
        let [group, member] = [0, 1].map(|end| classes.find(graph.nodes(edge)[end]));
        direct.entry(group).or_default().push(member);
    }
    let mut members: Map<Node, Vec<Node>> = Map::default();
    for &group in direct.keys() {
        // A member may be a group itself.
        let (mut reached, mut next) = (IndexSet::<Node, FxBuildHasher>::from_iter([group]), 0);
        while let Some(node) = reached.get_index(next).copied() {
            reached.extend(direct.get(&node).into_iter().flatten());
            next += 1;
        }
        budget.work(reached.len())?;
        let leaves: Vec<Node> = reached.into_iter().filter(|node| !direct.contains_key(node)).collect();
        members.extend((!leaves.is_empty()).then_some((group, leaves)));
    }
    let mut originals = Vec::new();
    for edge in (0..graph.edge_count()).filter(|edge| dropped.binary_search(edge).is_err()) {
        let &[source, target] = graph.nodes(edge) else { continue };
        let ends = [source, target].map(|node| [classes.find(node)]);
        let [sources, targets] = ends.each_ref().map(|end| members.get(&end[0]).map_or(&end[..], Vec::as_slice));
        budget.store(48 * (sources.len() * targets.len() - 1))?;
        for pair in sources.iter().flat_map(|&source| targets.iter().map(move |&target| [source, target])).skip(1) {
            graph.add_edge(*graph.label(edge), pair);
            originals.push(edge);
        }
    }
    members.iter().for_each(|(&group, members)| classes.join(group, members[0]));
    Ok(originals)
}

/// Nodes that all have the same edges to two or more others.
pub struct Biclique {
    /// Each node with those edges, in one order.
    members: Vec<(Node, Vec<usize>)>,
}

/// The groups that a graph may have had. `roles` are the edges that a grammar's groups can have.
pub fn bicliques(value: &Value, symbols: &Symbols, roles: &[EdgeKey]) -> Vec<Biclique> {
    /// An edge as seen from one end: the node at the other, the label, and which end it is.
    type Tie<'a> = (Node, &'a str, usize);
    let mut ties: Vec<(Node, Tie, usize)> = Vec::new();
    for (edge, (_, nodes)) in value.graph.edges().enumerate().filter(|(_, (_, nodes))| nodes.len() == 2) {
        let label = value.label(edge);
        for (tentacle, end) in [End::SOURCE, End::TARGET].into_iter().enumerate() {
            if roles.contains(&(Some(symbols.classify(label)), end)) || roles.contains(&(None, end)) {
                ties.push((nodes[tentacle], (nodes[1 - tentacle], label, tentacle), edge));
            }
        }
    }
    ties.sort_unstable();
    // Dropping the nodes with one neighbour, and the ties that one node alone has, can leave more such.
    loop {
        let before = ties.len();
        let has_several = |own: &&[(Node, Tie, usize)]| own[0].1.0 != own[own.len() - 1].1.0;
        ties = ties.chunk_by(|one, other| one.0 == other.0).filter(has_several).flatten().copied().collect();
        let mut counts: FxHashMap<Tie, usize> = FxHashMap::default();
        ties.iter().for_each(|tie| *counts.entry(tie.1).or_default() += 1);
        ties.retain(|tie| counts[&tie.1] > 1);
        if ties.len() == before {
            break;
        }
    }
    let mut twins: Map<Vec<Tie>, Vec<(Node, Vec<usize>)>> = Map::default();
    for own in ties.chunk_by(|one, other| one.0 == other.0) {
        let (alike, edges) = own.iter().map(|tie| (tie.1, tie.2)).unzip();
        twins.entry(alike).or_default().push((own[0].0, edges));
    }
    twins.into_values().filter(|members| members.len() > 1).map(|members| Biclique { members }).collect()
}

/// The graph with a group node for each biclique, but for one that shares an edge with an earlier one.
pub fn factor<'a>(value: &Value, bicliques: impl Iterator<Item = &'a Biclique>) -> Value {
    let (mut factored, mut is_taken) = (value.clone(), vec![false; value.graph.edge_count()]);
    for Biclique { members } in bicliques {
        let edges = || members.iter().flat_map(|member| &member.1);
        if edges().any(|&edge| is_taken[edge]) {
            continue;
        }
        edges().for_each(|&edge| is_taken[edge] = true);
        let (group, (first, edges)) = (factored.graph.add_node(), &members[0]);
        for &edge in edges {
            let nodes = value.graph.nodes(edge).iter().map(|node| if node == first { group } else { *node });
            factored.graph.add_edge(*value.graph.label(edge), nodes);
        }
        members.iter().for_each(|&(member, _)| factored.add_edge(MEMBER, 0, [group, member, group]));
    }
    factored.graph.retain_edges(|edge| is_taken.get(edge) != Some(&true));
    factored
}

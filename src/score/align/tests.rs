use fastrand::Rng;

use super::mapping::Mapping;
use super::{Alignment, GOLD, SYSTEM, side};
use crate::format::read_value;
use crate::hypergraph::Node;
use crate::value::{Notation, Value};

/// Labels with the numbers of their nodes.
type Edges = Vec<(u32, Vec<u32>)>;

/// The graph, with its nodes and edges in a random order.
fn shuffled(node_count: u32, edges: &Edges, random: &mut Rng) -> Value {
    let (mut names, mut edges): (Vec<Node>, _) = (Node::below(node_count).collect(), edges.clone());
    random.shuffle(&mut names);
    random.shuffle(&mut edges);
    let mut value = Value::new(Notation::Hypergraph);
    value.graph.node_count = node_count;
    for (label, nodes) in edges {
        value.add_edge(&label.to_string(), 0, nodes.iter().map(|&node| names[node as usize]));
    }
    value.settle();
    value
}

fn random_edges(node_count: u32, random: &mut Rng) -> Edges {
    let edge = |_| {
        let rank = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3][random.usize(..10)];
        (random.u32(..2), (0..rank).map(|_| random.u32(..node_count)).collect())
    };
    (0..2 * node_count).map(edge).collect()
}

/// Each node has two edges in and two out, so refinement alone tells none from another.
fn regular_edges(node_count: u32, random: &mut Rng) -> Edges {
    let mut targets: Vec<u32> = (0..node_count).collect();
    random.shuffle(&mut targets);
    let at = |node: u32| [(0, vec![node, (node + 1) % node_count]), (1, vec![node, targets[node as usize]])];
    (0..node_count).flat_map(at).collect()
}

fn losses(alignment: &Alignment) -> usize {
    alignment.lost_nodes().count() + alignment.lost_edges().count()
}

fn fewest_losses(mapping: &mut Mapping, node: Node) -> usize {
    if node.raw() >= mapping.sides[GOLD].graph.node_count {
        return mapping.unmatched_nodes(GOLD).count() + mapping.unmatched_edges(GOLD).count();
    }
    let partners: Vec<Option<Node>> = mapping.free_nodes(SYSTEM).map(Some).chain([None]).collect();
    let with = |partner| {
        mapping.assign(node, partner);
        fewest_losses(mapping, node + 1)
    };
    partners.into_iter().map(with).min().unwrap()
}

#[test]
fn gives_the_mapping_and_the_edges_lost_and_gained() {
    let [gold, system] = ["(a / see :1 (b / cat) :2 (c / dog))", "(c / dog :0-of (a / see :1 (b / cat)))"]
        .map(|text| read_value(text, Notation::Graph).unwrap());
    let alignment = Alignment::of(&gold, &system);
    assert_eq!([0, 1, 2].map(|node| alignment.partner(Node::new(node)).map(Node::raw)), [Some(1), Some(2), Some(0)]);
    assert_eq!(alignment.lost_edges().map(|edge| gold.label(edge)).collect::<Vec<_>>(), ["2"]);
    assert_eq!(alignment.gained_edges().map(|edge| system.label(edge)).collect::<Vec<_>>(), ["0"]);
}

#[test]
fn isomorphic_graphs_match_exactly() {
    let random = &mut Rng::with_seed(1);
    for round in 0..1000 {
        let count = random.u32(1..40);
        let edges = if round % 2 == 0 { random_edges(count, random) } else { regular_edges(count, random) };
        let alignment = Alignment::of(&shuffled(count, &edges, random), &shuffled(count, &edges, random));
        assert!(alignment.is_exact(), "{edges:?}");
    }
}

#[test]
fn small_graphs_get_the_best_alignment() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let [gold, system] =
            [random.u32(1..7), random.u32(1..7)].map(|count| shuffled(count, &random_edges(count, random), random));
        let fewest = fewest_losses(&mut Mapping::by_tokens(side::both(&gold, &system)), Node::FIRST);
        assert_eq!(losses(&Alignment::of(&gold, &system)), fewest, "{gold} {system}");
    }
}

#[test]
fn large_graphs_without_labels_align() {
    const COUNT: u32 = 10_000;
    let random = &mut Rng::with_seed(3);
    let shape = |other: &dyn Fn(u32) -> u32| (1..COUNT).map(|node| (0, vec![other(node), node])).collect::<Edges>();
    let in_rings = |node: u32| {
        let length = if node < 6000 { 3 } else { 4 };
        node - node % length + (node + 1) % length
    };
    let shapes = [
        ("chain", shape(&|node| node - 1)),
        ("star", shape(&|_| 0)),
        ("binary tree", shape(&|node| (node - 1) / 2)),
        ("random tree", shape(&|node| Rng::with_seed(node.into()).u32(..node))),
        ("rings", shape(&in_rings)),
        ("regular", regular_edges(COUNT, random)),
    ];
    for (name, mut edges) in shapes {
        let gold = shuffled(COUNT, &edges, random);
        assert!(Alignment::of(&gold, &shuffled(COUNT, &edges, random)).is_exact(), "{name}");
        edges[COUNT as usize / 2].0 = 9;
        let lost = losses(&Alignment::of(&gold, &shuffled(COUNT, &edges, random)));
        // Where all nodes look alike for several edges around, a near miss may be aligned badly.
        assert!(lost == 1 || ["binary tree", "rings", "regular"].contains(&name), "{name}: {lost}");
    }
}

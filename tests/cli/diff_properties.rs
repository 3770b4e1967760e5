//! A comparison finds a change if and only if two values differ, which brute force decides.

use std::collections::BTreeSet;

use fastrand::Rng;
use irtg::{ChangeKind, DiffReport, Difference, Kind, Value};

/// Each node has a label and a token, or 0. The first node is the top.
#[derive(Clone, Debug, PartialEq)]
struct Graph {
    nodes: Vec<(char, usize)>,
    edges: BTreeSet<(char, Vec<usize>)>,
}

fn letter(random: &mut Rng) -> char {
    if random.u8(..4) == 0 { 'b' } else { 'a' }
}

impl Graph {
    /// Few labels, so that many nodes look alike.
    fn random(random: &mut Rng, size: usize, has_tokens: bool) -> Self {
        let node =
            |at: usize| (letter(random), if has_tokens && (at == 0 || random.u8(..3) == 0) { at + 1 } else { 0 });
        let mut graph = Self { nodes: (0..size).map(node).collect(), edges: BTreeSet::new() };
        (0..random.usize(..2 * size)).for_each(|_| graph.add_edge(random));
        graph
    }

    fn add_edge(&mut self, random: &mut Rng) {
        let rank = if random.u8(..8) == 0 { 3 } else { 2 };
        self.edges.insert((letter(random), (0..rank).map(|_| random.usize(..self.nodes.len())).collect()));
    }

    fn mutate(&mut self, random: &mut Rng) {
        let (node, edge) = (random.usize(..self.nodes.len()), random.choice(self.edges.clone()));
        match (random.u8(..6), edge) {
            (0, _) => self.nodes[node].0 = letter(random),
            (1, _) => {
                let mut places: Vec<usize> = (0..self.nodes.len()).collect();
                places.swap(0, node);
                *self = self.renumbered(&places);
            }
            (2, _) | (_, None) => self.add_edge(random),
            (how, Some(edge)) => {
                let (label, mut ends) = self.edges.take(&edge).unwrap();
                if how == 3 {
                    ends.reverse()
                } else {
                    ends[0] = node
                }
                self.edges.extend((how != 5).then_some((label, ends)));
            }
        }
    }

    fn renumbered(&self, places: &[usize]) -> Self {
        let mut nodes = self.nodes.clone();
        self.nodes.iter().zip(places).for_each(|(&node, &place)| nodes[place] = node);
        let edges = self.edges.iter().map(|(label, ends)| (*label, ends.iter().map(|&end| places[end]).collect()));
        Self { nodes, edges: edges.collect() }
    }

    fn is_isomorphic(&self, other: &Self, places: &mut Vec<usize>) -> bool {
        if places.len() == self.nodes.len() {
            return self.renumbered(places) == *other;
        }
        (1..self.nodes.len()).any(|place| {
            !places.contains(&place) && {
                places.push(place);
                let is_found = self.is_isomorphic(other, places);
                places.pop();
                is_found
            }
        })
    }

    /// With its nodes and edges in a random order.
    fn value(&self, random: &mut Rng) -> Value {
        let name =
            |&at: &usize| if self.nodes[at].1 > 0 { format!("k_{}", self.nodes[at].1) } else { format!("n{at}") };
        let labels = self.nodes.iter().zip(0..).map(|(node, at)| (node.0, vec![at]));
        let written = |(label, ends): (char, Vec<usize>)| {
            format!("{label}({})", ends.iter().map(name).collect::<Vec<_>>().join(", "))
        };
        let mut edges: Vec<String> = labels.chain(self.edges.clone()).map(written).collect();
        random.shuffle(&mut edges);
        Value::parse(Kind::Hypergraph, &format!("{{{} | {}}}", name(&0), edges.join(", "))).unwrap()
    }
}

#[test]
fn graphs_have_a_change_unless_they_are_isomorphic() {
    let (mut random, mut outcomes) = (Rng::with_seed(1), [0, 0]);
    for round in 0..800 {
        let old = Graph::random(&mut random, 1 + round % 5, round % 2 == 0);
        let mut new = old.clone();
        (0..random.usize(..3)).for_each(|_| new.mutate(&mut random));
        let is_same = old.is_isomorphic(&new, &mut vec![0]);
        let difference = Difference::of_values(old.value(&mut random), new.value(&mut random));
        assert_eq!(difference.changes().is_empty(), is_same, "{old:?}\n{new:?}\n{difference}");
        outcomes[usize::from(is_same)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn larger_graphs_are_the_same_in_any_order() {
    let mut random = Rng::with_seed(2);
    for round in 0..100 {
        let graph = Graph::random(&mut random, 10 + round / 2, round % 2 == 0);
        let difference = Difference::of_values(graph.value(&mut random), graph.value(&mut random));
        assert!(difference.changes().is_empty(), "{graph:?}\n{difference}");
    }
}

#[test]
fn cycles_that_look_alike_everywhere_are_told_apart() {
    let cycles = |lengths: &[usize]| {
        let mut graph = Graph { nodes: vec![('a', 0)], edges: BTreeSet::new() };
        for &length in lengths {
            let first = graph.nodes.len();
            graph.nodes.extend(vec![('a', 0); length]);
            graph.edges.extend((0..length).map(|at| ('a', vec![first + at, first + (at + 1) % length])));
        }
        graph.value(&mut Rng::with_seed(lengths[0] as u64))
    };
    assert!(Difference::of_values(cycles(&[3, 6, 3]), cycles(&[6, 3, 3])).changes().is_empty());
    assert!(!Difference::of_values(cycles(&[3, 3, 6]), cycles(&[6, 6])).changes().is_empty());
}

fn tree(random: &mut Rng, depth: usize) -> String {
    let children: Vec<String> = (0..random.usize(..=depth)).map(|_| tree(random, depth - 1)).collect();
    if children.is_empty() { letter(random).into() } else { format!("{}({})", letter(random), children.join(",")) }
}

#[test]
fn strings_and_trees_have_a_change_unless_they_are_equal() {
    let mut random = Rng::with_seed(3);
    for round in 0..3000 {
        let kind = if round % 3 == 0 { Kind::String } else { Kind::Tree };
        let texts = [(); 2].map(|()| match kind {
            Kind::String => (0..random.usize(..5)).map(|_| format!("{} ", letter(&mut random))).collect(),
            _ => tree(&mut random, 1 + round % 3),
        });
        let [old, new] = texts.each_ref().map(|text| Value::parse(kind, text).unwrap());
        assert_eq!(Difference::of_values(old, new).changes().is_empty(), texts[0] == texts[1], "{texts:?}");
    }
}

#[test]
fn merged_reports_are_the_report_of_the_whole() {
    let mut random = Rng::with_seed(4);
    let (mut whole, mut merged, mut part) = (DiffReport::new(2), DiffReport::new(2), DiffReport::new(2));
    for round in 0..200 {
        let [old, new] = [(); 2].map(|()| Graph::random(&mut random, 1 + round % 30, true).value(&mut random));
        let difference = Difference::of_values(old, new);
        whole.add(difference.clone());
        part.add(difference);
        if random.u8(..10) == 0 {
            merged.merge(std::mem::replace(&mut part, DiffReport::new(2)));
        }
    }
    merged.merge(part);
    assert_eq!(merged.to_json(), whole.to_json());
    assert!(whole.groups().iter().any(|group| group.kind() == ChangeKind::EdgeAdded && group.examples().count() == 2));
}

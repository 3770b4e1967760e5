//! Laws of expanding and merging, on random graphs and dictionaries.

use std::collections::BTreeSet;

use fastrand::Rng;
use irtg::{Definitions, Edge, ExpandOptions, Kind, Node, Value, edge_recall};

const WORDS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

/// Connected, with a token for each node. Its top is a word.
fn random_graph(rng: &mut Rng, placeholders: &[&str]) -> Value {
    let (size, labels) = (rng.usize(1..6), [&WORDS, placeholders].concat());
    let node = |position: usize| {
        let mut node = Node::new(labels[rng.usize(..if position == 0 { WORDS.len() } else { labels.len() })]);
        node.token = Some(position as u32 + 1);
        node
    };
    let nodes: Vec<Node> = (0..size).map(node).collect();
    let edge = |to: usize| {
        let mut ends = if to < size { [rng.usize(..to), to] } else { [rng.usize(..size), rng.usize(..size)] };
        rng.shuffle(&mut ends);
        Edge::new(rng.usize(..3).to_string(), ends)
    };
    Value::build(Kind::Graph, &nodes, &(1..size + 2).map(edge).collect::<Vec<_>>(), &[0]).unwrap()
}

struct Case {
    definitions: Definitions,
    graph: Value,
}

impl Case {
    fn all(placeholders: &'static [&str]) -> impl Iterator<Item = Self> {
        (0..200).map(move |seed| {
            let (mut rng, mut definitions) = (Rng::with_seed(seed), Definitions::new());
            for word in &WORDS[1..] {
                definitions.insert(word, None, &random_graph(&mut rng, placeholders)).unwrap();
            }
            Self { definitions, graph: random_graph(&mut rng, &[]) }
        })
    }

    fn expand(&self, graph: &Value, depth: usize, substitute: bool, merge: bool) -> Value {
        let mut options = ExpandOptions::default();
        (options.depth, options.substitute, options.merge) = (depth, substitute, merge);
        self.definitions.expand(graph, &options).unwrap()
    }
}

const PLACEHOLDERS: &[&str] = &["=agt", "=PAT"];

/// The labels of tokens, and the edges between them.
fn among_tokens(graph: &Value) -> BTreeSet<(String, Vec<u32>)> {
    let nodes = graph.nodes();
    let labels = nodes.iter().filter_map(|node| Some((node.label.clone()?, vec![node.token?])));
    let tokens = |edge: &Edge| edge.nodes.iter().map(|&node| nodes[node].token).collect::<Option<_>>();
    labels.chain(graph.edges().iter().filter_map(|edge| Some((edge.label.clone(), tokens(edge)?)))).collect()
}

fn have_the_same_labelled_edges(one: &Value, other: &Value) -> bool {
    edge_recall(one, other) == Some(1.0) && edge_recall(other, one) == Some(1.0)
}

#[test]
fn depth_zero_is_the_identity() {
    for (case, substitute) in Case::all(PLACEHOLDERS).zip([false, true].into_iter().cycle()) {
        assert_eq!(case.expand(&case.graph, 0, substitute, false).to_string(), case.graph.to_string());
    }
}

#[test]
fn linking_only_adds() {
    for case in Case::all(PLACEHOLDERS) {
        let levels = [0, 1, 2, 3].map(|depth| case.expand(&case.graph, depth, false, false));
        for pair in levels.windows(2) {
            assert!(among_tokens(&pair[0]).is_subset(&among_tokens(&pair[1])), "{}", case.graph);
            assert_eq!(edge_recall(&pair[0], &pair[1]), Some(1.0), "{}", case.graph);
        }
    }
}

#[test]
fn the_tokens_and_the_top_are_the_inputs_and_the_result_is_connected() {
    let tokens = |graph: &Value| graph.nodes().iter().filter_map(|node| node.token).collect::<Vec<_>>();
    for (case, substitute) in Case::all(PLACEHOLDERS).zip([false, true].into_iter().cycle()) {
        let result = case.expand(&case.graph, 2, substitute, false);
        assert_eq!((tokens(&result), result.top()), (tokens(&case.graph), Some(0)), "{result}");
        assert!(!result.to_string().contains(") ("), "{result}");
    }
}

#[test]
fn merging_is_idempotent_and_keeps_each_labelled_edge() {
    for case in Case::all(PLACEHOLDERS) {
        let graph = case.expand(&case.graph, 1, false, false);
        let merged = case.expand(&graph, 0, false, true);
        assert_eq!(case.expand(&merged, 0, false, true).to_string(), merged.to_string());
        assert!(have_the_same_labelled_edges(&graph, &merged), "{graph}");
        let words: Vec<_> =
            merged.nodes().into_iter().flat_map(|it| it.label).filter(|it| !it.starts_with('=')).collect();
        assert_eq!(words.len(), words.iter().collect::<BTreeSet<_>>().len(), "{merged}");
    }
}

#[test]
fn without_placeholders_it_is_the_same_to_merge_at_the_end() {
    for case in Case::all(&[]) {
        let [apart, merged] = [false, true].map(|merge| case.expand(&case.graph, 3, false, merge));
        assert!(have_the_same_labelled_edges(&apart, &merged), "{}", case.graph);
    }
}

#[test]
fn the_order_of_the_nodes_makes_no_difference() {
    for (case, substitute) in Case::all(PLACEHOLDERS).zip([false, true].into_iter().cycle()) {
        let (mut nodes, mut edges) = (case.graph.nodes(), case.graph.edges());
        let last = nodes.len() - 1;
        nodes.reverse();
        edges.iter_mut().flat_map(|edge| &mut edge.nodes).for_each(|node| *node = last - *node);
        let reversed = Value::build(Kind::Graph, &nodes, &edges, &[last]).unwrap();
        let [one, other] = [&case.graph, &reversed].map(|graph| case.expand(graph, 2, substitute, false));
        assert_eq!((among_tokens(&one), one.edges().len()), (among_tokens(&other), other.edges().len()));
        assert!(have_the_same_labelled_edges(&one, &other), "{one}");
    }
}

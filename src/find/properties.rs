//! Compares the search with brute force, on random graphs and patterns.

use fastrand::Rng;
use regex::RegexBuilder;

use super::label::{LabelTest, Strictness};
use super::{Search, SearchOptions};
use crate::value::parts::Edge;
use crate::value::{Kind, Value};

const LABELS: [&str; 8] = ["a", "A", "ab", "a-b", "b", "%", "é", "aé"];
const EXPRESSIONS: [&str; 10] = [".*", ".*", ".*", ".*", "a", "a|b", "a.*", "[^b]+", "%", "É"];
const ROLES: [&str; 3] = ["0", "1", "1:x"];
const ROLE_EXPRESSIONS: [&str; 5] = [".*", ".*", "0", "1", "0|1"];

/// A connected graph or pattern, which may have loops and parallel edges.
struct Sketch {
    labels: Vec<&'static str>,
    edges: Vec<(usize, &'static str, usize)>,
}

impl Sketch {
    fn random(rng: &mut Rng, most: usize, labels: &[&'static str], roles: &[&'static str]) -> Self {
        let count = rng.usize(1..=most);
        let mut ends: Vec<_> = (1..count).map(|node| [rng.usize(..node), node]).collect();
        ends.extend((0..rng.usize(..most)).map(|_| [rng.usize(..count), rng.usize(..count)]));
        let mut edges = Vec::new();
        for mut ends in ends {
            rng.shuffle(&mut ends);
            let edge = (ends[0], *rng.choice(roles).unwrap(), ends[1]);
            edges.extend((!edges.contains(&edge)).then_some(edge));
        }
        Self { labels: (0..count).map(|_| *rng.choice(labels).unwrap()).collect(), edges }
    }

    /// Each edge is written at its earlier node, and the later one is opened by the first edge that leads to it.
    fn text(&self, node: usize, name: &dyn Fn(usize) -> String) -> String {
        let mut text = format!("({} / {}", name(node), self.labels[node]);
        for (index, &(source, role, target)) in self.edges.iter().enumerate().filter(|(_, it)| it.0.min(it.2) == node) {
            let (other, inverse) = (source.max(target), if source == node { "" } else { "-of" });
            let opens = index + 1 < self.labels.len();
            text += &format!(" :{role}{inverse} {}", if opens { self.text(other, name) } else { name(other) });
        }
        text + ")"
    }

    fn root(&self, order: &[usize]) -> usize {
        order.iter().copied().find(|&node| self.edges.iter().all(|edge| edge.2 != node)).unwrap_or(0)
    }
}

type Table = rustc_hash::FxHashMap<(&'static str, String), bool>;

/// By the definition, with no shortcut.
fn table(Strictness { is_case_sensitive, is_whole }: Strictness) -> Table {
    let mut table = Table::default();
    for expression in EXPRESSIONS.into_iter().chain(ROLE_EXPRESSIONS) {
        let text = if is_whole { format!("^({expression})$") } else { format!(r"^\b({expression})\b") };
        let regex = RegexBuilder::new(&text).case_insensitive(!is_case_sensitive).build().unwrap();
        for label in LABELS.into_iter().chain(ROLES) {
            table.insert((expression, label.into()), regex.is_match(label) || expression == label);
        }
    }
    table
}

/// All lists of different members, where member i is one that `fits(i, _)`.
fn injections(length: usize, count: usize, fits: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |lists, place| {
        let pairs = lists.iter().flat_map(|list| (0..count).map(move |next| (list, next)));
        let fitting = pairs.filter(|&(list, next)| !list.contains(&next) && fits(place, next));
        fitting.map(|(list, next)| [&list[..], &[next]].concat()).collect()
    })
}

fn brute_force(pattern: &Sketch, graph: &Value, table: &Table) -> Vec<Vec<usize>> {
    let (nodes, edges) = (graph.nodes(), graph.edges());
    let fits = |wanted: usize, node: usize| table[&(pattern.labels[wanted], nodes[node].label.clone().unwrap())];
    let has_edges = |list: &Vec<usize>| {
        let fits = |wanted: usize, edge: usize| {
            let (source, role, target) = pattern.edges[wanted];
            edges[edge].nodes == [list[source], list[target]] && table[&(role, edges[edge].label.clone())]
        };
        !injections(pattern.edges.len(), edges.len(), fits).is_empty()
    };
    injections(pattern.labels.len(), nodes.len(), fits).into_iter().filter(has_edges).collect()
}

fn is_within(edges: &[Edge], (from, to): (usize, usize), length: usize, is_directed: bool) -> bool {
    let mut reached = vec![from];
    for _ in 0..length {
        let ways =
            edges.iter().flat_map(|it| [(it.nodes[0], it.nodes[1], true), (it.nodes[1], it.nodes[0], !is_directed)]);
        let next: Vec<usize> = ways.filter(|way| way.2 && reached.contains(&way.0)).map(|way| way.1).collect();
        reached.extend(next);
    }
    reached.contains(&to)
}

fn all_strictnesses() -> [Strictness; 4] {
    [0, 1, 2, 3].map(|bits| Strictness { is_case_sensitive: bits & 1 > 0, is_whole: bits & 2 > 0 })
}

#[test]
fn shortcuts_agree_with_the_regular_expression() {
    for strictness in all_strictnesses() {
        for ((expression, label), fits) in table(strictness) {
            let test = LabelTest::new(expression, strictness).unwrap();
            assert_eq!(test.fits(&label), fits, "{expression} on {label}, {strictness:?}");
        }
    }
}

#[test]
fn the_search_finds_what_brute_force_finds() {
    let (mut rng, mut match_count) = (Rng::with_seed(7), 0);
    let settings = all_strictnesses().map(|strictness| (strictness, table(strictness)));
    for _ in 0..300 {
        let (strictness, table) = rng.choice(&settings).unwrap();
        let [first, second] = [4, 2].map(|most| Sketch::random(&mut rng, most, &EXPRESSIONS, &ROLE_EXPRESSIONS));
        let operators = [("0", 0, true), ("1", 1, true), ("2", 2, true), ("path", 6, true), ("undirected", 6, false)];
        let operator = operators.get(rng.usize(..12));
        let mut text = first.text(0, &|node| format!("a{node}"));
        if let Some((name, ..)) = operator {
            text = format!("{name}({text}, {})", second.text(0, &|node| format!("b{node}")));
        }
        let (case_sensitive, whole_labels) = (strictness.is_case_sensitive, strictness.is_whole);
        let search = Search::new(&text, &SearchOptions { case_sensitive, whole_labels, ..Default::default() }).unwrap();
        let order =
            |side| search.variables().filter_map(|it| it.strip_prefix(side)?.parse().ok()).collect::<Vec<usize>>();
        let (first_order, second_order) = (order('a'), order('b'));
        for _ in 0..10 {
            let name = |node: usize| format!("{}_{}", ["k", "u"][node % 2], 9 - node);
            let graph =
                Value::parse(Kind::Graph, &Sketch::random(&mut rng, 6, &LABELS, &ROLES).text(0, &name)).unwrap();
            let (nodes, edges, mut expected) = (graph.nodes(), graph.edges(), Vec::<Vec<usize>>::new());
            let ends = if operator.is_some() { brute_force(&second, &graph, table) } else { vec![Vec::new()] };
            for start in brute_force(&first, &graph, table) {
                for end in &ends {
                    let roots = || (start[first.root(&first_order)], end[second.root(&second_order)]);
                    if operator.is_none_or(|&(_, length, is_directed)| is_within(&edges, roots(), length, is_directed))
                    {
                        let later = second_order.iter().map(|&node| end[node]);
                        expected.push(first_order.iter().map(|&node| start[node]).chain(later).collect());
                    }
                }
            }
            expected.sort();
            let matches = search.find(&graph).unwrap();
            let found: Vec<Vec<usize>> = matches.iter().map(|it| super::positions(it).collect()).collect();
            assert_eq!(found, expected, "{text} in {graph}, {strictness:?}");
            assert_eq!(search.is_match(&graph).unwrap(), !found.is_empty());
            for (found, positions) in matches.iter().zip(&found) {
                assert!(found.nodes().all(|node| nodes[node.position].name == node.name));
                assert!(found.edges().iter().flat_map(|&edge| &edges[edge].nodes).all(|it| positions.contains(it)));
            }
            match_count += found.len();
        }
    }
    assert!(match_count > 500, "only {match_count} matches were compared");
}

//! What is left to do when a derivation's terms have all been run: joined words become one node, and
//! optional attributes without a value disappear. Both contract an edge, so no node needs a new number.

use rustc_hash::FxHashMap;

use crate::algebra::Machine;
use crate::hypergraph::Node;
use crate::value::{Label, Value};

/// Edges by their numbers in the machine.
#[derive(Default)]
pub struct Contractions {
    /// The labels of the attributes to leave out.
    pub omitted: Vec<usize>,
    /// From a word to one that joins it, with the separator as their label.
    pub joins: Vec<usize>,
    /// From a [group](super::groups) to a member.
    pub memberships: Vec<usize>,
}

impl Contractions {
    /// Merges the nodes, and returns the edges that must then be dropped, in order.
    pub fn apply(&mut self, machine: &mut Machine<Label>, value: &mut Value) -> Vec<usize> {
        let mut dropped = Vec::new();
        if !self.omitted.is_empty() {
            self.omit(machine, &mut dropped);
        }
        if !self.joins.is_empty() {
            self.join(machine, value, &mut dropped);
        }
        dropped.extend(&self.memberships);
        dropped.sort_unstable();
        dropped
    }

    fn omit(&mut self, machine: &mut Machine<Label>, dropped: &mut Vec<usize>) {
        let (graph, classes) = machine.parts();
        for label in self.omitted.drain(..) {
            // The one other edge at an attribute is written by the same constant, before it.
            let node = graph.nodes(label)[0];
            let role = (0..label).rfind(|&edge| graph.nodes(edge).contains(&node));
            role.into_iter().for_each(|role| classes.join(graph.nodes(role)[0], graph.nodes(role)[1]));
            dropped.extend(role.into_iter().chain([label]));
        }
    }

    /// The words stand in the order of their tokens. The label gets the token of the head, which joins no other.
    fn join(&mut self, machine: &mut Machine<Label>, value: &mut Value, dropped: &mut Vec<usize>) {
        let (graph, classes) = machine.parts();
        let mut end = |edge, tentacle: usize| classes.find(graph.nodes(edge)[tentacle]);
        let heads: Heads = self.joins.iter().map(|&edge| (end(edge, 1), (end(edge, 0), edge))).collect();
        let labels = (0..graph.edge_count()).filter(|&edge| graph.nodes(edge).len() == 1 && !dropped.contains(&edge));
        let mut words: Vec<Word> = labels.map(|edge| Word { name: Node::FIRST, node: end(edge, 0), edge }).collect();
        self.joins.iter().for_each(|&edge| classes.join(graph.nodes(edge)[0], graph.nodes(edge)[1]));
        dropped.append(&mut self.joins);
        words.iter_mut().for_each(|word| word.name = classes.find(word.node));
        let is_joined = |word: &Word| heads.contains_key(&word.node);
        words.sort_by_key(|word| (word.name, graph.label(word.edge).token.wrapping_sub(1), is_joined(word)));
        for name in words.chunk_by(|one, other| one.name == other.name).filter(|name| name.iter().any(is_joined)) {
            let head = name.iter().position(|word| !is_joined(word)).unwrap_or(0);
            let (mut text, places) = (String::new(), name.iter().map(|word| word.node).zip(0..).collect());
            for (index, word) in name.iter().enumerate() {
                let join =
                    index.checked_sub(1).and_then(|last| join_between(&heads, &places, [name[last].node, word.node]));
                text.extend(join.into_iter().chain([word.edge]).map(|edge| value.str(graph.label(edge).text)));
                dropped.extend((index != head).then_some(word.edge));
            }
            graph.label_mut(name[head].edge).text = value.store(&text);
        }
    }
}

/// A label, its node, and the node that it is joined into.
struct Word {
    edge: usize,
    node: Node,
    name: Node,
}

/// For each word that joins another, that word and the join's edge.
type Heads = FxHashMap<Node, (Node, usize)>;

/// The join that brings two neighbouring words together, which is the topmost on the path between them.
/// In `AB_CD`, where A joins B, C joins D and D joins B, the one between B and C is D's.
fn join_between(heads: &Heads, places: &FxHashMap<Node, usize>, words: [Node; 2]) -> Option<usize> {
    let mut arrivals = words.map(|word| FxHashMap::from_iter([(word, None)]));
    let mut tops = words;
    for side in (0..2).cycle().take(2 * heads.len() + 2) {
        if let Some(common) = arrivals[1 - side].contains_key(&tops[side]).then_some(tops[side]) {
            let [left, right] = arrivals.map(|arrivals| arrivals[&common]);
            return if places.get(&common) > places.get(&words[0]) { left.or(right) } else { right.or(left) };
        }
        if let Some(&(head, join)) = heads.get(&tops[side]) {
            tops[side] = head;
            arrivals[side].entry(head).or_insert(Some(join));
        }
    }
    None
}

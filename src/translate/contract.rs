//! What is left to do when a derivation's terms have all been run: joined words become one node, and
//! optional attributes without a value disappear. Both contract an edge, so no node needs a new number.

use rustc_hash::FxHashMap;

use crate::algebra::Machine;
use crate::hypergraph::Node;
use crate::value::{Label, Text, Value};

/// Edges by their numbers in the machine.
#[derive(Default)]
pub struct Contractions {
    /// The labels of the attributes to leave out.
    pub omitted: Vec<usize>,
    /// From a word to one that joins it, with the separator as their label.
    pub joins: Vec<usize>,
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
        let separators: FxHashMap<Node, Text> =
            self.joins.iter().map(|&edge| (classes.find(graph.nodes(edge)[1]), graph.label(edge).text)).collect();
        let labels = (0..graph.edge_count()).filter(|&edge| graph.nodes(edge).len() == 1 && !dropped.contains(&edge));
        let mut words: Vec<(Node, usize, Option<Text>)> =
            labels.map(|edge| (0, edge, separators.get(&classes.find(graph.nodes(edge)[0])).copied())).collect();
        self.joins.iter().for_each(|&edge| classes.join(graph.nodes(edge)[0], graph.nodes(edge)[1]));
        dropped.append(&mut self.joins);
        words.iter_mut().for_each(|word| word.0 = classes.find(graph.nodes(word.1)[0]));
        words.sort_by_key(|&(node, edge, separator)| {
            (node, graph.label(edge).token.wrapping_sub(1), separator.is_some())
        });
        for name in
            words.chunk_by(|one, other| one.0 == other.0).filter(|name| name.iter().any(|word| word.2.is_some()))
        {
            let head = name.iter().position(|word| word.2.is_none()).unwrap_or(0);
            let mut text = String::new();
            for (index, &(_, edge, separator)) in name.iter().enumerate() {
                let (word, separator) = (value.str(graph.label(edge).text), separator.map_or("", |it| value.str(it)));
                text.extend(match index.cmp(&head) {
                    std::cmp::Ordering::Less => [word, separator],
                    std::cmp::Ordering::Equal => [word, ""],
                    std::cmp::Ordering::Greater => [separator, word],
                });
                dropped.extend((index != head).then_some(edge));
            }
            graph.label_mut(name[head].1).text = value.store(&text);
        }
    }
}

//! Terms that yield several stretches of a string, and leave the order of some parts open.

use super::{Fragment, Ports, TermLabel, numbered_port, ports_at};
use crate::hypergraph::Node;

/// A set of a group's members is one word, and not all of its bits.
pub const MAX_MEMBERS: usize = 31;

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// An index into [`WordOrder::words`].
    Word(usize),
    Stretch {
        child: u16,
        index: usize,
    },
    /// An index into [`WordOrder::groups`].
    Group(usize),
}

/// Rows of parts that stand side by side, in any order that puts each after its predecessors.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub members: Vec<Vec<Part>>,
    pub predecessors: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct WordOrder {
    pub stretches: Vec<Vec<Part>>,
    /// A group comes after those inside it.
    pub groups: Vec<Group>,
    pub words: Vec<TermLabel>,
    pub has_constraints: bool,
}

impl Group {
    fn allows(&self, member: usize, placed: &[usize]) -> bool {
        let placed = placed.iter().fold(0, |set, member| set | 1 << member);
        placed & 1 << member == 0 && self.predecessors[member] & !placed == 0
    }

    /// Goes on with the first member allowed, for as long as there is one.
    pub fn complete(&self, mut order: Vec<usize>) -> Vec<usize> {
        while let Some(next) = (0..self.members.len()).find(|&member| self.allows(member, &order)) {
            order.push(next);
        }
        order
    }

    /// Moves on to the next allowed order. After the last comes the first, and `false`.
    pub fn advance(&self, order: &mut Vec<usize>) -> bool {
        while let Some(last) = order.pop() {
            if let Some(next) = (last + 1..self.members.len()).find(|&member| self.allows(member, order)) {
                order.push(next);
                *order = self.complete(std::mem::take(order));
                return true;
            }
        }
        *order = self.complete(Vec::new());
        false
    }
}

impl WordOrder {
    /// For each group, the written order as far as it is allowed.
    pub fn first_orders(&self) -> Vec<Vec<usize>> {
        self.groups.iter().map(|group| group.complete(Vec::new())).collect()
    }

    /// The term with each group in one order, and the children that are its operands. Its edges
    /// are the words, in the order of their indices.
    pub fn fragment(&self, orders: &[Vec<usize>]) -> (Fragment, Vec<u16>) {
        let mut fragment = Fragment::default();
        let (mut words, mut ends, mut operands) =
            (vec![Node::FIRST; self.words.len()], Vec::new(), std::collections::BTreeMap::<u16, Ports>::new());
        for stretch in &self.stretches {
            let mut node: Node = fragment.graph.add_node();
            ends.push(node);
            let mut pending: Vec<&Part> = stretch.iter().rev().collect();
            while let Some(part) = pending.pop() {
                match *part {
                    Part::Group(group) => {
                        pending
                            .extend(orders[group].iter().flat_map(|&member| &self.groups[group].members[member]).rev());
                        continue;
                    }
                    Part::Word(word) => words[word] = node,
                    Part::Stretch { child, index } => {
                        operands
                            .entry(child)
                            .or_default()
                            .extend([(numbered_port(2 * index), node), (numbered_port(2 * index + 1), node + 1)]);
                    }
                }
                node = fragment.graph.add_node();
            }
            ends.push(node);
        }
        self.words.iter().zip(words).for_each(|(&word, node)| fragment.graph.add_edge(word, [node, node + 1]));
        fragment.ports = ports_at(ends);
        let children = operands.keys().copied().collect();
        fragment.operands = operands.into_values().collect();
        (fragment, children)
    }
}

//! Trees: plain, with holes for adjunction, and built a sibling at a time.

use super::{
    Algebra, Copies, Fault, Fragment, Head, Layout, Matching, Operation, PatternLabel, PatternMatching, Port, Ports,
    TermBuilder, TermLabel, numbered_port, numbered_ports,
};
use crate::hypergraph::{Hypergraph, Node};
use crate::index::PackedOption;
use crate::value::{Notation, Value};

/// Removes the `_2` of `NP_2`, by which Alto tells a label's arities apart.
fn without_arity(label: &str) -> &str {
    match label.rsplit_once('_') {
        Some((name, arity)) if !name.is_empty() && !arity.is_empty() && arity.bytes().all(|b| b.is_ascii_digit()) => {
            name
        }
        _ => label,
    }
}

fn label(operation: Operation, arities: bool, term: &mut dyn TermBuilder) -> Result<TermLabel, Fault> {
    operation.label(term, |name| if arities { without_arity(name) } else { name })
}

fn tree_node(label: TermLabel, arity: usize, optional: Option<Port>) -> Fragment {
    let mut graph = Hypergraph::with_nodes(arity as u32 + 1);
    graph.add_edge(label, (0..=arity as u32).map(Node::from_raw));
    let operands = (1..=arity as u32).map(|child| numbered_ports([child])).collect();
    Fragment { graph, operands, ports: numbered_ports([0]), optional, marks: Vec::new() }
}

pub struct Trees {
    pub arities: bool,
}

impl Algebra for Trees {
    fn notation(&self) -> Notation {
        Notation::Tree
    }

    fn compile(&self, operation: Operation, term: &mut dyn TermBuilder) -> Result<(), Fault> {
        let label = label(operation, self.arities, term)?;
        term.push(tree_node(label, operation.arity, None).instruction());
        Ok(())
    }
}

/// `*` is a hole, and `@(context, tree)` fills it. The hole is a second port.
pub struct TagTrees;

impl Algebra for TagTrees {
    fn notation(&self) -> Notation {
        Notation::Tree
    }

    fn compile(&self, operation: Operation, term: &mut dyn TermBuilder) -> Result<(), Fault> {
        let optional = Some(numbered_port(1));
        let fragment = match (operation.head, operation.arity) {
            (Head::Name("*"), 0) => {
                Fragment { graph: Hypergraph::with_nodes(1), ports: numbered_ports([0, 0]), ..Fragment::default() }
            }
            (Head::Name("@"), _) => {
                operation.require_arity("@", 2)?;
                let operands = vec![numbered_ports([0, 1]), numbered_ports([1])];
                Fragment {
                    graph: Hypergraph::with_nodes(2),
                    operands,
                    ports: numbered_ports([0]),
                    optional,
                    marks: Vec::new(),
                }
            }
            (_, arity) => tree_node(label(operation, true, term)?, arity, optional),
        };
        term.push(fragment.instruction());
        Ok(())
    }

    /// A hole that was never filled is the leaf `*`.
    fn closing(&self, term: &mut dyn TermBuilder) {
        let mut graph = Hypergraph::with_nodes(2);
        graph.add_edge(TermLabel::Literal(term.symbol("*")), [Node::new(1)]);
        let (operands, ports) = (vec![numbered_ports([0, 1])], numbered_ports([0]));
        term.push(
            Fragment { graph, operands, ports, optional: Some(numbered_port(1)), marks: Vec::new() }.instruction(),
        );
    }

    fn matching(&self) -> Option<Matching<'_>> {
        Some(Matching::Patterns(self))
    }
}

impl PatternMatching for TagTrees {
    /// What is put into a tree that has no hole is lost, and what is put into two holes is copied.
    fn prune(&self, pattern: &mut Hypergraph<PatternLabel>, ports: &mut Ports) -> Result<(), Copies> {
        let mut below = vec![None; pattern.node_count as usize];
        pattern.edges().enumerate().for_each(|(edge, (_, nodes))| below[nodes[0]] = Some(edge));
        let mut numbers = vec![PackedOption::<Node>::NONE; below.len()];
        let mut kept = vec![false; pattern.edge_count()];
        let (mut pending, mut count) = (vec![ports[0].1], 0);
        while let Some(node) = pending.pop() {
            if numbers[node].replace(Node::fresh(&mut count)).is_some() {
                return Err(Copies);
            }
            if let Some(edge) = below[node] {
                kept[edge] = true;
                pending.extend(&pattern.nodes(edge)[1..]);
            }
        }
        pattern.retain_edges(|edge| kept[edge]);
        pattern.rename_nodes(|node| numbers[node].known());
        pattern.node_count = count;
        ports.retain(|&mut (_, node)| numbers[node].is_some());
        ports.iter_mut().for_each(|(_, node)| *node = numbers[*node].known());
        Ok(())
    }
}

/// `_@_` joins rows of siblings. A row is a chain, like a string, and a tree node is an edge from
/// its left to its right that goes on to the two ends of its children's row, if it has one.
pub struct BinarizingTrees {
    pub arities: bool,
}

impl Algebra for BinarizingTrees {
    fn notation(&self) -> Notation {
        Notation::Tree
    }

    fn compile(&self, operation: Operation, term: &mut dyn TermBuilder) -> Result<(), Fault> {
        let count = operation.arity as u32;
        let row = |first: u32| (first..first + count).map(|left| numbered_ports([left, left + 1])).collect();
        let fragment = if let Head::Name("_@_") = operation.head {
            operation.require_arity("_@_", 2)?;
            Fragment {
                graph: Hypergraph::with_nodes(3),
                operands: row(0),
                ports: numbered_ports([0, 2]),
                ..Fragment::default()
            }
        } else {
            let mut graph = Hypergraph::with_nodes(if count == 0 { 2 } else { 3 + count });
            let nodes = [0, 1, 2, 2 + count].into_iter().take(if count == 0 { 2 } else { 4 });
            graph.add_edge(label(operation, self.arities, term)?, nodes.map(Node::from_raw));
            Fragment { graph, operands: row(2), ports: numbered_ports([0, 1]), ..Fragment::default() }
        };
        term.push(fragment.instruction());
        Ok(())
    }

    fn layout(&self) -> Option<&dyn Layout> {
        Some(self)
    }
}

/// In both directions a tree node keeps its number as the left end of its edge.
impl Layout for BinarizingTrees {
    fn import(&self, tree: &Value) -> Value {
        let mut graph = Hypergraph::with_nodes(tree.graph.node_count);
        let mut right = vec![PackedOption::<Node>::NONE; tree.graph.node_count as usize];
        let root = tree.externals[0];
        for row in tree.graph.edges().map(|(_, nodes)| &nodes[1..]).chain([&[root][..]]) {
            row.windows(2).for_each(|pair| right[pair[0]] = PackedOption::some(pair[1]));
            row.last().into_iter().for_each(|&last| right[last] = PackedOption::some(graph.add_node()));
        }
        let right = |node: Node| right[node].known();
        for (&label, nodes) in tree.graph.edges() {
            let row = nodes.get(1).map(|&first| [first, right(nodes[nodes.len() - 1])]);
            graph.add_edge(label, [nodes[0], right(nodes[0])].into_iter().chain(row.into_iter().flatten()));
        }
        Value { graph, externals: vec![root, right(root)], ..tree.clone() }
    }

    fn export(&self, built: Value) -> Option<Value> {
        let mut right = vec![PackedOption::<Node>::NONE; built.graph.node_count as usize];
        built.graph.edges().for_each(|(_, nodes)| right[nodes[0]] = PackedOption::some(nodes[1]));
        let mut graph = Hypergraph::with_nodes(built.graph.node_count);
        for (&label, nodes) in built.graph.edges() {
            let next = |&child: &Node| right[child].get().filter(|&sibling| sibling != nodes[3]);
            graph.add_edge(label, [nodes[0]].into_iter().chain(std::iter::successors(nodes.get(2).copied(), next)));
        }
        let root = built.externals[0];
        let is_one_tree = right[root].get() == Some(built.externals[1]);
        is_one_tree.then(|| Value { graph, externals: vec![root], ..built })
    }
}

//! Hypergraphs, whose terms are the right-hand sides of hyperedge replacement rules.

use super::{Algebra, Fault, Fragment, Head, Instruction, Operation, PatternLabel, TermBuilder, ports_at};
use crate::format::braces;
use crate::hypergraph::Hypergraph;
use crate::value::Notation;

const TERM: &str = "a term lists the external nodes, then the edges: {x, y | want(x), ARG0(x, y), ?1(x, y)}";

pub struct Hypergraphs;

impl Algebra for Hypergraphs {
    fn notation(&self) -> Notation {
        Notation::Hypergraph
    }

    fn compile(&self, operation: Operation, term: &mut dyn TermBuilder) -> Result<(), Fault> {
        let (Head::Braces(text), 0) = (operation.head, operation.arity) else {
            return Err(Fault::new("expected a hypergraph in braces", TERM));
        };
        let written = braces::read_written(text).map_err(|error| Fault::syntax(error, TERM))?;
        let mut fragment = Fragment {
            graph: Hypergraph::with_nodes(written.graph.node_count),
            ports: ports_at(written.externals),
            ..Fragment::default()
        };
        for (atom, nodes) in written.graph.edges() {
            match super::resolve(atom, term)? {
                PatternLabel::Terminal(label) => fragment.graph.add_edge(label, nodes.iter().copied()),
                PatternLabel::Child(child) => {
                    term.push(Instruction::Child(child));
                    fragment.operands.push(ports_at(nodes.iter().copied()));
                }
            }
        }
        term.push(fragment.instruction());
        Ok(())
    }
}

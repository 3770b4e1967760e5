//! The value of a derivation in one interpretation.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::algebra::{Instruction, Machine, Operator, TermLabel};
use crate::forest::{Binding, Derivation};
use crate::grammar::{InterpretationId, Irtg, Subject, Term};
use crate::hypergraph::{NONE, Node};
use crate::limits::{Budget, Exceeded};
use crate::symbol::Symbol;
use crate::value::{Label, Notation, Value};

/// Keeps its tables between derivations.
#[derive(Default)]
pub struct Evaluator {
    machine: Machine<Label>,
    /// The nodes whose terms are being run, each with its next instruction.
    frames: Vec<(u32, usize)>,
    text_length: usize,
    /// The order of each free group, by interpretation and node, where it is not to be the first.
    pub orders: BTreeMap<(InterpretationId, u32), Vec<Vec<usize>>>,
    /// Whether to note each node's root, for [`Self::root_of`].
    is_tracing: bool,
    roots: Vec<Node>,
    /// When tracing: the last value as it was built, and the derivation's node that made each edge.
    built: Option<Value>,
    makers: Vec<u32>,
    /// Edges that a variable with a condition made: the edge, the derivation's node, the variable.
    tested_edges: Vec<(usize, u32, u16)>,
}

pub struct Evaluation {
    /// None if it is undefined.
    pub value: Option<Value>,
    pub warning: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub grammar: &'a Irtg,
    pub derivation: &'a Derivation,
    pub inputs: &'a [&'a Value],
}

impl Evaluator {
    pub fn tracing() -> Self {
        Self { is_tracing: true, ..Self::default() }
    }

    pub fn trace(&self) -> Option<(&Value, &[u32])> {
        Some((self.built.as_ref()?, &self.makers))
    }

    /// Where a node of the last derivation has its root in the value, or `NONE`.
    pub fn root_of(&self, node: u32) -> Node {
        self.roots.get(node as usize).filter(|&&root| root != NONE).map_or(NONE, |&root| self.machine.renamed(root))
    }

    /// What the conditions of the terms that were run say of the value's words.
    fn descriptions(
        &self,
        context: Context,
        interpretation: InterpretationId,
        value: &Value,
    ) -> Vec<(Node, String, String)> {
        let Context { grammar, derivation, .. } = context;
        let conditions =
            |node| grammar.term(derivation.rule(node), interpretation).into_iter().flat_map(|term| &term.conditions);
        let of_variables = self.tested_edges.iter().flat_map(|&(edge, node, variable)| {
            let own = conditions(node).filter(move |condition| condition.subject == Subject::Variable(variable));
            own.filter_map(move |condition| Some((*value.graph.nodes(edge).first()?, condition)))
        });
        let of_children = (0..derivation.size() as u32).flat_map(|node| {
            conditions(node).filter_map(move |condition| match condition.subject {
                Subject::Child(child) => Some((self.root_of(derivation.children(node)[usize::from(child)]), condition)),
                Subject::Variable(_) => None,
            })
        });
        let described =
            of_variables.chain(of_children).filter_map(|(node, condition)| Some((node, condition.description()?)));
        let mut descriptions: Vec<_> =
            described.map(|(node, (key, value))| (node, key.to_owned(), value.to_owned())).collect();
        descriptions.sort_by_key(|(node, key, _)| (*node, key.to_lowercase()));
        descriptions.dedup_by(|one, other| (one.0, &one.1) == (other.0, &other.1));
        descriptions
    }

    pub fn evaluate(
        &mut self,
        context: Context,
        interpretation: InterpretationId,
        budget: &mut Budget,
    ) -> Result<Evaluation, Exceeded> {
        let algebra = context.grammar.algebra(interpretation);
        let mut value = Value::new(algebra.notation());
        value.text.reserve(self.text_length.min(4096));
        let grammar_describes = context.grammar.interpretations[interpretation].has_conditions;
        self.tested_edges.clear();
        self.makers.clear();
        self.built = None;
        self.roots.clear();
        if self.is_tracing || grammar_describes {
            self.roots.resize(context.derivation.size(), NONE);
        }
        if !self.run(context, interpretation, &mut value, budget)? {
            return Ok(Evaluation { value: None, warning: None });
        }
        self.text_length = value.text.len();
        let (graph, ports) = self.machine.finish();
        budget.store(48 * graph.edge_count() + value.text.len())?;
        value.graph = graph.clone();
        value.top = ports.first().filter(|port| port.0 == Symbol::ROOT).map(|port| port.1);
        if value.notation != Notation::Graph {
            value.externals = ports.iter().map(|port| port.1).collect();
        } else {
            for &(source, node) in ports.iter().filter(|port| port.0 != Symbol::ROOT) {
                let name = value.store(context.grammar.symbols.name(source));
                value.other_sources.push((name, node));
            }
        }
        self.built = self.is_tracing.then(|| value.clone());
        if grammar_describes {
            value.descriptions = self.descriptions(context, interpretation, &value);
        }
        let warning = value
            .settle()
            .map(|(lost, kept)| format!("two merged nodes both have a label: `{kept}` replaces `{lost}`"));
        let value = match algebra.layout() {
            Some(layout) => layout.export(value),
            None => Some(value),
        };
        Ok(Evaluation { value, warning })
    }

    /// Says whether the value is defined. A child is run where the term mentions it, so one that
    /// is left out costs nothing and one that is used twice is built twice.
    fn run(
        &mut self,
        context: Context,
        interpretation: InterpretationId,
        value: &mut Value,
        budget: &mut Budget,
    ) -> Result<bool, Exceeded> {
        let Context { grammar, derivation, .. } = context;
        let notation = value.notation;
        self.machine.clear();
        self.frames.clear();
        self.frames.push((derivation.root(), 0));
        'frames: while let Some((node, next)) = self.frames.pop() {
            let Some(term) = grammar.term(derivation.rule(node), interpretation) else { return Ok(false) };
            budget.work(4)?;
            budget.allows(self.machine.bytes() + value.text.len())?;
            for (at, instruction) in term.program.iter().enumerate().skip(next) {
                let operator = match instruction {
                    Instruction::Operate(operator) => operator,
                    Instruction::Child(child) => {
                        self.frames.extend([(node, at + 1), (derivation.children(node)[usize::from(*child)], 0)]);
                        continue 'frames;
                    }
                };
                let reordered = term.free_order.as_ref().and_then(|order| {
                    Some(Operator::Build(Box::new(order.fragment(self.orders.get(&(interpretation, node))?).0)))
                });
                let operator = reordered.as_ref().unwrap_or(operator);
                let mut edge = self.machine.edge_count();
                let label = |label, rank| {
                    if let (TermLabel::Variable(variable), false) = (label, term.conditions.is_empty()) {
                        self.tested_edges.push((edge, node, variable));
                    }
                    self.makers.extend(self.is_tracing.then_some(node));
                    edge += 1;
                    let (text, token) = match label {
                        TermLabel::Variable(variable) => context.variable(node, variable),
                        TermLabel::Literal(symbol) => {
                            let text = grammar.symbols.name(symbol);
                            (
                                text.into(),
                                if notation.is_word(rank) { context.token_of(node, text, term, notation) } else { 0 },
                            )
                        }
                    };
                    Label { text: value.store(&text), token }
                };
                if self.machine.operate(operator, label).is_err() {
                    return Ok(false);
                }
            }
            if let Some(root) = self.roots.get_mut(node as usize) {
                *root = self.machine.node_at(Symbol::ROOT).unwrap_or(NONE);
            }
        }
        Ok(grammar.interpretations[interpretation].closing.iter().all(|instruction| {
            let label = |label, _| match label {
                TermLabel::Literal(symbol) => Label { text: value.store(grammar.symbols.name(symbol)), token: 0 },
                TermLabel::Variable(_) => unreachable!("a closing has no variables"),
            };
            matches!(instruction, Instruction::Operate(operator) if self.machine.operate(operator, label).is_ok())
        }))
    }
}

impl<'a> Context<'a> {
    #[inline]
    fn variable(&self, node: u32, variable: u16) -> (Cow<'a, str>, u32) {
        let binding =
            |variable: u16| self.derivation.bindings(node).get(usize::from(variable)).copied().unwrap_or(Binding(NONE));
        if let Some((text, token)) = binding(variable).word(self.inputs) {
            return (text.into(), token);
        }
        let unbound = &self.grammar.variables(self.derivation.rule(node))[usize::from(variable)];
        let spelt = unbound.spelling.as_ref().and_then(|spelling| {
            let (input, word) = binding(spelling.source).resolve(self.inputs)?;
            Some((spelling.of(input, word), input.graph.label(word).token))
        });
        spelt.unwrap_or((self.grammar.symbols.name(unbound.default).into(), 0))
    }

    /// A word that a term spells out comes from the token that its rule spells the same way in the
    /// input. In a rule that is just one word on each side, the spelling may differ.
    fn token_of(&self, node: u32, text: &str, term: &Term, notation: Notation) -> u32 {
        let variables = self.grammar.variables(self.derivation.rule(node)).len();
        let spelled = self.derivation.bindings(node).get(variables..).unwrap_or_default();
        let words = || spelled.iter().filter_map(|binding| binding.word(self.inputs)).filter(|word| word.1 > 0);
        let has_one_word = || term.edges().filter(|(_, nodes)| notation.is_word(nodes.len())).take(2).count() == 1;
        let is_lexical = || words().count() == 1 && self.derivation.children(node).is_empty() && has_one_word();
        words().find(|word| word.0 == text).or_else(|| words().next().filter(|_| is_lexical())).map_or(0, |word| word.1)
    }
}

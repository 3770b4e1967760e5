//! Which use of a rule made each part of a result, and which handled each word of the input.
//!
//! A translation does not keep this, since few runs ask. The terms are run again for those that do.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::{Context, Derivation, Evaluator, Translator};
use crate::forest::UseId;
use crate::grammar::InterpretationId;
use crate::hypergraph::Node;
use crate::limits::Budget;
use crate::stream::Input;
use crate::value::{Value, Words};

thread_local! {
    static TRACER: RefCell<Evaluator> = RefCell::new(Evaluator::only_tracing());
}

/// The use whose term wrote each edge and node of a value. Attributes that were copied from tokens have none.
#[derive(Default)]
pub struct Makers {
    edges: Vec<UseId>,
    nodes: Vec<Option<UseId>>,
    /// The token of each node, and that of each use's root, or 0.
    tokens: Vec<u32>,
    root_tokens: Vec<u32>,
}

/// The use that handles each token: it covers the token's relation to its head, or else the word itself.
#[derive(Default)]
pub struct Handlers {
    /// In the order of the tokens.
    uses: Vec<(u32, UseId)>,
    /// Likewise, the use that covers the word itself.
    readers: Vec<(u32, UseId)>,
    /// For each use, a token that it handles, or 0.
    tokens: Vec<u32>,
}

impl Makers {
    pub fn of_edge(&self, edge: usize) -> Option<UseId> {
        self.edges.get(edge).copied()
    }

    /// The use that joined its words, or else wrote its label, or else an edge at it.
    pub fn of_node(&self, node: Node) -> Option<UseId> {
        *self.nodes.get(node.index())?
    }

    pub fn token_of(&self, node: Node) -> Option<u32> {
        self.tokens.get(node.index()).copied().filter(|&token| token > 0)
    }

    /// The word at the root of a use's value.
    pub fn root_token(&self, maker: UseId) -> Option<u32> {
        self.root_tokens.get(maker.index()).copied().filter(|&token| token > 0)
    }
}

impl Handlers {
    pub fn of_token(&self, token: u32) -> Option<UseId> {
        find(&self.uses, token)
    }

    pub fn reader_of(&self, token: u32) -> Option<UseId> {
        find(&self.readers, token)
    }

    pub fn token_of(&self, handler: UseId) -> Option<u32> {
        Some(self.tokens[handler]).filter(|&token| token > 0)
    }
}

fn find(uses: &[(u32, UseId)], token: u32) -> Option<UseId> {
    uses.binary_search_by_key(&token, |entry| entry.0).ok().map(|at| uses[at].1)
}

/// Runs the terms, and lends out the tracer with the value as it was built.
fn traced<T>(
    context: Context,
    interpretation: InterpretationId,
    read: impl FnOnce(&Evaluator, &Value, &[UseId]) -> T,
) -> Option<T> {
    TRACER.with_borrow_mut(|tracer| {
        // These terms have been within the limits once, for this result or for the input that they spell.
        tracer.evaluate(context, interpretation, &mut Budget::unlimited()).ok()?;
        let (built, makers) = tracer.trace()?;
        Some(read(tracer, built, makers))
    })
}

impl Translator {
    fn in_context<T>(&self, input: &Input, derivation: &Derivation, work: impl FnOnce(Context) -> T) -> T {
        let values = self.imported(input);
        let choices = self.has_tables.then_some(&self.irtg().weights.choices);
        let inputs: SmallVec<[&Value; 2]> = values.iter().map(|value| &**value).chain(choices).collect();
        work(Context { grammar: self.irtg(), derivation: &derivation.tree, inputs: &inputs })
    }

    /// For the value that the derivation has in this one of the outputs.
    pub(crate) fn makers(&self, input: &Input, derivation: &Derivation, output: usize, value: &Value) -> Makers {
        let read = |tracer: &Evaluator, built: &Value, makers: &[UseId]| {
            // Finishing a value drops edges but keeps their order, and each label has its own place in the text.
            let mut written = built.graph.edges().zip(makers);
            let mut edges = Vec::with_capacity(makers.len());
            edges.extend(value.graph.edges().map_while(|(label, _)| Some(*written.find(|it| it.0.0 == label)?.1)));
            let mut nodes = vec![None; value.graph.node_count as usize];
            let mut tokens = vec![0; nodes.len()];
            for ((label, ends), &maker) in value.graph.edges().zip(&edges) {
                if value.notation.is_word(ends.len()) {
                    (nodes[ends[0]], tokens[ends[0]]) = (Some(maker), label.token);
                } else {
                    ends.iter().for_each(|&end| nodes[end] = nodes[end].or(Some(maker)));
                }
            }
            tracer.joiners.iter().for_each(|&(node, joiner)| nodes[node] = Some(joiner));
            let root_tokens =
                derivation.tree.uses().map(|it| tracer.root_of(it).map_or(0, |root| tokens[root])).collect();
            Makers { edges, nodes, tokens, root_tokens }
        };
        self.in_context(input, derivation, |context| traced(context, self.output_ids()[output], read))
            .unwrap_or_default()
    }

    pub(crate) fn handlers(&self, input: &Input, derivation: &Derivation) -> Handlers {
        self.in_context(input, derivation, |context| handlers(context, self.inputs[0].interpretation))
    }
}

/// Most edges are bound to a variable of the rule that covers them. Only for the others are the terms run.
fn handlers(context: Context, interpretation: InterpretationId) -> Handlers {
    let (input, tree) = (context.inputs[0], context.derivation);
    let mut binders = vec![None; input.graph.edge_count()];
    for rule_use in tree.uses() {
        let bound = tree.bindings(rule_use).iter().filter(|binding| binding.input() == 0);
        bound.for_each(|binding| binders[binding.edge()] = Some(rule_use));
    }
    let mut relations = vec![None; input.graph.node_count as usize];
    for (edge, (_, nodes)) in input.graph.edges().enumerate().rev().filter(|_| !input.notation.is_ordered()) {
        if let &[_, dependent] = nodes {
            relations[dependent] = Some(edge);
        }
    }
    let (mut uses, mut unbound) = (Vec::with_capacity(relations.len()), Vec::new());
    let mut readers = Vec::with_capacity(relations.len());
    for (word, (label, nodes)) in input.graph.edges().enumerate() {
        if label.token > 0 && input.notation.is_word(nodes.len()) {
            readers.extend(binders[word].map(|reader| (label.token, reader)));
            let edge = relations[nodes[0]].unwrap_or(word);
            match binders[edge] {
                Some(binder) => uses.push((label.token, binder)),
                None => unbound.push((label.token, input.label(edge))),
            }
        }
    }
    if !unbound.is_empty() && !input.notation.is_ordered() {
        unbound.sort_unstable();
        traced(context, interpretation, |_, built, makers| {
            let words = Words::of(built);
            for ((label, nodes), &maker) in built.graph.edges().zip(makers) {
                let token = nodes.last().and_then(|&node| words.token(node));
                let is_wanted = |&token: &u32| unbound.binary_search(&(token, built.str(label.text))).is_ok();
                uses.extend(token.filter(is_wanted).map(|token| (token, maker)));
            }
        });
    }
    uses.sort_unstable();
    readers.sort_unstable();
    let mut tokens = vec![0; tree.size()];
    uses.iter().rev().for_each(|&(token, handler)| tokens[handler] = token);
    Handlers { uses, readers, tokens }
}

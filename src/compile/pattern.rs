//! A grammar seen from one interpretation: flat patterns, with no algebra left in them.

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::guard::{Guard, Operand};
use super::shape::{Joint, Place, Role};
use crate::grammar::Nonterminal;
use crate::hypergraph::{NONE, Node};
use crate::symbol::LabelSet;

index_vec::define_index_type! {
    /// A nonterminal with a fixed number of external nodes, or one that the compiler made up.
    pub struct StateId = u32;
}

pub type Nodes = SmallVec<[Node; 4]>;

#[derive(Clone, Debug, Default)]
pub struct Patterns {
    pub states: IndexVec<StateId, State>,
    pub starts: Vec<(Fixed, StateId)>,
}

/// Which of the input's nodes a start state is bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixed {
    Nothing,
    Top,
    /// Its external nodes, if it has this many.
    Externals(usize),
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub rank: usize,
    pub productions: Vec<Production>,
    /// It takes the attachments of some layers in any one order. Its first production is empty, and each
    /// other one calls a layer.
    pub is_filler: bool,
    /// Its productions are one state's attachments, which all fillers with that layer share. The last call
    /// of each, its *tail*, is written as a call of this state, and goes on with the filler.
    pub is_layer: bool,
    /// It may cover any of exponentially many sets of edges at its nodes.
    pub is_greedy: bool,
    /// If so, the positions at which that is most likely.
    pub hangs_edges: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub node_count: u32,
    pub externals: Nodes,
    pub terminals: Vec<Terminal>,
    pub calls: Vec<Call>,
    /// Children that the term leaves out.
    pub dropped: Vec<(u16, Nonterminal)>,
    /// The conditions that are not about one terminal edge alone.
    pub guards: Vec<Guard>,
    pub tallies: Vec<Tally>,
    /// What a match records for the variables that no terminal edge binds.
    pub notes: Vec<(u16, Note)>,
    /// The variables that are looked at together, so that their edges must stay in this production.
    pub pinned: Vec<u16>,
    /// Whether its weight depends on the words that it matches, by way of a weight table or a lexicon.
    pub is_weighed: bool,
    /// For weight tables: each child's root.
    pub roots: Vec<Option<Node>>,
    pub role: Role,
    pub log_weight: f64,
}

#[derive(Clone, Debug)]
pub struct Terminal {
    pub labels: LabelSet,
    pub nodes: Nodes,
    /// Which of the rule's bindings takes the input edge.
    pub binding: Option<u16>,
    pub guards: Vec<Guard>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Note<N = Node> {
    /// A place that is filled after parsing, with a weight table's choice or a solution's number.
    Open,
    /// That the variable is bound, but to no word.
    Blank,
    WordAt(N),
}

/// Nodes that hold a set of bits instead of a position: `after` is `before` with `adds`, which it
/// must not have yet, while it must have all that this `requires`.
#[derive(Clone, Copy, Debug)]
pub struct Tally<N = Node> {
    pub before: Option<N>,
    pub after: N,
    pub adds: u32,
    pub requires: u32,
}

impl Tally {
    pub fn constant(node: Node, value: u32) -> Self {
        Self { before: None, after: node, adds: value, requires: 0 }
    }
}

/// A nonterminal hyperedge.
#[derive(Clone, Debug)]
pub struct Call {
    pub state: StateId,
    pub nodes: Nodes,
    pub joint: Joint,
}

impl Call {
    pub fn new(state: StateId, nodes: Nodes, place: Place) -> Self {
        Self { state, nodes, joint: Joint::at(place) }
    }
}

impl Production {
    /// A production that is no rule of the grammar, with only external nodes so far.
    pub fn part(rank: usize) -> Self {
        Self {
            node_count: rank as u32,
            externals: (0..rank as u32).collect(),
            terminals: Vec::new(),
            calls: Vec::new(),
            dropped: Vec::new(),
            guards: Vec::new(),
            tallies: Vec::new(),
            notes: Vec::new(),
            pinned: Vec::new(),
            is_weighed: false,
            roots: Vec::new(),
            role: Role::Part,
            log_weight: 0.0,
        }
    }

    pub fn add_node(&mut self) -> Node {
        self.node_count += 1;
        self.node_count - 1
    }

    pub fn binds(&self, variable: u16) -> bool {
        self.terminals.iter().any(|terminal| terminal.binding == Some(variable))
    }

    /// Whether a match says what the variable is, if only that it is `_`.
    pub fn decides(&self, variable: u16) -> bool {
        self.binds(variable) || self.notes.contains(&(variable, Note::Blank))
    }

    pub fn rename_nodes(&mut self, mut rename: impl FnMut(Node) -> Node) {
        let terminals = self.terminals.iter_mut().flat_map(|terminal| &mut terminal.nodes);
        let calls = self.calls.iter_mut().flat_map(|call| &mut call.nodes);
        let operands = self.guards.iter_mut().flat_map(|guard| &mut guard.operands);
        let tested = operands.filter_map(|operand| if let Operand::Node(node) = operand { Some(node) } else { None });
        let noted =
            self.notes.iter_mut().filter_map(|(_, note)| if let Note::WordAt(node) = note { Some(node) } else { None });
        let checks = tested.chain(noted).chain(self.roots.iter_mut().flatten());
        let tallies = self.tallies.iter_mut().flat_map(|tally| tally.before.iter_mut().chain([&mut tally.after]));
        self.externals
            .iter_mut()
            .chain(terminals)
            .chain(tallies)
            .chain(calls)
            .chain(checks)
            .for_each(|node| *node = rename(*node));
    }

    pub fn used_nodes(&self) -> Nodes {
        let mut nodes = Nodes::new();
        self.clone().rename_nodes(|node| {
            nodes.push(node);
            node
        });
        nodes
    }

    pub fn drop_unused_nodes(&mut self) {
        let mut numbers = vec![NONE; self.node_count as usize];
        let mut count = 0;
        self.rename_nodes(|node| {
            if numbers[node as usize] == NONE {
                numbers[node as usize] = count;
                count += 1;
            }
            numbers[node as usize]
        });
        self.node_count = count;
    }

    /// The call that this production attaches to, if it is an attachment: one of its own state, on
    /// its own external nodes.
    pub fn hole(&self, lhs: StateId) -> Option<usize> {
        self.calls.iter().position(|call| call.state == lhs && call.nodes == self.externals)
    }
}

impl Patterns {
    pub fn add_state(&mut self, rank: usize) -> StateId {
        self.states.push(State { rank, ..State::default() })
    }

    pub fn size(&self) -> usize {
        self.states.iter().map(|state| state.productions.len()).sum()
    }

    /// Each caller with each callee.
    pub fn calls(&self) -> impl Iterator<Item = (StateId, StateId)> {
        self.states.iter_enumerated().flat_map(|(id, state)| {
            state.productions.iter().flat_map(|production| &production.calls).map(move |call| (id, call.state))
        })
    }

    pub fn reachable(&self) -> Vec<StateId> {
        let mut is_reached: IndexVec<StateId, bool> = self.states.iter().map(|_| false).collect();
        let mut pending: Vec<StateId> = self.starts.iter().map(|start| start.1).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                pending.extend(
                    self.states[state]
                        .productions
                        .iter()
                        .flat_map(|production| &production.calls)
                        .map(|call| call.state),
                );
            }
        }
        is_reached.indices().filter(|&state| is_reached[state]).collect()
    }

    /// Updates each production's state until nothing changes. `update` says whether it did.
    pub fn until_stable(&self, mut update: impl FnMut(StateId, &Production) -> bool) {
        let mut callers: IndexVec<StateId, Vec<(StateId, &Production)>> =
            self.states.iter().map(|_| Vec::new()).collect();
        let mut changed = Vec::new();
        let mut is_pending: IndexVec<StateId, bool> = self.states.iter().map(|_| false).collect();
        let mut visit =
            |lhs: StateId, production, changed: &mut Vec<StateId>, is_pending: &mut IndexVec<StateId, bool>| {
                if update(lhs, production) && !std::mem::replace(&mut is_pending[lhs], true) {
                    changed.push(lhs);
                }
            };
        for (lhs, state) in self.states.iter_enumerated().rev() {
            for production in &state.productions {
                production.calls.iter().for_each(|call| callers[call.state].push((lhs, production)));
                visit(lhs, production, &mut changed, &mut is_pending);
            }
        }
        while let Some(state) = changed.pop() {
            is_pending[state] = false;
            callers[state].iter().for_each(|&(lhs, production)| visit(lhs, production, &mut changed, &mut is_pending));
        }
    }
}

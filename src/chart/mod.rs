//! The chart parser. It matches compiled patterns, and knows no algebra.
//!
//! It works from the top down, on *goals*: a state, the input nodes that its external nodes stand
//! on, and the edges that it must cover at those nodes. A goal that fixes all of this is an item,
//! and a match that needs it goes on without waiting; the forest later tells which items have a
//! derivation. Any other goal collects *answers*, which matches wait for, as in Earley's algorithm.
//!
//! Where patterns leave nothing to predict, the same matcher runs from the bottom up.

mod agenda;
mod blame;
mod calls;
mod candidates;
mod edge_set;
mod expand;
mod input;
mod matcher;
mod spanning;
mod table;

use rustc_hash::FxHashMap;

use crate::compile::plan::{ModeId, PlanId};
use crate::compile::{Direction, Downward, Fixed, Outside, Program};
use crate::forest::{Forest, FreeRules, ItemId};
use crate::grammar::{Irtg, Scene};
use crate::hypergraph::{NONE, Node};
use crate::limits::{Budget, Exceeded};
use crate::value::{Incidence, Value};
use agenda::Agenda;
use edge_set::{EdgeSet, EdgeSets};
use input::Input;
use table::{ANSWER, Binding, EntryId, Table};

/// The parser's memory, kept between inputs.
#[derive(Default)]
pub struct Chart {
    input: Input,
    state: State,
}

#[derive(Default)]
struct State {
    table: Table,
    sets: EdgeSets,
    set_bytes: usize,
    agenda: Agenda,
    /// New answers, each with the newest waiter that has not seen it.
    deliveries: Vec<(EntryId, u32)>,
    /// The one match under way, and how to undo its steps.
    bindings: Vec<Binding>,
    record: Vec<u32>,
    trail: Vec<(u16, EdgeSet)>,
    candidates: Vec<PlanId>,
    /// For a filler at a node of high degree, the edges that it covers one by one.
    independent: FxHashMap<(ModeId, usize, Node), EdgeSet>,
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub grammar: &'a Irtg,
    pub program: &'a Program,
    pub free_rules: &'a FreeRules,
    pub value: &'a Value,
    /// One best derivation is enough.
    pub wants_one: bool,
    /// No derivation weighs more than its parts.
    pub never_gains: bool,
}

/// `TRACKS` says whether items hold sets of edges. Strings and trees pay nothing for them.
struct Parser<'a, const TRACKS: bool> {
    task: Task<'a>,
    input: &'a Input,
    scene: Scene<'a>,
    state: State,
    forest: &'a mut Forest,
    budget: &'a mut Budget,
    /// The item of every filler that covers nothing.
    nothing: ItemId,
    /// None from the bottom up.
    downward: Option<&'a Downward>,
    outside: Option<&'a Outside>,
}

impl Chart {
    /// Fills the forest, and gives the item of the whole input if the grammar has a start for it.
    pub fn parse(&mut self, task: Task, forest: &mut Forest, budget: &mut Budget) -> Result<Option<ItemId>, Exceeded> {
        forest.clear();
        budget.store(64 * task.value.graph.edge_count())?;
        self.state.table.clear();
        self.state.sets.clear();
        self.state.set_bytes = 0;
        self.state.agenda.clear();
        self.state.deliveries.clear();
        self.state.independent.clear();
        self.input.refill(task, &mut self.state.sets, budget.steps_left());
        if task.program.tracks_edges {
            self.run::<true>(task, forest, budget)
        } else {
            self.run::<false>(task, forest, budget)
        }
    }

    /// The labels of the last input's edges.
    pub fn labels(&self) -> &[crate::symbol::Symbol] {
        self.input.labels()
    }

    /// The input of the last task, as conditions see it.
    pub fn scene<'a>(&'a self, task: Task<'a>) -> Scene<'a> {
        Scene { grammar: task.grammar, value: task.value, index: &self.input.index }
    }

    fn run<const TRACKS: bool>(
        &mut self,
        task: Task,
        forest: &mut Forest,
        budget: &mut Budget,
    ) -> Result<Option<ItemId>, Exceeded> {
        let nothing = forest.add_item();
        forest.add_shaped(nothing, Program::NOTHING, 0.0, 0, &[]);
        let state = std::mem::take(&mut self.state);
        let downward = if let Direction::Down(downward) = &task.program.direction { Some(downward) } else { None };
        let (input, scene) = (&self.input, self.scene(task));
        let mut parser =
            Parser::<TRACKS> { task, input, scene, state, forest, budget, nothing, downward, outside: None };
        let root = parser.parse();
        self.state = parser.state;
        root
    }
}

impl<const TRACKS: bool> Parser<'_, TRACKS> {
    /// How many words of a key each external node takes.
    const STRIDE: usize = if TRACKS { 2 } else { 1 };

    fn parse(&mut self) -> Result<Option<ItemId>, Exceeded> {
        let Some(mut root) = self.start() else { return Ok(None) };
        match &self.task.program.direction {
            Direction::Up(upward) => self.climb(upward, root)?,
            Direction::Down(downward) => {
                self.descend(downward)?;
                root = if downward.is_hopeful { root } else { self.state.table.entries[root as usize].answer };
            }
        }
        self.settle_charges()?;
        Ok(self.state.table.entries.get(root as usize).map(|entry| entry.item))
    }

    fn start(&mut self) -> Option<EntryId> {
        let value = self.task.value;
        let (mode, nodes) = self.task.program.starts.iter().find_map(|&(fixed, mode)| match fixed {
            Fixed::Externals(count) => (count == value.externals.len()).then_some((mode, &value.externals[..])),
            _ if !value.externals.is_empty() => None,
            Fixed::Top => value.top.is_some().then_some((mode, value.top.as_slice())),
            Fixed::Nothing => Some((mode, &[][..])),
        })?;
        let State { table, sets, .. } = &mut self.state;
        table.keys.push(mode.raw());
        if TRACKS {
            let mut tokens = self.input.all_edges[self.input.hub as usize];
            for &node in nodes {
                table.keys.extend([node, self.input.all_edges[node as usize].0]);
                tokens = sets.remove(tokens, self.input.anchors[node as usize]).unwrap_or(tokens);
            }
            table.keys.extend([self.input.hub, tokens.0]);
        } else {
            table.keys.extend(nodes);
        }
        Some(table.intern(0, self.forest).0)
    }

    fn descend(&mut self, downward: &Downward) -> Result<(), Exceeded> {
        let mut next = 0;
        loop {
            if let Some((answer, mut waiter)) = self.state.deliveries.pop() {
                while waiter != NONE {
                    waiter = self.resume(waiter, answer)?;
                }
            } else if next == self.state.table.entries.len() as EntryId {
                return Ok(());
            } else {
                if self.state.table.key(next)[0] & ANSWER == 0 {
                    self.expand(next, downward)?;
                }
                next += 1;
            }
            self.settle_charges()?;
        }
    }

    /// Charges the budget for what edge sets and conditions have used, which they cannot do themselves.
    #[inline]
    fn settle_charges(&mut self) -> Result<(), Exceeded> {
        self.budget.work(self.input.index.take_steps())?;
        let bytes = if TRACKS { self.state.sets.bytes() } else { 0 };
        self.budget.store(bytes - std::mem::replace(&mut self.state.set_bytes, bytes))
    }

    /// Of the edge at `position` and its twins, the one to try, and the next position to look at.
    /// Twins can trade places in any derivation, so the first that is left stands for them all.
    #[inline]
    fn first_twin(&self, incidence: &Incidence, position: u32, left: Option<EdgeSet>) -> (Option<u32>, u32) {
        match left.filter(|_| incidence.twins > 0) {
            Some(left) => {
                let last = position + incidence.twins;
                (self.state.sets.first_from(left, position).filter(|&first| first <= last), last + 1)
            }
            None => (Some(position), position + 1),
        }
    }

    /// The input node at a position of an entry, and the edges there.
    #[inline(always)]
    fn boundary(&self, entry: EntryId, position: usize) -> (Node, EdgeSet) {
        let words = &self.state.table.key(entry)[1 + position * Self::STRIDE..];
        (words[0], if TRACKS { EdgeSet(words[1]) } else { EdgeSet::ANY })
    }

    #[inline]
    fn intern(&mut self, start: usize) -> Result<(EntryId, bool), Exceeded> {
        let key_bytes = 4 * (self.state.table.keys.len() - start);
        let (entry, is_new) = self.state.table.intern(start, self.forest);
        if is_new {
            self.budget.store(Table::ENTRY_BYTES + key_bytes)?;
        }
        Ok((entry, is_new))
    }
}

//! Compiles one interpretation of a grammar to indexed match plans.
//!
//! `sorts` and `lower` make flat patterns of the terms, and `fuse`, `attach` and `binarize` rewrite
//! them. `order` and `plan` turn a pattern into steps, and `downward` or `upward` files the plans
//! in the program that the chart parser runs.

mod attach;
mod binarize;
mod dispatch;
mod downward;
mod estimate;
mod free_order;
mod fuse;
mod guard;
mod hoist;
mod index;
mod lower;
mod normal;
mod order;
mod pattern;
mod phrases;
pub mod plan;
mod planner;
mod reach;
mod required;
pub mod shape;
mod sorts;
mod spare;
mod triggers;
mod upward;

use std::sync::OnceLock;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use dispatch::Locus;
pub use downward::{Downward, Mode, Pivots};
pub use estimate::Outside;
pub use guard::{Guard, Operand, Predicate};
pub use index::{Bucket, BucketId};
pub use pattern::{Call, Fixed, Note, Production, StateId, Terminal};
pub use reach::Key;
pub use shape::Place;
pub use sorts::{Lowered, SortedRule, Sorts, copies_a_child};
pub use spare::Spare;
pub use triggers::Triggers;
pub use upward::Upward;

use crate::diagnostic::Diagnostic;
use crate::grammar::{InterpretationId, Irtg, Nonterminal, RuleId, Tier};
use crate::symbol::Symbol;
use crate::value::{Field, Notation, Value};
use index::Indexer;
use pattern::Patterns;
use plan::{ModeId, Plan, PlanId, Step};
use planner::Planner;
use reach::Reach;
use shape::{Shape, ShapeId};

/// From the bottom up, a node with d attachments has 2^d items. Up to this degree that costs less
/// than guessing nodes from the top.
const MAX_UPWARD_DEGREE: u32 = 9;
/// With more conditions than this, finding out which edges are alike would not pay.
const MAX_DISTINCTIONS: usize = 256;

/// What the forest must hold.
#[derive(Clone, Copy)]
pub enum Coverage<'a> {
    /// Every derivation.
    Whole,
    /// Every derivation up to the order of its attachments, but none with an attachment that
    /// covers nothing and is idle.
    Reduced { is_idle: &'a dyn Fn(RuleId) -> bool },
}

#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    Downward { is_hopeful: bool },
    Upward,
}

#[derive(Debug)]
pub enum Direction {
    Down(Downward),
    Up(Box<Upward>),
}

type Filed = Vec<(BucketId, PlanId)>;

#[derive(Debug)]
pub struct Program {
    /// Whether items say which edges they cover. In strings and trees their nodes say it.
    pub tracks_edges: bool,
    pub direction: Direction,
    pub starts: Vec<(Fixed, ModeId)>,
    pub plans: IndexVec<PlanId, Plan>,
    pub shapes: IndexVec<ShapeId, Shape>,
    pub buckets: IndexVec<BucketId, Bucket>,
    /// Plans that belong to a bucket only if the input has this label somewhere.
    pub by_label: FxHashMap<Symbol, Filed>,
    /// The same, where some word has this text in this field.
    pub by_token: FxHashMap<Field, FxHashMap<Box<str>, Filed>>,
    /// Whether any weight depends on the words that were matched.
    is_weighed: bool,
    distinctions: OnceLock<Option<Vec<Predicate>>>,
}

impl Program {
    /// A filler that covers nothing.
    pub const NOTHING: ShapeId = ShapeId::from_raw_unchecked(0);
    /// Two fillers, one after the other.
    pub const BOTH: ShapeId = ShapeId::from_raw_unchecked(1);

    /// The conditions that can tell two edges with one symbol apart. None if their text can too.
    pub fn distinctions(&self) -> Option<&[Predicate]> {
        let gather = || {
            (!self.is_weighed).then_some(())?;
            let mut conditions: Vec<Predicate> = Vec::new();
            for step in self.plans.iter().flat_map(|plan| &plan.steps) {
                let tested = match step {
                    Step::Scan(scan) => &scan.predicates[..],
                    Step::Check(_, condition) => std::slice::from_ref(condition),
                    Step::Same(..) | Step::Relate(..) => return None,
                    _ => &[],
                };
                for condition in tested {
                    conditions.extend((!conditions.contains(condition)).then(|| condition.clone()));
                }
                (conditions.len() <= MAX_DISTINCTIONS).then_some(())?;
            }
            Some(conditions)
        };
        self.distinctions.get_or_init(gather).as_deref()
    }

    /// The nonterminals of the children that terms leave out.
    pub fn dropped(&self) -> Vec<Nonterminal> {
        let steps = self.plans.iter().flat_map(|plan| &plan.steps);
        steps
            .filter_map(|step| if let Step::Free { nonterminal, .. } = step { Some(*nonterminal) } else { None })
            .collect()
    }

    fn downward(grammar: &Irtg, patterns: &Patterns, tracks_edges: bool, is_hopeful: bool) -> Self {
        let reach = tracks_edges.then(|| Reach::of(patterns));
        Indexer::new(grammar, Planner { patterns, reach: reach.as_ref(), is_upward: false }).downward(is_hopeful)
    }

    fn upward(grammar: &Irtg, patterns: &Patterns, tracks_edges: bool) -> Self {
        let reach = tracks_edges.then(|| Reach::unknown(patterns));
        Indexer::new(grammar, Planner { patterns, reach: reach.as_ref(), is_upward: true }).upward()
    }
}

/// One interpretation, ready to parse from.
pub struct Compiled {
    pub usual: Program,
    /// The edges that a group node can have. There are none unless a term has `member`.
    pub group_roles: Vec<Key>,
    /// Where the usual program cannot put attachments in order: the patterns, and a program that can.
    for_high_degree: Option<(Patterns, OnceLock<Program>)>,
}

impl Compiled {
    /// Any strategy finds the same derivations. Without one, the patterns decide.
    pub fn new(
        grammar: &Irtg,
        interpretation: InterpretationId,
        tier: Tier,
        coverage: Coverage,
        strategy: Option<Strategy>,
    ) -> Result<Self, Diagnostic> {
        let tracks_edges = !grammar.algebra(interpretation).notation().is_ordered();
        let mut patterns = lower::lower(grammar, interpretation, tier)?;
        if tracks_edges {
            fuse::separate_nodes(&mut patterns);
        }
        let is_graph = grammar.algebra(interpretation).notation() == Notation::Graph;
        let group_roles = if is_graph { reach::group_roles(&patterns) } else { Vec::new() };
        if let Coverage::Reduced { is_idle } = coverage {
            attach::drop_idle(&mut patterns, is_idle);
        }
        if !tracks_edges {
            binarize::binarize(&mut patterns);
        }
        let reduces =
            tracks_edges && matches!(coverage, Coverage::Reduced { .. }) && attach::has_attachments(&patterns);
        let choose = || {
            if normal::is_predictable(&patterns) {
                Strategy::Downward { is_hopeful: true }
            } else if tracks_edges && normal::is_guided(&patterns) {
                Strategy::Downward { is_hopeful: false }
            } else {
                Strategy::Upward
            }
        };
        if let Strategy::Downward { is_hopeful } = strategy.unwrap_or_else(choose) {
            hoist::hoist_guards(&mut patterns);
            let patterns = if reduces { attach::order_attachments(&patterns) } else { patterns };
            return Ok(Self {
                usual: Program::downward(grammar, &patterns, tracks_edges, is_hopeful),
                group_roles,
                for_high_degree: None,
            });
        }
        Ok(Self {
            usual: Program::upward(grammar, &patterns, tracks_edges),
            group_roles,
            for_high_degree: (reduces && attach::are_common(&patterns)).then(|| (patterns, OnceLock::new())),
        })
    }

    pub fn program_for(&self, grammar: &Irtg, input: &Value) -> &Program {
        match &self.for_high_degree {
            Some((patterns, program)) if input.graph.max_degree() > MAX_UPWARD_DEGREE => {
                program.get_or_init(|| Program::downward(grammar, &attach::order_attachments(patterns), true, false))
            }
            _ => &self.usual,
        }
    }
}

/// The patterns of an interpretation's rules, before any rewriting.
pub fn productions(grammar: &Irtg, interpretation: InterpretationId) -> impl Iterator<Item = Production> {
    lower::lower(grammar, interpretation, Tier::MAX)
        .unwrap_or_default()
        .states
        .into_iter()
        .flat_map(|state| state.productions)
}

/// The rules that attach in an interpretation whatever their children's sorts, with the child that
/// each attaches to. Their order in a derivation makes no difference to its value there.
pub fn attachments(grammar: &Irtg, interpretation: InterpretationId) -> FxHashMap<RuleId, u16> {
    let mut holes: FxHashMap<RuleId, Option<u16>> = FxHashMap::default();
    let is_ordered = grammar.algebra(interpretation).notation().is_ordered();
    let patterns = lower::lower(grammar, interpretation, Tier::MAX).unwrap_or_default();
    for (id, state) in patterns.states.iter_enumerated() {
        for production in &state.productions {
            let Some(application) = production.role.application() else { continue };
            let is_bare = production.terminals.is_empty() && production.calls.len() == 1;
            let hole = match production
                .hole(id)
                .filter(|_| is_bare || !is_ordered)
                .map(|hole| production.calls[hole].joint.place)
            {
                Some(Place::Child(child)) => Some(child),
                _ => None,
            };
            let known = holes.entry(application.rule).or_insert(hole);
            known.take_if(|&mut known| Some(known) != hole);
        }
    }
    holes.into_iter().filter_map(|(rule, hole)| Some((rule, hole?))).collect()
}

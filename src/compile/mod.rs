//! Compiles one interpretation of a grammar to indexed match plans.
//!
//! [`sorts`] and [`lower`] make flat patterns of the terms. [`fuse`], [`attach`] and [`binarize`]
//! rewrite them. [`order`], [`plan`] and [`index`] make the program that the chart parser runs.

mod attach;
mod binarize;
mod fuse;
mod index;
mod lower;
mod order;
mod pattern;
pub mod plan;
mod reach;
mod required;
pub mod shape;
mod sorts;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use index::{Bucket, BucketId, Table};
pub use pattern::Fixed;
pub use reach::{End, Key};

use crate::diagnostic::Diagnostic;
use crate::grammar::{InterpretationId, Irtg, Nonterminal, RuleId};
use crate::symbol::Symbol;
use plan::{ModeId, Plan, PlanId, Planner, Step};
use shape::{Joint, Place, Role, Shape, ShapeId};

/// What the forest must hold.
#[derive(Clone, Copy)]
pub enum Coverage<'a> {
    /// Every derivation, with one hyperedge a rule.
    Rules,
    /// Every derivation.
    Whole,
    /// Every derivation up to the order of its attachments, but none with an attachment that
    /// covers nothing and is idle.
    Reduced { is_idle: &'a dyn Fn(RuleId) -> bool },
}

#[derive(Debug, Default)]
pub struct Program {
    /// Whether items say which edges they cover. In strings and trees their nodes say it.
    pub tracks_edges: bool,
    pub starts: Vec<(Fixed, ModeId)>,
    pub modes: IndexVec<ModeId, Mode>,
    pub plans: IndexVec<PlanId, Plan>,
    pub shapes: IndexVec<ShapeId, Shape>,
    pub buckets: IndexVec<BucketId, Bucket>,
    /// Plans that belong to a bucket only if the input has this label somewhere.
    pub by_label: FxHashMap<Symbol, Vec<(BucketId, PlanId)>>,
}

#[derive(Debug)]
pub struct Mode {
    pub rank: usize,
    pub always: BucketId,
    /// For bound positions, the plans that an edge there calls for.
    pub tables: Vec<(usize, Table)>,
    /// Empty unless the state is a filler.
    pub pivots: Vec<Pivots>,
    /// A filler that has just one way to cover nothing.
    pub is_idle_when_empty: bool,
}

#[derive(Debug)]
pub struct Pivots {
    pub position: usize,
    pub table: Table,
    /// The edges that an attachment may cover together with another at the filler's nodes.
    pub entangled: Vec<Key>,
}

impl Program {
    /// A filler that covers nothing.
    pub const NOTHING: ShapeId = ShapeId::from_raw_unchecked(0);
    /// Two fillers, one after the other.
    pub const BOTH: ShapeId = ShapeId::from_raw_unchecked(1);

    /// The nonterminals of the children that terms leave out.
    pub fn dropped(&self) -> Vec<Nonterminal> {
        let steps = self.plans.iter().flat_map(|plan| &plan.steps);
        steps
            .filter_map(|step| if let Step::Free { nonterminal, .. } = step { Some(*nonterminal) } else { None })
            .collect()
    }

    pub fn compile(grammar: &Irtg, interpretation: InterpretationId, coverage: Coverage) -> Result<Self, Diagnostic> {
        let tracks_edges = !grammar.algebra(interpretation).notation().is_ordered();
        let mut patterns = lower::lower(grammar, interpretation)?;
        if tracks_edges {
            fuse::separate_nodes(&mut patterns);
        }
        if let Coverage::Reduced { is_idle } = coverage {
            attach::drop_idle(&mut patterns, is_idle);
        }
        match coverage {
            Coverage::Reduced { .. } if tracks_edges => patterns = attach::order_attachments(patterns),
            Coverage::Reduced { .. } | Coverage::Whole if !tracks_edges => binarize::binarize(&mut patterns),
            _ => {}
        }
        let part = |count| Shape {
            role: Role::Part,
            children: vec![Joint::at(Place::Same); count].into(),
            captures: Default::default(),
        };
        let program = Self { tracks_edges, shapes: [part(0), part(2)].into_iter().collect(), ..Self::default() };
        let reach = tracks_edges.then(|| reach::Reach::of(&patterns));
        let p = index::Indexer::run(Planner { patterns: &patterns, reach: reach.as_ref() }, program); if std::env::var("DBG").is_ok() {eprintln!("DBG states {} prods {} modes {} plans {}", patterns.states.len(), patterns.size(), p.modes.len(), p.plans.len());} Ok(p)
    }
}

/// The rules that attach in an interpretation whatever their children's sorts, with the child that
/// each attaches to. Their order in a derivation makes no difference to its value there.
pub fn attachments(grammar: &Irtg, interpretation: InterpretationId) -> FxHashMap<RuleId, u16> {
    let mut holes: FxHashMap<RuleId, Option<u16>> = FxHashMap::default();
    let is_ordered = grammar.algebra(interpretation).notation().is_ordered();
    let patterns = lower::lower(grammar, interpretation).unwrap_or_default();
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

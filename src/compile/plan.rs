//! A production as a straight line of matching steps, for one choice of bound external nodes.

use smallvec::SmallVec;

use super::dispatch::Locus;
use super::guard::Predicate;
use super::pattern::{Note, StateId, Tally};
use super::shape::ShapeId;
use crate::grammar::{Nonterminal, TestId};
use crate::symbol::LabelSet;
use crate::value::End;

index_vec::define_index_type! { pub struct PlanId = u32; }
index_vec::define_index_type! {
    /// A state, with the choice of its external nodes that are known when it is asked for.
    pub struct ModeId = u32;
}

/// A pattern node. They are numbered in the order they are bound in.
pub type Slot = u16;

/// In graphs, every pattern has one more external node, the last. It stands on the input's *hub*,
/// which has the edges of rank zero and one token for each connected component.
pub const HUB: Slot = 0;

#[derive(Debug)]
pub struct Plan {
    pub lhs: StateId,
    pub shape: ShapeId,
    pub log_weight: f64,
    /// The weight beyond what its labels cost in any rule, and how many edges it covers itself.
    pub surplus: f64,
    pub size: u16,
    pub is_seeded: bool,
    pub kind: Kind,
    pub slot_count: u16,
    pub child_count: u16,
    /// A match records its children, and then the input edges that it captures.
    pub record_size: u16,
    pub externals: Box<[Slot]>,
    pub steps: Box<[Step]>,
    /// Those of its tests that can be made before it is begun. Many plans fail on the same test of one word.
    pub screens: Box<[(TestId, Locus)]>,
}

/// What the parser can tell of a plan without running it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// From the bottom up: it fails unless this list has an item at one of the new item's nodes.
    NeedsList {
        list: u32,
        position: u16,
    },
    /// The same, at a node of the edge that it is filed under.
    NeedsListBeyond {
        list: u32,
        tentacle: u16,
    },
    /// It only hands its goal on to another mode.
    Forward(ModeId),
    /// An attachment that covers its pivot and what hangs from it, and no other edge of the goal's.
    Independent {
        has_children: bool,
    },
    /// It joins its new span, whose place among the children is `record`, to one beside it.
    Concatenation {
        record: u16,
        skips_newest: bool,
    },
    Other,
}

#[derive(Debug)]
pub enum Step {
    Scan(Scan),
    /// Asks for a child, from the top down.
    Call(CallStep),
    /// Takes the new item that the plan is run for, from the bottom up.
    Take(CallStep),
    /// Looks a child up among the items so far.
    Find(Find),
    /// Takes the hub's token if this internal node is an anchor. From the top down, binding does.
    Anchor(Slot),
    /// Whether it binds its result, or compares it.
    Tally(Tally<Slot>, bool),
    /// Tries every node of the input.
    Pick(Slot),
    /// No edge may be left at this node, unless the goal leaves that open.
    Close(Slot),
    /// Tests the word at a node.
    Check(Slot, Predicate),
    /// Tests several words together.
    Relate(Box<[Recorded]>, Predicate),
    /// Two captures of one variable must have the same label.
    Same(u16, u16),
    /// Whether the edge that a filler branches on must be covered by now, or must not.
    Pivot {
        slot: Slot,
        covered: bool,
    },
    /// Records what a variable without an edge is bound to.
    Note(Note<Slot>, u16),
    /// Records a child's root for a weight table to look at.
    Root {
        slot: Option<Slot>,
        record: u16,
    },
    /// Any derivation of a child that the term leaves out.
    Free {
        nonterminal: Nonterminal,
        record: u16,
    },
}

#[derive(Debug)]
pub struct Scan {
    pub source: Source,
    pub labels: LabelSet,
    pub arguments: Box<[Argument]>,
    pub record: Option<u16>,
    /// No bound node can lie below an edge that is left, so edges with like trees below are alike.
    pub may_skip_twins: bool,
    pub predicates: Box<[Predicate]>,
}

/// Where a match has a word.
#[derive(Clone, Copy, Debug)]
pub enum Recorded {
    /// At this place of its record.
    Edge(u16),
    Node(Slot),
}

#[derive(Debug)]
pub enum Source {
    /// The edge that the index found the plan by.
    Seed,
    /// The edges at any one of these bound nodes.
    Around(SmallVec<[(Slot, End); 2]>),
    Everywhere,
}

#[derive(Debug)]
pub struct CallStep {
    pub mode: ModeId,
    pub arguments: Box<[Argument]>,
    pub record: u16,
    /// The mode is a layer's, and stands for that of the filler which the plan is run for.
    pub is_tail: bool,
}

#[derive(Debug)]
pub struct Find {
    pub call: CallStep,
    /// The position whose node the items are listed by.
    pub by: Option<usize>,
    pub list: u32,
    /// An item that is a child twice over is only taken as the first of them.
    pub skips_newest: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub slot: Slot,
    /// Whether the node is first met here.
    pub binds: bool,
    /// Whether it was known before this step, and so can be told to a child.
    pub is_passed: bool,
    pub share: Share,
}

/// What a call may cover of the edges left at a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Share {
    Nothing,
    Some,
    /// No later step can cover any.
    Rest,
}

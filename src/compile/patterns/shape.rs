//! What a production means for the derivation: how to get from the forest back to the rules.
//!
//! After rewriting, a production may be a rule, a part of one, or an attachment far from its place. Each edge
//! of the forest has the *shape* of its production, which says so.

use smallvec::SmallVec;

use crate::grammar::RuleId;
use crate::index::small_index;

small_index! { pub struct ShapeId; }

small_index! {
    /// A state with attachments, on certain of a filler's nodes.
    pub struct LayerId;
}

pub type Shapes = index_vec::IndexSlice<ShapeId, [Shape]>;

/// For a forest whose edges are all plain rules.
pub fn no_shapes() -> &'static Shapes {
    Shapes::new(&[])
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub role: Role,
    /// How many input edges it covers itself.
    pub size: u16,
    pub children: SmallVec<[ChildLink; 2]>,
    /// For each input edge that a match records, which of the rule's bindings it is.
    pub captures: SmallVec<[u16; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Rule(Application),
    /// The rule goes to the nearest site of its layer, and takes what stands there as child `hole`.
    Attachment {
        application: Application,
        layer: LayerId,
        hole: u16,
    },
    /// No rule of its own: its children and captures belong to the rule above it.
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Application {
    pub rule: RuleId,
    /// The rule's label variables come first, then the words that its term spells out.
    pub binding_count: u16,
}

impl Role {
    pub fn application(self) -> Option<Application> {
        match self {
            Self::Rule(application) | Self::Attachment { application, .. } => Some(application),
            Self::Part => None,
        }
    }
}

/// Where in the derivation something stands, seen from a production's rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Child(u16),
    /// Where the production itself stands.
    Same,
}

/// How a child in the forest joins the derivation.
#[derive(Clone, Debug)]
pub struct ChildLink {
    pub place: Place,
    /// Whether attachments found in it may go to sites above this production.
    pub inherits: bool,
    /// The sites of this production that attachments found in it may go to.
    pub sites: SmallVec<[Site; 1]>,
}

/// A place in the derivation where a layer's attachments may be stacked, like an adjunction site in TAG.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub place: Place,
    pub layer: LayerId,
    /// No site above it has its layer, so it takes all of those attachments that are left.
    pub closes: bool,
}

impl ChildLink {
    pub fn at(place: Place) -> Self {
        Self { place, inherits: place == Place::Same, sites: SmallVec::new() }
    }
}

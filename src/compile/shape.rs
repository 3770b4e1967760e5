//! What a production means for the derivation: how to get from the forest back to the rules.

use smallvec::SmallVec;

use crate::grammar::RuleId;

index_vec::define_index_type! { pub struct ShapeId = u32; }

index_vec::define_index_type! {
    /// A nonterminal on certain external nodes, as a place where its attachments can go.
    pub struct LayerId = u32;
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
    pub children: SmallVec<[Joint; 2]>,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Child(u16),
    /// Where the production itself stands.
    Same,
}

/// How a child in the forest joins the derivation.
#[derive(Clone, Debug)]
pub struct Joint {
    pub place: Place,
    /// Whether attachments found in it may go to sites above this production.
    pub inherits: bool,
    /// The sites of this production that attachments found in it may go to.
    pub sites: SmallVec<[(Place, LayerId); 1]>,
}

impl Joint {
    pub fn at(place: Place) -> Self {
        Self { place, inherits: place == Place::Same, sites: SmallVec::new() }
    }
}

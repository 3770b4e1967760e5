//! What a match captures for one of its rule's variables.

use crate::hypergraph::Node;
use crate::value::{Value, Word};

/// An edge of one of the inputs that were parsed together, with the input's number in the highest bits. The input
/// after the last holds no edges, but numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding(u32);

impl Binding {
    pub const MAX_INPUTS: usize = 15;
    const EDGE_BITS: u32 = 28;
    const FIRST_NUMBER: u32 = (Self::MAX_INPUTS as u32) << Self::EDGE_BITS;
    /// No input gives the variable a value.
    pub const UNBOUND: Self = Self(u32::MAX);
    /// Bound, but to no word: an optional attribute that is absent, or a node without a label.
    pub const BLANK: Self = Self(u32::MAX - 1);

    /// For an edge of the first input.
    #[inline(always)]
    pub fn of_edge(edge: u32) -> Self {
        debug_assert!(edge < 1 << Self::EDGE_BITS, "the readers refuse larger values");
        Self(edge)
    }

    /// Of a binding to an edge of any input.
    #[inline(always)]
    pub fn edge(self) -> usize {
        (self.0 & ((1 << Self::EDGE_BITS) - 1)) as usize
    }

    /// For the number of a solution. None if it is too large.
    pub fn of_number(number: u64) -> Option<Self> {
        u32::try_from(number).ok()?.checked_add(Self::FIRST_NUMBER).filter(|&raw| raw < Self::BLANK.0).map(Self)
    }

    pub fn number(self) -> Option<u32> {
        self.0.checked_sub(Self::FIRST_NUMBER).filter(|_| self.0 < Self::BLANK.0)
    }

    /// For the root of a child, which a weight table may look at. It is kept as a number.
    #[inline]
    pub fn of_root(root: Option<Node>) -> Self {
        root.map_or(Self::UNBOUND, |root| Self(Self::FIRST_NUMBER + root.raw()))
    }

    pub fn root(self) -> Option<Node> {
        self.number().map(Node::from_raw)
    }

    pub fn in_input(self, input: usize) -> Self {
        Self(self.0 | (input as u32) << Self::EDGE_BITS)
    }

    /// Which input it is an edge of. It is past the last one for anything else.
    #[inline]
    pub fn input(self) -> usize {
        (self.0 >> Self::EDGE_BITS) as usize
    }

    /// The input and its edge, or None for a variable that no input binds.
    #[inline]
    pub fn resolve<'a>(self, inputs: &[&'a Value]) -> Option<(&'a Value, usize)> {
        Some((inputs.get(self.input())?, self.edge()))
    }

    #[inline]
    pub fn as_word<'a>(self, inputs: &[&'a Value]) -> Option<Word<'a>> {
        match self.resolve(inputs) {
            Some((input, edge)) => Some(Word::Edge(input, edge)),
            None => (self == Self::BLANK).then_some(Word::Missing),
        }
    }

    /// The label and its token's number.
    #[inline]
    pub fn word<'a>(self, inputs: &[&'a Value]) -> Option<(&'a str, u32)> {
        self.resolve(inputs).map(|(input, edge)| (input.label(edge), input.graph.label(edge).token))
    }
}

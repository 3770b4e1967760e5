//! Small index types, so that an item's number cannot be taken for an edge's, nor either for "none".

use std::fmt;
use std::marker::PhantomData;

/// A number below `u32::MAX`.
pub trait SmallIndex: Copy {
    fn to_raw(self) -> u32;
    fn from_raw_index(raw: u32) -> Self;
}

impl SmallIndex for u32 {
    #[inline(always)]
    fn to_raw(self) -> u32 {
        self
    }

    #[inline(always)]
    fn from_raw_index(raw: u32) -> Self {
        raw
    }
}

/// Defines an index type for an [`index_vec::IndexVec`], which also fits a [`PackedOption`]. The memory
/// limit keeps every table far below 2³² entries, so only debug builds check for that.
macro_rules! small_index {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident;) => {
        index_vec::define_index_type! {
            $(#[$attribute])*
            $visibility struct $name = u32;
            MAX_INDEX = u32::MAX as usize - 1;
            DISABLE_MAX_INDEX_CHECK = cfg!(not(debug_assertions));
        }

        impl $crate::index::SmallIndex for $name {
            #[inline(always)]
            fn to_raw(self) -> u32 {
                self.raw()
            }

            #[inline(always)]
            fn from_raw_index(raw: u32) -> Self {
                Self::from_raw_unchecked(raw)
            }
        }
    };
}

pub(crate) use small_index;

/// Lets an index type index plain slices and vectors, as in `table[node]`. It is for indices with many
/// short-lived tables, which would gain little from being [`index_vec::IndexVec`]s.
macro_rules! indexes_slices {
    ($name:ident) => {
        $crate::index::indexes_slices!($name, [T] [T], T);
        $crate::index::indexes_slices!($name, [T] Vec<T>, T);
        $crate::index::indexes_slices!($name, [A: smallvec::Array] smallvec::SmallVec<A>, A::Item);
    };
    ($name:ident, [$($parameter:tt)*] $table:ty, $entry:ty) => {
        impl<$($parameter)*> std::ops::Index<$name> for $table {
            type Output = $entry;

            #[inline(always)]
            #[track_caller]
            fn index(&self, index: $name) -> &$entry {
                &self[index.index()]
            }
        }

        impl<$($parameter)*> std::ops::IndexMut<$name> for $table {
            #[inline(always)]
            #[track_caller]
            fn index_mut(&mut self, index: $name) -> &mut $entry {
                &mut self[index.index()]
            }
        }
    };
}

pub(crate) use indexes_slices;

/// An `Option` of an index in four bytes. A plain one takes eight, which would double the large tables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PackedOption<T>(u32, PhantomData<T>);

impl<T: SmallIndex> PackedOption<T> {
    pub const NONE: Self = Self(u32::MAX, PhantomData);

    #[inline(always)]
    pub fn some(index: T) -> Self {
        debug_assert!(index.to_raw() != u32::MAX, "the last index stands for none");
        Self(index.to_raw(), PhantomData)
    }

    #[inline(always)]
    pub fn get(self) -> Option<T> {
        self.is_some().then(|| T::from_raw_index(self.0))
    }

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.0 != u32::MAX
    }

    #[inline(always)]
    pub fn is_none(self) -> bool {
        self.0 == u32::MAX
    }

    /// The index, where an invariant says that there is one. Without one, indexing with it panics.
    #[inline(always)]
    pub fn known(self) -> T {
        debug_assert!(self.is_some(), "the index is known by now");
        T::from_raw_index(self.0)
    }

    /// The table's entry, if there is an index and the table is that long.
    #[inline(always)]
    pub fn look_up<V>(self, table: &[V]) -> Option<&V> {
        table.get(self.0 as usize)
    }

    /// Puts an index in, and gives what was there.
    #[inline(always)]
    pub fn replace(&mut self, index: T) -> Self {
        std::mem::replace(self, Self::some(index))
    }
}

/// A packed option is itself one word, and can be stored among others.
impl<T: Copy> SmallIndex for PackedOption<T> {
    #[inline(always)]
    fn to_raw(self) -> u32 {
        self.0
    }

    #[inline(always)]
    fn from_raw_index(raw: u32) -> Self {
        Self(raw, PhantomData)
    }
}

impl<T: SmallIndex> Default for PackedOption<T> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<T: SmallIndex> From<Option<T>> for PackedOption<T> {
    #[inline(always)]
    fn from(index: Option<T>) -> Self {
        index.map_or(Self::NONE, Self::some)
    }
}

impl<T: SmallIndex + fmt::Debug> fmt::Debug for PackedOption<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.get().fmt(formatter)
    }
}

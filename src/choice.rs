//! Enums of which a user picks a variant by its name.
//!
//! The command and Python must take the same names, yet each parses and documents its options in its own
//! way. So the names belong to the enum, and all else to the front end.

pub trait Choice: Copy + 'static {
    /// In the order in which they are offered.
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|choice| choice.name() == name)
    }
}

/// Implements [`Choice`] from one list, which does not compile if it lacks a variant.
macro_rules! choices {
    ($choice:ty { $($variant:ident => $name:literal,)* }) => {
        impl $crate::choice::Choice for $choice {
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

pub(crate) use choices;

//! What changed between two results, and which rule is responsible.
//!
//! ```text
//! grammars ─┐                ┌─ graphs (matching) ─┐
//!           ├─▶ two values ──┤                     ├─▶ changes ─▶ blame ─▶ difference ─▶ report
//! files ────┘                └─ sequences ─────────┘
//! ```

mod attempts;
mod blame;
mod change;
mod difference;
mod files;
mod grammars;
mod graphs;
mod json;
mod matching;
mod nodes;
mod page;
mod pairing;
mod realign;
mod report;
mod sequences;
mod side;
mod text;

pub use attempts::Attempt;
pub use blame::Version;
pub use change::{Change, ChangeKind, ResponsibleRule};
pub use difference::Difference;
pub use files::FileDiffOptions;
pub use grammars::GrammarDiff;
pub use pairing::FileDiff;
pub use report::{ChangeGroup, DiffReport};

/// The places of the two sides in each array of two.
const OLD: usize = 0;
const NEW: usize = 1;

/// Pairs the old items with the new ones that have the same key, each in their order, and offers the pairs to `take`.
/// An old item whose pair is refused tries a few more.
fn pair_up<K: Ord, T: Ord + Copy>(mut keyed: [Vec<(K, T)>; 2], mut take: impl FnMut([T; 2]) -> bool) {
    const MOST_TRIES: usize = 8;
    keyed.iter_mut().for_each(|items| items.sort_unstable());
    let ([olds, mut news], mut next) = (keyed, 0);
    for (key, old) in olds {
        next += news[next..].iter().take_while(|new| new.0 < key).count();
        let mut candidates = news[next..].iter().take(MOST_TRIES).take_while(|new| new.0 == key);
        if let Some(taken) = candidates.position(|new| take([old, new.1])) {
            news[next..=next + taken].rotate_right(1);
            next += 1;
        }
    }
}

//! ParsEval-Graph (Lo, Lam and Cheng, 2022): binary constituents, each known by the graph nodes below it.

use rustc_hash::FxHashMap;

use super::{Figure, Measure, Overlap};
use crate::format::term::{self, Visit};
use crate::value::Value;

/// A tree whose leaves include node numbers, and the numbers that do not count.
pub struct Aligned {
    pub tree: Value,
    pub ignored: Vec<usize>,
}

struct Open<'a> {
    label: &'a str,
    /// Where its nodes begin among all the tree's.
    start: usize,
    daughters: usize,
    /// The binary constituent at the foot of its unary chain.
    foot: Option<&'a str>,
}

/// Characters cannot tell which link of a unary chain brings a node, so a constituent has those of the
/// whole chain above it. A set of nodes is known by the sum of their hashes.
fn constituents<'a>(tree: &'a Value, ignored: &[usize]) -> Vec<(&'a str, u64)> {
    let (mut found, mut sums, mut open) = (Vec::new(), vec![0u64], Vec::<Open>::new());
    term::walk_value(tree, |visit| match visit {
        Visit::Enter { node: label, has_children, .. } => {
            let number = label.parse::<usize>().ok().filter(|_| !has_children);
            let counted = number.filter(|number| !ignored.contains(number));
            sums.extend(
                counted
                    .map(|number| sums[sums.len() - 1].wrapping_add(fastrand::Rng::with_seed(number as u64).u64(..))),
            );
            open.last_mut().into_iter().for_each(|parent| parent.daughters += usize::from(number.is_none()));
            open.extend(has_children.then_some(Open { label, start: sums.len() - 1, daughters: 0, foot: None }));
        }
        Visit::Leave => {
            let Open { label, start, daughters, foot } = open.pop().expect("it was entered");
            let nodes = sums[sums.len() - 1].wrapping_sub(sums[start]);
            let foot = match daughters {
                1 => foot.inspect(|_| _ = found.pop()),
                count => (count == 2).then_some(label),
            };
            found.extend(foot.map(|label| (label, nodes)));
            open.last_mut().into_iter().for_each(|parent| parent.foot = foot);
        }
    });
    found
}

/// Each pair is a gold tree and the system's, if it has one.
pub fn measures<'a>(pairs: impl Iterator<Item = (&'a Aligned, Option<&'a Value>)>) -> Vec<Measure> {
    let mut overlap = Overlap::default();
    for (Aligned { tree, ignored }, system) in pairs {
        let (gold, system) =
            (constituents(tree, ignored), system.map(|it| constituents(it, ignored)).unwrap_or_default());
        let mut left: FxHashMap<_, usize> = FxHashMap::default();
        gold.iter().for_each(|constituent| *left.entry(constituent).or_default() += 1);
        let correct =
            system.iter().filter_map(|it| left.get_mut(it).filter(|left| **left > 0).map(|left| *left -= 1)).count();
        overlap.gold.add(gold.len(), gold.len() - correct);
        overlap.system.add(system.len(), system.len() - correct);
    }
    vec![Measure { key: "parseval_graph", title: "ParsEval-Graph", figure: Figure::Overlap(overlap) }]
}

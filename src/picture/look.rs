//! How an edge's label decides the colour, dash and weight of its line.
//!
//! Pictures are drawn one by one and compared across runs, so a look depends on the label alone. Handing colours out
//! in the order of appearance would break that, and a colour for every label would make a rainbow of a large set.
//! So the strong looks go to numbers, of which a formalism has few, and names share some greyish ones. Those
//! have no dashes, which could not be read where the arcs of a sentence share a stem.

const NUMBERED: [&str; 4] = [" n0", " n1", " n2", " n3"];
const NAMED: [&str; 6] = ["", " s1", " s2", " s3", " s4", " s5"];

/// What follows the own class of a line or a label. `drawing.css` has a rule for each.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Look(pub &'static str);

impl Look {
    /// The last number in the label counts, as in `0`, `ARG1`, `op2` and `ARG1/EQ`. All from 3 on look alike.
    pub fn of(label: &str) -> Self {
        let is_other = |character: char| !character.is_ascii_digit();
        Self(match label.trim_end_matches(is_other).rsplit(is_other).next() {
            None | Some("") => NAMED[checksum(label) % NAMED.len()],
            Some(digits) => NUMBERED[digits.parse().unwrap_or(usize::MAX).min(NUMBERED.len() - 1)],
        })
    }
}

/// A library's hash may change with its version or the platform. A subtype is left out, so `obl:tmod` looks like `obl`.
fn checksum(label: &str) -> usize {
    label.bytes().take_while(|&byte| byte != b':').fold(0, |sum, byte| (sum * 31 + usize::from(byte)) % 65_521)
}

//! What can be summed over derivations: their number, and their weight.

use num_bigint::BigUint;

use super::ItemId;
use super::orders::Factor;
use crate::limits::Exceeded;

/// A derivation's value is the product of those of its edges, and an item's the sum of those of its derivations
/// (Goodman 1999, "Semiring Parsing").
pub trait Semiring: Clone {
    fn zero() -> Self;
    fn of_edge(log_weight: f64) -> Self;
    fn add(&mut self, other: Self);
    fn multiply(&mut self, other: &Self);
    fn scale(&mut self, factor: Factor);

    /// The machine words that it takes beyond the first.
    fn words(&self) -> usize {
        0
    }

    /// Gives their values to items that are parts of each other.
    fn solve_cycle(members: &[ItemId], values: &mut impl Cycle<Self>) -> Result<(), Exceeded>;
}

/// The values of the items on a cycle, while they are being found.
pub trait Cycle<S> {
    /// Sums the item's edges anew. Gives what it had before, and what it has now.
    fn update(&mut self, item: ItemId) -> Result<(S, S), Exceeded>;
    fn set(&mut self, item: ItemId, value: S);
}

#[derive(Clone, Debug, PartialEq)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

impl Semiring for Count {
    fn zero() -> Self {
        Self::Finite(BigUint::ZERO)
    }

    fn of_edge(_: f64) -> Self {
        Self::Finite(1u8.into())
    }

    fn add(&mut self, other: Self) {
        match (&mut *self, other) {
            (Self::Finite(sum), Self::Finite(other)) => *sum += other,
            _ => *self = Self::Infinite,
        }
    }

    /// Only items with a derivation are multiplied, so infinity never meets zero.
    fn multiply(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Finite(product), Self::Finite(other)) => *product *= other,
            _ => *self = Self::Infinite,
        }
    }

    fn scale(&mut self, factor: Factor) {
        let Self::Finite(count) = self else { return };
        factor.numerators().for_each(|numerator| *count *= numerator);
        for denominator in factor.denominators() {
            debug_assert!(&*count % denominator == BigUint::ZERO, "each derivation was counted that many times");
            *count /= denominator;
        }
    }

    fn words(&self) -> usize {
        if let Self::Finite(count) = self { count.bits() as usize / 64 } else { 0 }
    }

    fn solve_cycle(members: &[ItemId], values: &mut impl Cycle<Self>) -> Result<(), Exceeded> {
        members.iter().for_each(|&item| values.set(item, Self::Infinite));
        Ok(())
    }
}

/// A weight as its natural logarithm, since that of a long input is too small for a float. It may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogWeight(pub f64);

pub fn log_add(one: f64, other: f64) -> f64 {
    let (low, high) = (one.min(other), one.max(other));
    if low == f64::NEG_INFINITY || high == f64::INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

impl Semiring for LogWeight {
    fn zero() -> Self {
        Self(f64::NEG_INFINITY)
    }

    fn of_edge(log_weight: f64) -> Self {
        Self(log_weight)
    }

    fn add(&mut self, other: Self) {
        self.0 = log_add(self.0, other.0);
    }

    fn multiply(&mut self, other: &Self) {
        // No weight at all, infinitely many times, is none.
        let sum = self.0 + other.0;
        self.0 = if sum.is_nan() { f64::NEG_INFINITY } else { sum };
    }

    fn scale(&mut self, factor: Factor) {
        self.0 += factor.log();
    }

    /// Each pass adds the derivations that go round once more, until that no longer shows in the sum.
    fn solve_cycle(members: &[ItemId], values: &mut impl Cycle<Self>) -> Result<(), Exceeded> {
        const MAX_PASSES: usize = 1_000_000;
        let mut gains = vec![f64::INFINITY; members.len()];
        for pass in 0..MAX_PASSES {
            let (mut has_settled, mut is_diverging) = (true, pass > members.len());
            for (&item, gain) in members.iter().zip(&mut gains).rev() {
                let (Self(old), Self(new)) = values.update(item)?;
                let share = if new == old { 0.0 } else { -(old - new).exp_m1() };
                has_settled &= share < 1e-15;
                // If no item gains less than it did in the pass before, none ever will.
                let (log_gain, before) = (new + share.ln(), std::mem::replace(gain, new + share.ln()));
                is_diverging &= share > 1e-7 && log_gain >= before - 1e-9;
            }
            if is_diverging {
                members.iter().for_each(|&item| values.set(item, Self(f64::INFINITY)));
            }
            if has_settled || is_diverging {
                break;
            }
        }
        Ok(())
    }
}

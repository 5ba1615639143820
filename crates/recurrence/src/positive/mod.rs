//! Numbers that are never negative, at several precisions. Their sums, products and quotients lose no digits by
//! cancellation, so counting the roundings bounds the error (Higham, 2002, §4.2).

mod doubles;
mod long;
mod precision;
#[cfg(test)]
mod tests;
mod wide;

use num_bigint::BigInt;
use num_traits::Zero;
use walkform_core::{Interval, Rational, Scalar, dyadic};

use crate::instructions::Instructions;
pub(crate) use doubles::Pair;
pub(crate) use long::Long;
pub(crate) use precision::Precision;
pub(crate) use wide::Wide;

/// A value below 2 to the minus this is not written out.
const MAX_EXPONENT: i64 = 1 << 20;

/// A number in floating point, or in any arithmetic like it.
pub(crate) trait Float: Clone + PartialEq + Send + Sync {
    fn nothing() -> Self;
    fn times(&self, other: &Self) -> Self;
    fn plus(&self, other: &Self) -> Self;
}

pub(crate) trait Reciprocal: Float {
    /// For a number that is not zero.
    fn reciprocal(&self) -> Self;
}

/// A number of which each operation is one *rounding*: a change by at most `2^-bits`, as a share of it.
pub(crate) trait Positive: Float {
    /// A `value` to within one rounding, unless it is out of range. Only a [`Long`] has a choice of `bits`.
    fn new(value: &Rational, bits: u64) -> Option<Self>;

    /// What it stands for, after so many `roundings`.
    fn enclosure(&self, roundings: u64) -> Option<Interval>;

    /// A `value` that need not be a fraction, to within two roundings.
    fn near(value: &Scalar, bits: u64) -> Option<Self> {
        if let Some(exact) = value.as_rational() {
            return Self::new(exact, bits);
        }
        let is_narrow = |own: &Interval| {
            (own.high() - own.low()) * Rational::from(2).pow(bits as i32 + 2) <= *own.low()
        };
        let mut enclosures = (0..6).map_while(|doubling| value.enclosure((bits + 64) << doubling));
        Self::new(enclosures.find(is_narrow)?.low(), bits)
    }
}

/// Adds a multiple of some `values` to the `sums`.
pub(crate) fn add_multiple<T: Float>(sums: &mut [T], values: &[T], factor: &T) {
    Instructions::best().run(
        #[inline(always)]
        || {
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum = sum.plus(&factor.times(value));
            }
        },
    );
}

/// The leading `bits` of a positive `value`, or one more, and the power of two that they stand before.
fn leading(value: &Rational, bits: u64) -> (BigInt, i64) {
    let (above, below) = (value.numerator(), value.denominator());
    let exponent = above.bits() as i64 - below.bits() as i64 - bits as i64;
    ((above << (-exponent).max(0)) / (below << exponent.max(0)), exponent)
}

/// What `mantissa * 2^exponent` stands for, after so many `roundings` that keep so many `bits`. With e for all
/// their shares, it is off by a factor between `1 - e` and `1/(1 - e)`, which is at most `1 + e + 2 e^2`.
fn around(mantissa: BigInt, exponent: i64, roundings: u64, bits: u64) -> Option<Interval> {
    let is_in_range = (exponent + mantissa.bits() as i64).abs() < MAX_EXPONENT;
    (is_in_range && u64::from(roundings.max(1).ilog2()) + 2 <= bits).then_some(())?;

    let (mantissa, exponent): (BigInt, _) = (mantissa << 8, exponent - 8);
    let share = |own: &BigInt| ((own * roundings) >> bits) + 1;
    let below: BigInt = share(&mantissa);
    let above = &below + 2 * share(&below);
    Some(Interval::new(dyadic(&mantissa - below, exponent), dyadic(mantissa + above, exponent)))
}

/// Whether a value is above zero.
impl Float for bool {
    fn nothing() -> Self {
        false
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self & other
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self | other
    }
}

impl Positive for bool {
    fn new(value: &Rational, _: u64) -> Option<Self> {
        Some(!value.is_zero())
    }

    fn enclosure(&self, _: u64) -> Option<Interval> {
        (!self).then(Interval::zero)
    }
}

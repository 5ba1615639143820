//! A double, and a pair of them (Dekker, 1971). Both suit vector instructions, and both have a narrow range.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;
use num_traits::float::FloatCore;
use walkform_core::{Interval, Rational, dyadic};

use super::{Float, Positive, Precision, around};

const INPUTS: Range<f64> = 1e-100..1e100;
/// All that underflow can lose is far less than one more rounding of a value in this range.
const RESULTS: Range<f64> = 1e-150..1e200;

/// The sum of two doubles, of which the `low` one is at most a rounding of the `high` one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pair {
    high: f64,
    low: f64,
}

/// The integer and the power of two whose product it is.
fn parts(value: f64) -> (BigInt, i64) {
    let (mantissa, exponent, sign) = value.integer_decode();
    (BigInt::from(mantissa) * sign, exponent.into())
}

impl Float for f64 {
    fn nothing() -> Self {
        0.0
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl Positive for f64 {
    fn new(value: &Rational, _: u64) -> Option<Self> {
        Some(value.to_f64()).filter(|nearest| value.is_zero() || INPUTS.contains(nearest))
    }

    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        let (mantissa, exponent) = RESULTS.contains(self).then(|| parts(*self))?;
        around(mantissa, exponent, roundings + 1, Precision::Double.bits())
    }
}

impl Pair {
    /// The exact sum, for a `large` part that is no smaller in size.
    #[inline(always)]
    fn of(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }
}

impl Float for Pair {
    fn nothing() -> Self {
        Self { high: 0.0, low: 0.0 }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let rounded = self.high * other.high;
        let lost = self.high.mul_add(other.high, -rounded);
        Self::of(rounded, lost + self.low.mul_add(other.high, self.high * other.low))
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let rounded = self.high + other.high;
        let of_the_other = rounded - self.high;
        let lost = (self.high - (rounded - of_the_other)) + (other.high - of_the_other);
        Self::of(rounded, lost + (self.low + other.low))
    }
}

impl Positive for Pair {
    fn new(value: &Rational, bits: u64) -> Option<Self> {
        let high = <f64 as Positive>::new(value, bits)?;
        let (mantissa, exponent) = parts(high);
        Some(Self { high, low: (value - dyadic(mantissa, exponent)).to_f64() })
    }

    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        let (high, exponent) = RESULTS.contains(&self.high).then(|| parts(self.high))?;
        // What lies more than a word below the high part is cut off, as one more rounding.
        let unit = exponent - 64;
        let (low, its_exponent) = parts(self.low);
        let low = low << (its_exponent - unit).max(0) >> (unit - its_exponent).max(0);
        around((high << 64) + low, unit, roundings + 2, Precision::Pair.bits())
    }
}

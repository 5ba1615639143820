//! A number of any length, which is always rounded down.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::bigint::product;
use walkform_core::{Interval, Rational};

use super::{Float, Positive, Reciprocal, around, leading};

/// A mantissa has so many more bits than a rounding keeps.
const GUARD_BITS: u64 = 4;

/// `mantissa * 2^exponent`, where the mantissa is 0 or has as many bits as that of every other.
#[derive(Clone, PartialEq)]
pub(crate) struct Long {
    mantissa: BigInt,
    exponent: i64,
}

impl Long {
    /// For a `mantissa` that has this `length` or more.
    fn cut(mut mantissa: BigInt, exponent: i64, length: u64) -> Self {
        let excess = mantissa.bits() - length;
        mantissa >>= excess;
        Self { mantissa, exponent: exponent + excess as i64 }
    }

    fn length(&self) -> u64 {
        self.mantissa.bits()
    }
}

impl Float for Long {
    fn nothing() -> Self {
        Self { mantissa: BigInt::ZERO, exponent: i64::MIN }
    }

    fn times(&self, other: &Self) -> Self {
        if self.mantissa.is_zero() || other.mantissa.is_zero() {
            return Self::nothing();
        }
        let whole = product(&self.mantissa, &other.mantissa);
        Self::cut(whole, self.exponent + other.exponent, self.length())
    }

    fn plus(&self, other: &Self) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        match large.exponent.abs_diff(small.exponent) {
            gap if gap >= large.length() => large.clone(),
            gap => Self::cut(
                (&small.mantissa >> gap) + &large.mantissa,
                large.exponent,
                large.length(),
            ),
        }
    }
}

impl Reciprocal for Long {
    fn reciprocal(&self) -> Self {
        let shift = 2 * self.length();
        let quotient = (BigInt::one() << shift) / &self.mantissa;
        Self::cut(quotient, -self.exponent - shift as i64, self.length())
    }
}

impl Positive for Long {
    fn new(value: &Rational, bits: u64) -> Option<Self> {
        if value.is_zero() {
            return Some(Self::nothing());
        }
        let (mantissa, exponent) = leading(value, bits + GUARD_BITS);
        Some(Self::cut(mantissa, exponent, bits + GUARD_BITS))
    }

    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        match self.length() {
            0 => Some(Interval::zero()),
            length => around(self.mantissa.clone(), self.exponent, roundings, length - GUARD_BITS),
        }
    }
}

//! Intervals that round themselves outwards, so that any algorithm over a ring can run on them.
//!
//! The result of each operation holds the exact one. Its ends are integers of a fixed length times one
//! power of two, so an operation costs a few products of that length, and no gcd.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::interval::{Interval, count_of, dyadic};
use crate::ring::Domain;

/// The bits in the quotient of two integer constants.
const DEFAULT_BITS: u64 = 64;

/// The numbers from `low * 2^exponent` to `high * 2^exponent`.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounded {
    low: BigInt,
    high: BigInt,
    exponent: i64,
    /// Those that are kept of the ends. An integer constant takes those of the other operand.
    bits: Option<u64>,
}

impl Rounded {
    /// The `interval`, for arithmetic with this many `bits`.
    pub fn new(interval: impl Into<Interval>, bits: u64) -> Self {
        let interval: Interval = interval.into();
        let ends = [interval.low(), interval.high()].into_iter().filter(|end| !end.is_zero());
        let exponent = ends.map(|end| end.magnitude()).max().unwrap_or(0) - bits as i64;
        Self {
            low: count_of(interval.low(), exponent),
            high: -count_of(&-interval.high(), exponent),
            exponent,
            bits: Some(bits),
        }
    }

    fn length(&self) -> u64 {
        self.low.bits().max(self.high.bits())
    }

    /// The base-2 logarithm of its greatest size, to within 1, unless it is zero.
    pub fn magnitude(&self) -> Option<i64> {
        (!self.is_zero()).then(|| self.length() as i64 + self.exponent - 1)
    }

    /// The interval itself.
    pub fn into_interval(self) -> Interval {
        Interval::new(dyadic(self.low, self.exponent), dyadic(self.high, self.exponent))
    }

    /// The numbers from 0 to its upper end, which is not negative.
    pub fn from_zero(&self) -> Self {
        debug_assert!(!self.high.is_negative());
        Self { low: BigInt::ZERO, ..self.clone() }
    }

    /// The sign that all its numbers share.
    pub fn sign(&self) -> Option<Ordering> {
        let [low, high] = [&self.low, &self.high].map(|end| end.cmp(&BigInt::ZERO));
        (low == high).then_some(low)
    }

    /// The square roots of its numbers that are not negative.
    pub fn sqrt(&self) -> Self {
        let shift = 2 * self.bits.unwrap_or(DEFAULT_BITS) as i64 + (self.exponent & 1);
        let root = |end: &BigInt| (end.max(&BigInt::ZERO) << shift).sqrt();
        let exponent = (self.exponent - shift) / 2;
        Self { low: root(&self.low), high: root(&self.high) + 1, exponent, bits: self.bits }
            .shortened()
    }

    /// A count of `2^-places` that is within 2 of each of its numbers, if it is so narrow.
    pub fn in_units(&self, places: u64) -> Option<BigInt> {
        let [low, high] = self.ends_in_units(-(places as i64));
        (high - &low <= BigInt::from(2)).then_some(low)
    }

    /// Its ends as multiples of `2^exponent`, rounded outwards.
    fn ends_in_units(&self, exponent: i64) -> [BigInt; 2] {
        match self.exponent - exponent {
            up @ 0.. => [&self.low << up, &self.high << up],
            up => [&self.low >> -up, -(-&self.high >> -up)],
        }
    }

    fn shortened(mut self) -> Self {
        match self.bits.map(|bits| self.length().saturating_sub(bits)) {
            None | Some(0) => self,
            Some(excess) => {
                let is_exact = self.high.trailing_zeros().is_none_or(|zeros| zeros >= excess);
                self.low >>= excess;
                self.high >>= excess;
                self.high += u32::from(!is_exact);
                Self { exponent: self.exponent + excess as i64, ..self }
            }
        }
    }

    fn reciprocal(&self, bits: u64) -> Option<Self> {
        self.sign().filter(|sign| sign.is_ne())?;
        let shift = bits + self.length();
        let one = BigInt::one() << shift;
        Some(Self {
            low: one.div_floor(&self.high),
            high: -(-one).div_floor(&self.low),
            exponent: -self.exponent - shift as i64,
            bits: Some(bits),
        })
    }
}

impl Domain for Rounded {
    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        Some(self * divisor.reciprocal(self.bits.max(divisor.bits).unwrap_or(DEFAULT_BITS))?)
    }

    /// The largest pivot widens the other entries least.
    fn pivot_cost(&self) -> Option<i64> {
        self.sign().filter(|sign| sign.is_ne())?;
        Some(-(self.low.bits().min(self.high.bits()) as i64) - self.exponent)
    }
}

impl Add for &Rounded {
    type Output = Rounded;

    fn add(self, other: &Rounded) -> Rounded {
        let bits = self.bits.max(other.bits);
        let (Some(a), Some(b)) = (self.magnitude(), other.magnitude()) else {
            return Rounded { bits, ..if self.is_zero() { other } else { self }.clone() };
        };

        // Places far below those that are kept are not worth shifting into view.
        let finest = bits.map_or(i64::MIN, |bits| a.max(b) - bits as i64 - 2);
        let exponent = self.exponent.min(other.exponent).max(finest);
        let [low, high] = self.ends_in_units(exponent);
        let [other_low, other_high] = other.ends_in_units(exponent);
        Rounded { low: low + other_low, high: high + other_high, exponent, bits }.shortened()
    }
}

impl Mul for &Rounded {
    type Output = Rounded;

    fn mul(self, other: &Rounded) -> Rounded {
        let bits = self.bits.max(other.bits);
        if self.is_zero() || other.is_zero() {
            return Rounded { bits, ..Rounded::zero() };
        }

        let (low, high) = if !self.low.is_negative() && !other.low.is_negative() {
            (&self.low * &other.low, &self.high * &other.high)
        } else {
            let by = |end: &BigInt| [end * &other.low, end * &other.high];
            let ([a, b], [c, d]) = (by(&self.low), by(&self.high));
            let mut products = [a, b, c, d];
            products.sort_unstable();
            let [low, _, _, high] = products;
            (low, high)
        };
        Rounded { low, high, exponent: self.exponent + other.exponent, bits }.shortened()
    }
}

impl Neg for &Rounded {
    type Output = Rounded;

    fn neg(self) -> Rounded {
        Rounded { low: -&self.high, high: -&self.low, ..*self }
    }
}

ring_operators!(Rounded);

impl Zero for Rounded {
    fn zero() -> Self {
        0.into()
    }

    fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }
}

impl From<i64> for Rounded {
    fn from(value: i64) -> Self {
        Self { low: value.into(), high: value.into(), exponent: 0, bits: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rational::Rational;
    use proptest::prelude::*;

    fn number() -> impl Strategy<Value = Rational> {
        (any::<i64>(), 1..i64::MAX, -200..200)
            .prop_map(|(n, d, shift)| Rational::new(n, d) * Rational::from(2).pow(shift))
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn holds_the_exact_result_tightly(x in number(), y in number(), bits in 8..90u64) {
            let [i, j] = [&x, &y].map(|value| Rounded::new(value.clone(), bits));
            for (around, exact, size) in [
                (&i * &j, &x * &y, &x * &y),
                (&i - &j, &x - &y, x.abs() + y.abs()),
                (i.divided_by(&j).unwrap(), &x / &y, &x / &y),
                ((&i * &i).sqrt(), x.abs(), x.abs()),
                (&i * Rounded::from(-3), &x * Rational::from(-3), x.clone()),
            ] {
                let around = around.into_interval();
                prop_assert!((around.low()..=around.high()).contains(&&exact));
                let slack = size.abs() * Rational::from(2).pow(6 - bits as i32);
                prop_assert!(around.high() - around.low() <= slack);
            }
        }
    }
}

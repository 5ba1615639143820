//! Interval arithmetic (Moore, 1966), with fractions for ends.
//!
//! The result of an operation holds its value at all numbers of the operands. The operators are exact,
//! and [`Interval::widened`] keeps the ends short.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_traits::Zero;

use crate::bigint;
use crate::rational::Rational;

/// The real numbers between two fractions, both included.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    low: Rational,
    high: Rational,
}

/// The greatest multiple of `2^exponent` that is not above `value`, as a count of them.
pub(crate) fn count_of(value: &Rational, exponent: i64) -> BigInt {
    let numerator = value.numerator() << (-exponent).max(0);
    bigint::divided(&numerator, &(value.denominator() << exponent.max(0))).0
}

/// `count * 2^exponent`, with no gcd.
pub fn dyadic(count: BigInt, exponent: i64) -> Rational {
    let Some(zeros) = count.trailing_zeros() else { return Rational::zero() };
    let (odd, exponent) = (count >> zeros, exponent + zeros as i64);
    Rational::from_coprime(odd << exponent.max(0), BigInt::from(1) << (-exponent).max(0))
}

fn round_down(value: &Rational, bits: u64) -> Rational {
    if value.bits() <= bits {
        return value.clone();
    }
    let exponent = value.magnitude() - bits as i64;
    dyadic(count_of(value, exponent), exponent)
}

impl Interval {
    /// The interval between two ends, in either order.
    pub fn new(a: Rational, b: Rational) -> Self {
        if a <= b { Self { low: a, high: b } } else { Self { low: b, high: a } }
    }

    /// The lower end.
    pub fn low(&self) -> &Rational {
        &self.low
    }

    /// The upper end.
    pub fn high(&self) -> &Rational {
        &self.high
    }

    /// An interval around this one whose ends have about `bits` significant bits.
    pub fn widened(&self, bits: u64) -> Self {
        Self { low: round_down(&self.low, bits), high: -round_down(&-&self.high, bits) }
    }

    /// The sign that all its numbers share.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        Some(self.low.sign()).filter(|sign| *sign == self.high.sign())
    }

    /// The reciprocals of its numbers, unless it holds zero.
    pub fn reciprocal(&self) -> Option<Self> {
        self.sign().filter(|sign| sign.is_ne())?;
        Some(Self { low: self.high.pow(-1), high: self.low.pow(-1) })
    }

    /// The square roots of its numbers, unless some are negative.
    pub(crate) fn sqrt(&self, bits: u64) -> Option<Self> {
        if self.low.sign().is_lt() {
            return None;
        }
        let root = |value: &Rational, units_added: u32| {
            let exponent = value.magnitude() / 2 - bits as i64;
            dyadic(bigint::sqrt(&count_of(value, 2 * exponent)) + units_added, exponent)
        };
        let high = if self.high.is_zero() { Rational::zero() } else { root(&self.high, 1) };
        Some(Self { low: root(&self.low, 0), high })
    }
}

impl Zero for Interval {
    fn zero() -> Self {
        0.into()
    }
    fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }
}

impl From<Rational> for Interval {
    fn from(value: Rational) -> Self {
        Self { low: value.clone(), high: value }
    }
}

impl From<i64> for Interval {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: &Interval) -> Interval {
        Interval { low: &self.low + &other.low, high: &self.high + &other.high }
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: &Interval) -> Interval {
        let by = |end: &Rational| Interval::new(end * &other.low, end * &other.high);
        let (a, b) = (by(&self.low), by(&self.high));
        Interval { low: a.low.min(b.low), high: a.high.max(b.high) }
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { low: -&self.high, high: -&self.low }
    }
}

ring_operators!(Interval);

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(500))]
        #[test]
        fn holds_the_exact_result(a in any::<i64>(), b in any::<i64>(), d in 1..i64::MAX, bits in 2..40u64) {
            let (x, y) = (Rational::new(a, d), Rational::new(b, 7));
            let holds = |around: Interval, exact: Rational| around.low <= exact && exact <= around.high;
            let [i, j] = [&x, &y].map(|value| Interval::from(value.clone()).widened(bits));
            prop_assert!(holds(&i * &j, &x * &y));
            prop_assert!(holds(&i - &j, &x - &y));
            prop_assert!(holds(i.reciprocal().unwrap(), x.pow(-1)));
            prop_assert!(holds((&i * &i).sqrt(bits).unwrap(), x.abs()));
        }
    }
}

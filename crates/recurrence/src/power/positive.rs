//! Numbers that are never negative, at three precisions. Their sums and products lose no digits by
//! cancellation, so counting the roundings bounds the error (Higham, 2002, §4.2).

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use walkform_core::{Interval, Rational, Rounded};

/// A value below 2 to the minus this is not written out.
const MAX_EXPONENT: i64 = 1 << 20;

pub(super) trait Positive: Clone + PartialEq {
    /// A number in this narrow `interval`, to within one rounding, unless it is out of range.
    fn new(interval: &Interval, bits: u64) -> Option<Self>;
    fn nothing() -> Self;
    fn times(&self, other: &Self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    /// What it stands for, after so many `roundings`.
    fn enclosure(&self, roundings: u64) -> Option<Interval>;
}

/// `mantissa * 2^exponent`, where the mantissa is 0 or has all its 128 bits.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Wide {
    mantissa: u128,
    exponent: i64,
}

/// A rounding changes a value by at most 2 to the minus these, as a share of it.
pub(super) const DOUBLE_BITS: u64 = 53;
pub(super) const WIDE_BITS: u64 = 124;

fn power_of_two(exponent: i64) -> Rational {
    Rational::from(2).pow(exponent as i32)
}

fn around(value: Rational, roundings: u64, bits: u64) -> Option<Interval> {
    let kept = Rational::one() - Rational::new(roundings, BigInt::one() << bits);
    kept.sign().is_gt().then(|| Interval::new(&value * &kept, value / kept))
}

impl Positive for f64 {
    fn new(interval: &Interval, _: u64) -> Option<Self> {
        let value = interval.low().to_f64();
        (interval.is_zero() || (1e-100..1e100).contains(&value)).then_some(value)
    }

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

    /// All that underflow can lose is far less than one more rounding of a value in this range.
    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        (1e-150..1e200).contains(self).then_some(())?;
        let exponent = self.log2() as i32 - 60;
        let mantissa = (self * 2f64.powi(-exponent)) as i128;
        around(
            Rational::new(mantissa, 1) * power_of_two(exponent.into()),
            roundings + 1,
            DOUBLE_BITS,
        )
    }
}

impl Positive for Wide {
    fn new(interval: &Interval, _: u64) -> Option<Self> {
        let (above, below) = (interval.low().numerator(), interval.low().denominator());
        if above.is_zero() {
            return interval.is_zero().then(Self::nothing);
        }
        let exponent = above.bits() as i64 - below.bits() as i64 - 127;
        let mantissa = ((above << (-exponent).max(0)) / (below << exponent.max(0))).to_u128()?;
        let shift = mantissa.leading_zeros();
        Some(Self { mantissa: mantissa << shift, exponent: exponent - i64::from(shift) })
    }

    fn nothing() -> Self {
        Self { mantissa: 0, exponent: i64::MIN }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.mantissa == 0 || other.mantissa == 0 {
            return Self::nothing();
        }
        let [(a, b), (c, d)] =
            [self, other].map(|own| (own.mantissa >> 64, u128::from(own.mantissa as u64)));
        let product = a * c + ((a * d) >> 64) + ((b * c) >> 64);
        let shift = product.leading_zeros();
        Self {
            mantissa: product << shift,
            exponent: self.exponent + other.exponent + 128 - i64::from(shift),
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = large.exponent.abs_diff(small.exponent);
        match large.mantissa.overflowing_add(if gap < 128 { small.mantissa >> gap } else { 0 }) {
            (mantissa, false) => Self { mantissa, exponent: large.exponent },
            (rest, true) => Self { mantissa: rest >> 1 | 1 << 127, exponent: large.exponent + 1 },
        }
    }

    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        if self.mantissa == 0 {
            return Some(Interval::zero());
        }
        (self.exponent.abs() < MAX_EXPONENT).then_some(())?;
        around(Rational::new(self.mantissa, 1) * power_of_two(self.exponent), roundings, WIDE_BITS)
    }
}

/// These keep their own bounds.
impl Positive for Rounded {
    fn new(interval: &Interval, bits: u64) -> Option<Self> {
        Some(Rounded::new(interval.clone(), bits))
    }

    fn nothing() -> Self {
        Self::zero()
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn enclosure(&self, _: u64) -> Option<Interval> {
        self.magnitude()
            .is_none_or(|own| own.abs() < MAX_EXPONENT)
            .then(|| self.clone().into_interval())
    }
}

/// Whether a value is above zero.
impl Positive for bool {
    fn new(interval: &Interval, _: u64) -> Option<Self> {
        Some(!interval.is_zero())
    }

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

    fn enclosure(&self, _: u64) -> Option<Interval> {
        (!self).then(Interval::zero)
    }
}

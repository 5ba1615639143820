//! A number of 128 bits, whose exponent never overflows.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use walkform_core::{Interval, Rational};

use super::{Float, Positive, Precision, Reciprocal, around, leading};

/// `mantissa * 2^exponent`, where the mantissa is 0 or has all its 128 bits.
#[derive(Clone, Copy, PartialEq)]
#[repr(C, packed(8))]
pub(crate) struct Wide {
    mantissa: u128,
    exponent: i64,
}

impl Wide {
    /// For a `mantissa` of 127 bits or more.
    #[inline]
    fn of(mantissa: u128, exponent: i64) -> Self {
        let is_short = mantissa >> 127 == 0;
        Self {
            mantissa: if is_short { mantissa << 1 } else { mantissa },
            exponent: exponent - i64::from(is_short),
        }
    }
}

impl Float for Wide {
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
        Self::of(a * c + ((a * d) >> 64) + ((b * c) >> 64), self.exponent + other.exponent + 128)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = large.exponent.abs_diff(small.exponent);
        let (sum, carries) =
            large.mantissa.overflowing_add(if gap < 128 { small.mantissa >> gap } else { 0 });
        Self {
            mantissa: if carries { sum >> 1 | 1 << 127 } else { sum },
            exponent: large.exponent + i64::from(carries),
        }
    }
}

impl Reciprocal for Wide {
    fn reciprocal(&self) -> Self {
        let quotient = (BigUint::from(1u8) << 254u32) / self.mantissa;
        Self::of(quotient.to_u128().expect("it is at most 2^127"), -254 - self.exponent)
    }
}

impl Positive for Wide {
    fn new(value: &Rational, _: u64) -> Option<Self> {
        if value.is_zero() {
            return Some(Self::nothing());
        }
        let (mantissa, exponent) = leading(value, 127);
        Some(Self::of(mantissa.to_u128()?, exponent))
    }

    fn enclosure(&self, roundings: u64) -> Option<Interval> {
        match self.mantissa {
            0 => Some(Interval::zero()),
            mantissa => around(mantissa.into(), self.exponent, roundings, Precision::Wide.bits()),
        }
    }
}

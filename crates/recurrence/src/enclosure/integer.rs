//! The exact integers of a residual: machine words while they suffice.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use crate::rows::Entry;

/// The leading bits that make a double. What is smaller than 2 to the least exponent is taken to be larger.
const KEPT_BITS: u64 = 100;
const LEAST_EXPONENT: i64 = -700;

/// An operation gives `None` if the result does not fit.
pub(super) trait Integer:
    Clone + Default + FromPrimitive + ToPrimitive + Into<BigInt> + Send + Sync + 'static
{
    fn from_long(n: &BigInt) -> Option<Self>;
    fn negated(&self) -> Option<Self>;

    /// This over `2^shift`, to within a few roundings. It is not zero unless this is.
    fn shifted(&self, shift: u64) -> f64;
    /// `self + a * b`.
    fn plus_product(self, a: &Self, b: &Self) -> Option<Self>;
}

impl Integer for i128 {
    fn from_long(n: &BigInt) -> Option<Self> {
        n.to_i128()
    }

    fn negated(&self) -> Option<Self> {
        self.checked_neg()
    }

    /// The processor converts one word itself, and two need a call.
    #[inline]
    fn shifted(&self, shift: u64) -> f64 {
        match (shift, i64::try_from(*self)) {
            (0, Ok(word)) => word as f64,
            (0, Err(_)) => *self as f64,
            _ => BigInt::from(*self).shifted(shift),
        }
    }

    #[inline]
    fn plus_product(self, a: &Self, b: &Self) -> Option<Self> {
        self.checked_add(a.checked_mul(*b)?)
    }
}

impl Integer for BigInt {
    fn from_long(n: &BigInt) -> Option<Self> {
        Some(n.clone())
    }

    fn negated(&self) -> Option<Self> {
        Some(-self)
    }

    fn shifted(&self, shift: u64) -> f64 {
        let dropped = self.bits().saturating_sub(KEPT_BITS);
        let exponent = (dropped as i64 - shift as i64).clamp(LEAST_EXPONENT, 2000);
        (self >> dropped).to_f64().expect("it is short") * 2f64.powi(exponent as i32)
    }

    fn plus_product(self, a: &Self, b: &Self) -> Option<Self> {
        Some(self + a * b)
    }
}

/// `sum` plus a `row` of a matrix times a `vector`.
#[inline]
pub(super) fn plus_row<T: Integer>(
    sum: T,
    row: &[Entry],
    coefficients: &[T],
    vector: &[T],
) -> Option<T> {
    let add =
        |sum: T, entry: &Entry| sum.plus_product(&coefficients[entry.id], &vector[entry.column()]);
    row.iter().try_fold(sum, add)
}

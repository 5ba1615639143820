//! The exact integers of a residual: machine words while they suffice.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use crate::rows::Entry;

/// An operation gives `None` if the result does not fit.
pub(super) trait Integer:
    Clone + Default + FromPrimitive + ToPrimitive + Into<BigInt> + Send + Sync + 'static
{
    fn from_long(n: &BigInt) -> Option<Self>;
    fn negated(&self) -> Option<Self>;

    /// The nearest double.
    fn rounded(&self) -> Option<f64> {
        self.to_f64()
    }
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
    fn rounded(&self) -> Option<f64> {
        Some(i64::try_from(*self).map_or_else(|_| *self as f64, |word| word as f64))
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

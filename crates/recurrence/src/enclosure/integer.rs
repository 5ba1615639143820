//! The exact integers of a residual: machine words while they suffice.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// An operation gives `None` if the result does not fit.
pub(super) trait Integer:
    Clone + Default + FromPrimitive + ToPrimitive + Into<BigInt> + Send + Sync + 'static
{
    fn from_long(n: &BigInt) -> Option<Self>;
    /// `self + a * b`.
    fn plus_product(self, a: &Self, b: &Self) -> Option<Self>;
}

impl Integer for i128 {
    fn from_long(n: &BigInt) -> Option<Self> {
        n.to_i128()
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

    fn plus_product(self, a: &Self, b: &Self) -> Option<Self> {
        Some(self + a * b)
    }
}

//! What the solvers and linear forms ask of a coefficient.

use std::fmt::{Debug, Display};
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{One, Zero};

/// A coefficient with exact arithmetic. Clones are cheap, since long values are shared.
pub trait Field:
    Clone
    + Debug
    + Display
    + PartialEq
    + Zero
    + One
    + From<i64>
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + Send
    + Sync
{
}

/// Derives the operators on owned values from the one on two references.
macro_rules! forward_operators {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl std::ops::$operator<$type> for $type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(&self, &other)
            }
        }
        impl std::ops::$operator<&$type> for $type {
            type Output = $type;
            fn $method(self, other: &$type) -> $type {
                std::ops::$operator::$method(&self, other)
            }
        }
        impl std::ops::$operator<$type> for &$type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(self, &other)
            }
        }
    )*};
}

/// Completes a ring that has `+`, `*` and unary `-` on references, and `From<i64>`.
macro_rules! ring_operators {
    ($type:ty) => {
        impl std::ops::Sub for &$type {
            type Output = $type;
            #[inline]
            fn sub(self, other: &$type) -> $type {
                std::ops::Add::add(self, &-other)
            }
        }
        impl std::ops::Neg for $type {
            type Output = $type;
            fn neg(self) -> $type {
                -&self
            }
        }
        impl num_traits::One for $type {
            fn one() -> Self {
                Self::from(1)
            }
        }
        impl std::iter::Sum for $type {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.reduce(|sum, term| sum + term).unwrap_or_else(|| Self::from(0))
            }
        }
        impl std::iter::Product for $type {
            fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
                factors.reduce(|product, factor| product * factor).unwrap_or_else(|| Self::from(1))
            }
        }
        forward_operators!($type: Add add, Sub sub, Mul mul);
    };
}

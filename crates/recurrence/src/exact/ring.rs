//! What fraction-free propagation asks of integers and of polynomials.

use std::hash::Hash;
use std::ops::{Add, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use walkform_core::{Polynomial, Rational, RationalFunction, Scalar, long};

/// An integral domain whose fractions are scalars.
pub(crate) trait Ring:
    Clone + Eq + Hash + Zero + One + Add<Output = Self> + Neg<Output = Self> + Send + Sync
{
    /// The numerator and the denominator.
    fn split(value: &Scalar) -> Option<(Self, Self)>;
    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar>;
    fn times(&self, other: &Self) -> Self;
    fn divided_by(&self, divisor: &Self) -> Option<Self>;
    fn lcm(&self, other: &Self) -> Self;
    /// The rough size in memory.
    fn bits(&self) -> u64;

    /// The sum of the products of the pairs.
    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        let terms =
            pairs.iter().filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a.times(b));
        terms.reduce(Add::add).unwrap_or_else(Self::zero)
    }
}

impl Ring for BigInt {
    fn split(value: &Scalar) -> Option<(Self, Self)> {
        value.as_rational().map(|fraction| (fraction.numerator(), fraction.denominator()))
    }

    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar> {
        match numerators {
            [only] => vec![Rational::new(only.clone(), denominator.clone()).into()],
            _ => {
                Rational::all_over(numerators, denominator).into_iter().map(Scalar::from).collect()
            }
        }
    }

    fn times(&self, other: &Self) -> Self {
        long::product(self, other)
    }

    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        if divisor.magnitude().is_one() {
            return Some(self * divisor);
        }
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    fn lcm(&self, other: &Self) -> Self {
        long::lcm(self, other)
    }

    fn bits(&self) -> u64 {
        BigInt::bits(self)
    }
}

impl Ring for Polynomial {
    fn split(value: &Scalar) -> Option<(Self, Self)> {
        value
            .as_function()
            .map(|function| (function.numerator().clone(), function.denominator().clone()))
    }

    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar> {
        numerators
            .iter()
            .map(|numerator| RationalFunction::new(numerator, denominator).into())
            .collect()
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        Polynomial::divided_by(self, divisor)
    }

    fn lcm(&self, other: &Self) -> Self {
        Polynomial::lcm(self, other)
    }

    fn bits(&self) -> u64 {
        self.terms().iter().map(|(_, coefficient)| coefficient.bits() + 512).sum()
    }
}

//! What propagation without fractions asks of integers and of polynomials.

use std::hash::Hash;

use num_bigint::BigInt;
use walkform_core::{
    Domain, Polynomial, Rational, RationalFunction, Scalar, bigint, over_one_denominator,
};

pub(crate) struct Fraction<R> {
    pub numerator: R,
    pub denominator: R,
}

/// A domain whose fractions are scalars.
pub(crate) trait Integral: Domain + Eq + Hash + Send + Sync {
    fn fraction(value: &Scalar) -> Option<Fraction<Self>>;
    /// Each of the `numerators` over the `denominator`, in lowest terms.
    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar>;
    /// The same fractions as integers over a positive one, if they are numbers.
    fn in_integers(numerators: Vec<Self>, denominator: Self) -> Option<(Vec<BigInt>, BigInt)>;

    fn gcd(&self, other: &Self) -> Self;

    fn lcm(&self, other: &Self) -> Self;
    /// The rough size in memory.
    fn bits(&self) -> u64;
}

impl<R: Integral> Fraction<R> {
    /// The numerator that it has over a multiple of its denominator.
    pub fn over(&self, multiple: &R) -> R {
        self.numerator.times(&multiple.divided_by(&self.denominator).expect("it is a multiple"))
    }

    /// The numerators of some `fractions` over the least common multiple of their denominators, and that.
    pub fn over_their_multiple(fractions: &[Self]) -> (Vec<R>, R) {
        let multiple =
            fractions.iter().fold(R::one(), |all, own| common_multiple(all, &own.denominator));
        (fractions.iter().map(|own| own.over(&multiple)).collect(), multiple)
    }
}

/// The least one. A trial division is much cheaper than a gcd, and nearly always succeeds.
pub(crate) fn common_multiple<R: Integral>(all: R, one: &R) -> R {
    if all == *one || all.divided_by(one).is_some() { all } else { all.lcm(one) }
}

impl Integral for BigInt {
    fn fraction(value: &Scalar) -> Option<Fraction<Self>> {
        let value = value.as_rational()?;
        Some(Fraction { numerator: value.numerator(), denominator: value.denominator() })
    }

    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar> {
        let fractions = match numerators {
            [only] => vec![Rational::new(only.clone(), denominator.clone())],
            _ => Rational::all_over(numerators, denominator),
        };
        fractions.into_iter().map(Scalar::from).collect()
    }

    fn in_integers(numerators: Vec<Self>, denominator: Self) -> Option<(Vec<BigInt>, BigInt)> {
        Some(match denominator < BigInt::ZERO {
            true => (numerators.into_iter().map(|own| -own).collect(), -denominator),
            false => (numerators, denominator),
        })
    }

    fn gcd(&self, other: &Self) -> Self {
        bigint::gcd(self, other)
    }

    fn lcm(&self, other: &Self) -> Self {
        bigint::lcm(self, other)
    }

    fn bits(&self) -> u64 {
        BigInt::bits(self)
    }
}

impl Integral for Polynomial {
    fn fraction(value: &Scalar) -> Option<Fraction<Self>> {
        let value = value.as_function()?;
        Some(Fraction {
            numerator: value.numerator().clone(),
            denominator: value.denominator().clone(),
        })
    }

    fn all_over(numerators: &[Self], denominator: &Self) -> Vec<Scalar> {
        numerators.iter().map(|above| RationalFunction::new(above, denominator).into()).collect()
    }

    fn in_integers(numerators: Vec<Self>, denominator: Self) -> Option<(Vec<BigInt>, BigInt)> {
        let number = |own: &Self| {
            let value = Scalar::from(RationalFunction::new(own, &denominator));
            value.as_rational().is_some().then_some(value)
        };
        over_one_denominator(&numerators.iter().map(number).collect::<Option<Vec<_>>>()?)
    }

    fn gcd(&self, other: &Self) -> Self {
        Polynomial::gcd(self, other)
    }

    fn lcm(&self, other: &Self) -> Self {
        Polynomial::lcm(self, other)
    }

    fn bits(&self) -> u64 {
        Polynomial::bits(self)
    }
}

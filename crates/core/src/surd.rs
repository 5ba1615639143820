//! Sums of square roots, with rational functions as coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::radical::Radical;
use crate::real::{Real, settle};
use crate::region::Region;
use crate::{Interval, Polynomial, Rational, RationalFunction};

/// A sum of multiples of radicals, in their order. No two have a rational ratio.
#[derive(Clone, Debug)]
pub(crate) struct Surd(Vec<(Radical, RationalFunction)>);

impl Surd {
    pub fn term(radical: Radical, coefficient: RationalFunction) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(radical, coefficient)] })
    }

    pub fn terms(&self) -> &[(Radical, RationalFunction)] {
        &self.0
    }

    pub fn as_function(&self) -> Option<RationalFunction> {
        match &self.0[..] {
            [] => Some(RationalFunction::zero()),
            [(radical, coefficient)] if radical.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Polynomial> {
        self.0.iter().flat_map(|(radical, _)| &radical.atoms)
    }

    /// The square root of `function`. A factor leaves the root, or has one of its own, only if its
    /// sign is proved in `region`; when `either` root will do, every square leaves.
    pub fn sqrt(function: &RationalFunction, region: &Region, either: bool) -> Self {
        if function.is_zero() {
            return Self::zero();
        }
        let (mut root, mut unsigned) = (Self::one(), Polynomial::one());
        for (part, is_below) in [(function.numerator(), false), (function.denominator(), true)] {
            let (content, factors) = part.simple_factors();
            let (outside, radical) = Radical::of_integer(content.abs());
            root = root * Self::term(radical, Polynomial::from(outside).into());
            let mut size = Polynomial::from(content.abs());
            unsigned = unsigned * Polynomial::from(content.signum());
            for (factor, power) in factors {
                let negative = region.is_negative(&factor);
                let factor = if negative == Some(true) { -factor } else { factor };
                if negative == Some(true) && power % 2 == 1 {
                    unsigned = -unsigned;
                }
                // Below the line, sqrt(1/f^k) is sqrt(f^k)/f^k for even k, or for f positive.
                let signed = negative.is_some() || either;
                let (power, below) = match is_below && !signed && power % 2 == 1 {
                    true => (power + 2, power + 1),
                    false => (power, power),
                };
                let pairs = if signed { power / 2 } else { power / 4 * 2 };
                size = size * factor.pow(below);
                root = root * Self::from(RationalFunction::from(factor.pow(pairs)));
                match (power - 2 * pairs, negative) {
                    (1, Some(_)) => root = root * Self::term(Radical::atom(factor), 1.into()),
                    (left, _) => unsigned = unsigned * factor.pow(left),
                }
            }
            if is_below {
                root = root.scaled(&RationalFunction::new(&Polynomial::one(), &size));
            }
        }
        if unsigned.is_one() { root } else { root * Self::term(Radical::atom(unsigned), 1.into()) }
    }

    pub fn scaled(&self, factor: &RationalFunction) -> Self {
        self * Self::from(factor.clone())
    }

    pub fn pow(&self, exponent: usize) -> Self {
        match self.as_function() {
            Some(function) => function.pow(exponent).into(),
            None => num_traits::pow(self.clone(), exponent),
        }
    }

    /// The complex conjugate, where the atoms other than -1 are positive.
    pub fn conjugate(&self) -> Self {
        let flip = |(radical, c): &(Radical, RationalFunction)| {
            (radical.clone(), if radical.is_imaginary() { -c } else { c.clone() })
        };
        Self(self.0.iter().map(flip).collect())
    }

    /// The parts that a change of sign in one root keeps and flips.
    fn halves(&self) -> (Self, Self) {
        let mut group = vec![(Radical::one(), false)];
        let (mut kept, mut flipped) = (Vec::new(), Vec::new());
        for term in &self.0 {
            let find = |group: &[(Radical, bool)]| {
                group.iter().find(|(radical, _)| radical.ratio(&term.0).is_some()).map(|g| g.1)
            };
            let flips = find(&group).unwrap_or_else(|| {
                let first = group.len() == 1;
                let products = group.iter().map(|(g, flips)| (g.times(&term.0).1, flips ^ first));
                group.extend(Vec::from_iter(products));
                first
            });
            if flips { &mut flipped } else { &mut kept }.push(term.clone());
        }
        (Self(kept), Self(flipped))
    }

    /// `1 / self`, by multiplying with conjugates until no root is left.
    pub fn reciprocal(&self) -> Option<Self> {
        if let Some(function) = self.as_function() {
            return (!function.is_zero()).then(|| (RationalFunction::one() / function).into());
        }
        let (kept, flipped) = self.halves();
        Some((kept.pow(2) - flipped.pow(2)).reciprocal()? * (kept - flipped))
    }

    /// The sign, if this is proved real and of one sign in `region`.
    pub fn sign(&self, region: &Region) -> Option<Ordering> {
        if let Some(function) = self.as_function() {
            return region.sign(&function);
        }
        if let Some(real) = self.to_real() {
            return settle(&real, 64, true, Interval::sign).ok();
        }
        if let [(radical, coefficient)] = &self.0[..] {
            let positive =
                |atom: &Polynomial| region.sign(&atom.clone().into()) == Some(Ordering::Greater);
            return region.sign(coefficient).filter(|_| radical.atoms.iter().all(positive));
        }
        let (kept, flipped) = self.halves();
        let root = Self::term(flipped.0[0].0.clone(), 1.into());
        root.sign(region)?;
        let (a, b) = (kept.sign(region), (&flipped * root).sign(region));
        if a == Some(Ordering::Equal) || a.is_some() && a == b {
            return b;
        }
        match (kept.pow(2) - flipped.pow(2)).sign(region)? {
            Ordering::Greater => a,
            Ordering::Less => b,
            Ordering::Equal => None,
        }
    }

    /// The value, if no symbol and no imaginary unit occurs.
    pub fn to_real(&self) -> Option<Real> {
        let number = |(radical, c): &(Radical, RationalFunction)| {
            radical.atoms.is_empty().then_some((radical.integer.clone(), c.as_rational()?))
        };
        let terms: Vec<(BigInt, Rational)> = self.0.iter().map(number).collect::<Option<_>>()?;
        Some(Real::new("".into(), move |bits| {
            let enclose = |(radicand, coefficient): &(BigInt, Rational)| {
                let root = Interval::from(Rational::from(radicand.clone())).sqrt(bits)?;
                Some(root * Interval::from(coefficient.clone()).widened(bits))
            };
            terms.iter().map(enclose).sum()
        }))
    }

    fn add_term(&mut self, radical: Radical, coefficient: RationalFunction) {
        let like =
            self.0.iter().enumerate().find_map(|(i, (own, _))| Some((i, radical.ratio(own)?)));
        match like {
            Some((i, ratio)) => {
                self.0[i].1 =
                    &self.0[i].1 + if ratio.is_one() { coefficient } else { coefficient * ratio };
                self.0.retain(|(_, c)| !c.is_zero());
            }
            None => {
                let place = self.0.partition_point(|(own, _)| *own < radical);
                self.0.insert(place, (radical, coefficient));
            }
        }
    }
}

impl Add for &Surd {
    type Output = Surd;
    fn add(self, other: &Surd) -> Surd {
        let mut sum = self.clone();
        for (radical, coefficient) in &other.0 {
            sum.add_term(radical.clone(), coefficient.clone());
        }
        sum
    }
}

impl Mul for &Surd {
    type Output = Surd;
    fn mul(self, other: &Surd) -> Surd {
        let mut product = Surd::zero();
        for (a, x) in &self.0 {
            for (b, y) in &other.0 {
                let (outside, radical) = a.times(b);
                product.add_term(radical, x * y * RationalFunction::from(outside));
            }
        }
        product
    }
}

impl Neg for &Surd {
    type Output = Surd;
    fn neg(self) -> Surd {
        Surd(self.0.iter().map(|(radical, c)| (radical.clone(), -c)).collect())
    }
}

ring_operators!(Surd);

impl PartialEq for Surd {
    fn eq(&self, other: &Self) -> bool {
        let occurs = |(a, x): &(Radical, RationalFunction)| {
            other
                .0
                .iter()
                .any(|(b, y)| if a == b { x == y } else { a.ratio(b).is_some_and(|r| x * r == *y) })
        };
        self.0.len() == other.0.len() && self.0.iter().all(occurs)
    }
}

impl Zero for Surd {
    fn zero() -> Self {
        Self(Vec::new())
    }
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<RationalFunction> for Surd {
    fn from(function: RationalFunction) -> Self {
        Self::term(Radical::one(), function)
    }
}

impl From<i64> for Surd {
    fn from(value: i64) -> Self {
        RationalFunction::from(value).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rational_function::tests::function;
    use proptest::prelude::*;

    fn surd() -> impl Strategy<Value = Surd> {
        // 1000003 is a prime beyond trial division.
        let radicand =
            prop_oneof![1..40i64, (1..4i64).prop_map(|k| k * 1_000_003 * 1_000_003 * 10_007)];
        let term = (radicand, -9..9i64)
            .prop_map(|(n, c)| Surd::sqrt(&n.into(), &Region::default(), false) * Surd::from(c));
        prop::collection::vec(term, 1..4).prop_map(|terms| terms.into_iter().sum())
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        #[test]
        fn numbers_form_an_ordered_field(x in surd(), y in surd()) {
            let sign = |s: &Surd| s.sign(&Region::default()).unwrap() as i8;
            prop_assert_eq!(sign(&(&x * &y)), sign(&x) * sign(&y));
            prop_assert_eq!(y.reciprocal().map(|inverse| &x * &y * inverse), (!y.is_zero()).then_some(x));
        }

        #[test]
        fn a_root_squares_back(f in function(), g in function(), either in any::<bool>()) {
            let region = Region::default().and([crate::polynomial::tests::symbol("a")]);
            let radicand = f * &g * &g;
            prop_assert_eq!(Surd::sqrt(&radicand, &region, either).pow(2), radicand.into());
        }
    }
}

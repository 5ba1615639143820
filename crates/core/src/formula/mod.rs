//! Quotients of exponential sums: the most general exact value.

mod calculus;
mod limit;
mod print;

use std::collections::BTreeSet;

use num_traits::{One, Zero};

use crate::exponential::ExponentialSum;
use crate::region::Region;
use crate::surd::Surd;
use crate::{Polynomial, Symbol};
pub(crate) use limit::compare_size;

/// A quotient, and the region where it is meant to hold.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    numerator: ExponentialSum,
    /// The factors below the line. Each has several terms; a single one is moved above.
    denominator: Vec<ExponentialSum>,
    pub region: Region,
}

impl Formula {
    pub fn new(numerator: impl Into<ExponentialSum>, region: Region) -> Self {
        Self { numerator: numerator.into(), denominator: Vec::new(), region }
    }

    pub fn as_sum(&self) -> Option<&ExponentialSum> {
        self.denominator.is_empty().then_some(&self.numerator)
    }

    pub fn as_surd(&self) -> Option<Surd> {
        self.as_sum()?.as_surd()
    }

    fn sums(&self) -> impl Iterator<Item = &ExponentialSum> {
        self.denominator.iter().chain([&self.numerator])
    }

    fn atoms(&self) -> BTreeSet<&Polynomial> {
        self.sums().flat_map(ExponentialSum::surds).flat_map(Surd::atoms).collect()
    }

    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let surds = self.sums().flat_map(ExponentialSum::surds);
        let in_coefficients = surds.flat_map(Surd::terms).flat_map(|(_, c)| c.symbols());
        let in_roots = self.atoms().into_iter().flat_map(Polynomial::symbols);
        in_coefficients.chain(in_roots).chain(self.exponents().cloned()).collect()
    }

    fn exponents(&self) -> impl Iterator<Item = &Symbol> {
        self.sums().flat_map(ExponentialSum::terms).flat_map(|(powers, _)| powers.keys())
    }

    /// Whether no product of its roots is rational, so that it is zero only if it is stored so.
    pub fn has_independent_roots(&self) -> bool {
        let radicands = self.atoms().into_iter().cloned().product::<Polynomial>();
        let unsigned = self.atoms().into_iter().filter(|atom| atom.as_integer().is_none());
        unsigned.count() == 0 || radicands.simple_factors().1.iter().all(|(_, power)| *power == 1)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let (mut mine, mut theirs) = (self.numerator.clone(), other.numerator.clone());
        let mut unmatched: Vec<_> = self.denominator.iter().collect();
        let mut denominator = self.denominator.clone();
        for factor in &other.denominator {
            match unmatched.iter().enumerate().find_map(|(i, own)| Some((i, own.ratio(factor)?))) {
                Some((i, unit)) => {
                    unmatched.swap_remove(i);
                    theirs = theirs * unit;
                }
                None => {
                    mine = mine * factor;
                    denominator.push(factor.clone());
                }
            }
        }
        let numerator =
            mine + unmatched.into_iter().fold(theirs, |product, factor| product * factor);
        Self { numerator, denominator, region: self.region.meet(&other.region) }.cancelled()
    }

    pub fn times(&self, other: &Self) -> Self {
        let crossed = |above: &Self, below: &Self| {
            Self { denominator: below.denominator.clone(), ..above.clone() }.cancelled()
        };
        let (a, b) = (crossed(self, other), crossed(other, self));
        let numerator = a.numerator * b.numerator;
        let denominator = [a.denominator, b.denominator].concat();
        Self { numerator, denominator, region: self.region.meet(&other.region) }.cancelled()
    }

    pub fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, ..self.clone() }
    }

    pub fn reciprocal(&self) -> Option<Self> {
        let above = self.denominator.iter().cloned().product::<ExponentialSum>();
        let (numerator, denominator) = match self.numerator.terms() {
            [] => return None,
            [(powers, c)] => (above * ExponentialSum::inverse_of(powers, c)?, Vec::new()),
            _ => (above, vec![self.numerator.clone()]),
        };
        Some(Self { numerator, denominator, region: self.region.clone() })
    }

    fn cancelled(mut self) -> Self {
        if self.numerator.is_zero() {
            self.denominator.clear();
        }
        let mut factors = self.denominator.iter().enumerate();
        if let Some((i, unit)) = factors.find_map(|(i, f)| Some((i, self.numerator.ratio(f)?))) {
            self.denominator.remove(i);
            self.numerator = unit;
        }
        self
    }

    /// The numerator and the denominator, of a rational function or of a quotient of sums.
    pub fn parts(&self) -> (Self, Self) {
        let part = |sum: ExponentialSum| Self::new(sum, self.region.clone());
        let below = self.denominator.iter().cloned().product::<ExponentialSum>();
        let coefficients = self.numerator.terms().iter().flat_map(|(_, c)| c.terms());
        let common = coefficients.fold(Polynomial::one(), |all, (_, c)| all.lcm(c.denominator()));
        let common = ExponentialSum::from(Surd::from(crate::RationalFunction::from(common)));
        (part(&self.numerator * &common), part(below * common))
    }
}

//! Sums of terms such as `c * r^x * s^N`, whose exponents are symbols.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg};

use num_traits::{One, Zero};

use crate::Symbol;
use crate::surd::Surd;

/// The base of each exponent. None is 0 or 1.
pub(crate) type Powers = BTreeMap<Symbol, Surd>;

/// A sum of terms with distinct powers. These are linearly independent as functions of integer
/// exponents, so only the empty sum is zero.
#[derive(Clone, Debug)]
pub(crate) struct ExponentialSum(Vec<(Powers, Surd)>);

impl ExponentialSum {
    pub fn term(mut powers: Powers, coefficient: Surd) -> Self {
        powers.retain(|_, base| !base.is_one());
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(powers, coefficient)] })
    }

    pub fn terms(&self) -> &[(Powers, Surd)] {
        &self.0
    }

    /// Every coefficient and every base.
    pub fn surds(&self) -> impl Iterator<Item = &Surd> {
        self.0.iter().flat_map(|(powers, coefficient)| powers.values().chain([coefficient]))
    }

    pub fn as_surd(&self) -> Option<Surd> {
        match &self.0[..] {
            [] => Some(Surd::zero()),
            [(powers, coefficient)] if powers.is_empty() => Some(coefficient.clone()),
            _ => None,
        }
    }

    /// The reciprocal of one term.
    pub fn inverse_of(powers: &Powers, coefficient: &Surd) -> Option<Self> {
        let inverses =
            powers.iter().map(|(symbol, base)| Some((symbol.clone(), base.reciprocal()?)));
        Some(Self::term(inverses.collect::<Option<_>>()?, coefficient.reciprocal()?))
    }

    /// `self / other`, if that is a single term.
    pub fn ratio(&self, other: &Self) -> Option<Self> {
        let (powers, coefficient) = other.0.first().filter(|_| self.0.len() == other.0.len())?;
        if self == other {
            return Some(Self::one());
        }
        let pivot = Self::term(powers.clone(), coefficient.clone());
        let scaled = self * pivot;
        let mut candidates = self.0.iter().map(|term| Self(vec![term.clone()]));
        Some(
            candidates.find(|term| term * other == scaled)?
                * Self::inverse_of(powers, coefficient)?,
        )
    }

    fn add_term(&mut self, powers: Powers, coefficient: Surd) {
        match self.0.iter_mut().find(|(own, _)| *own == powers) {
            Some((_, sum)) => *sum = &*sum + coefficient,
            None => self.0.push((powers, coefficient)),
        }
        self.0.retain(|(_, coefficient)| !coefficient.is_zero());
    }
}

impl Add for &ExponentialSum {
    type Output = ExponentialSum;
    fn add(self, other: &ExponentialSum) -> ExponentialSum {
        let mut sum = self.clone();
        for (powers, coefficient) in &other.0 {
            sum.add_term(powers.clone(), coefficient.clone());
        }
        sum
    }
}

impl Mul for &ExponentialSum {
    type Output = ExponentialSum;
    fn mul(self, other: &ExponentialSum) -> ExponentialSum {
        let mut product = ExponentialSum::zero();
        for (a, x) in &self.0 {
            for (b, y) in &other.0 {
                let mut powers = a.clone();
                for (symbol, base) in b {
                    let merged =
                        powers.remove(symbol).map_or_else(|| base.clone(), |own| own * base);
                    powers.extend((!merged.is_one()).then(|| (symbol.clone(), merged)));
                }
                product.add_term(powers, x * y);
            }
        }
        product
    }
}

impl Neg for &ExponentialSum {
    type Output = ExponentialSum;
    fn neg(self) -> ExponentialSum {
        ExponentialSum(self.0.iter().map(|(powers, c)| (powers.clone(), -c)).collect())
    }
}

ring_operators!(ExponentialSum);

impl PartialEq for ExponentialSum {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().all(|term| other.0.contains(term))
    }
}

impl Zero for ExponentialSum {
    fn zero() -> Self {
        Self(Vec::new())
    }
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<Surd> for ExponentialSum {
    fn from(value: Surd) -> Self {
        Self::term(Powers::new(), value)
    }
}

impl From<i64> for ExponentialSum {
    fn from(value: i64) -> Self {
        Surd::from(value).into()
    }
}

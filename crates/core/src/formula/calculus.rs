//! Substitution, derivatives and series.

use num_traits::{One, Zero};

use super::Formula;
use crate::error::Result;
use crate::exponential::ExponentialSum;
use crate::radical::Radical;
use crate::region::Region;
use crate::surd::Surd;
use crate::{AlgebraError, Polynomial, Rational, RationalFunction, Scalar, Symbol};

/// A value for a symbol, and the region as it stands afterwards.
struct Substitution<'a> {
    symbol: &'a Symbol,
    value: &'a Scalar,
    region: Region,
}

impl Substitution<'_> {
    fn in_function(&self, function: &RationalFunction) -> Scalar {
        if let Some(value) = self.value.as_function() {
            return function
                .substitute(self.symbol, &value)
                .map_or_else(Scalar::undefined, Scalar::from);
        }
        let horner = |polynomial: &Polynomial| {
            let coefficients = polynomial.coefficients(self.symbol).into_iter().map(Scalar::from);
            coefficients.rev().reduce(|sum, c| sum * self.value + c).unwrap_or_else(Scalar::zero)
        };
        horner(function.numerator()) / horner(function.denominator())
    }

    fn in_surd(&self, surd: &Surd) -> Result<Scalar> {
        let term = |(radical, coefficient): &(Radical, RationalFunction)| {
            let number = Radical { integer: radical.integer.clone(), ..Radical::one() };
            let mut product =
                self.in_function(coefficient) * Scalar::from(Surd::term(number, 1.into()));
            for atom in &radical.atoms {
                let radicand = self.in_function(&atom.clone().into()).within(&self.region);
                product = product * radicand.root(false)?;
            }
            Ok(product)
        };
        surd.terms().iter().map(term).sum()
    }

    fn in_sum(&self, sum: &ExponentialSum) -> Result<Scalar> {
        let mut total = Scalar::zero();
        for (powers, coefficient) in sum.terms() {
            let mut term = self.in_surd(coefficient)?;
            for (symbol, base) in powers {
                let exponent =
                    if symbol == self.symbol { self.value.clone() } else { symbol.clone().into() };
                term = term * self.in_surd(base)?.within(&self.region).pow(&exponent)?;
            }
            total = total + term;
        }
        Ok(total)
    }
}

impl Formula {
    /// The value may be undefined, at a pole.
    pub fn substitute(&self, symbol: &Symbol, value: &Scalar) -> Result<Scalar> {
        let mut substitution = Substitution { symbol, value, region: value.region() };
        let conditions = self.region.conditions().iter().filter_map(|condition| {
            let changed = substitution.in_function(&condition.clone().into()).as_function()?;
            Some(changed.numerator() * changed.denominator())
        });
        let conditions: Vec<_> = conditions.collect();
        // Outside the region, what is left of its conditions means nothing.
        if conditions.iter().all(|c| c.as_integer().is_none_or(num_traits::Signed::is_positive)) {
            substitution.region = substitution.region.and(conditions);
        }
        let mut result = substitution.in_sum(&self.numerator)?;
        for factor in &self.denominator {
            result = result / substitution.in_sum(factor)?;
        }
        Ok(result.within(&substitution.region))
    }

    /// The same value, with each root split as far as the present region allows.
    pub fn resplit(&self) -> Result<Scalar> {
        self.substitute(&Symbol::seed(0), &Scalar::zero())
    }

    pub fn derivative(&self, symbol: &Symbol) -> Result<Scalar> {
        if self.exponents().any(|exponent| exponent == symbol) {
            let why =
                format!("`{symbol}` is an exponent here, so the derivative needs a logarithm");
            return Err(AlgebraError::Unsupported(why));
        }
        let scalar =
            |sum: &ExponentialSum| Scalar::from(Self::new(sum.clone(), self.region.clone()));
        let above = Self { numerator: sum_derivative(&self.numerator, symbol)?, ..self.clone() };
        let mut logarithmic = Scalar::zero();
        for factor in &self.denominator {
            logarithmic = logarithmic + scalar(&sum_derivative(factor, symbol)?) / scalar(factor);
        }
        Ok(Scalar::from(above) - Scalar::from(self.clone()) * logarithmic)
    }

    /// The coefficients of `symbol^0` to `symbol^order`. They are undefined at a pole.
    pub fn series(&self, symbol: &Symbol, order: usize) -> Result<Vec<Scalar>> {
        let mut series: Vec<Scalar> = Vec::new();
        if let Some(function) = self.as_surd().and_then(|surd| surd.as_function()) {
            let list = |p: &Polynomial| {
                Vec::from_iter(p.coefficients(symbol).into_iter().map(Scalar::from))
            };
            let (above, below) = (list(function.numerator()), list(function.denominator()));
            for power in 0..=order {
                let known: Scalar =
                    below[1..].iter().zip(series.iter().rev()).map(|(b, s)| b * s).sum();
                let next =
                    (above.get(power).cloned().unwrap_or_else(Scalar::zero) - known) / &below[0];
                series.push(next.within(&self.region));
            }
            return Ok(series);
        }
        let mut term = Scalar::from(self.clone());
        for power in 1..=order as i64 + 1 {
            series.push(term.substitute(symbol, &Scalar::zero())?);
            term = term.derivative(symbol)? * Scalar::from(Rational::new(1, power));
        }
        Ok(series)
    }
}

fn surd_derivative(surd: &Surd, symbol: &Symbol) -> Surd {
    let term = |(radical, coefficient): &(Radical, RationalFunction)| {
        let half_log =
            |atom: &Polynomial| RationalFunction::new(&atom.derivative(symbol), &(atom + atom));
        let from_roots = coefficient * radical.atoms.iter().map(half_log).sum::<RationalFunction>();
        Surd::term(radical.clone(), coefficient.derivative(symbol) + from_roots)
    };
    surd.terms().iter().map(term).sum()
}

fn sum_derivative(sum: &ExponentialSum, symbol: &Symbol) -> Result<ExponentialSum> {
    let mut total = ExponentialSum::zero();
    for (powers, coefficient) in sum.terms() {
        let mut slope = surd_derivative(coefficient, symbol);
        for (exponent, base) in powers {
            let inverse = base.reciprocal().ok_or(AlgebraError::Undefined)?;
            let exponent = RationalFunction::new(&exponent.clone().into(), &Polynomial::one());
            slope =
                slope + (coefficient * surd_derivative(base, symbol) * inverse).scaled(&exponent);
        }
        total = total + ExponentialSum::term(powers.clone(), slope);
    }
    Ok(total)
}

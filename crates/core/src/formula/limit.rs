//! Limits as a symbol grows through the integers, from the fastest-growing terms.

use std::cmp::Ordering;

use num_traits::{One, Zero};

use super::Formula;
use crate::error::Result;
use crate::exponential::ExponentialSum;
use crate::region::Region;
use crate::surd::Surd;
use crate::{AlgebraError, Polynomial, RationalFunction, Scalar, Symbol};

/// A base with at most one square root that is a root of unity has an order that divides this.
const PERIOD: i64 = 12;

/// The term `coefficient * N^degree * base^N`.
struct Growth {
    base: Surd,
    degree: i64,
    coefficient: ExponentialSum,
}

impl Formula {
    pub fn limit(&self, symbol: &Symbol) -> Result<Scalar> {
        if let Some(limit) = self.steady_limit(symbol)? {
            return Ok(limit);
        }
        // Terms of equal size turn against each other. They may still agree on each residue class.
        let no_limit = || {
            AlgebraError::Unsupported(format!(
                "it oscillates as {symbol} grows, and no limit was found"
            ))
        };
        let mut limits = Vec::new();
        for residue in 0..PERIOD {
            let class = Scalar::from(symbol.clone()) * Scalar::from(PERIOD) + Scalar::from(residue);
            let on_class = self.substitute(symbol, &class)?.formula().ok_or_else(no_limit)?;
            limits.push(on_class.steady_limit(symbol)?.ok_or_else(no_limit)?);
            if !limits[0].equals(&limits[limits.len() - 1])? {
                return Err(no_limit());
            }
        }
        Ok(limits.swap_remove(0))
    }

    /// The limit, unless leading terms oscillate.
    fn steady_limit(&self, symbol: &Symbol) -> Result<Option<Scalar>> {
        let mut in_bases =
            self.sums().flat_map(ExponentialSum::terms).flat_map(|(powers, _)| powers.values());
        if self.atoms().iter().any(|atom| atom.degree(symbol) > 0)
            || in_bases.any(|base| base.terms().iter().any(|(_, c)| c.symbols().contains(symbol)))
        {
            let why = format!(
                "`limit` cannot handle {symbol} under a square root or in the base of a power"
            );
            return Err(AlgebraError::Unsupported(why));
        }
        let mut below = Growth { base: Surd::one(), degree: 0, coefficient: ExponentialSum::one() };
        for factor in &self.denominator {
            let [leading] = &self.leading(factor, symbol)?[..] else { return Ok(None) };
            below.base = below.base * &leading.base;
            below.degree += leading.degree;
            below.coefficient = below.coefficient * &leading.coefficient;
        }
        let above = self.leading(&self.numerator, symbol)?;
        let Some(first) = above.first() else { return Ok(Some(Scalar::zero())) };
        let pace = self.compare(first, &below)?;
        if pace.is_lt() {
            return Ok(Some(Scalar::zero()));
        }
        let turn = &first.base * below.base.reciprocal().ok_or(AlgebraError::Undefined)?;
        if above.len() > 1 || turn.sign(&self.region) != Some(Ordering::Greater) {
            return Ok(None);
        }
        let kept = self.region.conditions().iter().filter(|c| c.degree(symbol) == 0).cloned();
        let region = Region::default().and(kept);
        let scalar = |sum: &ExponentialSum| Scalar::from(Self::new(sum.clone(), region.clone()));
        let ratio = scalar(&first.coefficient) / scalar(&below.coefficient);
        Ok(Some(match pace {
            Ordering::Equal => ratio,
            _ => Scalar::infinity() * Scalar::from(ratio.sign()? as i64),
        }))
    }

    /// The terms of `sum` that no other outgrows.
    fn leading(&self, sum: &ExponentialSum, symbol: &Symbol) -> Result<Vec<Growth>> {
        let mut terms: Vec<Growth> = Vec::new();
        for (powers, coefficient) in sum.terms() {
            let mut others = powers.clone();
            let base = others.remove(symbol).unwrap_or_else(Surd::one);
            for (radical, function) in coefficient.terms() {
                let (degree, top) = leading_term(function, symbol);
                let coefficient =
                    ExponentialSum::term(others.clone(), Surd::term(radical.clone(), top));
                match terms.iter_mut().find(|term| term.degree == degree && term.base == base) {
                    Some(term) => term.coefficient = &term.coefficient + coefficient,
                    None => terms.push(Growth { base: base.clone(), degree, coefficient }),
                }
            }
        }
        let mut leading: Vec<Growth> = Vec::new();
        for term in terms {
            match leading.first().map_or(Ok(Ordering::Greater), |best| self.compare(&term, best))? {
                Ordering::Greater => leading = vec![term],
                Ordering::Equal => leading.push(term),
                Ordering::Less => {}
            }
        }
        Ok(leading)
    }

    fn compare(&self, a: &Growth, b: &Growth) -> Result<Ordering> {
        let by_size = compare_size(&a.base, &b.base, &self.region)?;
        Ok(by_size.then(a.degree.cmp(&b.degree)))
    }
}

/// The order of the absolute values, which may be complex.
pub(crate) fn compare_size(x: &Surd, y: &Surd, region: &Region) -> Result<Ordering> {
    let sign = |value: Surd| Scalar::from(Formula::new(value, region.clone())).sign();
    if x == y || *x == -y {
        return Ok(Ordering::Equal);
    }
    if *x != x.conjugate() || *y != y.conjugate() {
        return sign(x * x.conjugate() - y * y.conjugate());
    }
    let difference = sign(x - y)?;
    Ok(if sign(x + y)?.is_lt() { difference.reverse() } else { difference })
}

fn leading_term(function: &RationalFunction, symbol: &Symbol) -> (i64, RationalFunction) {
    let top = |polynomial: &Polynomial| {
        let mut coefficients = polynomial.coefficients(symbol);
        (coefficients.len() as i64, coefficients.pop().unwrap_or_else(Polynomial::zero))
    };
    let ((m, above), (n, below)) = (top(function.numerator()), top(function.denominator()));
    (m - n, RationalFunction::new(&above, &below))
}

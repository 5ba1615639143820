//! Equality, order and rounding of scalars.

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::Zero;

use super::{Kind, Scalar};
use crate::decimal::Decimal;
use crate::error::Result;
use crate::real::settle;
use crate::{AlgebraError, Interval, Rational};

const MAX_DIGITS: u32 = 1_000_000;

impl Scalar {
    /// Exact equality; for formulas, whether they agree for all values of their symbols.
    pub fn equals(&self, other: &Self) -> Result<bool> {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return Ok(a == b);
        }
        if self.is_infinite() || other.is_infinite() {
            return Ok(self.is_infinite() && other.is_infinite() && self.sign() == other.sign());
        }
        if let (Some(a), Some(b)) = (self.as_function(), other.as_function()) {
            return Ok(a == b);
        }
        let mut difference = self - other;
        for _ in 0..2 {
            match &difference.0 {
                Kind::Formula(formula) if formula.has_independent_roots() => return Ok(false),
                Kind::Formula(formula) => difference = formula.resplit()?,
                _ => return Ok(difference.sign()?.is_eq()),
            }
        }
        Err(AlgebraError::DependsOn("the signs of the factors under its square roots".to_owned()))
    }

    /// How this compares with zero. A formula needs one sign wherever it holds.
    pub fn sign(&self) -> Result<Ordering> {
        match &self.0 {
            Kind::Rational(value) => Ok(value.sign()),
            Kind::Decimal(decimal) => Ok(decimal.0.sign()),
            Kind::Infinite { negative } => {
                Ok(if *negative { Ordering::Less } else { Ordering::Greater })
            }
            Kind::Real(real) => settle(real, 128, false, Interval::sign),
            Kind::Undefined => Err(AlgebraError::Undefined),
            Kind::Formula(formula) => match formula
                .as_surd()
                .and_then(|surd| surd.sign(&formula.region))
            {
                Some(sign) => Ok(sign),
                None if self.symbols().is_empty() => Err(AlgebraError::NotReal(self.to_string())),
                None => Err(AlgebraError::DependsOn(format!("the sign of {self}"))),
            },
        }
    }

    /// The order of two values.
    #[inline]
    pub fn compare(&self, other: &Self) -> Result<Ordering> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Ok(a.cmp(b)),
            _ if self.is_infinite() && self == other => Ok(Ordering::Equal),
            _ => (self - other).sign(),
        }
    }

    /// The order of the absolute values of two sums of square roots, which may be imaginary.
    #[doc(hidden)]
    pub fn compare_size(&self, other: &Self) -> Result<Ordering> {
        let surd = |value: &Self| {
            value
                .formula()
                .and_then(|f| f.as_surd())
                .ok_or_else(|| AlgebraError::NotReal(value.to_string()))
        };
        crate::formula::compare_size(
            &surd(self)?,
            &surd(other)?,
            &self.region().meet(&other.region()),
        )
    }

    /// The absolute value.
    pub fn abs(&self) -> Result<Self> {
        match self.sign() {
            Ok(sign) => Ok(if sign.is_lt() { -self } else { self.clone() }),
            Err(AlgebraError::DependsOn(_)) if self.as_function().is_some() => (self * self).sqrt(),
            Err(error) => Err(error),
        }
    }

    /// The greatest integer that is not above this.
    pub fn floor(&self) -> Result<Self> {
        if self.is_infinite() {
            return Ok(self.clone());
        }
        self.rounded(64, Rational::floor).map(Self::from)
    }

    /// This, correctly rounded to `digits` significant digits with ties to even. The result prints
    /// as a decimal and equals the number that it spells.
    pub fn decimal(&self, digits: u32) -> Result<Self> {
        if digits > MAX_DIGITS {
            return Err(AlgebraError::TooLarge("1,000,000 digits"));
        }
        if self.is_infinite() {
            return Ok(self.clone());
        }
        let digits = digits.max(1);
        let decimal =
            self.rounded(u64::from(digits) * 10 / 3 + 32, |x| Decimal::round(x, digits))?;
        Ok(Self(Kind::Decimal(Arc::new((decimal.value(), decimal)))))
    }

    /// The text of [`Scalar::decimal`], without final zeros if they spell the exact value.
    pub fn short_decimal(&self, digits: u32) -> Result<String> {
        let rounded = self.decimal(digits)?;
        Ok(match &rounded.0 {
            Kind::Decimal(decimal) if self.as_rational() == Some(&decimal.0) => {
                decimal.1.clone().trimmed().to_string()
            }
            _ => rounded.to_string(),
        })
    }

    /// The value of a function that never decreases.
    fn rounded<T: PartialEq>(&self, bits: u64, round: impl Fn(&Rational) -> T) -> Result<T> {
        if let Some(value) = self.as_rational() {
            return Ok(round(value));
        }
        let real = self.real().ok_or_else(|| AlgebraError::NotReal(self.to_string()))?;
        // A sum of square roots is irrational, so it lies on no tie.
        let certain = matches!(self.0, Kind::Formula(_));
        settle(&real, bits, certain, |around| {
            let straddles = around.sign().is_none() && !around.low().is_zero();
            Some(round(around.low())).filter(|low| !straddles && *low == round(around.high()))
        })
    }
}

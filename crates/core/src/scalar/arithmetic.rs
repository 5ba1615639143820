//! The field operations on scalars.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg};
use std::sync::Arc;

use num_traits::Zero;

use super::{Digits, Kind, Scalar, Stored};
use crate::error::AlgebraError;
use crate::formula::Formula;
use crate::interval::Interval;
use crate::real::Real;
use crate::ring::Domain;

impl Scalar {
    /// Combines two finite values that are not both fractions.
    fn combine(
        &self,
        other: &Self,
        exactly: fn(&Formula, &Formula) -> Formula,
        enclosed: fn(&Interval, &Interval) -> Interval,
    ) -> Self {
        if let (Some(a), Some(b)) = (self.formula(), other.formula()) {
            return Self::reduced(exactly(&a, &b));
        }
        match (self.real(), other.real()) {
            (Some(a), Some(b)) => {
                Self::from_real(Real::derived([a, b], move |[a, b], _| Some(enclosed(&a, &b))))
            }
            _ => Self::failed(no_mixture(self, other)),
        }
    }

    pub(super) fn from_real(real: Option<Real>) -> Self {
        let too_deep = AlgebraError::TooLarge("1,000 operations on a number known by its digits");
        real.map_or(Self::failed(too_deep), |real| Self::of(Kind::Real(Arc::new(real))))
    }

    pub(super) fn reciprocal(&self) -> Self {
        let reciprocal = match (self.kind(), self.as_rational()) {
            (_, Some(value)) if !value.is_zero() => value.pow(-1).into(),
            (Kind::Infinite { .. }, _) => Self::zero(),
            (Kind::Formula(formula), _) => self.reciprocal_of(formula),
            (Kind::Real(real), _) => {
                Self::from_real(Real::derived([real.clone()], |[x], _| x.reciprocal()))
            }
            (Kind::Undefined(_), _) => self.clone(),
            _ => Self::undefined(),
        };
        reciprocal.resting_on(self)
    }

    /// A number with kernels may be zero without being stored so. No root stays below its line.
    fn reciprocal_of(&self, formula: &Formula) -> Self {
        if formula.has_kernels() && self.real().is_some() {
            match self.sign() {
                Ok(sign) if sign.is_eq() => return Self::undefined(),
                Err(error) => return Self::failed(error),
                Ok(_) => {}
            }
            if let Some(reciprocal) =
                (formula.numerator.terms().len() > 1).then(|| self.algebraic_reciprocal()).flatten()
            {
                return reciprocal;
            }
        }
        formula.reciprocal().map_or_else(Self::undefined, Self::reduced)
    }

    fn plus(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return (a + b).into();
        }
        match (self.kind(), other.kind()) {
            (Kind::Undefined(_), _) => self.clone(),
            (_, Kind::Undefined(_)) => other.clone(),
            (Kind::Infinite { negative: a }, Kind::Infinite { negative: b }) if a != b => {
                Self::undefined()
            }
            _ if self.is_infinite() || other.is_zero() => self.clone(),
            _ if other.is_infinite() || self.is_zero() => other.clone(),
            _ => self.combine(other, Formula::plus_within_bounds, |a, b| a + b),
        }
    }

    fn product(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return (a * b).into();
        }
        match (self.kind(), other.kind()) {
            (Kind::Undefined(_), _) => self.clone(),
            (_, Kind::Undefined(_)) => other.clone(),
            (&Kind::Infinite { negative }, _) => other.times_infinity(negative),
            (_, &Kind::Infinite { negative }) => self.times_infinity(negative),
            _ => self.combine(other, Formula::times, |a, b| a * b),
        }
    }

    fn times_infinity(&self, negative: bool) -> Self {
        match self.sign() {
            Ok(Ordering::Equal) => Self::undefined(),
            Ok(sign) => Self::of(Kind::Infinite { negative: negative != sign.is_lt() })
                .provided(&self.with_assumptions_as_conditions(|_| true)),
            Err(error) => Self::failed(error),
        }
    }
}

/// One of the two is known only by its digits, and the other has none.
fn no_mixture(a: &Scalar, b: &Scalar) -> AlgebraError {
    let reason = a.check_exact().and(b.check_exact()).expect_err("they are not both formulas");
    AlgebraError::Unsupported(format!(
        "a formula cannot hold a number that is known only by its digits: {reason}"
    ))
}

impl Add for &Scalar {
    type Output = Scalar;
    #[inline]
    fn add(self, other: &Scalar) -> Scalar {
        match (&self.0, &other.0) {
            (Stored::Plain(Kind::Rational(a)), Stored::Plain(Kind::Rational(b))) => (a + b).into(),
            _ => self.plus(other).resting_on(self).resting_on(other),
        }
    }
}

impl Mul for &Scalar {
    type Output = Scalar;
    #[inline]
    fn mul(self, other: &Scalar) -> Scalar {
        match (&self.0, &other.0) {
            (Stored::Plain(Kind::Rational(a)), Stored::Plain(Kind::Rational(b))) => (a * b).into(),
            _ => self.product(other).resting_on(self).resting_on(other),
        }
    }
}

impl Div for &Scalar {
    type Output = Scalar;
    fn div(self, other: &Scalar) -> Scalar {
        self.mul(other.reciprocal())
    }
}

impl Neg for &Scalar {
    type Output = Scalar;
    #[inline]
    fn neg(self) -> Scalar {
        let negated = match self.kind() {
            Kind::Rational(value) => (-value).into(),
            Kind::Formula(formula) => Scalar::of(Kind::Formula(Arc::new(formula.negated()))),
            Kind::Decimal(digits) => {
                let negated = Digits { value: -&digits.value, spelling: digits.spelling.negated() };
                Scalar::of(Kind::Decimal(Arc::new(negated)))
            }
            _ => self * Scalar::from(-1),
        };
        negated.resting_on(self)
    }
}

ring_operators!(Scalar);
forward_operators!(Scalar: Div div);

impl Zero for Scalar {
    fn zero() -> Self {
        0.into()
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Zero::is_zero)
    }
}

/// True only where equality is plain; [`Scalar::equals`] tries harder, and tells "no" from "not known".
impl PartialEq for Scalar {
    fn eq(&self, other: &Self) -> bool {
        match (self.has_kernels(), other.has_kernels()) {
            (false, false) => self.equals(other) == Ok(true),
            (true, true) => (self - other).is_zero(),
            _ => false,
        }
    }
}

impl Domain for Scalar {
    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        (self / divisor).defined().ok()
    }

    fn pivot_cost(&self) -> Option<i64> {
        (self.equals(&Self::zero()) == Ok(false)).then_some(0)
    }
}

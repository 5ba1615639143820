//! The one type that holds any exact value.

mod arithmetic;
mod calculus;
mod order;
mod power;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::decimal::Decimal;
use crate::error::Result;
use crate::formula::Formula;
use crate::real::Real;
use crate::region::Region;
use crate::surd::Surd;
use crate::{AlgebraError, Interval, Polynomial, Rational, RationalFunction, Symbol, long};

/// A fraction, `inf`, a sum of square roots, a formula in symbols, or a decimal. Clones are cheap.
///
/// The operators never panic: as in floating point, `1/0` and `inf - inf` give an undefined value,
/// which [`Scalar::defined`] turns into an error.
///
/// ```
/// use walkform_core::{Scalar, Symbol};
///
/// let (one, p) = (Scalar::from(1), Scalar::from(Symbol::new("p")));
/// let odds = &p / (&one - &p);
/// assert_eq!(odds.to_string(), "p/(1 - p)");
/// assert_eq!(Scalar::from(8).sqrt()?.to_string(), "2*sqrt(2)");
/// # Ok::<(), walkform_core::AlgebraError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scalar(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Rational(Rational),
    Infinite {
        negative: bool,
    },
    /// Never a rational number.
    Formula(Arc<Formula>),
    Real(Arc<Real>),
    /// The number that it spells, and its spelling.
    Decimal(Arc<(Rational, Decimal)>),
    Undefined,
}

impl Scalar {
    /// Positive infinity.
    pub fn infinity() -> Self {
        Self(Kind::Infinite { negative: false })
    }

    pub(crate) fn undefined() -> Self {
        Self(Kind::Undefined)
    }

    /// A real number with no exact form, for the stated `reason`. Given a number of bits to work
    /// with, `enclose` returns an interval that holds it, and that shrinks to it as they grow.
    #[doc(hidden)]
    pub fn from_enclosures(
        reason: &str,
        enclose: impl Fn(u64) -> Option<Interval> + Send + Sync + 'static,
    ) -> Self {
        Self(Kind::Real(Arc::new(Real::new(reason.into(), enclose))))
    }

    /// This value, unless it is undefined.
    pub fn defined(self) -> Result<Self> {
        if matches!(self.0, Kind::Undefined) { Err(AlgebraError::Undefined) } else { Ok(self) }
    }

    /// An error unless this prints exactly: a number known only by its digits does not.
    pub fn check_exact(&self) -> Result<()> {
        match &self.0 {
            Kind::Real(real) => Err(AlgebraError::DigitsOnly(real.reason.to_string())),
            Kind::Undefined => Err(AlgebraError::Undefined),
            _ => Ok(()),
        }
    }

    /// The value, if it is a fraction or a decimal.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Kind::Rational(value) => Some(value),
            Kind::Decimal(decimal) => Some(&decimal.0),
            _ => None,
        }
    }

    /// The value, if it is an integer whose magnitude is below 2^63.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        self.as_rational()?.to_i64()
    }

    /// The value, if it is a fraction or a quotient of polynomials.
    #[doc(hidden)]
    pub fn as_function(&self) -> Option<RationalFunction> {
        match &self.0 {
            Kind::Formula(formula) => formula.as_surd()?.as_function(),
            _ => Some(self.as_rational()?.clone().into()),
        }
    }

    /// The symbol, if this is just one.
    pub fn as_symbol(&self) -> Option<Symbol> {
        self.symbols().pop_first().filter(|symbol| *self == symbol.clone().into())
    }

    /// The symbols that occur.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        match &self.0 {
            Kind::Formula(formula) => formula.symbols(),
            _ => BTreeSet::new(),
        }
    }

    /// Whether this is `inf` or `-inf`.
    pub fn is_infinite(&self) -> bool {
        matches!(self.0, Kind::Infinite { .. })
    }

    /// Whether this came from [`Scalar::decimal`].
    pub fn is_decimal(&self) -> bool {
        matches!(self.0, Kind::Decimal(_))
    }

    /// The numerator and the denominator of a fraction or a formula.
    pub fn parts(&self) -> Option<(Self, Self)> {
        let (numerator, denominator) = self.formula()?.parts();
        Some((numerator.into(), denominator.into()))
    }

    /// This value, marked as holding where each of the rational functions among `positives` is
    /// positive. Roots, signs and limits make use of that.
    #[doc(hidden)]
    pub fn assuming_positive<'a>(self, positives: impl IntoIterator<Item = &'a Self>) -> Self {
        if !matches!(self.0, Kind::Formula(_)) {
            return self;
        }
        let functions = positives.into_iter().filter_map(Self::as_function);
        self.within(&Region::default().and(functions.map(|f| f.numerator() * f.denominator())))
    }

    pub(crate) fn within(mut self, region: &Region) -> Self {
        if let Kind::Formula(formula) = &mut self.0 {
            Arc::make_mut(formula).region = formula.region.meet(region);
        }
        self
    }

    pub(crate) fn region(&self) -> Region {
        match &self.0 {
            Kind::Formula(formula) => formula.region.clone(),
            _ => Region::default(),
        }
    }

    pub(crate) fn formula(&self) -> Option<Arc<Formula>> {
        match &self.0 {
            Kind::Formula(formula) => Some(formula.clone()),
            _ => Some(Arc::new(Formula::new(Surd::from(self.as_function()?), Region::default()))),
        }
    }

    fn real(&self) -> Option<Arc<Real>> {
        match &self.0 {
            Kind::Real(real) => Some(real.clone()),
            Kind::Formula(formula) => Some(Arc::new(formula.as_surd()?.to_real()?)),
            _ => {
                let exact = Interval::from(self.as_rational()?.clone());
                Some(Arc::new(Real::new("".into(), move |bits| Some(exact.widened(bits)))))
            }
        }
    }
}

impl From<Formula> for Scalar {
    fn from(formula: Formula) -> Self {
        match formula.as_surd().and_then(|surd| surd.as_function()?.as_rational()) {
            Some(number) => number.into(),
            None => Self(Kind::Formula(Arc::new(formula))),
        }
    }
}

impl From<Surd> for Scalar {
    fn from(surd: Surd) -> Self {
        Formula::new(surd, Region::default()).into()
    }
}

impl From<RationalFunction> for Scalar {
    fn from(function: RationalFunction) -> Self {
        Surd::from(function).into()
    }
}

impl From<Polynomial> for Scalar {
    fn from(polynomial: Polynomial) -> Self {
        RationalFunction::from(polynomial).into()
    }
}

impl From<Symbol> for Scalar {
    fn from(symbol: Symbol) -> Self {
        Polynomial::from(symbol).into()
    }
}

impl From<Rational> for Scalar {
    #[inline]
    fn from(value: Rational) -> Self {
        Self(Kind::Rational(value))
    }
}

impl From<i64> for Scalar {
    #[inline]
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Rational(value) => value.fmt(f),
            Kind::Infinite { negative } => f.write_str(if *negative { "-inf" } else { "inf" }),
            Kind::Formula(formula) => formula.fmt(f),
            Kind::Decimal(decimal) => decimal.1.fmt(f),
            Kind::Real(_) => match self.decimal(20) {
                Ok(digits) => write!(f, "{digits}…"),
                Err(_) => f.write_str("a number whose digits are unsettled"),
            },
            Kind::Undefined => f.write_str("undefined"),
        }
    }
}

/// The numerators over the least common denominator, and that, if the values are all fractions.
pub fn over_one_denominator(values: &[Scalar]) -> Option<(Vec<BigInt>, BigInt)> {
    let fractions: Vec<_> = values.iter().map(Scalar::as_rational).collect::<Option<_>>()?;
    let common = fractions.iter().fold(1.into(), |all, f| long::lcm(&all, &f.denominator()));
    Some((fractions.iter().map(|f| f.numerator() * (&common / f.denominator())).collect(), common))
}

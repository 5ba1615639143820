//! The one type that holds any exact value.

mod algebraic;
mod arithmetic;
mod conditional;
mod conditions;
mod derivative;
mod determinant;
mod elementary;
mod factorials;
mod families;
mod identity;
mod indeterminates;
mod kernels;
mod layout;
mod limit;
mod long_lists;
mod order;
mod order_bound;
mod periodicity;
mod power;
mod radicals;
mod range;
mod recurrent;
mod sequence_limit;
mod series;
mod substitution;
#[cfg(test)]
mod tests;
mod tidy;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::algebraic::Surd;
use crate::assumptions::Assumptions;
use crate::bigint;
use crate::decimal::Decimal;
use crate::error::{AlgebraError, Result};
use crate::expression::Expression;
use crate::formula::{Formula, Function};
use crate::interval::Interval;
use crate::polynomial::Polynomial;
use crate::rational::Rational;
use crate::rational_function::RationalFunction;
use crate::real::{Finest, Real, Refine};
use crate::ring::Field;
use crate::symbol::Symbol;
pub use conditions::Conditions;
pub use indeterminates::Indeterminates;
pub use range::Range;
pub use recurrent::Recurrent;

/// A fraction, `inf`, an exact real number, a formula in symbols, or a decimal. Clones are cheap.
///
/// The operators never panic: as in floating point, `1/0` and `inf - inf` give an undefined value,
/// which [`Scalar::defined`] turns into an error. A result has the [conditions](Scalar::conditions)
/// of all that it is made from.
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
pub struct Scalar(Stored);

/// A value with no conditions pays nothing for them.
#[derive(Clone, Debug)]
enum Stored {
    Plain(Kind),
    Conditional(Arc<(Kind, Conditions)>),
}

#[derive(Clone, Debug)]
enum Kind {
    Rational(Rational),
    Infinite {
        negative: bool,
    },
    /// Never a rational number.
    Formula(Arc<Formula>),
    Real(Arc<Real>),
    Decimal(Arc<Digits>),
    /// With the reason why.
    Undefined(Arc<AlgebraError>),
}

/// A fraction that prints as a decimal.
#[derive(Debug)]
struct Digits {
    value: Rational,
    spelling: Decimal,
}

impl Scalar {
    #[inline]
    fn of(kind: Kind) -> Self {
        Self(Stored::Plain(kind))
    }

    #[inline]
    fn kind(&self) -> &Kind {
        match &self.0 {
            Stored::Plain(kind) => kind,
            Stored::Conditional(both) => &both.0,
        }
    }

    /// Positive infinity.
    pub fn infinity() -> Self {
        Self::of(Kind::Infinite { negative: false })
    }

    pub(crate) fn undefined() -> Self {
        Self::failed(AlgebraError::Undefined)
    }

    fn failed(reason: AlgebraError) -> Self {
        Self::of(Kind::Undefined(reason.into()))
    }

    /// A real `number` that has no exact form, for the stated `reason`.
    #[doc(hidden)]
    pub fn from_enclosures(reason: &str, number: impl Refine) -> Self {
        Self::of(Kind::Real(Arc::new(Real::exact(number).inexact_because(reason))))
    }

    /// So many such numbers, which `enclose` gives together when one is asked for so many bits.
    #[doc(hidden)]
    pub fn from_shared_enclosures(
        reason: &str,
        count: usize,
        enclose: impl Fn(u64) -> Option<Vec<crate::Interval>> + Send + Sync + 'static,
    ) -> Vec<Self> {
        let shared = Arc::new((enclose, Finest::<Vec<crate::Interval>>::default()));
        let number = |place: usize| {
            let shared = shared.clone();
            Self::from_enclosures(reason, move |bits| {
                let (enclose, best) = &*shared;
                best.read(bits, || enclose(bits), |all| Some(all[place].clone()))
            })
        };
        (0..count).map(number).collect()
    }

    /// An interval that holds a real number, from working with so many `bits`. A symbol has none.
    #[doc(hidden)]
    pub fn enclosure(&self, bits: u64) -> Option<crate::Interval> {
        self.real()?.enclosure(bits)
    }

    /// This value, unless it is undefined.
    pub fn defined(self) -> Result<Self> {
        match self.kind() {
            Kind::Undefined(reason) => Err(AlgebraError::clone(reason)),
            _ => Ok(self),
        }
    }

    /// An error unless this prints exactly: a number known only by its digits does not.
    pub fn check_exact(&self) -> Result<()> {
        match self.kind() {
            Kind::Real(real) => {
                Err(AlgebraError::DigitsOnly(real.reason.as_deref().unwrap_or_default().to_owned()))
            }
            Kind::Undefined(reason) => Err(AlgebraError::clone(reason)),
            _ => Ok(()),
        }
    }

    /// An error unless this is exact and real, and its text reads back as itself.
    #[doc(hidden)]
    pub fn check_printable(&self) -> Result<()> {
        let Kind::Formula(formula) = self.kind() else { return self.check_exact() };
        if self.is_imaginary() {
            return Err(AlgebraError::NotReal(self.to_string()));
        }
        let has_pi = formula.all_kernels().iter().any(|own| matches!(own.function(), Function::Pi));
        if has_pi && formula.symbols().contains(&Symbol::new("pi")) {
            return Err(AlgebraError::Unsupported(
                "this has both the number pi and a symbol of that name".to_owned(),
            ));
        }
        Ok(())
    }

    /// The value, if it is a fraction or a decimal.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        match self.kind() {
            Kind::Rational(value) => Some(value),
            Kind::Decimal(digits) => Some(&digits.value),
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
        match self.kind() {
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
        match self.kind() {
            Kind::Formula(formula) => formula.symbols(),
            _ => BTreeSet::new(),
        }
    }

    /// Whether this is `inf` or `-inf`.
    pub fn is_infinite(&self) -> bool {
        matches!(self.kind(), Kind::Infinite { .. })
    }

    /// Whether this came from [`Scalar::decimal`].
    pub fn is_decimal(&self) -> bool {
        matches!(self.kind(), Kind::Decimal(_))
    }

    /// The value as it is written.
    pub fn expression(&self) -> Expression {
        Field::expression(self).finished()
    }

    fn unfinished_expression(&self) -> Expression {
        match self.kind() {
            Kind::Rational(value) => value.expression(),
            Kind::Infinite { negative } => Expression::Infinity.negated_if(*negative),
            Kind::Formula(formula) => formula.expression(|| self.provisos().interior()),
            Kind::Decimal(digits) => digits.spelling.expression(),
            // These two are never answers, and show only in messages.
            Kind::Real(_) => Expression::Name(match self.decimal(20) {
                Ok(digits) => format!("{digits}…"),
                Err(_) => "a number whose digits are unsettled".to_owned(),
            }),
            Kind::Undefined(_) => Expression::Name("undefined".to_owned()),
        }
    }

    /// The numerator and the denominator of a fraction or a formula.
    pub fn parts(&self) -> Option<(Self, Self)> {
        let (numerator, denominator) = self.formula()?.parts();
        Some((Self::from(numerator).resting_on(self), Self::from(denominator).resting_on(self)))
    }

    /// This value, to be simplified as if each of the rational functions among `positives` were
    /// positive. Roots, signs and limits make use of that.
    #[doc(hidden)]
    pub fn assuming_positive<'a>(self, positives: impl IntoIterator<Item = &'a Self>) -> Self {
        if !matches!(self.kind(), Kind::Formula(_)) {
            return self;
        }
        let functions = positives.into_iter().filter_map(Self::as_function);
        self.under(&Assumptions::default().and(functions.map(|f| f.numerator() * f.denominator())))
    }

    pub(crate) fn under(mut self, assumptions: &Assumptions) -> Self {
        let kind = match &mut self.0 {
            Stored::Plain(kind) => kind,
            Stored::Conditional(both) => &mut Arc::make_mut(both).0,
        };
        if let Kind::Formula(formula) = kind {
            Arc::make_mut(formula).assumptions = formula.assumptions.meet(assumptions);
        }
        self
    }

    pub(crate) fn assumptions(&self) -> Assumptions {
        match self.kind() {
            Kind::Formula(formula) => formula.assumptions.clone(),
            _ => Assumptions::default(),
        }
    }

    pub(crate) fn formula(&self) -> Option<Arc<Formula>> {
        match self.kind() {
            Kind::Formula(formula) => Some(formula.clone()),
            _ => Some(Arc::new(Formula::new(
                Surd::from(self.as_function()?),
                Assumptions::default(),
            ))),
        }
    }

    fn as_surd(&self) -> Option<Surd> {
        self.formula()?.as_surd()
    }

    fn real(&self) -> Option<Arc<Real>> {
        match self.kind() {
            Kind::Real(real) => Some(real.clone()),
            Kind::Formula(formula) => Some(Arc::new(formula.to_real()?)),
            _ => {
                let exact = Interval::from(self.as_rational()?.clone());
                Some(Arc::new(Real::exact(move |bits: u64| Some(exact.widened(bits)))))
            }
        }
    }
}

impl Field for Scalar {
    fn expression(&self) -> Expression {
        self.unfinished_expression()
    }
}

impl From<Formula> for Scalar {
    fn from(formula: Formula) -> Self {
        match formula.as_surd().and_then(|surd| surd.as_function()?.as_rational()) {
            Some(number) => number.into(),
            None => Self::of(Kind::Formula(Arc::new(formula))),
        }
    }
}

impl From<Surd> for Scalar {
    fn from(surd: Surd) -> Self {
        Formula::new(surd, Assumptions::default()).into()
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
        Self::of(Kind::Rational(value))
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
        match self.kind() {
            Kind::Rational(value) => value.fmt(f),
            _ => self.expression().fmt(f),
        }
    }
}

/// The numerators over the least common denominator, and that, if the values are all fractions and there
/// is room for them.
pub fn over_one_denominator(values: &[Scalar]) -> Option<(Vec<BigInt>, BigInt)> {
    let parts =
        |value: &Scalar| value.as_rational().map(|own| (own.numerator(), own.denominator()));
    bigint::over_common_multiple(&values.iter().map(parts).collect::<Option<Vec<_>>>()?)
}

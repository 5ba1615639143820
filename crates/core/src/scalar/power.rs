//! Square roots and powers of scalars.

use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Kind, Scalar};
use crate::error::Result;
use crate::exponential::ExponentialSum;
use crate::formula::Formula;
use crate::real::Real;
use crate::surd::Surd;
use crate::{AlgebraError, Polynomial, Rational};

const MAX_BITS: u64 = 1 << 25;
const TOO_LONG: AlgebraError =
    AlgebraError::TooLarge("2^25 bits (10 million digits) on the size of a number");

impl Scalar {
    /// The square root that is not negative. For a formula, it holds where that is not negative.
    pub fn sqrt(&self) -> Result<Self> {
        if self.sign().is_ok_and(|sign| sign.is_lt()) {
            return Err(AlgebraError::NotReal(format!("sqrt({self})")));
        }
        let positive = self.as_function().map(|function| self.region().where_positive(&function));
        self.clone().within(&positive.unwrap_or_default()).root(false)
    }

    /// One of the two square roots, whichever is simpler. It may be imaginary.
    #[doc(hidden)]
    pub fn either_sqrt(&self) -> Result<Self> {
        self.root(true)
    }

    pub(crate) fn root(&self, either: bool) -> Result<Self> {
        if let Some(function) = self.as_function() {
            let region = self.region();
            return Ok(Formula::new(Surd::sqrt(&function, &region, either), region).into());
        }
        if self.is_infinite() {
            return Ok(self.clone());
        }
        let Some(real) = self.real() else {
            return Err(AlgebraError::Unsupported(format!(
                "the square root of {self} is not a formula that Walkform can hold; use `subs` first"
            )));
        };
        if let Some(root) = self.denested() {
            return Ok(root);
        }
        let mut root = Real::derived([real], |[x], bits| x.sqrt(bits));
        if let (Some(root), Kind::Formula(_)) = (&mut root, &self.0) {
            root.reason = format!("sqrt({self}) has one square root inside another").into();
        }
        Self::from_real(root).defined()
    }

    /// `sqrt(a + b*sqrt(c))` as a sum of two roots, if `a^2 - b^2*c` is a square.
    fn denested(&self) -> Option<Self> {
        let surd = self.formula()?.as_surd()?;
        let [(one, a), _] = surd.terms() else { return None };
        let a = Self::from(one.is_one().then(|| a.clone())?);
        let rest = self - &a;
        let gap =
            (&a * &a - &rest * &rest).sqrt().ok().filter(|gap| gap.as_rational().is_some())?;
        let half = |sum: Self| (sum / Self::from(2)).sqrt().ok();
        Some(half(&a + &gap)? + half(a - gap)? * Self::from(rest.sign().ok()? as i64))
    }

    /// The power, for an exponent that is an integer, half of one, or linear in some symbols.
    /// A symbol in an exponent stands for an integer.
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        let unsupported = || {
            AlgebraError::Unsupported(format!(
                "an exponent must be an integer, half an integer, or linear in symbols, and {exponent} is not"
            ))
        };
        if let Some(number) = exponent.as_rational().filter(|number| number.is_integer()) {
            return self.integer_power(number);
        }
        let function = exponent.as_function().ok_or_else(unsupported)?;
        if *function.denominator() == Polynomial::from(2) {
            return self.sqrt()?.pow(&(exponent + exponent));
        }
        if !function.denominator().is_one() {
            return Err(unsupported());
        }
        let mut product = Self::one();
        for (symbols, count) in function.numerator().terms() {
            let power = self.integer_power(&count.into())?;
            let factor = match &symbols[..] {
                [] => power,
                [(symbol, 1)] => {
                    let base =
                        power.formula().and_then(|f| f.as_surd()).filter(|base| !base.is_zero());
                    let why = || {
                        AlgebraError::Unsupported(format!(
                            "{self} cannot be raised to a symbolic power"
                        ))
                    };
                    let term = ExponentialSum::term(
                        [(symbol.clone(), base.ok_or_else(why)?)].into(),
                        Surd::one(),
                    );
                    Formula::new(term, self.region().meet(&exponent.region())).into()
                }
                _ => return Err(unsupported()),
            };
            product = product * factor;
        }
        Ok(product)
    }

    fn integer_power(&self, exponent: &Rational) -> Result<Self> {
        if exponent.sign().is_lt() {
            return self.reciprocal().defined()?.integer_power(&-exponent);
        }
        if self.to_i64().is_some_and(|base| base.abs() <= 1) && !exponent.is_zero() {
            return Ok(if exponent.numerator().is_even() { self * self } else { self.clone() });
        }
        let count =
            exponent.to_i64().and_then(|count| i32::try_from(count).ok()).ok_or(TOO_LONG)?;
        if self.bits_in_power(count as u64) > MAX_BITS {
            return Err(TOO_LONG);
        }
        Ok(match (self.as_rational(), self.as_function()) {
            (Some(base), _) => base.pow(count).into(),
            (_, Some(base)) => Self::from(base.pow(count as usize)).within(&self.region()),
            _ => num_traits::pow(self.clone(), count as usize),
        })
    }

    /// A rough size for a power. That of a formula grows in each symbol and in its coefficients.
    fn bits_in_power(&self, count: u64) -> u64 {
        if let Some(base) = self.as_rational() {
            return (base.bits() - 1).max(1).saturating_mul(count);
        }
        let Some(formula) = self.formula() else { return 0 };
        let surds = formula.as_sum().into_iter().flat_map(ExponentialSum::surds);
        let coefficients =
            surds.flat_map(Surd::terms).flat_map(|(_, c)| [c.numerator(), c.denominator()]);
        let (bits, terms) = coefficients
            .fold((0, 0), |(bits, terms), p| (bits + p.height(), terms + p.terms().len() - 1));
        let dimensions = self.symbols().len().min(terms) as u32;
        (bits + 2)
            .saturating_mul(count)
            .saturating_mul(count.saturating_pow(dimensions))
            .max(64 * count)
    }
}

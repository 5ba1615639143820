//! Whether a formula with kernels is zero. It may be so without being stored so.
//!
//! One value that is not zero refutes it. A proof comes from the known relations, or else from as many
//! consecutive values as the [order of a recurrence](super::order_bound) for it.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Zero};

use super::order_bound::{MAX_ORDER, OrderBound};
use super::{Recurrent, Scalar};
use crate::draws;
use crate::error::{AlgebraError, Result};
use crate::formula::{Formula, Function, Kernel};
use crate::rational::Rational;
use crate::symbol::Symbol;

/// The points that are drawn, of which many will miss the conditions, and those that are tried.
const POINTS_DRAWN: u32 = 400;
const POINTS_TRIED: usize = 6;

/// The last term of a sequence that is multiplied out, to compare it.
const MAX_EXPANDED: i64 = 64;

impl Scalar {
    /// For a formula with kernels and symbols.
    pub(super) fn is_identically_zero(&self) -> Result<bool> {
        if self.with_equal_series_alike().is_ok_and(|own| own.is_zero()) {
            return Ok(true);
        }
        if self.differs_from_zero_somewhere() {
            return Ok(false);
        }
        if self.is_proved_zero() {
            return Ok(true);
        }
        let why = "the two formulas could be proved neither equal nor different; compare their values, with `subs`";
        Err(AlgebraError::Unsupported(why.to_owned()))
    }

    /// This with one kernel for all sums, or products, that have the same range and equal terms.
    fn with_equal_series_alike(&self) -> Result<Self> {
        let mut met: Vec<Kernel> = Vec::new();
        self.map_kernels(|kernel, exponent| {
            let Function::Series(operation, index) = kernel.function() else { return Ok(None) };
            let is_equal = |other: &&Kernel| {
                let mut pairs = Self::arguments_of(kernel).into_iter().zip(Self::arguments_of(other));
                matches!(other.function(), Function::Series(own, name) if own == operation && name == index)
                    && pairs.all(|(a, b)| (a - b).is_zero())
            };
            let alike = met.iter().find(is_equal).map(|own| Self::of_kernel(own, exponent.clone()));
            met.extend(alike.is_none().then(|| kernel.clone()));
            Ok(alike)
        })
    }

    /// This without binomials, squares of sines, and near terms of sequences.
    pub(super) fn in_fewer_functions(&self) -> Result<Self> {
        self.map_kernels(|kernel, exponent| {
            let arguments = Self::arguments_of(kernel);
            let Some(power) = exponent.to_i64() else { return Ok(None) };
            Ok(Some(match (kernel.function(), &arguments[..]) {
                (Function::Sin, [angle]) if power > 1 => {
                    let square = Self::one() - angle.cos()? * angle.cos()?;
                    square.pow(&(power / 2).into())? * Self::of_kernel(kernel, (power % 2).into())
                }
                (Function::Binomial, [n, k]) => {
                    let below = k.bare_factorial()? * (n - k).bare_factorial()?;
                    (n.bare_factorial()? / below).pow(&power.into())?
                }
                (Function::Recurrent, [index, ..]) => {
                    let Some(index) = index.to_i64().filter(|own| *own <= MAX_EXPANDED) else {
                        return Ok(None);
                    };
                    Recurrent::of_arguments(&arguments).0.term(index)?.pow(&power.into())?
                }
                _ => return Ok(None),
            }))
        })
    }

    fn is_proved_zero(&self) -> bool {
        if !self.has_kernels() || self.symbols().is_empty() {
            return self.equals(&Self::zero()) == Ok(true);
        }
        if self.in_fewer_functions().is_ok_and(|own| own.is_zero()) {
            return true;
        }
        let (above, _) = self.unconditional().parts().expect("it is a formula");
        let formula = above.formula().expect("it is a formula");
        let counts = counting_symbols(&formula);
        let symbols = if counts.is_empty() { above.symbols() } else { counts };

        let bounds = symbols.iter().filter_map(|own| Some((OrderBound::new(&above, own)?, own)));
        let within = bounds.filter(|(bound, _)| bound.order <= MAX_ORDER);
        within.max_by_key(|(bound, _)| bound.order).is_some_and(|(bound, symbol)| {
            let is_zero_at =
                |n: i64| above.with(symbol, &n.into()).is_ok_and(|own| own.is_proved_zero());
            (bound.start..).take(bound.order).all(is_zero_at)
        })
    }

    fn differs_from_zero_somewhere(&self) -> bool {
        let counts = counting_symbols(&self.formula().expect("it is a formula"));
        let symbols = &self.symbols() | &self.provisos().symbols();
        let mut draws = draws::sequence();
        let mut point = |round: u32| {
            let value = |(symbol, draw): (&Symbol, u32)| {
                let is_integer = counts.contains(symbol) || draw % 3 == 0;
                let size = 1 + draw / 3 % (6 + round / 8 * u32::from(is_integer));
                let denominator = if is_integer { 1 } else { [23, 11, 7][round as usize % 3] };
                (symbol.clone(), Self::from(Rational::new(size, denominator)))
            };
            BTreeMap::from_iter(symbols.iter().zip(draws.by_ref()).map(value))
        };
        let at = |value: &Self, point: &BTreeMap<Symbol, Self>| {
            // The fractions go in first, since the powers of numbers are cheap.
            let (integers, fractions): (Vec<_>, Vec<_>) =
                point.iter().partition(|own| counts.contains(own.0));
            let mut all = fractions.into_iter().chain(integers);
            all.try_fold(value.unconditional(), |value, (symbol, number)| {
                value.with(symbol, number)
            })
            .ok()
        };
        let points = (0..POINTS_DRAWN).map(&mut point);
        let allowed = points.filter(|point| self.provisos().hold_after(|value| at(value, point)));
        let mut values = allowed.filter_map(|point| at(self, &point)).take(POINTS_TRIED);
        values.any(|value| value.is_plainly_nonzero())
    }
}

/// The symbols that must be integers: those in exponents, indices and the ends of ranges.
fn counting_symbols(formula: &Formula) -> BTreeSet<Symbol> {
    let mut symbols = BTreeSet::from_iter(formula.powers().map(|(exponent, _)| exponent.clone()));
    for kernel in formula.all_kernels() {
        let arguments = kernel.arguments();
        let counts = match kernel.function() {
            Function::Factorial | Function::Harmonic(_) | Function::Recurrent => &arguments[..1],
            Function::Power | Function::Binomial | Function::Series(..) => &arguments[1..],
            _ => &[],
        };
        symbols.extend(counts.iter().flat_map(Formula::symbols));
        symbols.extend(arguments.iter().flat_map(Formula::powers).map(|own| own.0.clone()));
    }
    &symbols & &formula.symbols()
}

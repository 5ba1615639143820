//! Putting a value in place of a symbol.
//!
//! A formula is rebuilt from its rational functions outwards, by the arithmetic of scalars. So each
//! root and each power is simplified afresh, under what is left of the assumptions.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::{Kind, Range, Recurrent, Scalar};
use crate::algebraic::{Branch, Radical, Surd, SurdTerm};
use crate::assumptions::Assumptions;
use crate::error::{AlgebraError, Result};
use crate::formula::{Exponential, ExponentialSum, Formula, Function, Kernel, Operation};
use crate::polynomial::Polynomial;
use crate::rational::Rational;
use crate::rational_function::RationalFunction;
use crate::symbol::Symbol;
use crate::univariate::Univariate;

pub(super) fn pole(symbol: &Symbol, value: &Scalar) -> AlgebraError {
    AlgebraError::Pole { symbol: symbol.to_string(), value: value.to_string() }
}

impl Scalar {
    /// This with `value` for `symbol`. It is an error if a denominator vanishes, or if the result
    /// is not real. See also [`Scalar::conditions_broken_by`].
    pub fn substitute(&self, symbol: &Symbol, value: &Self) -> Result<Self> {
        let result = match self.kind() {
            Kind::Formula(_) if value.is_infinite() => {
                let why = "`inf` cannot be substituted; use `limit`";
                return Err(AlgebraError::Unsupported(why.to_owned()));
            }
            Kind::Formula(formula) => substituted(formula, symbol, value).and_then(Self::defined),
            _ => Ok(self.unconditional()),
        };
        let remaining = self.provisos().substituted(symbol, value)?.remaining;
        let result = result.map_err(|error| match error {
            AlgebraError::Undefined => pole(symbol, value),
            other => other,
        })?;
        if result.is_imaginary() && value.symbols().is_empty() && !self.is_imaginary() {
            return Err(AlgebraError::NotReal(result.to_string()));
        }
        Ok(result.provided(&remaining).resting_on(value))
    }

    /// The same, with no regard to conditions, and with none in the result.
    pub(super) fn with(&self, symbol: &Symbol, value: &Self) -> Result<Self> {
        match self.kind() {
            Kind::Formula(formula) => {
                Ok(substituted(formula, symbol, value)?.defined()?.unconditional())
            }
            _ => self.unconditional().defined(),
        }
    }

    /// This as a polynomial in `symbol`, if it is one.
    #[doc(hidden)]
    pub fn as_polynomial(&self, symbol: &Symbol) -> Option<Univariate<Self>> {
        let formula = self.formula()?;
        let is_free = |value: &Self| !value.symbols().contains(symbol);
        let below: Self = formula.denominator.iter().cloned().map(Self::of_sum).product();
        let mut polynomial = Univariate::zero();
        for term in formula.numerator.terms() {
            for SurdTerm { radical, coefficient } in term.coefficient.terms() {
                let unit = RationalFunction::new(&Polynomial::one(), coefficient.denominator());
                let unit =
                    Self::of_sum(term.with(Surd::term(radical.clone(), unit)).alone()) / &below;
                let own = Self::coefficients_of(coefficient.numerator(), symbol);
                polynomial = &polynomial
                    + &own.scaled(&Some(unit).filter(is_free)?.under(&formula.assumptions));
            }
        }
        Some(polynomial)
    }

    /// Whether this is a number with an imaginary part.
    pub(super) fn is_imaginary(&self) -> bool {
        matches!(self.kind(), Kind::Formula(_))
            && self.symbols().is_empty()
            && self.real().is_none()
    }

    /// A polynomial as one in `symbol` alone, with the other symbols in its coefficients.
    pub(super) fn coefficients_of(polynomial: &Polynomial, symbol: &Symbol) -> Univariate<Self> {
        Univariate::new(polynomial.coefficients(symbol).into_iter().map(Self::from).collect())
    }
}

/// The result is undefined at a pole.
pub(super) fn substituted(formula: &Formula, symbol: &Symbol, value: &Scalar) -> Result<Scalar> {
    Substitution::new(symbol, value, &mut Memory::default()).in_formula(formula)
}

/// The same value, with each root split as far as its present assumptions allow.
pub(super) fn rebuilt(formula: &Formula) -> Result<Scalar> {
    let absent = Symbol::seed(0);
    substituted(formula, &absent, &Scalar::zero())
}

struct Substitution<'a> {
    symbol: &'a Symbol,
    value: &'a Scalar,
    /// The assumptions as they stand afterwards.
    assumptions: Assumptions,
    /// What each kernel has become.
    kernels: BTreeMap<Kernel, Scalar>,
    memory: &'a mut Memory,
}

/// The term of each sum at each integer. With it, nested sums cost little more than single ones.
type Memory = BTreeMap<(Kernel, i64), Scalar>;

impl<'a> Substitution<'a> {
    fn new(symbol: &'a Symbol, value: &'a Scalar, memory: &'a mut Memory) -> Self {
        Self { symbol, value, assumptions: value.assumptions(), kernels: BTreeMap::new(), memory }
    }

    fn in_formula(&mut self, formula: &Formula) -> Result<Scalar> {
        self.inherit(&formula.assumptions);
        let mut result = self.in_sum(&formula.numerator)?;
        for factor in &formula.denominator {
            result = result / self.in_sum(factor)?;
        }
        Ok(result.under(&self.assumptions))
    }

    fn inherit(&mut self, before: &Assumptions) {
        let after = |positive: &Polynomial| {
            let changed = self.in_function(&positive.clone().into()).as_function()?;
            Some(changed.numerator() * changed.denominator())
        };
        let positives = Vec::from_iter(before.positives().iter().filter_map(after));
        // Once one assumption fails, what is left of the others means nothing.
        if positives.iter().all(|positive| positive.as_integer().is_none_or(Signed::is_positive)) {
            self.assumptions = self.assumptions.and(positives);
        }
    }

    fn in_function(&self, function: &RationalFunction) -> Scalar {
        if let Some(value) = self.value.as_function() {
            let result = function.substitute(self.symbol, &value);
            return result.map_or_else(Scalar::undefined, Scalar::from);
        }
        let at_value = |polynomial| Scalar::coefficients_of(polynomial, self.symbol).at(self.value);
        at_value(function.numerator()) / at_value(function.denominator())
    }

    fn in_surd(&self, surd: &Surd) -> Result<Scalar> {
        let term = |SurdTerm { radical, coefficient }: &SurdTerm| {
            let number = Radical { integer: radical.integer.clone(), ..Radical::one() };
            let mut product =
                self.in_function(coefficient) * Scalar::from(Surd::term(number, 1.into()));
            for atom in &radical.atoms {
                let radicand = self.in_function(&atom.clone().into()).under(&self.assumptions);
                product = product * radicand.root(Branch::Principal)?;
            }
            Ok(product)
        };
        surd.terms().iter().map(term).sum()
    }

    fn in_sum(&mut self, sum: &ExponentialSum) -> Result<Scalar> {
        let term = |Exponential { powers, kernels, coefficient }: &Exponential| {
            let mut product = self.in_surd(coefficient)?;
            for (symbol, base) in powers {
                let exponent =
                    if symbol == self.symbol { self.value.clone() } else { symbol.clone().into() };
                product = product * self.in_surd(base)?.under(&self.assumptions).pow(&exponent)?;
            }
            for (kernel, exponent) in kernels {
                product = product * self.in_power(kernel, exponent)?;
            }
            Ok(product)
        };
        sum.terms().iter().map(term).sum()
    }

    fn in_power(&mut self, kernel: &Kernel, exponent: &Rational) -> Result<Scalar> {
        if !kernel.has(self.symbol) {
            return Ok(Scalar::of_kernel(kernel, exponent.clone()));
        }
        if !self.kernels.contains_key(kernel) {
            let changed = self.in_kernel(kernel)?;
            self.kernels.insert(kernel.clone(), changed);
        }
        self.kernels[kernel].rational_power(exponent)
    }

    fn in_argument(&mut self, argument: &Formula) -> Result<Scalar> {
        match argument.symbols().contains(self.symbol) {
            true => self.in_formula(argument)?.defined(),
            false => Ok(argument.clone().into()),
        }
    }

    fn in_kernel(&mut self, kernel: &Kernel) -> Result<Scalar> {
        let arguments = kernel.arguments().iter().map(|own| self.in_argument(own));
        let arguments: Vec<Scalar> = arguments.collect::<Result<_>>()?;
        let first = &arguments[0];
        match kernel.function() {
            Function::Pi | Function::Root(_) => unreachable!("a number has no symbol"),
            Function::Exp => first.exp(),
            Function::Log => first.bare_log(),
            Function::Sin => first.sin(),
            Function::Cos => first.cos(),
            Function::Radicand | Function::Divisor => Ok(first.clone()),
            Function::Power => first.pow(&arguments[1]),
            Function::Factorial => first.bare_factorial(),
            Function::Binomial => first.bare_binomial(&arguments[1]),
            Function::Harmonic(power) => first.bare_harmonic(*power),
            Function::Recurrent => {
                let (sequence, index) = Recurrent::of_arguments(&arguments);
                sequence.at(index)
            }
            Function::Determinant => Scalar::determinant_of(&arguments),
            Function::Series(operation, index) => {
                let range = Range::new(index.clone(), arguments[1].clone(), arguments[2].clone());
                self.in_series(kernel, *operation, &range, first)
            }
        }
    }

    fn in_series(
        &mut self,
        kernel: &Kernel,
        operation: Operation,
        range: &Range,
        term: &Scalar,
    ) -> Result<Scalar> {
        let is_unchanged = !kernel.arguments()[0].symbols().contains(self.symbol);
        let formula = term.finite_formula()?;
        let at = |place: &Scalar| {
            let key = place.to_i64().filter(|_| is_unchanged).map(|place| (kernel.clone(), place));
            if let Some(known) = key.as_ref().and_then(|key| self.memory.get(key)) {
                return Ok(known.clone());
            }
            let value = Substitution::new(&range.index, place, self.memory)
                .in_formula(&formula)?
                .defined()?;
            self.memory.extend(key.map(|key| (key, value.clone())));
            Ok(value)
        };
        range.term_by_term(operation, at).unwrap_or_else(|| range.as_kernel(operation, term))
    }
}

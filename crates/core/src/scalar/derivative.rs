//! Derivatives. Products, roots and powers are all differentiated through their logarithms.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use super::recurrent::variable;
use super::{Kind, Range, Recurrent, Scalar};
use crate::algebraic::{Surd, SurdTerm};
use crate::error::{AlgebraError, Result};
use crate::formula::{Exponential, ExponentialSum, Formula, Function, Kernel, Operation};
use crate::polynomial::Polynomial;
use crate::rational_function::RationalFunction;
use crate::symbol::Symbol;

impl Scalar {
    /// The derivative by `symbol`.
    pub fn derivative(&self, symbol: &Symbol) -> Result<Self> {
        let derivative = match self.kind() {
            Kind::Formula(formula) => of_formula(formula, symbol, &mut Known::new())?,
            Kind::Infinite { .. } | Kind::Undefined(_) => return Err(AlgebraError::Undefined),
            _ => Self::zero(),
        };
        Ok(derivative.resting_on(self))
    }
}

/// The derivative of each kernel that has been met.
type Known = BTreeMap<Kernel, Scalar>;

/// `(n/d)' = n'/d - (n/d) d'/d`, where `d'/d` is a sum over the factors of `d`.
fn of_formula(formula: &Formula, symbol: &Symbol, known: &mut Known) -> Result<Scalar> {
    if formula.powers().any(|(exponent, _)| exponent == symbol) {
        return Err(no_derivative(symbol));
    }
    let scalar = |sum: ExponentialSum| Scalar::from(Formula::new(sum, formula.assumptions.clone()));
    let mut logarithmic = Scalar::zero();
    for factor in &formula.denominator {
        let slope = scalar(of_sum(factor, symbol)?) + through_kernels(factor, symbol, known)?;
        logarithmic = logarithmic + slope / scalar(factor.clone());
    }
    let above = Formula { numerator: of_sum(&formula.numerator, symbol)?, ..formula.clone() };
    let inner = through_kernels(&formula.numerator, symbol, known)?;
    let inner = formula.denominator.iter().cloned().fold(inner, |all, own| all / scalar(own));
    Ok(Scalar::from(above) + inner - Scalar::from(formula.clone()) * logarithmic)
}

fn no_derivative(symbol: &Symbol) -> AlgebraError {
    AlgebraError::Unsupported(format!(
        "`{symbol}` is an exponent or a count here, so it takes only integers and there is no derivative"
    ))
}

/// What the kernels add, by the chain rule.
fn through_kernels(sum: &ExponentialSum, symbol: &Symbol, known: &mut Known) -> Result<Scalar> {
    let mut total = Scalar::zero();
    for term in sum.terms() {
        for (kernel, exponent) in term.kernels.iter().filter(|(kernel, _)| kernel.has(symbol)) {
            if !known.contains_key(kernel) {
                let slope = of_kernel(kernel, symbol, known)?;
                known.insert(kernel.clone(), slope);
            }
            let lowered = Scalar::of_sum(term.alone()) * Scalar::of_kernel(kernel, (-1).into());
            total = total + lowered * &known[kernel] * Scalar::from(exponent.clone());
        }
    }
    total.defined()
}

fn of_kernel(kernel: &Kernel, symbol: &Symbol, known: &mut Known) -> Result<Scalar> {
    let (whole, arguments) = (Scalar::of_kernel(kernel, One::one()), Scalar::arguments_of(kernel));
    let mut slope = |place: usize| of_formula(&kernel.arguments()[place], symbol, known);
    let are_fixed = |counts: &[Scalar]| counts.iter().all(|own| !own.symbols().contains(symbol));
    let first = &arguments[0];
    Ok(match kernel.function() {
        Function::Radicand | Function::Divisor => slope(0)?,
        Function::Exp => whole * slope(0)?,
        Function::Log => slope(0)? / first,
        Function::Sin => first.cos()? * slope(0)?,
        Function::Cos => -first.sin()? * slope(0)?,
        Function::Power if are_fixed(&arguments[1..]) => whole * &arguments[1] * slope(0)? / first,
        Function::Recurrent if are_fixed(&arguments[..1]) => {
            let series =
                Recurrent::of_arguments(&arguments).0.generating_function().derivative(symbol)?;
            Recurrent::of_series(&series, &variable()).ok_or(AlgebraError::Undefined)?.at(first)?
        }
        Function::Determinant => {
            let size = arguments.len().isqrt();
            let mut total = Scalar::zero();
            for column in 0..size {
                let mut entries = arguments.clone();
                for place in (column..).step_by(size).take(size) {
                    entries[place] = slope(place)?;
                }
                total = total + Scalar::determinant_of(&entries)?;
            }
            total
        }
        Function::Series(operation, index) if are_fixed(&arguments[1..]) => {
            let range = Range::new(index.clone(), arguments[1].clone(), arguments[2].clone());
            match operation {
                Operation::Sum => range.unclosed(Operation::Sum, &slope(0)?)?,
                Operation::Product => {
                    whole * range.unclosed(Operation::Sum, &(slope(0)? / first))?
                }
            }
        }
        _ => return Err(no_derivative(symbol)),
    })
}

/// `(c b^n)' = (c' + c n b'/b) b^n`
fn of_sum(sum: &ExponentialSum, symbol: &Symbol) -> Result<ExponentialSum> {
    let term = |term @ Exponential { powers, coefficient, .. }: &Exponential| {
        let mut slope = of_surd(coefficient, symbol);
        for (exponent, base) in powers {
            let inverse = base.reciprocal().ok_or(AlgebraError::Undefined)?;
            let exponent = RationalFunction::from(Polynomial::from(exponent.clone()));
            slope = slope + (coefficient * of_surd(base, symbol) * inverse).scaled(&exponent);
        }
        Ok(term.with(slope).alone())
    };
    sum.terms().iter().map(term).sum()
}

/// `(c sqrt(a))' = (c' + c a'/(2a)) sqrt(a)`
fn of_surd(surd: &Surd, symbol: &Symbol) -> Surd {
    let term = |SurdTerm { radical, coefficient }: &SurdTerm| {
        let half_log = |a: &Polynomial| RationalFunction::new(&a.derivative(symbol), &(a + a));
        let from_roots: RationalFunction = radical.atoms.iter().map(half_log).sum();
        Surd::term(radical.clone(), coefficient.derivative(symbol) + coefficient * from_roots)
    };
    surd.terms().iter().map(term).sum()
}

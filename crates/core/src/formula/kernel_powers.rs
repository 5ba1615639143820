//! A product of powers of kernels, as it is written.

use num_traits::{One, Zero};

use super::Formula;
use super::kernel::{Function, Kernel, Kernels};
use crate::algebraic::Surd;
use crate::assumptions::Assumptions;
use crate::expression::Expression;
use crate::rational::Rational;
use crate::rational_function::RationalFunction;
use crate::ring::Field;

/// The factors on either side of the line.
#[derive(Default)]
pub(super) struct Written {
    pub above: Vec<Expression>,
    pub below: Vec<Expression>,
}

/// Whether a power of it is written within its exponent, and so never below the line.
pub(super) fn is_exponential(kernel: &Kernel) -> bool {
    matches!(kernel.function(), Function::Exp | Function::Power)
}

pub(super) fn written(kernels: &Kernels) -> Written {
    let plain = |formula: &Formula| formula.expression(Assumptions::default);
    let multiple = |formula: &Formula, factor: &Rational| {
        let factor = Surd::from(RationalFunction::from(factor.clone()));
        formula.times(&Formula::new(factor, Assumptions::default()))
    };
    let mut written = Written::default();
    let mut logarithms = Vec::new();
    for (kernel, exponent) in kernels.iter().filter(|(_, exponent)| !exponent.is_zero()) {
        let side = if exponent.sign().is_lt() { &mut written.below } else { &mut written.above };
        match (kernel.function(), kernel.arguments()) {
            (Function::Exp, [argument]) => logarithms.push(multiple(argument, exponent)),
            (Function::Power, [base, symbol]) => {
                written
                    .above
                    .push(Expression::power(plain(base), plain(&multiple(symbol, exponent))));
            }
            (Function::Radicand | Function::Divisor, [base]) => {
                side.push(power(plain(base), &exponent.abs()))
            }
            _ => side.push(power(kernel.expression().clone(), &exponent.abs())),
        }
    }
    let logarithm = logarithms.into_iter().reduce(|sum, term| sum.plus(&term));
    written.above.extend(logarithm.map(|sum| Expression::Builtin("exp", vec![plain(&sum)])));
    written
}

fn power(base: Expression, exponent: &Rational) -> Expression {
    match exponent {
        _ if exponent.is_one() => base,
        _ if *exponent == Rational::new(1, 2) => Expression::Sqrt(base.into()),
        _ => Expression::power(base, Field::expression(exponent)),
    }
}

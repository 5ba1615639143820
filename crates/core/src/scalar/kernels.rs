//! Scalars with kernels, and the relations among those that are applied after every operation.

use num_traits::{One, Zero};

use super::{Kind, Scalar};
use crate::algebraic::{Branch, RealRoot};
use crate::error::{AlgebraError, Result};
use crate::formula::{ExponentialSum, Formula, Function, Kernel};
use crate::rational::Rational;
use crate::univariate::Univariate;

impl Scalar {
    /// Whether it holds a function such as `harmonic`, or a number such as `pi`.
    #[doc(hidden)]
    pub fn has_kernels(&self) -> bool {
        matches!(self.kind(), Kind::Formula(formula) if formula.has_kernels())
    }

    /// Whether it holds a cosine that has no plainer form.
    #[doc(hidden)]
    pub fn has_cosines(&self) -> bool {
        let Kind::Formula(formula) = self.kind() else { return false };
        formula.all_kernels().iter().any(|kernel| matches!(kernel.function(), Function::Cos))
    }

    /// The formula of a value that is finite and exact.
    pub(super) fn finite_formula(&self) -> Result<Formula> {
        self.check_exact()?;
        Ok(Formula::clone(&*self.formula().ok_or(AlgebraError::Undefined)?))
    }

    /// A kernel, as it stands. It keeps the conditions and the assumptions of its arguments.
    pub(super) fn kernel(function: Function, arguments: &[Self]) -> Result<Self> {
        let formulas = arguments.iter().map(Self::finite_formula).collect::<Result<_>>()?;
        let kernel = Self::of_kernel(&Kernel::new(function, formulas)?, Rational::one());
        Ok(arguments.iter().fold(kernel, |all, own| all.under(&own.assumptions()).resting_on(own)))
    }

    /// A power of a kernel, as it stands.
    pub(super) fn of_kernel(kernel: &Kernel, exponent: Rational) -> Self {
        if exponent.is_zero() {
            return Self::one();
        }
        Self::of_sum(ExponentialSum::of_kernels([(kernel.clone(), exponent)].into()))
    }

    pub(super) fn of_sum(sum: ExponentialSum) -> Self {
        Formula::new(sum, Default::default()).into()
    }

    pub(super) fn arguments_of(kernel: &Kernel) -> Vec<Self> {
        kernel.arguments().iter().cloned().map(Self::from).collect()
    }

    /// This, with what `change` gives in place of each power of a kernel for which it gives anything.
    pub(super) fn map_kernels(
        &self,
        mut change: impl FnMut(&Kernel, &Rational) -> Result<Option<Self>>,
    ) -> Result<Self> {
        let Kind::Formula(formula) = self.kind() else { return Ok(self.clone()) };
        let mut in_sum = |sum: &ExponentialSum| {
            let (mut kept, mut changed) = (Vec::new(), Vec::new());
            for term in sum.terms() {
                let (mut rest, mut factors) = (term.clone(), Vec::new());
                for (kernel, exponent) in &term.kernels {
                    if let Some(factor) = change(kernel, exponent)? {
                        rest.kernels.remove(kernel);
                        factors.push(factor);
                    }
                }
                match factors.is_empty() {
                    true => kept.push(rest),
                    false => changed
                        .push(Self::of_sum(rest.alone()) * factors.into_iter().product::<Self>()),
                }
            }
            Ok(changed
                .into_iter()
                .fold(Self::of_sum(kept.into_iter().collect()), |sum, term| sum + term))
        };
        let mut result = in_sum(&formula.numerator)?;
        for factor in &formula.denominator {
            result = result / in_sum(factor)?;
        }
        Ok(result.defined()?.under(&formula.assumptions).resting_on(self))
    }

    /// The formula with no power of a root that lower ones can replace, and with one kernel from each
    /// [family](super::families).
    pub(super) fn reduced(formula: Formula) -> Self {
        if !formula.has_kernels() {
            return formula.into();
        }
        let lowest = super::families::lowest_relatives(&formula);
        let is_reducible = |(kernel, exponent)| is_out_of_range(kernel, exponent);
        if lowest.is_empty() && !formula.terms().flat_map(|term| &term.kernels).any(is_reducible) {
            return formula.into();
        }
        let reduced =
            Self::from(formula).map_kernels(|kernel, exponent| match lowest.get(kernel) {
                Some(relative) => {
                    super::families::through(kernel, relative)?.rational_power(exponent).map(Some)
                }
                None => is_out_of_range(kernel, exponent)
                    .then(|| in_range(kernel, exponent))
                    .transpose(),
            });
        reduced.unwrap_or_else(Self::failed)
    }

    /// A polynomial at the root that a `kernel` is.
    pub(super) fn at_root(
        polynomial: Univariate<Rational>,
        kernel: &Kernel,
        root: &RealRoot,
    ) -> Self {
        let remainder = polynomial.modulo_monic(&root.polynomial);
        let term = |(c, power): (&Rational, i64)| {
            Self::of_kernel(kernel, power.into()) * Self::from(c.clone())
        };
        remainder.coefficients().iter().zip(0..).map(term).sum()
    }
}

fn is_out_of_range(kernel: &Kernel, exponent: &Rational) -> bool {
    match kernel.function() {
        Function::Root(root) => {
            exponent.sign().is_lt() || *exponent >= (root.degree() as i64).into()
        }
        Function::Radicand if *exponent == Rational::new(1, 2) => {
            kernel.arguments()[0].as_surd().is_some_and(|surd| surd.as_function().is_some())
        }
        Function::Radicand => !exponent.floor().is_zero(),
        Function::Divisor => exponent.sign().is_gt() && exponent.is_integer(),
        _ => false,
    }
}

fn in_range(kernel: &Kernel, exponent: &Rational) -> Result<Scalar> {
    if let Function::Root(root) = kernel.function() {
        let count = exponent.to_i64().expect("it is the sum of two small exponents");
        let base = match &root.polynomial.coefficients() {
            [constant, rest @ ..] if count < 0 => {
                Univariate::new(rest.to_vec()).scaled(&-constant.pow(-1))
            }
            _ => Univariate::monomial(1),
        };
        return Ok(Scalar::at_root(base.pow(count.unsigned_abs() as usize), kernel, root));
    }
    let radicand = Scalar::arguments_of(kernel).remove(0);
    let fraction = exponent - exponent.floor();
    let root = match !fraction.is_zero() && is_out_of_range(kernel, &fraction) {
        true => radicand.root(Branch::Principal)?,
        false => Scalar::of_kernel(kernel, fraction),
    };
    Ok(radicand.rational_power(&exponent.floor())? * root)
}

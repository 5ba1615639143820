//! The digits of a formula that has no symbols, by interval arithmetic on its parts.

use num_traits::One;

use super::Formula;
use super::exponential_sum::{Exponential, ExponentialSum};
use super::kernel::{Function, Kernel};
use crate::elementary;
use crate::interval::Interval;
use crate::rational::Rational;
use crate::real::Real;
use crate::rounded::Rounded;
use crate::univariate::Univariate;

/// A power with more bits before or after its point is not enclosed.
const MAX_MAGNITUDE: i64 = 1 << 25;

impl Formula {
    /// The value, if no symbol and no imaginary unit occurs.
    pub fn to_real(&self) -> Option<Real> {
        if let Some(surd) = self.as_surd() {
            return surd.to_real();
        }
        let formula =
            (self.symbols().is_empty() && self.atoms().is_empty()).then(|| self.clone())?;
        Some(Real::exact(move |bits: u64| formula.enclose(bits)))
    }

    /// Whether its digits need a power series.
    pub fn needs_series(&self) -> bool {
        let is_plain = |(kernel, exponent): (&Kernel, &Rational)| {
            matches!(kernel.function(), Function::Root(_) | Function::Radicand)
                && exponent.denominator().magnitude().count_ones().is_one()
                && !kernel.arguments().iter().any(Self::needs_series)
        };
        !self.terms().flat_map(|term| &term.kernels).all(is_plain)
    }

    fn enclose(&self, bits: u64) -> Option<Interval> {
        let divided = |value: Interval, factor: &ExponentialSum| {
            Some((value * of_sum(factor, bits)?.reciprocal()?).widened(bits))
        };
        self.denominator.iter().try_fold(of_sum(&self.numerator, bits)?, divided)
    }
}

fn of_sum(sum: &ExponentialSum, bits: u64) -> Option<Interval> {
    let of_term = |term: &Exponential| {
        let times = |product: Interval, (kernel, exponent)| {
            Some((product * of_power(kernel, exponent, bits)?).widened(bits))
        };
        term.kernels.iter().try_fold(term.coefficient.to_real()?.enclosure(bits)?, times)
    };
    sum.terms().iter().map(of_term).sum()
}

fn of_power(kernel: &Kernel, exponent: &Rational, bits: u64) -> Option<Interval> {
    let scaled = |logarithm: Interval| {
        elementary::exp(&(logarithm * Interval::from(exponent.clone())), bits)
    };
    if matches!(kernel.function(), Function::Exp) {
        return scaled(kernel.arguments()[0].enclose(bits)?);
    }
    let (function, arguments) = (kernel.function().clone(), kernel.arguments());
    let real = kernel.real(|| {
        let arguments = arguments.to_vec();
        Real::exact(move |bits: u64| of_function(&function, &arguments, bits))
    });
    let base = real.enclosure(bits)?;

    // Square roots are much quicker than logarithms.
    let halvings = exponent.denominator().trailing_zeros()?;
    let Some(count) = (exponent * Rational::from(2).pow(halvings as i32)).to_i64() else {
        return scaled(elementary::log(&base, bits)?);
    };
    let root = (0..halvings).try_fold(base, |base, _| base.sqrt(bits))?;
    let size = root.high().magnitude().abs().max(root.low().magnitude().abs()) + 1;
    (size.checked_mul(count.abs())? <= MAX_MAGNITUDE).then_some(())?;
    let power = num_traits::pow(Rounded::new(root, bits), count.unsigned_abs() as usize);
    if count < 0 { power.into_interval().reciprocal() } else { Some(power.into_interval()) }
}

/// The other functions have a value of their own wherever their arguments are numbers.
fn of_function(function: &Function, arguments: &[Formula], bits: u64) -> Option<Interval> {
    let argument = || arguments[0].enclose(bits);
    match function {
        Function::Pi => elementary::pi(bits),
        Function::Log => elementary::log(&argument()?, bits),
        Function::Sin => elementary::sin(&argument()?, 0, bits),
        Function::Cos => elementary::sin(&argument()?, 1, bits),
        Function::Radicand | Function::Divisor => argument(),
        Function::Recurrent => of_recurrence(arguments, bits),
        Function::Root(root) => Some(root.enclose(bits)),
        _ => None,
    }
}

/// The term of a sequence, from its index, its coefficients and its first terms.
fn of_recurrence(arguments: &[Formula], bits: u64) -> Option<Interval> {
    let index =
        u64::try_from(arguments[0].as_surd()?.as_function()?.as_rational()?.to_i64()?).ok()?;
    // Each squaring loses a few bits for each coefficient.
    let bits = bits + 2 * u64::from(index.max(1).ilog2()) * arguments.len() as u64;
    let values = arguments[1..].iter().map(|own| Some(Rounded::new(own.enclose(bits)?, bits)));
    let values: Vec<Rounded> = values.collect::<Option<_>>()?;

    let (coefficients, first) = values.split_at(values.len() / 2);
    let lower = coefficients.iter().rev().map(|c| -c);
    let annihilator = Univariate::new(lower.chain([Rounded::one()]).collect());
    let term = annihilator.companion_power(index).dot(first);
    (term.magnitude().unwrap_or(0).abs() <= MAX_MAGNITUDE).then(|| term.into_interval())
}

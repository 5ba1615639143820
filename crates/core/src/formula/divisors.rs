//! Sums of many fractions, whose common denominator would be far too long.
//!
//! That of `1/(2 - cos(k))` for n values of k has 2^n terms. So once a sum grows long, each denominator
//! with a transcendental function in it becomes a kernel, and n fractions stay n terms.

use super::Formula;
use super::exponential_sum::ExponentialSum;
use super::kernel::{Function, Kernel};
use crate::assumptions::Assumptions;

/// The most terms that a numerator may come to, over a common denominator.
const MAX_TERMS: usize = 200;

fn is_transcendental(sum: &ExponentialSum) -> bool {
    let mut kernels = sum.terms().iter().flat_map(|term| term.kernels.keys());
    kernels.any(is_or_holds_a_function)
}

fn is_or_holds_a_function(kernel: &Kernel) -> bool {
    matches!(kernel.function(), Function::Sin | Function::Cos | Function::Exp | Function::Log)
        || kernel.arguments().iter().flat_map(Formula::kernels).any(is_or_holds_a_function)
}

impl Formula {
    /// The sum, over a common denominator only while that is short.
    pub fn plus_within_bounds(&self, other: &Self) -> Self {
        let is_long = || {
            self.has_divisors()
                || other.has_divisors()
                || self.terms_over(other).saturating_add(other.terms_over(self)) > MAX_TERMS
        };
        if self.denominator.iter().chain(&other.denominator).any(is_transcendental) && is_long() {
            return self.with_divisors().plus(&other.with_divisors());
        }
        self.plus(other)
    }

    fn has_divisors(&self) -> bool {
        let mut kernels = self.terms().flat_map(|term| term.kernels.keys());
        kernels.any(|kernel| matches!(kernel.function(), Function::Divisor))
    }

    /// The most terms that its numerator gains from the denominator of `other`, with its own.
    fn terms_over(&self, other: &Self) -> usize {
        let is_new = |factor: &&ExponentialSum| {
            self.denominator.iter().all(|own| own.ratio(factor).is_none())
        };
        let new = other.denominator.iter().filter(is_new).map(|factor| factor.terms().len());
        new.reduce(usize::saturating_mul)
            .map_or(0, |count| count.saturating_mul(self.numerator.terms().len()))
    }

    fn with_divisors(&self) -> Self {
        let mut changed = Self { denominator: Vec::new(), ..self.clone() };
        for factor in &self.denominator {
            let whole = || vec![Self::new(factor.clone(), Assumptions::default())];
            match is_transcendental(factor).then(|| Kernel::new(Function::Divisor, whole())) {
                Some(Ok(kernel)) => {
                    let below = ExponentialSum::of_kernels([(kernel, (-1).into())].into());
                    changed.numerator = changed.numerator * below;
                }
                _ => changed.denominator.push(factor.clone()),
            }
        }
        changed
    }
}

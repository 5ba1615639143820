//! Quotients of exponential sums: the most general exact value.
//!
//! These sums have no cheap gcd. So the denominator is kept as a list of factors, and one cancels
//! only against an equal factor or a whole numerator. Equal formulas may be stored differently, but
//! a formula is zero just when its numerator is. Its terms may also have [kernels](kernel) as factors.

mod divisors;
mod enclosure;
mod exponential_sum;
mod kernel;
mod kernel_powers;
mod print;
mod roots;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_traits::{One, Zero};

use crate::algebraic::{Radical, Surd};
use crate::assumptions::Assumptions;
use crate::polynomial::Polynomial;
use crate::rational_function::RationalFunction;
use crate::symbol::Symbol;
pub(crate) use exponential_sum::{Exponential, ExponentialSum};
pub(crate) use kernel::{Function, Kernel, Kernels, Operation};

/// A quotient, and the assumptions under which it is simplified.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub numerator: ExponentialSum,
    /// The factors below the line. Each has several terms; a single one is moved above.
    pub denominator: Vec<ExponentialSum>,
    pub assumptions: Assumptions,
    pub layout: Layout,
}

/// How a formula prints. Arithmetic gives the usual layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    Usual,
    /// The same, with a leading minus taken into a difference. Release 0.1.0 left it, so its formulas do.
    Unsigned,
    Expanded,
    Factored,
}

impl Formula {
    pub fn new(numerator: impl Into<ExponentialSum>, assumptions: Assumptions) -> Self {
        Self::quotient(numerator.into(), Vec::new(), assumptions)
    }

    fn quotient(
        numerator: ExponentialSum,
        denominator: Vec<ExponentialSum>,
        assumptions: Assumptions,
    ) -> Self {
        Self { numerator, denominator, assumptions, layout: Layout::Usual }
    }

    /// The same value, with no assumptions and in the usual layout.
    pub fn bare(&self) -> Self {
        Self::quotient(self.numerator.clone(), self.denominator.clone(), Assumptions::default())
    }

    pub fn as_sum(&self) -> Option<&ExponentialSum> {
        self.denominator.is_empty().then_some(&self.numerator)
    }

    pub fn as_surd(&self) -> Option<Surd> {
        self.as_sum()?.as_surd()
    }

    fn sums(&self) -> impl Iterator<Item = &ExponentialSum> {
        self.denominator.iter().chain([&self.numerator])
    }

    /// The terms above and below the line.
    pub fn terms(&self) -> impl Iterator<Item = &Exponential> {
        self.sums().flat_map(ExponentialSum::terms)
    }

    /// Each exponent with its base, as often as they occur.
    pub fn powers(&self) -> impl Iterator<Item = (&Symbol, &Surd)> {
        self.terms().flat_map(|term| &term.powers)
    }

    pub fn has_kernels(&self) -> bool {
        self.terms().any(|term| !term.kernels.is_empty())
    }

    /// The characters that its kernels take, with nothing named.
    pub fn width_of_kernels(&self) -> usize {
        self.terms().flat_map(|term| term.kernels.keys()).map(Kernel::width).sum()
    }

    /// Its own kernels, without those inside them.
    pub fn kernels(&self) -> BTreeSet<&Kernel> {
        self.terms().flat_map(|term| term.kernels.keys()).collect()
    }

    /// Its kernels, and those inside them.
    pub fn all_kernels(&self) -> BTreeSet<&Kernel> {
        let mut pending = Vec::from_iter(self.kernels());
        let mut all = BTreeSet::new();
        while let Some(kernel) = pending.pop() {
            if all.insert(kernel) {
                pending.extend(kernel.arguments().iter().flat_map(Self::kernels));
            }
        }
        all
    }

    pub fn radicals(&self) -> BTreeSet<&Radical> {
        let terms = self.sums().flat_map(ExponentialSum::surds).flat_map(Surd::terms);
        terms.map(|term| &term.radical).collect()
    }

    /// The polynomials under its square roots.
    pub fn atoms(&self) -> BTreeSet<&Polynomial> {
        self.sums().flat_map(ExponentialSum::surds).flat_map(Surd::atoms).collect()
    }

    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let coefficients = self.sums().flat_map(ExponentialSum::surds).flat_map(Surd::coefficients);
        let in_coefficients = coefficients.flat_map(RationalFunction::symbols);
        let in_roots = self.atoms().into_iter().flat_map(Polynomial::symbols);
        let in_exponents = self.powers().map(|(exponent, _)| exponent.clone());
        let in_kernels = self.kernels().into_iter().flat_map(Kernel::symbols).cloned();
        in_coefficients.chain(in_roots).chain(in_exponents).chain(in_kernels).collect()
    }

    /// Whether no product of its roots is rational, so that it is zero only if it is stored so.
    pub fn has_independent_roots(&self) -> bool {
        let radicands: Polynomial = self.atoms().into_iter().cloned().product();
        radicands.simple_factors().powers.iter().all(|(_, power)| *power == 1)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut mine = self.numerator.clone();
        let mut theirs = other.numerator.clone();
        let mut denominator = self.denominator.clone();

        // Each numerator takes the factors that only the other denominator has.
        let mut only_mine = Vec::from_iter(&self.denominator);
        for factor in &other.denominator {
            match first_match(&only_mine, |own| own.ratio(factor)) {
                Some((place, ratio)) => {
                    only_mine.swap_remove(place);
                    theirs = theirs * ratio;
                }
                None => {
                    mine = mine * factor;
                    denominator.push(factor.clone());
                }
            }
        }
        let theirs = only_mine.into_iter().fold(theirs, |product, factor| product * factor);

        let assumptions = self.assumptions.meet(&other.assumptions);
        Self::quotient(mine + theirs, denominator, assumptions).cancelled()
    }

    pub fn times(&self, other: &Self) -> Self {
        let crossed = |above: &Self, below: &Self| {
            Self { denominator: below.denominator.clone(), ..above.clone() }.cancelled()
        };
        let (a, b) = (crossed(self, other), crossed(other, self));
        let denominator = [a.denominator, b.denominator].concat();
        let assumptions = self.assumptions.meet(&other.assumptions);
        Self::quotient(a.numerator * b.numerator, denominator, assumptions).cancelled()
    }

    pub fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, ..self.clone() }
    }

    pub fn reciprocal(&self) -> Option<Self> {
        let above: ExponentialSum = self.denominator.iter().cloned().product();
        let (numerator, denominator) = match self.numerator.terms() {
            [] => return None,
            [only] => (above * only.reciprocal()?, Vec::new()),
            _ => {
                // The kernels that all its terms share go above, where they may cancel.
                let shared = self.numerator.common_kernels().into_iter();
                let inverse = ExponentialSum::of_kernels(
                    shared.map(|(kernel, power)| (kernel, -power)).collect(),
                );
                (above * &inverse, vec![&self.numerator * inverse])
            }
        };
        Some(Self::quotient(numerator, denominator, self.assumptions.clone()))
    }

    fn cancelled(mut self) -> Self {
        if self.numerator.is_zero() {
            self.denominator.clear();
        }
        if let Some((place, ratio)) = first_match(&self.denominator, |f| self.numerator.ratio(f)) {
            self.denominator.remove(place);
            self.numerator = ratio;
        }
        self
    }

    /// The numerator and the denominator, of a rational function or of a quotient of sums.
    pub fn parts(&self) -> (Self, Self) {
        let terms = self.numerator.terms().iter();
        let coefficients = terms.flat_map(|term| term.coefficient.coefficients());
        let common = coefficients.fold(Polynomial::one(), |all, c| all.lcm(c.denominator()));
        let mut below_the_line = self.numerator.common_kernels();
        below_the_line.retain(|_, power| power.sign().is_lt());
        below_the_line.values_mut().for_each(|power| *power = -&*power);
        let common = ExponentialSum::from(Surd::from(RationalFunction::from(common)))
            * ExponentialSum::of_kernels(below_the_line);

        let below: ExponentialSum = self.denominator.iter().cloned().product();
        let part = |sum: ExponentialSum| Self::new(sum, self.assumptions.clone());
        (part(&self.numerator * &common), part(below * common))
    }
}

/// The place of the first item for which `test` gives something, and what it gives.
fn first_match<T, U>(items: &[T], test: impl Fn(&T) -> Option<U>) -> Option<(usize, U)> {
    items.iter().enumerate().find_map(|(place, item)| Some((place, test(item)?)))
}

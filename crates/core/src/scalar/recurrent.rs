//! Sequences with a constant recurrence, which are the coefficients of rational functions (Stanley,
//! Enumerative Combinatorics 1, §4.1).
//!
//! A common factor of the generating function is cancelled, so the recurrence that is kept is the
//! shortest. If its roots are real and need only square roots, partial fractions turn it into powers.

use num_traits::{One, Zero};

use super::factorials::falling;
use super::power::{MAX_BITS, TOO_LONG};
use super::{Conditions, Scalar};
use crate::error::{AlgebraError, Result};
use crate::formula::{Function, Kernel};
use crate::ring::Ring;
use crate::shortest_recurrence::shortest_recurrence;
use crate::symbol::Symbol;
use crate::univariate::{Univariate, series_quotient};

const MAX_ORDER: usize = 500;
const TOO_DEEP: AlgebraError = AlgebraError::TooLarge("500 on the order of a recurrence");
/// A term this far out is found by squaring, and a nearer one from those before it.
const FEWEST_SQUARED: u64 = 256;

/// A term further out is not multiplied out, if its coefficients hold a cosine.
const MOST_EXPANDED: i64 = 3;

/// A sequence, as a monic polynomial in the shift that takes it to zero, and as many first terms as
/// the degree of that.
#[derive(Clone)]
pub struct Recurrent {
    pub(super) annihilator: Univariate<Scalar>,
    pub(super) first: Vec<Scalar>,
}

/// The variable of generating functions. No script can name it.
pub(super) fn variable() -> Symbol {
    Symbol::new("~z")
}

impl Scalar {
    /// The term at `index` of the sequence that begins at 0 with the `first` terms, and goes on
    /// `a(n) = coefficients[0] a(n - 1) + coefficients[1] a(n - 2) + …`. Unless the last coefficient is 0,
    /// it goes backwards too.
    pub fn recurrent(coefficients: &[Self], first: &[Self], index: &Self) -> Result<Self> {
        if coefficients.len() != first.len() {
            let why = "a recurrence needs as many first terms as it has coefficients";
            return Err(AlgebraError::Unsupported(why.to_owned()));
        }
        let sequence = Recurrent::of_coefficients(coefficients, first);
        let mut conditions = Conditions::whole(index);
        if !sequence.is_reversible() {
            conditions = conditions.and(&Conditions::not_negative(index));
        }
        let term = sequence.at(index)?.provided(&conditions);
        Ok(coefficients.iter().chain(first).fold(term, Self::resting_on))
    }
}

impl Recurrent {
    /// The sequence that begins with these `terms`, of which there are at least as many as the degree.
    pub fn new(annihilator: &Univariate<Scalar>, terms: &[Scalar]) -> Self {
        let order = annihilator.degree().expect("it is not zero");
        Self { annihilator: annihilator.monic(), first: terms[..order].to_vec() }
    }

    /// The one with the shortest recurrence that these `terms` obey. It has them all if its order is at
    /// most half their number.
    pub fn fitted(terms: &[Scalar]) -> Option<Self> {
        Some(Self::new(&shortest_recurrence(terms, terms.len() / 2)?, terms))
    }

    fn of_coefficients(coefficients: &[Scalar], first: &[Scalar]) -> Self {
        let lower = coefficients.iter().rev().map(|c| -c);
        Self::new(&Univariate::new(lower.chain([Scalar::one()]).collect()), first)
    }

    /// The sequence and the index in the arguments of a kernel.
    pub(super) fn of_arguments(arguments: &[Scalar]) -> (Self, &Scalar) {
        let (coefficients, first) = arguments[1..].split_at(arguments.len() / 2);
        (Self::of_coefficients(coefficients, first), &arguments[0])
    }

    pub(super) fn of_kernel(kernel: &Kernel) -> (Self, Scalar) {
        let arguments = Scalar::arguments_of(kernel);
        let (sequence, index) = Self::of_arguments(&arguments);
        (sequence, index.clone())
    }

    /// The coefficients of a quotient of polynomials in `symbol`, if it is one and has no pole at 0.
    pub fn of_series(function: &Scalar, symbol: &Symbol) -> Option<Self> {
        let (above, below) = function.unconditional().parts()?;
        let [above, below] = [above, below].map(|part| part.as_polynomial(symbol));
        let (above, below) = (above?, below.filter(|own| !own.coefficient(0).is_zero())?);
        let order = above.coefficients().len().max(below.degree()?);
        let annihilator =
            Univariate::new((0..=order).rev().map(|power| below.coefficient(power)).collect());
        Some(Self::new(
            &annihilator,
            &series_quotient(above.coefficients(), below.coefficients(), order),
        ))
    }

    /// The sum of its terms times the powers of [`variable`].
    pub(super) fn generating_function(&self) -> Scalar {
        let below = self.annihilator.reversed();
        let product = &Univariate::new(self.first.clone()) * &below;
        let above =
            Univariate::new((0..self.order()).map(|power| product.coefficient(power)).collect());
        let z = Scalar::from(variable());
        above.at(&z) / below.at(&z)
    }

    /// The number of terms that determine the next.
    pub fn order(&self) -> usize {
        self.first.len()
    }

    pub(super) fn is_reversible(&self) -> bool {
        !self.annihilator.coefficient(0).is_zero()
    }

    /// How many first terms stand apart from the recurrence of the others, and that sequence from there.
    pub fn without_its_exceptions(&self) -> (usize, Self) {
        let coefficients = self.annihilator.coefficients();
        let count = coefficients.iter().take_while(|c| c.is_zero()).count();
        (count, Self::new(&Univariate::new(coefficients[count..].to_vec()), &self.first[count..]))
    }

    /// The same sequence, with the shortest recurrence that is easily found.
    pub fn shortened(&self) -> Self {
        let values = self.annihilator.coefficients().iter().chain(&self.first);
        if !values.clone().all(|value| value.as_function().is_some()) {
            return self.clone();
        }
        Self::of_series(&self.generating_function(), &variable()).expect("it is a series")
    }

    /// The sequence that begins at this `index` of this one.
    pub fn from_index(&self, index: i64) -> Result<Self> {
        let terms = (index..).take(self.order()).map(|own| self.term(own));
        Ok(Self::new(&self.annihilator, &terms.collect::<Result<Vec<_>>>()?))
    }

    /// The term at an integer, or at a formula that stands for one. It adds no condition.
    pub fn at(&self, index: &Scalar) -> Result<Scalar> {
        if self.order() > MAX_ORDER {
            return Err(TOO_DEEP);
        }
        if index.to_i64().is_some_and(|own| own > MOST_EXPANDED) && self.has_a_cosine() {
            return self.as_kernel(index);
        }
        if index.symbols().is_empty() {
            return match index.as_rational().filter(|own| own.is_integer()) {
                Some(index) => self.term(index.to_i64().ok_or(TOO_LONG)?)?.defined(),
                None => {
                    Err(AlgebraError::Unsupported(format!("a sequence has no term at {index}")))
                }
            };
        }
        let shortest = self.shortened();
        match shortest.in_powers(index) {
            Some(powers) => Ok(powers),
            None => shortest.as_kernel(index),
        }
    }

    /// Its terms are then long polynomials in that, which simplify no further.
    fn has_a_cosine(&self) -> bool {
        self.annihilator.coefficients().iter().any(Scalar::has_cosines)
    }

    /// The term at `index`, written with `recurrent` even if it has a plainer form.
    pub fn as_kernel(&self, index: &Scalar) -> Result<Scalar> {
        let coefficients = self.annihilator.coefficients()[..self.order()].iter().rev().map(|c| -c);
        let arguments = [index.clone()].into_iter().chain(coefficients).chain(self.first.clone());
        Scalar::kernel(Function::Recurrent, &Vec::from_iter(arguments))
    }

    pub(super) fn term(&self, index: i64) -> Result<Scalar> {
        if self.first.is_empty() {
            return Ok(Scalar::zero());
        }
        let Ok(index) = u64::try_from(index) else {
            if !self.is_reversible() {
                return Err(AlgebraError::Unsupported(format!(
                    "this sequence has no term at {index}"
                )));
            }
            let backwards = Vec::from_iter(self.first.iter().rev().cloned());
            return Self::new(&self.annihilator.reversed(), &backwards)
                .term((self.order() as i64 - 1).saturating_sub(index));
        };
        self.check_size(index)?;
        if index >= FEWEST_SQUARED {
            return Ok(self.annihilator.companion_power(index).dot(&self.first));
        }
        let mut terms = self.first.clone();
        while terms.len() <= index as usize {
            let latest = &terms[terms.len() - self.order()..];
            terms.push(-Scalar::dot(self.annihilator.coefficients().iter().zip(latest)));
        }
        Ok(terms.swap_remove(index as usize))
    }

    /// The size of a term is judged from that of an earlier one.
    fn check_size(&self, index: u64) -> Result<()> {
        let coefficients = self.annihilator.coefficients();
        if coefficients.iter().any(|c| c.as_rational().is_none()) {
            let is_long =
                |c: &Scalar| c.bits_in_power(index).saturating_mul(self.order() as u64) > MAX_BITS;
            return if coefficients.iter().any(is_long) { Err(TOO_LONG) } else { Ok(()) };
        }
        const SAMPLE: u64 = 4096;
        let bits = |index: u64| {
            let power = self.annihilator.companion_power(index);
            power
                .coefficients()
                .iter()
                .filter_map(|c| Some(c.as_rational()?.bits()))
                .max()
                .unwrap_or(0)
        };
        // What grows by less than this between two samples grows only as a polynomial.
        let growth = || bits(2 * SAMPLE).saturating_sub(bits(SAMPLE) + self.order() as u64 + 8);
        if index > 2 * SAMPLE && growth().saturating_mul(index / SAMPLE) > MAX_BITS {
            Err(TOO_LONG)
        } else {
            Ok(())
        }
    }

    /// Whether it is a sum of real powers.
    pub fn has_powers(&self) -> bool {
        self.roots().is_some()
    }

    /// Each root with its multiplicity, if they are real, are not zero, and need only square roots.
    fn roots(&self) -> Option<Vec<(Scalar, usize)>> {
        if !self.is_reversible() {
            return None;
        }
        let whole = self.annihilator.at(&variable().into());
        let Some(function) = whole.as_function() else {
            let root =
                -self.annihilator.coefficient(self.order() - 1) / Scalar::from(self.order() as i64);
            let power = Univariate::new(vec![-&root, Scalar::one()]).pow(self.order());
            return (power == self.annihilator).then(|| vec![(root, self.order())]);
        };
        let mut roots = Vec::new();
        for (factor, multiplicity) in function.numerator().factors_in(&variable()).powers {
            let coefficients = factor.coefficients(&variable()).into_iter();
            let coefficients =
                Vec::from_iter(coefficients.map(|c| Scalar::from(c).under(&whole.assumptions())));
            match &coefficients[..] {
                [_] => continue,
                [c, b, a] if !(b * b - a * c * Scalar::from(4)).is_never_negative() => return None,
                _ => {}
            }
            let found = Scalar::roots_of_low_degree(&coefficients).ok()??;
            roots.extend(found.into_iter().map(|root| (root, multiplicity)));
        }
        Some(roots)
    }

    /// The term is the sum of the residues of `y^index * residual(y) / annihilator(y)`.
    fn in_powers(&self, index: &Scalar) -> Option<Scalar> {
        let (roots, residual) = (self.roots()?, self.residual());
        let mut sum = Scalar::zero();
        for (root, multiplicity) in roots {
            let (above, below) = (residual.translated(&root), self.annihilator.translated(&root));
            let series = series_quotient(
                above.coefficients(),
                &below.coefficients()[multiplicity..],
                multiplicity - 1,
            );
            let mut polynomial = Scalar::zero();
            for (coefficient, k) in series.iter().rev().zip(0..) {
                let binomial = falling(index, k).ok()? / falling(&(k as i64).into(), k).ok()?;
                polynomial =
                    polynomial + coefficient * binomial / root.pow(&(k as i64).into()).ok()?;
            }
            sum =
                sum + if root.is_one() { polynomial } else { polynomial * root.pow(index).ok()? };
        }
        sum.defined().ok()
    }

    /// The polynomial part of `annihilator(y) * (a(0)/y + a(1)/y^2 + …)`.
    pub(super) fn residual(&self) -> Univariate<Scalar> {
        let coefficients = self.annihilator.coefficients();
        Univariate::new(
            (1..=self.order())
                .map(|from| Scalar::dot(coefficients[from..].iter().zip(&self.first)))
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(150))]
        #[test]
        fn a_formula_has_the_terms_of_its_recurrence(pairs in prop::collection::vec((-3..4i64, -3..4i64), 1..5), far in 0..300usize) {
            let (coefficients, first): (Vec<Scalar>, Vec<Scalar>) = pairs.iter().map(|&(c, a)| (Scalar::from(c), Scalar::from(a))).unzip();
            let mut terms = first.clone();
            while terms.len() < 300 {
                terms.push(Scalar::dot(coefficients.iter().zip(terms.iter().rev())));
            }
            let n = Symbol::new("n");
            let formula = Scalar::recurrent(&coefficients, &first, &n.clone().into()).unwrap();
            for index in [0, 1, 2, 5, far] {
                prop_assert_eq!(&formula.substitute(&n, &(index as i64).into()).unwrap(), &terms[index]);
            }
        }
    }
}

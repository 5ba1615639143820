//! Polynomials in one unnamed variable z, over any ring.
//!
//! The product and the division are the schoolbook ones (Knuth, TAOCP 2, §4.6.1), and serve every
//! polynomial in Walkform. For lengths m and n, each costs m n operations on coefficients.

use std::ops::{Add, Mul, Neg, Sub};

use crate::ring::{Field, Ring};

/// A polynomial as its coefficients, constant first. The last one is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Univariate<R>(Vec<R>);

/// The result of a division: `dividend = quotient * divisor + remainder`.
pub struct Division<T> {
    /// The quotient.
    pub quotient: T,
    /// What is left, which is shorter than the divisor.
    pub remainder: T,
}

#[inline]
fn accumulate<R: Ring>(sum: &mut R, term: R) {
    *sum = if sum.is_zero() { term } else { std::mem::replace(sum, R::zero()) + term };
}

/// The coefficients of a product.
pub(crate) fn convolution<R: Ring>(a: &[R], b: &[R]) -> Vec<R> {
    let mut product = vec![R::zero(); (a.len() + b.len()).saturating_sub(1)];
    for (power, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        for (entry, y) in product[power..].iter_mut().zip(b).filter(|(_, y)| !y.is_zero()) {
            accumulate(entry, x.times(y));
        }
    }
    product
}

/// Long division, on lists of coefficients. `over_leading` divides by the divisor's leading
/// coefficient; there is no result if it fails.
#[inline]
pub(crate) fn long_division<R: Ring>(
    mut dividend: Vec<R>,
    divisor: &[R],
    over_leading: impl Fn(R) -> Option<R>,
) -> Option<Division<Vec<R>>> {
    let (_, lower) = divisor.split_last()?;
    // Each coefficient of the quotient takes the place of the one that it cancels.
    for top in (lower.len()..dividend.len()).rev() {
        let digit = over_leading(std::mem::replace(&mut dividend[top], R::zero()))?;
        for (entry, coefficient) in dividend[top - lower.len()..].iter_mut().zip(lower) {
            if !coefficient.is_zero() {
                accumulate(entry, -digit.times(coefficient));
            }
        }
        dividend[top] = digit;
    }
    let quotient = dividend.split_off(lower.len().min(dividend.len()));
    Some(Division { quotient, remainder: dividend })
}

/// The coefficients up to `order` of the quotient of two power series.
pub(crate) fn series_quotient<F: Field>(above: &[F], below: &[F], order: usize) -> Vec<F> {
    let (constant, later) = below.split_first().expect("it is not zero");
    let mut series: Vec<F> = Vec::new();
    for power in 0..=order {
        let known = F::dot(later.iter().zip(series.iter().rev()));
        series.push((above.get(power).cloned().unwrap_or_else(F::zero) - &known) / constant);
    }
    series
}

impl<R: Ring> Univariate<R> {
    /// The polynomial with these coefficients, constant first.
    pub fn new(mut coefficients: Vec<R>) -> Self {
        while coefficients.last().is_some_and(R::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The polynomial 0.
    pub fn zero() -> Self {
        Self(Vec::new())
    }

    /// The polynomial with this value everywhere.
    pub fn constant(value: R) -> Self {
        Self::new(vec![value])
    }

    /// `z^degree`
    pub fn monomial(degree: usize) -> Self {
        Self([vec![R::zero(); degree], vec![R::one()]].concat())
    }

    /// The coefficients, constant first; none for zero.
    pub fn coefficients(&self) -> &[R] {
        &self.0
    }

    /// The coefficient of the given power.
    pub fn coefficient(&self, power: usize) -> R {
        self.0.get(power).cloned().unwrap_or_else(R::zero)
    }

    /// The highest power. Zero has none.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    /// Whether it is the polynomial 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The value at `x`, by Horner's rule.
    pub fn at(&self, x: &R) -> R {
        self.0.iter().rfold(R::zero(), |sum, coefficient| sum.times(x) + coefficient.clone())
    }

    /// The polynomial `self(inner(z))`.
    pub fn composed(&self, inner: &Self) -> Self {
        let horner = |sum: Self, c: &R| &Self::constant(c.clone()) + &(&sum * inner);
        self.0.iter().rfold(Self::zero(), horner)
    }

    /// The polynomial `self(z + shift)`.
    pub fn translated(&self, shift: &R) -> Self {
        self.composed(&Self::new(vec![shift.clone(), R::one()]))
    }

    /// The polynomial with the same coefficients in the opposite order.
    pub fn reversed(&self) -> Self {
        Self::new(self.0.iter().rev().cloned().collect())
    }

    /// Its first so many coefficients.
    pub fn truncated(mut self, count: usize) -> Self {
        self.0.truncate(count);
        Self::new(self.0)
    }

    /// The power.
    pub fn pow(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::monomial(0), |power, _| &power * self)
    }

    /// `factor` times this.
    pub fn scaled(&self, factor: &R) -> Self {
        Self::new(self.0.iter().map(|coefficient| factor.times(coefficient)).collect())
    }

    /// The remainder by a `modulus` whose leading coefficient is 1.
    pub fn modulo_monic(self, modulus: &Self) -> Self {
        Self::new(long_division(self.0, &modulus.0, Some).expect("it is not zero").remainder)
    }

    /// `z` times this, modulo a monic `modulus`.
    pub fn shifted_modulo(mut self, modulus: &Self) -> Self {
        self.0.insert(0, R::zero());
        self.modulo_monic(modulus)
    }

    /// `z^exponent` modulo this monic polynomial, by repeated squaring.
    ///
    /// If a sequence obeys the recurrence with this characteristic polynomial, its term at
    /// `exponent` is the dot product of the result with its first terms (Fiduccia, 1985).
    pub fn companion_power(&self, exponent: u64) -> Self {
        let mut power = Self::monomial(0);
        for place in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = (&power * &power).modulo_monic(self);
            if exponent >> place & 1 == 1 {
                power = power.shifted_modulo(self);
            }
        }
        power
    }

    /// The sum of each coefficient times the one of `terms` in its place.
    pub fn dot(&self, terms: &[R]) -> R {
        R::dot(self.0.iter().zip(terms))
    }
}

impl<F: Field> Univariate<F> {
    /// The quotient and the remainder.
    ///
    /// # Panics
    /// If the divisor is zero.
    pub fn divide(&self, divisor: &Self) -> Division<Self> {
        let leading = divisor.0.last().expect("division by zero");
        let Division { quotient, remainder } =
            long_division(self.0.clone(), &divisor.0, |top| Some(top / leading))
                .expect("a field always divides");
        Division { quotient: Self::new(quotient), remainder: Self::new(remainder) }
    }

    /// This over its leading coefficient.
    pub fn monic(&self) -> Self {
        self.0.last().map_or_else(Self::zero, |leading| self.scaled(&(F::one() / leading)))
    }

    pub(crate) fn derivative(&self) -> Self {
        Self::new(self.0.iter().zip(0..).skip(1).map(|(c, power)| F::from(power) * c).collect())
    }
}

impl<R: Ring> Add for &Univariate<R> {
    type Output = Univariate<R>;
    fn add(self, other: Self) -> Univariate<R> {
        let powers = 0..self.0.len().max(other.0.len());
        Univariate::new(powers.map(|k| self.coefficient(k) + other.coefficient(k)).collect())
    }
}

impl<R: Ring> Neg for &Univariate<R> {
    type Output = Univariate<R>;
    fn neg(self) -> Univariate<R> {
        Univariate(self.0.iter().cloned().map(Neg::neg).collect())
    }
}

impl<R: Ring> Sub for &Univariate<R> {
    type Output = Univariate<R>;
    fn sub(self, other: Self) -> Univariate<R> {
        self.add(&-other)
    }
}

impl<R: Ring> Mul for &Univariate<R> {
    type Output = Univariate<R>;
    fn mul(self, other: Self) -> Univariate<R> {
        Univariate::new(convolution(&self.0, &other.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rational::Rational;
    use proptest::prelude::*;

    fn polynomial() -> impl Strategy<Value = Univariate<Rational>> {
        prop::collection::vec((-4..5i64).prop_map(Rational::from), 0..6).prop_map(Univariate::new)
    }

    #[test]
    fn a_companion_power_gives_a_fibonacci_number() {
        assert_eq!(
            Univariate::new(vec![-1, -1, 1]).companion_power(90).dot(&[0, 1]),
            2880067194370816120i64
        );
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn division_multiplies_back(a in polynomial(), b in polynomial()) {
            prop_assume!(!b.is_zero());
            let Division { quotient, remainder } = a.divide(&b);
            prop_assert!(remainder.degree() < b.degree());
            prop_assert_eq!(&(&quotient * &b) + &remainder, a);
        }

        #[test]
        fn operations_agree_with_values(a in polynomial(), b in polynomial(), x in -9..9i64) {
            let x = Rational::from(x);
            prop_assert_eq!((&a * &b).at(&x), a.at(&x) * b.at(&x));
            prop_assert_eq!((&a - &b).at(&x), a.at(&x) - b.at(&x));
            prop_assert_eq!(a.composed(&b).at(&x), a.at(&b.at(&x)));
        }
    }
}

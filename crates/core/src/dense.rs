//! Polynomials in one unnamed variable over a field.

use crate::Field;

/// A polynomial as its coefficients, constant first. The last one is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Dense<F>(Vec<F>);

impl<F: Field> Dense<F> {
    /// The polynomial with these coefficients, constant first.
    pub fn new(mut coefficients: Vec<F>) -> Self {
        while coefficients.last().is_some_and(F::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The coefficients, constant first; none for zero.
    pub fn coefficients(&self) -> &[F] {
        &self.0
    }

    /// The coefficient of the given power.
    pub fn coefficient(&self, power: usize) -> F {
        self.0.get(power).cloned().unwrap_or_else(F::zero)
    }

    /// The value at `x`.
    pub fn at(&self, x: &F) -> F {
        self.0.iter().rfold(F::zero(), |sum, coefficient| sum * x + coefficient)
    }

    /// `self - a * b`.
    pub fn minus_product(&self, a: &Self, b: &Self) -> Self {
        let mut result = self.0.clone();
        result.resize(result.len().max(a.0.len() + b.0.len()), F::zero());
        for (i, x) in a.0.iter().enumerate() {
            for (j, y) in b.0.iter().enumerate() {
                result[i + j] = result[i + j].clone() - &(x.clone() * y);
            }
        }
        Self::new(result)
    }

    /// The quotient and the remainder.
    ///
    /// # Panics
    /// If the divisor is zero.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (leading, lower) = divisor.0.split_last().expect("division by zero");
        let mut remainder = self.0.clone();
        let mut quotient = vec![F::zero(); remainder.len().saturating_sub(lower.len())];
        for (power, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = remainder[power + lower.len()].clone() / leading;
            for (entry, coefficient) in remainder[power..].iter_mut().zip(lower) {
                *entry = entry.clone() - &(digit.clone() * coefficient);
            }
        }
        remainder.truncate(lower.len());
        (Self::new(quotient), Self::new(remainder))
    }

    pub(crate) fn derivative(&self) -> Self {
        Self::new(self.0.iter().zip(0..).skip(1).map(|(c, power)| F::from(power) * c).collect())
    }
}

//! The factors that can be found cheaply: contents, repeated factors, and those of low degree.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Polynomial;
use super::low_degree::low_degree_factor;
use crate::Symbol;

impl Polynomial {
    /// An integer, and powers of polynomials, whose product is this one.
    ///
    /// The factors are square-free, coprime and primitive, and lead with a positive term. Those of
    /// degree 1 or 2 in `symbol` are split off. Others need not be irreducible.
    pub fn factors_in(&self, symbol: &Symbol) -> (BigInt, Vec<(Self, usize)>) {
        self.factored(&|factor| low_degree_factor(factor, symbol))
    }

    /// As [`Self::factors_in`], seeking low factors in any symbol while that is quick.
    pub(crate) fn simple_factors(&self) -> (BigInt, Vec<(Self, usize)>) {
        self.factored(&|factor| {
            let symbol = factor.symbols().into_iter().min_by_key(|s| factor.degree(s))?;
            (factor.length() <= 60).then(|| low_degree_factor(factor, &symbol))?
        })
    }

    fn factored(&self, find: &impl Fn(&Self) -> Option<Self>) -> (BigInt, Vec<(Self, usize)>) {
        let content = if self.leads_negative() { -self.content() } else { self.content() };
        let mut pending = Vec::new();
        square_free_parts(&self.primitive().oriented(), &mut pending);
        let mut factors = Vec::new();
        while let Some((part, power)) = pending.pop() {
            match find(&part) {
                Some(factor) => pending.extend([(part.over(&factor), power), (factor, power)]),
                None => factors.push((part, power)),
            }
        }
        factors.sort_by_cached_key(|(factor, _)| {
            (factor.terms().len(), factor.length(), factor.clone())
        });
        (content, factors)
    }
}

fn square_free_parts(polynomial: &Polynomial, parts: &mut Vec<(Polynomial, usize)>) {
    let Some(first) = polynomial.first_symbol() else { return };
    for symbol in polynomial.symbols() {
        let coefficients = polynomial.coefficients(&symbol);
        let zeros = coefficients.iter().take_while(|c| c.is_zero()).count();
        if zeros > 0 {
            let rest = Polynomial::from_coefficients(&symbol, coefficients[zeros..].to_vec());
            parts.push((symbol.into(), zeros));
            return square_free_parts(&rest, parts);
        }
        let content = Polynomial::zero().gcd_with_all(&coefficients);
        if !content.is_one() {
            square_free_parts(&content, parts);
            return square_free_parts(&polynomial.over(&content), parts);
        }
    }
    // Musser's algorithm. Every factor now holds every symbol, so one derivative serves.
    let mut repeated = polynomial.gcd(&polynomial.derivative(first));
    let mut distinct = polynomial.over(&repeated);
    let mut power = 1;
    while !distinct.is_one() {
        let higher = distinct.gcd(&repeated);
        parts.extend(Some((distinct.over(&higher), power)).filter(|(part, _)| !part.is_one()));
        repeated = repeated.over(&higher);
        distinct = higher;
        power += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{polynomial, symbol};
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(150))]
        #[test]
        fn the_factors_multiply_back(x in polynomial(), y in polynomial()) {
            let product = &x * &y * &y;
            let (content, factors) = product.simple_factors();
            let powers = factors.iter().map(|(factor, power)| factor.pow(*power));
            prop_assert_eq!(powers.product::<Polynomial>() * Polynomial::from(content), product);
        }

        #[test]
        fn a_planted_quadratic_is_found(x in polynomial(), y in polynomial(), z in polynomial()) {
            let r = Symbol::new("r");
            let quadratic = Polynomial::from_coefficients(&r, vec![x, y, z]);
            let cubic = symbol("r").pow(3) - symbol("a") * symbol("r") - Polynomial::from(5);
            prop_assume!(!quadratic.is_zero());
            let (_, factors) = (quadratic * &cubic).factors_in(&r);
            let high: Vec<_> = factors.into_iter().filter(|(f, _)| f.degree(&r) > 2).collect();
            prop_assert_eq!(high, vec![(cubic.oriented(), 1)]);
        }
    }
}

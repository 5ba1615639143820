//! Guessing a rational function from its values.

use num_traits::{One, Zero};

use crate::{Dense, Scalar, Symbol};

/// A guess must fit this many more pairs than it has free coefficients.
const SPARE: usize = 2;

/// The simplest rational function of `symbol` through all the `(argument, value)` pairs, if it
/// has at least two pairs to spare. The arguments must be distinct.
///
/// The method is Cauchy's: interpolate by a polynomial, and run Euclid's algorithm on it and the
/// polynomial that vanishes at the arguments. Every remainder over its cofactor is a candidate.
pub fn guess(pairs: &[(Scalar, Scalar)], symbol: &Symbol) -> Option<Scalar> {
    let (zero, constant) = (Dense::new(Vec::new()), |c: Scalar| Dense::new(vec![c]));
    let (mut vanishing, mut through) = (constant(Scalar::one()), zero.clone());
    for (x, y) in pairs {
        let excess = ((through.at(x) - y) / vanishing.at(x)).defined().ok()?;
        through = through.minus_product(&vanishing, &constant(excess));
        vanishing = zero.minus_product(&vanishing, &Dense::new(vec![x.clone(), -Scalar::one()]));
    }
    let mut candidates = Vec::new();
    let (mut previous, mut current) = ((vanishing, zero), (through, constant(Scalar::one())));
    loop {
        let (above, below) = &current;
        let unknowns = above.coefficients().len().max(1) + below.coefficients().len() - 1;
        if unknowns + SPARE <= pairs.len() && pairs.iter().all(|(x, _)| !below.at(x).is_zero()) {
            candidates.push((unknowns, current.clone()));
        }
        if above.coefficients().is_empty() {
            break;
        }
        let (quotient, remainder) = previous.0.divide(above);
        let next = (remainder, previous.1.minus_product(&quotient, below));
        previous = std::mem::replace(&mut current, next);
    }
    let (_, (above, below)) = candidates.into_iter().min_by_key(|(unknowns, _)| *unknowns)?;
    let variable = Scalar::from(symbol.clone());
    Some(above.at(&variable) / below.at(&variable))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(50))]
        #[test]
        fn recovers_a_function_only_with_pairs_to_spare(a in 1..9i64, b in 1..9i64) {
            let f = |x: &Scalar| (x * x + Scalar::from(a)) / (x + Scalar::from(b));
            let pairs: Vec<_> = (1..=6).map(Scalar::from).map(|x| (x.clone(), f(&x))).collect();
            let n = Symbol::new("n");
            prop_assert_eq!(guess(&pairs, &n), Some(f(&n.clone().into())));
            prop_assert_eq!(guess(&pairs[..5], &n), None);
        }
    }
}

//! Products in several symbols, with the exponents of a term packed into one word (Monagan and Pearce, 2007).
//!
//! The word of a product is the sum of its factors' words. So m terms times n terms cost m n looks in a hash
//! table, where the nested form would allocate for each. The coefficients must be short enough for machine words.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::{Node, Polynomial};
use crate::symbol::Symbol;

/// With fewer coefficients in a factor, packing costs more than it saves.
const FEWEST_COEFFICIENTS: u64 = 8;

/// Each symbol with what one more power of it adds to a word. The first adds the most.
struct Packing(Vec<(Symbol, u64)>);

/// The product, if the factors suit this method.
pub(super) fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let overlap = Some(a.length().min(b.length())).filter(|&own| own >= FEWEST_COEFFICIENTS)?;
    let sum_bits = a.height() + b.height() + u64::from(overlap.ilog2()) + 1;
    if sum_bits >= i128::BITS.into() {
        return None;
    }

    let packing = Packing::for_the_product(a, b)?;
    let (mut left, mut right) = (Vec::new(), Vec::new());
    packing.list(a, 0, &mut left)?;
    packing.list(b, 0, &mut right)?;

    let mut sums = FxHashMap::<u64, i128>::default();
    for (word, coefficient) in left {
        for &(other_word, other) in &right {
            *sums.entry(word + other_word).or_default() += coefficient * other;
        }
    }
    let mut terms = Vec::from_iter(sums);
    terms.sort_unstable_by_key(|&(word, _)| word);
    Some(nested(&packing.0, &mut terms))
}

impl Packing {
    /// There is none if the exponents do not fit in a word.
    fn for_the_product(a: &Polynomial, b: &Polynomial) -> Option<Self> {
        let (mut units, mut unit) = (Vec::new(), 1u64);
        for symbol in (&a.symbols() | &b.symbols()).into_iter().rev() {
            let powers = a.degree(&symbol) + b.degree(&symbol) + 1;
            units.push((symbol, unit));
            unit = unit.checked_mul(powers as u64)?;
        }
        units.reverse();
        Some(Self(units))
    }

    /// Adds the terms of a `polynomial`, times the monomial with this `word`, to a list.
    fn list(&self, polynomial: &Polynomial, word: u64, terms: &mut Vec<(u64, i128)>) -> Option<()> {
        match &polynomial.0 {
            Node::Constant(value) if value.is_zero() => {}
            Node::Constant(value) => terms.push((word, value.to_i128()?)),
            Node::In(symbol, coefficients) => {
                let &(_, unit) = self.0.iter().find(|(own, _)| own == symbol)?;
                for (coefficient, power) in coefficients.iter().zip(0..) {
                    self.list(coefficient, word + power * unit, terms)?;
                }
            }
        }
        Some(())
    }
}

/// The sum of some `terms`, which are in order, and whose words are made of these `units`.
fn nested(units: &[(Symbol, u64)], terms: &mut [(u64, i128)]) -> Polynomial {
    let Some(((symbol, unit), later)) = units.split_first() else {
        return BigInt::from(terms[0].1).into();
    };
    let mut coefficients = Vec::new();
    for alike in terms.chunk_by_mut(|a, b| a.0 / unit == b.0 / unit) {
        coefficients.resize((alike[0].0 / unit) as usize, Polynomial::zero());
        alike.iter_mut().for_each(|(word, _)| *word %= unit);
        coefficients.push(nested(later, alike));
    }
    Polynomial::nest(symbol, coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polynomial::tests::{polynomial, symbol};
    use proptest::prelude::*;

    /// A factor of one term is too short to be packed.
    fn term_by_term(a: &Polynomial, b: &Polynomial) -> Polynomial {
        let times = |term: crate::polynomial::Monomial| {
            let powers = term.powers.iter().flat_map(|(own, power)| vec![own.clone(); *power]);
            powers.fold(b * Polynomial::from(term.coefficient), |all, own| {
                all * Polynomial::from(own)
            })
        };
        a.terms().into_iter().map(times).sum()
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        /// The coefficients lie on both sides of the limit.
        #[test]
        fn agrees_with_the_nested_product(x in polynomial(), y in polynomial(), bits in [0..70u32, 40..70u32]) {
            let long = |own: Polynomial, bits: u32| {
                (own + (symbol("a") + symbol("d") + Polynomial::from(1)).pow(3)) * Polynomial::from((BigInt::from(1) << bits) - 1)
            };
            let (x, y) = (long(x, bits[0] + 1), long(y, bits[1]));
            match product(&x, &y) {
                Some(found) => prop_assert_eq!(found, term_by_term(&x, &y)),
                None => prop_assert!(x.height() + y.height() > 120),
            }
        }
    }
}

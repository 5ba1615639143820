//! Greatest common divisors, by the heuristic of Char, Geddes and Gonnet (1989).
//!
//! With a symbol set above twice the smaller height, a candidate that divides both primitive
//! polynomials is their gcd. The cost is one gcd of long integers and two trial divisions for each
//! symbol, and rarely a second try.

use num_traits::{One, Zero};

use super::kronecker::{pack, unpack};
use super::{Node, Polynomial, residue};
use crate::bigint;
use crate::symbol::Symbol;

impl Polynomial {
    /// The greatest common divisor, with a positive leading term.
    pub fn gcd(&self, other: &Self) -> Self {
        let (a, b) = Self::by_first_symbol(self, other);
        match (&a.0, &b.0) {
            _ if b.is_zero() || a == b => a.clone().oriented(),
            (_, Node::Constant(n)) => a.fold_integers(n.clone(), &|g, c| bigint::gcd(&g, c)).into(),
            (Node::In(symbol, x), Node::In(other, y)) if symbol == other => {
                if x[0].is_zero() || y[0].is_zero() {
                    return apart_from_a_power(symbol, x, y);
                }
                if residue::are_coprime(x, y) {
                    // The leading coefficients are the shortest, as a rule, so they go first.
                    let [a, b] = [x, y].map(|own| &own[own.len() - 1]);
                    return a.gcd(b).gcd_with_all(x).gcd_with_all(y);
                }
                let content = Self::from(bigint::gcd(&a.content(), &b.content()));
                content * by_evaluation(symbol, &a.primitive(), &b.primitive())
            }
            (Node::In(_, coefficients), _) => b.gcd_with_all(coefficients),
            (Node::Constant(_), Node::In(..)) => unreachable!("ordered by first symbol"),
        }
    }

    /// The least common multiple of two polynomials that are not zero, up to its sign.
    pub fn lcm(&self, other: &Self) -> Self {
        self * other.over(&self.gcd(other))
    }

    pub(crate) fn gcd_with_all(&self, others: &[Self]) -> Self {
        let mut common = self.clone();
        for other in others {
            if common.is_one() {
                break;
            }
            common = common.gcd(other);
        }
        common
    }
}

/// The gcd of two lists of coefficients, with the powers of `symbol` that divide them set aside.
fn apart_from_a_power(symbol: &Symbol, x: &[Polynomial], y: &[Polynomial]) -> Polynomial {
    let [i, j] = [x, y].map(|list| list.iter().take_while(|c| c.is_zero()).count());
    let [a, b] = [&x[i..], &y[j..]].map(|rest| Polynomial::nest(symbol, rest.to_vec()));
    a.gcd(&b) * Polynomial::from(symbol.clone()).pow(i.min(j))
}

/// A stray integer factor can spoil a candidate, but it is bounded, so a large enough value succeeds.
fn by_evaluation(symbol: &Symbol, a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut bits = a.height().min(b.height()) + 8;
    loop {
        let packed = pack(a, symbol, bits).gcd(&pack(b, symbol, bits));
        let candidate = unpack(&packed, symbol, bits).primitive().oriented();
        if a.divided_by(&candidate).is_some() && b.divided_by(&candidate).is_some() {
            return candidate;
        }
        bits += bits / 2 + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::polynomial;
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(400))]
        #[test]
        fn finds_the_planted_factor(x in polynomial(), y in polynomial(), common in polynomial()) {
            // `x` and `x*y + 1` are coprime whatever they are.
            let other = &x * &y + Polynomial::one();
            prop_assert_eq!((&x * &common).gcd(&(other * &common)), common.oriented());
        }
    }
}

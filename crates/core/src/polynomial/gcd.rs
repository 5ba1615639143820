//! Greatest common divisors, by the heuristic of Char, Geddes and Gonnet.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::kronecker::{pack, unpack};
use super::{Node, Polynomial};
use crate::{Symbol, long};

impl Polynomial {
    /// The greatest common divisor, with a positive leading term.
    pub fn gcd(&self, other: &Self) -> Self {
        let (a, b) = Self::by_first_symbol(self, other);
        match (&a.0, &b.0) {
            _ if b.is_zero() || a == b => a.clone().oriented(),
            (_, Node::Constant(n)) => a.fold_integers(n.clone(), &|g, c| long::gcd(&g, c)).into(),
            (Node::In(symbol, x), Node::In(other, y)) if symbol == other => {
                let zeros = |list: &[Self]| list.iter().take_while(|c| c.is_zero()).count();
                let (i, j) = (zeros(x), zeros(y));
                if i + j > 0 {
                    let rest = Self::nest(symbol, x[i..].to_vec());
                    let common = rest.gcd(&Self::nest(symbol, y[j..].to_vec()));
                    return common * Self::from(symbol.clone()).pow(i.min(j));
                }
                let content = Self::from(long::gcd(&a.content(), &b.content()));
                if are_coprime_modulo_a_prime(x, y) {
                    return content;
                }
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

/// With `symbol` set above twice the smaller height, a candidate that divides both primitive
/// polynomials is their gcd. A stray integer factor can spoil the candidate, but it is bounded, so
/// a large enough value succeeds.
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

/// A quick proof, for one symbol, that there is no common factor of positive degree.
fn are_coprime_modulo_a_prime(a: &[Polynomial], b: &[Polynomial]) -> bool {
    const PRIME: u64 = (1 << 31) - 1;
    let residues = |list: &[Polynomial]| {
        let residue = |c: &Polynomial| c.as_integer()?.mod_floor(&BigInt::from(PRIME)).to_u64();
        list.iter().map(residue).collect::<Option<Vec<u64>>>().filter(|r| r.last() != Some(&0))
    };
    let (Some(mut a), Some(mut b)) = (residues(a), residues(b)) else { return false };
    while let Some(&leading) = b.last() {
        let inverse = (leading as i64).extended_gcd(&(PRIME as i64)).x.rem_euclid(PRIME as i64);
        while a.len() >= b.len() {
            let factor = PRIME - a[a.len() - 1] * inverse as u64 % PRIME;
            for (x, y) in a.iter_mut().rev().zip(b.iter().rev()) {
                *x = (*x + factor * y) % PRIME;
            }
            while a.last() == Some(&0) {
                a.pop();
            }
        }
        std::mem::swap(&mut a, &mut b);
    }
    a.len() == 1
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

//! A quick proof that two polynomials share no factor in their first symbol: Euclid's algorithm modulo a prime.
//!
//! A common factor stays one modulo any prime that keeps the leading coefficients, and with any values
//! for the other symbols that do. For degree n
//! this costs n^2 operations on machine words, and it settles most gcds that a solve asks for.

use std::ops::{Add, Mul, Neg};

use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Node, Polynomial};
use crate::ring::Ring;
use crate::univariate::long_division;

const PRIME: u64 = (1 << 31) - 1;

#[derive(Clone, Copy)]
struct Residue(u64);

/// Whether these lists of coefficients are proved to share no factor of positive degree.
pub(super) fn are_coprime(a: &[Polynomial], b: &[Polynomial]) -> bool {
    let (Some(mut a), Some(mut b)) = (residues(a), residues(b)) else { return false };
    while let Some(leading) = b.last() {
        let inverse = leading.inverse();
        let division = long_division(a, &b, |top| Some(top * inverse));
        let mut remainder = division.expect("a field always divides").remainder;
        while remainder.last().is_some_and(Zero::is_zero) {
            remainder.pop();
        }
        (a, b) = (b, remainder);
    }
    a.len() == 1
}

/// The value of a `polynomial` where each symbol is a number that is drawn from its name.
fn residue(polynomial: &Polynomial) -> Residue {
    match &polynomial.0 {
        Node::Constant(n) => {
            Residue(n.mod_floor(&PRIME.into()).to_u64().expect("it is below the prime"))
        }
        Node::In(symbol, coefficients) => {
            let drawn = symbol
                .to_string()
                .bytes()
                .fold(48_271, |all, byte| (all * 69_621 + u64::from(byte)) % PRIME);
            let value = Residue(drawn) * Residue(drawn) * Residue(drawn);
            coefficients.iter().rfold(Residue(0), |sum, own| sum * value + residue(own))
        }
    }
}

/// `None` if the leading coefficient vanishes.
fn residues(coefficients: &[Polynomial]) -> Option<Vec<Residue>> {
    let residues = Vec::from_iter(coefficients.iter().map(residue));
    (!residues.last()?.is_zero()).then_some(residues)
}

impl Residue {
    fn inverse(self) -> Self {
        let bezout = (self.0 as i64).extended_gcd(&(PRIME as i64));
        Self(bezout.x.rem_euclid(PRIME as i64) as u64)
    }

    /// For a value below twice the prime.
    fn reduced(value: u64) -> Self {
        Self(value.min(value.wrapping_sub(PRIME)))
    }
}

impl Add for Residue {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::reduced(self.0 + other.0)
    }
}

impl Mul for Residue {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 % PRIME)
    }
}

impl Neg for Residue {
    type Output = Self;
    fn neg(self) -> Self {
        Self::reduced(PRIME - self.0)
    }
}

impl Zero for Residue {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Residue {
    fn one() -> Self {
        Self(1)
    }
}

impl Ring for Residue {
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
}

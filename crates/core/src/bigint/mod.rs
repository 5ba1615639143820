//! Operations on long integers, for which `dashu` is many times as fast as `num-bigint`.
//!
//! Values stay in `num-bigint`'s types, which are public. Converting takes linear time, so it pays
//! only where the operation takes longer.

mod accumulator;
mod half_gcd;

pub use accumulator::Accumulator;
use dashu_int::UBig;
use dashu_int::ops::{DivRem, Gcd, SquareRootRem};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::expression::Expression;
use crate::ring::{Domain, Ring};
pub use half_gcd::reconstruct;

/// Below this many bits in the shorter factor, converting costs more than it saves.
const LONG_PRODUCT: u64 = 4096;

/// From this many bits, halving by recursion beats Lehmer's gcd.
const LONG_GCD: u64 = 300_000;

fn to_dashu(n: &BigInt) -> UBig {
    let mut bytes = vec![[0; 8]; n.iter_u64_digits().len()];
    bytes.iter_mut().zip(n.iter_u64_digits()).for_each(|(own, word)| *own = word.to_le_bytes());
    UBig::from_le_bytes(bytes.as_flattened())
}

fn from_dashu(n: &UBig) -> BigUint {
    let mut bytes = n.to_le_bytes().into_vec();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    BigUint::new(bytes.as_chunks().0.iter().map(|&digit| u32::from_le_bytes(digit)).collect())
}

/// The greatest common divisor, never negative.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    match short.magnitude().to_u64() {
        Some(0) => long.abs(),
        Some(1) => 1.into(),
        Some(word) => {
            let remainder = (long.magnitude() % word).to_u64().expect("below a word");
            Integer::gcd(&word, &remainder).into()
        }
        // The ends of an interval have long powers of two, which cost nothing to take out.
        None if a.trailing_zeros().max(b.trailing_zeros()) > Some(u64::BITS.into()) => {
            let [i, j] = [a, b].map(|n| n.trailing_zeros().expect("neither is zero"));
            gcd(&(a >> i), &(b >> j)) << i.min(j)
        }
        None if short.bits() > LONG_GCD => {
            let [a, b] = half_gcd::remainders(long, short, short.bits() / 2);
            if b.is_zero() { a } else { gcd(&remainder(&a, &b), &b) }
        }
        None => from_dashu(&to_dashu(long).gcd(to_dashu(short))).into(),
    }
}

/// The least common multiple of two positive integers.
pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    a * (b / gcd(a, b))
}

/// The numerators of some `fractions` over the least common multiple of their denominators, and that.
/// There are none if they would take more than 512 MiB.
pub fn over_common_multiple(fractions: &[(BigInt, BigInt)]) -> Option<(Vec<BigInt>, BigInt)> {
    const MAX_BITS: u64 = 1 << 32;

    let mut common = BigInt::one();
    let runs = || fractions.chunk_by(|a, b| a.1 == b.1);
    for denominator in runs().map(|run| run[0].1.abs()) {
        let rest = remainder(&common, &denominator);
        if !rest.is_zero() {
            common *= &denominator / gcd(&rest, &denominator);
            if common.bits().saturating_mul(fractions.len() as u64) > MAX_BITS {
                return None;
            }
        }
    }
    let mut numerators = Vec::with_capacity(fractions.len());
    for run in runs() {
        let factor = &common / &run[0].1;
        numerators.extend(run.iter().map(|own| product(&own.0, &factor)));
    }
    Some((numerators, common))
}

/// The product, in quasi-linear time when both factors are long.
pub fn product(a: &BigInt, b: &BigInt) -> BigInt {
    if a.bits().min(b.bits()) < LONG_PRODUCT {
        return a * b;
    }
    BigInt::from_biguint(a.sign() * b.sign(), from_dashu(&(to_dashu(a) * to_dashu(b))))
}

/// The quotient rounded down and the remainder, for a positive `divisor`.
pub(crate) fn divided(n: &BigInt, divisor: &BigInt) -> (BigInt, BigInt) {
    if divisor.bits() < LONG_PRODUCT || n.bits() < divisor.bits() + LONG_PRODUCT {
        return n.div_mod_floor(divisor);
    }
    let (quotient, remainder) = DivRem::div_rem(to_dashu(n), to_dashu(divisor));
    let [quotient, remainder] =
        [quotient, remainder].map(|part| BigInt::from_biguint(n.sign(), from_dashu(&part)));
    if remainder.is_negative() {
        (quotient - 1, remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

/// The remainder that is not negative, for a positive `modulus`.
pub fn remainder(n: &BigInt, modulus: &BigInt) -> BigInt {
    divided(n, modulus).1
}

pub(crate) fn power(base: &BigInt, exponent: u32) -> BigInt {
    match exponent {
        _ if base.bits() * u64::from(exponent) < 4 * LONG_PRODUCT => base.pow(exponent),
        1 => base.clone(),
        _ => {
            let half = power(base, exponent / 2);
            product(&product(&half, &half), &base.pow(exponent % 2))
        }
    }
}

/// The square root of `|n|`, rounded down.
pub(crate) fn sqrt(n: &BigInt) -> BigInt {
    from_dashu(&to_dashu(n).sqrt_rem().0).into()
}

/// The decimal digits, with a sign if negative.
pub(crate) fn digits(n: &BigInt) -> String {
    let sign = if n.is_negative() { "-" } else { "" };
    format!("{sign}{}", to_dashu(n))
}

pub(crate) fn expression(n: &BigInt) -> Expression {
    Expression::Number(to_dashu(n).to_string()).negated_if(n.is_negative())
}

/// The integer whose square is `n`, if there is one.
pub(crate) fn exact_sqrt(n: &BigInt) -> Option<BigInt> {
    if n.is_negative() {
        return None;
    }
    let (root, remainder) = to_dashu(n).sqrt_rem();
    Some(from_dashu(&root).into()).filter(|_| from_dashu(&remainder).is_zero())
}

impl Ring for BigInt {
    fn times(&self, other: &Self) -> Self {
        product(self, other)
    }
}

impl Domain for BigInt {
    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        if divisor.magnitude().is_one() {
            return Some(self * divisor);
        }
        let (quotient, remainder) = Integer::div_rem(self, divisor);
        remainder.is_zero().then_some(quotient)
    }

    fn pivot_cost(&self) -> Option<i64> {
        (!self.is_zero()).then(|| self.bits() as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn integer() -> impl Strategy<Value = BigInt> {
        prop_oneof![0..12usize, 500..900usize]
            .prop_flat_map(|length| prop::collection::vec(any::<u8>(), length))
            .prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
    }

    proptest! {
        #![proptest_config(crate::seeded(64))]
        #[test]
        fn agrees_with_num_bigint(a in integer(), b in integer(), c in integer()) {
            let (a, b) = (a * &c, b * &c);
            prop_assert_eq!(gcd(&a, &b), a.gcd(&b));
            prop_assert_eq!(product(&a, &b), &a * &b);
            let (square, modulus) = (&a * a.abs(), c.abs() + 1);
            prop_assert_eq!(divided(&square, &modulus), square.div_mod_floor(&modulus));
            prop_assert_eq!(gcd(&(&a << 5000), &b), (&a << 5000u32).gcd(&b));
            prop_assert_eq!(power(&a, 5), a.pow(5));
            prop_assert_eq!(sqrt(&b), b.abs().sqrt());
            prop_assert_eq!(digits(&a), a.to_string());
            prop_assert_eq!(exact_sqrt(&(&a * &a)), Some(a.abs()));
            prop_assert_eq!(exact_sqrt(&(&a * &a + 2)), None);
        }

        #[test]
        fn a_common_multiple_is_the_least(parts in prop::collection::vec((-50..50, -50..50), 0..6)) {
            let parts = parts.into_iter().filter(|own: &(i32, i32)| own.1 != 0);
            let fractions = Vec::from_iter(parts.map(|(n, d)| (BigInt::from(n), BigInt::from(d))));
            let (numerators, common) = over_common_multiple(&fractions).unwrap();
            prop_assert_eq!(&common, &fractions.iter().fold(BigInt::one(), |all, own| all.lcm(&own.1)));
            for (numerator, (above, below)) in numerators.iter().zip(&fractions) {
                prop_assert_eq!(numerator * below, above * &common);
            }
        }
    }
}

//! Arithmetic modulo the primes of a group, in doubles (van der Hoeven, Lecerf and Quintin, 2016).
//!
//! A fused multiply-add gives the rounding error of a product exactly, so a modular product costs six
//! instructions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::residues::{Lanes, Residues};

/// Adding this rounds a double below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The primes of a group. A residue is any integer of its class that is smaller in size than the prime.
#[derive(Clone, Copy)]
pub(super) struct Moduli<R> {
    pub primes: R,
    reciprocals: R,
    /// The length of the longest.
    bits: u32,
}

impl<R: Residues> Moduli<R> {
    pub fn new(primes: &[u64]) -> Self {
        Self {
            primes: R::from_primes(|i| primes[i] as f64),
            reciprocals: R::from_primes(|i| (primes[i] as f64).recip()),
            bits: primes.iter().fold(0, |longest, prime| longest.max(prime.ilog2() + 1)),
        }
    }

    /// The primes of each lane of a vector that is packed with values.
    #[inline(always)]
    pub fn packed(&self) -> Moduli<Lanes> {
        Moduli {
            primes: R::packed(|_| self.primes),
            reciprocals: R::packed(|_| self.reciprocals),
            bits: self.bits,
        }
    }

    /// About the nearest integer to `x / p`, and exactly `x / p` if that is one.
    #[inline(always)]
    pub fn quotient(&self, x: R) -> R {
        x.mul_add(self.reciprocals, R::splat(ROUNDER)) - R::splat(ROUNDER)
    }

    /// A quotient and a residue of an integer `x`, which is below `2^51 * p` in size.
    #[inline(always)]
    pub fn divide(&self, x: R) -> (R, R) {
        let quotient = self.quotient(x);
        (quotient, quotient.mul_add(-self.primes, x))
    }

    /// The *least* residue of an `x` below 2^53. It passes half the prime in size by 1 at most.
    #[inline(always)]
    pub fn residue(&self, x: R) -> R {
        self.divide(x).1
    }

    /// A quotient and a residue of `a * b`, which is below `2^50 * p` in size.
    #[inline(always)]
    pub fn divide_product(&self, a: R, b: R) -> (R, R) {
        let rounded = a * b;
        let (quotient, residue) = self.divide(rounded);
        (quotient, residue + a.mul_add(b, -rounded))
    }

    #[inline(always)]
    pub fn times(&self, a: R, b: R) -> R {
        self.divide_product(a, b).1
    }

    #[inline(always)]
    pub fn least_product(&self, a: R, b: R) -> R {
        self.residue(self.times(a, b))
    }

    /// The least residue of `sum` less a dot product of least residues. Those of `b` are first `widened`.
    ///
    /// The products are added to an offset so large that every partial sum rounds to the same unit, and what
    /// each rounding loses is added up exactly. That takes four instructions. A batch ends while its quotient
    /// by the prime is still about 2^50 at most.
    #[inline(always)]
    pub fn minus_dot<B: Copy>(&self, sum: R, a: &[R], b: &[B], widened: impl Fn(B) -> R) -> R {
        let batch = 1 << (52 - self.bits);
        let offset = R::splat(ROUNDER * (1u64 << (self.bits - 1)) as f64);
        let mut sum = self.residue(sum);
        for (a, b) in a.chunks(batch).zip(b.chunks(batch)) {
            let (mut rounded, mut lost) = (offset, R::default());
            for (&a, &b) in a.iter().zip(b) {
                let next = a.mul_add(widened(b), rounded);
                lost = lost + a.mul_add(widened(b), rounded - next);
                rounded = next;
            }
            sum = self.residue(sum - (self.divide(rounded - offset).1 + lost));
        }
        sum
    }

    /// The least residue of `sum - a * b`.
    #[inline(always)]
    pub fn minus_product(&self, sum: R, a: R, b: R) -> R {
        self.residue(sum - self.times(a, b))
    }

    /// The least residue of `1 / x`, for an `x` that is zero modulo no prime.
    pub fn inverse(&self, x: R) -> R {
        let inverse = |i: usize| {
            let prime = self.primes.by_prime()[i] as i64;
            let inverse = (x.by_prime()[i] as i64).rem_euclid(prime).extended_gcd(&prime).x;
            ((inverse + prime / 2).rem_euclid(prime) - prime / 2) as f64
        };
        R::from_primes(inverse)
    }

    /// The digits of `n` in the base of each prime, lowest first and least in size.
    pub fn digits(&self, n: &BigInt) -> Vec<R> {
        let mut digits: Vec<R> = Vec::new();
        for (lane, prime) in self.primes.by_prime().iter().map(|&prime| prime as i64).enumerate() {
            // Adding half the prime before each division centres the digit.
            let half = prime / 2;
            let mut rest = n.clone();
            let mut place = 0;
            while !rest.is_zero() {
                let (quotient, digit) = (rest + half).div_mod_floor(&prime.into());
                digits.resize(digits.len().max(place + 1), R::default());
                digits[place].by_prime_mut()[lane] =
                    digit.to_f64().expect("below the prime") - half as f64;
                rest = quotient;
                place += 1;
            }
        }
        digits
    }
}

/// Division by a small integer `c`, modulo primes that are 1 modulo `c`.
#[derive(Clone, Copy)]
pub(super) struct Divisor<R> {
    negated: f64,
    /// `(p - 1)/c`, which is an integer, and that over `p`.
    cofactor: R,
    share: R,
}

impl<R: Residues> Divisor<R> {
    pub fn new(c: f64, moduli: &Moduli<R>) -> Self {
        let prime = |i: usize| moduli.primes.by_prime()[i];
        let cofactor = |i: usize| (prime(i) - 1.0) / c;
        Self {
            negated: -c,
            cofactor: R::from_primes(cofactor),
            share: R::from_primes(|i| cofactor(i) / prime(i)),
        }
    }

    /// The same for a vector that is packed with values.
    #[inline(always)]
    pub fn packed(&self) -> Divisor<Lanes> {
        Divisor {
            negated: self.negated,
            cofactor: R::packed(|_| self.cofactor),
            share: R::packed(|_| self.share),
        }
    }

    /// For an `s` below 2^51 in size, the `q` and the residue `y` with `s + c y = q p`.
    ///
    /// For any integer `k`, these can be `q = s - c k` and `y = q (p - 1)/c - k`. Then `y/p` is
    /// `s * share - k`, so the nearest `k` makes `y` small.
    #[inline(always)]
    pub fn cancel(&self, s: R) -> (R, R) {
        let k = s.mul_add(self.share, R::splat(ROUNDER)) - R::splat(ROUNDER);
        let q = k.mul_add(R::splat(self.negated), s);
        (q, q.mul_add(self.cofactor, -k))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dixon::residues::LANES;
    use crate::instructions::Instructions;
    use crate::precision::MAX_PRIME_BITS;
    use crate::primes::primes;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]
        #[test]
        fn a_small_divisor_cancels_exactly(s in -(1i64 << 51)..1 << 51, c in 1..200i64, sign in prop::sample::select(vec![-1, 1]), bits in 26..=MAX_PRIME_BITS) {
            let moduli = Moduli::<Lanes>::new(&primes(bits, c as u64, LANES));
            let (q, y) = Divisor::new((sign * c) as f64, &moduli).cancel(Lanes::splat(s as f64));
            for i in 0..LANES {
                let [q, y, p] = [q, y, moduli.primes].map(|x| x.0[i] as i128);
                prop_assert!(i128::from(s) + i128::from(sign * c) * y == q * p && y.abs() < p);
            }
        }

        /// Terms of the greatest size and of one sign come closest to the limits.
        #[test]
        fn dot_products_agree_with_wide_integers(
            shares in prop::collection::vec(prop_oneof![9 => Just((1.0, 1.0)), 1 => (-1.0..1.0f64, -1.0..1.0f64)], 0..300),
            sign in prop::sample::select(vec![-1.0, 1.0]),
            bits in 26..=MAX_PRIME_BITS,
        ) {
            let prime = primes(bits, 1, 1)[0];
            let least = |share: f64| (share * (prime / 2 + 1) as f64).trunc();
            let (a, b): (Vec<f64>, Vec<f64>) = shares.iter().map(|&(a, b)| (least(a), least(sign * b))).unzip();
            let found = Moduli::<f64>::new(&[prime]).minus_dot(7.0, &a, &b, |own| own);
            let dot: i128 = a.iter().zip(&b).map(|(&a, &b)| a as i128 * b as i128).sum();
            prop_assert!((7 - dot - found as i128) % i128::from(prime) == 0 && found.abs() <= least(1.0));
        }

        #[test]
        fn products_agree_with_wide_integers(a in -1.0..1.0f64, b in -1.0..1.0f64, bits in 26..=MAX_PRIME_BITS) {
            let moduli = Moduli::<Lanes>::new(&primes(bits, 1, LANES));
            let (a, b) = (Lanes::splat((a * 2f64.powi(51)).trunc()), Lanes(moduli.primes.0.map(|prime| (b * prime / 2.0).trunc())));
            let (quotient, residue) = Instructions::best().run(|| moduli.divide_product(a, b));
            for i in 0..LANES {
                let [a, b, q, r, p] = [a, b, quotient, residue, moduli.primes].map(|x| x.0[i] as i128);
                prop_assert!(a * b == q * p + r && r.abs() < p);
            }
        }
    }
}

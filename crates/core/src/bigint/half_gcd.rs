//! The half-gcd: Euclid's algorithm in quasi-linear time, stopped part of the way (Lehmer, 1938;
//! Schönhage, 1971), and rational reconstruction by it (Wang, 1981).
//!
//! The first k bits of quotients depend only on the leading 2k bits, so they come from a recursive
//! call on those. Every change is unimodular, so a slightly wrong quotient does no harm. For n bits
//! the cost is that of log n products.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use num_bigint::BigInt;
use num_traits::Signed;

use super::{from_dashu, to_dashu};

/// The leading bits decide this many fewer bits of quotients than they could, to absorb errors.
const MARGIN: usize = 8;
/// With this many bits to take, the leading ones fit machine words.
const WORD_STEP: usize = 56;

/// The multiples of two numbers that sum to a third.
type Multiples = [IBig; 2];

/// Two remainders, the greater first, and how each is made from the two inputs.
struct Reduction {
    remainders: [IBig; 2],
    multiples: [Multiples; 2],
}

/// A fraction `(numerator, denominator)` that is `residue` modulo `modulus`, with at most `bits`
/// bits in the numerator and, if there is a much shorter one than most, the least denominator.
pub fn reconstruct(residue: &BigInt, modulus: &BigInt, bits: u64) -> (BigInt, BigInt) {
    // Nothing asks for the multiples of the modulus, and as zeros they cost nothing.
    let start = Reduction::of_sizes(modulus, residue, [[0, 0], [0, 1]]);
    let Reduction { remainders: [_, numerator], multiples: [_, [_, denominator]] } =
        start.until(bits as usize);
    let sign = if denominator < IBig::ZERO { -residue.signum() } else { residue.signum() };
    (size(numerator) * sign, size(denominator))
}

/// Two numbers with the gcd of `a` and the smaller `b`, of which the second has at most `stop` bits.
pub(super) fn remainders(a: &BigInt, b: &BigInt, stop: u64) -> [BigInt; 2] {
    Reduction::of_sizes(a, b, [[0; 2]; 2]).until(stop as usize).remainders.map(size)
}

fn size(n: IBig) -> BigInt {
    from_dashu(&n.into_parts().1).into()
}

impl Reduction {
    fn new(remainders: [IBig; 2], multiples: [[i128; 2]; 2]) -> Self {
        Self { remainders, multiples: multiples.map(|row| row.map(IBig::from)) }
    }

    fn of_sizes(a: &BigInt, b: &BigInt, multiples: [[i128; 2]; 2]) -> Self {
        Self::new([a, b].map(|n| to_dashu(n).into()), multiples)
    }

    /// The reduction of `a >= b >= 0` until just the second has at most `stop` bits.
    fn of(remainders: [IBig; 2], stop: usize) -> Self {
        let [Ok(a), Ok(b)] = remainders.each_ref().map(i128::try_from) else {
            return Self::new(remainders, [[1, 0], [0, 1]]).until(stop);
        };
        let (mut previous, mut current) = ([a, 1, 0], [b, 0, 1]);
        while current[0] >> stop.min(127) != 0 {
            let quotient = previous[0] / current[0];
            (previous, current) = (current, [0, 1, 2].map(|i| previous[i] - quotient * current[i]));
        }
        let rows = [previous, current];
        Self::new(rows.map(|[remainder, ..]| remainder.into()), rows.map(|[_, x, y]| [x, y]))
    }

    fn until(mut self, stop: usize) -> Self {
        while self.remainders[1].bit_len() > stop {
            let step = self.next_step(stop);
            self = self.followed_by(step);
        }
        self
    }

    /// Two shorter numbers: as the leading bits suggest, or by one division.
    fn next_step(&self, stop: usize) -> Self {
        let [a, b] = &self.remainders;
        let length = a.bit_len();
        let taken = (length - stop).min((length / 4).max(WORD_STEP));
        let dropped = length.saturating_sub(2 * taken + MARGIN);
        let is_balanced = b.bit_len() + taken > length + 2 * MARGIN;
        if dropped == 0 || !is_balanced {
            let quotient = a / b;
            return Self {
                remainders: [b.clone(), a - &quotient * b],
                multiples: [[IBig::ZERO, IBig::ONE], [IBig::ONE, -quotient]],
            };
        }

        let high = [a >> dropped, b >> dropped];
        let low = [a - (&high[0] << dropped), b - (&high[1] << dropped)];
        let mut step = Self::of(high, length - dropped - taken + MARGIN);
        for (remainder, [x, y]) in step.remainders.iter_mut().zip(&step.multiples) {
            *remainder = (&*remainder << dropped) + x * &low[0] + y * &low[1];
        }
        step.put_in_order();
        step
    }

    /// A wrong quotient may have left a remainder negative, or the smaller one first.
    fn put_in_order(&mut self) {
        for (remainder, multiples) in self.remainders.iter_mut().zip(&mut self.multiples) {
            if *remainder < IBig::ZERO {
                *remainder = -&*remainder;
                *multiples = multiples.each_ref().map(|multiple| -multiple);
            }
        }
        if self.remainders[0] < self.remainders[1] {
            self.remainders.swap(0, 1);
            self.multiples.swap(0, 1);
        }
    }

    fn followed_by(self, step: Self) -> Self {
        let [first, second] = &self.multiples;
        let combined = |[x, y]: Multiples| [0, 1].map(|i| &x * &first[i] + &y * &second[i]);
        Self { remainders: step.remainders, multiples: step.multiples.map(combined) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_integer::Integer;
    use proptest::prelude::*;

    fn natural() -> impl Strategy<Value = BigInt> {
        prop::collection::vec(any::<u8>(), 0..300)
            .prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes).abs() + 1)
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        #[test]
        fn keeps_the_gcd(a in natural(), b in natural(), c in natural(), stop in 0..3000u64) {
            let (a, b) = (a.clone().max(b.clone()) * &c, a.min(b) * &c);
            let [x, y] = remainders(&a, &b, stop);
            prop_assert!(y.bits() <= stop);
            let (numerator, denominator) = reconstruct(&b, &a, stop);
            prop_assert!(numerator.abs() == y && (denominator * &b - numerator).is_multiple_of(&a));
            prop_assert_eq!(x.gcd(&y), a.gcd(&b));
        }

        #[test]
        fn recovers_a_fraction(n in natural(), d in natural()) {
            let (n, d) = (-&n / n.gcd(&d), &d / n.gcd(&d));
            let modulus = BigInt::from(1_000_003).pow((n.bits().max(d.bits()) / 9 + 3) as u32);
            let residue = (&n * d.modinv(&modulus).unwrap()).mod_floor(&modulus);
            prop_assert_eq!(reconstruct(&residue, &modulus, modulus.bits() / 2), (n, d));
        }
    }
}

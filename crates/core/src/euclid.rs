//! Euclid's algorithm in quasi-linear time, stopped part of the way.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::long::product;

/// A remainder, and the multiples of the two inputs that sum to it.
type Row = (BigInt, [BigInt; 2]);

/// The leading bits decide this many fewer bits of quotients than they could, to absorb errors.
const MARGIN: u64 = 8;

/// A fraction `(numerator, denominator)` that is `residue` modulo `modulus`, with at most `bits`
/// bits in the numerator and, if there is a much shorter one than most, the least denominator.
pub fn reconstruct(residue: &BigInt, modulus: &BigInt, bits: u64) -> (BigInt, BigInt) {
    let [_, (remainder, [_, multiple])] = remainders(modulus.clone(), residue.abs(), bits);
    (remainder * multiple.signum() * residue.signum(), multiple.abs())
}

/// Two remainders with the gcd of `a >= b >= 0`, of which just the second has at most `stop` bits.
///
/// The first `k` bits of quotients depend only on the leading `2k` bits, so they come from a
/// recursive call on those. Every change is unimodular, so a slightly wrong quotient does no harm.
pub(crate) fn remainders(a: BigInt, b: BigInt, stop: u64) -> [Row; 2] {
    if let (Some(a), Some(b)) = (a.to_i128(), b.to_i128()) {
        let mut rows = [[a, 1, 0], [b, 0, 1]];
        while rows[1][0] >> stop.min(127) != 0 {
            let quotient = rows[0][0] / rows[1][0];
            rows = [rows[1], [0, 1, 2].map(|i| rows[0][i] - quotient * rows[1][i])];
        }
        return rows.map(|[r, x, y]| (r.into(), [x.into(), y.into()]));
    }
    let mut rows: [Row; 2] = [(a, [1.into(), 0.into()]), (b, [0.into(), 1.into()])];
    while rows[1].0.bits() > stop {
        let length = rows[0].0.bits();
        let take = (length - stop).min((length / 4).max(56));
        let shift = length.saturating_sub(2 * take + MARGIN);
        let step = if shift > 0 && rows[1].0.bits() + take > length + 2 * MARGIN {
            remainders(&rows[0].0 >> shift, &rows[1].0 >> shift, length - shift - take + MARGIN)
                .map(|row| row.1)
        } else {
            [[0.into(), 1.into()], [1.into(), -(&rows[0].0 / &rows[1].0)]]
        };
        rows = step.map(|[x, y]| {
            let mix = |a: &BigInt, b: &BigInt| product(&x, a) + product(&y, b);
            let (remainder, multiples) =
                (mix(&rows[0].0, &rows[1].0), [0, 1].map(|i| mix(&rows[0].1[i], &rows[1].1[i])));
            if remainder.is_negative() {
                (-remainder, multiples.map(|m| -m))
            } else {
                (remainder, multiples)
            }
        });
        if rows[0].0 < rows[1].0 {
            rows.swap(0, 1);
        }
    }
    rows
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
            let [(x, _), (y, [i, j])] = remainders(a.clone(), b.clone(), stop);
            prop_assert!(y.bits() <= stop);
            prop_assert_eq!(i * &a + j * &b, y.clone());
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

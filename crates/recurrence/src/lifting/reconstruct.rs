//! From digits to fractions.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use walkform_core::long::{product, reconstruct, remainder};

use super::each;
use super::group::Lift;
use super::lanes::LANES;
use crate::lumping::scrambled;

/// A fraction is believed when it is this many bits shorter than a chance one.
const CONFIDENCE: u64 = 40;
/// The bits allowed for factors of a seed's denominator that cancel in the mixture of all seeds.
const CANCELLED: u64 = 96;

/// A prime, for reading digits in its base.
struct Base {
    /// The prime to the powers 1, 2, 4, …
    squares: Vec<BigInt>,
    /// The prime to the number of places.
    modulus: BigInt,
}

impl Base {
    fn new(prime: u64, places: usize) -> Self {
        let mut squares = vec![BigInt::from(prime)];
        (0..places.ilog2() as usize).for_each(|k| squares.push(product(&squares[k], &squares[k])));
        let chosen = squares.iter().enumerate().filter(|(k, _)| places >> k & 1 == 1);
        Self {
            modulus: chosen.fold(BigInt::one(), |all, (_, square)| product(&all, square)),
            squares,
        }
    }

    fn value(&self, digits: &[i128]) -> BigInt {
        if digits.len() <= 16 {
            return digits.iter().rfold(BigInt::ZERO, |sum, &digit| sum * &self.squares[0] + digit);
        }
        let height = (digits.len() - 1).ilog2();
        let (low, high) = digits.split_at(1 << height);
        self.value(low) + product(&self.value(high), &self.squares[height as usize])
    }

    /// Newton's iteration doubles the digits of an inverse.
    fn inverse(&self, n: &BigInt) -> BigInt {
        let start =
            (n % &self.squares[0]).modinv(&self.squares[0]).expect("the primes are distinct");
        let step = |inverse: BigInt, power: &BigInt| {
            remainder(
                &product(
                    &inverse,
                    &(2 - remainder(&product(&remainder(n, power), &inverse), power)),
                ),
                power,
            )
        };
        self.squares.iter().skip(1).chain([&self.modulus]).fold(start, step)
    }
}

/// Turns a number's first digits in the base of each prime into one residue, by the Chinese
/// remainder theorem.
struct Remainders {
    /// Each base, and what its residue is multiplied by.
    shares: Vec<(Base, BigInt)>,
    /// The moduli, the products of their pairs, and so on up to the product of all.
    tree: Vec<Vec<BigInt>>,
    places: usize,
}

impl Remainders {
    /// Its residues come out multiplied by `multiplier`.
    fn new(primes: &[u64], places: usize, multiplier: &BigInt, parallel: bool) -> Self {
        let bases = Vec::from_iter(primes.iter().map(|&prime| Base::new(prime, places)));
        let mut tree = vec![Vec::from_iter(bases.iter().map(|base| base.modulus.clone()))];
        while let Some(level) = tree.last().filter(|level| level.len() > 1) {
            tree.push(
                level
                    .chunks(2)
                    .map(|pair| {
                        pair.get(1).map_or_else(|| pair[0].clone(), |b| product(&pair[0], b))
                    })
                    .collect(),
            );
        }
        let share = |(i, base): (usize, Base)| {
            let times = |a: BigInt, b: &BigInt| {
                remainder(&product(&a, &remainder(b, &base.modulus)), &base.modulus)
            };
            let siblings =
                tree.iter().enumerate().filter_map(|(height, level)| level.get(i >> height ^ 1));
            let factor = times(base.inverse(&siblings.fold(BigInt::one(), times)), multiplier);
            (base, factor)
        };
        Self {
            shares: each(bases.into_iter().enumerate().collect(), parallel, share),
            tree,
            places,
        }
    }

    fn modulus(&self) -> &BigInt {
        &self.tree[self.tree.len() - 1][0]
    }

    /// The least residue of the number with `digit(prime, place)`.
    fn residue(&self, digit: impl Fn(usize, usize) -> i128) -> BigInt {
        let scaled = |(i, (base, factor)): (usize, &(Base, BigInt))| {
            let digits: Vec<i128> = (0..self.places).map(|place| digit(i, place)).collect();
            remainder(&product(&base.value(&digits), factor), &base.modulus)
        };
        let mut sums: Vec<BigInt> = self.shares.iter().enumerate().map(scaled).collect();
        for moduli in &self.tree[..self.tree.len() - 1] {
            let merge = |(sums, moduli): (&[BigInt], &[BigInt])| match (sums, moduli) {
                ([x, y], [m, n]) => product(x, n) + product(y, m),
                _ => sums[0].clone(),
            };
            sums = sums.chunks(2).zip(moduli.chunks(2)).map(merge).collect();
        }
        least(&sums[0], self.modulus())
    }
}

fn least(n: &BigInt, modulus: &BigInt) -> BigInt {
    let half: BigInt = modulus >> 1;
    remainder(&(n + &half), modulus) - half
}

/// The first digits of some kept unknowns. A *value* is one of them at one level.
pub(super) struct Digits<'a> {
    pub lifts: &'a [Lift],
    pub primes: &'a [u64],
    pub places: usize,
    pub kept: &'a [usize],
}

/// Numerators over one denominator, by unknown and then by level.
pub(crate) type Fractions = (Vec<Vec<BigInt>>, BigInt);

impl Digits<'_> {
    fn values(&self) -> Vec<(usize, usize)> {
        self.kept
            .iter()
            .flat_map(|&unknown| (0..self.lifts[0].levels.len()).map(move |level| (unknown, level)))
            .collect()
    }

    fn digit(&self, (unknown, level): (usize, usize), prime: usize, place: usize) -> i128 {
        (self.lifts[prime / LANES].levels[level].digits[place][unknown].0[prime % LANES] as i64)
            .into()
    }

    /// The fractions that the digits probably spell, if they suffice.
    ///
    /// One reconstruction, of a random mixture of the values, finds the denominator. The numerators
    /// are then only half as long as the digits, and need only half of them.
    pub fn fractions(&self) -> Option<Fractions> {
        let (values, parallel) = (self.values(), self.lifts.len() > 1);
        let all = Remainders::new(self.primes, self.places, &BigInt::one(), parallel);
        let weight = |number: usize| match values.len() {
            1 => 1,
            count => i128::from(scrambled((number + self.places * count) as u64) >> 44) + 1,
        };
        let weighted = Vec::from_iter(
            values.iter().enumerate().map(|(number, &value)| (weight(number), value)),
        );
        let mixture = all.residue(|prime, place| {
            weighted.iter().map(|&(weight, value)| weight * self.digit(value, prime, place)).sum()
        });
        let bits = all.modulus().bits();
        let (numerator, mut denominator) = reconstruct(&mixture, all.modulus(), bits / 2);
        if numerator.bits() + denominator.bits() + CONFIDENCE > bits {
            return None;
        } else if values.len() == 1 {
            return Some((vec![vec![numerator]], denominator));
        }

        let needed = numerator.bits().max(denominator.bits()) + 2 * CANCELLED + CONFIDENCE;
        let half = Remainders::new(
            self.primes,
            self.places.min((needed * self.places as u64 / bits) as usize + 1),
            &denominator,
            parallel,
        );
        let (modulus, cancelled) = (half.modulus(), CANCELLED.min(bits / 4));
        let room = modulus.bits() - cancelled - CONFIDENCE;
        let mut numerators = each(values, parallel, |value| {
            half.residue(|prime, place| self.digit(value, prime, place))
        });
        for value in 0..numerators.len() {
            if numerators[value].bits() > room {
                let (_, missing) = reconstruct(&numerators[value], modulus, room);
                if missing.bits() > cancelled || !missing.is_positive() {
                    return None;
                }
                numerators
                    .iter_mut()
                    .for_each(|numerator| *numerator = least(&(&*numerator * &missing), modulus));
                denominator *= missing;
            }
        }
        Some((
            numerators.chunks(self.lifts[0].levels.len()).map(<[_]>::to_vec).collect(),
            denominator,
        ))
    }

    /// Whether the fractions have all these digits, in the base of every prime.
    pub fn spell(&self, (numerators, denominator): &Fractions) -> bool {
        let agrees = |(i, &prime): (usize, &u64)| {
            let base = Base::new(prime, self.places);
            let denominator = remainder(denominator, &base.modulus);
            self.values().into_iter().zip(numerators.iter().flatten()).all(|(value, numerator)| {
                let digits =
                    Vec::from_iter((0..self.places).map(|place| self.digit(value, i, place)));
                remainder(&(product(&base.value(&digits), &denominator) - numerator), &base.modulus)
                    .is_zero()
            })
        };
        !each(self.primes.iter().enumerate().collect(), self.lifts.len() > 1, agrees)
            .contains(&false)
    }
}

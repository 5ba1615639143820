//! From digits to fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use walkform_core::long::{product, reconstruct};

use super::each;
use super::group::{Group, Lift};
use super::lanes::LANES;
use crate::lumping::scrambled;

/// A fraction is believed when it is this many bits shorter than a chance one.
const CONFIDENCE: u64 = 40;
/// The bits allowed for factors of a seed's denominator that cancel in the mixture of all seeds.
const CANCELLED: u64 = 96;

/// One prime's share in the Chinese remainder theorem.
struct Share {
    prime: BigInt,
    /// The prime to the powers 1, 2, 4, …
    squares: Vec<BigInt>,
    modulus: BigInt,
    /// What its residue is multiplied by.
    factor: BigInt,
}

/// Turns a number's first digits in the base of each prime into one residue.
struct Remainders {
    shares: Vec<Share>,
    /// The moduli, the products of their pairs, and so on up to the product of all.
    tree: Vec<Vec<BigInt>>,
    places: usize,
}

impl Remainders {
    /// Its residues come out multiplied by `multiplier`.
    fn new(primes: &[u64], places: usize, multiplier: &BigInt, parallel: bool) -> Self {
        let mut tree = vec![Vec::from_iter(
            primes.iter().map(|&prime| BigInt::from(prime).pow(places as u32)),
        )];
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
        let share = |i: usize| {
            let (prime, modulus) = (BigInt::from(primes[i]), tree[0][i].clone());
            let squares: Vec<_> =
                std::iter::successors(Some(prime.clone()), |p| Some(product(p, p)))
                    .take(places.ilog2() as usize + 1)
                    .collect();
            let siblings =
                tree.iter().enumerate().filter_map(|(height, level)| level.get(i >> height ^ 1));
            let others = siblings.fold(BigInt::one(), |all, sibling| {
                product(&all, &(sibling % &modulus)) % &modulus
            });
            // Newton's iteration doubles the digits of the inverse.
            let start = (&others % &prime).modinv(&prime).expect("the primes are distinct");
            let inverse = squares.iter().skip(1).chain([&modulus]).fold(start, |inverse, power| {
                product(&inverse, &(2 - product(&(&others % power), &inverse) % power)) % power
            });
            Share {
                factor: product(&inverse, &(multiplier % &modulus)) % &modulus,
                prime,
                squares,
                modulus,
            }
        };
        Self { shares: each((0..primes.len()).collect(), parallel, share), tree, places }
    }

    fn modulus(&self) -> &BigInt {
        &self.tree[self.tree.len() - 1][0]
    }

    /// The least residue of the number with `digit(prime, place)`.
    fn residue(&self, digit: impl Fn(usize, usize) -> i128) -> BigInt {
        let scaled = |(i, share): (usize, &Share)| {
            let digits: Vec<i128> = (0..self.places).map(|place| digit(i, place)).collect();
            product(&share.value(&digits), &share.factor) % &share.modulus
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

impl Share {
    fn value(&self, digits: &[i128]) -> BigInt {
        if digits.len() <= 16 {
            return digits.iter().rfold(BigInt::ZERO, |sum, &digit| sum * &self.prime + digit);
        }
        let height = (digits.len() - 1).ilog2();
        let (low, high) = digits.split_at(1 << height);
        self.value(low) + product(&self.value(high), &self.squares[height as usize])
    }
}

fn least(n: &BigInt, modulus: &BigInt) -> BigInt {
    let half: BigInt = modulus >> 1;
    (n + &half).mod_floor(modulus) - half
}

/// The first digits of some kept unknowns. A *value* is one of them at one level.
pub(super) struct Digits<'a> {
    lifts: &'a [Lift],
    primes: Vec<u64>,
    all: Remainders,
}

/// Numerators over one denominator, by unknown and then by level.
pub(crate) type Fractions = (Vec<Vec<BigInt>>, BigInt);

impl<'a> Digits<'a> {
    pub fn new(groups: &[Group], lifts: &'a [Lift], places: usize) -> Self {
        let primes = Vec::from_iter(
            groups.iter().flat_map(|group| group.kernel.moduli.primes.0).map(|prime| prime as u64),
        );
        Self {
            lifts,
            all: Remainders::new(&primes, places, &BigInt::one(), groups.len() > 1),
            primes,
        }
    }

    /// The modulus is at least 2 to this power.
    pub fn bits(&self) -> u64 {
        self.all.modulus().bits() - 1
    }

    fn values(&self, kept: &[usize]) -> Vec<(usize, usize)> {
        kept.iter()
            .flat_map(|&unknown| (0..self.lifts[0].levels.len()).map(move |level| (unknown, level)))
            .collect()
    }

    fn digit(&self, (unknown, level): (usize, usize), prime: usize, place: usize) -> i128 {
        (self.lifts[prime / LANES].levels[level].digits[place][unknown].0[prime % LANES] as i64)
            .into()
    }

    /// The likely common denominator of the `kept` unknowns, and the bits in their fractions. One
    /// reconstruction finds it, of a random mixture of them.
    pub fn denominator(&self, kept: &[usize]) -> Option<(BigInt, u64)> {
        let values = self.values(kept);
        let weight = |number: usize| {
            i128::from(scrambled((number + self.all.places * values.len()) as u64) >> 44) + 1
        };
        let weighted = Vec::from_iter(
            values.iter().enumerate().map(|(number, &value)| (weight(number), value)),
        );
        let mixture = self.all.residue(|prime, place| {
            weighted.iter().map(|&(weight, value)| weight * self.digit(value, prime, place)).sum()
        });
        let (numerator, denominator) = reconstruct(&mixture, self.all.modulus(), self.bits() / 2);
        let length = numerator.bits().max(denominator.bits()) + 2 * CANCELLED + CONFIDENCE;
        (numerator.bits() + denominator.bits() + CONFIDENCE <= self.bits())
            .then_some((denominator, length))
    }

    /// Fractions that agree with the `kept` unknowns on all the digits.
    pub fn fractions(
        &self,
        kept: &[usize],
        (denominator, length): &(BigInt, u64),
    ) -> Option<Fractions> {
        self.over(&self.all, denominator, denominator.clone(), kept, *length)
    }

    /// Likely fractions. A numerator is half as long as the digits, and needs only half of them.
    pub fn likely_fractions(
        &self,
        kept: &[usize],
        (denominator, length): (BigInt, u64),
    ) -> Option<Fractions> {
        let places =
            self.all.places.min((length * self.all.places as u64 / self.bits()) as usize + 1);
        self.over(
            &Remainders::new(&self.primes, places, &denominator, self.lifts.len() > 1),
            &BigInt::one(),
            denominator,
            kept,
            length,
        )
    }

    /// The `remainders` times `factor` are the numerators over `denominator`.
    fn over(
        &self,
        remainders: &Remainders,
        factor: &BigInt,
        mut denominator: BigInt,
        kept: &[usize],
        length: u64,
    ) -> Option<Fractions> {
        let (modulus, cancelled) = (remainders.modulus(), CANCELLED.min(self.bits() / 4));
        let room = length.min(modulus.bits()) - cancelled - CONFIDENCE;
        let numerator = |value| {
            least(
                &product(
                    &remainders.residue(|prime, place| self.digit(value, prime, place)),
                    factor,
                ),
                modulus,
            )
        };
        let mut numerators = each(self.values(kept), self.lifts.len() > 1, numerator);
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
}

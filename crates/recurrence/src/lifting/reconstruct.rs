//! From the digits of the seeds to fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use walkform_core::long::{product, reconstruct};

use super::each;
use super::group::{Digits, Group};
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

/// The numerators of each seed at each level, and their denominator, if the digits suffice.
///
/// One reconstruction, of a random mixture of the seeds, finds the denominator. The numerators are
/// then only half as long as the digits, and need only half of them.
pub(super) fn seeds(
    groups: &[Group],
    lifts: &[Digits],
    places: usize,
    depth: usize,
) -> Option<(Vec<Vec<BigInt>>, BigInt)> {
    let primes: Vec<u64> = groups
        .iter()
        .flat_map(|group| group.kernel.moduli.primes.0)
        .map(|prime| prime as u64)
        .collect();
    let (count, parallel) = (lifts[0].of_seeds.len() / places, groups.len() > 1);
    let digit = |value: usize, prime: usize, place: usize| {
        lifts[prime / LANES].of_seeds[place * count + value].0[prime % LANES] as i64
    };
    let weights: Vec<i64> = (0..count)
        .map(|value| (scrambled((value + places * count) as u64) >> 44) as i64 + 1)
        .collect();

    let all = Remainders::new(&primes, places, &BigInt::one(), parallel);
    let mixture = all.residue(|prime, place| {
        weights
            .iter()
            .enumerate()
            .map(|(value, &weight)| i128::from(weight) * i128::from(digit(value, prime, place)))
            .sum()
    });
    let bits = all.modulus().bits();
    let (numerator, mut denominator) = reconstruct(&mixture, all.modulus(), bits / 2);
    if numerator.bits() + denominator.bits() + CONFIDENCE > bits {
        return None;
    }

    let needed = numerator.bits().max(denominator.bits()) + 2 * CANCELLED + CONFIDENCE;
    let half = Remainders::new(
        &primes,
        places.min((needed * places as u64 / bits) as usize + 1),
        &denominator,
        parallel,
    );
    let room = half.modulus().bits() - CANCELLED.min(bits / 4) - CONFIDENCE;
    let mut numerators = each((0..count).collect(), parallel, |value| {
        half.residue(|prime, place| digit(value, prime, place).into())
    });
    for value in 0..count {
        if numerators[value].bits() > room {
            let (_, missing) = reconstruct(&numerators[value], half.modulus(), room);
            if missing.bits() > CANCELLED.min(bits / 4) || !missing.is_positive() {
                return None;
            }
            numerators.iter_mut().for_each(|numerator| {
                *numerator = least(&(&*numerator * &missing), half.modulus())
            });
            denominator *= missing;
        }
    }
    let size = count / depth;
    Some((
        (0..size).map(|seed| numerators[seed..].iter().step_by(size).cloned().collect()).collect(),
        denominator,
    ))
}

//! The sum over the modes as a fraction, from primes that have its sines and its square roots.
//!
//! A prime that is 1 modulo 2 N has the cosines of `k pi/N`, and half of them have `sqrt(d/u)`. There each
//! mode costs log M products. The product of the modes' determinants is a multiple of the denominator.
//! Modes that vanish at the start are left out of it, along the box as well as across: the others span a
//! lattice that the matrix keeps, and on that it has integer entries and just this determinant.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use walkform_core::{Domain, Prime, Rational, Residues, Scalar, bigint};
use walkform_recurrence::{Monitor, modular};

use super::mode::{self, Lucas, power};
use super::wave::{Angle, Wave, at_the_start};
use super::{Axis, Separable};
use crate::engines::grid::refusal::Attempt;

const MAX_MODES: u64 = 1 << 22;
/// The longest numerator, which is the limit on any number.
const MAX_BITS: f64 = (1 << 25) as f64;
const MAX_PERIOD: u64 = 1 << 31;
const MAX_SECONDS: f64 = 1e5;

pub(super) struct Plan<'a> {
    walk: &'a Separable,
    /// For each axis across, its k in each mode that does not vanish at the start.
    indices: Vec<Vec<u64>>,
    period: u64,
    /// What makes the chances whole, and what makes the worths so.
    scale: BigInt,
    worth_scale: BigInt,
    /// A bound on those of any numerator, and of the determinant.
    bits: u64,
}

fn fraction(value: &Scalar) -> &Rational {
    value.as_rational().expect("the constants are fractions")
}

fn common_denominator<'a>(values: impl Iterator<Item = &'a Scalar>) -> BigInt {
    values.fold(BigInt::one(), |all, own| all.lcm(&fraction(own).denominator()))
}

impl<'a> Plan<'a> {
    /// There is none if it is too long.
    pub fn new(walk: &'a Separable) -> Option<Self> {
        walk.modes().filter(|&modes| modes as u64 <= MAX_MODES)?;
        let mut indices: Vec<Vec<u64>> = Vec::new();
        for [size, start] in walk.across.iter().map(Axis::numbers) {
            let own = Vec::from_iter((1..size).filter(|k| !(k * start).is_multiple_of(size)));
            let copies = indices.first().map_or(1, Vec::len);
            indices.iter_mut().for_each(|earlier| *earlier = earlier.repeat(own.len()));
            indices.push(own.into_iter().flat_map(|k| std::iter::repeat_n(k, copies)).collect());
        }
        let mut plan = Self {
            walk,
            indices,
            period: walk.across.iter().fold(2, |all: u64, axis| all.lcm(&(2 * axis.numbers()[0]))),
            scale: common_denominator(
                walk.axes().flat_map(|axis| &axis.chances).chain([&walk.diagonal]),
            ),
            worth_scale: common_denominator(walk.axes().flat_map(|axis| &axis.worth)),
            bits: 0,
        };
        plan.bits = Some(plan.bound()).filter(|bits| *bits < MAX_BITS)? as u64;
        (plan.period < MAX_PERIOD && plan.seconds() < MAX_SECONDS).then_some(plan)
    }

    fn modes(&self) -> usize {
        self.indices[0].len()
    }

    /// The determinant of a mode is at most `M root^(M - g)`, for the greater root of its recurrence. Each
    /// level is at most `M^2/(l + r)` times the one before, since that bounds the duration.
    fn bound(&self) -> f64 {
        let double = |own: &Scalar| fraction(own).to_f64();
        let product = |axis: &Axis| double(&(&axis.chances[0] * &axis.chances[1]));
        let (walk, [size, start]) = (self.walk, self.walk.along.numbers());
        let scale = Rational::from(self.scale.clone()).to_f64();
        let of_a_mode = |mode: usize| {
            let across = walk.across.iter().zip(&self.indices).map(|(axis, indices)| {
                let angle = std::f64::consts::PI * indices[mode] as f64 / axis.numbers()[0] as f64;
                2.0 * product(axis).sqrt().copysign(double(&axis.chances[1])) * angle.cos()
            });
            let half = (double(&walk.diagonal) - across.sum::<f64>()).abs() / 2.0
                + 1e-12 * double(&walk.diagonal).abs();
            let root = half + (half * half - product(&walk.along)).max(0.0).sqrt();
            (size - size.gcd(&start)) as f64 * ((scale * root).log2() + 1e-5) + (size as f64).log2()
        };
        let pace =
            double(&((&walk.along.chances[0] + &walk.along.chances[1]) / &walk.task.discount));
        let duration = ((size as f64).powi(2) / pace).log2().max(0.0);
        let worth = walk
            .axes()
            .flat_map(|axis| &axis.worth)
            .map(|own| fraction(own).numerator().bits())
            .max();
        let determinant = (0..self.modes()).map(of_a_mode).sum::<f64>().max(0.0);
        walk.count() as f64 * (determinant + duration)
            + (worth.unwrap_or(0) + self.worth_scale.bits() + 8) as f64
    }

    pub fn seconds(&self) -> f64 {
        let (primes, levels) =
            ((self.bits / modular::PRIME_BITS + 1) as f64, self.walk.count() as f64);
        let doublings = (self.walk.along.numbers()[0] as f64).log2() + 4.0;
        primes * (1e-4 + 3e-8 * self.modes() as f64 * doublings * levels * levels)
            + 1e-7 * primes.powf(1.6) * levels
    }

    /// The unknown levels.
    pub fn levels(&self, monitor: &Monitor) -> Attempt<Vec<Scalar>> {
        monitor.forecast(self.seconds())?;
        let mut numerators =
            modular::integers(self.bits, self.period, monitor, |prime| self.modulo(prime))?;
        let (determinant, mut denominator) = (numerators.remove(0), self.worth_scale.clone());
        let level = |numerator: BigInt| {
            monitor.report("reducing", 0, None)?;
            denominator = bigint::product(&denominator, &determinant);
            Ok(Rational::new(numerator, denominator.clone()).into())
        };
        numerators.into_iter().map(level).collect()
    }

    /// The determinant and then each numerator, unless the `prime` lacks a root or divides a divisor.
    fn modulo(&self, prime: Prime) -> Option<Vec<u64>> {
        let (walk, number) = (self.walk, |own: &Scalar| prime.fraction(fraction(own)));
        let tilts = walk
            .across
            .iter()
            .map(|axis| prime.sqrt(fraction(&(&axis.chances[0] / &axis.chances[1]))));
        let tilts: Vec<Residues> = tilts.collect::<Option<_>>()?;
        let wave = |((axis, indices), tilt): ((&Axis, &Vec<u64>), Residues)| {
            Wave::new(axis, angle(axis, indices, tilt, prime)?, &number)
        };
        let waves: Vec<_> =
            walk.across.iter().zip(&self.indices).zip(tilts).map(wave).collect::<Option<_>>()?;

        let ([size, start], diagonal) = (walk.along.numbers(), walk.diagonal_of(&waves, &number)?);
        let chances = [number(&walk.along.chances[0])?, number(&walk.along.chances[1])?];
        let lucas = Lucas::new(&diagonal, &chances, walk.count())?;
        let terms = lucas.terms(size, start);
        let levels = mode::levels(
            &terms,
            &walk.loss(&diagonal, &number)?,
            &walk.data(&waves, &number)?,
            walk.count(),
        )?;

        let shared = size.gcd(&start);
        let vanishing = if shared == start {
            terms.behind.coefficient(0)
        } else {
            lucas.at(shared).coefficient(0)
        };
        let each = terms.whole.coefficient(0).divided_by(&vanishing)?
            * power(&(prime.integer(&self.scale) * &chances[1]), size - shared);
        let determinant = each.product(prime, self.modes());
        let (mut found, mut denominator) =
            (vec![determinant.first(prime)], prime.integer(&self.worth_scale));
        for level in levels {
            denominator = denominator * &determinant;
            found.push(
                ((level * at_the_start(&waves)).sum(prime, self.modes()) * &denominator)
                    .first(prime),
            );
        }
        Some(found)
    }
}

/// Each sine is found times i, and the one at the start times -i, so that their product is right.
fn angle(axis: &Axis, indices: &[u64], tilt: Residues, prime: Prime) -> Option<Angle<Residues>> {
    let [size, start] = axis.numbers();
    let (roots, half) = (prime.roots_of_unity(2 * size), prime.fraction(&Rational::new(1, 2))?);
    let turned =
        |multiple: u64| roots.chosen(indices.iter().map(|k| (k * multiple % (2 * size)) as usize));
    let (forwards, backwards) = (turned(1), turned(2 * size - 1));
    let far = turned(size).divided_by(&power(&tilt, size))?;
    Some(Angle {
        coupling: prime.fraction(fraction(&axis.chances[1]))? * &tilt,
        sine: (&forwards - &backwards) * &half,
        cosine: (forwards + backwards) * &half,
        at_the_start: (turned(2 * size - start) - turned(start)) * (half * power(&tilt, start)),
        walls: Residues::one() - &far,
        far,
        tilt,
    })
}

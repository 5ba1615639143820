//! From digits to fractions, by rational reconstruction (Wang, 1981).
//!
//! One reconstruction, of a random mixture of the values, finds their common denominator. The
//! numerators are then only half as long as the digits, and need only half of them. So the cost is
//! one half-gcd in all, and one Chinese remaindering for each value. The result is only a suggestion.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use walkform_core::bigint::{product, reconstruct, remainder};

use super::group::Lift;
use super::residues::Residues;
use crate::chinese_remainder::{Base, ChineseRemainder};
use crate::splitmix::scrambled;
use crate::system::Fractions;
use crate::threads::Threads;

/// A fraction is believed when it is this many bits shorter than a chance one.
const CONFIDENCE: u64 = 40;
/// The bits allowed for factors of a value's denominator that cancel in the mixture.
const CANCELLED: u64 = 96;
const WEIGHT_BITS: u32 = 20;

/// One kept unknown at one level.
#[derive(Clone, Copy)]
struct Value {
    kept: usize,
    level: usize,
}

/// The first digits of some values.
pub(super) struct Digits<'a, R> {
    lifts: &'a [Lift<R>],
    primes: &'a [u64],
    places: usize,
    values: Vec<Value>,
}

impl<'a, R: Residues> Digits<'a, R> {
    /// The digits at so many `places`, at every level, of the unknowns that are `kept` there.
    pub fn new(lifts: &'a [Lift<R>], primes: &'a [u64], places: usize, kept: &[usize]) -> Self {
        let levels =
            |&kept: &usize| (0..lifts[0].levels.len()).map(move |level| Value { kept, level });
        Self { lifts, primes, places, values: kept.iter().flat_map(levels).collect() }
    }

    /// The fractions that the digits probably spell, if they suffice. One alone is in lowest terms.
    pub fn fractions(&self) -> Option<Fractions<BigInt>> {
        let all = ChineseRemainder::new(self.primes, self.places, &BigInt::one(), self.threads());
        let bits = all.modulus().bits();
        let (numerator, denominator) = reconstruct(&self.mixture(&all), all.modulus(), bits / 2);
        if numerator.bits() + denominator.bits() + CONFIDENCE > bits {
            return None;
        }
        if self.values.len() == 1 {
            // A factor that they share would divide the modulus.
            let is_reduced = self.primes.iter().all(|&prime| !(&denominator % prime).is_zero());
            return is_reduced
                .then(|| Fractions { numerators: vec![vec![numerator]], denominator });
        }

        let needed = numerator.bits().max(denominator.bits()) + 2 * CANCELLED + CONFIDENCE;
        let places = self.places.min((needed * self.places as u64 / bits) as usize + 1);
        self.over(denominator, places, CANCELLED.min(bits / 4))
    }

    /// Whether the `fractions` have all these digits, in the base of every prime.
    pub fn spell(&self, fractions: &Fractions<BigInt>) -> bool {
        let agrees = |prime: usize| {
            let base = Base::new(self.primes[prime], self.places);
            let denominator = remainder(&fractions.denominator, &base.modulus);
            self.values.iter().zip(fractions.numerators.iter().flatten()).all(
                |(&value, numerator)| {
                    let digits =
                        Vec::from_iter((0..self.places).map(|k| self.digit(value, prime, k)));
                    let difference = product(&base.value(&digits), &denominator) - numerator;
                    remainder(&difference, &base.modulus).is_zero()
                },
            )
        };
        !self.threads().map(0..self.primes.len(), agrees).contains(&false)
    }

    fn threads(&self) -> Threads {
        Threads::for_parts(self.lifts.len())
    }

    fn digit(&self, value: Value, prime: usize, place: usize) -> i128 {
        let level = &self.lifts[prime / R::PRIMES].levels[value.level];
        (level.digits[place][value.kept].by_prime()[prime % R::PRIMES] as i64).into()
    }

    /// The weights change with the places, so that an unlucky mixture does not come again.
    fn mixture(&self, all: &ChineseRemainder) -> BigInt {
        let count = self.values.len();
        let weight = |number: usize| match count {
            1 => 1,
            _ => {
                i128::from(scrambled((number + self.places * count) as u64) >> (64 - WEIGHT_BITS))
                    + 1
            }
        };
        let weights = Vec::from_iter((0..count).map(weight));
        all.residue(|prime, place| {
            let terms = self.values.iter().zip(&weights);
            terms.map(|(&value, weight)| weight * self.digit(value, prime, place)).sum()
        })
    }

    /// The values over a `denominator`, from so many `places`. A numerator that comes out too long
    /// shows a factor, of at most `cancelled` bits, that the denominator lacks.
    fn over(
        &self,
        mut denominator: BigInt,
        places: usize,
        cancelled: u64,
    ) -> Option<Fractions<BigInt>> {
        let half = ChineseRemainder::new(self.primes, places, &denominator, self.threads());
        let residue = |&value: &Value| half.residue(|prime, place| self.digit(value, prime, place));
        let mut numerators = self.threads().map(&self.values, residue);

        let room = half.modulus().bits() - cancelled - CONFIDENCE;
        for value in 0..numerators.len() {
            if numerators[value].bits() > room {
                let (_, missing) = reconstruct(&numerators[value], half.modulus(), room);
                if missing.bits() > cancelled || !missing.is_positive() {
                    return None;
                }
                numerators.iter_mut().for_each(|own| *own = half.least(&(&*own * &missing)));
                denominator *= missing;
            }
        }
        let numerators = numerators.chunks(self.lifts[0].levels.len()).map(<[_]>::to_vec).collect();
        Some(Fractions { numerators, denominator })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dixon::lifter::factored;
    use crate::dixon::program::Program;
    use crate::dixon::residues::Lanes;
    use crate::dixon::task::Task;
    use crate::instructions::Instructions;
    use crate::specimens::{grid, problem, solution};
    use proptest::prelude::*;
    use walkform_core::Rational;

    proptest! {
        #![proptest_config(crate::seeded(30))]
        #[test]
        fn enough_digits_give_the_fractions_and_few_give_none(weights in [11..30i64, 1..9i64, 1..9i64, 1..9i64]) {
            let matrix = grid(9, 9, 0, &weights);
            let (problem, wanted) = (problem(&matrix, 1, 1), [7, 40, 41]);
            let program = Program::new(&problem.system);
            let group = factored::<Lanes>(&problem.system, &program, 1, Instructions::best()).unwrap().unwrap().remove(0);
            let task = Task::new(&problem, &program, &wanted);
            let mut lifts = [group.start(&task)];
            group.lift(&task, &mut lifts[0], 5, 5).unwrap();
            let primes = Vec::from_iter(group.primes());
            let digits = |places| Digits::new(&lifts, &primes, places, &task.places_of(&wanted));

            let mut fractions = digits(5).fractions().unwrap();
            let exact = solution(&matrix, 1, 1);
            for (levels, unknown) in fractions.numerators.iter().zip(wanted) {
                prop_assert_eq!(&Rational::new(levels[0].clone(), fractions.denominator.clone()), &exact[unknown]);
            }
            prop_assert!(digits(1).fractions().is_none() && digits(5).spell(&fractions));

            // This error shows only in the last digit, and not in the base of the first prime.
            fractions.numerators[2][0] += primes.iter().product::<BigInt>().pow(4) * primes[0];
            prop_assert!(digits(4).spell(&fractions) && !digits(5).spell(&fractions));
        }
    }
}

//! The digits of a power of a matrix times a vector, where neither has a negative entry.
//!
//! Nothing cancels, so the error has a bound before any work is done, and the cheapest [precision](crate::positive)
//! that meets it is taken. For n steps, m entries cost n m products, or a small matrix of size s is squared
//! at s^3 log n.

mod runs;
mod squaring;
#[cfg(test)]
mod tests;

use num_traits::One;
use walkform_core::{Interval, Rational, Scalar, bits_for};

use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::pool::{Id, Pool};
use crate::positive::{Float, Long, Pair, Positive, Precision, Wide, add_multiple};
use runs::{GROUP, Runs};
use squaring::Squares;

const MAX_STEPS: u64 = 1 << 40;
const MAX_SECONDS: f64 = 300.0;
/// So many products are made between two reports.
const PRODUCTS_PER_REPORT: usize = 1 << 20;

/// `matrix^steps` times a vector. The rows of the matrix, or its columns, sum to about 1 at most.
pub struct Power {
    matrix: Matrix,
    /// The vector. Its entries may be known by their digits alone.
    first: Vec<Scalar>,
    steps: u64,
    outcome: Outcome,
    monitor: Monitor,
}

/// What is made of the powers from 0 to the last.
enum Outcome {
    Last,
    Sum,
    /// These entries of each, end to end.
    Followed(Vec<usize>),
    /// A weighted sum, with the weights of the last ones. The first of these serves for all the earlier ones too.
    Mixture(Vec<Id>),
}

impl Power {
    /// No work is done yet.
    pub fn new(matrix: Matrix, first: &[Scalar], steps: u64, monitor: Monitor) -> Self {
        Self { first: first.to_vec(), matrix, steps, outcome: Outcome::Last, monitor }
    }

    /// The same, where the result is the sum of all the powers from 0.
    pub fn summing(self) -> Self {
        Self { outcome: Outcome::Sum, ..self }
    }

    /// The same, where the result is these `entries` after each number of steps from 0, end to end.
    pub fn following(self, entries: &[usize]) -> Self {
        Self { outcome: Outcome::Followed(entries.to_vec()), ..self }
    }

    /// The same, where the result is the sum of all the powers from 0, times weights that sum to about 1 at most.
    /// The last of those are given, and the first that is given serves for all before it too.
    pub fn mixing(mut self, weights: &[Scalar]) -> Self {
        self.outcome = Outcome::Mixture(weights.iter().map(|own| self.matrix.id(own)).collect());
        self
    }

    fn pool(&self) -> &Pool {
        self.matrix.pool()
    }

    fn products_per_step(&self) -> f64 {
        (self.matrix.rows.entries() + 2 * self.matrix.size() + 10) as f64
    }

    /// The products that stepping takes, and those that squaring does.
    fn products(&self) -> [f64; 2] {
        let (size, steps) = (self.matrix.size() as f64, self.steps as f64);
        [steps * self.products_per_step(), 4.0 * size.powi(3) * (steps + 2.0).log2()]
    }

    fn squares(&self) -> bool {
        matches!(self.outcome, Outcome::Last | Outcome::Sum)
            && self.products()[1] < self.products()[0]
    }

    /// The most roundings in any term of the result. A power of two is held and multiplied exactly in a double.
    fn roundings(&self, precision: Precision) -> u64 {
        let is_exact = |own: &Scalar| {
            own.as_rational()
                .and_then(Rational::words)
                .is_some_and(|(above, below)| above <= 1 && below.count_ones() == 1)
        };
        let longest = self.matrix.rows.iter().map(<[_]>::len).max().unwrap_or(0);
        let sums =
            if self.squares() { self.matrix.size() + 1 } else { longest.div_ceil(GROUP) + 1 };
        let products = if precision == Precision::Double
            && !self.squares()
            && self.pool().values().iter().all(is_exact)
        {
            0
        } else {
            3
        };
        let mixing = match self.outcome {
            Outcome::Sum | Outcome::Mixture(_) => self.steps + 4,
            Outcome::Last | Outcome::Followed(_) => 0,
        };
        self.steps * (sums as u64 + products) + 3 + mixing
    }

    /// Those that give so many `bits` within a few minutes: the cheapest, and if its range is narrow, one more.
    fn precisions(&self, bits: u64) -> impl Iterator<Item = Precision> {
        let all = (self.steps <= MAX_STEPS).then(|| {
            let serves = |own: &Precision| own.serves(bits, self.roundings(*own));
            let narrow = [Precision::Double, Precision::Pair].into_iter().find(serves);
            narrow
                .into_iter()
                .chain([Precision::of_any_range(bits, self.roundings(Precision::Wide))])
        });
        let products = self.products()[usize::from(self.squares())];
        all.into_iter().flatten().filter(move |own| own.seconds() * products < MAX_SECONDS)
    }

    /// Whether so many `digits` can be had within a few minutes.
    pub fn is_within_reach(&self, digits: u32) -> bool {
        let is_a_number =
            |own: &Scalar| own.symbols().is_empty() && own.sign().is_ok_and(|sign| sign.is_ge());
        self.precisions(bits_for(digits)).next().is_some()
            && self.pool().values().iter().all(is_a_number)
            && self.first.iter().all(|own| own.symbols().is_empty())
    }

    /// All the entries of the result, where one that is zero is exactly so. There are none if it is cancelled.
    pub fn all_values(self) -> Option<Vec<Scalar>> {
        let support = self.support()?;
        let mut found =
            self.values((0..support.len()).filter(|&own| support[own]).collect()).into_iter();
        support.into_iter().map(|own| if own { found.next() } else { Some(0.into()) }).collect()
    }

    /// Whether each is above zero.
    fn support(&self) -> Option<Vec<bool>> {
        self.compute(&self.lower_bounds(bits_for(1))?.0, Precision::Double)
    }

    /// The `wanted` entries of the result. They are found when one is first asked for its digits.
    pub fn values(self, wanted: Vec<usize>) -> Vec<Scalar> {
        Scalar::from_shared_enclosures("it was found for its digits", wanted.len(), move |bits| {
            self.enclosures(&wanted, bits)
        })
    }

    /// Fractions that are at most the entries of the vector, from about so many `bits` of each, and a factor that
    /// makes them at least those. So the result lies between theirs and that multiple of it.
    fn lower_bounds(&self, bits: u64) -> Option<(Vec<Rational>, Rational)> {
        let mut factor = Rational::one();
        let low = |value: &Scalar| {
            if let Some(exact) = value.as_rational() {
                return exact.sign().is_ge().then(|| exact.clone());
            }
            let mut enclosures = (0..4).filter_map(|doubling| value.enclosure(bits << doubling));
            let around = enclosures.find(|own| own.low().sign().is_gt())?;
            if around.low() * &factor < *around.high() {
                factor = Interval::from(around.high() / around.low()).widened(bits).high().clone();
            }
            Some(around.low().clone())
        };
        Some((self.first.iter().map(low).collect::<Option<_>>()?, factor))
    }

    fn enclosures(&self, wanted: &[usize], bits: u64) -> Option<Vec<Interval>> {
        let (first, factor) = self.lower_bounds(bits)?;
        let found = self.precisions(bits).find_map(|precision| match precision {
            Precision::Double => self.enclosed::<f64>(&first, wanted, precision),
            Precision::Pair => self.enclosed::<Pair>(&first, wanted, precision),
            Precision::Wide => self.enclosed::<Wide>(&first, wanted, precision),
            Precision::Long(_) => self.enclosed::<Long>(&first, wanted, precision),
        })?;
        let raised = |own: &Interval| Interval::new(own.low().clone(), own.high() * &factor);
        Some(if factor.is_one() { found } else { found.iter().map(raised).collect() })
    }

    fn enclosed<T: Positive>(
        &self,
        first: &[Rational],
        wanted: &[usize],
        precision: Precision,
    ) -> Option<Vec<Interval>> {
        let (values, roundings) = (self.compute::<T>(first, precision)?, self.roundings(precision));
        wanted.iter().map(|&place| values[place].enclosure(roundings)).collect()
    }

    fn compute<T: Positive>(&self, first: &[Rational], precision: Precision) -> Option<Vec<T>> {
        let convert = |value: &Scalar| T::near(value, precision.bits());
        let numbers: Vec<T> = self.pool().values().iter().map(convert).collect::<Option<_>>()?;
        let first = first.iter().map(|own| T::new(own, precision.bits())).collect::<Option<_>>()?;
        if !self.squares() {
            let runs =
                Runs::new(&self.matrix, &numbers, precision.seconds() * self.products_per_step());
            return self.by_stepping(&runs, &numbers, first);
        }
        let squares = Squares::new(&self.matrix, &numbers, &self.monitor);
        match self.outcome {
            Outcome::Sum => squares.sum_below(self.steps + 1, first),
            _ => squares.power(self.steps, first),
        }
    }

    fn by_stepping<T: Float>(
        &self,
        runs: &Runs<T>,
        numbers: &[T],
        mut values: Vec<T>,
    ) -> Option<Vec<T>> {
        let between_reports =
            (PRODUCTS_PER_REPORT / (self.matrix.rows.entries() + 1)).max(1) as u64;
        let mut next = values.clone();
        let mut result = match self.outcome {
            Outcome::Sum | Outcome::Mixture(_) => vec![T::nothing(); values.len()],
            Outcome::Last | Outcome::Followed(_) => Vec::new(),
        };
        self.outcome.note(&mut result, &values, self.steps, numbers);
        for step in 0..self.steps {
            runs.apply(&values, &mut next);
            std::mem::swap(&mut values, &mut next);
            self.outcome.note(&mut result, &values, self.steps - step - 1, numbers);
            if step % between_reports == 0 {
                self.monitor.report("stepping", step as usize, Some(self.steps as usize)).ok()?;
                if matches!(self.outcome, Outcome::Last) && values == next {
                    break;
                }
            }
        }
        Some(if matches!(self.outcome, Outcome::Last) { values } else { result })
    }
}

impl Outcome {
    /// Takes the `values` of one power into the `result`. The `numbers` stand for those of the pool.
    fn note<T: Float>(&self, result: &mut Vec<T>, values: &[T], steps_left: u64, numbers: &[T]) {
        match self {
            Self::Last => {}
            Self::Sum => result.iter_mut().zip(values).for_each(|(sum, own)| *sum = sum.plus(own)),
            Self::Followed(entries) => {
                result.extend(entries.iter().map(|&own| values[own].clone()))
            }
            Self::Mixture(weights) => {
                let place = (weights.len() as u64).saturating_sub(steps_left + 1);
                let weight = &numbers[weights[place as usize]];
                if *weight != T::nothing() {
                    add_multiple(result, values, weight);
                }
            }
        }
    }
}

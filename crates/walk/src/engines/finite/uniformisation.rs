//! Proved digits of a matrix exponential, by uniformisation (Jensen, 1953).
//!
//! Let `G` be a generator, and `x` an integer above `t` times each total rate. Then `P = I + G t/x` has no
//! negative entry and no row that sums above 1, and `exp(tG)` is the mean of `P^k` for a Poisson `k` with
//! the mean `x`. With the [weights](super::poisson) that matter, that costs about x
//! products with `P`. For a small chain and a large `x`, squaring `exp(tG/2^j)` j times costs less.
//!
//! All is in fixed point, and is rounded down. Nothing is subtracted and `P` magnifies no error, so with K
//! terms and m entries a result is off by fewer than `(K + 2)^3 (m + 2) 2^8` units. For n states, each
//! squaring at most doubles that, and adds n.
//!
//! A few digits come sooner from a [`Power`] in floating point, with the same weights.

use num_bigint::BigInt;
use num_traits::One;
use walkform_core::bigint::Accumulator;
use walkform_core::{Rational, Rounded, Scalar, bits_for};
use walkform_recurrence::{Entry, Matrix, Monitor, Power};

use super::poisson::{History, Moment, WEIGHT_BITS, WEIGHT_WORDS, Weights, fraction};
use crate::error::{Error, Result};

/// The most products of two numbers: a few minutes.
const MAX_PRODUCTS: f64 = 4e9;
/// With that limit, these cover the bound on the error.
const GUARD_BITS: u64 = 160;
/// About the terms that a short time needs.
const LEAST_TERMS: f64 = 60.0;

/// Floating point is worth it from so many products on.
const MANY_PRODUCTS: f64 = 1e6;
/// A history has so many more digits than the times that are sought in it.
const SPARE_DIGITS: u32 = 7;

/// A generator, or its transpose.
pub(super) struct Generator {
    pub rates: Matrix,
    /// What is taken from the diagonal.
    pub totals: Vec<Scalar>,
    pub monitor: Monitor,
}

type Vector = Vec<Accumulator>;

/// `P`, in fixed point with so many `words` after the point.
struct Step<'a> {
    of: &'a Generator,
    words: usize,
    weights: Vector,
    diagonal: Vector,
}

/// `value * 2^bits`, rounded down.
pub(super) fn fixed(value: &Scalar, bits: u64) -> Result<BigInt> {
    if let Some(fraction) = value.as_rational() {
        return Ok((fraction.numerator() << bits) / fraction.denominator());
    }
    let scaled = (value * Scalar::from(Rational::new(BigInt::one() << bits, 1))).floor()?;
    Ok(scaled.as_rational().expect("a floor is an integer").numerator())
}

fn in_words<'a>(
    values: impl IntoIterator<Item = &'a Scalar>,
    by: &Scalar,
    words: usize,
) -> Result<Vector> {
    values.into_iter().map(|own| Ok((&fixed(&(own * by), 64 * words as u64)?).into())).collect()
}

impl<'a> Step<'a> {
    /// `length` is `t/x`.
    fn new(of: &'a Generator, length: &Scalar, words: usize) -> Result<Self> {
        let staying = Vec::from_iter(of.totals.iter().map(|total| Scalar::one() - total * length));
        let weights = in_words(of.rates.pool().values(), length, words)?;
        Ok(Self { of, words, weights, diagonal: in_words(&staying, &Scalar::one(), words)? })
    }

    /// The sum of the powers of `P` times the `values`, with these `weights`.
    fn series(&self, mut values: Vector, weights: &Weights) -> Result<Vector> {
        let mut sums = vec![Accumulator::default(); values.len()];
        let mut next = sums.clone();
        let count = weights.first as usize + weights.weights.len();
        let all = (0..weights.first).map(|_| &weights.before).chain(&weights.weights);
        for (k, weight) in all.enumerate() {
            self.of.monitor.report("stepping", k, Some(count))?;
            for (state, (sum, next)) in sums.iter_mut().zip(&mut next).enumerate() {
                sum.add_product(&values[state], weight);
                next.set_zero();
                next.add_product(&values[state], &self.diagonal[state]);
                for entry in self.of.rates.entries(state) {
                    next.add_product(&values[entry.column()], &self.weights[entry.id]);
                }
                next.drop_words(self.words);
            }
            std::mem::swap(&mut values, &mut next);
        }
        sums.iter_mut().for_each(|sum| sum.drop_words(self.words));
        Ok(sums)
    }

    /// The matrix with these `columns`, times the `values`.
    fn times(&self, columns: &[Vector], values: &Vector) -> Vector {
        let mut sums = vec![Accumulator::default(); values.len()];
        for (column, value) in columns.iter().zip(values) {
            sums.iter_mut().zip(column).for_each(|(sum, entry)| sum.add_product(entry, value));
        }
        sums.iter_mut().for_each(|sum| sum.drop_words(self.words));
        sums
    }

    /// The result for `x = 2^doublings`.
    fn doubled(&self, values: Vector, moment: Moment, doublings: u64) -> Result<Vector> {
        let [last, mean] =
            [Moment::Last, Moment::Mean].map(|own| Weights::new(&1.into(), own, self.words));
        let unit = |state: usize| {
            let entry = |own: usize| BigInt::from(u8::from(own == state)) << (64 * self.words);
            self.series((0..values.len()).map(|own| (&entry(own)).into()).collect(), &last)
        };
        let mut columns: Vec<Vector> = (0..values.len()).map(unit).collect::<Result<_>>()?;
        let mut mean = self.series(values.clone(), &mean)?;
        for done in 0..doublings as usize {
            self.of.monitor.report("squaring", done, Some(doublings as usize))?;
            let halfway = |(a, b): (&Accumulator, Accumulator)| {
                Accumulator::from(&((BigInt::from(a) + BigInt::from(&b)) >> 1))
            };
            mean = mean.iter().zip(self.times(&columns, &mean)).map(halfway).collect();
            columns = columns.iter().map(|column| self.times(&columns, column)).collect();
        }
        Ok(if moment == Moment::Last { self.times(&columns, &values) } else { mean })
    }
}

impl Generator {
    /// An integer above the `time` times each total rate.
    pub fn events(&self, time: &Scalar) -> Result<BigInt> {
        self.totals
            .iter()
            .try_fold(BigInt::one(), |all, total| Ok(all.max(fixed(&(total * time), 0)? + 1)))
    }

    /// Those that a series takes for so many `events`, and those that squaring does.
    fn products(&self, events: &BigInt) -> [f64; 2] {
        let size = self.totals.len();
        let entries = (0..size).map(|state| self.rates.entries(state).len() + 2).sum::<usize>();
        let [n, m, x] = [size as f64, entries as f64, Rational::new(events.clone(), 1).to_f64()];
        [
            (x + 30.0 * x.sqrt() + LEAST_TERMS) * m,
            n * LEAST_TERMS * m + n.powi(3) * events.bits() as f64,
        ]
    }

    /// The series for [`Generator::apply`] as a power, where that is the quicker way to so many `digits`. It is
    /// within `2^-WEIGHT_BITS` of the truth.
    pub fn power(
        &self,
        values: &[Scalar],
        time: &Scalar,
        moment: Moment,
        digits: u32,
    ) -> Result<Option<Power>> {
        let Some(events) = self.events_for_a_power(time)? else { return Ok(None) };
        Ok(Some(self.series_as_a_power(values, time, moment, events))
            .filter(|own| own.is_within_reach(digits)))
    }

    /// The [`Generator::events`], if a power is the quicker way through them.
    fn events_for_a_power(&self, time: &Scalar) -> Result<Option<u32>> {
        let events = self.events(time)?;
        let [by_series, by_squaring] = self.products(&events);
        let is_worth_it = (MANY_PRODUCTS..10.0 * by_squaring).contains(&by_series);
        Ok(u32::try_from(events).ok().filter(|_| is_worth_it))
    }

    /// The mean of the `values` from some `starts` with their chances, up to a `time`, if a power is the quicker
    /// way to so many `digits`.
    pub fn history(
        &self,
        values: &[Scalar],
        starts: &[(usize, Scalar)],
        time: &Rational,
        digits: u32,
    ) -> Result<Option<History>> {
        let Some(events) = self.events_for_a_power(&time.clone().into())? else { return Ok(None) };
        let events = Rational::from(i64::from(events));
        let (steps, rate) =
            (Weights::new(&events, Moment::Last, WEIGHT_WORDS).last(), events / time);
        let (states, chances): (Vec<usize>, Vec<Scalar>) = starts.iter().cloned().unzip();
        let matrix = self.step_of(&rate.pow(-1).into());
        let power = Power::new(matrix, values, steps, self.monitor.clone()).following(&states);

        let all =
            power.is_within_reach(digits + SPARE_DIGITS).then(|| power.all_values()).flatten();
        let mean = |values: &[Scalar]| {
            let bits = bits_for(digits + SPARE_DIGITS);
            let number = |own: &Scalar| Some(Rounded::new(own.enclosure(bits)?, WEIGHT_BITS));
            values
                .iter()
                .zip(&chances)
                .map(|(value, chance)| Some(number(value)? * number(chance)?))
                .sum()
        };
        let means = all.and_then(|all| all.chunks(states.len()).map(mean).collect());
        Ok(means.map(|means| History { rate, means }))
    }

    /// `P`, where `length` is `t/x`.
    fn step_of(&self, length: &Scalar) -> Matrix {
        let (mut matrix, mut row) = (Matrix::default(), Vec::new());
        let ids = Vec::from_iter(
            self.rates.pool().values().iter().map(|rate| matrix.id(&(rate * length))),
        );
        for (state, total) in self.totals.iter().enumerate() {
            row.extend(
                self.rates.entries(state).iter().map(|own| Entry::new(own.column(), ids[own.id])),
            );
            row.push(Entry::new(state, matrix.id(&(Scalar::one() - total * length))));
            matrix.push_row(&mut row);
        }
        matrix
    }

    fn series_as_a_power(
        &self,
        values: &[Scalar],
        time: &Scalar,
        moment: Moment,
        events: u32,
    ) -> Power {
        let events = Rational::from(i64::from(events));
        let weights = Weights::new(&events, moment, WEIGHT_WORDS);
        let mixture =
            [&weights.before].into_iter().chain(&weights.weights).map(|own| fraction(own).into());
        let matrix = self.step_of(&(time / Scalar::from(events)));
        Power::new(matrix, values, weights.last(), self.monitor.clone())
            .mixing(&Vec::from_iter(mixture))
    }

    /// The `moment` at this `time` from `values` between 0 and 1, times `2^bits`. Each is within 2 of the
    /// truth. For a transpose, the values must sum to at most 1.
    pub fn apply(
        &self,
        values: &[Scalar],
        time: &Scalar,
        moment: Moment,
        bits: u64,
    ) -> Result<Vec<BigInt>> {
        let events = self.events(time)?;
        let [by_series, by_squaring] = self.products(&events);
        if by_series.min(by_squaring) > MAX_PRODUCTS {
            return Err(Error::limit("following this walk for so long passes the limit on work")
                .advising("ask about a shorter time or a smaller walk, or for `stationary`"));
        }

        let doublings = if by_squaring < by_series { events.bits() } else { 0 };
        let words = (bits + GUARD_BITS + doublings).div_ceil(64) as usize;
        let steps = if doublings > 0 { BigInt::one() << doublings } else { events };
        let step = Step::new(self, &(time / Scalar::from(Rational::new(steps.clone(), 1))), words)?;
        let values = in_words(values, &Scalar::one(), words)?;
        let results = match u64::try_from(steps) {
            Ok(steps) if doublings == 0 => {
                step.series(values, &Weights::new(&Rational::new(steps, 1), moment, words))
            }
            _ => step.doubled(values, moment, doublings),
        };
        Ok(results?.iter().map(|own| BigInt::from(own) >> (64 * words as u64 - bits)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With rate 3 out of state 0 and none out of 1, the chance to be in 0 is `exp(-3t)`.
    #[test]
    fn all_routes_give_the_exponential() {
        let rates = Matrix::from_rows([vec![(1, 3.into())], vec![]]);
        let generator =
            Generator { rates, totals: vec![3.into(), 0.into()], monitor: Monitor::default() };
        let values = in_words(&[1.into(), 0.into()], &Scalar::one(), 6).unwrap();
        let step = Step::new(&generator, &Rational::new(1, 4).into(), 6).unwrap();

        let last = Scalar::from(-48).exp().unwrap();
        let mean = (Scalar::one() - &last) / Scalar::from(48);
        for (moment, known) in [(Moment::Last, last), (Moment::Mean, mean)] {
            let by_series = step.series(values.clone(), &Weights::new(&64.into(), moment, 6));
            for found in [by_series, step.doubled(values.clone(), moment, 6)] {
                let error = BigInt::from(&found.unwrap()[0]) - fixed(&known, 384).unwrap();
                assert!(error.bits() < 30, "{error}");
            }
            let power = generator.series_as_a_power(&[1.into(), 0.into()], &16.into(), moment, 64);
            assert_eq!(power.values(vec![0])[0].decimal(20), known.decimal(20));
        }
    }
}

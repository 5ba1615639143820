//! Quantiles of the duration: the first step at which its distribution reaches a goal.
//!
//! The steps are taken in doubles first. All terms are positive, so each operation adds at most one
//! rounding to the relative error (Higham, 2002, §4.2), and only a close call is redone exactly.

use std::cmp::Ordering;

use num_traits::One;
use walkform_core::{Interval, Rational, Scalar};

use super::conditioned::ConditionedChain;
use super::stepping::{Backward, Exact, MAX_WORK, too_long};
use crate::error::{ErrorKind, Result};

/// An absolute error that covers all underflow.
const UNDERFLOW: f64 = 1e-280;

/// What is known of the passage from one start.
#[derive(Clone, Copy, PartialEq)]
enum Passage {
    Open,
    At(u64),
    BeyondHorizon,
}

/// The chance of what is given is first found to so many digits.
const DIGITS: u32 = 20;

/// An enclosure that is far narrower than the rounding of a double.
fn narrow(value: &Scalar) -> Option<Interval> {
    let is_narrow =
        |own: &Interval| (own.high() - own.low()) * Rational::from(1 << 60) <= *own.low();
    value
        .as_rational()
        .cloned()
        .map(Interval::from)
        .or_else(|| value.enclosure(100).filter(is_narrow))
}

fn doubles(values: &[Scalar]) -> Option<Vec<f64>> {
    values.iter().map(|value| Some(narrow(value)?.low().to_f64())).collect()
}

impl ConditionedChain<'_> {
    /// A quantile is an integer, so digits settle it unless the goal is met exactly.
    pub(super) fn quantiles(&self, level: &Rational) -> Result<Vec<Scalar>> {
        match (Self { digits: (!level.is_one()).then_some(DIGITS), ..*self })
            .quantiles_to_its_digits(level)
        {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                self.exact().quantiles_to_its_digits(level)
            }
            found => found,
        }
    }

    fn quantiles_to_its_digits(&self, level: &Rational) -> Result<Vec<Scalar>> {
        let level = Scalar::from(level.clone());
        let given = self.mixed(self.chance(self.given)?)?;
        let goals = Vec::from_iter(given.into_iter().map(|p| p * &level));

        // A goal that takes the whole chance of stopping is met within as many steps as states, or never.
        let mut horizons = Vec::new();
        for (goal, stopping) in goals.iter().zip(self.mixed(self.chance(&self.given.stopping())?)?)
        {
            horizons.push(match goal.compare(&stopping)? {
                Ordering::Less => u64::MAX,
                Ordering::Equal => self.chain.transient.len() as u64,
                Ordering::Greater => 0,
            });
        }

        let quantile =
            |steps: Option<u64>| steps.map_or_else(Scalar::infinity, |n| (n as i64).into());
        Ok(self.first_passages(&goals, &horizons)?.into_iter().map(quantile).collect())
    }

    /// For each start, the least `n` up to its horizon with `P(T <= n)` at least its goal.
    pub fn first_passages(&self, goals: &[Scalar], horizons: &[u64]) -> Result<Vec<Option<u64>>> {
        let numbers = [self.chain.moves.pool().values(), self.chances.unwrap_or_default(), goals];
        let mut passages = match numbers.map(doubles) {
            [Some(weights), Some(chances), Some(goals)] => {
                self.passages_in_doubles(weights, &chances, &goals, horizons)?
            }
            _ => vec![Passage::Open; goals.len()],
        };

        if passages.contains(&Passage::Open) {
            self.settle_exactly(&mut passages, goals, horizons)?;
        }
        let steps = |passage| if let Passage::At(steps) = passage { Some(steps) } else { None };
        Ok(passages.into_iter().map(steps).collect())
    }

    fn settle_exactly(
        &self,
        passages: &mut [Passage],
        goals: &[Scalar],
        horizons: &[u64],
    ) -> Result<()> {
        let mut open = Vec::from_iter((0..goals.len()).filter(|&p| passages[p] == Passage::Open));
        let mut exact = Exact::new(self, self.endings(), &Scalar::one());
        loop {
            for &place in &open {
                if exact.has_reached(place, &goals[place])? {
                    passages[place] = Passage::At(exact.steps);
                }
            }
            open.retain(|&place| passages[place] == Passage::Open && exact.steps < horizons[place]);
            if open.is_empty() || !exact.advance()? {
                return Ok(());
            }
        }
    }

    /// Leaves open the passages that are too close to call. Only a random start has `chances`.
    fn passages_in_doubles(
        &self,
        weights: Vec<f64>,
        chances: &[f64],
        goals: &[f64],
        horizons: &[u64],
    ) -> Result<Vec<Passage>> {
        let moves = || (0..self.chain.size()).map(|state| self.chain.moves.entries(state).len());
        let roundings_per_step = (moves().max().unwrap_or(0) + 2 * chances.len() + 4) as f64;
        let work_per_step = (moves().sum::<usize>() as f64 + 50.0) * 20.0;

        let mut passages = vec![Passage::BeyondHorizon; goals.len()];
        let mut below = Vec::from_iter(0..goals.len());
        let mut sums = vec![0.0; goals.len()];
        let mut latest = Backward::new(self, weights, self.endings());
        for steps in 0.. {
            below.retain(|&place| {
                let goal = goals[place];
                let error =
                    goal * (steps + 1) as f64 * roundings_per_step * f64::EPSILON + UNDERFLOW;
                sums[place] += match chances {
                    [] => latest.values[self.starts[place]],
                    _ => self
                        .starts
                        .iter()
                        .zip(chances)
                        .map(|(&own, p)| p * latest.values[own])
                        .sum(),
                };
                if sums[place] < goal - error {
                    return steps < horizons[place];
                }
                let is_clear = sums[place] > goal + error;
                passages[place] = if is_clear { Passage::At(steps) } else { Passage::Open };
                false
            });
            if below.is_empty() {
                break;
            }

            self.systems.monitor().report("stepping", steps as usize, None)?;
            if steps as f64 * work_per_step > MAX_WORK {
                return Err(too_long(steps));
            }
            latest.advance();
        }
        Ok(passages)
    }
}

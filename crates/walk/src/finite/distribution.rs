//! The distribution of the duration, one step at a time.

use std::ops::Mul;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar, over_one_denominator};

use super::Starts;
use crate::Error;
use crate::error::Result;

/// The most word operations, roughly, that one question may take: a few minutes.
const MAX_WORK: f64 = 2e11;
const MAX_STEPS: u64 = 10_000_000;

fn too_long(steps: u64) -> Error {
    Error::limit(format!("following this walk for {steps} steps passes the limit on work"))
        .advising("ask about fewer steps or a smaller walk; `duration` and `stddev` need no steps")
}

/// `P(T = n, and one of the given outcomes)` from every state, times `scale^n`.
struct Steps<'a, T> {
    starts: &'a Starts<'a>,
    weights: Vec<T>,
    values: Vec<T>,
}

impl<'a, T: Clone + Zero + One> Steps<'a, T>
where
    for<'b> &'b T: Mul<Output = T>,
{
    fn new(starts: &'a Starts<'a>, weights: Vec<T>) -> Self {
        let stopping = starts.given.stopping();
        let value =
            |state| if starts.chain.ends_in(state, &stopping) { T::one() } else { T::zero() };
        Self { starts, weights, values: (0..starts.chain.size()).map(value).collect() }
    }

    /// Takes a step, and says whether any value is left.
    fn advance(&mut self) -> bool {
        let next = |state: usize| {
            let moves = self
                .starts
                .chain
                .moves
                .ids(state)
                .iter()
                .map(|&(to, id)| (&self.weights[id as usize], &self.values[to as usize]));
            moves
                .filter(|(_, value)| !value.is_zero())
                .fold(T::zero(), |sum, (weight, value)| sum + weight * value)
        };
        self.values = (0..self.values.len()).map(next).collect();
        self.values.iter().any(|value| !value.is_zero())
    }
}

/// The same in exact numbers: integers over a common denominator, unless there are symbols.
enum Exact<'a> {
    Integers { steps: Steps<'a, BigInt>, scale: BigInt, denominator: BigInt, sums: Vec<BigInt> },
    Symbolic { steps: Steps<'a, Scalar>, sums: Vec<Scalar> },
}

impl<'a> Exact<'a> {
    fn new(starts: &'a Starts<'a>) -> Self {
        let chain = starts.chain;
        let mut used = vec![Scalar::zero(); chain.moves.pool().values().len()];
        (0..chain.size())
            .flat_map(|state| chain.moves.ids(state))
            .for_each(|&(_, id)| used[id as usize] = chain.moves.pool()[id].clone());
        fn at_starts<T: Clone>(steps: &Steps<T>) -> Vec<T> {
            steps.starts.states.iter().map(|&state| steps.values[state].clone()).collect()
        }
        let Some((weights, scale)) = over_one_denominator(&used) else {
            let steps = Steps::new(starts, used);
            return Self::Symbolic { sums: at_starts(&steps), steps };
        };
        let steps = Steps::new(starts, weights);
        Self::Integers { sums: at_starts(&steps), steps, scale, denominator: BigInt::one() }
    }

    /// Takes the step of this `number`, and says whether any value is left.
    fn advance(&mut self, number: u64) -> Result<bool> {
        let (starts, words) = match self {
            Self::Integers { steps, denominator, .. } => {
                (steps.starts, denominator.bits() as f64 / 64.0 + 30.0)
            }
            Self::Symbolic { steps, .. } => (steps.starts, number as f64 * 300.0),
        };
        starts.chain.options.monitor.report("stepping", number as usize, None)?;
        if number > MAX_STEPS || number as f64 * starts.chain.size() as f64 * words * 4.0 > MAX_WORK
        {
            return Err(too_long(number));
        }
        Ok(match self {
            Self::Integers { steps, scale, denominator, sums } => {
                let any = steps.advance();
                *denominator *= &*scale;
                for (sum, &state) in sums.iter_mut().zip(starts.states) {
                    *sum *= &*scale;
                    *sum += &steps.values[state];
                }
                any
            }
            Self::Symbolic { steps, sums } => {
                let any = steps.advance();
                sums.iter_mut()
                    .zip(starts.states)
                    .for_each(|(sum, &state)| *sum = &*sum + &steps.values[state]);
                any
            }
        })
    }

    /// For the start in this `place`, the chance of ending at this step, or by it.
    fn chance(&self, place: usize, cumulative: bool) -> Scalar {
        fn pick<T: Clone>(steps: &Steps<T>, sums: &[T], place: usize, cumulative: bool) -> T {
            if cumulative { &sums[place] } else { &steps.values[steps.starts.states[place]] }
                .clone()
        }
        match self {
            Self::Integers { steps, denominator, sums, .. } => {
                Rational::new(pick(steps, sums, place, cumulative), denominator.clone()).into()
            }
            Self::Symbolic { steps, sums } => pick(steps, sums, place, cumulative),
        }
    }

    fn has_reached(&self, place: usize, goal: &Scalar) -> Result<bool> {
        Ok(match (self, goal.as_rational()) {
            (Self::Integers { denominator, sums, .. }, Some(goal)) => {
                &sums[place] * goal.denominator() >= goal.numerator() * denominator
            }
            _ => self.chance(place, true).compare(goal)?.is_ge(),
        })
    }
}

impl Starts<'_> {
    /// The chance of ending at this step, or by it, in one of the given outcomes.
    pub fn ending(&self, steps: u64, cumulative: bool) -> Result<Vec<Scalar>> {
        self.check_steps(steps)?;
        let (mut exact, mut number) = (Exact::new(self), 0);
        while number < steps && exact.advance(number + 1)? {
            number += 1;
        }
        Ok((0..self.states.len()).map(|place| exact.chance(place, cumulative)).collect())
    }

    /// Refuses at once what would fail only after minutes. Without a cycle, the walk ends early.
    fn check_steps(&self, steps: u64) -> Result<()> {
        let hopeless = (steps as f64).powi(2) / 16.0 * self.chain.size() as f64 > MAX_WORK;
        if hopeless && self.chain.size() < 5000 {
            let mut doubles = Steps::new(self, vec![1.0; self.chain.moves.pool().values().len()]);
            if (0..=self.chain.size()).all(|_| doubles.advance()) {
                return Err(too_long(steps));
            }
        }
        Ok(())
    }

    /// The chance of ending at each step up to `steps`, from one start.
    pub fn distribution(&self, steps: u64) -> Result<Vec<Scalar>> {
        if steps > MAX_STEPS {
            return Err(too_long(steps));
        }
        self.check_steps(steps)?;
        let mut exact = Exact::new(self);
        let mut chances = vec![exact.chance(0, false)];
        while chances.len() as u64 <= steps && exact.advance(chances.len() as u64)? {
            chances.push(exact.chance(0, false));
        }
        chances.resize(steps as usize + 1, Scalar::zero());
        Ok(chances.into_iter().map(|chance| self.qualified(chance)).collect())
    }

    pub(super) fn quantiles(&self, level: &Rational) -> Result<Vec<Scalar>> {
        let goals: Vec<Scalar> = self
            .chance(self.given)?
            .into_iter()
            .map(|chance| chance * Scalar::from(level.clone()))
            .collect();
        // A goal that takes the whole chance of stopping is met within as many steps as states, or never.
        let horizon = |(goal, stopping): (&Scalar, Scalar)| {
            Ok(match goal.compare(&stopping)? {
                std::cmp::Ordering::Less => u64::MAX,
                std::cmp::Ordering::Equal => self.chain.transient.len() as u64,
                std::cmp::Ordering::Greater => 0,
            })
        };
        let horizons: Vec<u64> = goals
            .iter()
            .zip(self.chance(&self.given.stopping())?)
            .map(horizon)
            .collect::<Result<_>>()?;
        let passages = self.first_passages(&goals, &horizons)?;
        Ok(passages
            .into_iter()
            .map(|steps| steps.map_or_else(Scalar::infinity, |steps| (steps as i64).into()))
            .collect())
    }

    /// For each start, the least `n` up to its horizon with `P(T <= n)` at least its goal.
    pub fn first_passages(&self, goals: &[Scalar], horizons: &[u64]) -> Result<Vec<Option<u64>>> {
        let mut passages = vec![None; goals.len()];
        let mut open = self.passages_in_doubles(goals, horizons, &mut passages)?;
        let (mut exact, mut number) = (Exact::new(self), 0);
        loop {
            for &place in &open {
                passages[place] = exact.has_reached(place, &goals[place])?.then_some(number);
            }
            open.retain(|&place| passages[place].is_none() && number < horizons[place]);
            number += 1;
            if open.is_empty() || !exact.advance(number)? {
                return Ok(passages);
            }
        }
    }

    /// Settles the passages that are no close call, and lists the others. All terms are positive,
    /// so each operation adds at most one rounding to the relative error.
    fn passages_in_doubles(
        &self,
        goals: &[Scalar],
        horizons: &[u64],
        passages: &mut [Option<u64>],
    ) -> Result<Vec<usize>> {
        let doubles = |values: &[Scalar]| {
            values
                .iter()
                .map(|value| Some(value.as_rational()?.to_f64()))
                .collect::<Option<Vec<f64>>>()
        };
        let mut open: Vec<usize> = (0..goals.len()).collect();
        let (Some(weights), Some(goals)) =
            (doubles(self.chain.moves.pool().values()), doubles(goals))
        else {
            return Ok(open);
        };
        let moves = || (0..self.chain.size()).map(|state| self.chain.moves.ids(state).len());
        let (roundings, work) =
            (moves().max().unwrap_or(0) as f64 + 4.0, moves().sum::<usize>() as f64 + 50.0);
        let (mut steps, mut sums, mut close) =
            (Steps::new(self, weights), vec![0.0; goals.len()], Vec::new());
        for number in 0.. {
            open.retain(|&place| {
                sums[place] += steps.values[self.states[place]];
                // The constant covers underflow.
                let error = goals[place] * (number + 1) as f64 * roundings * f64::EPSILON + 1e-280;
                if sums[place] > goals[place] + error {
                    passages[place] = Some(number);
                } else if sums[place] >= goals[place] - error {
                    close.push(place);
                }
                sums[place] < goals[place] - error && number < horizons[place]
            });
            if open.is_empty() {
                break;
            }
            self.chain.options.monitor.report("stepping", number as usize, None)?;
            if number as f64 * work * 20.0 > MAX_WORK {
                return Err(too_long(number));
            }
            steps.advance();
        }
        Ok(close)
    }
}

//! The distribution of the duration, by Kolmogorov's backward equation: `v[n + 1] = Q v[n]`.
//!
//! `v[n]` is the chance, from every state, of stopping as given after exactly n steps. Fractions are
//! kept as integers over the n-th power of one denominator, so no gcd is taken on the way. For n
//! steps and m moves that costs n m products, on integers of length up to n.

use std::ops::Mul;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar, over_one_denominator};

use super::conditioned::ConditionedChain;
use crate::chain::Chain;
use crate::error::{Error, Result};
use crate::query::Timing;

/// The most word operations, roughly, that one question may take: a few minutes.
pub(super) const MAX_WORK: f64 = 2e11;
const MAX_STEPS: u64 = 10_000_000;

pub(super) fn too_long(steps: u64) -> Error {
    Error::limit(format!("following this walk for {steps} steps passes the limit on work"))
        .advising("ask about fewer steps or a smaller walk; `duration` and `stddev` need no steps")
}

/// The vector `v[n]`, in any kind of number.
pub(super) struct Backward<'a, T> {
    chain: &'a Chain,
    /// What stands for each probability in the chain's pool.
    weights: Vec<T>,
    pub values: Vec<T>,
}

impl<'a, T: Clone + Zero + One> Backward<'a, T>
where
    for<'b> &'b T: Mul<Output = T>,
{
    pub fn new(of: &ConditionedChain<'a>, weights: Vec<T>, values: Vec<T>) -> Self {
        Self { chain: of.chain, weights, values }
    }

    /// Takes a step, and says whether any value is left.
    pub fn advance(&mut self) -> bool {
        let next = |state: usize| {
            let moves = self.chain.moves.entries(state).iter();
            let terms = moves.map(|entry| (&self.weights[entry.id], &self.values[entry.column()]));
            terms.filter(|(_, value)| !value.is_zero()).fold(T::zero(), |sum, (p, v)| sum + p * v)
        };
        self.values = (0..self.values.len()).map(next).collect();
        self.values.iter().any(|value| !value.is_zero())
    }
}

/// `v[n]`, and at each start its sum so far.
struct Summed<'a, T> {
    latest: Backward<'a, T>,
    starts: &'a [usize],
    sums: Vec<T>,
}

impl<'a, T: Clone + Zero + One> Summed<'a, T>
where
    for<'b> &'b T: Mul<Output = T>,
{
    fn new(of: &ConditionedChain<'a>, weights: Vec<T>, values: Vec<T>) -> Self {
        let latest = Backward::new(of, weights, values);
        let sums = of.starts.iter().map(|&state| latest.values[state].clone()).collect();
        Self { latest, starts: of.starts, sums }
    }

    /// Takes a step. `add` brings each sum up to date with the new value.
    fn advance(&mut self, add: impl Fn(&mut T, &T)) -> bool {
        let is_any_left = self.latest.advance();
        for (sum, &state) in self.sums.iter_mut().zip(self.starts) {
            add(sum, &self.latest.values[state]);
        }
        is_any_left
    }

    fn chance(&self, timing: Timing, place: usize) -> T {
        match timing {
            Timing::At => self.latest.values[self.starts[place]].clone(),
            Timing::By => self.sums[place].clone(),
        }
    }
}

enum Numbers<'a> {
    /// Over `denominator`, which each step multiplies by `scale`.
    Integers {
        summed: Summed<'a, BigInt>,
        scale: BigInt,
        denominator: BigInt,
    },
    Symbolic(Summed<'a, Scalar>),
}

/// The exact distribution, after some steps.
pub(super) struct Exact<'a> {
    of: ConditionedChain<'a>,
    numbers: Numbers<'a>,
    pub steps: u64,
}

impl<'a> Exact<'a> {
    /// `values` is `v[0]`, and each step is weighted by `factor`.
    pub fn new(of: &ConditionedChain<'a>, values: Vec<Scalar>, factor: &Scalar) -> Self {
        let used = Vec::from_iter(of.used_probabilities().into_iter().map(|own| own * factor));
        let numbers = match over_one_denominator(&used).zip(over_one_denominator(&values)) {
            Some(((weights, scale), (values, denominator))) => {
                Numbers::Integers { summed: Summed::new(of, weights, values), scale, denominator }
            }
            None => Numbers::Symbolic(Summed::new(of, used, values)),
        };
        Self { of: *of, numbers, steps: 0 }
    }

    /// Takes a step, and says whether any value is left.
    pub fn advance(&mut self) -> Result<bool> {
        self.steps += 1;
        self.check_work()?;
        Ok(match &mut self.numbers {
            Numbers::Integers { summed, scale, denominator } => {
                *denominator *= &*scale;
                summed.advance(|sum, value| {
                    *sum *= &*scale;
                    *sum += value;
                })
            }
            Numbers::Symbolic(summed) => summed.advance(|sum, value| *sum = &*sum + value),
        })
    }

    fn check_work(&self) -> Result<()> {
        self.of.systems.monitor().report("stepping", self.steps as usize, None)?;
        let words = match &self.numbers {
            Numbers::Integers { denominator, .. } => denominator.bits() as f64 / 64.0 + 30.0,
            Numbers::Symbolic(_) => self.steps as f64 * 300.0,
        };
        let work = self.steps as f64 * self.of.chain.size() as f64 * words * 4.0;
        if self.steps > MAX_STEPS || work > MAX_WORK { Err(too_long(self.steps)) } else { Ok(()) }
    }

    /// For the start in this `place`, the chance of ending at this step, or by it.
    fn chance(&self, timing: Timing, place: usize) -> Scalar {
        match &self.numbers {
            Numbers::Integers { summed, denominator, .. } => {
                Rational::new(summed.chance(timing, place), denominator.clone()).into()
            }
            Numbers::Symbolic(summed) => summed.chance(timing, place),
        }
    }

    /// The same for each start.
    pub fn chances(&self, timing: Timing) -> Vec<Scalar> {
        (0..self.of.starts.len()).map(|place| self.chance(timing, place)).collect()
    }

    /// Whether the chance of ending by this step is at least `goal`.
    pub fn has_reached(&self, place: usize, goal: &Scalar) -> Result<bool> {
        Ok(match (&self.numbers, goal.as_rational()) {
            _ if self.of.chances.is_some() => {
                self.of.mixed(self.chances(Timing::By))?[0].compare(goal)?.is_ge()
            }
            (Numbers::Integers { summed, denominator, .. }, Some(goal)) => {
                &summed.sums[place] * goal.denominator() >= goal.numerator() * denominator
            }
            _ => self.chance(Timing::By, place).compare(goal)?.is_ge(),
        })
    }
}

impl ConditionedChain<'_> {
    /// For each state, 1 if the walk has stopped there as given, and else 0.
    pub(super) fn endings<T: Zero + One>(&self) -> Vec<T> {
        let stopping = self.given.stopping();
        let value = |state| if self.chain.ends_in(state, &stopping) { T::one() } else { T::zero() };
        (0..self.chain.size()).map(value).collect()
    }

    /// The chance of ending at this step, or by it, in one of the given outcomes.
    pub fn ending(&self, timing: Timing, steps: u64) -> Result<Vec<Scalar>> {
        if let Some(chances) = self.digits_of_ending(timing, steps) {
            return Ok(chances);
        }
        self.check_steps(steps)?;
        let mut exact = Exact::new(self, self.endings(), &Scalar::one());
        while exact.steps < steps && exact.advance()? {}
        Ok(self.qualified_widely(exact.chances(timing)))
    }

    /// The chance of ending at each step up to `steps`, from one start.
    pub fn distribution(&self, steps: u64) -> Result<Vec<Scalar>> {
        if steps > MAX_STEPS {
            return Err(too_long(steps));
        }
        if let Some(chances) = self.digits_of_distribution(steps) {
            return chances
                .chunks(self.starts.len())
                .map(|own| Ok(self.mixed(own.to_vec())?.remove(0)))
                .collect();
        }
        self.check_steps(steps)?;

        let mut exact = Exact::new(self, self.endings(), &Scalar::one());
        let mut chances = self.mixed(exact.chances(Timing::At))?;
        while exact.steps < steps && exact.advance()? {
            chances.extend(self.mixed(exact.chances(Timing::At))?);
        }
        chances.resize(steps as usize + 1, Scalar::zero());
        Ok(self.qualified_widely(chances))
    }

    /// The chain's pool, with 0 for any value that no move has, lest it spoil a denominator.
    pub(super) fn used_probabilities(&self) -> Vec<Scalar> {
        let moves = &self.chain.moves;
        let mut used = vec![Scalar::zero(); moves.pool().values().len()];
        for entry in (0..moves.size()).flat_map(|state| moves.entries(state)) {
            used[entry.id] = moves.pool()[entry.id].clone();
        }
        used
    }

    /// Refuses at once what would fail only after minutes. Without a cycle, the walk ends early.
    pub(super) fn check_steps(&self, steps: u64) -> Result<()> {
        let size = self.chain.size();
        let is_hopeless = (steps as f64).powi(2) / 16.0 * size as f64 > MAX_WORK;
        if is_hopeless && size < 5000 {
            let weights = vec![1.0; self.chain.moves.pool().values().len()];
            let mut paths = Backward::new(self, weights, vec![1.0; size]);
            if (0..=size).all(|_| paths.advance()) {
                return Err(too_long(steps));
            }
        }
        Ok(())
    }
}

//! Where a walk is after n steps, by Kolmogorov's forward equation: `u[n + 1] = u[n] P`.
//!
//! A run that has stopped stays where it is. Fractions are kept as integers over the n-th power of
//! one denominator, so n steps of m moves cost n m products.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::bigint::Accumulator;
use walkform_core::{Rational, Scalar, over_one_denominator};
use walkform_recurrence::Request;

use super::conditioned::{ConditionedChain, conditions_of, provided};
use super::step_count::{coefficient, variable};
use super::stepping::{MAX_WORK, too_long};
use crate::chain::Discount;
use crate::error::Result;
use crate::model::Clock;
use crate::query::whole_steps;
use crate::table::Table;

/// A number in which products are summed.
trait Sum: Clone {
    fn clear(&mut self);
    fn is_clear(&self) -> bool;
    fn add(&mut self, a: &Self, b: &Self);
}

impl Sum for Scalar {
    fn clear(&mut self) {
        self.set_zero();
    }

    fn is_clear(&self) -> bool {
        self.is_zero()
    }

    fn add(&mut self, a: &Self, b: &Self) {
        *self = &*self + a * b;
    }
}

impl Sum for Accumulator {
    fn clear(&mut self) {
        self.set_zero();
    }

    fn is_clear(&self) -> bool {
        self.is_zero()
    }

    fn add(&mut self, a: &Self, b: &Self) {
        self.add_product(a, b);
    }
}

impl ConditionedChain<'_> {
    /// The chance of being in each state after so many steps or so much time, from one start.
    pub fn after(&self, length: &Scalar) -> Result<Table<Scalar>> {
        let chances = match whole_steps(length) {
            _ if self.chain.clock == Clock::Time => self.after_a_time(length)?,
            Some(steps) => self.digits_after(steps).map_or_else(|| self.after_steps(steps), Ok)?,
            None => self.after_in_general(length)?,
        };
        let is_possible = (!self.given.is_all()).then(|| self.chain.reaching(self.given));
        let is_listed = |&state: &usize| {
            !chances[state].is_zero() && is_possible.as_ref().is_none_or(|own| own[state])
        };
        let states = Vec::from_iter((0..chances.len()).filter(is_listed));
        let mut chances = Vec::from_iter(states.iter().map(|&state| chances[state].clone()));
        self.onwards(&states, &mut chances)?;
        Ok(self.table_of_chances(&states, self.qualified_widely(chances)))
    }

    fn after_steps(&self, steps: u64) -> Result<Vec<Scalar>> {
        let (probabilities, initial) = (self.used_probabilities(), self.initial());
        let Some(((weights, scale), (first, denominator))) =
            over_one_denominator(&probabilities).zip(over_one_denominator(&initial))
        else {
            return Ok(self.forward(initial, &probabilities, &Scalar::one(), steps)?.0);
        };
        let [first, weights] =
            [first, weights].map(|own| Vec::from_iter(own.iter().map(Accumulator::from)));
        let (last, taken) = self.forward(first, &weights, &Accumulator::from(&scale), steps)?;

        let numerators = Vec::from_iter(last.iter().map(BigInt::from));
        let denominator = denominator * num_traits::pow(scale, taken);
        Ok(Rational::all_over(&numerators, &denominator).into_iter().map(Scalar::from).collect())
    }

    /// `weights` stand for the probabilities, and `whole` for 1. It ends once every run has stopped, and
    /// gives the steps that it took too.
    fn forward<T: Sum>(
        &self,
        mut chances: Vec<T>,
        weights: &[T],
        whole: &T,
        steps: u64,
    ) -> Result<(Vec<T>, usize)> {
        self.check_steps(steps)?;
        let chain = self.chain;
        let mut next = chances.clone();
        let mut taken = 0;
        while (taken as u64) < steps && !chances[..chain.stopped.start].iter().all(T::is_clear) {
            self.systems.monitor().report("stepping", taken, Some(steps as usize))?;
            if (taken as f64).powi(2) / 16.0 * chain.size() as f64 > MAX_WORK {
                return Err(too_long(steps));
            }
            next.iter_mut().for_each(T::clear);
            for (state, chance) in chances.iter().enumerate().filter(|(_, own)| !own.is_clear()) {
                if chain.stopped.contains(&state) {
                    next[state].add(chance, whole);
                }
                for entry in chain.moves.entries(state) {
                    next[entry.column()].add(chance, &weights[entry.id]);
                }
            }
            std::mem::swap(&mut chances, &mut next);
            taken += 1;
        }
        Ok((chances, taken))
    }

    /// The generating function of `u[n]` is `u[0]` times the inverse of `I - tP`.
    fn after_in_general(&self, steps: &Scalar) -> Result<Vec<Scalar>> {
        self.check_size_for_a_formula()?;
        let (size, t, initial) = (self.chain.size(), variable(), self.initial());
        let discount = Discount::new(&t, Clock::Steps)?;
        let matrix = self.systems.solver_for(&discount, size, |_| true).matrix().transposed();
        let all = Vec::from_iter(0..size);
        let solution = self.systems.solver_of(matrix).solve(&initial, Request::exact(&all))?;

        let formula = |(state, mut series): (usize, Scalar)| {
            if self.chain.stopped.contains(&state) {
                series = series / (Scalar::one() - &t);
            }
            coefficient(&series, steps, |count| Ok(self.after_steps(count)?.swap_remove(state)))
        };
        let formulas = solution.at(&all)?.concat().into_iter().enumerate().map(formula);
        Ok(provided(formulas.collect::<Result<_>>()?, &conditions_of(&initial)))
    }
}

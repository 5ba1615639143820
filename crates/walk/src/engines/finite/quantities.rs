//! Each [`Quantity`], as a problem of this engine or as the stepping that those are made of.

use num_traits::{One, Zero};
use walkform_core::Scalar;

use super::conditioned::{ConditionedChain, conditions_of, provided};
use super::poisson::Moment;
use super::stepping::Exact;
use crate::error::Result;
use crate::model::{Clock, Term};
use crate::query::{Accrual, Problem, Quantity, Timing, whole_steps};

impl ConditionedChain<'_> {
    /// From each start, with nothing given.
    pub fn quantity(&self, quantity: &Quantity) -> Result<Vec<Scalar>> {
        let values = match quantity {
            Quantity::Chance(name, None) => {
                return self.values(&Problem::Chance(std::slice::from_ref(name)));
            }
            Quantity::Chance(name, Some(length)) => {
                let there = ConditionedChain {
                    given: &self.rules.named(std::slice::from_ref(name))?,
                    ..*self
                };
                match self.steps_in(length) {
                    Some(steps) => return there.ending(Timing::By, steps),
                    None => there.ending_in_time(length)?,
                }
            }
            Quantity::Total(reward, None) => self.total(reward)?,
            Quantity::Total(reward, within) => {
                self.accrued(reward, &Accrual { within: within.clone(), discount: Scalar::one() })?
            }
            Quantity::TotalToStop(reward) => {
                let is_endless = self.chain.reaching(&self.given.endless());
                self.unless_known(
                    |state| is_endless[state].then(Scalar::infinity),
                    |open| self.from(open).total(reward),
                )?
            }
            Quantity::After(payoff, length) => self.mean_after(payoff, length)?,
            Quantity::Next(payoff) => self.mean_after_a_move(payoff)?,
            Quantity::LongRun(payoff) => self.long_run_means(payoff)?,
        };
        Ok(values.into_iter().map(|value| self.qualified(value)).collect())
    }

    fn steps_in(&self, length: &Scalar) -> Option<u64> {
        whole_steps(length).filter(|_| self.chain.clock == Clock::Steps)
    }

    fn mean_after(&self, payoff: &Term, length: &Scalar) -> Result<Vec<Scalar>> {
        let payoffs = self.exact().evaluated(payoff, |_| true)?;
        let conditions = conditions_of(&payoffs);
        let means = match self.steps_in(length) {
            _ if length.is_zero() => self.starts.iter().map(|&own| payoffs[own].clone()).collect(),
            None => self.mean_in_time(&payoffs, &Scalar::zero(), length, Moment::Last)?,
            Some(steps) => self
                .digits_of_mean(&payoffs, steps)?
                .map_or_else(|| self.stepped(payoffs, steps), Ok)?,
        };
        Ok(provided(means, &conditions))
    }

    fn stepped(&self, payoffs: Vec<Scalar>, steps: u64) -> Result<Vec<Scalar>> {
        self.check_steps(steps)?;
        let mut exact = Exact::new(self, payoffs, &Scalar::one());
        while exact.steps < steps && exact.advance()? {}
        Ok(exact.chances(Timing::At))
    }

    fn mean_after_a_move(&self, payoff: &Term) -> Result<Vec<Scalar>> {
        let payoffs = self.exact().evaluated(payoff, |_| true)?;
        let mean = |&state: &usize| {
            let sum: Scalar =
                self.chain.moves.row(state).map(|(to, chance)| chance * &payoffs[to]).sum();
            sum / self.chain.total(state)
        };
        Ok(self.starts.iter().map(mean).collect())
    }
}

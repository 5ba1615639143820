//! The total of a reward with a discount `d`, or over the first n steps.
//!
//! The first is one solve with `I - dQ`, in which traps take part like any other states. The second is the
//! sum of `(dQ)^k` times the reward, for k below n.

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar};

use super::conditioned::{ConditionedChain, conditions_of, provided};
use super::step_count::{coefficient, variable};
use super::stepping::Exact;
use crate::chain::Discount;
use crate::error::Result;
use crate::model::{Clock, Term};
use crate::query::{Accrual, Timing, whole_steps};

impl ConditionedChain<'_> {
    /// The `reward` in each state from which a step can be taken, in a run that ends as given.
    pub(super) fn rewards_of_steps(&self, reward: &Term) -> Result<Vec<Scalar>> {
        let is_possible = (!self.given.is_all()).then(|| self.chain.reaching(self.given));
        let earns = |state: usize| {
            state < self.chain.stopped.start && is_possible.as_ref().is_none_or(|own| own[state])
        };
        self.evaluated(reward, earns)
    }

    pub(super) fn accrued(&self, reward: &Term, accrual: &Accrual) -> Result<Vec<Scalar>> {
        let Accrual { within, discount } = accrual;
        let rewards = self.rewards_of_steps(reward)?;
        let mut conditions = conditions_of(&rewards).and(&discount.provisos());

        let totals = match (within, within.as_ref().and_then(whole_steps)) {
            (None, _) => {
                conditions = conditions
                    .and(&Conditions::not_negative(discount))
                    .and(&Conditions::positive(&(Scalar::one() - discount)));
                let of = if discount.symbols().is_empty() { *self } else { self.exact() };
                of.discounted(&of.as_given(&rewards)?, discount)?
            }
            (Some(time), _) if self.chain.clock == Clock::Time => {
                self.accrued_in_time(&rewards, discount, time)?
            }
            (_, Some(steps)) => self.accrued_within(&rewards, discount, steps)?,
            (Some(steps), None) => self.accrued_in_general(&rewards, discount, steps)?,
        };
        Ok(provided(totals, &conditions))
    }

    fn discounted(&self, rewards: &[Scalar], base: &Scalar) -> Result<Vec<Scalar>> {
        let (size, discount) = (self.chain.stopped.start, Discount::new(base, self.chain.clock)?);
        let is_reached = self.chain.reachable(self.starts);
        let is_paid = self.reaching_any_of(rewards);
        let matters = |state: usize| is_reached[state] && is_paid[state];

        let known =
            |state: usize| (!matters(state) || base.is_zero()).then(|| rewards[state].clone());
        self.unless_known(known, |open| {
            let solver = self.systems.solver_for(&discount, size, matters);
            let totals = solver.solve(&rewards[..size], self.request(open, 1))?.at(open)?;
            Ok(provided(totals.concat(), &discount.decay.provisos()))
        })
    }

    fn accrued_within(&self, rewards: &[Scalar], base: &Scalar, steps: u64) -> Result<Vec<Scalar>> {
        if steps == 0 {
            return Ok(vec![Scalar::zero(); self.starts.len()]);
        }
        if let Some(totals) = self.digits_of_total(rewards, base, steps)? {
            return Ok(totals);
        }
        self.check_steps(steps)?;
        let mut exact = Exact::new(self, self.exact().as_given(rewards)?, base);
        while exact.steps + 1 < steps && exact.advance()? {}
        Ok(exact.chances(Timing::By))
    }

    /// Its generating function is `t/(1 - t)` times the total with the discount `t d`.
    fn accrued_in_general(
        &self,
        rewards: &[Scalar],
        base: &Scalar,
        steps: &Scalar,
    ) -> Result<Vec<Scalar>> {
        self.check_size_for_a_formula()?;
        let t = variable();
        let formula = |(&start, total): (&usize, Scalar)| {
            coefficient(&(total * &t / (Scalar::one() - &t)), steps, |count| {
                Ok(self.from(&[start]).exact().accrued_within(rewards, base, count)?.remove(0))
            })
        };
        self.starts
            .iter()
            .zip(self.exact().discounted(&self.exact().as_given(rewards)?, &(&t * base))?)
            .map(formula)
            .collect()
    }
}

//! The mean of a payoff at the end, and of a reward along the way.

use std::cmp::Ordering;

use num_traits::Zero;
use walkform_core::Scalar;

use super::Starts;
use crate::chain::Source;
use crate::error::Result;
use crate::{Error, Term};

impl Starts<'_> {
    /// `term` in each state that can be reached and that `counts`, and 0 elsewhere.
    pub(crate) fn evaluated(
        &self,
        term: &Term,
        counts: impl Fn(usize) -> bool,
    ) -> Result<Vec<Scalar>> {
        let reachable = self.chain.reachable(self.states);
        let value = |number: usize| {
            match reachable[number] && counts(number) {
                true => self.rules.definition.payoff(term, self.chain.state(number)),
                false => Ok(Scalar::zero()),
            }
            .and_then(|value| {
                if self.digits.is_some() {
                    value.check_exact()?;
                }
                Ok(value)
            })
        };
        (0..self.chain.size()).map(value).collect()
    }

    /// Roots and symbols on the right would slow a solve, but cost nothing beside its result.
    fn suits_the_transpose(&self, values: &[Scalar]) -> bool {
        self.states.len() == 1 && values.iter().any(|value| value.as_rational().is_none())
    }

    pub(super) fn expected(&self, payoff: &Term) -> Result<Vec<Scalar>> {
        let stopping = self.given.stopping();
        let payoffs = self.evaluated(payoff, |state| self.chain.ends_in(state, &stopping))?;
        let known =
            |state: usize| (!self.chain.transient.contains(&state)).then(|| payoffs[state].clone());
        self.unless_known(known, |open| {
            if self.suits_the_transpose(&payoffs) {
                return Ok(vec![
                    self.arrivals()?.into_iter().map(|(state, p)| p * &payoffs[state]).sum(),
                ]);
            }
            let right = self.chain.after_one_step(|state| {
                Some(payoffs[state].clone()).filter(|payoff| !payoff.is_zero())
            });
            self.solve_once(Source::Listed(right), open)
        })
    }

    pub(super) fn total(&self, reward: &Term) -> Result<Vec<Scalar>> {
        let (chain, counts) = (self.chain, self.chain.reaching(self.given));
        let mut rewards =
            self.evaluated(reward, |state| counts[state] && !chain.stopped.contains(&state))?;
        let [gaining, losing] = self.endless_earners(&rewards)?;
        let known = |state: usize| match (gaining[state], losing[state]) {
            (true, _) => Some(Scalar::infinity()),
            (_, true) => Some(-Scalar::infinity()),
            _ => (!chain.transient.contains(&state)).then(Scalar::zero),
        };
        self.unless_known(known, |open| {
            rewards.truncate(chain.transient.end);
            let earning: Vec<usize> =
                chain.transient.clone().filter(|&state| !rewards[state].is_zero()).collect();
            let by_transpose = self.suits_the_transpose(&rewards);
            if !self.given.is_all() {
                let onwards = Starts { states: &earning, ..self.exact() }.chance(self.given)?;
                earning
                    .iter()
                    .zip(onwards)
                    .for_each(|(&state, chance)| rewards[state] = &rewards[state] * chance);
            }
            if by_transpose {
                return Ok(vec![
                    earning
                        .iter()
                        .zip(self.occupation(&earning)?)
                        .map(|(&state, visits)| visits * &rewards[state])
                        .sum(),
                ]);
            }
            self.solve_once(Source::Listed(rewards), open)
        })
    }

    /// For each state, whether it can reach a trap that gains, and one that loses.
    fn endless_earners(&self, rewards: &[Scalar]) -> Result<[Vec<bool>; 2]> {
        let trapped = self.chain.traps.iter().flatten();
        let signs = trapped
            .map(|&state| Ok((state, self.qualified(rewards[state].clone()).sign()?)))
            .collect::<Result<Vec<_>>>()?;
        let [gaining, losing] = [Ordering::Greater, Ordering::Less].map(|wanted| {
            self.chain.leading_to(
                signs.iter().filter(|(_, sign)| *sign == wanted).map(|(state, _)| *state),
            )
        });
        if let Some(&start) = self.states.iter().find(|&&state| gaining[state] && losing[state]) {
            let start = self.rules.definition.describe(self.chain.state(start));
            let message = format!(
                "the total from {start} is undefined: the walk may never stop, and can then both gain and lose without end"
            );
            return Err(Error::invalid(message).advising(
                "ask for the gains and the losses apart, or condition on stopping with `given`",
            ));
        }
        Ok([gaining, losing])
    }
}

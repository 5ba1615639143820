//! The mean of a payoff at the end, and of a reward along the way: one solve for either.
//!
//! A reward in a trap is earned for ever, so its sign alone settles the total of any start that can
//! reach it.

use std::cmp::Ordering;

use num_traits::Zero;
use walkform_core::Scalar;
use walkform_recurrence::{Entry, Matrix};

use super::conditioned::{ConditionedChain, conditions_of, provided};
use crate::chain::Source;
use crate::error::{Error, Result};
use crate::model::Term;

/// For each state, whether it can reach a trap with a reward of either sign.
struct Endless {
    gains: Vec<bool>,
    loses: Vec<bool>,
}

impl ConditionedChain<'_> {
    /// `term` in each state that can be reached and that `counts`, and 0 elsewhere.
    pub(super) fn evaluated(
        &self,
        term: &Term,
        counts: impl Fn(usize) -> bool,
    ) -> Result<Vec<Scalar>> {
        let is_reached = self.chain.reachable(self.starts);
        let mut coordinates = Vec::new();
        let value = |state: usize| {
            if !is_reached[state] || !counts(state) {
                return Ok(Scalar::zero());
            }
            self.chain.states.read(state, &mut coordinates);
            let value = self.rules.definition.payoff(term, &coordinates)?;
            if self.digits.is_some() {
                value.check_exact()?;
            }
            Ok(value)
        };
        (0..self.chain.size()).map(value).collect()
    }

    /// Roots and symbols on the right would slow a solve, but cost nothing beside its result.
    fn suits_the_transpose(&self, values: &[Scalar]) -> bool {
        self.starts.len() == 1 && values.iter().any(|value| value.as_rational().is_none())
    }

    pub(super) fn expected(&self, payoff: &Term) -> Result<Vec<Scalar>> {
        let chain = self.chain;
        let stopping = self.given.stopping();
        let payoffs = self.evaluated(payoff, |state| chain.ends_in(state, &stopping))?;
        let is_paid = self.reaching_any_of(&payoffs);
        let known = |state: usize| {
            (!chain.transient.contains(&state) || !is_paid[state]).then(|| payoffs[state].clone())
        };

        let means = self.unless_known(known, |open| {
            if self.suits_the_transpose(&payoffs) {
                let terms =
                    self.arrivals(&stopping)?.into_iter().map(|(state, p)| p * &payoffs[state]);
                return Ok(vec![terms.sum()]);
            }
            let nonzero =
                |state: usize| (!payoffs[state].is_zero()).then(|| payoffs[state].clone());
            self.solve(Source::Listed(chain.after_one_step(nonzero)), open)
        });
        Ok(provided(means?, &conditions_of(&payoffs)))
    }

    pub(super) fn total(&self, reward: &Term) -> Result<Vec<Scalar>> {
        let chain = self.chain;
        let is_possible = chain.reaching(self.given);
        let mut rewards =
            self.evaluated(reward, |state| is_possible[state] && !chain.stopped.contains(&state))?;
        let endless = self.endless(&rewards)?;
        let is_paid = self.reaching_any_of(&rewards);
        let known = |state: usize| match state {
            _ if endless.gains[state] => Some(Scalar::infinity()),
            _ if endless.loses[state] => Some(-Scalar::infinity()),
            _ => (!chain.transient.contains(&state) || !is_paid[state]).then(Scalar::zero),
        };

        let conditions = conditions_of(&rewards);
        rewards.truncate(chain.transient.end);
        let totals = self.unless_known(known, |open| self.finite_total(&rewards, open))?;
        Ok(provided(totals, &conditions))
    }

    /// Whether each state can reach one whose value is not zero. If not, its mean is exactly zero,
    /// which no enclosure could show.
    pub(super) fn reaching_any_of(&self, values: &[Scalar]) -> Vec<bool> {
        self.chain.leading_to((0..values.len()).filter(|&state| !values[state].is_zero()))
    }

    /// The total of `rewards` in the transient states, from each of the `open` starts.
    fn finite_total(&self, rewards: &[Scalar], open: &[usize]) -> Result<Vec<Scalar>> {
        let earning = Vec::from_iter((0..rewards.len()).filter(|&state| !rewards[state].is_zero()));
        if self.digits.is_some()
            && !self.given.is_all()
            && let Some(totals) =
                self.by_signs(rewards, open.len(), |own| self.total_as_given(own, open).map(Some))?
        {
            return Ok(totals);
        }
        let by_transpose = self.suits_the_transpose(rewards);
        let rewards = self.as_given(rewards)?;

        if by_transpose {
            let visits = earning.iter().zip(self.occupation(&earning)?);
            return Ok(vec![visits.map(|(&state, visits)| visits * &rewards[state]).sum()]);
        }
        self.solve(Source::Listed(rewards), open)
    }

    /// The same in one system, whose first half is the chance of what is given and feeds the second. So that
    /// need not be found exactly. With no negative reward, the system has the signs of `I - Q`.
    fn total_as_given(&self, rewards: &[Scalar], open: &[usize]) -> Result<Vec<Scalar>> {
        let (single, size) = (self.systems.solver().matrix(), rewards.len());
        // The feed is made faint, so that both halves are about as easy to solve as one alone.
        let greatest =
            rewards.iter().filter_map(Scalar::as_rational).max().expect("some state earns");
        let unit = Scalar::from(greatest.clone()) * Scalar::from(1 << 12);
        let (mut matrix, mut row) = (Matrix::over(single.pool().clone()), Vec::new());
        for state in 0..size {
            row.extend(single.entries(state));
            matrix.push_row(&mut row);
        }
        for (state, reward) in rewards.iter().enumerate() {
            row.extend(
                single.entries(state).iter().map(|own| Entry::new(size + own.column(), own.id)),
            );
            row.push(Entry::new(state, matrix.id(&-(reward / &unit))));
            matrix.push_row(&mut row);
        }
        let mut right = self.systems.right_side(&Source::Entering(self.given.clone()));
        right.resize(2 * size, Scalar::zero());
        let is_paid = self.reaching_any_of(rewards);
        self.from(open).unless_known(
            |state| (!is_paid[state]).then(Scalar::zero),
            |paid| {
                let wanted = Vec::from_iter(paid.iter().map(|state| size + state));
                let solution =
                    self.systems.solver_of(matrix).solve(&right, self.request(&wanted, 1))?;
                Ok(solution.at(&wanted)?.concat().into_iter().map(|own| own * &unit).collect())
            },
        )
    }

    /// Each of some `rewards` times the chance of going on from there to end as given.
    pub(super) fn as_given(&self, rewards: &[Scalar]) -> Result<Vec<Scalar>> {
        let mut rewards = rewards.to_vec();
        if !self.given.is_all() {
            let earning = Vec::from_iter((0..rewards.len()).filter(|&own| !rewards[own].is_zero()));
            let are_numbers = rewards.iter().all(|own| own.symbols().is_empty());
            let onwards =
                if are_numbers { self.from(&earning) } else { self.from(&earning).exact() };
            for (&state, chance) in earning.iter().zip(onwards.chance(self.given)?) {
                rewards[state] = &rewards[state] * chance;
            }
        }
        Ok(rewards)
    }

    fn endless(&self, rewards: &[Scalar]) -> Result<Endless> {
        let mut gaining = Vec::new();
        let mut losing = Vec::new();
        for &state in self.chain.traps.iter().flatten() {
            match self.qualified(rewards[state].clone()).sign()? {
                Ordering::Greater => gaining.push(state),
                Ordering::Less => losing.push(state),
                Ordering::Equal => {}
            }
        }
        let gains = self.chain.leading_to(gaining);
        let loses = self.chain.leading_to(losing);

        let Some(&start) = self.starts.iter().find(|&&state| gains[state] && loses[state]) else {
            return Ok(Endless { gains, loses });
        };
        let start = self.rules.definition.describe(self.chain.state(start));
        let message = format!(
            "the total from {start} is undefined: the walk may never stop, \
             and can then both gain and lose without end"
        );
        let help = "ask for the gains and the losses apart, or condition on stopping with `given`";
        Err(Error::invalid(message).advising(help))
    }
}

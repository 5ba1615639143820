//! Where a walk from one start spends its time and where it stops: one solve with the transpose.

use num_traits::{One, Zero};
use walkform_core::Scalar;

use super::Starts;
use crate::error::Result;

/// A value for each of some states.
pub(crate) type ByState = Vec<(usize, Scalar)>;

impl Starts<'_> {
    /// The mean number of steps from each of the transient `states`, with nothing given.
    pub(super) fn occupation(&self, states: &[usize]) -> Result<Vec<Scalar>> {
        if states.is_empty() {
            return Ok(Vec::new());
        }
        let right: Vec<Scalar> = self
            .chain
            .transient
            .clone()
            .map(|state| i64::from(state == self.states[0]).into())
            .collect();
        Ok(self
            .chain
            .transposed_solver()
            .solve_to(self.digits, &right, 1, states)?
            .at(states)?
            .concat())
    }

    pub fn visits(&self) -> Result<ByState> {
        let (reachable, possible) =
            (self.chain.reachable(self.states), self.chain.reaching(self.given));
        let states: Vec<usize> = (0..self.chain.stopped.start)
            .filter(|&state| reachable[state] && possible[state])
            .collect();
        let mut visits = self.occupation(
            &states[..states.partition_point(|&state| state < self.chain.transient.end)],
        )?;
        visits.resize(states.len(), Scalar::infinity());
        if !self.given.is_all() {
            let from_start = self.chance(self.given)?.remove(0);
            let onwards = Starts { states: &states, ..*self }.chance(self.given)?;
            visits
                .iter_mut()
                .zip(onwards)
                .filter(|(count, _)| !count.is_infinite())
                .for_each(|(count, onwards)| *count = &*count * onwards / &from_start);
        }
        Ok(states.into_iter().zip(visits.into_iter().map(|count| self.qualified(count))).collect())
    }

    pub fn landing(&self) -> Result<ByState> {
        let chance = self.chance(self.given)?.remove(0);
        Ok(self
            .arrivals()?
            .into_iter()
            .map(|(state, p)| (state, self.qualified(p / &chance)))
            .collect())
    }

    /// The probability of stopping in each state that is among the given outcomes.
    pub(super) fn arrivals(&self) -> Result<ByState> {
        let (chain, stopping) = (self.chain, self.given.stopping());
        if chain.stopped.contains(&self.states[0]) {
            return Ok(vec![(self.states[0], Scalar::one())]);
        }
        let reachable = chain.reachable(self.states);
        let exits = |state: usize| {
            chain.moves.row(state).filter(|(target, _)| chain.ends_in(*target, &stopping))
        };
        let last: Vec<usize> = chain
            .transient
            .clone()
            .filter(|&state| reachable[state] && exits(state).next().is_some())
            .collect();
        let mut arrivals = std::collections::BTreeMap::new();
        for (&state, visits) in last.iter().zip(self.occupation(&last)?) {
            for (target, probability) in exits(state) {
                let sum = arrivals.entry(target).or_insert_with(Scalar::zero);
                *sum = &*sum + &visits * probability;
            }
        }
        Ok(arrivals.into_iter().collect())
    }
}

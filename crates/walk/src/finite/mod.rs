//! Queries on a finite chain. Each is a right-hand side for the same matrix `I - Q`.

mod distribution;
mod generating;
mod occupation;
mod payoff;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};

use crate::chain::{Chain, Source};
use crate::error::Result;
use crate::outcomes::Outcomes;
use crate::walk::Rules;
use crate::{Form, Query};

/// Some starts in a chain. From each, the `given` outcomes have a chance.
#[derive(Clone, Copy)]
pub(crate) struct Starts<'a> {
    pub rules: &'a Rules,
    pub chain: &'a Chain,
    pub states: &'a [usize],
    pub given: &'a Outcomes,
    /// If so many digits will do, answers may be known by their digits alone.
    pub digits: Option<u32>,
}

impl Starts<'_> {
    /// The answer for each start.
    pub fn values(&self, query: &Query) -> Result<Vec<Scalar>> {
        let values = match (query, query.order()) {
            (_, Some(order)) => self.moments(query, order)?,
            (Query::Probability(names), _) => {
                self.conditioned(self.chance(&self.rules.named(names)?.and(self.given))?)?
            }
            (Query::Pgf(t), _) => self.conditioned(self.generating(t)?)?,
            (Query::EndsAt(steps), _) => self.conditioned(self.ending(*steps, false)?)?,
            (Query::EndsBy(steps), _) => self.conditioned(self.ending(*steps, true)?)?,
            (Query::Quantile(level), _) => self.exact().quantiles(level)?,
            (Query::Expect(payoff), _) => self.conditioned(self.expected(payoff)?)?,
            (Query::Total(reward), _) => self.conditioned(self.total(reward)?)?,
            _ => unreachable!("the other queries are moments"),
        };
        Ok(values.into_iter().map(|value| self.qualified(value)).collect())
    }

    /// The form of exit probabilities for each start.
    pub fn exits(&self) -> Result<Vec<Form>> {
        let names = &self.rules.outcomes;
        let column = |name: &Symbol| self.values(&Query::Probability(vec![name.clone()]));
        let columns: Vec<Vec<Scalar>> = names.iter().map(column).collect::<Result<_>>()?;
        let form = |row: usize| {
            names.iter().cloned().zip(columns.iter().map(|column| column[row].clone())).collect()
        };
        Ok((0..self.states.len()).map(form).collect())
    }

    pub fn exact(self) -> Self {
        Self { digits: None, ..self }
    }

    pub fn qualified(&self, value: Scalar) -> Scalar {
        value.assuming_positive(&self.chain.positives)
    }

    /// For each start, `known` if that gives a value, and else its share of what `solve` gives.
    fn unless_known(
        &self,
        known: impl Fn(usize) -> Option<Scalar>,
        solve: impl FnOnce(&[usize]) -> Result<Vec<Scalar>>,
    ) -> Result<Vec<Scalar>> {
        let open: Vec<usize> =
            self.states.iter().copied().filter(|&state| known(state).is_none()).collect();
        let mut solved = if open.is_empty() { Vec::new() } else { solve(&open)? }.into_iter();
        Ok(self.states.iter().filter_map(|&state| known(state).or_else(|| solved.next())).collect())
    }

    fn solve_once(&self, source: Source, states: &[usize]) -> Result<Vec<Scalar>> {
        Ok(self.chain.solve(self.digits, source, 1, states)?.into_iter().flatten().collect())
    }

    /// The probability of `outcomes`, with nothing given.
    pub fn chance(&self, outcomes: &Outcomes) -> Result<Vec<Scalar>> {
        let others = Outcomes::of(self.rules.outcomes.len(), |outcome| !outcomes.has(outcome));
        let (may, may_not) = (self.chain.reaching(outcomes), self.chain.reaching(&others));
        let certain =
            |state: usize| (may[state] != may_not[state]).then(|| i64::from(may[state]).into());
        self.unless_known(certain, |open| self.solve_once(Source::Entering(outcomes.clone()), open))
    }

    /// Divides a value for each start by the chance of what is given.
    fn conditioned(&self, values: Vec<Scalar>) -> Result<Vec<Scalar>> {
        if self.given.is_all() {
            return Ok(values);
        }
        let divide = |(value, chance): (Scalar, Scalar)| {
            if value.is_infinite() { value } else { value / chance }
        };
        Ok(values.into_iter().zip(self.chance(self.given)?).map(divide).collect())
    }

    fn moments(&self, query: &Query, order: usize) -> Result<Vec<Scalar>> {
        let never = Outcomes::of(self.rules.outcomes.len(), |outcome| {
            outcome + 1 == self.rules.outcomes.len()
        });
        let endless = self.chain.reaching(&never.and(self.given));
        let known = |state: usize| match state {
            _ if order == 0 => Some(Scalar::one()),
            _ if endless[state] => Some(Scalar::infinity()),
            _ => self.chain.stopped.contains(&state).then(Scalar::zero),
        };
        self.unless_known(known, |open| {
            let rising = match self.given.is_all() {
                true => self.chain.solve(self.digits, Source::Steps, order, open)?,
                false => {
                    let weighted = self.chain.solve(
                        self.digits,
                        Source::Entering(self.given.stopping()),
                        order + 1,
                        open,
                    )?;
                    weighted
                        .iter()
                        .map(|levels| levels[1..].iter().map(|level| level / &levels[0]).collect())
                        .collect()
                }
            };
            let answer = |rising: Vec<Scalar>| {
                query.answer_from(&Vec::from_iter(rising.into_iter().map(|z| self.qualified(z))))
            };
            rising.into_iter().map(answer).collect()
        })
    }
}

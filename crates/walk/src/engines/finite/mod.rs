//! The engine for a finite chain, on which each problem is a right-hand side for `I - Q`.
//!
//! The formulas are those of Kemeny and Snell (1960, ch. 3). The graph settles every value that is
//! 0, 1 or infinite, so the solver sees only systems that have one solution.

mod accrual;
mod classes;
mod conditioned;
mod crossing;
mod derivation;
mod generating;
mod in_time;
mod moments;
mod occupation;
mod passage;
mod payoff;
mod perturbation;
mod poisson;
mod powers;
mod quantities;
mod renewal;
mod stationary;
mod step_count;
mod stepping;
mod uniformisation;
mod unknown;
mod whereabouts;

use walkform_core::{Expression, Scalar, Symbol};

use super::case::Case;
use super::engine::Engine;
use super::mixture;
use crate::Form;
use crate::error::Result;
use crate::explanation::Explanation;
use crate::model::Clock;
use crate::query::{Listing, Problem};
use crate::table::Table;
use crate::walk::Walk;
pub use classes::Class;
pub(crate) use conditioned::ConditionedChain;
pub(super) use perturbation::Rounding;
pub(crate) use perturbation::{chances_by_rounding, middle, rows_by_rounding};

pub(super) struct LinearSystems;

impl Engine for LinearSystems {
    fn value(&self, case: &Case, problem: &Problem) -> Result<Option<Scalar>> {
        on_chain(case, None, |start| start.value(problem))
    }

    fn check(&self, case: &Case, _: Option<&Problem>) -> Result<Option<()>> {
        on_chain(case, None, |_| Ok(()))
    }

    fn list(&self, case: &Case, listing: &Listing) -> Result<Option<Table<Scalar>>> {
        match listing {
            Listing::Landing => on_chain(case, None, |start| start.landing()),
            Listing::Visits => on_chain(case, None, |start| start.visits()),
            Listing::After(steps) => on_chain(case, None, |start| start.after(steps)),
            Listing::Stationary => on_chain(case, None, |start| start.stationary()),
            Listing::Distribution(_) => Ok(None),
        }
    }

    fn explain(
        &self,
        case: &Case,
        problem: Option<&Problem>,
        answer: &Expression,
    ) -> Result<Option<Explanation>> {
        on_chain(case, None, |start| start.explain(problem, std::slice::from_ref(answer)))
    }
}

/// Asks the chain that the start reaches, within the `horizon` if there is one. A walk with a
/// symbolic size or start has none.
pub(crate) fn on_chain<T>(
    case: &Case,
    horizon: Option<u64>,
    ask: impl FnOnce(ConditionedChain) -> Result<T>,
) -> Result<Option<T>> {
    let Some(starts) = case.starts() else { return Ok(None) };
    let states = Vec::from_iter(starts.iter().map(|start| start.0));
    let systems = case.walk.chains.reached_from(&states, horizon)?;
    let chain = &systems.chain;
    let number = |state: &[i64]| chain.number(state).expect("a chain holds its starts");
    let mut starts = Vec::from_iter(starts.into_iter().map(|(state, p)| (number(state), p)));

    let given = &case.walk.given;
    if !given.is_all() && chain.is_complete() {
        let is_possible = chain.reaching(given);
        starts.retain(|start| is_possible[start.0]);
    }
    if starts.is_empty() {
        return Err(case.impossible());
    }
    let (starts, chances): (Vec<usize>, Vec<Scalar>) = starts.into_iter().unzip();
    let chances = case.is_random().then_some(&chances[..]);
    ask(ConditionedChain { chances, ..ConditionedChain::new(&case.walk, &systems, &starts) })
        .map(Some)
}

/// Asks the whole chain, from each state in the ranges that is on no boundary, and from which what is given can happen.
pub(crate) fn on_all_starts<T>(
    walk: &Walk,
    ask: impl FnOnce(ConditionedChain) -> Result<T>,
) -> Result<T> {
    let whole = walk.chains.whole()?;
    let is_possible = whole.chain.reaching(&walk.given);
    let dimension = walk.rules.definition.dimension();
    let is_a_start =
        |own: usize| whole.chain.state(own).get(dimension).is_none_or(|&phase| phase == 0);
    let starts =
        Vec::from_iter((0..whole.chain.stopped.start).filter(|&s| is_possible[s] && is_a_start(s)));
    ask(ConditionedChain::new(walk, &whole, &starts))
}

impl ConditionedChain<'_> {
    /// The answer for its only start, which may be random.
    pub fn value(&self, problem: &Problem) -> Result<Scalar> {
        let Some(chances) = self.chances.filter(|_| !matches!(problem, Problem::Passage(_))) else {
            return Ok(self.values(problem)?.remove(0));
        };
        let mut weights = chances.to_vec();
        if !self.given.is_all() {
            let whole = self.chance_of_given()?;
            for (weight, own) in weights.iter_mut().zip(self.chance(self.given)?) {
                *weight = &*weight * own / &whole;
            }
        }
        mixture::mean(problem, &weights, |problem| self.from(self.starts).values(problem))
    }

    /// The answer for each start.
    pub fn values(&self, problem: &Problem) -> Result<Vec<Scalar>> {
        let values = match problem {
            Problem::Chance(names) => {
                self.conditioned(self.chance(&self.rules.named(names)?.and(self.given))?)
            }
            Problem::AtExit(payoff) => self.conditioned(self.expected(payoff)?),
            Problem::Discounted(t) => self.conditioned(self.generating(t)?),
            Problem::AlongPath(reward) => self.conditioned(self.total(reward)?),
            Problem::Accrued(reward, accrual) => self.conditioned(self.accrued(reward, accrual)?),
            Problem::Moments(statistic) => self.moments(statistic),
            Problem::Ending(timing, steps) if self.given.is_all() => {
                return self.ending(*timing, *steps);
            }
            Problem::Ending(timing, steps) => self.conditioned(self.ending(*timing, *steps)?),
            Problem::EndingInGeneral(timing, steps) => self.ending_in_general(*timing, steps),
            Problem::EndingInTime(time) => self.conditioned(self.ending_in_time(time)?),
            Problem::Passage(level) if self.chain.clock == Clock::Time => self.times_to(level),
            Problem::Passage(level) => self.quantiles(level),
        };
        Ok(values?.into_iter().map(|value| self.qualified(value)).collect())
    }

    /// The form of exit probabilities for each start.
    pub fn exits(&self) -> Result<Vec<Form>> {
        let names = &self.rules.outcomes;
        let column = |name: &Symbol| self.values(&Problem::Chance(std::slice::from_ref(name)));
        let columns: Vec<Vec<Scalar>> = names.iter().map(column).collect::<Result<_>>()?;
        let form = |row: usize| {
            names.iter().cloned().zip(columns.iter().map(|column| column[row].clone())).collect()
        };
        Ok((0..self.starts.len()).map(form).collect())
    }
}

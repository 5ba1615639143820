//! Queries answered from random runs.

mod mover;
mod runs;
mod tallies;

use std::sync::Arc;

use num_traits::One;
use walkform_core::{Rational, Scalar, Symbol};

use crate::error::Result;
use crate::outcomes::Outcomes;
use crate::{Error, Query, Table, Walk};
use runs::Runs;
use tallies::{Endings, Sums};

const MAX_RUNS: u64 = 1_000_000_000;
const MAX_TABLE: u64 = 10_000_000;

/// A value found from a sample.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The exact value for the sample.
    pub value: Scalar,
    /// Its standard error, unless it has symbols or rests on a single run.
    pub standard_error: Option<f64>,
}

/// Random runs from one start, made by [`Start::simulate`](crate::Start::simulate).
///
/// A run that has not stopped after the allowed steps ends in the outcome `CutOff`. A query that
/// depends on what such runs would have done is an error, unless [`Sample::given`] sets them aside.
#[derive(Clone)]
pub struct Sample {
    runs: Runs,
    endings: Arc<Endings>,
    /// The boundaries, then `Never`, and then `CutOff`.
    outcomes: Vec<Symbol>,
    given: Outcomes,
}

fn double(value: &Scalar) -> Option<f64> {
    match value.as_rational() {
        Some(fraction) => Some(fraction.to_f64()),
        None => Some(value.decimal(20).ok()?.as_rational()?.to_f64()),
    }
}

impl Sample {
    pub(crate) fn new(
        walk: &Walk,
        start: &[i64],
        count: u64,
        max_steps: u64,
        seed: u64,
    ) -> Result<Self> {
        if count == 0 {
            return Err(Error::invalid("a simulation needs at least 1 run"));
        } else if count > MAX_RUNS {
            return Err(Error::limit("this passes the limit of 1,000,000,000 on runs"));
        }
        let runs = Runs { walk: walk.clone(), start: start.to_vec(), count, max_steps, seed };
        let outcomes = [walk.outcomes(), &[Symbol::new("CutOff")]].concat();
        let given =
            Outcomes::of(outcomes.len(), |outcome| walk.given.has(outcome.min(outcomes.len() - 2)));
        Self { endings: Arc::new(tallies::endings(&runs)?), runs, outcomes, given }.unless_empty()
    }

    fn unless_empty(self) -> Result<Self> {
        if self.size() > 0 {
            return Ok(self);
        }
        Err(Error::invalid("no run ended as given").advising("simulate more runs"))
    }

    /// The walk that was run.
    pub fn walk(&self) -> &Walk {
        &self.runs.walk
    }

    /// The ways in which a run can end: those of the walk, and then `CutOff`.
    pub fn outcomes(&self) -> &[Symbol] {
        &self.outcomes
    }

    /// How many runs were cut off, whatever is given.
    pub fn cut_off(&self) -> u64 {
        self.endings.cut_off
    }

    /// The runs that ended in one of these `outcomes`.
    pub fn given(&self, outcomes: &[Symbol]) -> Result<Self> {
        Self { given: self.named(outcomes)?.and(&self.given), ..self.clone() }.unless_empty()
    }

    fn named(&self, names: &[Symbol]) -> Result<Outcomes> {
        let named = Outcomes::named(&self.outcomes, names)?;
        let never = self.outcomes.len() - 2;
        if named.has(never) && !named.has(never + 1) {
            self.check_complete()?;
        }
        Ok(named)
    }

    /// The runs that count and were cut off.
    fn unfinished(&self) -> u64 {
        if self.given.has(self.outcomes.len() - 1) { self.endings.cut_off } else { 0 }
    }

    /// The length, the outcome and the number of the runs that count and have stopped, shortest first.
    fn lengths(&self) -> impl Iterator<Item = (u64, usize, u64)> {
        let all =
            self.endings.lengths.iter().map(|(&(steps, outcome), &runs)| (steps, outcome, runs));
        all.filter(|&(_, outcome, _)| self.given.has(outcome))
    }

    fn landings(&self) -> impl Iterator<Item = (&[i64], u64)> {
        let counted =
            self.endings.states.iter().filter(|(_, (outcome, _))| self.given.has(*outcome));
        counted.map(|(state, (_, runs))| (&state[..], *runs))
    }

    fn size(&self) -> u64 {
        self.unfinished() + self.landings().map(|(_, runs)| runs).sum::<u64>()
    }

    fn check_complete(&self) -> Result<()> {
        if self.unfinished() == 0 { Ok(()) } else { Err(self.incomplete()) }
    }

    fn incomplete(&self) -> Error {
        let Runs { count, max_steps, .. } = self.runs;
        let message = format!(
            "the answer depends on the {} runs that were cut off at the limit of {max_steps} steps",
            self.unfinished()
        );
        Error::limit(message).advising(format!(
            "allow more, as in `simulate({count}, {max_steps}0)`; keep the runs that stopped, with `given`; or ask for `probability(CutOff)`"
        ))
    }

    fn mean(&self, values: impl IntoIterator<Item = Result<(Scalar, u64)>>) -> Result<Estimate> {
        let mut sums = Sums::default();
        values.into_iter().try_for_each(|item| item.map(|(value, runs)| sums.add(&value, runs)))?;
        Ok(sums.mean(self.size()))
    }

    /// The share that some `runs` have in a sample of this `size`.
    fn share(runs: u64, size: u64) -> Estimate {
        let mut sums = Sums::default();
        sums.add(&Scalar::one(), runs);
        sums.mean(size)
    }

    fn mean_in_time(&self, function: impl Fn(Scalar) -> Result<Scalar>) -> Result<Estimate> {
        self.check_complete()?;
        self.mean(self.lengths().map(|(steps, _, runs)| {
            self.runs.walk.options.monitor.report("averaging", steps as usize, None)?;
            Ok((function((steps as i64).into())?, runs))
        }))
    }

    fn share_in_time(&self, steps: std::ops::RangeInclusive<u64>) -> Result<Estimate> {
        if *steps.end() > self.runs.max_steps {
            self.check_complete()?;
        }
        Ok(Self::share(
            self.lengths().filter(|length| steps.contains(&length.0)).map(|length| length.2).sum(),
            self.size(),
        ))
    }

    /// The answer to `query` for a walk that takes one of these runs at random.
    pub fn value(&self, query: &Query) -> Result<Estimate> {
        query.check()?;
        match query {
            Query::Probability(names) => {
                let named = self.named(names)?;
                let stopped: u64 = self
                    .lengths()
                    .filter(|length| named.has(length.1))
                    .map(|length| length.2)
                    .sum();
                Ok(Self::share(
                    stopped
                        + if named.has(self.outcomes.len() - 1) { self.unfinished() } else { 0 },
                    self.size(),
                ))
            }
            Query::Duration => self.mean_in_time(Ok),
            Query::Variance => {
                let mean = self.mean_in_time(Ok)?.value;
                self.mean_in_time(|t| Ok((&t - &mean) * (&t - &mean)))
            }
            Query::Stddev => {
                let variance = self.value(&Query::Variance)?;
                let slope = double(&variance.value)
                    .map_or(0.0, |v| if v > 0.0 { 0.5 / v.sqrt() } else { 0.0 });
                Ok(Estimate {
                    value: variance.value.sqrt()?,
                    standard_error: variance.standard_error.map(|error| error * slope),
                })
            }
            Query::Moment(k) => self.mean_in_time(|t| Ok(t.pow(&(*k as i64).into())?)),
            Query::FactorialMoment(k) => {
                self.mean_in_time(|t| Ok((0..*k as i64).map(|i| &t - Scalar::from(i)).product()))
            }
            Query::Pgf(base) => self.mean_in_time(|t| Ok(base.pow(&t)?)),
            Query::EndsAt(steps) => self.share_in_time(*steps..=*steps),
            Query::EndsBy(steps) => self.share_in_time(0..=*steps),
            Query::Quantile(level) => self.quantile(level),
            Query::Expect(payoff) => self.mean(self.landings().map(|(state, runs)| {
                Ok((self.runs.walk.rules.definition.payoff(payoff, state)?, runs))
            })),
            Query::Total(reward) => {
                self.check_complete()?;
                Ok(tallies::totals(&self.runs, reward, &self.given)?.mean(self.size()))
            }
        }
    }

    /// Its error is half the gap between the runs whose ranks are one standard error to each side.
    fn quantile(&self, level: &Rational) -> Result<Estimate> {
        let length_of = |rank: i64| {
            let mut seen = 0;
            [(0, 0, 0)].into_iter().chain(self.lengths()).find_map(|(steps, _, runs)| {
                seen += runs as i64;
                (seen >= rank).then_some(steps as i64)
            })
        };
        let (size, q) = (self.size() as i64, level.to_f64());
        let rank =
            -(-level * Rational::from(size)).floor().to_i64().expect("it is at most the size");
        let margin = (size as f64 * q * (1.0 - q)).sqrt().ceil() as i64;
        let gap = length_of(rank + margin).zip(length_of(rank - margin)).filter(|_| margin > 0);
        Ok(Estimate {
            value: length_of(rank).ok_or_else(|| self.incomplete())?.into(),
            standard_error: gap.map(|(high, low)| (high - low) as f64 / 2.0),
        })
    }

    /// The share of the runs with each outcome, `Never` aside.
    pub fn exit(&self) -> Result<Vec<(Symbol, Estimate)>> {
        let share = |name: &Symbol| {
            Ok((name.clone(), self.value(&Query::Probability(vec![name.clone()]))?))
        };
        self.outcomes.iter().filter(|name| **name != Symbol::new("Never")).map(share).collect()
    }

    /// The share of the runs that stopped in each state.
    pub fn landing(&self) -> Table<Estimate> {
        let size = self.size();
        Table::new(
            self.walk().coordinates(),
            self.landings().map(|(state, runs)| (state, Self::share(runs, size))),
        )
        .of_chances()
    }

    /// The mean number of steps taken from each state that was visited.
    pub fn visits(&self) -> Result<Table<Estimate>> {
        self.check_complete()?;
        let (visits, size) = (tallies::visits(&self.runs, &self.given)?, self.size());
        Ok(Table::new(
            self.walk().coordinates(),
            visits.iter().map(|(state, sums)| (&state[..], sums.mean(size))),
        ))
    }

    /// The share of the runs that stopped after exactly `n` steps, for `n` from 0 to `steps`.
    pub fn distribution(&self, steps: u64) -> Result<Table<Estimate>> {
        if steps > MAX_TABLE {
            return Err(Error::limit("this passes the limit of 10,000,000 on steps"));
        } else if steps > self.runs.max_steps {
            self.check_complete()?;
        }
        let (mut counts, size) = (vec![0; steps as usize + 1], self.size());
        self.lengths()
            .take_while(|length| length.0 <= steps)
            .for_each(|(steps, _, runs)| counts[steps as usize] += runs);
        Ok(Table::counting("n", counts.into_iter().map(|runs| Self::share(runs, size)).collect()))
    }
}

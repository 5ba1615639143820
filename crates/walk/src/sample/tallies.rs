//! What is counted in the runs. All sums are exact, so their order does not matter.

use std::collections::BTreeMap;

use num_traits::Zero;
use rustc_hash::FxHashMap;
use walkform_core::{Rational, Scalar};

use super::runs::{Ending, Observer, Runs};
use super::{Estimate, double};
use crate::error::Result;
use crate::outcomes::Outcomes;
use crate::{Error, Term};

/// The sum of some values, one for each run, and the sum of their squares if they are numbers.
#[derive(Clone)]
pub(super) struct Sums(Scalar, Scalar);

impl Default for Sums {
    fn default() -> Self {
        Self(Scalar::zero(), Scalar::zero())
    }
}

impl Sums {
    pub fn add(&mut self, value: &Scalar, runs: u64) {
        let weighted = value * Scalar::from(runs as i64);
        let square = if value.symbols().is_empty() { &weighted * value } else { Scalar::zero() };
        self.merge(&Self(weighted, square));
    }

    fn merge(&mut self, other: &Self) {
        *self = Self(&self.0 + &other.0, &self.1 + &other.1);
    }

    /// The mean over this many `runs`, of which those that were not added count as 0.
    pub fn mean(&self, runs: u64) -> Estimate {
        let share = Scalar::from(Rational::new(1, runs));
        let value = &self.0 * &share;
        let spread = double(&value)
            .filter(|_| runs > 1)
            .and_then(|_| double(&(&self.1 * &share - &value * &value)));
        Estimate { value, standard_error: spread.map(|spread| (spread / (runs - 1) as f64).sqrt()) }
    }
}

fn check_states(count: usize, runs: &Runs) -> Result<()> {
    let most = runs.walk.options.max_states;
    if count <= most {
        return Ok(());
    }
    Err(Error::limit(format!("the runs reach more states than the limit of {most}"))
        .advising("ask for fewer runs, or raise the limit with --max-states"))
}

/// How the runs ended.
#[derive(Default)]
pub(super) struct Endings {
    /// The runs with each length and outcome.
    pub lengths: BTreeMap<(u64, usize), u64>,
    /// The outcome of each state where runs stopped, and their number.
    pub states: BTreeMap<Vec<i64>, (usize, u64)>,
    pub cut_off: u64,
}

impl Observer for (Endings, &Runs) {
    fn end(&mut self, ending: Ending) -> Result<()> {
        let Some(outcome) = ending.outcome else {
            self.0.cut_off += 1;
            return Ok(());
        };
        *self.0.lengths.entry((ending.steps, outcome)).or_default() += 1;
        self.0.states.entry(ending.state.to_vec()).or_insert((outcome, 0)).1 += 1;
        check_states(self.0.states.len(), self.1)
    }
}

pub(super) fn endings(runs: &Runs) -> Result<Endings> {
    let mut all = Endings::default();
    for (part, _) in runs.observe(|| (Endings::default(), runs))? {
        all.cut_off += part.cut_off;
        part.lengths
            .into_iter()
            .for_each(|(key, count)| *all.lengths.entry(key).or_default() += count);
        part.states.into_iter().for_each(|(state, (outcome, count))| {
            all.states.entry(state).or_insert((outcome, 0)).1 += count
        });
    }
    check_states(all.states.len(), runs).map(|()| all)
}

struct Total<'a> {
    runs: &'a Runs,
    reward: &'a Term,
    given: &'a Outcomes,
    so_far: Scalar,
    sums: Sums,
}

impl Observer for Total<'_> {
    fn step(&mut self, state: &[i64]) -> Result<()> {
        self.so_far = &self.so_far + self.runs.walk.rules.definition.payoff(self.reward, state)?;
        Ok(())
    }

    fn end(&mut self, ending: Ending) -> Result<()> {
        let total = std::mem::replace(&mut self.so_far, Scalar::zero());
        if ending.outcome.is_some_and(|outcome| self.given.has(outcome)) {
            self.sums.add(&total, 1);
        }
        Ok(())
    }
}

/// The totals of a `reward` along the runs that end in the `given` outcomes.
pub(super) fn totals(runs: &Runs, reward: &Term, given: &Outcomes) -> Result<Sums> {
    let parts = runs.observe(|| Total {
        runs,
        reward,
        given,
        so_far: Scalar::zero(),
        sums: Sums::default(),
    })?;
    let mut all = Sums::default();
    parts.iter().for_each(|part| all.merge(&part.sums));
    Ok(all)
}

struct Visits<'a> {
    runs: &'a Runs,
    given: &'a Outcomes,
    so_far: FxHashMap<Vec<i64>, i64>,
    sums: FxHashMap<Vec<i64>, Sums>,
}

impl Observer for Visits<'_> {
    fn step(&mut self, state: &[i64]) -> Result<()> {
        match self.so_far.get_mut(state) {
            Some(count) => *count += 1,
            None => drop(self.so_far.insert(state.to_vec(), 1)),
        }
        check_states(self.so_far.len(), self.runs)
    }

    fn end(&mut self, ending: Ending) -> Result<()> {
        let counts = ending.outcome.is_some_and(|outcome| self.given.has(outcome));
        for (state, count) in std::mem::take(&mut self.so_far).into_iter().filter(|_| counts) {
            self.sums.entry(state).or_default().add(&count.into(), 1);
        }
        check_states(self.sums.len(), self.runs)
    }
}

/// The steps taken from each state, in the runs that end in the `given` outcomes.
pub(super) fn visits(runs: &Runs, given: &Outcomes) -> Result<FxHashMap<Vec<i64>, Sums>> {
    let parts = runs.observe(|| Visits {
        runs,
        given,
        so_far: FxHashMap::default(),
        sums: FxHashMap::default(),
    })?;
    let mut all: FxHashMap<Vec<i64>, Sums> = FxHashMap::default();
    parts
        .into_iter()
        .flat_map(|part| part.sums)
        .for_each(|(state, sums)| all.entry(state).or_default().merge(&sums));
    check_states(all.len(), runs).map(|()| all)
}

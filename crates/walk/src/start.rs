//! A walk from one state, and the choice between a finite chain and a formula.

use std::cmp::Ordering;

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar, Symbol};

use crate::definition::coordinates;
use crate::error::Result;
use crate::finite::Starts;
use crate::line::{Line, OnLine};
use crate::stepper::{Place, coordinate};
use crate::{Diagram, Error, Explanation, Form, Query, Sample, Table, Walk};

/// A walk from one state. It looks only at the states that it can reach.
#[derive(Clone)]
pub struct Start {
    pub(crate) walk: Walk,
    state: Vec<Scalar>,
    /// The state, unless it or the size of the walk holds a symbol.
    integers: Option<Vec<i64>>,
}

impl Start {
    pub(crate) fn new(walk: Walk, state: Vec<Scalar>) -> Result<Self> {
        let definition = &walk.rules.definition;
        if state.len() != definition.dimension() {
            let names = walk.coordinates().join(", ");
            let message = format!(
                "the walk has {}, but the start has {}",
                coordinates(definition.dimension()),
                state.len()
            );
            return Err(Error::invalid(message).advising(format!("write `.at({names})`")));
        }
        let numbers = state.iter().filter(|value| value.symbols().is_empty());
        let integers = Some(numbers.map(coordinate).collect::<Result<Vec<i64>>>()?);
        let integers = integers
            .filter(|integers| integers.len() == state.len() && !definition.has_symbolic_size());
        if integers.as_ref().map(|state| definition.place(state)).transpose()?
            == Some(Place::Unclaimed)
        {
            return Err(outside(&definition.describe(&state)));
        }
        Ok(Self { walk, state, integers })
    }

    /// The walk that this is a start of.
    pub fn walk(&self) -> &Walk {
        &self.walk
    }

    /// The same start, conditioned on ending in one of these `outcomes`.
    pub fn given(&self, outcomes: &[Symbol]) -> Result<Self> {
        Ok(Self { walk: self.walk.given(outcomes)?, ..self.clone() })
    }

    /// The same start, for answers that will be rounded. See [`Walk::to_digits`].
    pub fn to_digits(&self, digits: u32) -> Self {
        Self { walk: self.walk.to_digits(digits), ..self.clone() }
    }

    /// Checks the rules in the states that `query` would need, and solves nothing.
    pub fn check(&self, query: Option<&Query>) -> Result<()> {
        let horizon = match query {
            Some(Query::EndsAt(steps) | Query::EndsBy(steps)) => Some(*steps),
            Some(Query::Quantile(_)) if !self.walk.rules.definition.is_bounded() => Some(1),
            _ => None,
        };
        if self.on_line()?.is_none() { self.on_chain(horizon, |_| Ok(())) } else { Ok(()) }
    }

    /// The answer to `query`.
    pub fn value(&self, query: &Query) -> Result<Scalar> {
        query.check()?;
        let single = |starts: Starts| Ok(starts.values(query)?.remove(0));
        match query {
            Query::EndsAt(steps) | Query::EndsBy(steps) => {
                let chance = self.chance_of_given()?;
                let cumulative = matches!(query, Query::EndsBy(_));
                self.on_chain(Some(*steps), |starts| {
                    Ok(starts.qualified(starts.ending(*steps, cumulative)?.remove(0) / chance))
                })
            }
            Query::Quantile(level) if !self.walk.rules.definition.is_bounded() => {
                self.open_quantile(level)
            }
            _ => self
                .on_line()?
                .map_or_else(|| self.on_chain(None, single), |line| line.value(query)),
        }
    }

    /// The probability of each boundary, and of `Never`, as a linear form.
    pub fn exit(&self) -> Result<Form> {
        let term = |name: &Symbol| {
            Ok((name.clone(), self.value(&Query::Probability(vec![name.clone()]))?))
        };
        self.walk.outcomes().iter().map(term).collect()
    }

    /// The probability of stopping in each state.
    pub fn landing(&self) -> Result<Table<Scalar>> {
        match self.on_line()? {
            Some(line) => Ok(Table::new(
                self.walk.coordinates(),
                line.landing()?.iter().map(|(state, p)| (&state[..], p.clone())),
            )),
            None => self.on_chain(None, |starts| Ok(self.table(starts, starts.landing()?))),
        }
        .map(Table::of_chances)
    }

    /// The mean number of steps taken from each state that can be reached.
    pub fn visits(&self) -> Result<Table<Scalar>> {
        self.on_chain(None, |starts| Ok(self.table(starts, starts.visits()?)))
    }

    /// The probability of stopping after exactly `n` steps, for `n` from 0 to `steps`.
    pub fn distribution(&self, steps: u64) -> Result<Table<Scalar>> {
        let given = self.chance_of_given()?;
        let chances = self.on_chain(Some(steps), |starts| starts.distribution(steps))?;
        Ok(Table::counting("n", chances.into_iter().map(|chance| chance / &given).collect()))
    }

    /// The derivation of [`Start::value`], or with no query of [`Start::exit`].
    pub fn explain(&self, query: Option<&Query>) -> Result<Explanation> {
        let Some(line) = self.on_line()? else {
            return self.on_chain(None, |starts| starts.explain(query));
        };
        line.explain(match query {
            Some(query) => self.value(query)?.to_string(),
            None => self.exit()?.to_string(),
        })
    }

    /// Makes so many random `runs`, each of at most `max_steps`. They depend only on the `seed`.
    /// The states need not be finite in number.
    pub fn simulate(&self, runs: u64, max_steps: u64, seed: u64) -> Result<Sample> {
        Sample::new(&self.walk, self.numbers()?, runs, max_steps, seed)
    }

    /// The chain of the states that it reaches.
    pub fn diagram(&self) -> Result<Diagram> {
        if !self.walk.given.is_all() {
            return Err(Error::invalid("a conditioned walk cannot be exported")
                .advising("leave out `given`"));
        }
        let chain = self.walk.chain_from(self.numbers()?, None)?;
        let start = chain.number(self.numbers()?).expect("a chain holds its start");
        Ok(Diagram { rules: self.walk.rules.clone(), chain, start })
    }

    fn numbers(&self) -> Result<&[i64]> {
        self.integers.as_deref().ok_or_else(|| {
            Error::invalid("this needs numbers for the size and the start, not symbols")
        })
    }

    fn table(&self, starts: Starts, rows: Vec<(usize, Scalar)>) -> Table<Scalar> {
        Table::new(
            self.walk.coordinates(),
            rows.into_iter().map(|(state, value)| (starts.chain.state(state), value)),
        )
    }

    /// The walk as a line, if it has symbols in its size or start, or can run along a half-line.
    fn on_line(&self) -> Result<Option<OnLine<'_>>> {
        let rules = &self.walk.rules;
        let line = match &self.integers {
            None => Line::new(rules, &self.state[0])?,
            Some(_) if rules.definition.is_bounded() => return Ok(None),
            Some(state) if rules.definition.place(state)? != Place::Inside => return Ok(None),
            Some(_) => match Line::new(rules, &self.state[0]) {
                Ok(line) if line.is_endless() => line,
                _ => return Ok(None),
            },
        };
        OnLine::new(&self.walk, line, &self.state[0]).map(Some)
    }

    fn chance_of_given(&self) -> Result<Scalar> {
        if self.walk.given.is_all() {
            return Ok(Scalar::one());
        }
        match self.on_line()? {
            Some(line) => line.chance_of_given(),
            None => self.on_chain(None, |starts| Ok(starts.chance(starts.given)?.remove(0))),
        }
    }

    fn on_chain<T>(
        &self,
        horizon: Option<u64>,
        ask: impl FnOnce(Starts) -> Result<T>,
    ) -> Result<T> {
        let Some(state) = &self.integers else { return Err(no_formula()) };
        let chain = self.walk.chain_from(state, horizon)?;
        let states = [chain.number(state).expect("a chain holds its start")];
        if !self.walk.given.is_all()
            && chain.is_complete()
            && !chain.reaching(&self.walk.given)[states[0]]
        {
            return Err(impossible(&self.walk.rules.definition.describe(state)));
        }
        ask(Starts {
            rules: &self.walk.rules,
            chain: &chain,
            states: &states,
            given: &self.walk.given,
            digits: self.walk.digits,
        })
    }

    /// Open ranges may hold endless states, so the search goes only as far as the quantile needs.
    fn open_quantile(&self, level: &Rational) -> Result<Scalar> {
        let goal = self.chance_of_given()? * Scalar::from(level.clone());
        if let Some(line) = self.on_line()?.filter(|_| !goal.is_zero())
            && goal.compare(&line.chance_of_stopping()?)? != Ordering::Less
        {
            return Ok(Scalar::infinity());
        }
        let mut horizon = 16;
        loop {
            let found =
                self.on_chain(Some(horizon), |starts| match starts.chain.is_complete() {
                    true => Ok(starts.values(&Query::Quantile(level.clone()))?.pop()),
                    false => Ok(starts.first_passages(std::slice::from_ref(&goal), &[horizon])?[0]
                        .map(|steps| (steps as i64).into())),
                })?;
            if let Some(steps) = found {
                return Ok(steps);
            }
            horizon *= 2;
        }
    }
}

pub(crate) fn outside(start: &str) -> Error {
    Error::invalid(format!("the start {start} is outside the ranges and on no boundary"))
}

pub(crate) fn impossible(start: &str) -> Error {
    Error::invalid(format!("what is given has probability 0 from {start}"))
}

pub(crate) fn no_formula() -> Error {
    Error::invalid("this query has no formula for a symbolic size or start, or on a half-line")
        .advising(
            "give them as numbers, and close the range; `guess` finds a formula from several sizes",
        )
}

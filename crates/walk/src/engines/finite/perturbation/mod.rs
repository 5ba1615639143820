//! The engine for the digits of a walk whose probabilities are long fractions, or irrational.
//!
//! It solves the walk with its probabilities rounded, and widens the answer. If they change by e in all in
//! any state, and T bounds the rounded walk's mean durations, then the inverse N of `I - Q` changes by at
//! most `2 e T^2` while `e T` is below 1/2. The moves are the same, so what is 0, 1 or infinite stays so.
//! With rates the same holds, and T is a time.

mod passage;
mod refinement;
mod tables;
mod values;

use walkform_core::Scalar;
use walkform_recurrence::Method;

use super::{on_all_starts, on_chain};
use crate::engines::case::Case;
use crate::engines::engine::Engine;
use crate::error::{ErrorKind, Result};
use crate::model::{Clock, Definition, Stepper};
use crate::query::{Listing, Problem, whole_steps};
use crate::table::Table;
use crate::walk::Walk;
use refinement::{Found, Rounded, unsuited};
use tables::Chances;
use values::{Asked, answers};

/// A fraction with more bits than this, above and below the line, is worth rounding.
const LONG_BITS: u64 = 400;

pub(in crate::engines) struct Rounding;

impl Engine for Rounding {
    fn value(&self, case: &Case, problem: &Problem) -> Result<Option<Scalar>> {
        let has_a_horizon = match problem {
            Problem::Accrued(_, accrual) => accrual.within.is_some(),
            _ => matches!(problem, Problem::Passage(_) | Problem::Ending(..)),
        };
        if has_a_horizon && !can_bound_what_is_given(case) {
            return Ok(None);
        }
        if let (Problem::Passage(level), Clock::Steps) = (problem, case.clock()) {
            return passage::quantile(case, level);
        }
        if !is_worth_rounding(&case.walk, case.integers.as_deref()) {
            return Ok(None);
        }
        let solve = |asked: Asked| {
            let own = case.clone();
            refined(&case.walk, move |rounded| from_the_start(&own, &asked, rounded))
        };
        unless_invalid(answers(problem, case.clock(), 1, solve).map(|mut own| own.remove(0)))
    }

    fn check(&self, _: &Case, _: Option<&Problem>) -> Result<Option<()>> {
        Ok(None)
    }

    fn list(&self, case: &Case, listing: &Listing) -> Result<Option<Table<Scalar>>> {
        let horizon = match listing {
            Listing::Landing | Listing::Stationary => None,
            _ if case.clock() == Clock::Time => return Ok(None),
            Listing::After(steps) if whole_steps(steps).is_some() => whole_steps(steps),
            Listing::Distribution(steps) => Some(*steps),
            Listing::Visits => None,
            Listing::After(_) => return Ok(None),
        };
        if horizon.is_some() && !can_bound_what_is_given(case) {
            return Ok(None);
        }
        let horizon = horizon.filter(|_| case.walk.given.is_all());
        let (own, listing) = (case.clone(), listing.clone());
        chances_by_rounding(&case.walk, case.integers.as_deref(), move |rounded| {
            on_chain(&own.on(rounded.clone()), horizon, |start| start.chances_of(&listing))?
                .ok_or_else(unsuited)
        })
    }
}

/// From each start in the ranges, the answers to some `problems`, if the `walk` is worth rounding.
pub(crate) fn rows_by_rounding(
    walk: &Walk,
    problems: &[Problem],
) -> Result<Option<Table<Vec<Scalar>>>> {
    if !is_worth_rounding(walk, middle(&walk.rules.definition).as_deref()) {
        return Ok(None);
    }
    let solve = |asked: Asked| {
        refined(walk, move |rounded| {
            on_all_starts(&rounded.walk, |all| asked.widened(&all, rounded))
        })
    };
    let rows = || {
        let places =
            on_all_starts(&Rounded::first(walk)?.walk, |all| Ok(all.table(all.starts, 0..)))?;
        let column =
            |problem: &Problem| answers(problem, walk.rules.definition.clock, places.len(), solve);
        let columns: Vec<Vec<Scalar>> = problems.iter().map(column).collect::<Result<_>>()?;
        places.try_map(|&place: &usize| Ok(columns.iter().map(|own| own[place].clone()).collect()))
    };
    unless_invalid(rows())
}

/// A table of chances, if the `walk` is worth rounding. `find` gives it for the rounded walk.
pub(crate) fn chances_by_rounding(
    walk: &Walk,
    start: Option<&[i64]>,
    find: impl Fn(&Walk) -> Result<Chances> + Send + Sync + 'static,
) -> Result<Option<Table<Scalar>>> {
    if !is_worth_rounding(walk, start) {
        return Ok(None);
    }
    unless_invalid(tables::by_rounding(walk, find))
}

/// The state that is halfway along each range, if those are closed.
pub(crate) fn middle(definition: &Definition) -> Option<Vec<i64>> {
    let mut state = Vec::new();
    for axis in (0..definition.dimension()).filter(|_| definition.is_bounded()) {
        let range = definition.range(axis, &state).ok()?;
        state.push((range.start() / 2 + range.end() / 2).try_into().ok()?);
    }
    (!state.is_empty()).then_some(state)
}

/// A bound on the chance of what is given needs all the states, and a problem with a horizon may do without them.
fn can_bound_what_is_given(case: &Case) -> bool {
    case.walk.given.is_all() || case.definition().is_bounded()
}

/// The exact route says what is wrong, in exact terms.
fn unless_invalid<T>(found: Result<T>) -> Result<Option<T>> {
    match found {
        Err(error) if error.kind() == ErrorKind::Invalid => Ok(None),
        found => found.map(Some),
    }
}

/// It is judged by the chances in one `state`.
fn is_worth_rounding(walk: &Walk, state: Option<&[i64]>) -> bool {
    let definition = &walk.rules.definition;
    let may_round = walk.digits.is_some()
        && definition.rounding.is_none()
        && definition.decisions.count() == 0
        && !definition.is_imported()
        && walk.options().method == Method::Auto;
    let is_long = |own: &[i64]| {
        Stepper::new(definition).has_a_long_chance(&own[..definition.dimension()], LONG_BITS)
    };
    may_round && state.is_some_and(is_long)
}

/// The numbers that `find` gives for any rounding of the `walk`.
fn refined(
    walk: &Walk,
    find: impl Fn(&Rounded) -> Result<Vec<Found>> + Send + Sync + 'static,
) -> Result<Vec<Scalar>> {
    let rounded = Rounded::first(walk)?;
    Ok(rounded.refined(walk, find(&rounded)?, find))
}

/// What one rounding says of the answer, as a list of one.
fn from_the_start(case: &Case, asked: &Asked, rounded: &Rounded) -> Result<Vec<Found>> {
    let horizon = asked.horizon().filter(|_| case.walk.given.is_all());
    on_chain(&case.on(rounded.walk.clone()), horizon, |start| asked.widened(&start, rounded))?
        .ok_or_else(unsuited)
}

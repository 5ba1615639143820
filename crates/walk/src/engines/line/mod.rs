//! The engine for a line: for a symbolic size or start, and for half-lines.

mod algebraic_half_line;
mod birth_and_death;
mod check;
mod closed_form;
mod dual;
mod ends;
mod half_line;
mod ladder_heights;
mod law;
mod layout;
mod methods;
mod on_line;
mod recognition;
mod refusal;
mod roots;
mod seeds;
mod sequence;
mod shape;
mod small_roots;
mod small_sizes;
mod split;
mod task;
#[cfg(test)]
mod tests;
mod validity;

use num_traits::Zero;
use walkform_core::{Expression, Scalar};

use super::case::{Case, Onset};
use super::choose;
use super::engine::{Engine, no_formula};
use crate::error::{Error, Result};
use crate::explanation::Explanation;
use crate::model::{Clock, Operation, Term};
use crate::query::{Listing, Problem};
use crate::table::Table;
use crate::walk::Walk;
use law::Law;
use on_line::OnLine;
use split::split;

pub(super) struct Formulas;

impl Engine for Formulas {
    fn value(&self, case: &Case, problem: &Problem) -> Result<Option<Scalar>> {
        match case.onset {
            _ if case.takes_stepping(problem) => Ok(None),
            Onset::At => OnLine::recognise(case)?.map_or(Ok(None), |own| answer(&own, problem)),
            _ => split(case)?.map_or(Ok(None), |split| split.value(problem)),
        }
    }

    fn check(&self, case: &Case, _: Option<&Problem>) -> Result<Option<()>> {
        Ok(landings(case)?.map(drop))
    }

    fn list(&self, case: &Case, listing: &Listing) -> Result<Option<Table<Scalar>>> {
        match listing {
            Listing::Landing | Listing::Stationary => {
                let Some(chances) = landing(case)? else { return Ok(None) };
                let states = chances.iter().map(|own| own.0.to_i64().ok_or_else(no_formula));
                let states: Vec<i64> = states.collect::<Result<_>>()?;
                let rows = states.chunks(1).zip(chances.into_iter().map(|own| own.1));
                Ok(Some(Table::of_chances(&case.walk.rules, rows)))
            }
            Listing::After(steps) if !case.is_within_a_horizon(steps) => {
                landings(case)?.map_or(Ok(None), |_| Err(no_formula()))
            }
            _ => Ok(None),
        }
    }

    fn explain(
        &self,
        case: &Case,
        problem: Option<&Problem>,
        answer: &Expression,
    ) -> Result<Option<Explanation>> {
        if matches!(case.onset, Onset::At) && case.clock() == Clock::Steps {
            return OnLine::recognise(case)?.map(|own| own.explain(problem, answer)).transpose();
        }
        let refusal = "with rates or `leaving`, a formula on a line has no derivation to show";
        landings(case)?.map_or(Ok(None), |_| Err(Error::invalid(refusal).advising("give a size")))
    }
}

/// Whether the walk is a line that this engine knows, from this `state`.
pub(super) fn is_a_line(walk: &Walk, state: &[Scalar]) -> bool {
    shape::Line::new(&walk.rules, &state[0]).is_ok()
}

/// Every formula comes this way: it is derived, given its conditions, and checked.
fn answer(start: &OnLine, problem: &Problem) -> Result<Option<Scalar>> {
    let Some(formula) = start.value(problem)? else { return Ok(None) };
    let formula = start.with_conditions(problem, &formula.tidied().plainest())?;
    check::confirm(start, problem, &formula)?;
    Ok(Some(if start.line.is_plain() { formula } else { formula.unsigned() }))
}

/// The states where the walk may stop, if the case is one for this engine.
fn landings(case: &Case) -> Result<Option<Vec<Scalar>>> {
    match case.onset {
        Onset::At => Ok(OnLine::recognise(case)?.map(|start| start.landings())),
        _ => split(case)?.as_ref().map(split::landings).transpose(),
    }
}

/// Those that have a chance, each with that.
fn landing(case: &Case) -> Result<Option<Vec<(Scalar, Scalar)>>> {
    let Some(states) = landings(case)? else { return Ok(None) };
    let mut rows = Vec::new();
    for state in states {
        let is_there = Term::coordinate(0).apply(Operation::Equal, state.clone());
        let chance = choose(|engine| engine.value(case, &Problem::AtExit(&is_there)))?;
        if !chance.is_zero() {
            rows.push((state, chance));
        }
    }
    Ok(Some(rows))
}

/// The long run of a `walk`, from a `start` if there is one, unless it is a table.
pub(super) fn law(walk: &Walk, start: Option<&Case>) -> Result<Option<Law>> {
    let definition = &walk.rules.definition;
    let is_symbolic = start.map_or(definition.has_symbolic_size(), |own| own.integers.is_none());
    if definition.is_bounded() && !is_symbolic {
        return Ok(None);
    }
    let refusal = match Law::of_a_closed_line(walk)? {
        Ok(law) if is_symbolic || start.is_none() || law.is_endless() => return Ok(Some(law)),
        Ok(_) => return Ok(None),
        Err(refusal) => refusal,
    };
    match start {
        Some(_) if !is_symbolic => Ok(None),
        Some(start) if !definition.boundaries.is_empty() => {
            landing(start)?.map(|rows| Law::of_points(walk, rows)).transpose()
        }
        None if definition.dimension() > 1
            || !definition.space.is_plain()
            || definition.decisions.count() > 0 =>
        {
            Ok(None)
        }
        _ => Err(refusal),
    }
}

//! A random start or a first step from a boundary, as fixed starts on a line.

use walkform_core::{Conditions, Scalar};

use super::layout::{self, Symbols};
use super::on_line::OnLine;
use super::refusal::{no_shape, unsettled};
use super::shape::Line;
use crate::engines::case::{Case, Onset};
use crate::engines::choose;
use crate::engines::split::{FirstStep, Split};
use crate::error::Result;
use crate::model::{Definition, Place, Stepper, Term};
use crate::query::Listing;

/// States, each with its chance.
type Targets = Vec<(Vec<Scalar>, Scalar)>;

/// With where it leads. There is none if the rules cannot be followed.
fn first_step(case: &Case) -> Result<Option<(FirstStep<'_>, Targets)>> {
    let (definition, state) = (case.definition(), &case.state[0]);
    let line = case.integers.is_none().then(|| Line::new(&case.walk.rules, state)).transpose()?;
    let symbols = line.as_ref().map_or(Symbols::Any, Line::symbols);
    let ranges = Definition { boundaries: Vec::new(), ..definition.clone() };
    if layout::place(&ranges, state, symbols) == Some(Place::Unclaimed) {
        return Err(definition.no_step_from(&case.state));
    }

    let mut stepper = Stepper::new(definition);
    let found =
        stepper.enter_symbolically(&case.state, |term| layout::evaluate(term, state, symbols))?;
    let goes_on = |moves: &Vec<_>| !moves.is_empty() && definition.stops.is_empty();
    let Some(moves) = found.ok().filter(goes_on) else { return Ok(None) };
    let mut conditions = stepper.conditions;
    if let Some(Line { scale: Some(scale), least, .. }) = &line {
        conditions = conditions.and(&Conditions::not_negative(&(scale - Scalar::from(*least))));
    }

    let rate: Scalar = moves.iter().map(|one| one.probability.clone()).sum();
    let targets =
        moves.into_iter().map(|one| (one.target, (one.probability / &rate).provided(&conditions)));
    let targets = targets.collect();
    let earning = move |reward: &Term| {
        let symbols = line.as_ref().map_or(Symbols::Any, Line::symbols);
        layout::evaluate(reward, state, symbols).ok_or_else(unsettled)
    };
    Ok(Some((FirstStep { rate, earning: Box::new(earning) }, targets)))
}

/// There is none if a finite chain can serve the case.
pub(super) fn split(case: &Case) -> Result<Option<Split<'_>>> {
    let definition = case.definition();
    let is_symbolic = case.integers.is_none();
    let is_a_line = definition.dimension() == 1
        && definition.space.is_plain()
        && definition.decisions.count() == 0;
    if !is_symbolic && (definition.is_bounded() || !is_a_line) {
        return Ok(None);
    }
    if definition.decisions.count() > 0 {
        return Err(no_shape("it has decisions"));
    }

    let (first, starts) = match &case.onset {
        Onset::Random(parts) => {
            (None, parts.iter().map(|own| (own.state.clone(), own.chance.clone())).collect())
        }
        _ => match first_step(case)? {
            Some((first, targets)) => (Some(first), targets),
            None if is_symbolic => {
                return Err(no_shape("the moves from its start are not settled"));
            }
            None => return Ok(None),
        },
    };
    let part = |(state, chance)| Ok((Case::new(case.walk.clone(), state)?, chance));
    let parts: Vec<(Case, Scalar)> = starts.into_iter().map(part).collect::<Result<_>>()?;
    let is_on_a_line =
        |part: &(Case, Scalar)| OnLine::recognise(&part.0).is_ok_and(|own| own.is_some());
    Ok((is_symbolic || parts.iter().any(is_on_a_line)).then_some(Split { case, parts, first }))
}

/// The states where the walk may stop.
pub(super) fn landings(split: &Split) -> Result<Vec<Scalar>> {
    let mut states = Vec::new();
    for (part, _) in &split.parts {
        let own = match OnLine::recognise(part)? {
            Some(start) => start.landings(),
            None => {
                let table = choose(|engine| engine.list(&part.unconditioned(), &Listing::Landing))?;
                table.rows().map(|(state, _)| state[0].into()).collect()
            }
        };
        for state in own {
            states.extend((!states.contains(&state)).then_some(state));
        }
    }
    Ok(states)
}

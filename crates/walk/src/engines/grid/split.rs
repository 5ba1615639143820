//! A random start or a first step from a boundary, as fixed starts on a grid.

use walkform_core::Scalar;

use super::cell::Cell;
use super::refusal::{Attempt, refusal};
use super::survey::Survey;
use super::task::Task;
use crate::engines::case::{Case, Onset};
use crate::engines::engine::no_shape;
use crate::engines::split::{FirstStep, Split};
use crate::model::Term;

pub(super) fn split<'a>(survey: &'a Survey, case: &'a Case) -> Attempt<Split<'a>> {
    let part = |state: &[Scalar], chance: Scalar| {
        Ok((Case::new(case.walk.clone(), state.to_vec())?, chance))
    };
    if let Onset::Random(parts) = &case.onset {
        let parts = parts.iter().map(|own| part(&own.state, own.chance.clone()));
        return Ok(Split { case, parts: parts.collect::<Attempt<_>>()?, first: None });
    }

    let state = &case.state;
    let ranges = survey.partition(&Cell::default(), &|probe| Ok(probe.is_in_the_ranges(state)))?;
    let within = ranges.into_iter().filter(|part| part.1).map(|part| part.0);
    let sizes = within.min_by_key(|own| survey.oddness(own));
    let sizes = sizes.ok_or_else(|| case.definition().no_step_from(state))?;

    let moves = survey.throughout(&sizes, &|probe| probe.moves(state, &Task::new(None, 0)))?;
    if moves.links.is_empty() || moves.links.iter().any(|link| link.stop.is_some()) {
        return Err(refusal("its first step may lead to no state"));
    }
    let chance = |own: &Scalar| survey.qualified(own / &moves.total, &sizes.conditions());
    let parts = moves.links.iter().map(|link| part(&link.target, chance(&link.chance)));
    let parts = parts.collect::<Attempt<_>>()?;

    let earning = move |reward: &Term| {
        let value = survey.throughout(&sizes, &|probe| Ok(probe.value(reward, state)));
        value.map_err(|failure| no_shape(&failure.why()))
    };
    Ok(Split {
        case,
        parts,
        first: Some(FirstStep { rate: moves.total, earning: Box::new(earning) }),
    })
}

//! A quick proof that a walk reaches endless states, so that it need not be explored up to the limit.
//!
//! It looks for a state near the start, and a step that can be taken from there again and again.

use indexmap::IndexSet;
use num_traits::Zero;
use rustc_hash::FxBuildHasher;
use walkform_core::Scalar;

use super::cell::{Cell, Inequality};
use super::refusal::Attempt;
use super::survey::{Probe, Survey};
use super::task::Task;
use crate::model::{Place, Stepper};

/// The states that are searched, and those of the last of them whose steps are tried.
const SEARCHED: usize = 256;
const TRIED: usize = 16;

pub(super) fn is_proved_endless(survey: &Survey, start: &[i64]) -> bool {
    let steps = steps_near(survey, start).unwrap_or_default();
    steps
        .iter()
        .rev()
        .take(TRIED)
        .any(|[from, to]| can_be_repeated(survey, from, to).is_ok_and(|own| own))
}

/// The steps by which a breadth-first search finds its states.
fn steps_near(survey: &Survey, start: &[i64]) -> Attempt<Vec<[Vec<i64>; 2]>> {
    let definition = &survey.walk.rules.definition;
    let mut states = IndexSet::<Vec<i64>, FxBuildHasher>::from_iter([start.to_vec()]);
    let (mut stepper, mut steps, mut target) = (Stepper::new(definition), Vec::new(), Vec::new());

    let mut next = 0;
    while let Some(state) = states.get_index(next).filter(|_| states.len() < SEARCHED).cloned() {
        stepper.enter(&state)?;
        for (place, &id) in stepper.probabilities().iter().enumerate() {
            if stepper.pool[id].is_zero() {
                continue;
            }
            stepper.target(place, &state, &mut target)?;
            if definition.place(&target)? == Place::Inside && states.insert(target.clone()) {
                steps.push([state.clone(), target.clone()]);
            }
        }
        next += 1;
    }
    Ok(steps)
}

/// Whether each state of the ray that begins with this step is inside, and can step to the next.
fn can_be_repeated(survey: &Survey, from: &[i64], to: &[i64]) -> Attempt<bool> {
    let count = Scalar::from(survey.coordinates[0].clone());
    let after = |count: &Scalar| {
        let coordinate =
            |(&a, &b): (&i64, &i64)| Scalar::from(a) + (Scalar::from(b) - Scalar::from(a)) * count;
        Vec::from_iter(from.iter().zip(to).take(survey.coordinates.len()).map(coordinate))
    };
    let (state, next) = (after(&count), after(&(&count + Scalar::from(1))));

    let goes_on = |probe: &Probe| match probe.is_inside(&state) {
        Some(true) => Ok(probe.moves(&state, &Task::new(None, 0))?.map(|moves| {
            moves.links.iter().any(|link| link.target == next && link.stop.is_none())
        })),
        outside => Ok(outside),
    };
    survey.throughout(&Cell::from_iter(Inequality::not_negative(&count)), &goes_on)
}

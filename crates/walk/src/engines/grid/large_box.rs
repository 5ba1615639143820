//! A box whose sizes and start are numbers, and which has so many states that its modes are quicker.

use walkform_core::Scalar;
use walkform_recurrence::Method;

use super::on_grid::OnGrid;
use super::refusal::{Attempt, Failure};
use super::region::Region;
use super::separable::Separable;
use super::survey::Survey;
use super::task::{Shape, Task};
use crate::engines::case::{Case, Onset};
use crate::error::{Error, Result};
use crate::explanation::Section;
use crate::query::Problem;

/// A sum over modes costs about as much as solving for so many states.
const STATES_PER_SUM: u128 = 2048;
/// So many sums are always worth it, since one `exit` takes several.
const FREE_SUMS: u128 = 8;

struct LargeBox<'a> {
    survey: &'a Survey,
    case: &'a Case,
    states: u128,
}

/// The answer, if the `case` is such a box and the `problem` one for its modes.
pub(super) fn value(case: &Case, problem: &Problem) -> Result<Option<Scalar>> {
    let Some(states) = states_in_the_ranges(case).filter(|&own| own > STATES_PER_SUM) else {
        return Ok(None);
    };
    // A chain that is solved once answers for all its starts.
    if case.walk.chains.count_a_shortcut() as u128 > FREE_SUMS + states / STATES_PER_SUM {
        return Ok(None);
    }
    let survey = Survey::new(&case.walk, &case.state);
    match (OnGrid { case, shape: &LargeBox { survey: &survey, case, states } }).value(problem) {
        Ok(value) => Ok(Some(value)),
        Err(Failure::Error(error)) if error.kind() != crate::ErrorKind::Invalid => Err(error),
        // The engine for finite chains says best what is wrong.
        Err(_) => Ok(None),
    }
}

/// Whether the `case` is such a box. The survey that shows it has then checked its rules in every state.
pub(super) fn is_one(case: &Case) -> bool {
    let is_separable = || {
        let (survey, task) = (Survey::new(&case.walk, &case.state), Task::new(None, 0));
        Region::new(&survey, &case.state, &task)
            .and_then(|own| Separable::new(&survey, &own, &case.state, &task))
            .is_ok()
    };
    states_in_the_ranges(case).is_some_and(|own| own > STATES_PER_SUM) && is_separable()
}

/// There is no count unless the walk may be a box that has not been explored.
fn states_in_the_ranges(case: &Case) -> Option<u128> {
    let (definition, start) = (case.definition(), case.integers.as_ref()?);
    let may_be_a_box = definition.dimension() > 1
        && definition.space.is_plain()
        && definition.decisions.count() == 0
        && definition.unconditional_moves().is_some()
        && matches!(case.onset, Onset::At)
        && case.walk.options().method == Method::Auto
        && !case.walk.chains.holds(&[start]);
    let is_large = || {
        definition.is_bounded()
            || case.walk.chains.reach_more_than(&[start], STATES_PER_SUM as usize).unwrap_or(false)
    };
    (may_be_a_box && is_large()).then_some(())?;
    (0..definition.dimension()).try_fold(1, |all: u128, axis| {
        let range = definition.range(axis, &start[..axis]).ok()?;
        Some(all.saturating_mul(range.end().abs_diff(*range.start()).saturating_add(1)))
    })
}

impl Shape for LargeBox<'_> {
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>> {
        let (walk, start) = (&self.case.walk, &self.case.state);
        let separable =
            Separable::new(self.survey, &Region::new(self.survey, start, task)?, start, task)?;
        let is_past_the_limit =
            self.case.definition().is_bounded() && self.states > walk.options().max_states as u128;
        match separable.numbers(walk.digits, &walk.options().monitor) {
            Err(Failure::Refusal(why)) if is_past_the_limit => {
                let limit = walk.options().max_states;
                Err(Error::limit(format!(
                    "the walk has more states than the limit of {limit}, and {why}"
                ))
                .advising_digits()
                .into())
            }
            levels => levels,
        }
    }

    fn explain(&self, _: &Task) -> Attempt<Vec<Section>> {
        unreachable!("a walk with numbers is explained by its seeds")
    }
}

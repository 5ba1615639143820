//! A walk on a box with steps of 1 along the axes, which splits into modes.
//!
//! Across an axis of size N, with the chances u up and d down, the functions `s^y sin(k pi y/N)` for
//! `s = sqrt(d/u)` vanish at both ends, and a step multiplies them by `2 sqrt(u d) cos(k pi/N)` (McCrea and
//! Whipple, 1940). So along the one axis that is left, each mode is a [line](mode) with constant steps. The
//! answer is a sum over the modes: a single one on a rectangle, and a double one on a box.

mod formula;
mod mode;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};

use super::refusal::{Attempt, Failure, refusal};
use super::region::Region;
use super::survey::Survey;
use super::task::Task;

pub(super) struct Separable {
    /// The one along which each mode is solved.
    along: Axis,
    across: Vec<Axis>,
    /// What the chances of the moves sum to, less the weighted chance of staying.
    diagonal: Scalar,
    reward: Scalar,
    task: Task,
}

/// The positions `1..size` of one coordinate. Each pair is for the low end and then the high one.
#[derive(Clone)]
struct Axis {
    size: Scalar,
    start: Scalar,
    /// With the discount.
    chances: [Scalar; 2],
    worth: [Scalar; 2],
}

fn no_box() -> Failure {
    refusal(
        "it is no box with constant steps of 1 along its axes, and a constant worth on each side",
    )
}

/// The first value of a `coordinate` beyond the box on one `side`.
fn wall(survey: &Survey, region: &Region, coordinate: &Symbol, side: i64) -> Option<Scalar> {
    let inequalities = region.cells[0].inequalities();
    let mut bounds =
        inequalities.iter().filter(|own| own.slope(coordinate).signum() == (-side).into());
    let bound = bounds.next().filter(|_| bounds.next().is_none())?;
    let wall =
        Scalar::from(coordinate.clone()) + (bound.value() + Scalar::one()) * Scalar::from(side);
    (!survey.varies(&wall)).then_some(wall)
}

impl Axis {
    fn new(
        survey: &Survey,
        region: &Region,
        axis: usize,
        start: &Scalar,
        discount: &Scalar,
    ) -> Option<Self> {
        let side = |side: i64| {
            let mut target = survey.anywhere();
            target[axis] = &target[axis] + Scalar::from(side);
            let link = region.pieces[0].1.links.iter().find(|own| own.target == target)?;
            let mut worths =
                region.borders.iter().filter(|own| own.link == *link).map(|own| &own.worth);
            let worth = worths
                .next()
                .filter(|first| !survey.varies(first) && worths.all(|own| own == *first))?;
            let wall = wall(survey, region, &survey.coordinates[axis], side)?;
            Some((wall, survey.assumed(&link.chance * discount), worth.clone()))
        };
        let (low, down, below) = side(-1)?;
        let (high, up, above) = side(1)?;
        Some(Self {
            size: high - &low,
            start: start - low,
            chances: [down, up],
            worth: [below, above],
        })
    }

    fn has_worth(&self) -> bool {
        self.worth.iter().any(|own| !own.is_zero())
    }
}

impl Separable {
    pub fn new(survey: &Survey, region: &Region, start: &[Scalar], task: &Task) -> Attempt<Self> {
        let ([_], [(_, moves)]) = (&region.cells[..], &region.pieces[..]) else {
            return Err(no_box());
        };
        let axis = |(axis, start)| Axis::new(survey, region, axis, start, &task.discount);
        let mut axes: Vec<Axis> =
            start.iter().enumerate().map(axis).collect::<Option<_>>().ok_or_else(no_box)?;

        let staying = moves.links.iter().find(|link| link.target == survey.anywhere());
        let is_plain = moves.links.len() == 2 * axes.len() + usize::from(staying.is_some())
            && moves.links.iter().all(|link| link.stop.is_none());
        if axes.len() < 2 || !is_plain || survey.varies(&moves.reward) {
            return Err(no_box());
        }
        let staying = staying.map_or_else(Scalar::zero, |link| &link.chance * &task.discount);

        // The longest axis leaves the fewest modes. Among symbolic ones, one whose ends have all the
        // worth leaves no gain along the way.
        let preference = |axis: &usize| {
            let has_all_the_worth =
                (0..axes.len()).all(|own| own == *axis || !axes[own].has_worth());
            (axes[*axis].size.to_i64().unwrap_or(i64::MAX), has_all_the_worth)
        };
        let along = (0..axes.len()).rev().max_by_key(preference).expect("there are axes");
        Ok(Self {
            along: axes.remove(along),
            across: axes,
            diagonal: &moves.total - staying,
            reward: moves.reward.clone(),
            task: task.clone(),
        })
    }

    /// How many modes there are, if that is a number.
    pub fn modes(&self) -> Option<i64> {
        self.across
            .iter()
            .try_fold(1, |all: i64, axis| Some(all.saturating_mul(axis.size.to_i64()? - 1)))
    }
}

//! A walk on a box with steps of 1 along the axes, which splits into modes.
//!
//! Across an axis of size N, with the chances u up and d down, the functions `s^y sin(k pi y/N)` for
//! `s = sqrt(d/u)` vanish at both ends, and a step multiplies them by `2 sqrt(u d) cos(k pi/N)` (McCrea and
//! Whipple, 1940). So along the one axis that is left, each mode is a [line](mode) with constant steps. The
//! answer is a sum over the modes: a single one on a rectangle, and a double one on a box. It gives a [formula],
//! an [exact] fraction, and [digits].

mod digits;
mod exact;
mod far_walls;
mod formula;
mod mode;
mod wave;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};

use walkform_recurrence::Monitor;

use super::refusal::{Attempt, Failure, refusal};
use super::region::Region;
use super::survey::Survey;
use super::task::Task;

/// Within these, each estimate of a cost or a length is sound in doubles.
const MAX_SIZE: i64 = 1 << 40;
const MAX_CONSTANT_BITS: u64 = 200;

#[derive(Clone)]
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
#[derive(Clone, Debug)]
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

    /// Its size and its start, which must be numbers.
    fn numbers(&self) -> [u64; 2] {
        [&self.size, &self.start].map(|own| own.to_i64().expect("it is a number").unsigned_abs())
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

    fn axes(&self) -> impl Iterator<Item = &Axis> {
        self.across.iter().chain([&self.along])
    }

    /// How many levels are unknown.
    fn count(&self) -> usize {
        self.task.depth + 1 - self.task.first_unknown()
    }

    /// All the levels, from the `unknown` ones for a reward of 1.
    fn finished(&self, unknown: Vec<Scalar>) -> Vec<Scalar> {
        let all =
            vec![Scalar::one(); self.task.first_unknown()].into_iter().chain(unknown).enumerate();
        all.map(|(place, level)| if place > 0 { level * &self.reward } else { level }).collect()
    }

    /// Each level as a number, to some `digits` if those will do and come sooner.
    pub fn numbers(&self, digits: Option<u32>, monitor: &Monitor) -> Attempt<Vec<Scalar>> {
        let constants = self.axes().flat_map(|axis| axis.chances.iter().chain(&axis.worth));
        let is_short =
            |own: &Scalar| own.as_rational().is_some_and(|own| own.bits() <= MAX_CONSTANT_BITS);
        let fits = |axis: &Axis| axis.size.to_i64().is_some_and(|own| own <= MAX_SIZE);
        if !constants.chain([&self.diagonal]).all(is_short) || !self.axes().all(fits) {
            return Err(refusal("its constants are not all short fractions"));
        }
        if self.count() == 0
            || self.reward.is_zero() && self.task.worth.is_none()
            || self.task.worth.is_some() && !self.axes().any(Axis::has_worth)
        {
            return Ok(self.finished(vec![Scalar::zero(); self.count()]));
        }
        let exact = exact::Plan::new(self);
        let seconds = exact.as_ref().map_or(f64::INFINITY, exact::Plan::seconds);
        let unknown = match (digits.and_then(|own| digits::Plan::new(self, own, monitor)), exact) {
            (Some(plan), _) if plan.seconds() < seconds => plan.levels(),
            (_, Some(plan)) => plan.levels(monitor)?,
            _ => return Err(refusal("the sum over its modes is too long")),
        };
        Ok(self.finished(unknown))
    }

    /// How many modes there are, if that is a number.
    pub fn modes(&self) -> Option<i64> {
        self.across
            .iter()
            .try_fold(1, |all: i64, axis| Some(all.saturating_mul(axis.size.to_i64()? - 1)))
    }
}

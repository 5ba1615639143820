//! The simple walk on the whole square lattice, with finitely many boundary points.
//!
//! It is recurrent, so it is sure to stop, and it takes endless steps on average. With the
//! [potential kernel](kernel) `a`, a bounded solution is `c + sum of c[j] a(z - z[j])`, where the `c[j]` sum
//! to 0 (Spitzer, 1976, §14). Its transposed system gives the chance of each point at once. For n points
//! that costs n^3 products of polynomials in `1/pi` of degree up to n.

mod kernel;

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Zero};
use walkform_core::{Expression, Polynomial, Ring, Scalar};
use walkform_recurrence::bareiss;

use super::cell::Cell;
use super::derivation::Names;
use super::refusal::{Attempt, Failure, refusal};
use super::survey::{Moves, Survey};
use super::task::{Shape, Task};
use crate::error::Error;
use crate::explanation::{Section, Statement};
use crate::model::{Outcomes, Place, Term};
use kernel::{Kernel, inverse_pi, offset};

/// The most boundary points that can be stepped on. They cannot fence in as many states as a start must
/// reach to come here.
const MAX_POINTS: usize = 32;

/// The most points that are looked at, in a boundary or where a reward is earned.
const MAX_LISTED: usize = 10_000;

const MAX_DISTANCE: usize = 1000;

const STEPS: [[i64; 2]; 4] = [[1, 0], [-1, 0], [0, 1], [0, -1]];

type Point = [i64; 2];

pub(super) struct Plane<'a> {
    survey: &'a Survey,
    start: Point,
    /// The outcome at each boundary point that has a neighbour inside.
    points: BTreeMap<Point, usize>,
    /// The chance or the rate of a step, of all four together.
    pace: Scalar,
}

/// Where the walk stops. Each polynomial is over the `determinant`.
struct Arrivals {
    kernel: Kernel,
    chances: Vec<Polynomial>,
    /// What the mean of `a(w - z)` where it stops falls short of `a(w - start)` by, for `w` on the
    /// boundary. It has the scale of the kernel.
    shortfall: Polynomial,
    determinant: Polynomial,
}

fn not_simple() -> Failure {
    refusal("it is not the simple walk on the square lattice, with finitely many boundary points")
}

/// The points of some bounded `cells`, and perhaps a few beside them.
fn points_of<'a>(
    survey: &Survey,
    cells: impl Iterator<Item = &'a Cell>,
) -> Option<BTreeSet<Point>> {
    let mut points = BTreeSet::new();
    for cell in cells {
        let [across, up] = [0, 1].map(|axis| cell.range_of(&survey.coordinates[axis]));
        let (across, up) = (across?, up?);
        points.extend(across.flat_map(|x| up.clone().map(move |y| [x, y])).take(MAX_LISTED + 1));
        (points.len() <= MAX_LISTED).then_some(())?;
    }
    Some(points)
}

/// The pace, if these are the moves of the simple walk. It may also stay.
fn pace_of(moves: &Moves, state: &[Scalar]) -> Option<Scalar> {
    let chance = |step: Point| {
        let target = [0, 1].map(|axis| &state[axis] + Scalar::from(step[axis]));
        moves
            .links
            .iter()
            .find(|link| link.target == target && link.stop.is_none())
            .map(|link| &link.chance)
    };
    let first = chance(STEPS[0])?;
    let is_simple = STEPS.iter().all(|&step| chance(step) == Some(first))
        && moves.links.len() == STEPS.len() + usize::from(chance([0, 0]).is_some());
    is_simple.then(|| first * Scalar::from(4))
}

impl<'a> Plane<'a> {
    /// The `start` must reach more states than the points could fence in.
    pub fn new(survey: &'a Survey, start: &[Scalar]) -> Attempt<Self> {
        let ([x, y], true) = (start, survey.sizes.is_empty()) else { return Err(not_simple()) };
        let start = [x, y].map(|own| own.to_i64().expect("a start with no symbols is whole"));
        let (state, rules) = (survey.anywhere(), &survey.walk.rules);
        let cells = survey.partition(&Cell::default(), &|probe| Ok(probe.is_inside(&state)))?;
        let listed = points_of(survey, cells.iter().filter(|part| !part.1).map(|part| &part.0));

        let place = |point: Point| {
            rules.definition.place(&[&point[..], &[0]].concat()[..rules.definition.width()])
        };
        let mut points = BTreeMap::new();
        for point in listed.ok_or_else(not_simple)? {
            let beside =
                STEPS.map(|step| place([0, 1].map(|axis| point[axis].saturating_add(step[axis]))));
            match place(point)? {
                _ if !beside.iter().any(|own| matches!(own, Ok(Place::Inside))) => {}
                Place::Boundary(line) => drop(points.insert(point, rules.outcome_of_line[line])),
                Place::Inside => {}
                Place::Unclaimed => return Err(not_simple()),
            }
        }

        let mut paces = Vec::new();
        for (cell, _) in cells.iter().filter(|part| part.1) {
            let moves =
                survey.throughout(cell, &|probe| probe.moves(&state, &Task::new(None, 0)))?;
            paces.push(pace_of(&moves, &state).ok_or_else(not_simple)?);
        }
        if points.is_empty() || paces.iter().any(|own| *own != paces[0]) {
            return Err(not_simple());
        }
        Ok(Self { survey, start, points, pace: paces.swap_remove(0) })
    }

    /// With the kernel between all its points, the start and these `others`.
    fn arrivals(&self, others: &BTreeSet<Point>) -> Attempt<Arrivals> {
        let sources = || self.points.keys().chain([&self.start]);
        let targets = || self.points.keys().chain(others);
        let offsets =
            BTreeSet::from_iter(sources().flat_map(|&a| targets().map(move |&b| offset(a, b))));
        if self.points.len() > MAX_POINTS || offsets.iter().any(|own| own[0] > MAX_DISTANCE) {
            return Err(Error::limit(format!(
                "on the whole lattice, the limits are {MAX_POINTS} boundary points and a distance of {MAX_DISTANCE}"
            ))
            .into());
        }

        let kernel = Kernel::new(&offsets);
        let row = |&w: &Point| {
            let coefficients = self.points.keys().map(|&z| kernel.at(offset(w, z)));
            Vec::from_iter(
                coefficients.chain([Polynomial::one(), kernel.at(offset(w, self.start))]),
            )
        };
        let sum = [
            vec![Polynomial::one(); self.points.len()],
            vec![Polynomial::zero(), Polynomial::one()],
        ]
        .concat();
        let rows = self.points.keys().map(row).chain([sum]).collect();

        let mut solved = bareiss::solve(rows, &self.survey.walk.options().monitor)?;
        let shortfall = solved.numerators.pop().expect("it is the last unknown");
        Ok(Arrivals {
            kernel,
            chances: solved.numerators,
            shortfall,
            determinant: solved.determinant,
        })
    }

    fn at_exit(&self, worth: &[Term]) -> Attempt<Scalar> {
        let arrivals = self.arrivals(&BTreeSet::new())?;
        let mut sum = Scalar::zero();
        for ((point, &outcome), chance) in self.points.iter().zip(&arrivals.chances) {
            sum = sum + worth[outcome].value(point)? * Scalar::from(chance.clone());
        }
        in_pi(&(sum / Scalar::from(arrivals.determinant)))
    }

    /// The mean number of visits to `w` is the mean of `a(w - z)` where the walk stops, less
    /// `a(w - start)`, with the shortfall made up.
    fn along_the_path(&self, task: &Task) -> Attempt<Scalar> {
        let state = self.survey.anywhere();
        let parts = self
            .survey
            .partition(&Cell::default(), &|probe| Ok(probe.value(&task.reward, &state)))?;
        let earning = points_of(
            self.survey,
            parts.iter().filter(|part| !part.1.is_zero()).map(|part| &part.0),
        );
        let earning = earning.filter(|_| task.worth.is_none() && task.depth == 1).ok_or_else(|| {
            refusal("on the whole lattice a reward must be constant, or with nothing given, be earned in finitely many states")
        })?;

        let Arrivals { kernel, chances, shortfall, determinant } = self.arrivals(&earning)?;
        let definition = &self.survey.walk.rules.definition;
        let mut sum = Scalar::zero();
        for w in earning {
            if definition.place(&[&w[..], &[0]].concat()[..definition.width()])? == Place::Inside {
                let there = Vec::from_iter(self.points.keys().map(|&z| kernel.at(offset(w, z))));
                let visits = Polynomial::dot(there.iter().zip(&chances)) + &shortfall
                    - kernel.at(offset(w, self.start)) * &determinant;
                sum = sum + task.reward.value(&w)? * Scalar::from(visits);
            }
        }
        in_pi(
            &(sum / Scalar::from(determinant * Polynomial::from(kernel.denominator)) / &self.pace),
        )
    }
}

/// A rational function of `1/pi`, as one of `pi`.
fn in_pi(value: &Scalar) -> Attempt<Scalar> {
    let symbol = inverse_pi();
    let inverted = value.substitute(&symbol, &(Scalar::one() / Scalar::from(symbol.clone())))?;
    Ok(inverted.substitute(&symbol, &Scalar::pi())?)
}

impl Shape for Plane<'_> {
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>> {
        if !task.discount.is_one() {
            return Err(refusal("on the whole lattice there is no formula with a discount"));
        }
        let mut levels =
            vec![task.worth.as_ref().map_or(Ok(Scalar::one()), |own| self.at_exit(own))?];
        if task.depth > 0 {
            levels.push(self.along_the_path(task)?);
        }
        Ok(levels
            .into_iter()
            .map(|level| self.survey.qualified(level, &Default::default()))
            .collect())
    }

    fn explain(&self, _: &Task) -> Attempt<Vec<Section>> {
        let Arrivals { kernel, chances, determinant, .. } = self.arrivals(&BTreeSet::new())?;
        let sources = self.points.keys().chain([&self.start]);
        let offsets = BTreeSet::from_iter(
            sources.flat_map(|&a| self.points.keys().map(move |&b| offset(a, b))),
        );
        let names = Names::new(self.survey);
        let equation = |name: &str, point: Point, above: Polynomial, below: &Polynomial| {
            let left = Expression::Call(name.to_owned(), names.of_state(&point.map(Scalar::from)));
            let value = in_pi(&(Scalar::from(above) / Scalar::from(below.clone())))?;
            Ok(Statement::Equation([left, value.expression()]))
        };

        let scale = Polynomial::from(kernel.denominator.clone());
        let values = offsets
            .iter()
            .map(|&own| equation("a", own.map(|side| side as i64), kernel.at(own), &scale));
        let values: Vec<Statement> = values.collect::<Attempt<_>>()?;
        let chances = self
            .points
            .keys()
            .zip(chances)
            .map(|(&point, own)| equation("P", point, own, &determinant));
        Ok(vec![
            Section::shortened(
                "The potential kernel, propagated from the diagonal",
                values.len(),
                |line| values[line].clone(),
            ),
            Section::new(
                "The chance of each boundary point, by which the mean of the kernel is kept",
                chances.collect::<Attempt<Vec<_>>>()?,
            ),
        ])
    }

    fn lasts_for_ever(&self, _: &Outcomes) -> Attempt<bool> {
        Ok(true)
    }

    fn landings(&self) -> Attempt<Vec<Vec<Scalar>>> {
        Ok(self.points.keys().map(|point| point.map(Scalar::from).into()).collect())
    }

    fn can_be_checked(&self) -> bool {
        false
    }
}

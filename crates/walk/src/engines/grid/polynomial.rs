//! Answers that are polynomials in the coordinates, by undetermined coefficients.
//!
//! The polynomial must obey the recurrence in each piece of the region, and have the worth of the exit
//! beyond each border. Those are identities on the flats that the cells span, so they are linear equations
//! in its coefficients, and solving them is the proof. If the walk is sure to stop there is no other
//! solution; and it is, if its duration has one. It costs an elimination in as many unknowns as there are
//! monomials.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::{Expression, Field, Scalar, Symbol};

use super::cell::Cell;
use super::derivation::{Names, recurrence};
use super::echelon::Echelon;
use super::refusal::{Attempt, Failure, refusal};
use super::region::Region;
use super::survey::Survey;
use super::task::Task;
use crate::explanation::{Section, Statement};

/// How far the degree of a level may pass that of its data. A duration vanishes on every side of its
/// region, so this allows for a triangle.
const EXTRA_DEGREE: usize = 3;

const MAX_MONOMIALS: usize = 300;

/// The coefficient of each monomial, by its powers of the coordinates.
type Coefficients = BTreeMap<Vec<usize>, Scalar>;

pub(super) struct Polynomials<'a> {
    pub survey: &'a Survey,
    pub region: &'a Region,
    pub task: &'a Task,
}

/// That a combination of values of the polynomial is the `right` side.
struct Identity {
    /// Each factor, with its state.
    terms: Vec<(Scalar, Vec<Scalar>)>,
    right: Scalar,
}

fn no_fit() -> Failure {
    refusal("no polynomial of low degree fits it")
}

/// The powers in each monomial of at most this `degree`, the lowest degree first.
fn monomials(dimension: usize, degree: usize) -> Option<Vec<Vec<usize>>> {
    let mut all = vec![Vec::new()];
    for _ in 0..dimension {
        let longer = |powers: &Vec<usize>| {
            let (powers, room) = (powers.clone(), degree - powers.iter().sum::<usize>());
            (0..=room).map(move |power| [&powers[..], &[power]].concat())
        };
        all = all.iter().flat_map(longer).collect();
        (all.len() <= MAX_MONOMIALS).then_some(())?;
    }
    all.sort_by_key(|powers| powers.iter().sum::<usize>());
    Some(all)
}

fn monomial(powers: &[usize], state: &[Scalar]) -> Scalar {
    powers.iter().zip(state).map(|(&power, own)| num_traits::pow(own.clone(), power)).product()
}

fn value(polynomial: &Coefficients, state: &[Scalar]) -> Scalar {
    polynomial.iter().map(|(powers, coefficient)| coefficient * monomial(powers, state)).sum()
}

fn coefficients(value: &Scalar, coordinates: &[Symbol]) -> Option<Coefficients> {
    let Some((last, earlier)) = coordinates.split_last() else {
        return Some([(Vec::new(), value.clone())].into());
    };
    let mut all = Coefficients::new();
    for (power, part) in value.as_polynomial(last)?.coefficients().iter().enumerate() {
        let own = coefficients(part, earlier)?.into_iter().filter(|own| !own.1.is_zero());
        all.extend(own.map(|(powers, coefficient)| ([powers, vec![power]].concat(), coefficient)));
    }
    Some(all)
}

impl Identity {
    /// The same, on the flat that the points of a `cell` span.
    fn on(mut self, cell: &Cell, coordinates: &[Symbol]) -> Attempt<Self> {
        let mut equations = Vec::from_iter(cell.equations().map(|own| own.value()));
        while let Some(equation) = equations.pop() {
            let symbols = equation.symbols();
            let Some(x) = coordinates.iter().find(|own| symbols.contains(own)) else { continue };
            let solved = Scalar::from(x.clone()) - &equation / equation.derivative(x)?;

            let states = self.terms.iter_mut().flat_map(|term| &mut term.1);
            for own in states.chain([&mut self.right]).chain(&mut equations) {
                *own = own.substitute(x, &solved).map_err(|_| no_fit())?;
            }
        }
        Ok(self)
    }

    /// One equation for each monomial that is left in it.
    fn rows(&self, monomials: &[Vec<usize>], coordinates: &[Symbol]) -> Option<Vec<Vec<Scalar>>> {
        let image = |powers: &Vec<usize>| -> Scalar {
            self.terms.iter().map(|(factor, state)| factor * monomial(powers, state)).sum()
        };
        let mut rows: BTreeMap<Vec<usize>, Vec<Scalar>> = BTreeMap::new();
        for (column, side) in monomials.iter().map(image).chain([self.right.clone()]).enumerate() {
            for (powers, coefficient) in coefficients(&side, coordinates)? {
                let empty = || vec![Scalar::zero(); monomials.len() + 1];
                rows.entry(powers).or_insert_with(empty)[column] = coefficient;
            }
        }
        Some(rows.into_values().collect())
    }
}

impl Polynomials<'_> {
    pub fn levels(&self, start: &[Scalar]) -> Attempt<Vec<Scalar>> {
        let at_the_start = |level: &Coefficients| {
            self.survey.qualified(value(level, start), &self.region.conditions)
        };
        Ok(self.polynomials()?.iter().map(at_the_start).collect())
    }

    pub fn explain(&self) -> Attempt<Vec<Section>> {
        let (names, state) = (Names::new(self.survey), self.survey.anywhere());
        let levels = self.polynomials()?;
        let level = |(count, own): (usize, &Coefficients)| {
            let name = if levels.len() > self.task.first_unknown() + 1 {
                format!("f{count}")
            } else {
                "f".to_owned()
            };
            let left = Expression::Call(name, names.of_state(&state));
            Statement::Equation([left, Field::expression(&names.of(&value(own, &state)))])
        };
        let pieces = self
            .region
            .pieces
            .iter()
            .map(|(_, moves)| recurrence(&names, &state, moves, self.task));
        Ok(vec![
            Section::new("The recurrence", pieces),
            Section::new(
                "The polynomial that obeys it and meets the boundary, by undetermined coefficients",
                levels.iter().enumerate().skip(self.task.first_unknown()).map(level),
            ),
        ])
    }

    fn polynomials(&self) -> Attempt<Vec<Coefficients>> {
        let one = Coefficients::from([(vec![0; self.survey.coordinates.len()], Scalar::one())]);
        if !self.region.is_always_left(self.survey) {
            let duration = Polynomials { task: &Task::new(None, 1), ..*self };
            duration.fit(Some((&one, false)))?;
        }

        let mut levels = vec![if self.task.worth.is_some() { self.fit(None)? } else { one }];
        for count in 0..self.task.depth {
            levels.push(self.fit(Some((&levels[count], count == 0)))?);
        }
        Ok(levels)
    }

    /// The `gain` is the level before, and whether it is rewarded.
    fn identities(&self, gain: Option<(&Coefficients, bool)>) -> Attempt<Vec<Identity>> {
        let (state, mut identities) = (self.survey.anywhere(), Vec::new());
        for (cell, moves) in &self.region.pieces {
            let (stopping, going): (Vec<_>, Vec<_>) =
                moves.links.iter().partition(|link| link.stop.is_some());
            let weighted = going
                .iter()
                .map(|link| (-(&link.chance * &self.task.discount), link.target.clone()));
            let right = match gain {
                Some((level, true)) => value(level, &state) * &moves.reward,
                Some((level, false)) => value(level, &state),
                None if stopping.is_empty() => Scalar::zero(),
                None => return Err(no_fit()),
            };
            let terms = weighted.chain([(moves.total.clone(), state.clone())]).collect();
            identities.push(Identity { terms, right }.on(cell, &self.survey.coordinates)?);
        }

        for border in self.region.borders.iter().filter(|own| own.link.stop.is_none()) {
            let terms = vec![(Scalar::one(), border.link.target.clone())];
            let right = if gain.is_none() { border.worth.clone() } else { Scalar::zero() };
            identities.push(Identity { terms, right }.on(&border.cell, &self.survey.coordinates)?);
        }
        Ok(identities)
    }

    fn fit(&self, gain: Option<(&Coefficients, bool)>) -> Attempt<Coefficients> {
        let (coordinates, identities) = (&self.survey.coordinates, self.identities(gain)?);
        let mut degree = 0;
        for identity in &identities {
            let right = coefficients(&identity.right, coordinates).ok_or_else(no_fit)?;
            degree = right.keys().map(|powers| powers.iter().sum()).fold(degree, usize::max);
        }

        // A lower degree is tried first, since it costs far less and often fits.
        for extra in [EXTRA_DEGREE - 1, EXTRA_DEGREE] {
            let monomials = monomials(coordinates.len(), degree + extra).ok_or_else(no_fit)?;
            let mut rows = Vec::new();
            for identity in &identities {
                self.survey.walk.options().monitor.report("fitting", rows.len(), None)?;
                rows.extend(identity.rows(&monomials, coordinates).ok_or_else(no_fit)?);
            }
            if let Some(solution) = Echelon::new(rows, monomials.len()).solution() {
                return Ok(monomials
                    .into_iter()
                    .zip(solution)
                    .filter(|own| !own.1.is_zero())
                    .collect());
            }
        }
        Err(no_fit())
    }
}

//! A walk whose rules see only one linear form of the coordinates, such as `x + y`, as a walk on a line.

use std::ops::Bound;

use num_integer::Integer;
use num_traits::Zero;
use walkform_core::{Scalar, Symbol};

use super::cell::{Cell, Inequality};
use super::refusal::{Attempt, Failure, refusal};
use super::survey::Survey;
use crate::engines::case::Case;
use crate::model::{Definition, Moves, Term};
use crate::query::{Accrual, Problem};
use crate::walk::Walk;

pub(super) struct Projection<'a> {
    survey: &'a Survey,
    /// Its coefficients, which have no common factor. The first that is not zero is positive.
    form: Vec<i64>,
    /// A state where it is 1.
    unit: Vec<i64>,
}

fn several_forms() -> Failure {
    refusal("its rules depend on more than one linear form of the coordinates")
}

/// Integers whose sum, weighted by the coefficients of a `form`, is their greatest common divisor.
fn bezout(form: &[i64]) -> Vec<i64> {
    let (mut common, mut weights) = (0, Vec::new());
    for coefficient in form {
        let found = common.extended_gcd(coefficient);
        weights.iter_mut().for_each(|own| *own *= found.x);
        weights.push(found.y);
        common = found.gcd;
    }
    weights
}

impl<'a> Projection<'a> {
    /// That onto the first form that the boundaries use.
    pub fn new(survey: &'a Survey) -> Attempt<Self> {
        let (state, definition) = (survey.anywhere(), &survey.walk.rules.definition);
        if definition.dimension() == 1 || definition.is_bounded() || !definition.space.is_plain() {
            return Err(several_forms());
        }
        let places = survey.partition(&Cell::default(), &|probe| Ok(probe.place(&state)))?;
        let slopes = |own: &Inequality| {
            Vec::from_iter(survey.coordinates.iter().map(|x| own.slope(x) as i64))
        };
        let mut forms = places.iter().flat_map(|part| part.0.inequalities()).map(slopes);

        let form =
            forms.find(|own| own.iter().any(|slope| *slope != 0)).ok_or_else(several_forms)?;
        let sign = form.iter().find(|slope| **slope != 0).map_or(1, |first| first.signum());
        let common = form.iter().fold(0, |all: i64, slope| all.gcd(slope)) * sign;
        let form = Vec::from_iter(form.iter().map(|slope| slope / common));
        Ok(Self { survey, unit: bezout(&form), form })
    }

    /// The same case on the line.
    pub fn case(&self, case: &Case) -> Attempt<Case> {
        let walk =
            Walk { given: case.walk.given.clone(), ..case.walk.with_rules(self.definition()?)? };
        Ok(Case::new(walk, vec![self.of_state(&case.state)])?)
    }

    /// What `solve` gives for the same `problem` on the line.
    pub fn asking<T>(
        &self,
        problem: &Problem,
        solve: impl Fn(&Problem) -> Attempt<T>,
    ) -> Attempt<T> {
        match problem {
            Problem::AtExit(payoff) => solve(&Problem::AtExit(&self.term(payoff)?)),
            Problem::AlongPath(reward) => solve(&Problem::AlongPath(&self.term(reward)?)),
            Problem::Accrued(reward, accrual) => {
                solve(&Problem::Accrued(&self.term(reward)?, Accrual::clone(accrual)))
            }
            _ => solve(problem),
        }
    }

    fn of_state(&self, state: &[Scalar]) -> Scalar {
        state.iter().zip(&self.form).map(|(own, &slope)| own * Scalar::from(slope)).sum()
    }

    /// Whether a `value` changes only with the form: its gradient is then a multiple of that.
    fn follows_the_form(&self, value: &Scalar) -> bool {
        let gradient = self.survey.coordinates.iter().map(|x| value.derivative(x).ok());
        gradient.collect::<Option<Vec<Scalar>>>().is_some_and(|gradient| {
            let slope: Scalar =
                gradient.iter().zip(&self.unit).map(|(own, &k)| own * Scalar::from(k)).sum();
            gradient
                .iter()
                .zip(&self.form)
                .all(|(own, &k)| (own - &slope * Scalar::from(k)).is_zero())
        })
    }

    /// A `term` that depends on the form alone, in terms of that.
    fn term(&self, term: &Term) -> Attempt<Term> {
        let state = self.survey.anywhere();
        let parts =
            self.survey.partition(&Cell::default(), &|probe| Ok(probe.value(term, &state)))?;
        let follows = |(cell, value): &(Cell, Scalar)| {
            cell.inequalities().iter().all(|own| self.follows_the_form(&own.value()))
                && self.follows_the_form(value)
        };
        parts.iter().all(follows).then(|| term.along(&self.unit)).ok_or_else(several_forms)
    }

    /// The ends of the form within the ranges.
    fn range(&self) -> Attempt<(Bound<Term>, Bound<Term>)> {
        let state = self.survey.anywhere();
        let parts =
            self.survey.partition(&Cell::default(), &|probe| Ok(probe.is_in_the_ranges(&state)))?;
        let [(cell, _)] = &Vec::from_iter(parts.into_iter().filter(|part| part.1))[..] else {
            return Err(several_forms());
        };

        let (form, mut ends) = (self.of_state(&state), [Bound::Unbounded, Bound::Unbounded]);
        for inequality in cell.pruned().inequalities() {
            let candidates = [&form - inequality.value(), &form + inequality.value()];
            let side = candidates.iter().position(|end| !self.survey.varies(end));
            let side = side
                .filter(|&side| matches!(ends[side], Bound::Unbounded))
                .ok_or_else(several_forms)?;
            ends[side] = Bound::Included(candidates[side].clone().into());
        }
        Ok(ends.into())
    }

    fn definition(&self) -> Attempt<Definition> {
        let whole = &self.survey.walk.rules.definition;
        let names = whole.space.names().iter().map(|name| Scalar::from(Symbol::new(name)));
        let name = self.of_state(&Vec::from_iter(names)).to_string();
        let line = Definition::new().coordinate::<Term>(&name, self.range()?);

        let mut projected =
            Definition { coordinates: line.coordinates, space: line.space, ..whole.clone() };
        for condition in projected.boundaries.iter_mut().flat_map(|own| &mut own.condition) {
            *condition = self.term(condition)?;
        }
        for moves in &mut projected.moves {
            let Moves::One(one) = moves else { return Err(several_forms()) };
            let terms = one.target.iter().zip(&self.form).map(|(own, &slope)| own.clone() * slope);
            one.target = terms.reduce(|sum, own| sum + own).into_iter().collect();
            for term in one.terms_mut() {
                *term = self.term(term)?;
            }
        }
        Ok(projected)
    }
}

//! What the derivations on a grid share: states by the names that the walk gives its coordinates.

use num_traits::Zero;
use walkform_core::{Expression, Field, Scalar, Symbol};

use super::survey::{Moves, Survey};
use super::task::Task;
use crate::explanation::Statement;

pub(super) struct Names<'a> {
    survey: &'a Survey,
    /// A coordinate keeps its prime if its own name is taken.
    shown: Vec<Symbol>,
}

impl<'a> Names<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let taken = survey.walk.rules.definition.size_symbols();
        let show = |(name, primed): (String, &Symbol)| {
            Some(Symbol::new(&name))
                .filter(|own| !taken.contains(own))
                .unwrap_or_else(|| primed.clone())
        };
        Self {
            survey,
            shown: survey
                .walk
                .coordinates()
                .into_iter()
                .zip(&survey.coordinates)
                .map(show)
                .collect(),
        }
    }

    pub fn of(&self, value: &Scalar) -> Scalar {
        let rename = |value: Scalar, (primed, shown): (&Symbol, &Symbol)| {
            value.substitute(primed, &shown.clone().into()).unwrap_or(value)
        };
        self.survey.coordinates.iter().zip(&self.shown).fold(value.unconditional(), rename)
    }

    pub fn of_state(&self, state: &[Scalar]) -> Vec<Expression> {
        let coordinate = |(axis, own): (usize, &Scalar)| match own.to_i64() {
            Some(code) => self.survey.walk.space().label(axis, code).expression(),
            None => self.of(own).expression(),
        };
        state.iter().enumerate().map(coordinate).collect()
    }

    /// The unknown function, in a `state`.
    pub fn f(&self, state: &[Scalar]) -> Expression {
        Expression::Call("f".to_owned(), self.of_state(state))
    }
}

/// The equation of the first level that is not known beforehand, in a `state` that has these `moves`.
pub(super) fn recurrence(names: &Names, state: &[Scalar], moves: &Moves, task: &Task) -> Statement {
    let term = |chance: &Scalar, target: &[Scalar]| {
        Field::expression(&(chance * &task.discount / &moves.total)).multiple_of(names.f(target))
    };
    let going = moves.links.iter().filter(|link| link.stop.is_none());
    let gain = (task.worth.is_none() && !moves.reward.is_zero())
        .then(|| Field::expression(&names.of(&(&moves.reward / &moves.total))));
    let terms = gain.into_iter().chain(going.map(|link| term(&link.chance, &link.target)));
    Statement::Equation([names.f(state), Expression::sum(Vec::from_iter(terms))])
}

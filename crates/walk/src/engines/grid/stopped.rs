//! A start that holds symbols, and is on a boundary whatever they are.

use num_traits::{One, Zero};
use walkform_core::Scalar;

use super::cell::Cell;
use super::refusal::{Attempt, Failure};
use super::survey::Survey;
use super::task::{Shape, Task};
use crate::explanation::Section;
use crate::model::Place;

pub(super) struct Stopped<'a> {
    survey: &'a Survey,
    start: &'a [Scalar],
    /// The values of the symbols that are meant.
    sizes: Cell,
    outcome: usize,
}

impl<'a> Stopped<'a> {
    /// There is none if the start may be inside.
    pub fn new(survey: &'a Survey, start: &'a [Scalar]) -> Attempt<Option<Self>> {
        let places = match survey.partition(&Cell::default(), &|probe| Ok(probe.place(start))) {
            Err(Failure::Refusal(_)) => return Ok(None),
            places => places?,
        };
        let rank = |(sizes, place): &(Cell, Place)| {
            (*place != Place::Inside, *place == Place::Unclaimed, survey.oddness(sizes))
        };
        let rules = &survey.walk.rules;
        match places.into_iter().min_by_key(rank) {
            Some((sizes, Place::Boundary(line))) => {
                Ok(Some(Self { survey, start, sizes, outcome: rules.outcome_of_line[line] }))
            }
            Some((_, Place::Unclaimed)) => Err(rules.definition.unclaimed_start(start).into()),
            _ => Ok(None),
        }
    }
}

impl Shape for Stopped<'_> {
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>> {
        let worth = match &task.worth {
            Some(terms) => self.survey.throughout(&self.sizes, &|probe| {
                Ok(probe.value(&terms[self.outcome], self.start))
            })?,
            None => Scalar::one(),
        };
        let levels = [worth].into_iter().chain(vec![Scalar::zero(); task.depth]);
        Ok(levels.map(|level| self.survey.qualified(level, &self.sizes.conditions())).collect())
    }

    fn explain(&self, _: &Task) -> Attempt<Vec<Section>> {
        Ok(Vec::new())
    }
}

//! The choice of a method where the states are finite in number, but a size or the start is a symbol.
//!
//! A polynomial is plainest, so it is tried first. A narrow strip needs no cosine, and so comes before a
//! sum over modes.

use walkform_core::Scalar;

use super::polynomial::Polynomials;
use super::refusal::{Attempt, Failure, or_else, refusal};
use super::region::Region;
use super::separable::Separable;
use super::strip::ClosedStrip;
use super::survey::Survey;
use super::task::{Shape, Task};
use crate::explanation::Section;

/// A strip that is wider has a longer formula than its modes give.
const NARROW: i64 = 5;

pub(super) struct Bounded<'a> {
    pub survey: &'a Survey,
    pub start: &'a [Scalar],
}

/// What each method makes of a task.
struct Methods<'a, T> {
    polynomial: &'a dyn Fn(Polynomials) -> Attempt<T>,
    strip: &'a dyn Fn(ClosedStrip) -> Attempt<T>,
    modes: &'a dyn Fn(&Separable, &Region) -> Attempt<T>,
}

impl Bounded<'_> {
    fn by_the_first_that_serves<T>(&self, task: &Task, methods: &Methods<T>) -> Attempt<T> {
        let Self { survey, start } = *self;
        let as_a_strip = || (methods.strip)(ClosedStrip::new(survey, start, task)?);
        let region = match Region::new(survey, start, task) {
            Err(Failure::Refusal(why)) => return or_else(as_a_strip(), || Err(refusal(why))),
            region => region?,
        };

        or_else((methods.polynomial)(Polynomials { survey, region: &region, task }), || {
            match Separable::new(survey, &region, start, task) {
                Ok(walk) if walk.modes().is_none_or(|modes| modes > NARROW) => {
                    (methods.modes)(&walk, &region)
                }
                Ok(walk) => or_else(as_a_strip(), || (methods.modes)(&walk, &region)),
                Err(_) => as_a_strip().map_err(|failure| match failure {
                    Failure::Refusal(why) => refusal(format!(
                        "no polynomial fits it, it is no box with steps of 1, and {why}"
                    )),
                    error => error,
                }),
            }
        })
    }
}

impl Shape for Bounded<'_> {
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>> {
        let modes = |walk: &Separable, region: &Region| {
            let levels = walk.formulas()?.into_iter();
            Ok(levels.map(|level| self.survey.qualified(level, &region.conditions)).collect())
        };
        let methods = Methods {
            polynomial: &|own| own.levels(self.start),
            strip: &|own| own.levels(),
            modes: &modes,
        };
        self.by_the_first_that_serves(task, &methods)
    }

    fn explain(&self, task: &Task) -> Attempt<Vec<Section>> {
        let methods = Methods {
            polynomial: &|own| own.explain(),
            strip: &|own| own.explain(),
            modes: &|own, _| own.explain(),
        };
        self.by_the_first_that_serves(task, &methods)
    }
}

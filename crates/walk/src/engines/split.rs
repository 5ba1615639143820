//! A random start or a first step from a boundary, as a mean over fixed starts.

use num_traits::Zero;
use walkform_core::Scalar;

use super::case::Case;
use super::engine::no_formula;
use super::{choose, mixture};
use crate::error::Result;
use crate::model::{Clock, Term};
use crate::query::{Problem, Statistic};

pub(super) struct Split<'a> {
    pub case: &'a Case,
    /// The fixed starts, and their chances.
    pub parts: Vec<(Case, Scalar)>,
    /// The step that leads to them, if there is one.
    pub first: Option<FirstStep<'a>>,
}

type Earning<'a> = dyn Fn(&Term) -> Result<Scalar> + 'a;

pub(super) struct FirstStep<'a> {
    /// How soon it is taken, in continuous time.
    pub rate: Scalar,
    /// The value of a reward where it is taken.
    pub earning: Box<Earning<'a>>,
}

impl Split<'_> {
    /// There is none if it takes stepping.
    pub fn value(mut self, problem: &Problem) -> Result<Option<Scalar>> {
        let is_timed = self.case.clock() == Clock::Time;
        match problem {
            Problem::Passage(_) | Problem::Ending(..) if !is_timed => return Ok(None),
            Problem::Chance(_)
            | Problem::AtExit(_)
            | Problem::AlongPath(_)
            | Problem::Moments(_) => {}
            Problem::Discounted(_) if !is_timed => {}
            _ => return Err(no_formula()),
        }
        self.keep_to_what_is_given()?;
        let value = match (problem, &self.first) {
            (Problem::Discounted(t), Some(_)) => self.mean(problem)? * *t,
            (Problem::AlongPath(reward), Some(first)) => {
                self.mean(problem)? + (first.earning)(reward)? / &first.rate
            }
            (Problem::Moments(statistic), Some(first)) => {
                statistic.of_products(|roots| self.product_after(first, roots))?
            }
            _ => self.mean(problem)?,
        };
        Ok(Some(value.defined()?.tidied()))
    }

    /// Weights each start by Bayes's rule.
    fn keep_to_what_is_given(&mut self) -> Result<()> {
        let walk = &self.case.walk;
        if walk.given.is_all() {
            return Ok(());
        }
        let given = walk.given.names(walk.outcomes());
        for (part, weight) in &mut self.parts {
            let part = part.unconditioned();
            *weight = &*weight * choose(|engine| engine.value(&part, &Problem::Chance(&given)))?;
        }
        self.parts.retain(|part| !part.1.is_zero());
        if self.parts.is_empty() {
            return Err(self.case.impossible());
        }
        let whole: Scalar = self.parts.iter().map(|part| part.1.clone()).sum();
        self.parts.iter_mut().for_each(|part| part.1 = &part.1 / &whole);
        Ok(())
    }

    fn mean(&self, problem: &Problem) -> Result<Scalar> {
        let weights = Vec::from_iter(self.parts.iter().map(|part| part.1.clone()));
        mixture::mean(problem, &weights, |problem| {
            self.parts.iter().map(|part| choose(|engine| engine.value(&part.0, problem))).collect()
        })
    }

    /// The mean of the product of `T - root` over the `roots`, where `T` takes in the `first` step.
    fn product_after(&self, first: &FirstStep, roots: &[i64]) -> Result<Scalar> {
        let onwards = |roots: Vec<i64>| self.mean(&Problem::Moments(Statistic::Product(roots)));
        if self.case.clock() == Clock::Steps {
            return onwards(roots.iter().map(|root| root - 1).collect());
        }
        // The wait has no memory, so the mean of T^k is that of the rest plus k/rate times that of T^(k - 1).
        let (mut power, mut mean) = (Scalar::zero(), Scalar::zero());
        for (k, coefficient) in Statistic::coefficients(roots).into_iter().enumerate() {
            power = onwards(vec![0; k])? + power * Scalar::from(k as i64) / &first.rate;
            if power.is_infinite() {
                return Ok(power);
            }
            mean = mean + coefficient * &power;
        }
        Ok(mean)
    }
}

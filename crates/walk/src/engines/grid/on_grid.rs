//! Each problem on a grid, as the worth of the exits and a gain at each step.

use std::cmp::Ordering;

use num_traits::{One, Zero};
use walkform_core::{Expression, Scalar};

use super::refusal::{Attempt, refusal};
use super::task::{Shape, Task};
use crate::engines::case::Case;
use crate::engines::engine::no_formula;
use crate::explanation::{Explanation, Section, Statement};
use crate::model::{Clock, Outcomes, Term};
use crate::query::{Accrual, Problem, Statistic};

pub(super) struct OnGrid<'a> {
    pub case: &'a Case,
    pub shape: &'a dyn Shape,
}

impl OnGrid<'_> {
    pub fn value(&self, problem: &Problem) -> Attempt<Scalar> {
        let chance = self.chance_of_given()?;
        let value = match problem {
            Problem::Chance(names) => {
                self.chance(&self.case.walk.rules.named(names)?.and(self.given()))?
            }
            Problem::Moments(statistic) => return self.moments(statistic, &chance),
            Problem::AlongPath(reward) if self.shape.lasts_for_ever(self.given())? => {
                match reward.as_constant().map(Scalar::sign).transpose()? {
                    Some(sign) if sign.is_ne() => {
                        return Ok(Scalar::infinity() * Scalar::from(sign as i64));
                    }
                    _ => self.last_level(&self.task(problem)?)?,
                }
            }
            _ => self.last_level(&self.task(problem)?)?,
        };
        Ok((value / chance).defined()?)
    }

    /// With no problem, it is that of all the exits at once.
    pub fn explain(&self, problem: Option<&Problem>, answer: &Expression) -> Attempt<Explanation> {
        let names =
            || self.case.walk.outcomes().iter().map(|name| Scalar::from(name.clone()).into());
        let task = problem
            .map_or_else(|| Ok(Task::new(Some(names().collect()), 0)), |own| self.task(own))?;
        let mut sections = self.shape.explain(&task)?;
        let is_all = task.depth <= task.first_unknown();
        let heading = if is_all {
            "The answer"
        } else {
            "The answer, after the same again with f as the gain of each step"
        };
        sections.push(Section::new(heading, [Statement::Value(answer.clone())]));
        Ok(Explanation::new(sections))
    }

    fn given(&self) -> &Outcomes {
        &self.case.walk.given
    }

    /// The worth of each outcome, if those that are `counted` have this `payoff`.
    fn paying(&self, counted: &Outcomes, payoff: &Term) -> Vec<Term> {
        let worth = |outcome: usize| if counted.has(outcome) { payoff.clone() } else { 0.into() };
        (0..self.case.walk.outcomes().len()).map(worth).collect()
    }

    /// The task whose level 0 is the chance of these `outcomes`.
    fn ending_in(&self, outcomes: &Outcomes, depth: usize) -> Attempt<Task> {
        let is_sure = self.shape.is_sure_to_stop();
        if outcomes.is_all() || is_sure && outcomes.has_every_exit() {
            return Ok(Task::new(None, depth));
        }
        if outcomes.has_never() && !is_sure {
            return Err(refusal(
                "it may never stop, and that is given with only some of its exits",
            ));
        }
        Ok(Task::new(Some(self.paying(outcomes, &1.into())), depth))
    }

    fn task(&self, problem: &Problem) -> Attempt<Task> {
        let is_in_steps = self.case.clock() == Clock::Steps;
        Ok(match problem {
            Problem::Chance(names) => {
                let wanted = self.case.walk.rules.named(names)?.and(self.given());
                Task::new(Some(self.paying(&wanted, &1.into())), 0)
            }
            Problem::AtExit(payoff) => Task::new(Some(self.paying(self.given(), payoff)), 0),
            Problem::Discounted(t) if is_in_steps => Task {
                discount: converging(t)?,
                ..Task::new(Some(self.paying(self.given(), &1.into())), 0)
            },
            Problem::AlongPath(reward) => {
                Task { reward: (*reward).clone(), ..self.ending_in(self.given(), 1)? }
            }
            Problem::Accrued(reward, Accrual { within: None, discount })
                if is_in_steps && self.given().is_all() =>
            {
                Task {
                    reward: (*reward).clone(),
                    discount: converging(discount)?,
                    ..Task::new(None, 1)
                }
            }
            Problem::Moments(statistic) => self.ending_in(self.given(), statistic.order())?,
            _ => return Err(no_formula().into()),
        })
    }

    fn last_level(&self, task: &Task) -> Attempt<Scalar> {
        Ok(self.shape.levels(task)?.swap_remove(task.depth))
    }

    fn chance(&self, outcomes: &Outcomes) -> Attempt<Scalar> {
        if outcomes.has_never() && !self.shape.is_sure_to_stop() {
            return Ok(Scalar::one() - self.chance(&outcomes.complement())?);
        }
        self.last_level(&self.ending_in(outcomes, 0)?)
    }

    fn chance_of_given(&self) -> Attempt<Scalar> {
        let chance = if self.given().is_all() { Scalar::one() } else { self.chance(self.given())? };
        if chance.is_zero() {
            return Err(self.case.impossible().into());
        }
        Ok(chance)
    }

    fn moments(&self, statistic: &Statistic, chance: &Scalar) -> Attempt<Scalar> {
        if statistic.order() > 0 && self.shape.lasts_for_ever(self.given())? {
            return Ok(Scalar::infinity()
                .resting_on(&self.last_level(&Task::new(None, 0))?)
                .resting_on(chance));
        }
        let levels = self.shape.levels(&self.ending_in(self.given(), statistic.order())?)?;
        let moments = Vec::from_iter(levels[1..].iter().map(|level| level / chance));
        Ok(statistic
            .of_rising_moments(&moments, self.case.clock())?
            .defined()?
            .resting_on(&levels[0]))
    }
}

/// A discount for which the sums along the path converge. With finitely many states, a symbol needs no
/// condition.
fn converging(t: &Scalar) -> Attempt<Scalar> {
    let is_beyond_1 = |size: &Scalar| size.compare(&Scalar::one()).is_ok_and(Ordering::is_gt);
    if t.is_zero() || t.symbols().is_empty() && (is_beyond_1(t) || is_beyond_1(&-t)) {
        return Err(refusal(format!(
            "the weight of a step is {t}, and not a symbol or a number from -1 to 1 other than 0"
        )));
    }
    Ok(t.clone())
}

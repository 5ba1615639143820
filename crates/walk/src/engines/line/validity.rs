//! Where a closed form holds.
//!
//! It is proved in the states inside, and it fits the exits, so a start on one of those is included
//! unless the answer jumps there, as from `inf` to 0. Where the proof needs a long line, each shorter one
//! is solved by itself, and is included while it agrees.

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar};

use super::ends::Spot;
use super::layout::{self, Symbols};
use super::on_line::OnLine;
use super::shape::Exit;
use super::small_sizes::agrees_at_size;
use crate::engines::instance;
use crate::error::{Error, Result};
use crate::query::Problem;

impl OnLine<'_> {
    /// The answer to `problem`, with its conditions.
    pub fn with_conditions(&self, problem: &Problem, answer: &Scalar) -> Result<Scalar> {
        let for_the_start = self.for_the_start(problem, answer);
        let for_the_size = self.for_the_size(problem, answer, &for_the_start);
        let parts = [
            self.line.conditions.clone(),
            self.for_the_discount(problem),
            for_the_start,
            for_the_size,
            self.for_what_is_given()?,
            answer.provisos(),
        ];
        let conditions = parts.iter().fold(Conditions::default(), |all, part| all.and(part));
        if conditions.is_refuted() {
            let texts = conditions.texts().join(", ");
            return Err(Error::invalid(format!("a closed form needs {texts}, which cannot be"))
                .advising("give the size and the start as numbers"));
        }
        Ok(answer.unconditional().provided(&conditions))
    }

    /// With two ends the answer is a rational function of `t`. With one, it is only a series.
    fn for_the_discount(&self, problem: &Problem) -> Conditions {
        match *problem {
            Problem::Discounted(t) if self.line.is_endless() && self.stopped.is_none() => {
                let within = |side: &Scalar| Conditions::not_negative(&(Scalar::one() + side));
                within(t).and(&within(&-t))
            }
            Problem::Discounted(t) => t.provisos(),
            _ => Conditions::default(),
        }
    }

    fn for_the_start(&self, problem: &Problem, answer: &Scalar) -> Conditions {
        let mut conditions =
            Conditions::whole(&self.case.state[0]).and(&Conditions::whole(&self.line.origin));
        if self.stopped.is_some() {
            return conditions;
        }
        let most = match problem {
            _ if answer.is_infinite() => 0,
            Problem::Discounted(t) if t.is_zero() => 0,
            Problem::Passage(_) => 1,
            _ => usize::MAX,
        };
        let to_go = self.line.size.as_ref().map(|size| size - &self.position);
        for (side, distance) in [-1, 1].into_iter().zip([&self.position].into_iter().chain(&to_go))
        {
            let exits = self.line.exits_on(side).into_iter().take(most);
            let least = match self.line.coverage(side) {
                _ if self.line.rates.is_some() => {
                    1 - i64::from(self.fits_the_exit(side, problem, answer))
                }
                _ if self
                    .line
                    .spot(&self.position)
                    .is_some_and(|spot| self.line.ends.special.contains_key(&spot)) =>
                {
                    1
                }
                coverage @ 1.. => coverage,
                _ => 1 - exits.take_while(|exit| self.given.has(exit.outcome)).count() as i64,
            };
            conditions =
                conditions.and(&Conditions::not_negative(&(distance - Scalar::from(least))));
        }
        conditions
    }

    /// Whether the `answer` is also right from the exit on one `side`.
    fn fits_the_exit(&self, side: i64, problem: &Problem, answer: &Scalar) -> bool {
        let fits = || {
            let exit = self.line.exit_at(Spot::from_end(side, 0))?;
            let gap = &self.position - &exit.position;
            let of_size = self.line.size.as_ref()?.symbols();
            let symbol = gap.symbols().into_iter().min_by_key(|own| of_size.contains(own))?;
            let value = instance::solved(&gap, &symbol)?;
            let stopped = OnLine {
                line: self.line.clone(),
                position: exit.position.clone(),
                stopped: Some(exit.outcome),
                ..*self
            };
            let excess = answer - stopped.value(problem).ok()??;
            excess.unconditional().substitute(&symbol, &value).ok()?.equals(&Scalar::zero()).ok()
        };
        fits() == Some(true)
    }

    fn for_the_size(&self, problem: &Problem, answer: &Scalar, starts: &Conditions) -> Conditions {
        let Some(scale) = &self.line.scale else { return Conditions::default() };
        let is_own = self.line.size.as_ref() == Some(scale);
        let holds_at = |size: &i64| match self.line.is_plain() {
            true => is_own && self.holds_with_no_state_inside(problem, scale),
            false => agrees_at_size(self, problem, answer, starts, *size),
        };
        let least =
            (1..self.line.least).rev().take_while(holds_at).last().unwrap_or(self.line.least);
        let at_least = Conditions::not_negative(&(scale - Scalar::from(least)));
        Conditions::whole(scale).and(&if least == 1 { at_least.tacit() } else { at_least })
    }

    /// Whether the layout and the payoffs are the same at size 1.
    fn holds_with_no_state_inside(&self, problem: &Problem, size: &Scalar) -> bool {
        let symbols = Symbols::Sized { size, least: 1 };
        let is_settled = |state: &Scalar| {
            let is_paid_alike = match problem {
                Problem::AtExit(payoff) => layout::evaluate(payoff, state, symbols).is_some(),
                _ => true,
            };
            is_paid_alike && layout::place(self.case.definition(), state, symbols).is_some()
        };
        self.line.exits.iter().all(|exit| is_settled(&self.line.state(&exit.position)))
            && (self.stopped.is_none() || is_settled(&self.case.state[0]))
    }

    /// Its chance may vanish in some states, as it does for one parity when all steps are even.
    fn for_what_is_given(&self) -> Result<Conditions> {
        let is_given = |exit: &&Exit| self.given.has(exit.outcome);
        let is_straight_ahead = |side: i64| {
            let exits = self.line.exits_on(side);
            exits.first().is_some_and(is_given)
                && (self.line.steps.contains_key(&side) || exits.iter().all(is_given))
        };
        let may_escape = self.given.has_never() && self.line.escape().is_ok_and(|own| own.is_gt());
        let is_always_possible = || match self.line.is_plain() {
            true => [-1, 1].into_iter().any(is_straight_ahead),
            false => self.line.always_reaches(|exit| is_given(&exit)),
        };
        if self.given.is_all() || may_escape || is_always_possible() {
            return Ok(Conditions::default());
        }
        let chance = self.chance_of_given()?;
        Ok(if chance.symbols().is_empty() {
            Conditions::default()
        } else {
            Conditions::nonzero(&chance)
        })
    }
}

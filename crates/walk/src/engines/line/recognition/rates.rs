//! Recognising steps of 1 whose probabilities depend on the position, and proving them positive.
//!
//! A parameter is taken to be positive, and also below 1, only if the proof needs it.

use std::collections::BTreeSet;

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar};

use super::varied::{Survey, at_fault};
use crate::engines::line::ends::{Ends, Jumps, Spot};
use crate::engines::line::layout::{position, variable};
use crate::engines::line::refusal::no_shape;
use crate::engines::line::shape::{Line, Pair, Rates, TWO_STATES};
use crate::error::Result;
use crate::model::SymbolicMove;

impl Survey {
    /// The chance of a `step` from the last state on one `side`.
    fn chance_at_the_end(&self, side: i64, step: i64, size: &Scalar) -> Result<Scalar> {
        let spot = Spot::from_end(side, 1);
        let chance = match self.line.ends.special.get(&spot) {
            Some(jumps) => jumps.get(&Spot::from_end(side, 1 - side * step)),
            None => self.line.steps.get(&step),
        };
        Ok(chance
            .map_or(Ok(Scalar::zero()), |own| own.substitute(&position(), &spot.position(size)))?)
    }

    /// Adds the conditions under which the bulk has just the moves that it seems to.
    pub fn prove_signs(&mut self, size: &Scalar) -> Result<()> {
        let symbols = self.moves.iter().flat_map(|one| one.written.symbols());
        let mut parameters = BTreeSet::from_iter(symbols);
        parameters.retain(|own| *own != position() && !size.symbols().contains(own));
        let parameters = Vec::from_iter(parameters.into_iter().map(Scalar::from));
        let mut assumed = Vec::from_iter(
            parameters.iter().map(|own| Scalar::one() - own).chain(parameters.clone()),
        );

        if let Some(rule) = self.unproved(&assumed, size) {
            let why = "the chance of this move is not proved to be positive in every state inside";
            return Err(at_fault(rule, why));
        }
        for candidate in assumed.clone() {
            let fewer = Vec::from_iter(assumed.iter().filter(|own| **own != candidate).cloned());
            if self.unproved(&fewer, size).is_none() {
                assumed = fewer;
            }
        }
        for value in assumed.into_iter().rev() {
            self.line.conditions = self.line.conditions.and(&Conditions::positive(&value));
            self.line.positives.push(value);
        }
        Ok(())
    }

    /// A rule whose chance does not follow from the `assumed` values being positive. A step may have no
    /// chance only where it would leave the line.
    fn unproved(&self, assumed: &[Scalar], size: &Scalar) -> Option<usize> {
        let (line, y) = (&self.line, variable());
        let within = |value: &Scalar, margins: [i64; 2]| {
            let region = [
                &y - Scalar::from(margins[0]),
                size - &y - Scalar::from(margins[1]),
                size - Scalar::from(line.least - 1),
            ];
            value.clone().assuming_positive(assumed.iter().chain(&region))
        };
        let is_positive = |value: Scalar| value.sign().is_ok_and(|sign| sign.is_gt());
        let bulk = [-1, 1].map(|side| line.ends.width(side));
        let total: Scalar = self.moves.iter().map(|one| one.written.clone()).sum();

        let is_proved = |written: &Scalar, step: Option<i64>| match step {
            Some(0) => within(written, bulk.map(|width| width + 1)).is_never_negative(),
            Some(side @ (-1 | 1)) if bulk[usize::from(side > 0)] == 0 => {
                let mut margins = bulk;
                margins[usize::from(side > 0)] = 1;
                let at_the_end =
                    written.substitute(&position(), &Spot::from_end(side, 1).position(size));
                is_positive(within(written, margins))
                    && at_the_end.is_ok_and(|own| own.is_zero() || is_positive(within(&own, bulk)))
            }
            _ => is_positive(within(written, bulk)),
        };
        let step = |one: &SymbolicMove| (line.position(&one.target[0]) - &y).to_i64();
        let fault = self.moves.iter().find(|one| !is_proved(&one.written, step(one)));
        // Each step of 1 may lack a chance only at its own end, so with both some move always has one.
        let has_a_step = |side: i64| self.moves.iter().any(|one| step(one) == Some(side));
        let always_moves = line.least >= TWO_STATES && has_a_step(-1) && has_a_step(1)
            || is_positive(within(&total, bulk));
        fault.or(self.moves.first().filter(|_| !always_moves)).map(|one| one.rule)
    }

    /// The line, with no exits yet.
    pub fn with_rates(&self, size: &Scalar) -> Result<Line> {
        let line = &self.line;
        let is_short = |one: &SymbolicMove| {
            (line.position(&one.target[0]) - variable())
                .to_i64()
                .is_some_and(|step| step.abs() <= 1)
        };
        if let Some(long) = self.moves.iter().find(|one| !is_short(one)) {
            let why = "the probabilities depend on the state, and this move is no step of 1";
            return Err(at_fault(long.rule, why));
        }
        if let Some(other) = self.moves.iter().find(|one| one.probability.as_function().is_none()) {
            return Err(at_fault(
                other.rule,
                "the probability of this move is not a rational function of the state",
            ));
        }
        let has_an_exit = |side: &i64| {
            line.ends.width(*side) == 0
                && self.chance_at_the_end(*side, *side, size).is_ok_and(|own| !own.is_zero())
        };
        let side = [1, -1].into_iter().find(has_an_exit).ok_or_else(|| {
            no_shape("its probabilities depend on the state, and at neither end do they lead to a boundary unchanged")
        })?;

        let position_of_distance = if side > 0 { variable() } else { size - variable() };
        let usual = |step: i64| {
            line.steps.get(&step).map_or(Ok(Scalar::zero()), |own| {
                own.substitute(&position(), &position_of_distance)
            })
        };
        let usual = Pair { ahead: usual(side)?, back: usual(-side)? };
        let first = Pair {
            ahead: self.chance_at_the_end(-side, side, size)?,
            back: self.chance_at_the_end(-side, -side, size)?,
        };

        let is_local = |(spot, jumps): (&Spot, &Jumps)| {
            spot.distance() == 1
                && jumps
                    .keys()
                    .all(|to| to.side() == spot.side() && (0..=2).contains(&to.distance()))
        };
        if !line.ends.special.iter().all(is_local)
            || first.ahead.is_zero()
            || usual.back.is_zero() && !line.ends.is_plain()
        {
            return Err(no_shape(
                "its probabilities depend on the state, and an end has rules of its own beyond a wall",
            ));
        }
        Ok(Line {
            steps: [].into(),
            ends: Ends::default(),
            rates: Some(Rates { side, usual, first }),
            ..line.clone()
        })
    }
}

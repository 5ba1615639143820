//! The engine for the digits of a walk whose probabilities are long fractions, or irrational.
//!
//! It solves the walk with its probabilities rounded, and widens the answer. If they change by e in all in
//! any state, and T bounds the rounded walk's mean durations, then the inverse N of `I - Q` changes by at
//! most `2 e T^2` while `e T` is below 1/2. The moves are the same, so what is 0, 1 or infinite stays so.

use std::sync::Mutex;

use num_traits::One;
use walkform_core::{Interval, Rational, Scalar, Symbol};
use walkform_recurrence::{Method, Request};

use super::{ConditionedChain, on_chain};
use crate::chain::Source;
use crate::engines::case::Case;
use crate::engines::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{BITS_LOST, Clock, Stepper, Term};
use crate::query::{Problem, Statistic, Timing};
use crate::walk::Walk;

/// A fraction with more bits than this, above and below the line, is worth rounding.
const LONG_BITS: u64 = 400;
/// Past so many bits, an answer is likely to be zero or on a tie, and is left to the exact route.
const MAX_BITS: u64 = 8192;
/// The places that are added to the bits which are asked for.
const SPARE_PLACES: u64 = BITS_LOST + 4;

pub(in crate::engines) struct Rounding;

/// A problem that can be kept, to be solved again at more places.
#[derive(Clone)]
enum Asked {
    Chance(Vec<Symbol>),
    AtExit(Term),
    AlongPath(Term),
    /// The mean of the product of `T - root`.
    Product(Vec<i64>),
    Ending(Timing, u64),
}

enum Found {
    /// The moves alone settle it.
    Certain(Scalar),
    /// It has no interval if the rounding was too coarse.
    Within(Option<Interval>),
}

impl Engine for Rounding {
    fn value(&self, case: &Case, problem: &Problem) -> Result<Option<Scalar>> {
        let Some(digits) = case.walk.digits.filter(|_| has_long_chances(case)) else {
            return Ok(None);
        };
        let value = |asked: Asked| by_rounding(case, asked, u64::from(digits) * 10 / 3 + 32);
        let found = match problem {
            Problem::Chance(names) => value(Asked::Chance(names.to_vec())),
            Problem::AtExit(payoff) => value(Asked::AtExit((*payoff).clone())),
            Problem::AlongPath(reward) => value(Asked::AlongPath((*reward).clone())),
            Problem::Moments(statistic) => {
                statistic.of_products(|roots| value(Asked::Product(roots.to_vec())))
            }
            Problem::Ending(timing, steps) if case.walk.given.is_all() => {
                value(Asked::Ending(*timing, *steps))
            }
            _ => return Ok(None),
        };
        match found {
            // The exact route says what is wrong, in exact terms.
            Err(error) if error.kind() == ErrorKind::Invalid => Ok(None),
            found => found.map(Some),
        }
    }

    fn check(&self, _: &Case, _: Option<&Problem>) -> Result<Option<()>> {
        Ok(None)
    }
}

fn has_long_chances(case: &Case) -> bool {
    let definition = case.definition();
    let may_round = definition.clock == Clock::Steps
        && definition.decisions.count() == 0
        && definition.table().is_none()
        && case.walk.options().method == Method::Auto;
    let start = case.integers.as_ref().filter(|_| may_round);
    start.is_some_and(|own| {
        Stepper::new(definition).has_a_long_chance(&own[..definition.dimension()], LONG_BITS)
    })
}

fn unsuited() -> Error {
    Error::invalid("it has no bound under rounding")
}

fn by_rounding(case: &Case, asked: Asked, bits: u64) -> Result<Scalar> {
    let best = match asked.solve(case, bits)? {
        Found::Certain(value) => return Ok(value),
        Found::Within(interval) => Mutex::new((bits, interval)),
    };
    let case = case.clone();
    Ok(Scalar::from_enclosures("it was solved for its digits", move |bits: u64| {
        let mut best = best.lock().expect("no holder of this lock panics");
        if best.0 < bits {
            let Found::Within(interval) =
                (bits <= MAX_BITS).then(|| asked.solve(&case, bits))?.ok()?
            else {
                return None;
            };
            *best = (bits, interval);
        }
        best.1.clone()
    }))
}

/// A bound on the sizes of some `values`, which is at least 1.
fn greatest(values: &[Scalar]) -> Result<Rational> {
    let size =
        |value: &Scalar| value.enclosure(16).map(|own| own.low().abs().max(own.high().abs()));
    values.iter().try_fold(Rational::one(), |all, own| Ok(all.max(size(own).ok_or_else(unsuited)?)))
}

impl Asked {
    fn solve(&self, case: &Case, bits: u64) -> Result<Found> {
        let chains = case.walk.chains.rounded(bits + SPARE_PLACES)?;
        let places = chains.rules().definition.rounding.expect("it is rounded");
        let rounded = Walk { rules: chains.rules().clone(), chains, ..case.walk.clone() };
        let horizon = if let Self::Ending(_, steps) = self { Some(*steps) } else { None };
        let change = Rational::from(2).pow(BITS_LOST as i32 - places as i32);
        on_chain(&case.on(rounded), horizon, |start| self.widened(&start, &change, bits))?
            .ok_or_else(unsuited)
    }

    fn on(&self, start: &ConditionedChain) -> Result<Scalar> {
        start.value(&match self {
            Self::Chance(names) => Problem::Chance(names),
            Self::AtExit(payoff) => Problem::AtExit(payoff),
            Self::AlongPath(reward) => Problem::AlongPath(reward),
            Self::Product(roots) => Problem::Moments(Statistic::Product(roots.clone())),
            Self::Ending(timing, steps) => Problem::Ending(*timing, *steps),
        })
    }

    /// The answer from a `start` in the rounded walk, where the probabilities of a state have this `change`.
    fn widened(&self, start: &ConditionedChain, change: &Rational, bits: u64) -> Result<Found> {
        let value = self.on(start)?;
        let is_a_chance = matches!(self, Self::Chance(_) | Self::Ending(..));
        if value.is_infinite() || is_a_chance && matches!(value.to_i64(), Some(0 | 1)) {
            return Ok(Found::Certain(value));
        }
        let duration = match self {
            Self::Ending(_, steps) => Rational::new(*steps, 1),
            _ => {
                let all = Vec::from_iter(start.chain.transient.clone());
                greatest(
                    &start
                        .systems
                        .solve(Source::Steps, Request { wanted: &all, depth: 1, digits: Some(3) })?
                        .concat(),
                )?
            }
        };
        let [value, chance] =
            [value, start.chance_of_given()?].map(|own| own.enclosure(bits).ok_or_else(unsuited));
        let (value, chance) = (value?, chance?);

        // The runs that are not given count as 0 in the first, and the second is their chance.
        let drift = change * &duration * Rational::from(4);
        let around = |radius: Rational| Interval::new(-&radius, radius);
        let joint = value * &chance + around(&drift * self.scale(start, &duration)?);
        let chance = if start.given.is_all() { chance } else { chance + around(drift.clone()) };
        Ok(Found::Within(
            chance.reciprocal().filter(|_| drift < Rational::one()).map(|own| joint * own),
        ))
    }

    /// How many times `4 e T` the mean may change by. A chance changes by at most half of that.
    fn scale(&self, start: &ConditionedChain, duration: &Rational) -> Result<Rational> {
        let stopped = &start.chain.stopped;
        Ok(match self {
            Self::Chance(_) | Self::Ending(..) => Rational::one(),
            Self::AtExit(payoff) => {
                let stopping = start.given.stopping();
                greatest(&start.evaluated(payoff, |state| start.chain.ends_in(state, &stopping))?)?
            }
            Self::AlongPath(reward) => {
                let is_possible = start.chain.reaching(start.given);
                let rewards = start
                    .evaluated(reward, |state| is_possible[state] && !stopped.contains(&state))?;
                greatest(&rewards)? * duration * Rational::from(2)
            }
            // It is a sum of k + 1 rising moments `N^j h`, each times a j-th difference of the product.
            Self::Product(roots) => {
                let order = roots.len() as i64;
                let factor = |root: &i64| Rational::from(4 * (root.abs() + order)) * duration;
                roots.iter().map(factor).product::<Rational>() * Rational::from((order + 1).pow(2))
            }
        })
    }
}

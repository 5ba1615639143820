//! How far the answer from a start can be from that of the rounded walk.

use std::cell::RefCell;

use num_traits::One;
use rustc_hash::FxHashMap;
use walkform_core::{Rational, Scalar, Symbol};

use super::refinement::{Found, Rounded, around, greatest, unsuited};
use crate::engines::finite::ConditionedChain;
use crate::error::Result;
use crate::model::Term;
use crate::query::{Problem, Statistic, Timing};

/// A problem that can be kept, to be solved again at more places.
#[derive(Clone)]
pub(super) enum Asked {
    Chance(Vec<Symbol>),
    AtExit(Term),
    AlongPath(Term),
    /// The mean of the product of `T - root`.
    Product(Vec<i64>),
    Ending(Timing, u64),
    /// For a base of at most 1 in size.
    Discounted(Scalar),
}

/// The answers to a `problem` from so many starts, where `solve` gives those to what can be asked.
pub(super) fn answers(
    problem: &Problem,
    starts: usize,
    solve: impl Fn(Asked) -> Result<Vec<Scalar>>,
) -> Result<Vec<Scalar>> {
    match problem {
        Problem::Chance(names) => solve(Asked::Chance(names.to_vec())),
        Problem::AtExit(payoff) => solve(Asked::AtExit((*payoff).clone())),
        Problem::AlongPath(reward) => solve(Asked::AlongPath((*reward).clone())),
        Problem::Discounted(base)
            if base.as_rational().is_some_and(|own| own.abs() <= 1.into()) =>
        {
            solve(Asked::Discounted((*base).clone()))
        }
        Problem::Ending(timing, steps) => solve(Asked::Ending(*timing, *steps)),
        Problem::Moments(statistic) => {
            let solved = RefCell::new(FxHashMap::<Vec<i64>, Vec<Scalar>>::default());
            let mean = |start: usize, roots: &[i64]| {
                let mut solved = solved.borrow_mut();
                if !solved.contains_key(roots) {
                    solved.insert(roots.to_vec(), solve(Asked::Product(roots.to_vec()))?);
                }
                Ok(solved[roots][start].clone())
            };
            (0..starts).map(|start| statistic.of_products(|roots| mean(start, roots))).collect()
        }
        _ => Err(unsuited()),
    }
}

impl Asked {
    fn on(&self, starts: &ConditionedChain) -> Result<Vec<Scalar>> {
        let problem = match self {
            Self::Chance(names) => Problem::Chance(names),
            Self::AtExit(payoff) => Problem::AtExit(payoff),
            Self::AlongPath(reward) => Problem::AlongPath(reward),
            Self::Product(roots) => Problem::Moments(Statistic::Product(roots.clone())),
            Self::Discounted(base) => Problem::Discounted(base),
            Self::Ending(timing, steps) => Problem::Ending(*timing, *steps),
        };
        match starts.chances {
            Some(_) => Ok(vec![starts.value(&problem)?]),
            None => starts.values(&problem),
        }
    }

    /// The answer from each of the `starts` in the rounded walk, where the probabilities of a state have this `change`.
    pub fn widened(
        &self,
        starts: &ConditionedChain,
        Rounded { change, bits, .. }: &Rounded,
    ) -> Result<Vec<Found>> {
        let values = self.on(starts)?;
        let is_a_chance = matches!(self, Self::Chance(_) | Self::Ending(..));
        let is_certain = |value: &Scalar| {
            value.is_infinite() || is_a_chance && matches!(value.to_i64(), Some(0 | 1))
        };
        if values.iter().all(is_certain) {
            return Ok(values.into_iter().map(Found::Certain).collect());
        }
        let duration = match self {
            Self::Ending(_, steps) if starts.given.is_all() => Rational::new(*steps, 1),
            _ => starts.longest_duration()?,
        };
        let drift = change * &duration * Rational::from(4);
        let error = around(&drift * self.scale(starts, &duration)?);

        let widened = |(value, chance): (Scalar, Scalar)| {
            if is_certain(&value) {
                return Ok(Found::Certain(value));
            }
            let [value, chance] =
                [value, chance].map(|own| own.enclosure(*bits).ok_or_else(unsuited));
            let (value, chance) = (value?, chance?);
            // The runs that are not given count as 0 in the first, and the second is their chance.
            let joint = value * &chance + &error;
            let chance =
                if starts.given.is_all() { chance } else { chance + around(drift.clone()) };
            Ok(Found::Within(
                chance.reciprocal().filter(|_| drift < Rational::one()).map(|own| joint * own),
            ))
        };
        let chances = match starts.given.is_all() {
            true => vec![Scalar::one(); values.len()],
            false => starts.mixed(starts.chance(starts.given)?)?,
        };
        values.into_iter().zip(chances).map(widened).collect()
    }

    /// How many times `4 e T` the mean may change by. A chance changes by at most half of that.
    fn scale(&self, start: &ConditionedChain, duration: &Rational) -> Result<Rational> {
        let stopped = &start.chain.stopped;
        Ok(match self {
            Self::Chance(_) | Self::Ending(..) | Self::Discounted(_) => Rational::one(),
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

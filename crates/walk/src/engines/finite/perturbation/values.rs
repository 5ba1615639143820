//! How far one number can be from that of the rounded walk.

use num_traits::One;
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

impl Asked {
    fn on(&self, start: &ConditionedChain) -> Result<Scalar> {
        start.value(&match self {
            Self::Chance(names) => Problem::Chance(names),
            Self::AtExit(payoff) => Problem::AtExit(payoff),
            Self::AlongPath(reward) => Problem::AlongPath(reward),
            Self::Product(roots) => Problem::Moments(Statistic::Product(roots.clone())),
            Self::Discounted(base) => Problem::Discounted(base),
            Self::Ending(timing, steps) => Problem::Ending(*timing, *steps),
        })
    }

    /// The answer from a `start` in the rounded walk, where the probabilities of a state have this `change`.
    pub fn widened(
        &self,
        start: &ConditionedChain,
        Rounded { change, bits, .. }: &Rounded,
    ) -> Result<Found> {
        let value = self.on(start)?;
        let is_a_chance = matches!(self, Self::Chance(_) | Self::Ending(..));
        if value.is_infinite() || is_a_chance && matches!(value.to_i64(), Some(0 | 1)) {
            return Ok(Found::Certain(value));
        }
        let duration = match self {
            Self::Ending(_, steps) if start.given.is_all() => Rational::new(*steps, 1),
            _ => start.longest_duration()?,
        };
        let [value, chance] =
            [value, start.chance_of_given()?].map(|own| own.enclosure(*bits).ok_or_else(unsuited));
        let (value, chance) = (value?, chance?);

        // The runs that are not given count as 0 in the first, and the second is their chance.
        let drift = change * &duration * Rational::from(4);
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

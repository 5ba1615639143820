//! Numbers that are found again, with the probabilities rounded more finely, whenever more digits are needed.

use std::sync::Arc;

use num_traits::One;
use walkform_core::{Finest, Interval, Rational, Scalar, bits_for};
use walkform_recurrence::Request;

use crate::chain::Source;
use crate::engines::finite::ConditionedChain;
use crate::error::{Error, Result};
use crate::model::BITS_LOST;
use crate::walk::Walk;

/// Past so many bits, an answer is likely to be zero or on a tie, and is left to the exact route.
const MAX_BITS: u64 = 8192;
/// The places that are added to the bits which are asked for.
const SPARE_PLACES: u64 = BITS_LOST + 4;
/// The digits of a duration that is only a bound.
pub(super) const ROUGH_DIGITS: u32 = 3;

/// A walk with its probabilities rounded, for answers of so many `bits`.
pub(super) struct Rounded {
    pub walk: Walk,
    /// The most that the probabilities of one state have changed by, in all.
    pub change: Rational,
    pub bits: u64,
}

#[derive(Clone)]
pub(super) enum Found {
    /// The moves alone settle it.
    Certain(Scalar),
    /// It has no interval if the rounding was too coarse.
    Within(Option<Interval>),
}

impl Found {
    /// From a `value` in the rounded walk, and there the `chance` of what is given, if anything is. With the other
    /// runs counted as 0, the value changes by at most the `error`. The chance changes by at most the `drift`, and
    /// neither bound holds unless that is below 1.
    pub fn near(
        value: &Scalar,
        chance: Option<&Scalar>,
        [error, drift]: [&Rational; 2],
        bits: u64,
    ) -> Result<Self> {
        let enclosure = |own: &Scalar| own.enclosure(bits).ok_or_else(unsuited);
        let widened = match chance.map(enclosure).transpose()? {
            None => Some(enclosure(value)? + around(error)),
            Some(chance) => {
                let joint = enclosure(value)? * &chance + around(error);
                (chance + around(drift)).reciprocal().map(|own| joint * own)
            }
        };
        Ok(Self::Within(widened.filter(|_| *drift < Rational::one())))
    }

    pub fn enclosure(&self, bits: u64) -> Option<Interval> {
        match self {
            Self::Certain(value) => value.enclosure(bits),
            Self::Within(interval) => interval.clone(),
        }
    }
}

pub(super) fn unsuited() -> Error {
    Error::invalid("it has no bound under rounding")
}

fn around(radius: &Rational) -> Interval {
    Interval::new(-radius, radius.clone())
}

/// A bound on the sizes of some `values`, which is at least 1.
pub(super) fn greatest(values: &[Scalar]) -> Result<Rational> {
    let size =
        |value: &Scalar| value.enclosure(16).map(|own| own.low().abs().max(own.high().abs()));
    values.iter().try_fold(Rational::one(), |all, own| Ok(all.max(size(own).ok_or_else(unsuited)?)))
}

impl ConditionedChain<'_> {
    /// A bound on the mean steps from any state until the walk stops or is trapped.
    pub(super) fn longest_duration(&self) -> Result<Rational> {
        let all = Vec::from_iter(self.chain.transient.clone());
        let request = Request { wanted: &all, depth: 1, digits: Some(ROUGH_DIGITS) };
        greatest(&self.systems.solve(Source::Steps, request)?.concat())
    }
}

impl Rounded {
    /// For the digits that the `walk` asks for.
    pub fn first(walk: &Walk) -> Result<Self> {
        Self::new(walk, bits_for(walk.digits.unwrap_or_default()))
    }

    fn new(walk: &Walk, bits: u64) -> Result<Self> {
        let chains = walk.chains.rounded(bits + SPARE_PLACES)?;
        let places = chains.rules().definition.rounding.expect("it is rounded");
        let change = Rational::from(2).pow(BITS_LOST as i32 - places as i32);
        Ok(Self {
            walk: Walk { rules: chains.rules().clone(), chains, ..walk.clone() },
            change,
            bits,
        })
    }

    /// The numbers that were `found` with this rounding of the `walk`, and that `find` gives with any other.
    pub fn refined(
        &self,
        walk: &Walk,
        found: Vec<Found>,
        find: impl Fn(&Self) -> Result<Vec<Found>> + Send + Sync + 'static,
    ) -> Vec<Scalar> {
        let (walk, best) = (walk.clone(), Finest::new(self.bits, found.clone()));
        let enclose = Arc::new(move |place: usize, bits: u64| {
            let finer = || (bits <= MAX_BITS).then(|| find(&Self::new(&walk, bits).ok()?).ok())?;
            best.read(bits, finer, |all| all[place].enclosure(bits))
        });
        let value = |(place, found): (usize, Found)| match (found, enclose.clone()) {
            (Found::Certain(value), _) => value,
            (_, enclose) => Scalar::from_enclosures("it was solved for its digits", move |bits| {
                enclose(place, bits)
            }),
        };
        found.into_iter().enumerate().map(value).collect()
    }
}

//! The questions about a given time, in a chain with rates. Their answers are known by their digits.
//!
//! The graph settles those that are 0. Every other is positive, so its precision can be raised until its
//! leading digits show.

use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use walkform_core::{Interval, Rational, Scalar, bits_for};

use super::conditioned::ConditionedChain;
use super::poisson::{Moment, WEIGHT_BITS};
use super::uniformisation::{Generator, fixed};
use crate::chain::Discount;
use crate::error::{Error, Result};
use crate::model::Clock;

pub(super) const REASON: &str = "with rates, this value needs a matrix exponential";
/// A value is pursued down to this many bits after the point, beyond those that are asked for.
const MAX_LEADING_ZEROS: u64 = 1 << 15;
/// The bits that are worked out beyond those asked for, so that most values are done at the first try.
pub(super) const SPARE_BITS: u64 = 64;

/// Floating point is tried for no more digits.
pub(super) const FLOATING_DIGITS: u32 = 26;

/// One product of an exponential with some values, and the most precise result so far.
struct Flow {
    generator: Generator,
    values: Vec<Scalar>,
    time: Scalar,
    moment: Moment,
    best: Mutex<(u64, Vec<BigInt>)>,
    /// The result in floating point, for the states where that is to be tried first.
    floating: FxHashMap<usize, Scalar>,
    /// Those of a first request. It may be for a sum, to which the digits of a tiny entry are nothing.
    first_bits: u64,
}

pub(super) fn dyadic(numerator: BigInt, bits: u64) -> Rational {
    Rational::new(numerator, BigInt::one() << bits)
}

impl Flow {
    fn new(generator: Generator, values: Vec<Scalar>, time: &Scalar, moment: Moment) -> Self {
        Self {
            generator,
            values,
            time: time.clone(),
            moment,
            best: Mutex::default(),
            floating: FxHashMap::default(),
            first_bits: 0,
        }
    }

    /// An enclosure from floating point, unless the errors of its weights would show in it on a later request.
    fn enclose_quickly(&self, state: usize, bits: u64) -> Option<Interval> {
        let found = self
            .floating
            .get(&state)
            .filter(|_| bits <= bits_for(FLOATING_DIGITS))?
            .enclosure(bits)?;
        let slack = dyadic(BigInt::one(), WEIGHT_BITS);
        let is_large = *found.low() > &slack * dyadic(BigInt::one() << bits.saturating_sub(24), 0);
        (is_large || bits <= self.first_bits)
            .then(|| Interval::new(found.low() - &slack, found.high() + &slack))
    }

    /// The result for one `state` in fixed point, and its bits after the point: at least so many.
    fn entry(&self, state: usize, bits: u64) -> Result<(BigInt, u64)> {
        let mut best = self.best.lock().expect("no holder of this lock panics");
        if best.0 < bits {
            let bits = bits + SPARE_BITS;
            *best = (bits, self.generator.apply(&self.values, &self.time, self.moment, bits)?);
        }
        Ok((best.1[state].clone(), best.0))
    }

    fn enclose(&self, state: usize, bits: u64) -> Option<Interval> {
        if let Some(found) = self.enclose_quickly(state, bits) {
            return Some(found);
        }
        let (mut value, mut places) = self.entry(state, bits).ok()?;
        while value.bits() < bits && places < bits + MAX_LEADING_ZEROS {
            (value, places) = self.entry(state, 2 * places).ok()?;
        }
        Some(Interval::new(dyadic(&value - 2, places), dyadic(value + 2, places)))
    }
}

impl ConditionedChain<'_> {
    pub(super) fn generator(&self, is_transposed: bool, decay: &Scalar) -> Result<Generator> {
        let chain = self.chain;
        let rates = if is_transposed { chain.backwards() } else { &chain.moves }.clone();
        check_numbers(rates.pool().values().iter().chain([decay]))?;
        let totals = (0..chain.size()).map(|state| chain.total(state) + decay).collect();
        Ok(Generator { rates, totals, monitor: self.systems.monitor().clone() })
    }

    /// The bits that rounding will ask for first.
    fn likely_bits(&self) -> Option<u64> {
        self.digits.map(|digits| 4 * u64::from(digits) + 32)
    }

    /// The result at each of the `states` that `is_positive`, and 0 at the others.
    fn flowing(
        &self,
        mut flow: Flow,
        states: impl Iterator<Item = usize>,
        is_positive: &[bool],
    ) -> Result<Vec<Scalar>> {
        check_numbers(&flow.values)?;
        let states = Vec::from_iter(states);
        let digits = self.digits.filter(|&own| own <= FLOATING_DIGITS);
        let power =
            digits.map(|own| flow.generator.power(&flow.values, &flow.time, flow.moment, own));
        let wanted = Vec::from_iter(states.iter().copied().filter(|&own| is_positive[own]));
        if let Some(power) = power.transpose()?.flatten() {
            flow.floating = wanted.iter().copied().zip(power.values(wanted.clone())).collect();
            flow.first_bits = digits.filter(|_| wanted.len() > 1).map_or(0, bits_for);
        }
        // An enclosure has no way to tell of a limit or of Ctrl-C, so the first is found now.
        if let (Some(digits), Some(&first)) = (self.digits, wanted.first())
            && flow.enclose_quickly(first, bits_for(digits)).is_none()
        {
            self.likely_bits().map(|bits| flow.entry(first, bits)).transpose()?;
        }
        let flow = Arc::new(flow);
        let entry = |state: usize| {
            let flow = flow.clone();
            match is_positive[state] {
                true => Scalar::from_enclosures(REASON, move |bits| flow.enclose(state, bits)),
                false => Scalar::zero(),
            }
        };
        Ok(states.into_iter().map(entry).collect())
    }

    /// The `moment` of the `values`, from each start.
    fn backward(
        &self,
        values: Vec<Scalar>,
        decay: &Scalar,
        time: &Scalar,
        moment: Moment,
    ) -> Result<Vec<Scalar>> {
        let is_positive = self.reaching_any_of(&values);
        let generator = self.generator(false, decay)?;
        let flow = Flow::new(generator, values, time, moment);
        self.flowing(flow, self.starts.iter().copied(), &is_positive)
    }

    pub(super) fn ending_in_time(&self, time: &Scalar) -> Result<Vec<Scalar>> {
        let endings: Vec<Scalar> = self.endings();
        let is_settled = |state: usize| time.is_zero() || !self.chain.transient.contains(&state);
        self.unless_known(
            |state| is_settled(state).then(|| endings[state].clone()),
            |open| self.from(open).backward(endings.clone(), &Scalar::zero(), time, Moment::Last),
        )
    }

    pub(super) fn accrued_in_time(
        &self,
        rewards: &[Scalar],
        base: &Scalar,
        time: &Scalar,
    ) -> Result<Vec<Scalar>> {
        self.mean_in_time(rewards, &Discount::new(base, Clock::Time)?.decay, time, Moment::Mean)
    }

    /// The mean of some `rewards` at the last `moment`, or their total up to that `time`. The gains and the
    /// losses are followed apart.
    pub(super) fn mean_in_time(
        &self,
        rewards: &[Scalar],
        decay: &Scalar,
        time: &Scalar,
        moment: Moment,
    ) -> Result<Vec<Scalar>> {
        check_numbers(rewards)?;
        let length = if moment == Moment::Mean { time.clone() } else { Scalar::one() };
        let mut totals = vec![Scalar::zero(); self.starts.len()];
        for sign in [1, -1].map(Scalar::from) {
            let (mut parts, mut most) = (Vec::new(), BigInt::zero());
            for reward in rewards.iter().map(|own| own * &sign) {
                if reward.sign()?.is_gt() {
                    most = most.max(fixed(&reward, 0)? + 1);
                    parts.push(reward);
                } else {
                    parts.push(Scalar::zero());
                }
            }
            if most.is_zero() || time.is_zero() {
                continue;
            }
            let most = Scalar::from(Rational::new(most, 1));
            let values =
                self.as_given(&Vec::from_iter(parts.into_iter().map(|own| own / &most)))?;
            for (total, mean) in totals.iter_mut().zip(self.backward(values, decay, time, moment)?)
            {
                if !mean.is_zero() {
                    *total = &*total + mean * (&sign * &most * &length);
                }
            }
        }
        Ok(totals)
    }

    /// For each state, the chance to be there at this `time`, from its only start.
    pub(super) fn after_a_time(&self, time: &Scalar) -> Result<Vec<Scalar>> {
        if time.is_zero() || self.starts.iter().all(|own| self.chain.stopped.contains(own)) {
            return Ok(self.initial());
        }
        let (generator, values) = (self.generator(true, &Scalar::zero())?, self.initial());
        let flow = Flow::new(generator, values, time, Moment::Last);
        self.flowing(flow, 0..self.chain.size(), &self.chain.reachable(self.starts))
    }
}

fn check_numbers<'a>(values: impl IntoIterator<Item = &'a Scalar>) -> Result<()> {
    match values.into_iter().find(|value| !value.symbols().is_empty()) {
        Some(value) => Err(Error::invalid(format!("{REASON}, which has no formula in {value}"))
            .advising("give the symbols values")),
        None => Ok(()),
    }
}

//! Quantiles of the time to stop, in a chain with rates: where the distribution function crosses a goal.
//!
//! The time is found by quadratic interval refinement (Abbott, 2006): a guess by the secant is tested on both
//! sides, and while guesses hold, each doubles the digits. On a large chain the tests share one run of
//! [uniformisation](super::uniformisation) in floating point, since only its Poisson weights depend on the time.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::{Interval, Rational, Scalar, bits_for};

use super::conditioned::ConditionedChain;
use super::in_time::{FLOATING_DIGITS, REASON, SPARE_BITS, dyadic};
use super::poisson::{History, Moment};
use super::uniformisation::{Generator, fixed};
use crate::error::{Error, ErrorKind, Result};

/// A request has more bits than its digits need. The time is found without so many of them.
const SPARED_BITS: u64 = 20;

struct Crossing {
    generator: Arc<Generator>,
    endings: Arc<[Scalar]>,
    starts: Vec<(usize, Scalar)>,
    goal: Scalar,
    /// The distribution function in floating point, up to the end of the bracket.
    history: Option<History>,
    /// The goal is known to lie strictly between the values at these times.
    bracket: Mutex<[Rational; 2]>,
}

impl Crossing {
    /// Widens the bracket until it holds the crossing. If so many `digits` will do, it keeps a history.
    fn enclose(&mut self, digits: Option<u32>) -> Result<()> {
        let fastest = self.generator.events(&Scalar::one())?;
        let mut bracket = [Rational::zero(), dyadic(BigInt::one(), fastest.bits())];
        loop {
            if let Some(digits) = digits.filter(|&own| own <= FLOATING_DIGITS) {
                self.history =
                    self.generator.history(&self.endings, &self.starts, &bracket[1], digits)?;
            }
            if self.excess(&bracket[1], 2 * SPARE_BITS)?.sign().is_gt() {
                self.bracket = bracket.into();
                return Ok(());
            }
            bracket = [bracket[1].clone(), &bracket[1] * Rational::from(3)];
        }
    }

    /// About how far the function is above the goal at this `time`. Its sign is sure.
    fn excess(&self, time: &Rational, bits: u64) -> Result<Rational> {
        if let Some(excess) = self.excess_by_the_history(time, bits) {
            return Ok(excess);
        }
        for bits in (0..6).map(|doublings| bits << doublings) {
            if let Some(excess) = self.excess_in_units(time, bits)? {
                return Ok(dyadic(excess, bits));
            }
        }
        Err(Error::limit("this quantile lies too far out to be found"))
    }

    fn excess_by_the_history(&self, time: &Rational, bits: u64) -> Option<Rational> {
        let excess = self.history.as_ref()?.at(time) - self.goal.enclosure(bits)?;
        let is_sure = excess.low().sign().is_gt() || excess.high().sign().is_lt();
        is_sure.then(|| excess.low() + excess.high()).map(|sum| sum / Rational::from(2))
    }

    /// In units of `2^-bits`, unless it is too little to be sure of its sign.
    fn excess_in_units(&self, time: &Rational, bits: u64) -> Result<Option<BigInt>> {
        let values =
            self.generator.apply(&self.endings, &time.clone().into(), Moment::Last, bits)?;
        let mut sum = BigInt::zero();
        for (state, chance) in &self.starts {
            sum += &values[*state] * fixed(chance, 2 * bits)?;
        }
        let excess = (sum >> (2 * bits)) - fixed(&self.goal, bits)?;
        Ok((excess.bits() > 3).then_some(excess))
    }

    fn narrowed(&self, bits: u64) -> Result<Interval> {
        let bits = bits.saturating_sub(SPARED_BITS).max(bits / 2);
        let mut bracket = self.bracket.lock().expect("no holder of this lock panics");
        let excess = |time: &Rational| self.excess(time, bits + SPARE_BITS);
        let mut excesses = [excess(&bracket[0])?, excess(&bracket[1])?];
        let mut gain = 2;
        while &bracket[1] - &bracket[0] > &bracket[0] * dyadic(BigInt::one(), bits) {
            // A test that came far closer than is needed might be too close for the history.
            let known = (&bracket[1] / (&bracket[1] - &bracket[0])).floor().bits();
            let parts = Rational::new(BigInt::one() << gain.min(bits.saturating_sub(known) + 2), 1);
            let (low, width) = (bracket[0].clone(), (&bracket[1] - &bracket[0]) / &parts);
            let guess = (&excesses[0] / (&excesses[0] - &excesses[1]) * parts).floor();
            for time in [&low + &guess * &width, low + (guess + Rational::one()) * &width] {
                if bracket[0] < time && time < bracket[1] {
                    let found = excess(&time)?;
                    let side = usize::from(found.sign().is_gt());
                    (bracket[side], excesses[side]) = (time, found);
                }
            }
            let has_held = &bracket[1] - &bracket[0] <= width;
            gain = if has_held { (2 * gain).min(bits / 2 + 1) } else { (gain / 2).max(1) };
        }
        Ok(Interval::new(bracket[0].clone(), bracket[1].clone()))
    }
}

impl ConditionedChain<'_> {
    /// Digits settle which goals are ever reached, unless one is just the chance of stopping.
    pub(super) fn times_to(&self, level: &Rational) -> Result<Vec<Scalar>> {
        match self.times_to_goals(level, if level.is_one() { self.exact() } else { *self }) {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                self.times_to_goals(level, self.exact())
            }
            found => found,
        }
    }

    /// The `chances` of what is given are those of the same chain, exactly or by their digits.
    fn times_to_goals(&self, level: &Rational, chances: Self) -> Result<Vec<Scalar>> {
        let generator = Arc::new(self.generator(false, &Scalar::zero())?);
        let endings: Arc<[Scalar]> = self.endings().into();
        let at_once = self.mixed(self.starts.iter().map(|&own| endings[own].clone()).collect())?;
        let given = self.mixed(chances.chance(self.given)?)?;
        let stopping = self.mixed(chances.chance(&self.given.stopping())?)?;

        let quantile = |place: usize| {
            let goal = if level.is_zero() {
                Scalar::zero()
            } else {
                &given[place] * Scalar::from(level.clone())
            };
            if goal.compare(&at_once[place])?.is_le() {
                return Ok(Scalar::zero());
            } else if goal.compare(&stopping[place])? != Ordering::Less {
                return Ok(Scalar::infinity());
            }
            let starts = match self.chances {
                Some(chances) => self.starts.iter().copied().zip(chances.iter().cloned()).collect(),
                None => vec![(self.starts[place], Scalar::one())],
            };
            let (generator, endings) = (generator.clone(), endings.clone());
            let bracket = Mutex::new([Rational::zero(), Rational::one()]);
            self.crossing(Crossing { generator, endings, starts, goal, history: None, bracket })
        };
        (0..given.len()).map(quantile).collect()
    }

    fn crossing(&self, mut crossing: Crossing) -> Result<Scalar> {
        crossing.enclose(self.digits)?;
        // An enclosure has no way to tell of a limit or of Ctrl-C, so the first is found now.
        self.digits.map(|digits| crossing.narrowed(bits_for(digits))).transpose()?;
        Ok(Scalar::from_enclosures(REASON, move |bits| crossing.narrowed(bits).ok()))
    }
}

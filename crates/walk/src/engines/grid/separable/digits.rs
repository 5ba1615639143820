//! The sum over the modes in intervals, with a bound on those that are left out.
//!
//! Each mode is what it would be on a line with no ends, and a part that comes from the ends. The first
//! parts sum to the same problem with one axis fewer. The others fall off exponentially, since the share of
//! an end only falls as the diagonal grows, and so does each of its derivatives in size. So from a start
//! well inside, the number of modes grows with the digits, and not with the size.

use num_traits::{One, Zero};
use walkform_core::{Domain, Rounded, Scalar, bits_for};
use walkform_recurrence::{Monitor, Threads};

use super::mode::{self, Data, Lucas, power};
use super::wave::{Angle, Wave, at_the_start};
use super::{Axis, Separable};

const MAX_SECONDS: f64 = 600.0;
const MAX_BITS: u64 = 30_000;
/// So many modes are summed between two reports.
const BATCH: u64 = 64;

pub(super) struct Plan {
    walk: Separable,
    /// The bits by which a tiny answer lies below its modes, which cancel down to it.
    zeros: u64,
    seconds: f64,
    monitor: Monitor,
}

/// One attempt, at one precision.
struct Sum<'a> {
    walk: &'a Separable,
    /// Those that are worked with.
    bits: u64,
    /// So many of them only make up for what cancels between the modes.
    cancelled: u64,
}

/// A point of the unit circle, as its cosine and its sine.
type Turn = [Rounded; 2];

fn tilt(axis: &Axis) -> Option<Scalar> {
    (&axis.chances[0] / &axis.chances[1]).sqrt().ok()
}

/// The bits by which a mode of this `axis` may be larger than the sum.
fn cancelled_bits(axis: &Axis) -> f64 {
    let ratio = (&axis.chances[0] / &axis.chances[1]).as_rational().map_or(1.0, |own| own.to_f64());
    let [size, start] = axis.numbers().map(|own| own as f64);
    (start * ratio.log2()).max((start - size) * ratio.log2()) / 2.0
}

/// The `walk` on these `axes`. It is solved along the one with the most drift, or else the one whose ends are
/// furthest from the start.
fn arranged(walk: &Separable, mut axes: Vec<Axis>, diagonal: Scalar) -> Option<Separable> {
    let preference = |&place: &usize| {
        let [size, start] = axes[place].numbers();
        (
            cancelled_bits(&axes[place]) as u64 / 64,
            u128::from(start.min(size - start)) * u128::from(size),
        )
    };
    let along = axes.remove((0..axes.len()).max_by_key(preference)?);
    Some(Separable { along, across: axes, diagonal, ..walk.clone() })
}

/// The same walk, where a step along its axis only stays.
fn flattened(walk: &Separable) -> Option<Separable> {
    arranged(
        walk,
        walk.across.clone(),
        &walk.diagonal - &walk.along.chances[0] - &walk.along.chances[1],
    )
}

/// The unknown levels, to about so many `bits`.
fn levels(walk: &Separable, bits: u64, monitor: &Monitor) -> Option<Vec<Rounded>> {
    without_far_walls(walk, bits, monitor).or_else(|| Sum::new(walk, bits)?.levels(bits, monitor))
}

/// The same from a walk with one axis fewer, if the walls of some axis change none of those bits.
fn without_far_walls(walk: &Separable, bits: u64, monitor: &Monitor) -> Option<Vec<Rounded>> {
    let is_below = |small: &Rounded, large: &Rounded| {
        small.magnitude().zip(large.magnitude()).is_some_and(|(a, b)| a + (bits as i64) < b)
    };
    walk.turned().find_map(|turned| {
        let effect = turned.effect_of_the_walls().filter(|own| is_below(own, &Rounded::one()))?;

        let levels = levels(&flattened(&turned)?, bits, monitor)?;
        let slack = effect.from_zero() - effect.from_zero();
        let is_negligible = levels.iter().all(|level| is_below(&effect, level));
        is_negligible.then(|| levels.iter().map(|level| level + &slack).collect())
    })
}

impl Plan {
    /// There is none if so many `digits` would take too long.
    pub fn new(walk: &Separable, digits: u32, monitor: &Monitor) -> Option<Self> {
        walk.task.discount.sign().ok().filter(|own| own.is_gt())?;
        let walk = arranged(walk, walk.axes().cloned().collect(), walk.diagonal.clone())?;
        let of_the_modes = Sum::new(&walk, bits_for(digits)).and_then(|sum| sum.scale());
        let zeros = walk.leading_zeros().saturating_sub(of_the_modes.map_or(0, i64::unsigned_abs));
        let bits = bits_for(digits) + zeros;
        let seconds = match without_far_walls(&walk, bits, monitor) {
            Some(_) => 0.0,
            None => {
                Sum::new(&walk, bits).and_then(|sum| Some(sum.seconds(&sum.cutoffs(bits)?.0)))?
            }
        };
        Some(Self { walk, zeros, seconds, monitor: monitor.clone() })
    }

    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The unknown levels. They are found when one is first asked for its digits.
    pub fn levels(self) -> Vec<Scalar> {
        Scalar::from_shared_enclosures(
            "it was summed for its digits",
            self.walk.count(),
            move |bits| {
                let levels = levels(&self.walk, bits + self.zeros, &self.monitor)?;
                Some(levels.into_iter().map(Rounded::into_interval).collect())
            },
        )
    }
}

impl<'a> Sum<'a> {
    /// For about so many `bits` in the result. Each doubling loses those of its index, and each level some more.
    fn new(walk: &'a Separable, bits: u64) -> Option<Self> {
        let longest = walk.axes().map(|axis| u64::from(axis.numbers()[0].ilog2()) + 1).max()?;
        let cancelled =
            walk.across.iter().map(cancelled_bits).sum::<f64>().min(MAX_BITS as f64) as u64;
        let bits = bits + cancelled + longest * (longest / 2 + 5 + 2 * walk.count() as u64);
        (bits < MAX_BITS).then_some(Self { walk, bits, cancelled })
    }

    fn number(&self, value: &Scalar) -> Option<Rounded> {
        Some(Rounded::new(value.enclosure(self.bits)?, self.bits))
    }

    fn turn(&self, multiple: u64, size: u64) -> Option<Turn> {
        let angle = Scalar::pi() * Scalar::from(multiple as i64) / Scalar::from(size as i64);
        Some([self.number(&angle.cos().ok()?)?, self.number(&angle.sin().ok()?)?])
    }

    /// The multiples of a `turn`, from 0. Each is made of two halves, so that few roundings add up.
    fn multiples(turn: Turn, last: u64) -> Vec<Turn> {
        let mut all = vec![[Rounded::one(), Rounded::zero()], turn];
        for k in 2..=last as usize {
            let ([a, b], [c, d]) = (&all[k / 2], &all[k - k / 2]);
            all.push([a * c - b * d, a * d + b * c]);
        }
        all
    }

    /// Those of an `axis` up to the `last`, without any that vanish at the start.
    fn waves(&self, axis: &Axis, last: u64) -> Option<Vec<Wave<Rounded>>> {
        let ([size, start], tilt) = (axis.numbers(), self.number(&tilt(axis)?)?);
        let [turns, at_the_start] =
            [1, start].map(|own| Some(Self::multiples(self.turn(own, size)?, last)));
        let (turns, at_the_start) = (turns?, at_the_start?);
        let (coupling, lift) = (self.number(&axis.chances[1])? * &tilt, power(&tilt, start));
        let far = Rounded::one().divided_by(&power(&tilt, size))?;
        let wave = |k: u64| {
            let ([cosine, sine], far) =
                (turns[k as usize].clone(), if k.is_multiple_of(2) { far.clone() } else { -&far });
            let (at_the_start, walls) =
                (&at_the_start[k as usize][1] * &lift, Rounded::one() - &far);
            let angle = Angle {
                tilt: tilt.clone(),
                coupling: coupling.clone(),
                sine,
                cosine,
                at_the_start,
                far,
                walls,
            };
            Wave::new(axis, angle, &|own| self.number(own))
        };
        (1..=last)
            .filter(|&k| u128::from(k) * u128::from(start) % u128::from(size) != 0)
            .map(wave)
            .collect()
    }

    /// The levels of the line with this `diagonal`. Its `loss` may be exactly zero.
    fn of_a_line(
        &self,
        diagonal: &Rounded,
        loss: &Rounded,
        data: &Data<Rounded>,
    ) -> Option<Vec<Rounded>> {
        let (Axis { chances, .. }, count) = (&self.walk.along, self.walk.count());
        let chances = [self.number(&chances[0])?, self.number(&chances[1])?];
        let [size, start] = self.walk.along.numbers();
        let terms =
            Lucas::new(diagonal, &chances, count + usize::from(loss.is_zero()))?.terms(size, start);
        mode::levels(&terms, loss, data, count)
    }

    /// What the ends add to the mode that is the product of these `waves`.
    fn of_the_ends(&self, waves: &[Wave<Rounded>]) -> Option<Vec<Rounded>> {
        let (walk, number) = (self.walk, |own: &Scalar| self.number(own));
        let data = walk.data(waves, &number)?;
        if data.gain.is_zero() && data.ends.iter().all(Zero::is_zero) {
            return Some(vec![Rounded::zero(); walk.count()]);
        }
        let diagonal = walk.diagonal_of(waves, &number)?;
        let loss = walk.loss(&diagonal, &number)?;
        let whole = self.of_a_line(&diagonal, &loss, &data)?;
        let steady = mode::steady_levels(&loss, data.gain, walk.count())?;
        Some(
            whole
                .iter()
                .zip(steady)
                .map(|(whole, steady)| (whole - steady) * at_the_start(waves))
                .collect(),
        )
    }

    /// A bound on what the ends add at any level, to any mode with at least these `indices`.
    fn bound(&self, indices: &[u64]) -> Option<Rounded> {
        let (walk, one) = (self.walk, Rounded::one);
        let (mut diagonal, mut size, mut couplings) = (self.number(&walk.diagonal)?, one(), one());
        for (axis, &k) in walk.across.iter().zip(indices) {
            let ([length, start], tilt) = (axis.numbers(), self.number(&tilt(axis)?)?);
            let coupling = self.number(&axis.chances[1])? * &tilt;
            diagonal = diagonal - Rounded::from(2) * &coupling * &self.turn(k, length)?[0];
            size = size
                * Rounded::from(2)
                * (power(&tilt, start) + one().divided_by(&power(&tilt, length - start))?);
            couplings = couplings + coupling;
        }
        let worths =
            walk.axes().flat_map(|axis| &axis.worth).map(|own| self.number(&own.abs().ok()?));
        let worth = worths.chain([Some(one())]).sum::<Option<Rounded>>()?;
        let loss = walk.loss(&diagonal, &|own| self.number(own))?;
        let gain = couplings * power(&(one() + one().divided_by(&loss)?), walk.count() as u64);
        let shares = self.of_a_line(
            &diagonal,
            &loss,
            &Data { gain: Rounded::zero(), ends: [one(), one()] },
        )?;
        Some(size * worth * (one() + gain) * shares.into_iter().sum::<Rounded>())
    }

    /// The same without the bits that only cancel, which a bound does not need.
    fn coarse(&self) -> Self {
        Self { walk: self.walk, bits: self.bits - self.cancelled, cancelled: 0 }
    }

    /// The base-2 logarithm of the bound on the first mode, if that is below 1, and otherwise 0.
    fn scale(&self) -> Option<i64> {
        Some(self.coarse().bound(&vec![1; self.walk.across.len()])?.magnitude()?.min(0))
    }

    /// For each axis the last mode that is summed for about so many `bits`, and a bound on all the others.
    fn cutoffs(&self, bits: u64) -> Option<(Vec<u64>, Rounded)> {
        let sizes = Vec::from_iter(self.walk.across.iter().map(|axis| axis.numbers()[0]));
        let modes: Rounded = sizes.iter().map(|&own| Rounded::from(own as i64)).product();
        let (coarse, scale) = (self.coarse(), self.scale()?);
        let (mut cutoffs, mut rest) = (Vec::new(), Rounded::zero());
        for (axis, &size) in sizes.iter().enumerate() {
            let mut last = 4;
            while last < size - 1 {
                let indices = Vec::from_iter(
                    (0..sizes.len()).map(|own| if own == axis { last + 1 } else { 1 }),
                );
                let beyond = coarse.bound(&indices)? * &modes;
                if beyond.magnitude()? < scale - bits as i64 {
                    rest = rest + beyond;
                    break;
                }
                last += last / 4;
            }
            cutoffs.push(last.min(size - 1));
        }
        (self.seconds(&cutoffs) < MAX_SECONDS).then_some((cutoffs, rest))
    }

    fn seconds(&self, cutoffs: &[u64]) -> f64 {
        let (modes, levels) =
            (cutoffs.iter().map(|&own| own as f64).product::<f64>(), self.walk.count() as f64);
        let doublings = (self.walk.along.numbers()[0] as f64).log2() + 4.0;
        (modes + 100.0)
            * doublings
            * levels
            * levels
            * (4e-6 + 4e-8 * (self.bits as f64 / 64.0).powf(1.8))
    }

    fn levels(&self, bits: u64, monitor: &Monitor) -> Option<Vec<Rounded>> {
        let (walk, number) = (self.walk, |own: &Scalar| self.number(own));
        let Some(flat) = flattened(walk) else {
            let loss = &walk.diagonal - &walk.along.chances[0] - &walk.along.chances[1];
            return self.of_a_line(
                &number(&walk.diagonal)?,
                &number(&loss)?,
                &walk.data(&[], &number)?,
            );
        };
        let (cutoffs, rest) = self.cutoffs(bits)?;
        let waves = walk.across.iter().zip(cutoffs).map(|(axis, last)| self.waves(axis, last));
        let waves: Vec<Vec<Wave<Rounded>>> = waves.collect::<Option<_>>()?;
        let count: u64 = waves.iter().map(|own| own.len() as u64).product();
        let add = |sums: Vec<Rounded>, terms: Option<Vec<Rounded>>| {
            Some(sums.iter().zip(terms?).map(|(a, b)| a + b).collect())
        };
        let batch = |first: u64| {
            monitor.report("summing modes", first as usize, Some(count as usize)).ok()?;
            let mode = |mut number: u64| {
                let own = |all: &Vec<Wave<Rounded>>| {
                    let place;
                    (number, place) = (number / all.len() as u64, number as usize % all.len());
                    all[place].clone()
                };
                self.of_the_ends(&Vec::from_iter(waves.iter().map(own)))
            };
            (first..count.min(first + BATCH))
                .map(mode)
                .try_fold(vec![Rounded::zero(); walk.count()], add)
        };
        let batches = Threads::for_parts((count / BATCH / 4) as usize)
            .map((0..count).step_by(BATCH as usize), batch);
        let steady = levels(&flat, bits, monitor);
        let slack = rest.from_zero() - rest.from_zero();
        batches.into_iter().chain([steady]).try_fold(vec![slack; walk.count()], add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use walkform_core::Rational;

    use super::*;
    use crate::engines::grid::task::Task;

    fn axis() -> impl Strategy<Value = Axis> {
        ([1..30i64, 1..30i64], [1..40i64, 1..40i64], [-2..3i64, -2..3i64]).prop_map(
            |([below, above], chances, worth)| Axis {
                size: (below + above).into(),
                start: below.into(),
                chances: chances.map(|own| Rational::new(own, 100).into()),
                worth: worth.map(Scalar::from),
            },
        )
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn far_walls_add_no_more_than_their_bound(
            (along, across) in (axis(), axis()),
            loss in prop_oneof![Just(0), 1..9i64],
            (has_worth, depth) in (any::<bool>(), 1..3usize),
        ) {
            let chances: Scalar = along.chances.iter().chain(&across.chances).cloned().sum();
            let walk = Separable {
                diagonal: chances + Scalar::from(Rational::new(loss, 100)),
                along,
                across: vec![across],
                reward: Scalar::one(),
                task: Task::new(has_worth.then(Vec::new), depth - usize::from(has_worth)),
            };
            let by_modes = |walk: &Separable| Sum::new(walk, 600).unwrap().levels(600, &Monitor::default()).unwrap();
            let bound = walk.effect_of_the_walls();
            prop_assume!(bound.is_some());
            let bound = bound.unwrap().into_interval();
            for (with, without) in by_modes(&walk).iter().zip(by_modes(&flattened(&walk).unwrap())) {
                let added = (with - without).into_interval();
                prop_assert!(added.low().abs().max(added.high().abs()) <= *bound.high());
            }
        }
    }
}

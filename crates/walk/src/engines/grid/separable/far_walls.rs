//! A bound on all that the two walls of one axis add, where drift along another carries the walk out long before.
//!
//! There the modes cancel by thousands of bits, but they are not needed. Take `f = a^(x - X) b^(y - Y)`, where X is a
//! wall, and Y the end of another axis at which that power is least. It is at least 1 on the wall, and a step takes
//! a share `s` from it everywhere. If s is positive, the maximum principle bounds what the wall adds to level k by
//! `f (T + 1/s)^(k + 1)` times twice the greatest worth, where T bounds the mean durations without the wall. The
//! bases are sought in doubles, and s is then checked in intervals. This is Chernoff's bound (1952), and it costs a few
//! hundred trials in doubles and a few powers, at any size.

use num_traits::{One, Zero};
use walkform_core::{Domain, Rational, Rounded, Scalar};

use super::mode::power;
use super::{Axis, Separable};

/// Those of the intervals.
const BITS: u64 = 128;
/// The share that is aimed at, beside the diagonal. It is far above the error of the doubles.
const SHARE: f64 = 1e-12;
/// So many bases are tried for the other axis. The logarithm of each is this part of the one before.
const TRIALS: i32 = 100;
const TRIAL_RATIO: f64 = 0.8;

/// An axis, as seen by a walk that heads for one of its walls.
#[derive(Clone, Copy)]
struct Heading<'a> {
    forwards: &'a Scalar,
    backwards: &'a Scalar,
    distance: u64,
}

/// The bases of a function f, in doubles.
struct Trial<'a> {
    a: f64,
    b: f64,
    /// The way to Y.
    exit: Heading<'a>,
    /// That of f at the start.
    logarithm: f64,
}

fn number(value: &Scalar) -> Option<Rounded> {
    Some(Rounded::new(value.enclosure(BITS)?, BITS))
}

fn double(value: &Scalar) -> f64 {
    value.as_rational().map_or(f64::NAN, Rational::to_f64)
}

/// A fraction near a base that was found in doubles.
fn base(value: f64) -> Option<Rounded> {
    (1e-9..1e9)
        .contains(&value)
        .then(|| Rounded::new(Rational::new((value * 2f64.powi(90)) as i128, 1i128 << 90), BITS))
}

impl<'a> Heading<'a> {
    fn both(axis: &'a Axis) -> [Self; 2] {
        let ([down, up], [size, start]) = (&axis.chances, axis.numbers());
        [
            Self { forwards: down, backwards: up, distance: start },
            Self { forwards: up, backwards: down, distance: size - start },
        ]
    }

    /// The share that a step adds to a function which grows by this `base` towards the wall.
    fn growth(&self, base: &Rounded) -> Option<Rounded> {
        let [forwards, backwards] = [number(self.forwards)?, number(self.backwards)?];
        Some(&forwards * base + backwards.divided_by(base)? - forwards - backwards)
    }

    fn rough_growth(&self, base: f64) -> f64 {
        double(self.forwards) * (base - 1.0) + double(self.backwards) * (base.recip() - 1.0)
    }

    /// The greater base that has this `growth`.
    fn base_for(&self, growth: f64) -> f64 {
        let (forwards, backwards) = (double(self.forwards), double(self.backwards));
        let sum = forwards + backwards + growth;
        let discriminant = (forwards - backwards).powi(2) + growth * (sum + forwards + backwards);
        (sum + discriminant.sqrt()) / (2.0 * forwards)
    }
}

impl Separable {
    /// The same walk, along each of its axes in turn.
    pub(super) fn turned(&self) -> impl Iterator<Item = Self> {
        (0..=self.across.len()).map(|place| {
            let mut across = Vec::from_iter(self.axes().cloned());
            Self { along: across.remove(place), across, ..self.clone() }
        })
    }

    /// About how many zero bits lead the levels, if only far walls have a worth. It only guides the precision.
    pub(super) fn leading_zeros(&self) -> u64 {
        let of_an_axis = |turned: Self| {
            let walls = Heading::both(&turned.along).into_iter().zip(&turned.along.worth);
            let zeros = |wall: Heading| u64::try_from(-turned.barrier(&wall)?.0.magnitude()?).ok();
            walls
                .filter(|(_, worth)| !worth.is_zero())
                .map(|(wall, _)| zeros(wall).unwrap_or(0))
                .min()
        };
        self.turned().filter_map(of_an_axis).min().unwrap_or(0)
    }

    /// A bound on what the walls of the axis `along` add to any level.
    pub(super) fn effect_of_the_walls(&self) -> Option<Rounded> {
        // On a line of size N, the walk leaves each state for good with a chance of at least 1/N of its likelier step.
        let axis = self.across.first()?;
        let likelier = axis.chances[0].as_rational()?.max(axis.chances[1].as_rational()?);
        let duration = Rounded::new(Rational::new(axis.numbers()[0], 1).pow(2) / likelier, BITS);

        let worths = self.axes().flat_map(|axis| &axis.worth).map(|own| number(&own.abs().ok()?));
        let worth = worths.sum::<Option<Rounded>>()? + Rounded::one();
        let of_a_wall = |wall: &Heading| {
            let (at_the_start, share) = self.barrier(wall)?;
            let per_level = &duration + Rounded::one() + Rounded::one().divided_by(&share)?;
            Some(Rounded::from(2) * &worth * at_the_start * power(&per_level, self.count() as u64))
        };
        Heading::both(&self.along).iter().map(of_a_wall).sum()
    }

    /// The function f for a `wall` at the start, and its share s.
    fn barrier(&self, wall: &Heading) -> Option<(Rounded, Rounded)> {
        let loss = self
            .axes()
            .flat_map(|axis| &axis.chances)
            .fold(self.diagonal.clone(), |all, own| all - own);
        let Trial { a, b, exit, .. } = self.best_trial(wall, double(&loss))?;
        let (a, b) = (base(a)?, base(b.min(1.0))?);

        let share = number(&loss)? - wall.growth(&a)? - exit.growth(&b)?;
        let powers = power(&a, wall.distance) * power(&b, exit.distance);
        let at_the_start = Rounded::one().divided_by(&powers)?;
        share.sign()?.is_gt().then_some((at_the_start, share))
    }

    /// The one whose f is least at the start. The base a spends what the `loss` of a step and the base b leave over.
    fn best_trial(&self, wall: &Heading, loss: f64) -> Option<Trial<'_>> {
        let allowance = loss - SHARE * double(&self.diagonal);
        let exits = self.across.iter().flat_map(Heading::both);
        let mut trials = Vec::new();
        for exit in exits.filter(|own| double(own.forwards) >= double(own.backwards)) {
            let least = (double(exit.backwards) / double(exit.forwards)).sqrt();
            for b in (0..TRIALS).map(|trial| least.powf(TRIAL_RATIO.powi(trial))) {
                let a = wall.base_for(allowance - exit.rough_growth(b));
                let logarithm = -a.ln() * wall.distance as f64 - b.ln() * exit.distance as f64;
                trials.push(Trial { a, b, exit, logarithm });
            }
        }
        let finite = trials.into_iter().filter(|own| own.logarithm.is_finite());
        finite.min_by(|x, y| x.logarithm.total_cmp(&y.logarithm))
    }
}

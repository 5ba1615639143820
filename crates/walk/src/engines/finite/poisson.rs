//! The weights of a Poisson number of events, in fixed point, found outwards from the mode (Fox and Glynn, 1988).
//!
//! For a mean x, some `30 sqrt(x)` of them are not rounded to zero, and each costs a product and a division.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::bigint::Accumulator;
use walkform_core::{Interval, Rational, Rounded};

/// The weights for floating point have so many words, and their errors sum to less than 2 to the minus so many bits.
pub(super) const WEIGHT_WORDS: usize = 4;
pub(super) const WEIGHT_BITS: u64 = 64 * WEIGHT_WORDS as u64 - 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    /// `exp(tG) v`
    Last,
    /// The mean of that over the times up to `t`.
    Mean,
}

/// The weight of `P^k`, for k from the first on. Before it, each has the weight that is given last.
pub(super) struct Weights {
    pub first: u64,
    pub weights: Vec<Accumulator>,
    pub before: Accumulator,
}

impl Weights {
    /// For a positive `mean`, with so many `words` after the point.
    pub fn new(mean: &Rational, moment: Moment, words: usize) -> Self {
        let one = BigInt::one() << (64 * words);
        let (above, below) = (mean.numerator(), mean.denominator());
        let mode = u64::try_from(&above / &below).expect("the work has a limit");
        let outwards = |ratio: &dyn Fn(u64) -> [BigInt; 2]| {
            let next = |weight: &mut BigInt, distance: u64| {
                let [above, below] = ratio(distance);
                *weight = &*weight * above / below;
                (!weight.is_zero()).then(|| weight.clone())
            };
            Vec::from_iter((0..).scan(one.clone(), next))
        };
        let mut poisson = outwards(&|distance| [&below * (mode - distance), above.clone()]);
        let first = mode - poisson.len() as u64;
        poisson.reverse();
        poisson.push(one.clone());
        poisson.extend(outwards(&|distance| [above.clone(), &below * (mode + distance + 1)]));

        let sum: BigInt = poisson.iter().sum();
        let mut beyond = sum.clone();
        let weight = |own: &BigInt| {
            beyond -= own;
            let weight =
                if moment == Moment::Last { own * &one } else { &beyond * &one * &below / &above };
            Accumulator::from(&(weight / &sum))
        };
        let weights = poisson.iter().map(weight).collect();
        let before = if moment == Moment::Last { BigInt::zero() } else { one * below / above };
        Self { first, weights, before: (&before).into() }
    }

    /// The last k that has a weight.
    pub fn last(&self) -> u64 {
        self.first + self.weights.len() as u64 - 1
    }
}

/// A weight for floating point.
pub(super) fn fraction(weight: &Accumulator) -> Rational {
    Rational::new(BigInt::from(weight), BigInt::one() << (64 * WEIGHT_WORDS))
}

/// The mean of some values between 0 and 1, after each number of events.
pub(super) struct History {
    /// That of the events.
    pub rate: Rational,
    pub means: Vec<Rounded>,
}

impl History {
    /// The mean at a `time`. Events past those that were followed count as anything from 0 to 1.
    pub fn at(&self, time: &Rational) -> Interval {
        if time.is_zero() {
            return self.means[0].clone().into_interval();
        }
        let Weights { first, weights, .. } =
            Weights::new(&(time * &self.rate), Moment::Last, WEIGHT_WORDS);
        let unknown = Rounded::one().from_zero();
        let term = |(weight, events): (&Accumulator, usize)| {
            Rounded::new(fraction(weight), WEIGHT_BITS) * self.means.get(events).unwrap_or(&unknown)
        };
        let sum: Rounded = weights.iter().zip(first as usize..).map(term).sum();
        let slack = Rational::from(2).pow(-(WEIGHT_BITS as i32));
        sum.into_interval() + Interval::new(-&slack, slack)
    }
}

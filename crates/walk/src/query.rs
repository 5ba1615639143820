//! The questions that have one number for an answer.

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar, Symbol};

use crate::error::Result;
use crate::{Error, Term};

const MAX_ORDER: u64 = 200;

/// A question about a walk. `T` is the number of steps that it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Query {
    /// The probability of ending at one of these boundaries. `Never` may be among them.
    Probability(Vec<Symbol>),
    /// The mean of `T`. Like all its moments, it is infinite if the walk may never stop.
    Duration,
    /// The variance of `T`.
    Variance,
    /// The standard deviation of `T`.
    Stddev,
    /// The mean of `T^k`.
    Moment(u64),
    /// The mean of `T(T - 1)…(T - k + 1)`.
    FactorialMoment(u64),
    /// The sum of `P(T = n) t^n`.
    Pgf(Scalar),
    /// `P(T = n)`.
    EndsAt(u64),
    /// `P(T <= n)`.
    EndsBy(u64),
    /// The least `n` with `P(T <= n) >= q`, which is infinite if there is none.
    Quantile(Rational),
    /// The mean of a payoff at the state where the walk stops. A walk that never stops adds 0.
    Expect(Term),
    /// The mean of the sum of a reward over the states from which a step is taken.
    Total(Term),
}

impl Query {
    pub(crate) fn check(&self) -> Result<()> {
        match self {
            Self::Moment(k) | Self::FactorialMoment(k) if *k > MAX_ORDER => Err(Error::limit(
                format!("the order {k} passes the limit of {MAX_ORDER} on a moment"),
            )),
            Self::Quantile(level) if level.sign().is_lt() || *level > Rational::one() => Err(
                Error::invalid(format!("a quantile needs a level from 0 to 1, and {level} is not")),
            ),
            Self::Pgf(t) if t.is_infinite() => Err(Error::invalid("`pgf` needs a finite argument")),
            Self::Pgf(t) => Ok(t.check_exact()?),
            _ => Ok(()),
        }
    }

    /// For a question about moments, the highest that it needs.
    pub(crate) fn order(&self) -> Option<usize> {
        match self {
            Self::Duration => Some(1),
            Self::Variance | Self::Stddev => Some(2),
            Self::Moment(k) | Self::FactorialMoment(k) => Some(*k as usize),
            _ => None,
        }
    }

    /// The answer to a question about moments, from the means of `T`, `T(T + 1)/2`, and so on.
    /// Those solve `(I - Q) z = 1`, and then the same with each `z` on the right.
    pub(crate) fn answer_from(&self, rising: &[Scalar]) -> Result<Scalar> {
        let power = |k: u64| move |t: i64| Scalar::from(Rational::from(t).pow(k as i32));
        let variance = || mean(power(2), rising) - &rising[0] * &rising[0];
        Ok(match self {
            Self::Variance => variance(),
            Self::Stddev => variance().sqrt()?,
            Self::Moment(k) => mean(power(*k), rising),
            Self::FactorialMoment(k) => {
                mean(|t| (0..*k as i64).map(|i| Scalar::from(t - i)).product(), rising)
            }
            _ => rising[0].clone(),
        })
    }
}

/// The mean of a polynomial in `T`, by Newton's formula in backward differences at 0.
fn mean(polynomial: impl Fn(i64) -> Scalar, rising: &[Scalar]) -> Scalar {
    let mut differences: Vec<Scalar> = (0..=rising.len() as i64).map(|t| polynomial(-t)).collect();
    let mut sum = Scalar::zero();
    for moment in [Scalar::one()].iter().chain(rising) {
        if !differences[0].is_zero() {
            sum = sum + &differences[0] * moment;
        }
        differences = differences.windows(2).map(|pair| &pair[0] - &pair[1]).collect();
    }
    sum
}

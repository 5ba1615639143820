//! The one verified vector that bounds every error: the M-matrix criterion (Berman and Plemmons,
//! Nonnegative Matrices in the Mathematical Sciences, chapter 6).
//!
//! Let `A` have no positive entry off its diagonal, and let `v > 0` have `w = A v > 0`. Then the
//! inverse of `A` has no negative entry, so `|r| <= t w` implies `|A^-1 r| <= t v`. Finding `v` costs
//! one solve in doubles, and checking it one exact pass over the entries.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::approach::Approach;
use super::factors::Factors;
use super::integer::{Integer, plus_row};
use super::iteration::Iteration;
use crate::pool::Id;
use crate::rows::{Entry, Rows};
use crate::system::System;

/// `v` is the solution for a right-hand side of ones, with this many bits after the point.
const PLACES: i32 = 52;
/// The most bits that one refinement is trusted to gain, and how many fewer than it showed on `v`.
const MAX_GAIN: f64 = 44.0;
const CAUTION: f64 = 5.0;
/// A refinement that gains fewer bits is not worth starting.
const MIN_GAIN: u32 = 2;

/// An iteration finds `v` only to so many bits, and gains at most so many in a round. It cannot do better
/// than the rounding of a solution as large as `v`, less some bits.
const ROUGH_BITS: u32 = 6;
const MAX_ITERATED_GAIN: f64 = 34.0;
const ITERATED_PLACES: f64 = 52.0;

/// What solves the system roughly.
enum Inverse {
    Factored(Factors),
    Iterated(Box<Iteration>),
}

pub(super) struct Certificate {
    inverse: Inverse,
    /// The number that each row was multiplied by.
    pub scales: Vec<f64>,
    /// Integers, held exactly.
    pub v: Vec<f64>,
    /// Computed exactly, and then rounded.
    pub w: Vec<f64>,
    /// A `t` for the scales times `v`. It carries an error from one level to the next.
    pub carried: f64,
    /// The bits that a round of refinement should gain.
    pub gain: u32,
}

/// The certificate of one system, which is sought at most once.
#[derive(Default)]
pub(crate) struct Certifier {
    approach: OnceLock<Approach>,
    certificate: OnceLock<Option<Certificate>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Factoring {
    NotTried,
    Done,
    Failed,
}

impl Certifier {
    /// That for the matrix with these `rows`, which are always the same.
    pub fn approach(&self, rows: &Rows) -> Approach {
        *self.approach.get_or_init(|| Approach::new(rows))
    }

    pub fn factoring(&self) -> Factoring {
        match self.certificate.get() {
            None => Factoring::NotTried,
            Some(Some(_)) => Factoring::Done,
            Some(None) => Factoring::Failed,
        }
    }

    pub(super) fn certificate(&self, system: &System<BigInt>) -> Option<&Certificate> {
        if let Some(known) = self.certificate.get() {
            return known.as_ref();
        }
        let Approach { iterates, may_factor, depth } = self.approach(&system.rows);
        let goes_on = || system.monitor.report("factoring", 0, None).ok();
        let mut found = if iterates { Certificate::new(system, Some(depth)) } else { None };
        if found.is_none() && (may_factor || !iterates) {
            goes_on()?;
            found = Certificate::new(system, None);
        }
        // A search that was cancelled has not failed.
        found.as_ref().map(drop).or_else(goes_on)?;
        self.certificate.get_or_init(|| found).as_ref()
    }
}

impl Inverse {
    fn solve(&self, right: Vec<f64>, bits: u32) -> Option<Vec<f64>> {
        match self {
            Self::Factored(factors) => Some(factors.solve(right)),
            Self::Iterated(iteration) => iteration.solve(&right, bits),
        }
    }
}

impl Certificate {
    /// The solution for a `right` side whose rows are over their scales, good for one round of refinement.
    pub fn solve(&self, right: Vec<f64>) -> Option<Vec<f64>> {
        self.inverse.solve(right, self.gain)
    }

    /// `None` if the matrix has the wrong signs, or if floating point fails on it. It iterates if it is given the
    /// `depth` of a search.
    fn new(system: &System<BigInt>, depth: Option<usize>) -> Option<Self> {
        if !has_the_signs(system) {
            return None;
        }
        let double = |c: &BigInt| c.to_f64().filter(|c| is_moderate(*c));
        let doubles: Vec<f64> = system.coefficients.iter().map(double).collect::<Option<_>>()?;
        let scales = Vec::from_iter(system.scales.iter().map(|&id| doubles[id]));
        let value = |row: usize, id: Id| doubles[id] / scales[row];
        let inverse = match depth {
            Some(depth) => Inverse::Iterated(
                Iteration::new(&system.rows, value, depth, &system.monitor).into(),
            ),
            None => Inverse::Factored(Factors::new(&system.rows, value)?),
        };

        let one = 2f64.powi(PLACES);
        let durations = inverse.solve(vec![1.0; system.size()], ROUGH_BITS)?;
        let v = Vec::from_iter(durations.into_iter().map(|own| (own * one).round()));
        if !v.iter().all(|&v| v > 0.0 && is_moderate(v)) {
            return None;
        }
        let w = image::<i128>(system, &v).or_else(|| image::<BigInt>(system, &v))?;
        if !w.iter().all(|&w| w > 0.0) {
            return None;
        }

        let greatest = |of_row: &dyn Fn(usize) -> f64| (0..v.len()).map(of_row).fold(0.0, f64::max);
        let error = greatest(&|i| (w[i] / scales[i] / one - 1.0).abs());
        let carried = greatest(&|i| scales[i] * v[i] / w[i]);
        let gain = match depth.is_some() {
            true => {
                (ITERATED_PLACES - (greatest(&|i| v[i]) / one).log2()).min(MAX_ITERATED_GAIN) as u32
            }
            false => (-error.log2() - CAUTION).min(MAX_GAIN) as u32,
        };
        (gain >= MIN_GAIN).then_some(Self { inverse, scales, v, w, carried, gain })
    }
}

/// Whether just the diagonal is positive.
fn has_the_signs(system: &System<BigInt>) -> bool {
    let is_positive = Vec::from_iter(system.coefficients.iter().map(Signed::is_positive));
    let in_row = |(row, entries): (usize, &[Entry])| {
        entries.iter().all(|entry| is_positive[entry.id] == (entry.column() == row))
    };
    system.rows.iter().enumerate().all(in_row)
}

/// Whether a size is so far inside the range of doubles that its quotients keep their precision.
fn is_moderate(size: f64) -> bool {
    size.abs() < 1e150
}

/// `A v`, in exact integers and then rounded.
fn image<T: Integer>(system: &System<BigInt>, v: &[f64]) -> Option<Vec<f64>> {
    let coefficients: Vec<T> =
        system.coefficients.iter().map(T::from_long).collect::<Option<_>>()?;
    let v: Vec<T> = v.iter().map(|&v| T::from_f64(v)).collect::<Option<_>>()?;
    system.rows.iter().map(|row| plus_row(T::default(), row, &coefficients, &v)?.to_f64()).collect()
}

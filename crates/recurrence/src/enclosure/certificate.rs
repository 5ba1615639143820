//! The one verified vector that bounds every error: the M-matrix criterion (Berman and Plemmons,
//! Nonnegative Matrices in the Mathematical Sciences, chapter 6).
//!
//! Let `A` have no positive entry off its diagonal, and let `v > 0` have `w = A v > 0`. Then the
//! inverse of `A` has no negative entry, so `|r| <= t w` implies `|A^-1 r| <= t v`. Finding `v` costs
//! one solve in doubles, and checking it one exact pass over the entries.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::Signed;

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

/// A row whose scale has more bits is shifted into the range of doubles.
const MOST_BITS: u64 = 128;

/// `rest * 2^shift`
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub rest: f64,
    pub shift: u64,
}

/// What solves the system roughly.
enum Inverse {
    Factored(Factors),
    Iterated(Box<Iteration>),
}

pub(super) struct Certificate {
    inverse: Inverse,
    /// The diagonal, by which each row is divided in floating point.
    pub scales: Vec<Scale>,
    /// Integers, held exactly.
    pub v: Vec<f64>,
    /// Computed exactly, and then shifted as its scale is.
    pub w: Vec<f64>,
    /// A `t` for `v` times what each row was multiplied by. It carries an error from one level to the next.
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

impl Scale {
    /// A quotient that is tiny is taken to be larger.
    fn over(self, other: Self) -> f64 {
        match self.shift as i64 - other.shift as i64 {
            0 => self.rest / other.rest,
            gap => self.rest / other.rest * 2f64.powi(gap.clamp(-700, 2000) as i32),
        }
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
    /// The most bits that a round should gain, if so many are `missing`. Only an iteration is quicker for fewer.
    pub fn gain_for(&self, missing: u64) -> u32 {
        match self.inverse {
            Inverse::Factored(_) => self.gain,
            Inverse::Iterated(_) => {
                missing.saturating_add(ROUGH_BITS.into()).min(self.gain.into()) as u32
            }
        }
    }

    /// The solution for a `right` side whose rows are over their scales, good for a round that gains so many `bits`.
    pub fn solve(&self, right: Vec<f64>, bits: u32) -> Option<Vec<f64>> {
        self.inverse.solve(right, bits.min(self.gain))
    }

    /// `None` if the matrix has the wrong signs, or if floating point fails on it. It iterates if it is given the
    /// `depth` of a search.
    fn new(system: &System<BigInt>, depth: Option<usize>) -> Option<Self> {
        if !has_the_signs(system) {
            return None;
        }
        let split = |own: &BigInt| {
            let shift = own.bits().saturating_sub(MOST_BITS);
            Scale { rest: own.shifted(shift), shift }
        };
        let doubles = Vec::from_iter(system.coefficients.iter().map(split));
        let diagonal = |(row, entries): (usize, &[Entry])| {
            Some(doubles[entries.iter().find(|own| own.column() == row)?.id])
        };
        let scales: Vec<Scale> =
            system.rows.iter().enumerate().map(diagonal).collect::<Option<_>>()?;
        let value = |row: usize, id: Id| doubles[id].over(scales[row]);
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
        let w =
            image::<i128>(system, &v, &scales).or_else(|| image::<BigInt>(system, &v, &scales))?;
        if !w.iter().all(|&w| w > 0.0 && is_moderate(w) && is_moderate(1.0 / w)) {
            return None;
        }

        let greatest = |of_row: &dyn Fn(usize) -> f64| (0..v.len()).map(of_row).fold(0.0, f64::max);
        let error = greatest(&|i| (w[i] / scales[i].rest / one - 1.0).abs());
        let carried = greatest(&|i| value(i, system.scales[i]) * scales[i].rest * v[i] / w[i]);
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
    size.abs() < 1e100
}

/// `A v`, in exact integers and then rounded.
fn image<T: Integer>(system: &System<BigInt>, v: &[f64], scales: &[Scale]) -> Option<Vec<f64>> {
    let coefficients: Vec<T> =
        system.coefficients.iter().map(T::from_long).collect::<Option<_>>()?;
    let v: Vec<T> = v.iter().map(|&v| T::from_f64(v)).collect::<Option<_>>()?;
    let rounded = |(row, scale): (&[Entry], &Scale)| {
        Some(plus_row(T::default(), row, &coefficients, &v)?.shifted(scale.shift))
    };
    system.rows.iter().zip(scales).map(rounded).collect()
}

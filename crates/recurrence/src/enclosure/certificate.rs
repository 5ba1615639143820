//! The one verified vector that bounds every error.
//!
//! Let `A` have no positive entry off its diagonal, and let `v > 0` have `w = A v > 0`. Then the
//! inverse of `A` has no negative entry, so `|r| <= t w` implies `|A^-1 r| <= t v`.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::factors::Factors;
use super::integer::Integer;
use crate::exact::System;

/// `v` is the solution for a right-hand side of ones, with this many bits after the point.
const PLACES: i32 = 52;
/// The most bits that one refinement is trusted to gain, and how many fewer than it showed on `v`.
const MAX_GAIN: f64 = 44.0;
const CAUTION: f64 = 5.0;

pub(super) struct Certificate {
    pub factors: Factors,
    /// The number that each row was multiplied by.
    pub scales: Vec<f64>,
    /// Integers, held exactly.
    pub v: Vec<f64>,
    /// Computed exactly, and then rounded.
    pub w: Vec<f64>,
    /// A `t` for the scales times `v`. It carries an error from one level to the next.
    pub carried: f64,
    pub gain: u32,
}

/// Whether a size is so far inside the range of doubles that its quotients keep their precision.
fn is_moderate(size: f64) -> bool {
    size.abs() < 1e150
}

impl Certificate {
    /// `None` if the matrix has the wrong signs, or if floating point fails on it.
    pub fn new(system: &System<BigInt>) -> Option<Self> {
        let is_positive = Vec::from_iter(system.coefficients.iter().map(Signed::is_positive));
        let has_the_signs = |(row, entries): (usize, &[(u32, u32)])| {
            entries.iter().all(|&(column, id)| is_positive[id as usize] == (column as usize == row))
        };
        system.rows.iter().enumerate().all(has_the_signs).then_some(())?;
        let doubles: Vec<f64> = system
            .coefficients
            .iter()
            .map(|c| c.to_f64().filter(|c| is_moderate(*c)))
            .collect::<Option<_>>()?;
        let scales = Vec::from_iter(system.scales.iter().map(|&id| doubles[id as usize]));
        let factors = Factors::new(&system.rows, |row, id| doubles[id as usize] / scales[row])?;

        let one = 2f64.powi(PLACES);
        let v = Vec::from_iter(
            factors.solve(vec![1.0; scales.len()]).into_iter().map(|v| (v * one).round()),
        );
        v.iter().all(|&v| v > 0.0 && is_moderate(v)).then_some(())?;
        let w = image::<i128>(system, &v).or_else(|| image::<BigInt>(system, &v))?;
        w.iter().all(|&w| w > 0.0).then_some(())?;

        let error = w
            .iter()
            .zip(&scales)
            .map(|(w, scale)| (w / scale / one - 1.0).abs())
            .fold(0.0, f64::max);
        let gain = (-error.log2() - CAUTION).min(MAX_GAIN) as u32;
        let carried = (0..v.len()).map(|i| scales[i] * v[i] / w[i]).fold(0.0, f64::max);
        (gain >= 2).then_some(Self { factors, scales, v, w, carried, gain })
    }
}

fn image<T: Integer>(system: &System<BigInt>, v: &[f64]) -> Option<Vec<f64>> {
    let coefficients: Vec<T> =
        system.coefficients.iter().map(T::from_long).collect::<Option<_>>()?;
    let v: Vec<T> = v.iter().map(|&v| T::from_f64(v)).collect::<Option<_>>()?;
    let term = |sum: T, &(column, id): &(u32, u32)| {
        sum.plus_product(&coefficients[id as usize], &v[column as usize])
    };
    system.rows.iter().map(|row| row.iter().try_fold(T::default(), term)?.to_f64()).collect()
}

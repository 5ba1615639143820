//! Iterative refinement with exact residuals (Wan, 2006).
//!
//! The solution is always `(sums + A^-1 residuals) / 2^shift`. A round scales both terms up, and
//! moves a floating-point estimate of the second into the first, so the residuals stay short. It
//! costs one solve in doubles and one pass over the entries, at each level.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Zero};

use super::certificate::Certificate;
use super::integer::{Integer, plus_row};
use crate::system::{Problem, System};

/// A bound is made of a few thousand roundings at most, each by a part in 2^53. This covers them.
const ROUNDING: f64 = 1.001;

/// What a refinement has found, in either kind of integer.
pub(super) struct Estimate {
    /// For each level, the sum at each tracked unknown.
    sums: Vec<Vec<BigInt>>,
    pub shift: u64,
    /// For each level, a `t` such that the error is at most `t v / 2^shift`.
    bounds: Vec<f64>,
}

/// An enclosure, times `2^shift`.
pub(super) struct Ball<'a> {
    pub middle: &'a BigInt,
    pub radius: BigInt,
}

pub(super) struct Refinement<T> {
    negated_coefficients: Vec<T>,
    /// For each level, one in each row.
    residuals: Vec<Vec<T>>,
    pub estimate: Estimate,
    /// The greatest residual of the first level, over the scale of its row.
    size: f64,
}

/// The greatest residual of a level, in two measures.
#[derive(Default)]
struct Norms {
    over_scales: f64,
    over_w: f64,
}

impl Estimate {
    /// At an unknown that has `v` in the certificate, and is tracked in this `place`.
    pub fn at(&self, level: usize, place: usize, v: f64) -> Option<Ball<'_>> {
        let bound = self.bounds[level];
        let radius = if bound == 0.0 {
            BigInt::zero()
        } else {
            BigInt::from_f64(bound * v * ROUNDING + 1.0)?
        };
        Some(Ball { middle: &self.sums[level][place], radius })
    }
}

impl<T: Integer> Refinement<T> {
    /// `None` if a number does not fit.
    pub fn new(Problem { system, right, depth }: &Problem<BigInt>, tracked: usize) -> Option<Self> {
        let negated = system.coefficients.iter().map(|c| T::from_long(&-c));
        let values: Vec<T> = right.values.iter().map(T::from_long).collect::<Option<_>>()?;
        let mut residuals = vec![Vec::from_iter(right.ids.iter().map(|&id| values[id].clone()))];
        residuals.resize(*depth, vec![T::default(); system.size()]);
        let estimate = Estimate {
            sums: vec![vec![BigInt::zero(); tracked]; *depth],
            shift: 0,
            bounds: vec![f64::INFINITY; *depth],
        };
        Some(Self {
            negated_coefficients: negated.collect::<Option<_>>()?,
            residuals,
            estimate,
            size: 1.0,
        })
    }

    /// One more round, which gains at `most` so many bits. `None` if a number does not fit, which spoils the refinement.
    pub fn advance(
        &mut self,
        system: &System<BigInt>,
        certificate: &Certificate,
        tracked: &[usize],
        most: u32,
    ) -> Option<()> {
        // Residuals that have grown are given the chance to shrink again.
        let gain = certificate.gain.saturating_sub((self.size / 4.0).log2() as u32).min(most);
        let mut correction = Vec::new();
        let mut bound = 0.0;
        for level in 0..self.residuals.len() {
            self.scale_up(level, gain, &correction, system)?;
            correction = self.correction(level, certificate, most)?;
            let norms = self.subtract(level, &correction, system, certificate)?;

            for (sum, &unknown) in self.estimate.sums[level].iter_mut().zip(tracked) {
                *sum = (std::mem::take(sum) << gain) + correction[unknown].clone().into();
            }
            bound = norms.over_w + bound * certificate.carried;
            self.estimate.bounds[level] = Some(bound).filter(|bound| bound.is_finite())?;
            if level == 0 {
                self.size = norms.over_scales;
            }
        }
        self.estimate.shift += u64::from(gain);
        Some(())
    }

    /// Multiplies the residuals by `2^gain`. What the level before has gained joins them, since
    /// that level is their right-hand side.
    fn scale_up(
        &mut self,
        level: usize,
        gain: u32,
        gained: &[T],
        system: &System<BigInt>,
    ) -> Option<()> {
        let factor = T::from_u64(1 << gain)?;
        for (row, residual) in self.residuals[level].iter_mut().enumerate() {
            *residual = T::default().plus_product(residual, &factor)?;
            if let Some(gained) = gained.get(row) {
                let negated_scale = &self.negated_coefficients[system.scales[row]];
                *residual =
                    std::mem::take(residual).plus_product(negated_scale, &gained.negated()?)?;
            }
        }
        Some(())
    }

    /// `A^-1 residuals`, roughly, as integers.
    fn correction(&self, level: usize, certificate: &Certificate, bits: u32) -> Option<Vec<T>> {
        let rows = self.residuals[level].iter().zip(&certificate.scales);
        let right = rows.map(|(residual, scale)| residual.shifted(scale.shift) / scale.rest);
        let solution = certificate.solve(right.collect(), bits)?;
        solution.iter().map(|value| T::from_f64(value.round())).collect()
    }

    /// Takes `A correction` from the residuals, exactly.
    fn subtract(
        &mut self,
        level: usize,
        correction: &[T],
        system: &System<BigInt>,
        certificate: &Certificate,
    ) -> Option<Norms> {
        let mut norms = Norms::default();
        let rows = self.residuals[level].iter_mut().zip(system.rows.iter());
        for (row, (residual, entries)) in rows.enumerate() {
            let before = std::mem::take(residual);
            *residual = plus_row(before, entries, &self.negated_coefficients, correction)?;
            let scale = certificate.scales[row];
            let size = residual.shifted(scale.shift).abs();
            norms.over_scales = norms.over_scales.max(size / scale.rest);
            norms.over_w = norms.over_w.max(size / certificate.w[row]);
        }
        Some(norms)
    }
}

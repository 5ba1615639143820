//! Iterative refinement with exact residuals.
//!
//! The solution is always `(sums + A^-1 residuals) / 2^shift`. A round moves a floating-point
//! estimate of the second term into the first, and scales both up, so the residuals stay short.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Zero};

use super::certificate::Certificate;
use super::integer::Integer;
use crate::exact::{Right, System};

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

impl Estimate {
    /// The middle and the radius, over `2^shift`, at an unknown that has `v` and is tracked in `place`.
    pub fn at(&self, level: usize, place: usize, v: f64) -> Option<(&BigInt, BigInt)> {
        let radius = if self.bounds[level] == 0.0 {
            BigInt::zero()
        } else {
            BigInt::from_f64(self.bounds[level] * v * ROUNDING + 1.0)?
        };
        Some((&self.sums[level][place], radius))
    }
}

pub(super) struct Refinement<T> {
    negated: Vec<T>,
    residuals: Vec<Vec<T>>,
    pub estimate: Estimate,
    /// The greatest residual of the first level, over the scale of its row.
    size: f64,
}

impl<T: Integer> Refinement<T> {
    pub fn new(
        system: &System<BigInt>,
        right: &Right<BigInt>,
        depth: usize,
        tracked: usize,
    ) -> Option<Self> {
        let values: Vec<T> = right.values.iter().map(T::from_long).collect::<Option<_>>()?;
        let mut residuals =
            vec![Vec::from_iter(right.ids.iter().map(|&id| values[id as usize].clone()))];
        residuals.resize(depth, vec![T::default(); right.ids.len()]);
        let estimate = Estimate {
            sums: vec![vec![BigInt::zero(); tracked]; depth],
            shift: 0,
            bounds: vec![f64::INFINITY; depth],
        };
        Some(Self {
            negated: system
                .coefficients
                .iter()
                .map(|c| T::from_long(&-c))
                .collect::<Option<_>>()?,
            residuals,
            estimate,
            size: 1.0,
        })
    }

    /// One more round. `None` if a number does not fit, which spoils the refinement.
    pub fn advance(
        &mut self,
        system: &System<BigInt>,
        certificate: &Certificate,
        tracked: &[usize],
    ) -> Option<()> {
        // Residuals that have grown are given the chance to shrink again.
        let gain = certificate.gain.saturating_sub((self.size / 4.0).log2() as u32);
        let (factor, mut before, mut bound) = (T::from_u64(1 << gain)?, Vec::<T>::new(), 0.0);
        for (level, residuals) in self.residuals.iter_mut().enumerate() {
            for (row, residual) in residuals.iter_mut().enumerate() {
                *residual = T::default().plus_product(residual, &factor)?;
                if let Some(negated) = before.get(row) {
                    *residual = std::mem::take(residual)
                        .plus_product(&self.negated[system.scales[row] as usize], negated)?;
                }
            }
            let right = residuals
                .iter()
                .zip(&certificate.scales)
                .map(|(residual, scale)| Some(residual.to_f64()? / scale));
            let change = certificate.factors.solve(right.collect::<Option<_>>()?);
            let exact: Vec<T> =
                change.iter().map(|change| T::from_f64(change.round())).collect::<Option<_>>()?;
            let (mut size, mut own) = (0f64, 0f64);
            for (row, (residual, entries)) in
                residuals.iter_mut().zip(system.rows.iter()).enumerate()
            {
                let term = |sum: T, &(column, id): &(u32, u32)| {
                    sum.plus_product(&self.negated[id as usize], &exact[column as usize])
                };
                *residual = entries.iter().try_fold(std::mem::take(residual), term)?;
                let rounded = residual.to_f64()?.abs();
                (size, own) = (
                    size.max(rounded / certificate.scales[row]),
                    own.max(rounded / certificate.w[row]),
                );
            }
            for (sum, &unknown) in self.estimate.sums[level].iter_mut().zip(tracked) {
                *sum = (std::mem::take(sum) << gain) + exact[unknown].clone().into();
            }
            bound = own + bound * certificate.carried;
            self.estimate.bounds[level] = Some(bound).filter(|bound| bound.is_finite())?;
            self.size = if level == 0 { size } else { self.size };
            if level + 1 < self.estimate.sums.len() {
                before = change
                    .iter()
                    .map(|change| T::from_f64(-change.round()))
                    .collect::<Option<_>>()?;
            }
        }
        self.estimate.shift += u64::from(gain);
        Some(())
    }
}

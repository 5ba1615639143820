//! Bareiss's elimination, in which every division is exact.

use super::ring::Ring;
use crate::solver::Result;
use crate::{Monitor, SolveError};

/// Solves the dense system whose rows end in their right-hand side. Returns numerators, and their
/// denominator.
pub(super) fn solve<R: Ring>(mut rows: Vec<Vec<R>>, monitor: &Monitor) -> Result<(Vec<R>, R)> {
    let size = rows.len();
    let exactly = |dividend: R, divisor: &R| dividend.divided_by(divisor).expect("a minor divides");
    let mut previous = R::one();
    for k in 0..size {
        let candidates = (k..size).filter(|&row| !rows[row][k].is_zero());
        let shortest =
            candidates.min_by_key(|&row| rows[row][k].bits()).ok_or(SolveError::Singular)?;
        rows.swap(k, shortest);
        let (pivot, lower) = rows[k..].split_first_mut().expect("k is below the size");
        for row in lower {
            monitor.report("closing", k, Some(size))?;
            let factor = -row[k].clone();
            for j in k + 1..=size {
                row[j] = exactly(R::dot(&[(&pivot[k], &row[j]), (&factor, &pivot[j])]), &previous);
            }
        }
        previous = pivot[k].clone();
    }
    let mut numerators = vec![R::zero(); size];
    for (k, row) in rows.iter().enumerate().rev() {
        let known = R::dot(&Vec::from_iter(row[k + 1..size].iter().zip(&numerators[k + 1..])));
        numerators[k] = if k + 1 == size {
            row[size].clone()
        } else {
            exactly(row[size].times(&previous) + -known, &row[k])
        };
    }
    Ok((numerators, previous))
}

//! Bareiss's elimination, in which every division is exact.

use num_bigint::BigInt;
use num_traits::Zero;
use walkform_core::{Scalar, over_one_denominator};

use super::ring::Ring;
use crate::solver::Result;
use crate::{Matrix, Monitor, SolveError};

/// The solution, if the system is dense and has only fractions. This needs no gcd at each step.
pub(crate) fn solve_fractions(
    matrix: &Matrix,
    right: &[Scalar],
    monitor: &Monitor,
) -> Result<Option<Vec<Scalar>>> {
    let size = matrix.size();
    if (0..size).map(|row| matrix.ids(row).len()).sum::<usize>() * 2 <= size * size {
        return Ok(None);
    }
    let Some((right, below)) = over_one_denominator(right) else { return Ok(None) };
    let in_integers = |(row, right): (usize, BigInt)| {
        let mut entries = vec![Scalar::zero(); size];
        matrix.row(row).for_each(|(column, value)| entries[column] = value.clone());
        let (entries, scale) = over_one_denominator(&entries)?;
        Some([entries, vec![right * scale]].concat())
    };
    let Some(rows) = right.into_iter().enumerate().map(in_integers).collect() else {
        return Ok(None);
    };
    let (numerators, determinant) = solve(rows, monitor)?;
    Ok(Some(BigInt::all_over(&numerators, &(determinant * below))))
}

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

//! Solving the closing equations.
//!
//! Most of those for special states hold plain numbers, and Gauss's elimination removes them. The others
//! hold sequences at the size, which do not cancel from a quotient, and go by Cramer's rule.

use num_traits::{One, Zero};
use walkform_core::{Ring, Scalar};

use crate::error::{Error, Result};

/// Each term of a determinant is worked out when a formula is checked or is given values.
const MAX_EQUATIONS: usize = 8;

/// Each unknown is its numerator over the determinant.
pub(super) struct Cramer {
    pub numerators: Vec<Scalar>,
    pub determinant: Scalar,
}

/// Solves the square system whose `rows` end in their right-hand side.
pub(super) fn cramer(
    mut rows: Vec<Vec<Scalar>>,
    is_plain: impl Fn(&Scalar) -> bool,
) -> Result<Cramer> {
    let size = rows.len();
    let mut open = Vec::from_iter(0..size);
    let mut pivots = Vec::new();
    while let Some((row, column)) = plain_pivot(&rows, &open, &is_plain) {
        let pivot = rows.remove(row);
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry = &*entry - own * &factor);
        }
        open.retain(|own| *own != column);
        pivots.push((column, pivot));
    }
    if open.len() > MAX_EQUATIONS {
        return Err(Error::limit(format!(
            "this passes the limit of {MAX_EQUATIONS} on the closing equations of a formula"
        )));
    }

    for entry in rows.iter_mut().flatten().filter(|entry| entry.has_kernels()) {
        *entry = entry.with_sequences_joined()?;
    }
    // The determinant with the right-hand side in place of one column.
    let replacing = |column: usize| {
        let entries = |row: &Vec<Scalar>| {
            Vec::from_iter(
                open.iter().map(|&own| row[if own == column { size } else { own }].clone()),
            )
        };
        Scalar::determinant(&Vec::from_iter(rows.iter().map(entries)))
    };
    let (mut numerators, mut determinant) = (vec![Scalar::zero(); size], Scalar::one());
    if rows.iter().any(|row| !row[size].is_zero()) {
        determinant = replacing(size)?;
        for &column in &open {
            numerators[column] = replacing(column)?;
        }
    }
    for (column, pivot) in pivots.into_iter().rev() {
        let known = Scalar::dot(pivot.iter().zip(&numerators));
        numerators[column] = (&pivot[size] * &determinant - known) / &pivot[column];
    }
    Ok(Cramer { numerators, determinant })
}

/// An entry whose row or column is all plain, so that removing it multiplies no two sequences. A
/// number is preferred, since it vanishes for no value of a symbol.
fn plain_pivot(
    rows: &[Vec<Scalar>],
    open: &[usize],
    is_plain: impl Fn(&Scalar) -> bool,
) -> Option<(usize, usize)> {
    let plain_rows =
        Vec::from_iter(rows.iter().map(|row| open.iter().all(|&own| is_plain(&row[own]))));
    let in_column = |&column: &usize| {
        let is_plain_column = rows.iter().all(|row| is_plain(&row[column]));
        let plain_rows = &plain_rows;
        (0..rows.len())
            .filter(move |&row| is_plain_column || plain_rows[row])
            .map(move |row| (row, column))
    };
    let entries =
        open.iter().flat_map(in_column).filter(|&(row, column)| !rows[row][column].is_zero());
    entries.min_by_key(|&(row, column)| rows[row][column].as_rational().is_none())
}

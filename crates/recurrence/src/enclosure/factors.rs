//! The sparse factorisation in floating point. Nothing rests on its accuracy.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Llt, Lu};
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{MatMut, Side};

use crate::matrix::Rows;

/// How far from symmetric a weighted matrix may be, and how far its weights may range.
const ASYMMETRY: f64 = 1e-12;
const WEIGHTS: std::ops::Range<f64> = 1e-200..1e200;

pub(super) enum Factors {
    /// Of the rows times these weights. A reversible walk has them, and needs far less fill.
    Cholesky(Llt<u32, f64>, Vec<f64>),
    /// Of the transpose, whose diagonal dominates its columns and so supplies the pivots.
    Transposed(Box<Lu<u32, f64>>),
}

impl Factors {
    /// Factors the matrix with `entry(row, id)` where `rows` has that id.
    pub fn new(rows: &Rows, entry: impl Fn(usize, u32) -> f64) -> Option<Self> {
        let weights = symmetrising(rows, &entry);
        let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for (row, entries) in rows.iter().enumerate() {
            for &(column, id) in
                entries.iter().filter(|entry| weights.is_none() || entry.0 as usize <= row)
            {
                columns.push(column);
                values.push(entry(row, id) * weights.as_ref().map_or(1.0, |weights| weights[row]));
            }
            starts.push(u32::try_from(columns.len()).ok()?);
        }
        let transpose = SparseColMat::new(
            SymbolicSparseColMat::new_checked(rows.len(), rows.len(), starts, None, columns),
            values,
        );
        Some(match weights {
            Some(weights) => Self::Cholesky(transpose.sp_cholesky(Side::Upper).ok()?, weights),
            None => Self::Transposed(Box::new(transpose.sp_lu().ok()?)),
        })
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let size = right.len();
        match self {
            Self::Cholesky(factors, weights) => {
                right.iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight);
                factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut right, size, 1));
            }
            Self::Transposed(factors) => factors
                .solve_transpose_in_place(MatMut::from_column_major_slice_mut(&mut right, size, 1)),
        }
        right
    }
}

/// Weights for the rows that make the matrix symmetric, if there are any.
fn symmetrising(rows: &Rows, entry: &impl Fn(usize, u32) -> f64) -> Option<Vec<f64>> {
    let (mut weights, mut queue) = (vec![0.0; rows.len()], std::collections::VecDeque::new());
    for root in 0..rows.len() {
        if weights[root] == 0.0 {
            weights[root] = 1.0;
            queue.push_back(root);
        }
        while let Some(row) = queue.pop_front() {
            for &(column, id) in &rows[row] {
                let (column, back) = (column as usize, &rows[column as usize]);
                let (_, back) =
                    back[back.binary_search_by_key(&(row as u32), |entry| entry.0).ok()?];
                let weight = Some(weights[row] * (entry(row, id) / entry(column, back)))
                    .filter(|weight| WEIGHTS.contains(weight))?;
                if weights[column] == 0.0 {
                    weights[column] = weight;
                    queue.push_back(column);
                }
                ((weight / weights[column] - 1.0).abs() < ASYMMETRY).then_some(())?;
            }
        }
    }
    Some(weights)
}

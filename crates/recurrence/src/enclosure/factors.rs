//! The sparse factorisation in floating point. Nothing rests on its accuracy.
//!
//! Its cost is that of the fill: on a plane grid of n unknowns, about n^1.5 operations.

use std::collections::VecDeque;

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Llt;
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{MatMut, Side};

use super::dense_lu::Gauss;
use super::fronts::{Fronts, Lu};
use crate::pool::Id;
use crate::rows::Rows;
use crate::threads::Threads;

/// How far from symmetric a weighted matrix may be, and how far its weights may range.
const ASYMMETRY: f64 = 1e-12;
const WEIGHTS: std::ops::Range<f64> = 1e-200..1e200;

pub(super) enum Factors {
    /// Of the rows times these weights. A reversible walk has them, and needs half the memory.
    Cholesky(Llt<u32, f64>, Vec<f64>),
    Lu(Lu<f64>),
}

impl Factors {
    /// Factors the matrix that has `value(row, id)` where `rows` has that id.
    pub fn new(rows: &Rows, value: impl Fn(usize, Id) -> f64 + Sync) -> Option<Self> {
        let Some(weights) = symmetrising_weights(rows, &value) else {
            let fronts = Fronts::new(rows).filter(|own| own.fit(size_of::<f64>()))?;
            let factor = || Lu::new(fronts, rows, |row, entry| value(row, entry.id), &Gauss);
            return Threads::with_pool(factor).map(Self::Lu);
        };
        let half = upper_half(rows, |row, id| value(row, id) * weights[row])?;
        Some(Self::Cholesky(Threads::with_pool(|| half.sp_cholesky(Side::Upper)).ok()?, weights))
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Cholesky(factors, weights) => {
                right.iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight);
                let column = MatMut::from_column_major_slice_mut(&mut right, weights.len(), 1);
                Threads::with_pool(|| factors.solve_in_place(column));
            }
            Self::Lu(factors) => factors.solve_in_place(&mut right),
        }
        right
    }
}

/// The columns of a symmetric matrix, down to the diagonal.
fn upper_half(rows: &Rows, value: impl Fn(usize, Id) -> f64) -> Option<SparseColMat<u32, f64>> {
    let mut starts = vec![0];
    let (mut indices, mut values) = (Vec::new(), Vec::new());
    for (row, entries) in rows.iter().enumerate() {
        for entry in entries.iter().filter(|own| own.column() <= row) {
            indices.push(entry.column() as u32);
            values.push(value(row, entry.id));
        }
        starts.push(u32::try_from(indices.len()).ok()?);
    }
    let shape = SymbolicSparseColMat::new_checked(rows.len(), rows.len(), starts, None, indices);
    Some(SparseColMat::new(shape, values))
}

/// Weights for the rows that make the matrix symmetric, if there are any. Detailed balance fixes
/// each from a neighbour's, in a breadth-first search.
fn symmetrising_weights(rows: &Rows, value: &impl Fn(usize, Id) -> f64) -> Option<Vec<f64>> {
    let mut weights = vec![0.0; rows.len()];
    let mut queue = VecDeque::new();
    for root in 0..rows.len() {
        if weights[root] == 0.0 {
            weights[root] = 1.0;
            queue.push_back(root);
        }
        while let Some(row) = queue.pop_front() {
            for entry in &rows[row] {
                let other = entry.column();
                let back = rows[other].binary_search_by_key(&row, |own| own.column()).ok()?;
                let weight =
                    weights[row] * (value(row, entry.id) / value(other, rows[other][back].id));
                if weights[other] == 0.0 {
                    weights[other] = weight;
                    queue.push_back(other);
                }
                let agrees = (weight / weights[other] - 1.0).abs() < ASYMMETRY;
                if !WEIGHTS.contains(&weight) || !agrees {
                    return None;
                }
            }
        }
    }
    Some(weights)
}

//! The elimination of a front in doubles, by halves, so that most of the work is in products of matrices.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place,
};
use faer::{Accum, MatMut, Par};

use super::fronts::{Elimination, Front};

/// A smaller matrix is eliminated entry by entry.
const BLOCKED_SIZE: usize = 16;
/// A smaller matrix is eliminated by one thread.
const SHARED_SIZE: usize = 256;

/// Gauss's, with no exchange of rows.
pub(super) struct Gauss;

impl Elimination<f64> for Gauss {
    fn eliminate(&self, front: &Front, dense: &mut [f64]) -> Option<()> {
        let size = front.unknowns.len();
        eliminate(MatMut::from_column_major_slice_mut(dense, size, size), front.pivots);
        for (place, column) in dense.chunks_mut(size).enumerate() {
            if place < front.pivots {
                let pivot = column[place];
                negate(column);
                column[place] = pivot.recip();
            } else {
                negate(&mut column[..front.pivots]);
            }
        }
        Some(())
    }
}

fn negate(entries: &mut [f64]) {
    entries.iter_mut().for_each(|own| *own = -*own);
}

/// Puts L and U in the first rows and columns of the `matrix`, and the Schur complement in the rest.
fn eliminate(matrix: MatMut<f64>, pivots: usize) {
    if matrix.nrows() < BLOCKED_SIZE {
        return eliminate_by_entries(matrix, pivots);
    }
    let threads =
        if matrix.nrows() < SHARED_SIZE { Par::Seq } else { faer::get_global_parallelism() };
    let (mut corner, mut top, mut left, rest) = matrix.split_at_mut(pivots, pivots);
    if pivots > 1 {
        let half = pivots / 2;
        eliminate(corner.as_mut(), half);
        eliminate(corner.as_mut().get_mut(half.., half..), pivots - half);
    }
    solve_unit_lower_triangular_in_place(corner.as_ref(), top.as_mut(), threads);
    solve_lower_triangular_in_place(corner.transpose(), left.as_mut().transpose_mut(), threads);
    matmul(rest, Accum::Add, left, top, -1.0, threads);
}

fn eliminate_by_entries(mut matrix: MatMut<f64>, pivots: usize) {
    for pivot in 0..pivots {
        for row in pivot + 1..matrix.nrows() {
            let multiple = matrix[(row, pivot)] / matrix[(pivot, pivot)];
            matrix[(row, pivot)] = multiple;
            for column in pivot + 1..matrix.ncols() {
                matrix[(row, column)] -= multiple * matrix[(pivot, column)];
            }
        }
    }
}

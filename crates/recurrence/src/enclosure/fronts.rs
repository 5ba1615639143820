//! The LU factorisation of a walk that is not reversible, in floating point. Nothing rests on its accuracy.
//!
//! An M-matrix needs no exchange of rows. So its factors have the shape of Cholesky's for the matrix plus its
//! transpose, which is far sparser than the shape that a general sparse LU must allow for. `faer` finds that
//! shape, and it is filled by the multifrontal method (Duff and Reid, 1983): a *front* is a small dense matrix, which
//! eliminates some unknowns and leaves the rest of itself to a later front.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place,
};
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::{Accum, MatMut, Par, Side};

use crate::memory::copies_that_fit;
use crate::pool::Id;
use crate::rows::Rows;

/// A smaller matrix is eliminated entry by entry.
const BLOCKED_SIZE: usize = 16;
/// A smaller matrix is eliminated by one thread.
const SHARED_SIZE: usize = 256;

/// The factors, in the order of elimination.
pub(super) struct Fronts(Vec<Front>);

struct Front {
    /// Its own pivots come first. All are in the order of elimination.
    unknowns: Vec<u32>,
    pivots: usize,
    /// The whole column of each pivot, and then the rows of the pivots in each other column.
    factors: Vec<f64>,
}

/// What a front has left to a later one: a square matrix on its unknowns that were no pivots.
#[derive(Clone)]
struct Remainder {
    front: usize,
    columns: Vec<f64>,
}

impl Fronts {
    /// Factors the matrix that has `value(row, id)` where `rows` has that id. `None` if it is diagonal,
    /// or if the factors would not fit in memory.
    pub fn new(rows: &Rows, value: impl Fn(usize, Id) -> f64) -> Option<Self> {
        let columns = rows.transposed(rows.len());
        let mut fronts = unfilled_fronts(rows, &columns)?;
        let kept: usize = fronts.iter().map(Front::entries).sum();
        let largest = fronts.iter().map(|front| front.unknowns.len().pow(2)).max()?;
        copies_that_fit(((kept + 2 * largest) * size_of::<f64>()) as f64, 1).ok()?;

        let mut owners = vec![0; rows.len()];
        for (number, front) in fronts.iter().enumerate() {
            front.unknowns[..front.pivots].iter().for_each(|&own| owners[own as usize] = number);
        }

        let mut waiting: Vec<Vec<Remainder>> = vec![Vec::new(); fronts.len()];
        let mut places = vec![0; rows.len()];
        for number in 0..fronts.len() {
            let Front { unknowns, pivots, .. } = &fronts[number];
            let size = unknowns.len();
            for (place, &unknown) in unknowns.iter().enumerate() {
                places[unknown as usize] = place;
            }
            // An entry belongs to the first front that has its row or its column as a pivot.
            let mut dense = vec![0.0; size * size];
            for (place, &pivot) in unknowns[..*pivots].iter().enumerate() {
                let pivot = pivot as usize;
                for entry in rows[pivot].iter().filter(|own| owners[own.column()] >= number) {
                    dense[places[entry.column()] * size + place] += value(pivot, entry.id);
                }
                for entry in columns[pivot].iter().filter(|own| owners[own.column()] > number) {
                    dense[place * size + places[entry.column()]] += value(entry.column(), entry.id);
                }
            }
            for remainder in std::mem::take(&mut waiting[number]) {
                let others = fronts[remainder.front].others().iter();
                remainder.add_to(
                    &mut dense,
                    size,
                    &Vec::from_iter(others.map(|&own| places[own as usize])),
                );
            }

            let columns = fronts[number].fill(dense);
            if let Some(&next) = fronts[number].others().first() {
                waiting[owners[next as usize]].push(Remainder { front: number, columns });
            }
        }
        Some(Self(fronts))
    }

    /// Turns a right-hand side into the solution.
    pub fn solve_in_place(&self, x: &mut [f64]) {
        let mut local = Vec::new();
        let mut visit = |front: &Front, step: fn(&Front, &mut [f64])| {
            local.clear();
            local.extend(front.unknowns.iter().map(|&own| x[own as usize]));
            step(front, &mut local);
            front.unknowns.iter().zip(&local).for_each(|(&own, &value)| x[own as usize] = value);
        };
        self.0.iter().for_each(|front| visit(front, Front::forward));
        self.0.iter().rev().for_each(|front| visit(front, Front::backward));
    }
}

impl Front {
    fn others(&self) -> &[u32] {
        &self.unknowns[self.pivots..]
    }

    /// The number of its factors.
    fn entries(&self) -> usize {
        (self.unknowns.len() + self.others().len()) * self.pivots
    }

    /// Eliminates the pivots of a `dense` matrix, keeps the factors, and gives the columns that remain.
    fn fill(&mut self, mut dense: Vec<f64>) -> Vec<f64> {
        let (size, others) = (self.unknowns.len(), self.others().len());
        eliminate(MatMut::from_column_major_slice_mut(&mut dense, size, size), self.pivots);
        let (of_pivots, of_others) = dense.split_at(size * self.pivots);
        self.factors.reserve_exact(self.entries());
        self.factors.extend_from_slice(of_pivots);
        let mut remaining = Vec::with_capacity(others * others);
        for column in of_others.chunks(size) {
            self.factors.extend_from_slice(&column[..self.pivots]);
            remaining.extend_from_slice(&column[self.pivots..]);
        }
        remaining
    }

    /// Its part of the solve with L, whose diagonal is 1, on the values `x` of its unknowns.
    fn forward(&self, x: &mut [f64]) {
        for (pivot, column) in self.factors.chunks(x.len()).take(self.pivots).enumerate() {
            let value = x[pivot];
            subtract_multiple(&mut x[pivot + 1..], &column[pivot + 1..], value);
        }
    }

    /// Its part of the solve with U.
    fn backward(&self, x: &mut [f64]) {
        let (of_pivots, of_others) = self.factors.split_at(x.len() * self.pivots);
        let (own, others) = x.split_at_mut(self.pivots);
        for (column, &value) in of_others.chunks(self.pivots).zip(&*others) {
            subtract_multiple(own, column, value);
        }
        for (pivot, column) in of_pivots.chunks(self.unknowns.len()).enumerate().rev() {
            let value = own[pivot] / column[pivot];
            own[pivot] = value;
            subtract_multiple(&mut own[..pivot], column, value);
        }
    }
}

impl Remainder {
    /// Adds it to a `dense` matrix of this `size`, in which its unknowns have these `places`.
    fn add_to(&self, dense: &mut [f64], size: usize, places: &[usize]) {
        for (column, &place) in self.columns.chunks(places.len()).zip(places) {
            let target = &mut dense[place * size..][..size];
            column.iter().zip(places).for_each(|(value, &place)| target[place] += value);
        }
    }
}

fn subtract_multiple(x: &mut [f64], column: &[f64], times: f64) {
    x.iter_mut().zip(column).for_each(|(own, entry)| *own -= entry * times);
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

/// The supernodes of the matrix plus its transpose, in an order of approximately minimum degree.
fn unfilled_fronts(rows: &Rows, columns: &Rows) -> Option<Vec<Front>> {
    let (mut starts, mut indices, mut neighbours) = (vec![0], Vec::new(), Vec::new());
    for (unknown, (row, column)) in rows.iter().zip(columns.iter()).enumerate() {
        let earlier = row.iter().chain(column).filter(|own| own.column() <= unknown);
        neighbours.extend(earlier.map(|own| own.column() as u32));
        neighbours.sort_unstable();
        neighbours.dedup();
        indices.append(&mut neighbours);
        starts.push(u32::try_from(indices.len()).ok()?);
    }
    let half = SymbolicSparseColMat::new_checked(rows.len(), rows.len(), starts, None, indices);
    let in_supernodes = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        ..Default::default()
    };
    let analysis = factorize_symbolic_cholesky(
        half.as_ref(),
        Side::Upper,
        SymmetricOrdering::Amd,
        in_supernodes,
    )
    .ok()?;
    let SymbolicCholeskyRaw::Supernodal(shape) = analysis.raw() else { return None };
    let (order, _) = analysis.perm()?.arrays();
    let front = |number: usize| {
        let pivots = shape.supernode_begin()[number]..shape.supernode_end()[number];
        let ranks = pivots.clone().chain(shape.supernode(number).pattern().iter().copied());
        let unknowns = ranks.map(|rank| order[rank as usize]).collect();
        Front { unknowns, pivots: pivots.len(), factors: Vec::new() }
    };
    Some((0..shape.n_supernodes()).map(front).collect())
}

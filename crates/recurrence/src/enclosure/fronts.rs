//! The sparse LU factorisation of an M-matrix, in any kind of floating point.
//!
//! An M-matrix needs no exchange of rows. So its factors have the shape of Cholesky's for the matrix plus its
//! transpose, which is far sparser than the shape that a general sparse LU must allow for. `faer` finds that
//! shape, and it is filled by the multifrontal method (Duff and Reid, 1983): a *front* is a small dense matrix, which
//! eliminates some unknowns and leaves the rest of itself to a later front.

use std::sync::Arc;

use faer::Side;
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};

use crate::memory::copies_that_fit;
use crate::positive::{Float, add_multiple};
use crate::rows::{Entry, Rows};

pub(super) struct Front {
    /// Its own pivots come first. All are in the order of elimination.
    pub unknowns: Vec<u32>,
    pub pivots: usize,
}

/// What is done to each front.
pub(super) trait Elimination<T> {
    /// Turns the rows and the columns of the pivots in a `dense` matrix, which is stored by columns, into the
    /// factors, and the rest into what remains. A pivot is left as its reciprocal, and the other factors negated.
    fn eliminate(&self, front: &Front, dense: &mut [T]) -> Option<()>;
}

/// The shape of the factors.
pub(super) struct Fronts(Vec<Front>);

pub(super) struct Lu<T> {
    fronts: Arc<Fronts>,
    /// For each front, the whole column of each pivot, and then the rows of the pivots in each other column.
    factors: Vec<Vec<T>>,
}

/// What a front has left to a later one: a square matrix on its unknowns that were no pivots.
#[derive(Clone)]
struct Remainder<'a, T> {
    unknowns: &'a [u32],
    columns: Vec<T>,
}

impl Fronts {
    /// `None` if the matrix with these `rows` is diagonal.
    pub fn new(rows: &Rows) -> Option<Arc<Self>> {
        Some(Arc::new(Self(supernodes(rows, &rows.transposed(rows.len()))?)))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Front> {
        self.0.iter()
    }

    /// Whether the factors fit in memory, if a number takes so many `bytes`.
    pub fn fit(&self, bytes: usize) -> bool {
        let kept: usize = self.iter().map(Front::entries).sum();
        let largest = self.iter().map(|front| front.unknowns.len().pow(2)).max().unwrap_or(0);
        copies_that_fit((kept + 2 * largest) as f64 * bytes as f64, 1).is_ok()
    }

    /// For each of so many unknowns, the front that has it as a pivot.
    fn owners(&self, count: usize) -> Vec<usize> {
        let mut owners = vec![0; count];
        for (number, front) in self.iter().enumerate() {
            front.unknowns[..front.pivots].iter().for_each(|&own| owners[own as usize] = number);
        }
        owners
    }
}

impl<T: Float> Lu<T> {
    /// Factors the matrix that has `value(row, entry)` for each entry of these `rows`, whose `fronts` are given.
    pub fn new(
        fronts: Arc<Fronts>,
        rows: &Rows,
        value: impl Fn(usize, Entry) -> T,
        elimination: &impl Elimination<T>,
    ) -> Option<Self> {
        let (columns, owners) = (rows.transposed(rows.len()), fronts.owners(rows.len()));
        let mut waiting: Vec<Vec<Remainder<T>>> = vec![Vec::new(); fronts.0.len()];
        let mut places = vec![0; rows.len()];
        let mut factors = Vec::new();
        for (number, front) in fronts.iter().enumerate() {
            let size = front.unknowns.len();
            for (place, &unknown) in front.unknowns.iter().enumerate() {
                places[unknown as usize] = place;
            }

            // An entry belongs to the first front that has its row or its column as a pivot.
            let mut dense = vec![T::nothing(); size * size];
            for (place, &pivot) in front.unknowns[..front.pivots].iter().enumerate() {
                let pivot = pivot as usize;
                for &entry in rows[pivot].iter().filter(|own| owners[own.column()] >= number) {
                    dense[places[entry.column()] * size + place] = value(pivot, entry);
                }
                for entry in columns[pivot].iter().filter(|own| owners[own.column()] > number) {
                    let row = entry.column();
                    dense[place * size + places[row]] = value(row, Entry::new(pivot, entry.id));
                }
            }
            for remainder in std::mem::take(&mut waiting[number]) {
                remainder.add_to(&mut dense, size, &places);
            }

            elimination.eliminate(front, &mut dense)?;
            let (own, remainder) = front.parts(&dense);
            factors.push(own);
            if let Some(&next) = front.others().first() {
                waiting[owners[next as usize]].push(remainder);
            }
        }
        Some(Self { fronts, factors })
    }

    /// Turns a right-hand side into the solution.
    pub fn solve_in_place(&self, x: &mut [T]) {
        let mut local = Vec::new();
        let mut visit = |number: usize, step: fn(&Front, &[T], &mut [T])| {
            let front = &self.fronts.0[number];
            local.extend(front.unknowns.iter().map(|&own| x[own as usize].clone()));
            step(front, &self.factors[number], &mut local);
            for (&unknown, value) in front.unknowns.iter().zip(local.drain(..)) {
                x[unknown as usize] = value;
            }
        };
        (0..self.factors.len()).for_each(|number| visit(number, Front::forward));
        (0..self.factors.len()).rev().for_each(|number| visit(number, Front::backward));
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

    /// The factors in its `dense` matrix, once that is eliminated, and what remains.
    fn parts<T: Clone>(&self, dense: &[T]) -> (Vec<T>, Remainder<'_, T>) {
        let (of_pivots, of_others) = dense.split_at(self.unknowns.len() * self.pivots);
        let mut factors = Vec::with_capacity(self.entries());
        let mut columns = Vec::with_capacity(self.others().len().pow(2));
        factors.extend_from_slice(of_pivots);
        for column in of_others.chunks(self.unknowns.len()) {
            factors.extend_from_slice(&column[..self.pivots]);
            columns.extend_from_slice(&column[self.pivots..]);
        }
        (factors, Remainder { unknowns: self.others(), columns })
    }

    /// Its part of the solve with L, whose diagonal is 1, on the values `x` of its unknowns.
    fn forward<T: Float>(&self, factors: &[T], x: &mut [T]) {
        for (pivot, column) in factors.chunks(x.len()).take(self.pivots).enumerate() {
            let (solved, later) = x.split_at_mut(pivot + 1);
            add_multiple(later, &column[pivot + 1..], &solved[pivot]);
        }
    }

    /// Its part of the solve with U.
    fn backward<T: Float>(&self, factors: &[T], x: &mut [T]) {
        let (of_pivots, of_others) = factors.split_at(x.len() * self.pivots);
        let (own, others) = x.split_at_mut(self.pivots);
        for (column, value) in of_others.chunks(self.pivots).zip(&*others) {
            add_multiple(own, column, value);
        }
        for (pivot, column) in of_pivots.chunks(self.unknowns.len()).enumerate().rev() {
            own[pivot] = own[pivot].times(&column[pivot]);
            let (earlier, solved) = own.split_at_mut(pivot);
            add_multiple(earlier, column, &solved[0]);
        }
    }
}

impl<T: Float> Remainder<'_, T> {
    /// Adds it to a `dense` matrix of this `size`, in which the unknowns have these `places`.
    fn add_to(&self, dense: &mut [T], size: usize, places: &[usize]) {
        let places = Vec::from_iter(self.unknowns.iter().map(|&own| places[own as usize]));
        for (column, &place) in self.columns.chunks(places.len()).zip(&places) {
            let target = &mut dense[place * size..][..size];
            for (value, &place) in column.iter().zip(&places) {
                target[place] = target[place].plus(value);
            }
        }
    }
}

/// The supernodes of the matrix plus its transpose, in an order of approximately minimum degree.
fn supernodes(rows: &Rows, columns: &Rows) -> Option<Vec<Front>> {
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
        Front { unknowns, pivots: pivots.len() }
    };
    Some((0..shape.n_supernodes()).map(front).collect())
}

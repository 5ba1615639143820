//! Sparse matrices, stored by rows.

use num_traits::Zero;
use walkform_core::Scalar;

use crate::pool::{Id, Pool};
use crate::rows::{Entry, Rows};

/// The coefficients of a sparse system: a row for each equation, a column for each unknown.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub(crate) rows: Rows,
    pub(crate) pool: Pool,
    /// The coordinates of each unknown, end to end.
    pub(crate) positions: Vec<i64>,
}

impl Matrix {
    /// The matrix with these rows of `(column, coefficient)`.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = (usize, Scalar)>>,
    ) -> Self {
        let mut matrix = Self::default();
        for row in rows {
            let entries = row.into_iter().map(|(column, c)| Entry::new(column, matrix.id(&c)));
            let mut entries = Vec::from_iter(entries);
            matrix.push_row(&mut entries);
        }
        matrix
    }

    /// A matrix with no rows yet, whose ids are those of `pool`.
    pub fn over(pool: Pool) -> Self {
        Self { pool, ..Self::default() }
    }

    /// Makes room for the entries of an `other`, and a diagonal.
    pub fn reserve_like(&mut self, other: &Self) {
        self.rows.reserve_like(&other.rows);
    }

    /// The number by which [`Matrix::push_row`] knows `coefficient`.
    pub fn id(&mut self, coefficient: &Scalar) -> Id {
        self.pool.id(coefficient)
    }

    /// Adds a row, and empties `entries`. Those in one column add up.
    pub fn push_row(&mut self, entries: &mut Vec<Entry>) {
        entries.sort_unstable();
        entries.dedup_by(|next, kept| {
            let is_repeated = next.column() == kept.column();
            if is_repeated {
                kept.id = self.pool.id(&(&self.pool[kept.id] + &self.pool[next.id]));
            }
            is_repeated
        });
        self.rows.push(entries.drain(..).filter(|entry| !self.pool[entry.id].is_zero()));
    }

    /// Places the unknowns on a grid, by their coordinates end to end. The seeds may then be taken
    /// along another axis, if that needs fewer.
    pub fn set_positions(&mut self, positions: Vec<i64>) {
        self.positions = positions;
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The transpose of a square matrix.
    pub fn transposed(&self) -> Self {
        Self {
            rows: self.rows.transposed(self.size()),
            pool: self.pool.clone(),
            positions: self.positions.clone(),
        }
    }

    /// Marks the rows that its entries lead to from some `sources` without passing a marked one, and lists them.
    pub fn spread(
        &self,
        sources: impl IntoIterator<Item = usize>,
        marked: &mut [bool],
    ) -> Vec<usize> {
        let mut is_new = |row: &usize| !std::mem::replace(&mut marked[*row], true);
        let mut found = Vec::from_iter(sources.into_iter().filter(&mut is_new));
        let mut next = 0;
        while let Some(&row) = found.get(next) {
            found.extend(self.entries(row).iter().map(|entry| entry.column()).filter(&mut is_new));
            next += 1;
        }
        found
    }

    /// The same, with these `coefficients` in place of those in its pool.
    pub(crate) fn with_coefficients(&self, coefficients: &[Scalar]) -> Self {
        let mut matrix = Self { positions: self.positions.clone(), ..Self::default() };
        let ids = Vec::from_iter(coefficients.iter().map(|own| matrix.id(own)));
        let mut row = Vec::new();
        for entries in self.rows.iter() {
            row.extend(entries.iter().map(|own| Entry::new(own.column(), ids[own.id])));
            matrix.push_row(&mut row);
        }
        matrix
    }

    pub(crate) fn position(&self, unknown: usize) -> &[i64] {
        let dimension = self.positions.len() / self.size().max(1);
        &self.positions[unknown * dimension..][..dimension]
    }

    /// The coefficients that the ids stand for.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The entries of a row, with the ids of their coefficients.
    #[inline]
    pub fn entries(&self, row: usize) -> &[Entry] {
        &self.rows[row]
    }

    /// The entries of a row, as `(column, coefficient)`.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Scalar)> {
        self.rows[row].iter().map(|entry| (entry.column(), &self.pool[entry.id]))
    }

    pub(crate) fn has_its_diagonal(&self) -> bool {
        (0..self.size()).all(|row| self.rows[row].iter().any(|entry| entry.column() == row))
    }
}

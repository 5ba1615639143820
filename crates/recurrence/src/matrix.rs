//! Sparse matrices, stored by rows.

use num_traits::Zero;
use walkform_core::Scalar;

use crate::Pool;

/// Lists of any length, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];
    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

/// Rows of `(column, number of the coefficient)`, in the order of the columns.
pub(crate) type Rows = Lists<(u32, u32)>;

impl Rows {
    pub fn transposed(&self, columns: usize) -> Self {
        let mut starts = vec![0; columns + 1];
        self.items.iter().for_each(|&(column, _)| starts[column as usize + 1] += 1);
        (0..columns).for_each(|column| starts[column + 1] += starts[column]);
        let (mut next, mut items) = (starts.clone(), vec![(0, 0); self.items.len()]);
        for (row, entries) in self.iter().enumerate() {
            for &(column, id) in entries {
                items[next[column as usize]] = (row as u32, id);
                next[column as usize] += 1;
            }
        }
        Self { starts, items }
    }
}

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
            let mut entries =
                Vec::from_iter(row.into_iter().map(|(column, c)| (column as u32, matrix.id(&c))));
            matrix.push_row(&mut entries);
        }
        matrix
    }

    /// A matrix with no rows yet, whose ids are those of `pool`.
    pub fn over(pool: Pool) -> Self {
        Self { pool, ..Self::default() }
    }

    /// The number by which [`Matrix::push_row`] knows `coefficient`.
    pub fn id(&mut self, coefficient: &Scalar) -> u32 {
        self.pool.id(coefficient)
    }

    /// Adds a row of `(column, id)`, and empties `entries`. Those in one column add up.
    pub fn push_row(&mut self, entries: &mut Vec<(u32, u32)>) {
        entries.sort_unstable();
        entries.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = self.pool.id(&(&self.pool[kept.1] + &self.pool[next.1]));
            }
            next.0 == kept.0
        });
        self.rows.push(entries.drain(..).filter(|&(_, id)| !self.pool[id].is_zero()));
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

    pub(crate) fn position(&self, unknown: usize) -> &[i64] {
        let dimension = self.positions.len() / self.size().max(1);
        &self.positions[unknown * dimension..][..dimension]
    }

    /// The coefficients that the ids stand for.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The entries of a row, as `(column, id)`.
    #[inline]
    pub fn ids(&self, row: usize) -> &[(u32, u32)] {
        &self.rows[row]
    }

    /// The entries of a row, as `(column, coefficient)`.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Scalar)> {
        self.rows[row].iter().map(|&(column, id)| (column as usize, &self.pool[id]))
    }
}

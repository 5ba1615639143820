//! The shape of a sparse matrix, in compressed rows.

use crate::pool::Id;

/// An entry of a row. Its coefficient is kept elsewhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    column: u32,
    /// The number of the coefficient.
    pub id: Id,
}

impl Entry {
    /// The entry with this coefficient in this column, which is below 2^32.
    #[inline]
    pub fn new(column: usize, id: Id) -> Self {
        debug_assert!(u32::try_from(column).is_ok());
        Self { column: column as u32, id }
    }

    /// The column, which stands for an unknown.
    #[inline(always)]
    pub fn column(self) -> usize {
        self.column as usize
    }
}

/// Rows of entries in the order of their columns, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries in all.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    pub fn reserve_like(&mut self, other: &Self) {
        self.starts.reserve(other.len());
        self.entries.reserve(other.entries() + other.len());
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Entry>) {
        self.entries.extend(row);
        self.starts.push(self.entries.len());
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Entry]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }

    /// By a counting sort on the columns.
    pub fn transposed(&self, columns: usize) -> Self {
        let mut starts = vec![0; columns + 1];
        for entry in &self.entries {
            starts[entry.column() + 1] += 1;
        }
        for column in 0..columns {
            starts[column + 1] += starts[column];
        }

        let mut next_free = starts.clone();
        let mut entries = vec![Entry::default(); self.entries.len()];
        for (row, own) in self.iter().enumerate() {
            for entry in own {
                entries[next_free[entry.column()]] = Entry::new(row, entry.id);
                next_free[entry.column()] += 1;
            }
        }
        Self { starts, entries }
    }
}

impl std::ops::Index<usize> for Rows {
    type Output = [Entry];
    #[inline]
    fn index(&self, row: usize) -> &[Entry] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }
}

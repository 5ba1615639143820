//! A matrix as runs of rows, in which each row is the one before moved along by one, as on a grid.
//!
//! A product then reads no index within a run, so the compiler can use vector instructions.

use std::ops::Range;

use super::positive::Positive;
use crate::matrix::Matrix;
use crate::rows::Entry;

/// So many terms are summed in one pass over a run.
pub(super) const GROUP: usize = 4;

pub(super) struct Runs<T>(Vec<Run<T>>);

struct Run<T> {
    rows: Range<usize>,
    /// The column and the weight of each term in its first row, padded with zeros.
    groups: Vec<[(usize, T); GROUP]>,
}

#[inline(always)]
fn weighted<T: Positive>(group: &[(usize, T); GROUP], values: [&T; GROUP]) -> T {
    let term = |place: usize| group[place].1.times(values[place]);
    term(0).plus(&term(1)).plus(&term(2).plus(&term(3)))
}

impl<T: Positive> Runs<T> {
    /// The `weights` stand for the values in the pool of the `matrix`.
    pub fn new(matrix: &Matrix, weights: &[T]) -> Self {
        let mut runs: Vec<Run<T>> = Vec::new();
        for row in 0..matrix.size() {
            let moved = |entry: &Entry| Entry::new(entry.column() + 1, entry.id);
            match runs.last_mut() {
                Some(run)
                    if matrix
                        .entries(row - 1)
                        .iter()
                        .map(moved)
                        .eq(matrix.entries(row).iter().copied()) =>
                {
                    run.rows.end += 1;
                }
                _ => {
                    let term = |own: Option<&Entry>| {
                        own.map_or((row, T::nothing()), |own| {
                            (own.column(), weights[own.id].clone())
                        })
                    };
                    let groups = matrix
                        .entries(row)
                        .chunks(GROUP)
                        .map(|own| std::array::from_fn(|place| term(own.get(place))));
                    runs.push(Run { rows: row..row + 1, groups: groups.collect() });
                }
            }
        }
        Self(runs)
    }

    /// Sets `image` to the matrix times `x`.
    #[inline(always)]
    pub fn apply(&self, x: &[T], image: &mut [T]) {
        for Run { rows, groups } in &self.0 {
            let image = &mut image[rows.clone()];
            if groups.is_empty() {
                image.fill(T::nothing());
            }
            for (place, group) in groups.iter().enumerate() {
                let [a, b, c, d] = [0, 1, 2, 3].map(|term| &x[group[term].0..][..image.len()]);
                for (row, own) in image.iter_mut().enumerate() {
                    let sum = weighted(group, [&a[row], &b[row], &c[row], &d[row]]);
                    *own = if place == 0 { sum } else { own.plus(&sum) };
                }
            }
        }
    }
}

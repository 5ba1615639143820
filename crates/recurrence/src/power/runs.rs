//! A matrix as runs of rows, in which each row is the one before moved along by one, as on a grid.
//!
//! A product then reads no index within a run, so the compiler can use vector instructions.

use std::ops::Range;

use crate::instructions::Instructions;
use crate::matrix::Matrix;
use crate::positive::Float;
use crate::rows::Entry;
use crate::threads::Threads;

/// So many terms are summed in one pass over a run.
pub(super) const GROUP: usize = 4;
/// A part of a product that takes so long is worth a thread.
const PART_SECONDS: f64 = 1e-4;

pub(super) struct Runs<T> {
    parts: Vec<Part<T>>,
    rows_per_part: usize,
}

/// The rows that one thread takes at a time.
struct Part<T> {
    runs: Vec<Run>,
    /// Those of each run, end to end.
    groups: Vec<Group<T>>,
}

struct Run {
    rows: u32,
    groups: u32,
}

/// The columns and the weights of some terms in the first row of a run, padded with zeros.
struct Group<T> {
    columns: [u32; GROUP],
    weights: [T; GROUP],
}

impl<T: Float> Runs<T> {
    /// The `weights` stand for the values in the pool of the `matrix`. A product takes about so many `seconds`.
    pub fn new(matrix: &Matrix, weights: &[T], seconds: f64) -> Self {
        let size = matrix.size();
        let rows_per_part = size.div_ceil(((seconds / PART_SECONDS) as usize).max(1)).max(1);
        let part =
            |first: usize| Part::new(matrix, weights, first..size.min(first + rows_per_part));
        Self { parts: (0..size).step_by(rows_per_part).map(part).collect(), rows_per_part }
    }

    /// Sets `image` to the matrix times `x`.
    pub fn apply(&self, x: &[T], image: &mut [T]) {
        let parts = self.parts.iter().zip(image.chunks_mut(self.rows_per_part));
        Threads::for_parts(self.parts.len()).map(parts, |(part, image)| {
            Instructions::best().run(
                #[inline(always)]
                || part.apply(x, image),
            )
        });
    }
}

impl<T: Float> Part<T> {
    fn new(matrix: &Matrix, weights: &[T], rows: Range<usize>) -> Self {
        let (mut runs, mut groups) = (Vec::<Run>::new(), Vec::new());
        let moved = |entry: &Entry| Entry::new(entry.column() + 1, entry.id);
        for row in rows {
            let entries = matrix.entries(row);
            if let Some(run) = runs.last_mut()
                && matrix.entries(row - 1).iter().map(moved).eq(entries.iter().copied())
            {
                run.rows += 1;
                continue;
            }
            runs.push(Run { rows: 1, groups: entries.len().div_ceil(GROUP) as u32 });
            groups.extend(entries.chunks(GROUP).map(|terms| Group {
                columns: std::array::from_fn(|place| {
                    terms.get(place).map_or(row, |own| own.column()) as u32
                }),
                weights: std::array::from_fn(|place| {
                    terms.get(place).map_or_else(T::nothing, |own| weights[own.id].clone())
                }),
            }));
        }
        Self { runs, groups }
    }

    #[inline(always)]
    fn apply(&self, x: &[T], mut image: &mut [T]) {
        let mut groups = &self.groups[..];
        for run in &self.runs {
            let (rows, own);
            (rows, image) = image.split_at_mut(run.rows as usize);
            (own, groups) = groups.split_at(run.groups as usize);
            match own.split_first() {
                None => rows.fill(T::nothing()),
                Some((first, later)) => {
                    first.pass(x, rows, |_, sum| sum);
                    for group in later {
                        group.pass(x, rows, |so_far, sum| so_far.plus(&sum));
                    }
                }
            }
        }
    }
}

impl<T: Float> Group<T> {
    /// Sets each of the `rows` of a run to what `join` makes of it and of the sum of these terms.
    #[inline(always)]
    fn pass(&self, x: &[T], rows: &mut [T], join: impl Fn(&T, T) -> T) {
        let stream = |term: usize| &x[self.columns[term] as usize..][..rows.len()];
        let (a, b, c, d) = (stream(0), stream(1), stream(2), stream(3));
        let [p, q, r, s] = &self.weights;
        for (row, own) in rows.iter_mut().enumerate() {
            let first_half = p.times(&a[row]).plus(&q.times(&b[row]));
            let second_half = r.times(&c[row]).plus(&s.times(&d[row]));
            *own = join(own, first_half.plus(&second_half));
        }
    }
}

//! Powers of a small matrix by repeated squaring. Each square costs s^3 products.

use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::positive::{Float, add_multiple};

/// The matrix to the power `2^place`, for one place after another.
pub(super) struct Squares<'a, T> {
    rows: Vec<Vec<T>>,
    monitor: &'a Monitor,
}

/// How many binary places it has.
fn places(exponent: u64) -> u32 {
    u64::BITS - exponent.leading_zeros()
}

impl<'a, T: Float> Squares<'a, T> {
    /// The `numbers` stand for the values in the pool of the `matrix`.
    pub fn new(matrix: &Matrix, numbers: &[T], monitor: &'a Monitor) -> Self {
        let mut rows = vec![vec![T::nothing(); matrix.size()]; matrix.size()];
        for (row, entries) in rows.iter_mut().zip(matrix.rows.iter()) {
            entries.iter().for_each(|entry| row[entry.column()] = numbers[entry.id].clone());
        }
        Self { rows, monitor }
    }

    /// The matrix to this `exponent`, times some `values`.
    pub fn power(mut self, exponent: u64, mut values: Vec<T>) -> Option<Vec<T>> {
        for place in 0..places(exponent) {
            if exponent >> place & 1 == 1 {
                values = self.times(&values);
            }
            self.go_on_from(place, places(exponent))?;
        }
        Some(values)
    }

    /// The sum of that for all the exponents below a `count`.
    pub fn sum_below(mut self, count: u64, values: Vec<T>) -> Option<Vec<T>> {
        let mut sum = vec![T::nothing(); values.len()];
        // The same sum, for a count of `2^place`.
        let mut block = values;
        for place in 0..places(count) {
            let after_the_block = |later: &[T]| {
                Vec::from_iter(block.iter().zip(self.times(later)).map(|(a, b)| a.plus(&b)))
            };
            if count >> place & 1 == 1 {
                sum = after_the_block(&sum);
            }
            block = after_the_block(&block);
            self.go_on_from(place, places(count))?;
        }
        Some(sum)
    }

    fn times(&self, values: &[T]) -> Vec<T> {
        let image = |row: &Vec<T>| {
            row.iter().zip(values).fold(T::nothing(), |all, (a, b)| all.plus(&a.times(b)))
        };
        self.rows.iter().map(image).collect()
    }

    /// Squares it, unless this `place` is the last. It fails if it is cancelled.
    fn go_on_from(&mut self, place: u32, places: u32) -> Option<()> {
        let next = |row: &Vec<T>| {
            self.monitor.report("squaring", place as usize, Some(places as usize)).ok()?;
            let mut sum = vec![T::nothing(); row.len()];
            row.iter()
                .zip(&self.rows)
                .for_each(|(factor, other)| add_multiple(&mut sum, other, factor));
            Some(sum)
        };
        if place + 1 < places {
            self.rows = self.rows.iter().map(next).collect::<Option<_>>()?;
        }
        Some(())
    }
}

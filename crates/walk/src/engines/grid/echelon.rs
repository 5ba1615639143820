//! The reduced row echelon form, by Gauss and Jordan's elimination. It serves systems that have many
//! solutions or none, which the solver does not. With n unknowns it costs n^2 products for each row, or
//! fewer where there are zeros.

use std::collections::BTreeMap;

use walkform_core::{Domain, Rounded, Scalar};

/// An element of a field, exact or in an interval.
pub(super) trait Number: Domain + From<i64> {
    /// The cost of dividing by it, unless it may be zero.
    fn cost(&self) -> Option<i64> {
        self.pivot_cost()
    }
}

impl Number for Rounded {}

impl Number for Scalar {
    /// A short fraction is best. It keeps the entries short, and vanishes for no value of a symbol.
    fn cost(&self) -> Option<i64> {
        let cost = self.pivot_cost()?;
        Some(cost + self.as_rational().map_or(i64::MAX, |own| own.bits() as i64))
    }
}

/// Each row is its coefficients and then its right-hand sides.
pub(super) struct Echelon<R> {
    unknowns: usize,
    /// The rows by their pivots. Each is 1 there, and 0 at the other pivots.
    pub pivots: BTreeMap<usize, Vec<R>>,
    /// The rows that have no coefficient left.
    pub others: Vec<Vec<R>>,
}

impl<R: Number> Echelon<R> {
    pub fn new(mut rows: Vec<Vec<R>>, unknowns: usize) -> Self {
        let mut pivots: BTreeMap<usize, Vec<R>> = BTreeMap::new();
        for column in 0..unknowns {
            let candidates = rows.iter().enumerate().filter(|(_, row)| !row[column].is_zero());
            let costs = candidates.filter_map(|(place, row)| Some((row[column].cost()?, place)));
            let Some((_, place)) = costs.min() else { continue };
            let Some(inverse) = R::one().divided_by(&rows[place][column]) else { continue };

            let mut pivot = rows.remove(place);
            for entry in pivot.iter_mut().filter(|own| !own.is_zero()) {
                *entry = entry.times(&inverse);
            }
            pivot[column] = R::one();
            rows.iter_mut().for_each(|row| eliminate(row, &pivot, column));
            pivots.insert(column, pivot);
        }

        // Going upwards last keeps a banded system banded.
        let mut reduced = BTreeMap::new();
        while let Some((column, pivot)) = pivots.pop_last() {
            pivots.values_mut().for_each(|row| eliminate(row, &pivot, column));
            reduced.insert(column, pivot);
        }
        Self { unknowns, pivots: reduced, others: rows }
    }

    /// The unknowns that may take any value.
    pub fn free(&self) -> Vec<usize> {
        (0..self.unknowns).filter(|column| !self.pivots.contains_key(column)).collect()
    }

    /// The solution for the first right-hand side in which those are 0, if there is one.
    pub fn solution(&self) -> Option<Vec<R>> {
        let value = |column| {
            self.pivots.get(&column).map_or_else(R::zero, |row| row[self.unknowns].clone())
        };
        let is_consistent = self.others.iter().all(|row| row[self.unknowns].is_zero());
        is_consistent.then(|| (0..self.unknowns).map(value).collect())
    }

    /// The solution with no right-hand side in which one `free` unknown is 1, and the others are 0.
    pub fn homogeneous(&self, free: usize) -> Vec<R> {
        let value = |column: usize| match self.pivots.get(&column) {
            Some(row) => -row[free].clone(),
            None => i64::from(column == free).into(),
        };
        (0..self.unknowns).map(value).collect()
    }

    /// For each unknown, its value for each right-hand side, if there is just one solution.
    pub fn into_only_solutions(self) -> Option<Vec<Vec<R>>> {
        let is_unique = self.pivots.len() == self.unknowns;
        is_unique.then(|| {
            self.pivots.into_values().map(|mut row| row.split_off(self.unknowns)).collect()
        })
    }
}

fn eliminate<R: Number>(row: &mut [R], pivot: &[R], column: usize) {
    if row[column].is_zero() {
        return;
    }
    let factor = -row[column].clone();
    for (entry, own) in row.iter_mut().zip(pivot).filter(|(_, own)| !own.is_zero()) {
        *entry = entry.clone() + factor.times(own);
    }
    row[column] = R::zero();
}

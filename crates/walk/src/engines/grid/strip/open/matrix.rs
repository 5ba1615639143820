//! Small dense matrices over a field, exact or in intervals.

use walkform_core::Univariate;

use crate::engines::grid::echelon::{Echelon, Number};

/// Its rows.
#[derive(Clone)]
pub(super) struct Matrix<R>(pub Vec<Vec<R>>);

pub(super) fn sum<R: Number>(a: &[R], b: &[R]) -> Vec<R> {
    a.iter().zip(b).map(|(a, b)| a.clone() + b.clone()).collect()
}

impl<R: Number> Matrix<R> {
    pub fn square(size: usize, entry: impl Fn(usize, usize) -> R) -> Self {
        Self((0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect())
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn transposed(&self) -> Self {
        Self::square(self.size(), |row, column| self.0[column][row].clone())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| sum(a, b)).collect())
    }

    /// The sum with `value` times the identity.
    pub fn shifted(mut self, value: &R) -> Self {
        for (place, row) in self.0.iter_mut().enumerate() {
            row[place] = row[place].clone() + value.clone();
        }
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let columns = other.transposed();
        Self(self.0.iter().map(|row| columns.applied(row)).collect())
    }

    pub fn applied(&self, vector: &[R]) -> Vec<R> {
        self.0.iter().map(|row| R::dot(row.iter().zip(vector))).collect()
    }

    /// The identity less this.
    pub fn complement(&self) -> Self {
        Self::square(self.size(), |row, column| -self.0[row][column].clone()).shifted(&R::one())
    }

    /// There is none if it may be singular.
    pub fn inverse(&self) -> Option<Self> {
        let unit = |place: usize| (0..self.size()).map(move |own| R::from(i64::from(own == place)));
        let rows = self
            .0
            .iter()
            .enumerate()
            .map(|(place, row)| row.iter().cloned().chain(unit(place)).collect());
        Echelon::new(rows.collect(), self.size()).into_only_solutions().map(Self)
    }

    /// The vector that it takes to `right`.
    pub fn solve(&self, right: &[R]) -> Option<Vec<R>> {
        let rows =
            self.0.iter().zip(right).map(|(row, own)| row.iter().chain([own]).cloned().collect());
        Some(Echelon::new(rows.collect(), self.size()).into_only_solutions()?.concat())
    }

    /// By the method of Faddeev and Le Verrier, which costs one product for each row.
    pub fn characteristic_polynomial(&self) -> Option<Univariate<R>> {
        let mut coefficients = vec![R::one()];
        let mut product = Self::square(self.size(), |_, _| R::zero());
        for count in 1..=self.size() {
            product = self.times(&product.shifted(&coefficients[count - 1]));
            let trace =
                (0..self.size()).fold(R::zero(), |all, own| all + product.0[own][own].clone());
            coefficients.push(trace.divided_by(&R::from(-(count as i64)))?);
        }
        coefficients.reverse();
        Some(Univariate::new(coefficients))
    }
}

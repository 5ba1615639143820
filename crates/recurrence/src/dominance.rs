//! What makes a matrix that of a chain: no positive entry off the diagonal, and a diagonal that outweighs the rest.
//!
//! Only the entries within a strongly connected component count, since the others feed it as a right-hand side
//! would. If each component leaks, the matrix is a nonsingular M-matrix, so its inverse has no negative entry (Berman and
//! Plemmons, 1994, chapter 6). It costs a few exact sums for each row.

use num_traits::Zero;
use walkform_core::Rational;

use crate::components::Components;
use crate::matrix::Matrix;
use crate::rows::{Entry, Rows};

/// The lines along which the diagonal outweighs the rest: rows in `I - Q`, and columns in its transpose.
#[derive(Clone, Copy)]
pub(crate) enum Lines {
    Rows,
    Columns,
}

pub(crate) struct Dominance {
    pub lines: Lines,
    /// The sum of each line within its component. In a chain, it is the chance of leaving that component.
    pub leaks: Vec<Rational>,
    /// The component of each unknown.
    pub components: Vec<u32>,
}

impl Dominance {
    /// `None` if the matrix is not of that kind, or if a coefficient is no fraction.
    pub fn of(matrix: &Matrix) -> Option<Self> {
        let values: Vec<&Rational> =
            matrix.pool().values().iter().map(|own| own.as_rational()).collect::<Option<_>>()?;
        let has_the_signs = |(row, entries): (usize, &[Entry])| {
            entries.iter().all(|own| values[own.id].sign().is_gt() == (own.column() == row))
        };
        matrix.rows.iter().enumerate().all(has_the_signs).then_some(())?;

        let all = Components::of(matrix);
        let components = &all.numbers;
        let leak = |(line, entries): (usize, &[Entry])| {
            let within = entries.iter().filter(|own| components[own.column()] == components[line]);
            Some(within.fold(Rational::zero(), |sum, own| sum + values[own.id]))
                .filter(|sum| sum.sign().is_ge())
        };
        let leaks_of =
            |lines: &Rows| lines.iter().enumerate().map(leak).collect::<Option<Vec<_>>>();
        let (lines, leaks) = match leaks_of(&matrix.rows) {
            Some(leaks) => (Lines::Rows, leaks),
            None => (Lines::Columns, leaks_of(&matrix.rows.transposed(matrix.size()))?),
        };
        let has_a_leak =
            |members: &[u32]| members.iter().any(|&own| !leaks[own as usize].is_zero());
        let is_regular = all.iter().all(has_a_leak);
        is_regular.then_some(Self { lines, leaks, components: all.numbers })
    }
}

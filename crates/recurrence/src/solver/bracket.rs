//! Digits for a system whose numbers are irrational, or are known by their digits alone (Barth and Nuding, 1974).
//!
//! The inverse of an M-matrix has no negative entry, and it only falls as the entries of the matrix rise. So for a
//! right side that is not negative, the solution lies between those of two systems of fractions, which are made of
//! the ends of enclosures. It costs two solves for digits, or four if the right side has both signs.

use std::sync::Arc;

use num_traits::Zero;
use walkform_core::{Interval, Rational, Scalar, bits_for};

use super::{Request, Solver};
use crate::dominance::Dominance;
use crate::error::Result;
use crate::matrix::Matrix;
use crate::method::Method;
use crate::monitor::Monitor;
use crate::solution::Solution;

/// The numbers are enclosed to so many more bits than the solution, for what the inverse magnifies.
const SPARE_BITS: u64 = 16;

#[derive(Clone)]
pub(super) struct Bracketed {
    matrix: Arc<Matrix>,
    right: Arc<[Scalar]>,
    depth: usize,
    method: Method,
    monitor: Monitor,
}

/// Each unknown that is wanted, at each level.
type Values = Vec<Interval>;

fn enclosures(values: &[Scalar], bits: u64) -> Option<Vec<Interval>> {
    let bits = bits + SPARE_BITS;
    let around = |value: &Scalar| match value.as_rational() {
        Some(exact) => Some(exact.clone().into()),
        None => Some(value.enclosure(bits)?.widened(bits)),
    };
    values.iter().map(around).collect()
}

/// Whether each unknown reaches a row whose `right` side is not zero. If not, it is zero, which no enclosure
/// could show.
fn fed_by(matrix: &Matrix, right: &[Scalar]) -> Vec<bool> {
    let sources = Vec::from_iter((0..right.len()).filter(|&row| !right[row].is_zero()));
    let mut is_fed = vec![false; right.len()];
    if !sources.is_empty() {
        matrix.transposed().spread(sources, &mut is_fed);
    }
    is_fed
}

impl Bracketed {
    /// There is none for a system of fractions or with symbols, or if the matrix is not that of a chain.
    pub fn new(solver: &Solver, right: &[Scalar], request: Request) -> Option<Self> {
        let digits = request
            .digits
            .filter(|_| matches!(solver.method, Method::Auto | Method::Enclosures))?;
        let numbers = || solver.matrix.pool().values().iter().chain(right);
        let mut irrational = numbers().filter(|own| own.as_rational().is_none()).peekable();
        (irrational.peek().is_some() && irrational.all(|own| own.symbols().is_empty()))
            .then_some(())?;

        let (matrix, monitor) = (solver.matrix.clone(), solver.monitor.clone());
        let bracketed = Self {
            matrix,
            right: right.into(),
            depth: request.depth,
            method: solver.method,
            monitor,
        };
        bracketed.solvers(bits_for(digits)).map(|_| bracketed)
    }

    /// For the matrix of the low ends, and for that of the high ones.
    fn solvers(&self, bits: u64) -> Option<[Solver; 2]> {
        let coefficients = enclosures(self.matrix.pool().values(), bits)?;
        let solver = |end: fn(&Interval) -> &Rational| {
            let ends = Vec::from_iter(coefficients.iter().map(|own| end(own).clone().into()));
            let matrix = self.matrix.with_coefficients(&ends);
            Dominance::of(&matrix).map(|_| Solver::new(matrix, self.method, self.monitor.clone()))
        };
        Some([solver(Interval::low)?, solver(Interval::high)?])
    }

    fn enclose(&self, wanted: &[usize], bits: u64) -> Option<Values> {
        let ([of_the_low, of_the_high], right) =
            (self.solvers(bits)?, enclosures(&self.right, bits)?);
        let of_the_gains = |right: &[Interval]| {
            let least = self.solve(&of_the_high, right.iter().map(Interval::low), wanted, bits)?;
            let most = self.solve(&of_the_low, right.iter().map(Interval::high), wanted, bits)?;
            let between = |(least, most): (&Interval, &Interval)| {
                Interval::new(least.low().clone(), most.high().clone())
            };
            Some(Vec::from_iter(least.iter().zip(&most).map(between)))
        };
        let gains = of_the_gains(&right)?;
        let losses = of_the_gains(&Vec::from_iter(right.iter().map(|own| -own)))?;
        Some(gains.into_iter().zip(losses).map(|(gain, loss)| gain - loss).collect())
    }

    /// For what is positive on the `right`.
    fn solve<'a>(
        &self,
        solver: &Solver,
        right: impl Iterator<Item = &'a Rational>,
        wanted: &[usize],
        bits: u64,
    ) -> Option<Values> {
        let right =
            Vec::from_iter(right.map(|own| Scalar::from(own.clone().max(Rational::zero()))));
        let is_fed = fed_by(&solver.matrix, &right);
        let fed = Vec::from_iter(wanted.iter().copied().filter(|&own| is_fed[own]));
        let mut values = vec![Interval::zero(); wanted.len() * self.depth];
        if fed.is_empty() {
            return Some(values);
        }

        let digits = Some((bits * 3 / 10) as u32);
        let solution = solver.solve(&right, Request { wanted: &fed, depth: self.depth, digits });
        let found = solution.ok()?.at(&fed).ok()?;
        let places = values.chunks_mut(self.depth).zip(wanted).filter(|&(_, &own)| is_fed[own]);
        for (place, value) in places.flat_map(|(levels, _)| levels).zip(found.concat()) {
            *place = value.enclosure(bits)?;
        }
        Some(values)
    }
}

impl Solution for Bracketed {
    fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        let (own, wanted, count) = (self.clone(), unknowns.to_vec(), unknowns.len() * self.depth);
        let values =
            Scalar::from_shared_enclosures("it was solved for its digits", count, move |bits| {
                own.enclose(&wanted, bits)
            });
        Ok(values.chunks(self.depth).map(<[_]>::to_vec).collect())
    }

    fn is_exact(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::specimens::sparse;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(100))]
        /// Square roots have exact arithmetic too.
        #[test]
        fn has_the_digits_of_the_exact_solution(
            matrix in sparse(7),
            right in prop::collection::vec(prop_oneof![Just(0), -3..4i64], 7),
            depth in 1..3usize,
        ) {
            let root = Scalar::from(2).sqrt().unwrap();
            let row = |own: usize| matrix.row(own).map(|(column, c)| (column, c.clone())).chain([(own, root.clone())]);
            let matrix = Matrix::from_rows((0..matrix.size()).map(row));
            let right = Vec::from_iter(right[..matrix.size()].iter().map(|&own| Scalar::from(own) * &root));
            let (solver, wanted) = (Solver::new(matrix, Method::Auto, Monitor::default()), [right.len() / 2, 0]);

            let [exact, found] = [None, Some(20)].map(|digits| solver.solve(&right, Request { wanted: &wanted, depth, digits }).unwrap());
            prop_assert!(!found.is_exact());
            for (exact, found) in exact.at(&wanted).unwrap().concat().iter().zip(found.at(&wanted).unwrap().concat()) {
                let around = found.enclosure(100).unwrap();
                let [low, high] = [around.low(), around.high()].map(|end| Scalar::from(end.clone()));
                prop_assert!(low.compare(exact).unwrap().is_le() && exact.compare(&high).unwrap().is_le());
                prop_assert!((around.high() - around.low()).to_f64() < 1e-18);
            }
        }
    }
}

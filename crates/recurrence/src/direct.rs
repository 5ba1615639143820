//! Classical Gaussian elimination on the whole system, which the paper compares its method with.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::{LinearForm, Scalar};

use crate::solver::Result;
use crate::{Matrix, Monitor, SolveError};

type Form = LinearForm<Scalar>;

/// An equation after the earlier ones have been subtracted from it.
struct Reduced {
    subtracted: Vec<(usize, Scalar)>,
    /// Its first unknown, and the reciprocal of the coefficient there.
    pivot: (usize, Scalar),
    /// Its other entries, over that coefficient.
    rest: Vec<(usize, Scalar)>,
}

/// A factorisation that serves any right-hand side.
pub(crate) struct Elimination(Vec<Reduced>);

impl Elimination {
    pub fn new(matrix: &Matrix, monitor: &Monitor) -> Result<Self> {
        let mut reduced: Vec<Reduced> = Vec::new();
        let mut equation_of: Vec<Option<usize>> = vec![None; matrix.size()];
        for equation in 0..matrix.size() {
            monitor.report("eliminating", equation, Some(matrix.size()))?;
            let mut row: BTreeMap<usize, Scalar> =
                matrix.row(equation).map(|(u, c)| (u, c.clone())).collect();
            let mut subtracted = Vec::new();
            let (unknown, coefficient) = loop {
                let (unknown, coefficient) = row.pop_first().ok_or(SolveError::Singular)?;
                if coefficient.is_zero() {
                    continue;
                }
                let Some(earlier) = equation_of[unknown] else { break (unknown, coefficient) };
                for (column, entry) in &reduced[earlier].rest {
                    let own = row.entry(*column).or_insert_with(Scalar::zero);
                    *own = &*own - &coefficient * entry;
                }
                subtracted.push((earlier, coefficient));
            };
            let inverse = Scalar::one() / coefficient;
            let rest = row
                .into_iter()
                .filter(|(_, c)| !c.is_zero())
                .map(|(u, c)| (u, c * &inverse))
                .collect();
            reduced.push(Reduced { subtracted, pivot: (unknown, inverse), rest });
            equation_of[unknown] = Some(equation);
        }
        Ok(Self(reduced))
    }

    pub fn solve(&self, mut right: Vec<Form>) -> Vec<Form> {
        let less = |start: &Form, terms: &[(usize, Scalar)], values: &[Form]| {
            let mut sum = start.clone();
            terms.iter().for_each(|(i, factor)| sum.add_multiple(&-factor, &values[*i]));
            sum
        };
        let mut equation_of = vec![0; right.len()];
        for (equation, reduced) in self.0.iter().enumerate() {
            right[equation] =
                less(&right[equation], &reduced.subtracted, &right).scaled(&reduced.pivot.1);
            equation_of[reduced.pivot.0] = equation;
        }
        let mut values = vec![Form::constant(Scalar::zero()); right.len()];
        for (unknown, &equation) in equation_of.iter().enumerate().rev() {
            values[unknown] = less(&right[equation], &self.0[equation].rest, &values);
        }
        values
    }
}

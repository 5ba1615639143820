//! The dense closing system, factored modulo eight primes.

use std::ops::Range;

use super::lanes::{Instructions, Lanes, Moduli};
use crate::Monitor;
use crate::solver::Result;

const PANEL: usize = 4;

/// The factors `L` and `U`, in one square. The diagonal holds reciprocals.
pub(super) struct Closing {
    rows: Vec<Vec<Lanes>>,
    /// The equation that each row came from.
    order: Vec<usize>,
}

impl Closing {
    /// Factors by Crout's method, a panel of `columns` at a time so that a row is fetched once for
    /// each panel. `None` if some column has no pivot that serves all the primes.
    pub fn factor(
        columns: Vec<Vec<Lanes>>,
        moduli: &Moduli,
        instructions: Instructions,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let size = columns.len();
        let mut closing = Self {
            rows: (0..size).map(|_| Vec::with_capacity(size)).collect(),
            order: (0..size).collect(),
        };
        let mut columns = columns.into_iter();
        for first in (0..size).step_by(PANEL) {
            monitor.report("factoring", first, Some(size))?;
            let reordered =
                |column: Vec<Lanes>| Vec::from_iter(closing.order.iter().map(|&row| column[row]));
            let mut panel = Vec::from_iter(columns.by_ref().take(PANEL).map(reordered));
            closing.eliminate(&mut panel, 0..first, moduli, instructions);
            for (place, k) in (first..first + panel.len()).enumerate() {
                closing.eliminate(&mut panel[place..=place], first..k, moduli, instructions);
                let Some(chosen) = (k..size).find(|&row| !panel[place][row].0.contains(&0.0))
                else {
                    return Ok(None);
                };
                closing.rows.swap(k, chosen);
                closing.order.swap(k, chosen);
                panel.iter_mut().for_each(|column| column.swap(k, chosen));
                let column = &mut panel[place];
                let inverse = moduli.inverse(column[k]);
                column[k] = inverse;
                instructions.run(
                    #[inline(always)]
                    || {
                        for (i, (row, &entry)) in closing.rows.iter_mut().zip(&*column).enumerate()
                        {
                            row.push(if i > k { moduli.times(entry, inverse) } else { entry });
                        }
                    },
                );
            }
        }
        Ok(Some(closing))
    }

    /// Applies the finished columns of `L` in `range` to some later `columns`.
    fn eliminate(
        &self,
        columns: &mut [Vec<Lanes>],
        range: Range<usize>,
        moduli: &Moduli,
        instructions: Instructions,
    ) {
        instructions.run(
            #[inline(always)]
            || {
                for (i, row) in self.rows.iter().enumerate().skip(range.start) {
                    for column in columns.iter_mut() {
                        column[i] = less(
                            column[i],
                            &row[range.start..range.end.min(i)],
                            &column[range.start..],
                            moduli,
                        );
                    }
                }
            },
        );
    }

    pub fn solve(
        &self,
        right: &[Lanes],
        moduli: &Moduli,
        instructions: Instructions,
    ) -> Vec<Lanes> {
        let mut solution = vec![Lanes::default(); right.len()];
        instructions.run(
            #[inline(always)]
            || {
                for (k, row) in self.rows.iter().enumerate() {
                    solution[k] = less(right[self.order[k]], &row[..k], &solution, moduli);
                }
                for (k, row) in self.rows.iter().enumerate().rev() {
                    solution[k] = moduli.times(
                        less(solution[k], &row[k + 1..], &solution[k + 1..], moduli),
                        row[k],
                    );
                }
            },
        );
        solution
    }
}

/// `sum` less a dot product. Eight residues add up exactly, so they are reduced together.
#[inline(always)]
fn less(mut sum: Lanes, a: &[Lanes], b: &[Lanes], moduli: &Moduli) -> Lanes {
    let ((eights, rest), (others, other_rest)) =
        (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    for (a, b) in eights.iter().zip(others) {
        let mut part = Lanes::default();
        for i in 0..8 {
            part = part + moduli.times(a[i], b[i]);
        }
        sum = moduli.divide(sum - part).1;
    }
    for (&a, &b) in rest.iter().zip(other_rest) {
        sum = moduli.minus_product(sum, a, b);
    }
    sum
}

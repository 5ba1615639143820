//! The dense closing system, factored modulo eight primes by Crout's method.
//!
//! It works a panel of columns at a time, so that a row is fetched once for each panel, and each
//! entry is one dot product, so that reductions are shared. With s seeds the factoring costs s^3/3
//! products of vectors, and a solve s^2.

use std::ops::Range;

use super::lanes::{Lanes, Moduli};
use crate::error::Result;
use crate::instructions::Instructions;
use crate::monitor::Monitor;

const PANEL: usize = 4;

type Column = Vec<Lanes>;

/// The factors `L` and `U`, in one square. The diagonal holds reciprocals.
pub(super) struct Closing {
    rows: Vec<Vec<Lanes>>,
    /// The equation that each row came from.
    order: Vec<usize>,
    moduli: Moduli,
    instructions: Instructions,
}

impl Closing {
    /// `None` if some column has no pivot that serves all the primes.
    pub fn factor(
        columns: Vec<Column>,
        moduli: Moduli,
        instructions: Instructions,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let size = columns.len();
        let rows = (0..size).map(|_| Vec::with_capacity(size)).collect();
        let mut closing = Self { rows, order: (0..size).collect(), moduli, instructions };

        let mut columns = columns.into_iter();
        for first in (0..size).step_by(PANEL) {
            monitor.report("factoring", first, Some(size))?;
            let reordered = |column: Column| closing.order.iter().map(|&row| column[row]).collect();
            let mut panel: Vec<Column> = columns.by_ref().take(PANEL).map(reordered).collect();
            closing.eliminate(&mut panel, 0..first);

            for place in 0..panel.len() {
                let k = first + place;
                closing.eliminate(&mut panel[place..=place], first..k);
                let Some(chosen) = (k..size).find(|&row| !panel[place][row].0.contains(&0.0))
                else {
                    return Ok(None);
                };
                closing.rows.swap(k, chosen);
                closing.order.swap(k, chosen);
                panel.iter_mut().for_each(|column| column.swap(k, chosen));
                closing.append(&mut panel[place], k);
            }
        }
        Ok(Some(closing))
    }

    /// Applies the finished columns of `L` in `range` to some later `columns`.
    fn eliminate(&self, columns: &mut [Column], range: Range<usize>) {
        self.instructions.run(
            #[inline(always)]
            || {
                for (i, row) in self.rows.iter().enumerate().skip(range.start) {
                    let factors = &row[range.start..range.end.min(i)];
                    for column in columns.iter_mut() {
                        column[i] =
                            minus_dot(column[i], factors, &column[range.start..], &self.moduli);
                    }
                }
            },
        );
    }

    /// Adds the `column` whose pivot is in row `k`. Below that, it is divided by the pivot.
    fn append(&mut self, column: &mut Column, k: usize) {
        let inverse = self.moduli.inverse(column[k]);
        column[k] = inverse;
        self.instructions.run(
            #[inline(always)]
            || {
                for (i, (row, &entry)) in self.rows.iter_mut().zip(&*column).enumerate() {
                    row.push(if i > k { self.moduli.times(entry, inverse) } else { entry });
                }
            },
        );
    }

    /// By substitution forwards, and then backwards.
    pub fn solve(&self, right: &[Lanes]) -> Vec<Lanes> {
        let moduli = &self.moduli;
        let mut x = vec![Lanes::default(); right.len()];
        self.instructions.run(
            #[inline(always)]
            || {
                for (k, row) in self.rows.iter().enumerate() {
                    x[k] = minus_dot(right[self.order[k]], &row[..k], &x, moduli);
                }
                for (k, row) in self.rows.iter().enumerate().rev() {
                    x[k] =
                        moduli.times(minus_dot(x[k], &row[k + 1..], &x[k + 1..], moduli), row[k]);
                }
            },
        );
        x
    }
}

/// `sum` less a dot product. Eight residues add up exactly, so they are reduced together.
#[inline(always)]
fn minus_dot(mut sum: Lanes, a: &[Lanes], b: &[Lanes], moduli: &Moduli) -> Lanes {
    let (a_eights, a_rest) = a.as_chunks::<8>();
    let (b_eights, b_rest) = b[..a.len()].as_chunks::<8>();
    for (a, b) in a_eights.iter().zip(b_eights) {
        let mut part = Lanes::default();
        for i in 0..8 {
            part = part + moduli.times(a[i], b[i]);
        }
        sum = moduli.residue(sum - part);
    }
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        sum = moduli.minus_product(sum, a, b);
    }
    sum
}

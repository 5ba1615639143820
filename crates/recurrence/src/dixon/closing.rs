//! The dense closing system, factored modulo a group of primes by Crout's method.
//!
//! It works a panel of columns at a time, so that a row is fetched once for each panel, and each
//! entry is one dot product, so that reductions are shared. With s seeds the factoring costs s^3/3
//! products, and a solve s^2.

use std::ops::Range;

use super::moduli::Moduli;
use super::residues::{Lanes, Residues};
use crate::error::Result;
use crate::instructions::Instructions;
use crate::monitor::Monitor;

const PANEL: usize = 4;

type Column<R> = Vec<R>;

/// The factors `L` and `U`, in one square. The diagonal holds reciprocals, and all are least residues.
pub(super) struct Closing<R> {
    /// A *band* is as many rows as fill a vector, and has one for each column.
    bands: Vec<Vec<Lanes>>,
    /// The equation that each row came from.
    order: Vec<usize>,
    moduli: Moduli<R>,
    instructions: Instructions,
}

/// The columns of that square that are finished.
struct Factoring<R> {
    rows: Vec<Vec<R>>,
    moduli: Moduli<R>,
    instructions: Instructions,
}

impl<R: Residues> Closing<R> {
    /// From least residues. `None` if some column has no pivot that serves all the primes.
    pub fn factor(
        columns: Vec<Column<R>>,
        moduli: Moduli<R>,
        instructions: Instructions,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let size = columns.len();
        let rows = (0..size).map(|_| Vec::with_capacity(size)).collect();
        let (mut factoring, mut order) =
            (Factoring { rows, moduli, instructions }, Vec::from_iter(0..size));

        let mut columns = columns.into_iter();
        for first in (0..size).step_by(PANEL) {
            monitor.report("factoring", first, Some(size))?;
            let reordered = |column: Column<R>| order.iter().map(|&row| column[row]).collect();
            let mut panel: Vec<Column<R>> = columns.by_ref().take(PANEL).map(reordered).collect();
            factoring.eliminate(&mut panel, 0..first);

            for place in 0..panel.len() {
                let k = first + place;
                factoring.eliminate(&mut panel[place..=place], first..k);
                let Some(chosen) =
                    (k..size).find(|&row| !panel[place][row].by_prime().contains(&0.0))
                else {
                    return Ok(None);
                };
                factoring.rows.swap(k, chosen);
                order.swap(k, chosen);
                panel.iter_mut().for_each(|column| column.swap(k, chosen));
                factoring.append(&mut panel[place], k);
            }
        }
        Ok(Some(Self { bands: factoring.into_bands(), order, moduli, instructions }))
    }

    /// By substitution forwards, and then backwards.
    pub fn solve(&self, right: &[R]) -> Vec<R> {
        let mut x = Vec::from_iter(self.order.iter().map(|&equation| right[equation]));
        let size = x.len();
        let rows_of = |band: usize| band * R::PER_VECTOR..size.min((band + 1) * R::PER_VECTOR);
        self.instructions.run(
            #[inline(always)]
            || {
                for (number, band) in self.bands.iter().enumerate() {
                    let rows = rows_of(number);
                    self.subtract(band, rows.clone(), 0..rows.start, &mut x);
                    for k in rows.clone() {
                        self.subtract_in_band(band, k + 1..rows.end, k, &mut x);
                    }
                }
                for (number, band) in self.bands.iter().enumerate().rev() {
                    let rows = rows_of(number);
                    self.subtract(band, rows.clone(), rows.end..size, &mut x);
                    for k in rows.clone().rev() {
                        x[k] =
                            self.moduli.least_product(x[k], R::unpacked(&band[k], k - rows.start));
                        self.subtract_in_band(band, rows.start..k, k, &mut x);
                    }
                }
            },
        );
        x
    }

    /// Takes the terms in some `columns` from all the `rows` of a `band`.
    #[inline(always)]
    fn subtract(&self, band: &[Lanes], rows: Range<usize>, columns: Range<usize>, x: &mut [R]) {
        let mut sums = R::packed(|place| x[rows.clone()].get(place).copied().unwrap_or_default());
        let (entries, values, moduli) = (&band[columns.clone()], &x[columns], self.moduli.packed());
        // Compiled apart from the lanes that are picked out below, this loop keeps to whole vectors.
        self.instructions.run(
            #[inline(always)]
            || sums = moduli.minus_dot(sums, entries, values, |value| R::packed(|_| value)),
        );
        for (place, sum) in x[rows].iter_mut().enumerate() {
            *sum = R::unpacked(&sums, place);
        }
    }

    /// Takes the terms in one `column` from some `rows` of a `band`.
    #[inline(always)]
    fn subtract_in_band(&self, band: &[Lanes], rows: Range<usize>, column: usize, x: &mut [R]) {
        for row in rows {
            let entry = R::unpacked(&band[column], row % R::PER_VECTOR);
            x[row] = self.moduli.minus_product(x[row], entry, x[column]);
        }
    }
}

impl<R: Residues> Factoring<R> {
    /// Applies the finished columns of `L` in `range` to some later `columns`.
    fn eliminate(&self, columns: &mut [Column<R>], range: Range<usize>) {
        self.instructions.run(
            #[inline(always)]
            || {
                for (i, row) in self.rows.iter().enumerate().skip(range.start) {
                    let factors = &row[range.start..range.end.min(i)];
                    for column in columns.iter_mut() {
                        column[i] = self.moduli.minus_dot(
                            column[i],
                            factors,
                            &column[range.start..],
                            |own| own,
                        );
                    }
                }
            },
        );
    }

    /// Adds the `column` whose pivot is in row `k`. Below that, it is divided by the pivot.
    fn append(&mut self, column: &mut Column<R>, k: usize) {
        let inverse = self.moduli.inverse(column[k]);
        column[k] = inverse;
        self.instructions.run(
            #[inline(always)]
            || {
                for (i, (row, &entry)) in self.rows.iter_mut().zip(&*column).enumerate() {
                    row.push(if i > k { self.moduli.least_product(entry, inverse) } else { entry });
                }
            },
        );
    }

    /// The last band is filled up with zeros. Each row is freed as soon as it is in one.
    fn into_bands(mut self) -> Vec<Vec<Lanes>> {
        let size = self.rows.len();
        let band = |rows: &mut [Vec<R>]| {
            let rows = Vec::from_iter(rows.iter_mut().map(std::mem::take));
            let vector = |column: usize| {
                R::packed(|place| rows.get(place).map_or(R::default(), |row| row[column]))
            };
            (0..size).map(vector).collect()
        };
        self.rows.chunks_mut(R::PER_VECTOR).map(band).collect()
    }
}

//! The dense closing system, factored modulo eight primes.

use super::lanes::{Instructions, Lanes, Moduli};
use crate::Monitor;
use crate::solver::Result;

/// The factors `L` and `U`, in one square. The diagonal holds reciprocals.
pub(super) struct Closing {
    rows: Vec<Vec<Lanes>>,
    /// The equation that each row came from.
    order: Vec<usize>,
}

impl Closing {
    /// `None` if some column has no pivot that serves all the primes.
    pub fn factor(
        mut rows: Vec<Vec<Lanes>>,
        moduli: &Moduli,
        instructions: Instructions,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let size = rows.len();
        let mut order: Vec<usize> = (0..size).collect();
        for k in 0..size {
            monitor.report("factoring", k, Some(size))?;
            let Some(chosen) = (k..size).find(|&row| !rows[row][k].0.contains(&0.0)) else {
                return Ok(None);
            };
            rows.swap(k, chosen);
            order.swap(k, chosen);
            let (pivot, lower) = rows[k..].split_first_mut().expect("k is below the size");
            pivot[k] = moduli.inverse(pivot[k]);
            instructions.run(
                #[inline(always)]
                || {
                    for row in lower.iter_mut().filter(|row| row[k] != Lanes::default()) {
                        let factor = moduli.times(row[k], pivot[k]);
                        row[k] = factor;
                        for (entry, &above) in row[k + 1..].iter_mut().zip(&pivot[k + 1..]) {
                            *entry = moduli.minus_product(*entry, factor, above);
                        }
                    }
                },
            );
        }
        Ok(Some(Self { rows, order }))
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

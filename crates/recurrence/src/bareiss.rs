//! Bareiss's elimination (1968), for a dense system over any domain.
//!
//! After k steps every entry is a minor of order k + 1, so each division is exact and no gcd is
//! needed. For n unknowns it costs n^3 products of entries up to n times as long as the given ones.

use std::time::{Duration, Instant};

use walkform_core::Domain;

use crate::error::{Result, SolveError};
use crate::monitor::Monitor;
use crate::threads::Threads;

/// After a step that takes this long, the entries are shared among the threads.
const SLOW_STEP: Duration = Duration::from_millis(5);

/// Cramer's rule: each unknown is its numerator over the determinant.
pub struct Cramer<R> {
    /// One for each unknown.
    pub numerators: Vec<R>,
    /// Up to its sign.
    pub determinant: R,
}

/// Solves the square system whose `rows` end in their right-hand side.
pub fn solve<R: Domain + Send + Sync>(
    mut rows: Vec<Vec<R>>,
    monitor: &Monitor,
) -> Result<Cramer<R>> {
    let (determinant, threads) = eliminate(&mut rows, monitor)?;
    let size = rows.len();
    let mut numerators = vec![R::zero(); size];
    for (k, row) in rows.iter().enumerate().rev() {
        let right = &row[size];
        numerators[k] = if k + 1 == size {
            right.clone()
        } else {
            let pairs = [(right, &determinant)]
                .into_iter()
                .chain(row[k + 1..size].iter().zip(&numerators[k + 1..]));
            let products = threads.map(pairs, |(a, b)| a.times(b)).into_iter();
            exactly(
                products.reduce(|rest, known| rest + -known).expect("it has a right side"),
                &row[k],
            )
        };
    }
    Ok(Cramer { numerators, determinant })
}

/// Makes the rows triangular, and returns the last pivot, and the threads that its entries are worth.
fn eliminate<R: Domain + Send + Sync>(
    rows: &mut [Vec<R>],
    monitor: &Monitor,
) -> Result<(R, Threads)> {
    let size = rows.len();
    let (mut previous, mut threads) = (R::one(), Threads::One);
    for k in 0..size {
        let candidates = (k..size).filter_map(|row| Some((rows[row][k].pivot_cost()?, row)));
        let (_, cheapest) = candidates.min().ok_or(SolveError::Singular)?;
        rows.swap(k, cheapest);

        let (pivot, lower) = rows[k..].split_first_mut().expect("k is below the size");
        let factors = Vec::from_iter(lower.iter().map(|row| -row[k].clone()));
        let entries = lower.iter_mut().zip(&factors).flat_map(|(row, factor)| {
            row.iter_mut()
                .zip(&*pivot)
                .skip(k + 1)
                .map(move |(entry, above)| (entry, above, factor))
        });
        let update = |(entry, above, factor): (&mut R, &R, &R)| {
            monitor.report("closing", k, Some(size))?;
            *entry = exactly(R::dot([(&pivot[k], &*entry), (factor, above)]), &previous);
            Ok(())
        };
        let clock = Instant::now();
        threads.map(entries, update).into_iter().collect::<Result<()>>()?;
        if clock.elapsed() > SLOW_STEP {
            threads = Threads::All;
        }
        previous = pivot[k].clone();
    }
    Ok((previous, threads))
}

fn exactly<R: Domain>(dividend: R, pivot: &R) -> R {
    dividend.divided_by(pivot).expect("a minor divides")
}

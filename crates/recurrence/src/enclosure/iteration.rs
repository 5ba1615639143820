//! An iterative solve in floating point, where a factorisation would fill in. Nothing rests on its accuracy.
//!
//! It is van der Vorst's BiCGStab (1992). The preconditioner is `(D + L) D^-1 (D + U)`, where `L` and `U` are
//! the triangles of the matrix, and `D` nearly keeps its row sums (Gustafsson, 1978). By Eisenstat's
//! trick (1981), a product with the preconditioned matrix costs one pass over the entries. On a grid of
//! side n, ten digits take about 8 sqrt(n) such products.

use crate::monitor::Monitor;
use crate::pool::Id;
use crate::rows::Rows;
use crate::splitmix::scrambled;

/// The share of the dropped fill that the diagonal makes up for.
const RELAXATION: f64 = 0.99;
/// No pivot is below this share of its entry.
const LEAST_PIVOT: f64 = 0.01;
/// It starts afresh after so many rounds with no progress, and gives up after so many fresh starts.
const PATIENCE: usize = 200;
const MAX_STARTS: usize = 6;

/// The entries on one side of the diagonal, each over the pivot of its row.
#[derive(Default)]
struct Triangle {
    lengths: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

pub(super) struct Iteration {
    /// Its rows are in order, and those of the other in reverse, as they are used.
    lower: Triangle,
    upper: Triangle,
    pivots: Vec<f64>,
    /// Each entry of the diagonal over its pivot, less 2.
    excess: Vec<f64>,
    monitor: Monitor,
}

impl Triangle {
    fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        let before = self.columns.len();
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.lengths.push((self.columns.len() - before) as u32);
    }

    /// Sets `x` to the solution of `(I + this) x = right`, taking the `rows` in order.
    #[inline]
    fn solve(
        &self,
        rows: impl Iterator<Item = usize>,
        x: &mut [f64],
        right: impl Fn(usize) -> f64,
    ) {
        let mut entries = self.columns.iter().zip(&self.values);
        for (row, &length) in rows.zip(&self.lengths) {
            let terms = entries.by_ref().take(length as usize);
            x[row] =
                terms.fold(right(row), |sum, (&column, value)| sum - value * x[column as usize]);
        }
    }
}

/// The sum of the `term` at each place. Four partial sums keep the processor busy.
#[inline]
fn total(size: usize, term: impl Fn(usize) -> f64) -> f64 {
    let mut sums = [0.0; 4];
    for first in (0..size - size % 4).step_by(4) {
        (0..4).for_each(|lane| sums[lane] += term(first + lane));
    }
    sums.into_iter().chain((size - size % 4..size).map(term)).sum()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let b = &b[..a.len()];
    total(a.len(), |place| a[place] * b[place])
}

fn greatest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |all, own| if own.abs() > all { own.abs() } else { all })
}

impl Iteration {
    /// For the matrix that has `value(row, id)` where `rows` has that id.
    pub fn new(rows: &Rows, value: impl Fn(usize, Id) -> f64, monitor: &Monitor) -> Self {
        let (mut lower, mut upper) = (Triangle::default(), Triangle::default());
        let (mut pivots, mut excess, mut onwards) = (Vec::new(), Vec::new(), Vec::<f64>::new());
        let value = &value;
        let side = |row: usize, order: std::cmp::Ordering| {
            let entries = rows[row].iter().filter(move |entry| entry.column().cmp(&row) == order);
            entries.map(move |entry| (entry.column(), value(row, entry.id)))
        };
        let [before, on, after] = [-1, 0, 1].map(|own| own.cmp(&0));
        for row in 0..rows.len() {
            let diagonal: f64 = side(row, on).map(|own| own.1).sum();
            let fill: f64 = side(row, before).map(|(column, own)| own * onwards[column]).sum();
            let pivot = (diagonal - RELAXATION * fill).max(LEAST_PIVOT * diagonal);
            onwards.push((side(row, after).map(|own| own.1).sum::<f64>() / pivot).max(-1.0));
            lower.push(side(row, before).map(|(column, own)| (column, own / pivot)));
            pivots.push(pivot);
            excess.push(diagonal / pivot - 2.0);
        }
        for row in (0..rows.len()).rev() {
            upper.push(side(row, after).rev().map(|(column, own)| (column, own / pivots[row])));
        }
        Self { lower, upper, pivots, excess, monitor: monitor.clone() }
    }

    /// Sets `image` to the preconditioned matrix times `x`.
    fn apply(&self, x: &[f64], image: &mut [f64], scratch: &mut [f64]) {
        self.upper.solve((0..x.len()).rev(), scratch, |row| x[row]);
        self.lower.solve(0..x.len(), image, |row| x[row] + self.excess[row] * scratch[row]);
        image.iter_mut().zip(scratch).for_each(|(own, more)| *own += *more);
    }

    /// A solution whose residual is about `2^-bits` of the `right` side, unless it stalls or is cancelled.
    pub fn solve(&self, right: &[f64], bits: u32) -> Option<Vec<f64>> {
        let (size, tolerance) = (right.len(), greatest(right) * 0.5f64.powi(bits as i32));
        let [mut first, mut x, mut scratch] = [(); 3].map(|()| vec![0.0; size]);
        self.lower.solve(0..size, &mut first, |row| right[row] / self.pivots[row]);
        let mut residual = first.clone();
        for start in 0..MAX_STARTS {
            if self.improve(&mut x, &mut residual, tolerance, start)? {
                self.upper.solve((0..size).rev(), &mut scratch, |row| x[row]);
                return Some(scratch);
            }
            if !dot(&x, &x).is_finite() {
                x.fill(0.0);
            }
            self.apply(&x, &mut residual, &mut scratch);
            residual.iter_mut().zip(&first).for_each(|(own, right)| *own = right - *own);
        }
        None
    }

    /// Says whether the `residual` of `x` has come within the `tolerance`. Each `start` has a shadow of its own.
    fn improve(
        &self,
        x: &mut [f64],
        residual: &mut [f64],
        tolerance: f64,
        start: usize,
    ) -> Option<bool> {
        let size = x.len();
        let drawn = |row: usize| (scrambled((row + start * size) as u64) >> 40) as f64;
        let shadow = Vec::from_iter((0..size).map(drawn));
        let [mut image, mut second, mut scratch] = [(); 3].map(|()| vec![0.0; size]);
        let (mut direction, mut overlap) = (residual.to_vec(), dot(&shadow, residual));
        let (mut best, mut since) = (f64::INFINITY, 0);
        for round in 0.. {
            self.monitor.report("iterating", round, None).ok()?;
            let latest = greatest(residual);
            (best, since) = if latest < 0.9 * best { (latest, 0) } else { (best, since + 1) };
            if !overlap.is_finite() || latest <= tolerance || since > PATIENCE {
                return Some(overlap.is_finite() && latest <= tolerance);
            }
            self.apply(&direction, &mut image, &mut scratch);
            let length = overlap / dot(&shadow, &image);
            residual.iter_mut().zip(&image).for_each(|(own, image)| *own -= length * image);
            self.apply(residual, &mut second, &mut scratch);
            let damping = dot(&second, residual) / dot(&second, &second).max(f64::MIN_POSITIVE);
            for ((x, own), (direction, second)) in
                x.iter_mut().zip(&mut *residual).zip(direction.iter().zip(&second))
            {
                *x += length * direction + damping * *own;
                *own -= damping * second;
            }
            let before = std::mem::replace(&mut overlap, dot(&shadow, residual));
            let kept = overlap / before * length / damping;
            for ((own, residual), image) in direction.iter_mut().zip(&*residual).zip(&image) {
                *own = residual + kept * (*own - damping * image);
            }
        }
        None
    }
}

//! An iterative solve in floating point, where a factorisation would fill in. Nothing rests on its accuracy.
//!
//! It is van der Vorst's BiCGStab (1992). The preconditioner is `(D + L) D^-1 (D + U)`, where `L` and `U` are
//! the triangles of the matrix, and `D` nearly keeps its row sums (Gustafsson, 1978). By Eisenstat's
//! trick (1981), a product with the preconditioned matrix costs one pass over the entries. On a grid of
//! side n, ten digits take about 8 sqrt(n) such products.

use std::sync::Mutex;

use crate::monitor::Monitor;
use crate::pool::Id;
use crate::rows::Rows;
use crate::threads::Threads;

/// The share of the dropped fill that the diagonal makes up for is `1 - (SHALLOW/depth)^2`, up to the most.
/// It pays on a grid, and harms where a few steps lead everywhere.
const SHALLOW: f64 = 25.0;
const MOST_RELAXATION: f64 = 0.995;
/// No pivot is below this share of its entry.
const LEAST_PIVOT: f64 = 0.01;
/// It starts afresh after so many rounds with no progress, and gives up after so many fresh starts.
const PATIENCE: usize = 200;
const MAX_STARTS: usize = 6;
/// The entries of a vector that one thread takes at a time.
const PART: usize = 1 << 16;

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
    /// They are kept from one solve to the next.
    spare: Mutex<Vectors>,
    monitor: Monitor,
}

struct Vectors {
    x: Vec<f64>,
    residual: Vec<f64>,
    direction: Vec<f64>,
    /// The matrix times the direction, and times the residual at the half step.
    image: Vec<f64>,
    second: Vec<f64>,
    scratch: [Vec<f64>; 2],
    /// If they were left by a solve for a right side that is the same in every row, its value.
    constant: Option<f64>,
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

    /// Sets `x` to the solution of `(I + this) x = right`, taking the `rows` in order, and shows each value to `found`.
    #[inline(always)]
    fn solve(
        &self,
        rows: impl Iterator<Item = usize>,
        x: &mut [f64],
        right: impl Fn(usize) -> f64,
        mut found: impl FnMut(usize, f64),
    ) {
        let mut entries = self.columns.iter().zip(&self.values);
        for (row, &length) in rows.zip(&self.lengths) {
            let terms = entries.by_ref().take(length as usize);
            x[row] =
                terms.fold(right(row), |sum, (&column, value)| sum - value * x[column as usize]);
            found(row, x[row]);
        }
    }
}

fn greatest(all: f64, value: f64) -> f64 {
    if value.abs() > all { value.abs() } else { all }
}

/// An entry of the vector that residuals are measured against. Each `start` has one of its own.
#[inline]
fn shadow(row: usize, start: usize) -> f64 {
    f64::from(((row + start) as u32).wrapping_mul(row as u32 ^ 0x9e37_79b9) >> 8)
}

impl Iteration {
    /// For the matrix that has `value(row, id)` where `rows` has that id, and a search of this `depth`.
    pub fn new(
        rows: &Rows,
        value: impl Fn(usize, Id) -> f64,
        depth: usize,
        monitor: &Monitor,
    ) -> Self {
        let relaxation = (1.0 - (SHALLOW / depth as f64).powi(2)).clamp(0.0, MOST_RELAXATION);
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
            let pivot = (diagonal - relaxation * fill).max(LEAST_PIVOT * diagonal);
            onwards.push((side(row, after).map(|own| own.1).sum::<f64>() / pivot).max(-1.0));
            lower.push(side(row, before).map(|(column, own)| (column, own / pivot)));
            pivots.push(pivot);
            excess.push(diagonal / pivot - 2.0);
        }
        for row in (0..rows.len()).rev() {
            upper.push(side(row, after).rev().map(|(column, own)| (column, own / pivots[row])));
        }
        let [x, residual, direction, image, second, scratch @ ..] =
            [(); 7].map(|()| vec![0.0; rows.len()]);
        let spare =
            Mutex::new(Vectors { x, residual, direction, image, second, scratch, constant: None });
        Self { lower, upper, pivots, excess, spare, monitor: monitor.clone() }
    }

    /// Shows each entry of the preconditioned matrix times `x` to `found`. Memory is what limits an iteration,
    /// so its other loops are joined to this one.
    #[inline(always)]
    fn apply(
        &self,
        x: &[f64],
        [halfway, scratch]: &mut [Vec<f64>; 2],
        mut found: impl FnMut(usize, f64),
    ) {
        self.upper.solve((0..x.len()).rev(), halfway, |row| x[row], |_, _| ());
        let right = |row: usize| x[row] + self.excess[row] * halfway[row];
        self.lower.solve(0..x.len(), scratch, right, |row, own| found(row, own + halfway[row]));
    }

    /// A solution whose residual is about `2^-bits` of the `right` side, unless it stalls or is cancelled.
    pub fn solve(&self, right: &[f64], bits: u32) -> Option<Vec<f64>> {
        let spare = &mut *self.spare.lock().expect("no holder of this lock panics");
        // The duration is a multiple of the certificate, so its iteration goes on where that one stopped.
        let constant =
            Some(right[0]).filter(|first| *first != 0.0 && right.iter().all(|own| own == first));
        let earlier = spare.constant.take().filter(|_| constant.is_some());
        let scale = constant.zip(earlier).map_or(1.0, |(now, earlier)| now / earlier);
        let tolerance =
            right.iter().copied().fold(0.0, greatest) / scale.abs() * 0.5f64.powi(bits as i32);
        if earlier.is_none() {
            spare.x.fill(0.0);
        }
        for start in 0..MAX_STARTS {
            if start > 0 || earlier.is_none() {
                self.begin(spare, |row| right[row] / scale);
            }
            if self.improve(spare, tolerance, start)? {
                let mut solution = vec![0.0; right.len()];
                self.upper.solve(
                    (0..right.len()).rev(),
                    &mut solution,
                    |row| spare.x[row] * scale,
                    |_, _| (),
                );
                spare.constant = constant.filter(|_| start == 0 && earlier.is_none());
                return Some(solution);
            }
        }
        None
    }

    /// Finds the residual of `x`, which is the first direction.
    fn begin(&self, vectors: &mut Vectors, right: impl Fn(usize) -> f64) {
        let Vectors { x, residual, direction, scratch, .. } = vectors;
        self.lower.solve(0..x.len(), residual, |row| right(row) / self.pivots[row], |_, _| ());
        if x.iter().any(|own| !own.is_finite()) {
            x.fill(0.0);
        } else if x.iter().any(|own| *own != 0.0) {
            self.apply(x, scratch, |row, own| residual[row] -= own);
        }
        direction.copy_from_slice(residual);
    }

    /// Says whether the residual has come within the `tolerance`.
    fn improve(&self, vectors: &mut Vectors, tolerance: f64, start: usize) -> Option<bool> {
        let Vectors { x, residual, direction, image, second, scratch, .. } = vectors;
        let threads = Threads::for_parts(x.len() / PART);
        let mut overlap: f64 =
            residual.iter().enumerate().map(|(row, own)| own * shadow(row, start)).sum();
        let (mut latest, mut best, mut since) =
            (residual.iter().copied().fold(0.0, greatest), f64::INFINITY, 0);
        for round in 0.. {
            self.monitor.report("iterating", round, None).ok()?;
            (best, since) = if latest < 0.9 * best { (latest, 0) } else { (best, since + 1) };
            if !overlap.is_finite() || latest <= tolerance || since > PATIENCE {
                break;
            }
            let mut along = 0.0;
            self.apply(direction, scratch, |row, own| {
                image[row] = own;
                along += own * shadow(row, start);
            });
            let length = overlap / along;
            threads.map(residual.chunks_mut(PART).zip(image.chunks(PART)), |(residual, image)| {
                residual.iter_mut().zip(image).for_each(|(own, image)| *own -= length * image);
            });

            let [mut product, mut square, mut shadowed] = [0.0; 3];
            self.apply(residual, scratch, |row, own| {
                second[row] = own;
                (product, square, shadowed) = (
                    product + own * residual[row],
                    square + own * own,
                    shadowed + own * shadow(row, start),
                );
            });
            // The residual at the half step has no overlap with the shadow, so the next overlap is known already.
            let (damping, kept) = (product / square.max(f64::MIN_POSITIVE), -shadowed / along);
            let parts =
                x.chunks_mut(PART).zip(residual.chunks_mut(PART)).zip(direction.chunks_mut(PART));
            let measures = threads.map(
                parts.zip((0..).step_by(PART)),
                |(((x, residual), direction), first)| {
                    let (mut overlap, mut latest) = (0.0, 0.0);
                    for (place, row) in (first..first + x.len()).enumerate() {
                        x[place] += length * direction[place] + damping * residual[place];
                        residual[place] -= damping * second[row];
                        direction[place] =
                            residual[place] + kept * (direction[place] - damping * image[row]);
                        overlap += residual[place] * shadow(row, start);
                        latest = greatest(latest, residual[place]);
                    }
                    (overlap, latest)
                },
            );
            (overlap, latest) = measures
                .into_iter()
                .fold((0.0, 0.0), |all, own| (all.0 + own.0, greatest(all.1, own.1)));
        }
        Some(overlap.is_finite() && latest <= tolerance)
    }
}

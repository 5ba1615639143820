//! Elimination with no subtraction (Grassmann, Taksar and Heyman, 1985), for a chain that lasts too long for doubles.
//!
//! A pivot is not `1 - q`, which cancels, but the sum of the chances of moving on and of the *leak*, which is that of
//! leaving altogether. So a front holds the moves, and on its diagonal the leaks, and no number is negative.
//!
//! By the matrix-tree theorem, an entry of the inverse is a quotient of sums of products, each with at most one
//! factor from each row. So a rounding in every entry of one row changes it by at most two, however ill-conditioned
//! the matrix is (O'Cinneide, 1993). A pivot in a front of size m rounds each of m rows at most m + 4 times, and with
//! the sums of fronts and the solves that comes to fewer than `2 (m + 5)^2` roundings. Its cost is m^2 products.

use std::sync::{Arc, OnceLock};

use num_traits::Zero;
use walkform_core::{Finest, Interval, Rational};

use super::fronts::{Elimination, Front, Fronts, Lu};
use crate::dominance::{Dominance, Lines};
use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::patience::Patience;
use crate::pool::{Id, Pool};
use crate::positive::{Long, Positive, Precision, Reciprocal, Wide, add_multiple};
use crate::rows::Entry;
use crate::threads::Threads;

/// So many products are worth a thread.
const PRODUCTS_PER_PART: usize = 4096;
/// What a long number takes beyond its digits.
const OVERHEAD_BYTES: usize = 64;

/// What all the right-hand sides of one matrix share. No work is done until it is needed.
pub(crate) struct StateReduction {
    matrix: Arc<Matrix>,
    monitor: Monitor,
    shape: OnceLock<Option<Shape>>,
    wide: Finest<Option<Arc<Lu<Wide>>>>,
    long: Finest<Option<(u64, Arc<Lu<Long>>)>>,
}

struct Shape {
    dominance: Dominance,
    fronts: Arc<Fronts>,
    /// Those in a solution, at each level.
    roundings: u64,
}

/// A right-hand side, as the ids of its entries in a pool.
pub(crate) struct Side {
    pub pool: Pool,
    pub ids: Vec<Id>,
}

/// Which values are wanted, and how much they are worth.
pub(super) struct Goal<'a> {
    pub unknowns: &'a [usize],
    pub depth: usize,
    pub bits: u64,
    pub patience: Patience,
}

/// For each level, one for each unknown that is wanted.
pub(super) type Enclosures = Vec<Vec<Interval>>;

struct WithoutSubtraction<'a> {
    dominance: &'a Dominance,
    monitor: &'a Monitor,
}

impl StateReduction {
    pub fn new(matrix: &Arc<Matrix>, monitor: &Monitor) -> Self {
        Self {
            matrix: matrix.clone(),
            monitor: monitor.clone(),
            shape: OnceLock::new(),
            wide: Finest::default(),
            long: Finest::default(),
        }
    }

    /// There are none if the matrix is not that of a chain, if the work is too much, or if it is cancelled.
    pub(super) fn solve(&self, right: &Side, goal: &Goal) -> Option<Enclosures> {
        (goal.bits <= goal.patience.bits).then_some(())?;
        let shape = self.shape.get_or_init(|| Shape::new(&self.matrix)).as_ref()?;
        let precision = Precision::of_any_range(goal.bits, shape.roundings * goal.depth as u64 + 1);
        let (bits, products) = (precision.bits(), shape.roundings as f64 / 2.0);
        (precision.seconds() * products < goal.patience.seconds).then_some(())?;

        if precision == Precision::Wide {
            let factor = || Some(Some(self.factored(shape, bits, size_of::<Wide>())?));
            let factors = self.wide.read(bits, factor, Option::clone)?;
            return shape.solve(&factors, bits, right, goal);
        }
        let bytes = OVERHEAD_BYTES + bits as usize / 8;
        let factor = || Some(Some((bits, self.factored(shape, bits, bytes)?)));
        let (bits, factors) = self.long.read(bits, factor, Option::clone)?;
        shape.solve(&factors, bits, right, goal)
    }

    /// In numbers of so many `bits`, which take so many `bytes`.
    fn factored<T>(&self, shape: &Shape, bits: u64, bytes: usize) -> Option<Arc<Lu<T>>>
    where
        T: Positive + Reciprocal,
    {
        let Shape { dominance, fronts, .. } = shape;
        fronts.fit(bytes).then_some(())?;
        let moves: Vec<T> = numbers(self.matrix.pool(), |own| -own, bits)?;
        let leaks: Vec<T> =
            dominance.leaks.iter().map(|own| T::new(own, bits)).collect::<Option<_>>()?;
        let value = |row: usize, entry: Entry| {
            if entry.column() == row { &leaks[row] } else { &moves[entry.id] }.clone()
        };
        let elimination = WithoutSubtraction { dominance, monitor: &self.monitor };
        Lu::new(fronts.clone(), &self.matrix.rows, value, &elimination).map(Arc::new)
    }
}

/// What `signed` makes of each value in a `pool`, or 0 where that is negative.
fn numbers<T: Positive>(
    pool: &Pool,
    signed: impl Fn(&Rational) -> Rational,
    bits: u64,
) -> Option<Vec<T>> {
    let number = |value| T::new(&signed(value).max(Rational::zero()), bits);
    pool.values().iter().map(|own| number(own.as_rational()?)).collect()
}

impl Shape {
    fn new(matrix: &Matrix) -> Option<Self> {
        let (dominance, fronts) = (Dominance::of(matrix)?, Fronts::new(&matrix.rows)?);
        let of_a_front = |front: &Front| {
            let sizes = (0..front.pivots).map(|done| (front.unknowns.len() - done) as u64);
            sizes.map(|size| 2 * (size + 5).pow(2)).sum::<u64>()
        };
        Some(Self { roundings: fronts.iter().map(of_a_front).sum(), dominance, fronts })
    }

    /// The gains on the `right` and the losses are solved for apart.
    fn solve<T: Positive>(
        &self,
        factors: &Lu<T>,
        bits: u64,
        right: &Side,
        goal: &Goal,
    ) -> Option<Enclosures> {
        let mut levels = vec![vec![Interval::zero(); goal.unknowns.len()]; goal.depth];
        for sign in [1, -1].map(Rational::from) {
            let parts: Vec<T> = numbers(&right.pool, |own| own * &sign, bits)?;
            if parts.iter().all(|own| *own == T::nothing()) {
                continue;
            }
            let mut x = Vec::from_iter(right.ids.iter().map(|&id| parts[id].clone()));
            for (level, solves) in levels.iter_mut().zip(1..) {
                factors.solve_in_place(&mut x);
                for (sum, &unknown) in level.iter_mut().zip(goal.unknowns) {
                    let part = x[unknown].enclosure(self.roundings * solves + 1)?;
                    *sum = if sign.sign().is_gt() { part } else { &*sum - part };
                }
            }
        }
        Some(levels)
    }
}

impl<T: Reciprocal> Elimination<T> for WithoutSubtraction<'_> {
    fn eliminate(&self, front: &Front, dense: &mut [T]) -> Option<()> {
        for pivot in 0..front.pivots {
            self.monitor.report("factoring", 0, None).ok()?;
            self.remove(front, pivot, dense);
        }
        Some(())
    }
}

impl WithoutSubtraction<'_> {
    /// Sends each move into the state at a `pivot` on to where that leads.
    fn remove<T: Reciprocal>(&self, front: &Front, pivot: usize, dense: &mut [T]) {
        let size = front.unknowns.len();
        let along = |line: usize, place: usize| match self.dominance.lines {
            Lines::Rows => place * size + line,
            Lines::Columns => line * size + place,
        };
        let component = |place: usize| self.dominance.components[front.unknowns[place] as usize];
        let fellows = || (pivot + 1..size).filter(|&own| component(own) == component(pivot));

        let leak = dense[along(pivot, pivot)].clone();
        let outflow = fellows().fold(leak.clone(), |sum, own| sum.plus(&dense[along(pivot, own)]));
        let reciprocal = outflow.reciprocal();

        let leaking = leak.times(&reciprocal);
        for own in fellows() {
            let gained = dense[along(own, pivot)].times(&leaking);
            dense[along(own, own)] = dense[along(own, own)].plus(&gained);
        }

        let (column, later) = dense[pivot * size..].split_at_mut(size);
        column[pivot + 1..].iter_mut().for_each(|own| *own = own.times(&reciprocal));
        column[pivot] = reciprocal;
        pass_on(column, pivot, later);
    }
}

/// Adds multiples of the `column` of a `pivot` to the `later` ones. A move that comes back to where it began
/// changes no leak, so the diagonal is left out.
fn pass_on<T: Reciprocal>(column: &[T], pivot: usize, later: &mut [T]) {
    let size = column.len();
    let threads = Threads::for_parts((size - pivot).pow(2) / PRODUCTS_PER_PART);
    threads.map(later.chunks_mut(size).zip(pivot + 1..), |(own, diagonal)| {
        let factor = own[pivot].clone();
        if factor != T::nothing() {
            for rows in [pivot + 1..diagonal, diagonal + 1..size] {
                add_multiple(&mut own[rows.clone()], &column[rows], &factor);
            }
        }
    });
}

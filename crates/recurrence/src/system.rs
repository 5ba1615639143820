//! A system whose rows are scaled so that no fraction is left. Every fast route starts from it.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::integral::{Fraction, Integral, common_multiple};
use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::plan::{Plan, Step};
use crate::pool::{Id, Pool};
use crate::rows::{Entry, Rows};
use crate::wavefront_layout::WavefrontLayout;

/// The id of the coefficient 1, in every system.
pub(crate) const ONE: Id = Id(0);

/// What is worked out when it is first used.
pub(crate) type Lazy<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

pub(crate) fn lazy_plan(matrix: &Arc<Matrix>) -> Arc<Lazy<Plan>> {
    let matrix = matrix.clone();
    Arc::new(Lazy::new(Box::new(move || Plan::for_sweeps(&matrix))))
}

/// A matrix over a ring, with its plan.
pub(crate) struct System<R> {
    pub rows: Rows,
    pub coefficients: Vec<R>,
    /// For each row, the coefficient that it was multiplied by.
    pub scales: Vec<Id>,
    pub patterns: Vec<Pattern>,
    /// Digits that come by iteration need neither of these.
    pub plan: Arc<Lazy<Plan>>,
    pub layout: Lazy<WavefrontLayout>,
    pub monitor: Monitor,
}

/// The coefficients and the scale that some rows share.
pub(crate) struct Pattern {
    pub ids: Vec<Id>,
    pub scale: Id,
    /// How many rows have it.
    pub rows: u64,
}

/// A right-hand side, scaled with the rows, over one denominator.
#[derive(Clone)]
pub(crate) struct Right<R> {
    /// For each row, its place in `values`.
    pub ids: Vec<Id>,
    pub values: Vec<R>,
    pub denominator: R,
}

/// The systems `A x[0] = right` and `A x[k] = x[k - 1]`, for each *level* `k` below `depth`.
#[derive(Clone)]
pub(crate) struct Problem<R> {
    pub system: Arc<System<R>>,
    pub right: Right<R>,
    pub depth: usize,
}

/// The values of some unknowns, times the denominator of the right-hand side.
#[derive(Clone)]
pub(crate) struct Fractions<R> {
    /// For each unknown, one at each level.
    pub numerators: Vec<Vec<R>>,
    pub denominator: R,
}

/// The scaling of a matrix, which is worked out once for each distinct row.
struct Scaling<R> {
    fractions: Vec<Fraction<R>>,
    coefficients: Vec<R>,
    ids: FxHashMap<R, Id>,
    patterns: Vec<Pattern>,
    /// The place of each pattern, by the ids of its row in the matrix.
    places: FxHashMap<Vec<Id>, usize>,
}

impl<R: Integral> Scaling<R> {
    fn new(pool: &Pool) -> Option<Self> {
        Some(Self {
            fractions: pool.values().iter().map(R::fraction).collect::<Option<_>>()?,
            coefficients: vec![R::one()],
            ids: FxHashMap::from_iter([(R::one(), ONE)]),
            patterns: Vec::new(),
            places: FxHashMap::default(),
        })
    }

    fn id(&mut self, coefficient: R) -> Id {
        *self.ids.entry(coefficient).or_insert_with_key(|coefficient| {
            let id = Id::after(&self.coefficients);
            self.coefficients.push(coefficient.clone());
            id
        })
    }

    /// The place of the pattern for a row with these coefficients.
    fn place(&mut self, row: &[Id]) -> usize {
        if let Some(&place) = self.places.get(row) {
            return place;
        }
        let scale = row
            .iter()
            .fold(R::one(), |all, &id| common_multiple(all, &self.fractions[id].denominator));
        let ids = row.iter().map(|&id| self.id(self.fractions[id].over(&scale))).collect();
        let scale = self.id(scale);
        self.places.insert(row.to_vec(), self.patterns.len());
        self.patterns.push(Pattern { ids, scale, rows: 0 });
        self.patterns.len() - 1
    }
}

impl<R: Integral> System<R> {
    /// `None` if a coefficient is not a fraction over the ring.
    pub fn new(matrix: &Arc<Matrix>, plan: &Arc<Lazy<Plan>>, monitor: &Monitor) -> Option<Self> {
        let mut scaling = Scaling::new(&matrix.pool)?;
        let mut rows = Rows::default();
        rows.reserve_like(&matrix.rows);
        let mut scales = Vec::with_capacity(matrix.size());

        // Most rows are like the one before, and are not looked up.
        let mut latest_ids = Vec::new();
        let mut latest_place = None;
        for row in matrix.rows.iter() {
            if !row.iter().map(|entry| &entry.id).eq(&latest_ids) {
                latest_ids.clear();
                latest_ids.extend(row.iter().map(|entry| entry.id));
                latest_place = None;
            }
            let place = *latest_place.get_or_insert_with(|| scaling.place(&latest_ids));
            let pattern = &mut scaling.patterns[place];
            pattern.rows += 1;
            rows.push(row.iter().zip(&pattern.ids).map(|(own, &id)| Entry::new(own.column(), id)));
            scales.push(pattern.scale);
        }

        let (shape, order) = (matrix.clone(), plan.clone());
        Some(Self {
            layout: Lazy::new(Box::new(move || WavefrontLayout::new(&shape.rows, &order))),
            rows,
            coefficients: scaling.coefficients,
            scales,
            patterns: scaling.patterns,
            plan: plan.clone(),
            monitor: monitor.clone(),
        })
    }

    /// The right-hand side whose entries have these `ids` in `pool`.
    pub fn scaled(&self, pool: &Pool, ids: &[Id]) -> Option<Right<R>> {
        let fractions: Vec<_> = pool.values().iter().map(R::fraction).collect::<Option<_>>()?;
        let mut products = Vec::new();
        let mut known = FxHashMap::default();
        let product_id = |(&id, &scale): (&Id, &Id)| {
            *known.entry((id, scale)).or_insert_with(|| {
                let next = Id::after(&products);
                products.push(multiple(&fractions[id], &self.coefficients[scale]));
                next
            })
        };
        let ids = ids.iter().zip(&self.scales).map(product_id).collect();

        let (values, denominator) = Fraction::over_their_multiple(&products);
        Some(Right { ids, values, denominator })
    }
}

impl<R> System<R> {
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The entries of a step's equation whose unknowns are known by then.
    pub fn known_terms(&self, step: Step) -> impl Iterator<Item = Entry> {
        let row = self.rows[step.equation()].iter().copied();
        row.filter(move |entry| Some(entry.column()) != step.unknown())
    }

    /// The entry of the unknown that a step expresses.
    pub fn pivot(&self, step: Step) -> Option<Entry> {
        self.rows[step.equation()].iter().copied().find(|own| Some(own.column()) == step.unknown())
    }

    /// For each unknown, whether it is one of these.
    pub fn marks(&self, unknowns: &[usize]) -> Vec<bool> {
        let mut is_marked = vec![false; self.size()];
        unknowns.iter().for_each(|&unknown| is_marked[unknown] = true);
        is_marked
    }
}

impl<R> Right<R> {
    /// The one with these `values`, row by row.
    pub fn listing(values: Vec<R>, denominator: R) -> Self {
        Self { ids: (0..values.len() as u32).map(Id).collect(), values, denominator }
    }

    pub fn at(&self, row: usize) -> &R {
        &self.values[self.ids[row]]
    }
}

/// The product, as a whole number if it is one.
fn multiple<R: Integral>(fraction: &Fraction<R>, factor: &R) -> Fraction<R> {
    let numerator = fraction.numerator.times(factor);
    match numerator.divided_by(&fraction.denominator) {
        Some(whole) => Fraction { numerator: whole, denominator: R::one() },
        None => Fraction { numerator, denominator: fraction.denominator.clone() },
    }
}

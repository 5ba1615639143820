//! A system whose rows are scaled so that no fraction is left.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ring::Ring;
use crate::matrix::Rows;
use crate::plan::Plan;
use crate::slots::Slots;
use crate::{Matrix, Monitor, Pool};

/// A matrix over a ring, with its plan.
pub(crate) struct System<R> {
    pub rows: Rows,
    pub coefficients: Vec<R>,
    /// For each row, the number of the coefficient that it was multiplied by.
    pub scales: Vec<u32>,
    pub patterns: Vec<Pattern>,
    pub plan: Arc<Plan>,
    pub slots: Slots,
    pub monitor: Monitor,
}

/// The numbers of the coefficients and of the scale that some rows share.
pub(crate) struct Pattern {
    pub ids: Vec<u32>,
    pub scale: u32,
    pub rows: u64,
}

/// A right-hand side, scaled with the rows, over one denominator.
#[derive(Clone)]
pub(crate) struct Right<R> {
    /// For each row, its place in `values`.
    pub ids: Vec<u32>,
    pub values: Vec<R>,
    pub denominator: R,
}

impl<R: Ring> System<R> {
    /// The number of the coefficient 1.
    pub const ONE: u32 = 0;

    /// `None` if a coefficient is not a fraction over the ring.
    pub fn new(matrix: &Matrix, plan: &Arc<Plan>, monitor: &Monitor) -> Option<Arc<Self>> {
        let fractions: Vec<(R, R)> =
            matrix.pool.values().iter().map(R::split).collect::<Option<_>>()?;
        let (mut coefficients, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |value: R| {
            *numbers.entry(value).or_insert_with_key(|value| {
                coefficients.push(value.clone());
                coefficients.len() as u32 - 1
            })
        };
        number(R::one());
        // Rows with the same coefficients are scaled once.
        let (mut patterns, mut places) = (Vec::new(), FxHashMap::<Vec<u32>, usize>::default());
        let (mut rows, mut scales) = (Rows::default(), Vec::new());
        let (mut ids, mut latest) = (Vec::new(), None);
        for row in matrix.rows.iter() {
            if !row.iter().map(|entry| &entry.1).eq(&ids) {
                ids.clear();
                ids.extend(row.iter().map(|entry| entry.1));
                latest = places.get(&ids).copied();
            }
            if latest.is_none() {
                let entries = || ids.iter().map(|&id| &fractions[id as usize]);
                let scale =
                    entries().fold(R::one(), |scale, (_, denominator)| scale.lcm(denominator));
                let whole = entries()
                    .map(|(n, d)| Some(number(n.times(&scale.divided_by(d)?))))
                    .collect::<Option<_>>()?;
                places.insert(ids.clone(), patterns.len());
                patterns.push(Pattern { ids: whole, scale: number(scale), rows: 0 });
            }
            let pattern = &mut patterns[*latest.get_or_insert(places.len() - 1)];
            pattern.rows += 1;
            rows.push(row.iter().zip(&pattern.ids).map(|(entry, &id)| (entry.0, id)));
            scales.push(pattern.scale);
        }
        let slots = Slots::new(&rows, plan);
        Some(Arc::new(Self {
            rows,
            coefficients,
            scales,
            patterns,
            plan: plan.clone(),
            slots,
            monitor: monitor.clone(),
        }))
    }

    /// The right-hand side whose entries have these `ids` in `pool`.
    pub fn scaled(&self, pool: &Pool, ids: &[u32]) -> Option<Right<R>> {
        let fractions: Vec<(R, R)> = pool.values().iter().map(R::split).collect::<Option<_>>()?;
        let (mut products, mut places) = (Vec::new(), FxHashMap::default());
        let place = |(&id, &scale): (&u32, &u32)| {
            *places.entry((id, scale)).or_insert_with(|| {
                let (numerator, denominator) = &fractions[id as usize];
                let numerator = numerator.times(&self.coefficients[scale as usize]);
                products.push(
                    numerator
                        .divided_by(denominator)
                        .map_or_else(|| (numerator, denominator.clone()), |n| (n, R::one())),
                );
                products.len() as u32 - 1
            })
        };
        let ids = ids.iter().zip(&self.scales).map(place).collect();
        let denominator = products.iter().fold(R::one(), |all, (_, d)| {
            if all.divided_by(d).is_some() { all } else { all.lcm(d) }
        });
        let values = products
            .iter()
            .map(|(n, d)| Some(n.times(&denominator.divided_by(d)?)))
            .collect::<Option<_>>()?;
        Some(Right { ids, values, denominator })
    }
}

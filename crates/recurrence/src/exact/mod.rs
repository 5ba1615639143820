//! Propagation without fractions, over the integers or over polynomials.
//!
//! Once the seeds are known over a common denominator, one sweep proves them and gives any value.

pub(crate) mod bareiss;
mod ring;
mod skip;
mod sweep;
mod system;

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use walkform_core::Scalar;

use crate::cost::copies_that_fit;
use crate::solver::Result;
pub(crate) use ring::Ring;
use sweep::{Columns, Kept};
pub(crate) use system::{Right, System};

/// All values are kept for later requests if they take at most this many bits.
const KEEP_ALL_BITS: u64 = 1 << 32;

/// A proved solution, held as its seeds.
pub(crate) struct Exact<R> {
    system: Arc<System<R>>,
    right: Right<R>,
    /// For each seed, its numerator at each level.
    seeds: Vec<Vec<R>>,
    denominator: R,
    depth: usize,
    known: Mutex<Known<R>>,
}

struct Known<R> {
    sweeps: usize,
    numerators: FxHashMap<u32, Kept<R>>,
    reduced: FxHashMap<u32, Vec<Scalar>>,
}

impl<R: Ring> Exact<R> {
    /// The solution with these seeds, if they satisfy every closing equation.
    pub fn proved(
        system: &Arc<System<R>>,
        right: &Right<R>,
        (seeds, denominator): (Vec<Vec<R>>, R),
        depth: usize,
        wanted: &[usize],
    ) -> Result<Option<Self>> {
        let mut distinct = wanted.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        copies_that_fit(denominator.bits() as f64 / 4.0 * (distinct.len() * depth) as f64, 1)?;
        let swept = system.sweep(
            seeds.clone(),
            denominator.clone(),
            right,
            Columns::Levels(depth),
            wanted,
        )?;
        let closes = swept.closing.iter().flatten().all(R::is_zero);
        let known = Known {
            sweeps: 1,
            numerators: swept.kept.into_iter().collect(),
            reduced: FxHashMap::default(),
        };
        Ok(closes.then(|| Self {
            system: system.clone(),
            right: right.clone(),
            seeds,
            denominator,
            depth,
            known: known.into(),
        }))
    }

    /// Propagates forms in the seeds, and solves the closing system by Bareiss's elimination.
    pub fn by_elimination(
        system: &Arc<System<R>>,
        right: Right<R>,
        depth: usize,
        wanted: &[usize],
    ) -> Result<Self> {
        let count = system.plan.seeds.len();
        let (mut levels, mut denominator): (Vec<Vec<R>>, R) = (Vec::new(), R::one());
        while levels.len() < depth {
            // The seeds of this level are unknown, beside those of the levels that are solved.
            let start = |seed: usize| {
                let known = levels.iter().map(|level| level[seed].clone()).chain([R::zero()]);
                known
                    .chain((0..count).map(|i| if i == seed { R::one() } else { R::zero() }))
                    .collect()
            };
            let columns = Columns::Forms(levels.len() + 1, count);
            let swept = system.sweep(
                (0..count).map(start).collect(),
                denominator.clone(),
                &right,
                columns,
                &[],
            )?;
            let rows = swept
                .closing
                .into_iter()
                .map(|row| [&row[levels.len() + 1..], &[-row[levels.len()].clone()]].concat());
            let (numerators, determinant) = bareiss::solve(rows.collect(), &system.monitor)?;
            levels
                .iter_mut()
                .flatten()
                .for_each(|numerator| *numerator = numerator.times(&determinant));
            levels.push(numerators);
            denominator = denominator.times(&determinant);
        }
        let seeds = (0..count)
            .map(|seed| levels.iter().map(|level| level[seed].clone()).collect())
            .collect();
        let solution = Self::proved(system, &right, (seeds, denominator), depth, wanted)?;
        Ok(solution.expect("elimination solves the closing equations"))
    }

    pub fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        let known = &mut *self.known.lock().expect("no holder of this lock panics");
        let mut missing: Vec<usize> = unknowns
            .iter()
            .copied()
            .filter(|&u| !known.reduced.contains_key(&(u as u32)))
            .collect();
        missing.sort_unstable();
        missing.dedup();
        if missing.iter().any(|&unknown| !known.numerators.contains_key(&(unknown as u32))) {
            // One more value is often followed by all the others.
            let size = self.system.plan.steps.len();
            let length = self
                .denominator
                .bits()
                .max(known.numerators.values().map(|k| k.denominator.bits()).max().unwrap_or(0));
            copies_that_fit(length as f64 / 4.0 * (missing.len() * self.depth) as f64, 1)?;
            let fits = (length + 512) * (size * self.depth) as u64 <= KEEP_ALL_BITS;
            let wanted =
                if fits && known.sweeps > 1 { (0..size).collect() } else { missing.clone() };
            let columns = Columns::Levels(self.depth);
            let swept = self.system.sweep(
                self.seeds.clone(),
                self.denominator.clone(),
                &self.right,
                columns,
                &wanted,
            )?;
            known.numerators.extend(swept.kept);
            known.sweeps += 1;
        }
        let fresh: Vec<_> =
            missing.iter().filter_map(|&u| known.numerators.remove_entry(&(u as u32))).collect();
        known.reduced.extend(self.in_lowest_terms(fresh)?);
        Ok(unknowns.iter().map(|&unknown| known.reduced[&(unknown as u32)].clone()).collect())
    }

    fn in_lowest_terms(&self, mut values: Vec<(u32, Kept<R>)>) -> Result<Vec<(u32, Vec<Scalar>)>> {
        values.sort_by_key(|(_, kept)| Arc::as_ptr(&kept.denominator));
        let alike = values.chunk_by_mut(|a, b| Arc::ptr_eq(&a.1.denominator, &b.1.denominator));
        let batches: Vec<_> = alike.flat_map(|group| group.chunks_mut(256)).collect();
        let total = batches.len();
        let reduce = |(done, batch): (usize, &mut [(u32, Kept<R>)])| {
            self.system.monitor.report("reducing", done, Some(total))?;
            let numerators: Vec<R> = batch
                .iter_mut()
                .flat_map(|(_, kept)| std::mem::take(&mut kept.numerators))
                .collect();
            let fractions =
                R::all_over(&numerators, &batch[0].1.denominator.times(&self.right.denominator));
            Ok(batch
                .iter()
                .map(|(unknown, _)| *unknown)
                .zip(fractions.chunks(self.depth).map(<[_]>::to_vec))
                .collect())
        };
        let reduced: Result<Vec<Vec<_>>> = match total {
            0 | 1 => batches.into_iter().enumerate().map(reduce).collect(),
            _ => batches.into_par_iter().enumerate().map(reduce).collect(),
        };
        Ok(reduced?.into_iter().flatten().collect())
    }
}

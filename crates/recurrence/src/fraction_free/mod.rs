//! The seed method without fractions, over the integers or over polynomials.
//!
//! Once the seeds are known over a common denominator, one sweep proves them and gives any value.
//! A sweep costs one product of a coefficient and a numerator for each entry and level.

mod companion_power;
mod elimination;
mod sweep;
mod wavefront;

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use walkform_core::Scalar;

use crate::error::Result;
use crate::integral::Integral;
use crate::memory::check_room_for_fractions;
use crate::system::{Fractions, Problem};
use crate::threads::Threads;
pub(crate) use companion_power::is_mostly_powers;
use sweep::{Kept, sweep};

/// All values are kept for later requests if they take at most this many bits.
const KEEP_ALL_BITS: u64 = 1 << 32;
/// Values in lowest terms are kept while their denominators take at most this many bits.
const KEEP_REDUCED_BITS: u64 = 1 << 28;

/// What a value takes beyond its digits.
const OVERHEAD_BITS: u64 = 512;
/// So many values are brought to lowest terms by one long gcd.
const BATCH: usize = 256;

/// A proved solution, held as its seeds.
pub(crate) struct Exact<R> {
    problem: Problem<R>,
    seeds: Fractions<R>,
    known: Mutex<Known<R>>,
}

/// The values that sweeps have found so far, by unknown.
struct Known<R> {
    sweeps: usize,
    unreduced: FxHashMap<usize, Kept<R>>,
    reduced: FxHashMap<usize, Vec<Scalar>>,
}

impl<R: Integral> Exact<R> {
    /// The solution with these `seeds`, if they satisfy every closing equation.
    pub fn proved(
        problem: &Problem<R>,
        seeds: Fractions<R>,
        wanted: &[usize],
    ) -> Result<Option<Self>> {
        let count = distinct(wanted.iter().copied()).len() * problem.depth;
        check_room_for_fractions(count, seeds.denominator.bits())?;

        let swept = sweep(problem, seeds.clone(), problem.depth, wanted)?;
        if !swept.left_over.iter().flatten().all(R::is_zero) {
            return Ok(None);
        }
        let unreduced = swept.kept.into_iter().map(|kept| (kept.unknown, kept)).collect();
        let known = Known { sweeps: 1, unreduced, reduced: FxHashMap::default() };
        Ok(Some(Self { problem: problem.clone(), seeds, known: known.into() }))
    }

    /// Solves the closing system exactly too.
    pub fn by_elimination(problem: &Problem<R>, wanted: &[usize]) -> Result<Self> {
        let solution = Self::proved(problem, elimination::seeds(problem)?, wanted)?;
        Ok(solution.expect("elimination solves the closing equations"))
    }

    /// For each of the `unknowns`, its value at each level.
    pub fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        let known = &mut *self.known.lock().expect("no holder of this lock panics");
        let missing = distinct(unknowns.iter().copied().filter(|u| !known.reduced.contains_key(u)));
        if missing.iter().any(|unknown| !known.unreduced.contains_key(unknown)) {
            self.sweep_again(&missing, known)?;
        }
        let fresh = missing.iter().filter_map(|unknown| known.unreduced.remove(unknown)).collect();
        known.reduced.extend(self.in_lowest_terms(fresh)?);
        let values = unknowns.iter().map(|unknown| known.reduced[unknown].clone()).collect();
        // A long table is asked for in parts, so that it is never all in memory.
        if self.seeds.denominator.bits() * (known.reduced.len() * self.problem.depth) as u64
            > KEEP_REDUCED_BITS
        {
            known.reduced.clear();
        }
        Ok(values)
    }

    /// The numerator and the denominator of each of the `unknowns` at the first level, if the last sweep
    /// left them all at hand.
    pub fn unreduced(&self, unknowns: &[usize]) -> Option<Vec<(R, R)>> {
        let known = self.known.lock().expect("no holder of this lock panics");
        let fraction = |kept: &Kept<R>| {
            (kept.numerators[0].clone(), kept.denominator.times(&self.problem.right.denominator))
        };
        unknowns.iter().map(|unknown| known.unreduced.get(unknown).map(fraction)).collect()
    }

    fn sweep_again(&self, missing: &[usize], known: &mut Known<R>) -> Result<()> {
        let Problem { system, depth, .. } = &self.problem;
        let lengths = known.unreduced.values().map(|kept| kept.denominator.bits());
        let bits = lengths.fold(self.seeds.denominator.bits(), u64::max);
        check_room_for_fractions(missing.len() * depth, bits)?;

        // A second request for more values is often followed by all the others.
        let all_fit = (bits + OVERHEAD_BITS) * (system.size() * depth) as u64 <= KEEP_ALL_BITS;
        let wanted = if all_fit && known.sweeps > 1 {
            (0..system.size()).collect()
        } else {
            missing.to_vec()
        };
        let swept = sweep(&self.problem, self.seeds.clone(), *depth, &wanted)?;
        known.unreduced.extend(swept.kept.into_iter().map(|kept| (kept.unknown, kept)));
        known.sweeps += 1;
        Ok(())
    }

    fn in_lowest_terms(&self, mut values: Vec<Kept<R>>) -> Result<Vec<(usize, Vec<Scalar>)>> {
        values.sort_by_key(|kept| Arc::as_ptr(&kept.denominator));
        let alike = values.chunk_by_mut(|a, b| Arc::ptr_eq(&a.denominator, &b.denominator));
        let batches = Vec::from_iter(alike.flat_map(|group| group.chunks_mut(BATCH)));

        let total = batches.len();
        let reduced =
            Threads::for_parts(total).map(batches.into_iter().enumerate(), |(done, batch)| {
                self.problem.system.monitor.report("reducing", done, Some(total))?;
                Ok(self.reduce(batch))
            });
        Ok(reduced.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// For values with one denominator. Their numerators are given up, to save memory.
    fn reduce(&self, batch: &mut [Kept<R>]) -> Vec<(usize, Vec<Scalar>)> {
        let numerators = batch.iter_mut().flat_map(|kept| std::mem::take(&mut kept.numerators));
        let numerators = Vec::from_iter(numerators);
        let denominator = batch[0].denominator.times(&self.problem.right.denominator);
        let fractions = R::all_over(&numerators, &denominator);
        let by_unknown = fractions.chunks(self.problem.depth).map(<[_]>::to_vec);
        batch.iter().map(|kept| kept.unknown).zip(by_unknown).collect()
    }
}

fn distinct(unknowns: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut unknowns = Vec::from_iter(unknowns);
    unknowns.sort_unstable();
    unknowns.dedup();
    unknowns
}

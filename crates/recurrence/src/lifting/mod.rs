//! The fast path: Dixon's p-adic lifting of the seeds, modulo several primes at once.
//!
//! The digits suggest fractions, and there are two proofs that they are right. The seeds can be
//! propagated in exact integers, to see that every equation holds. Or a few values can be lifted
//! until no other fraction within [`bound`] has the same digits. Whichever is cheaper is used.

mod bound;
mod closing;
mod group;
mod kernel;
mod lanes;
mod lifted;
mod primes;
mod program;
mod reconstruct;

use std::sync::Arc;
use std::time::Instant;

use num_bigint::BigInt;
use num_traits::Zero;
use rayon::prelude::*;

use crate::cost::Cost;
use crate::exact::{Exact, Right, System};
use crate::solver::Result;
pub(crate) use bound::determinant_bits;
use group::{Group, Lift, Task};
use lanes::{Instructions, LANES};
pub(crate) use lifted::Lifted;
pub(crate) use primes::primes;
use program::Program;
pub(crate) use program::precision;
use reconstruct::{Digits, Fractions};

/// A closing system that is singular modulo this many sets of primes is left to exact elimination.
const ATTEMPTS: usize = 3;
/// Each further thread needs this many steps times seeds to repay its own factorisation.
const WORK_PER_GROUP: usize = 100_000;

/// The closing system, factored modulo the primes of each thread.
pub(crate) struct Lifter {
    program: Program,
    groups: Vec<Group>,
}

/// What a lift has proved.
enum Proved {
    /// The wanted values, times the denominator of the right-hand side.
    Few(Fractions),
    All(Exact<BigInt>),
}

/// Maps on all threads, unless there is too little work to start them.
fn each<T: Send, U: Send>(
    items: Vec<T>,
    parallel: bool,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if parallel {
        items.into_par_iter().map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}

impl Lifter {
    /// `None` if there are no seeds to lift, or if the system seems singular.
    pub fn new(system: &System<BigInt>, max_groups: usize) -> Result<Option<Self>> {
        Self::with(system, max_groups, Instructions::best())
    }

    fn with(
        system: &System<BigInt>,
        max_groups: usize,
        instructions: Instructions,
    ) -> Result<Option<Self>> {
        if system.plan.seeds.is_empty() {
            return Ok(None);
        }
        let program = Program::new(system);
        let count = match system.rows.len() * (system.plan.seeds.len() + 8) / WORK_PER_GROUP {
            0 | 1 => 1,
            worthwhile => worthwhile.min(rayon::current_num_threads()).min(max_groups),
        };
        let is_usable = |&prime: &u64| {
            program.pivots.iter().all(|&id| !(&system.coefficients[id as usize] % prime).is_zero())
        };
        let mut usable = Vec::new();
        for attempt in 1..=ATTEMPTS {
            let mut tried = attempt * count * LANES;
            while usable.len() < attempt * count * LANES {
                usable = primes(program.prime_bits, program.period, tried)
                    .into_iter()
                    .filter(is_usable)
                    .collect();
                tried *= 2;
            }
            let sets: Vec<&[u64]> =
                usable.chunks(LANES).skip((attempt - 1) * count).take(count).collect();
            let groups =
                each(sets, count > 1, |primes| Group::new(system, &program, primes, instructions));
            if let Some(groups) = groups.into_iter().collect::<Result<Option<Vec<Group>>>>()? {
                return Ok(Some(Self { program, groups }));
            }
        }
        Ok(None)
    }

    /// Lifts until the digits spell fractions that prove right. A true denominator is often much
    /// shorter than the determinant, so that is tried at checkpoints, which get a fifth of the time.
    /// With `all`, or with many `wanted`, it is the seeds that are proved.
    fn solve(
        &self,
        system: &Arc<System<BigInt>>,
        right: &Right<BigInt>,
        depth: usize,
        wanted: &[usize],
        all: bool,
    ) -> Result<Proved> {
        let seeds = Vec::from_iter(0..system.plan.seeds.len());
        let is_few = !all && !wanted.is_empty() && wanted.len() <= seeds.len().max(4);
        let task =
            Task::new(system, &self.program, right, depth, if is_few { wanted } else { &[] });
        let few = Vec::from_iter(
            wanted
                .iter()
                .filter(|_| is_few)
                .filter_map(|unknown| task.kept.iter().position(|kept| kept == unknown)),
        );
        let bound = bound::solution_bits(system, right, depth);
        let primes = Vec::from_iter(
            self.groups
                .iter()
                .flat_map(|group| group.kernel.moduli.primes.0)
                .map(|prime| prime as u64),
        );
        let place_bits = primes.iter().product::<BigInt>().bits() - 1;
        // If n/d and N/D agree modulo more than |n*D - d*N| can be, they are equal.
        let places_to_prove = |bits: u64| (bound + bits + 1).div_ceil(place_bits) as usize;
        let mut lifts: Vec<Lift> = self.groups.iter().map(|group| group.start(&task)).collect();
        let (mut done, mut places, mut candidate, mut goal) =
            (0, 1, None, places_to_prove(bound + 256));
        loop {
            let (clock, work) = (Instant::now(), self.groups.iter().zip(&mut lifts).collect());
            let lifted = each(work, self.groups.len() > 1, |(group, lift): (&Group, &mut Lift)| {
                group.lift(&task, lift, places, Some(goal.max(places)))
            });
            lifted.into_iter().collect::<Result<()>>()?;
            let (per_place, clock) =
                (clock.elapsed().as_secs_f64() / (places - done) as f64, Instant::now());
            done = places;

            let digits = |kept| Digits { lifts: &lifts, primes: &primes, places: done, kept };
            if is_few && candidate.is_none() {
                candidate = digits(&few).fractions();
                let longest = |(above, below): &Fractions| {
                    above.iter().flatten().map(BigInt::bits).fold(below.bits(), u64::max)
                };
                goal = candidate
                    .as_ref()
                    .map_or(goal, |fractions| places_to_prove(longest(fractions)));
            }
            if let Some(fractions) = candidate
                .take_if(|_| done >= goal)
                .filter(|fractions| digits(&few).spell(fractions))
            {
                return Ok(Proved::Few(fractions));
            }
            // The seeds are no shorter than other values, and their proof has a cost of its own.
            let seeds_may_pay = |places: usize| places * 4 <= goal;
            if (!is_few || candidate.is_some() && seeds_may_pay(done))
                && let Some(fractions) = digits(&seeds).fractions()
                && let Some(solution) = Exact::proved(system, right, fractions, depth, wanted)?
            {
                return Ok(Proved::All(solution));
            }
            if done == 1 && candidate.is_none() {
                system
                    .monitor
                    .forecast(Cost::new(system, depth, wanted.len()).lifting_seconds())?;
            }
            places += ((4.0 * clock.elapsed().as_secs_f64() / per_place) as usize)
                .clamp(done / 16 + 1, done);
            if done < goal && (places > goal || candidate.is_some() && !seeds_may_pay(places)) {
                places = goal;
            }
        }
    }
}

#[cfg(test)]
mod tests;

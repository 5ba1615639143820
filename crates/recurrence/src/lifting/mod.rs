//! The fast path: Dixon's p-adic lifting of the seeds, modulo several primes at once.
//!
//! Nothing here has to be right for an answer to be right. It only proposes seeds, and
//! [`Exact::proved`] accepts them when they satisfy every equation in exact integers.

mod closing;
mod group;
mod lanes;
mod primes;
mod program;
mod reconstruct;

use std::sync::Arc;
use std::time::Instant;

use num_bigint::BigInt;
use num_traits::Zero;
use rayon::prelude::*;

use crate::exact::{Exact, Right, System};
use crate::solver::Result;
use group::{Digits, Group};
use lanes::{Instructions, LANES};
pub(crate) use primes::primes;
use program::Program;

/// A closing system that is singular modulo this many sets of primes is left to exact elimination.
const ATTEMPTS: usize = 3;
/// Each further thread needs this many steps times seeds to repay its own factorisation.
const WORK_PER_GROUP: usize = 100_000;

/// The closing system, factored modulo the primes of each thread.
pub(crate) struct Lifter {
    program: Program,
    groups: Vec<Group>,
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
    pub fn new(system: &System<BigInt>) -> Result<Option<Self>> {
        Self::with(system, Instructions::best())
    }

    fn with(system: &System<BigInt>, instructions: Instructions) -> Result<Option<Self>> {
        if system.plan.seeds.is_empty() {
            return Ok(None);
        }
        let program = Program::new(system);
        let count = match system.rows.len() * (system.plan.seeds.len() + 8) / WORK_PER_GROUP {
            0 | 1 => 1,
            worthwhile => worthwhile.min(rayon::current_num_threads()).min(16),
        };
        let is_usable = |&prime: &u64| {
            program.pivots.iter().all(|&id| !(&system.coefficients[id as usize] % prime).is_zero())
        };
        let mut usable = Vec::new();
        for attempt in 1..=ATTEMPTS {
            let mut tried = attempt * count * LANES;
            while usable.len() < attempt * count * LANES {
                usable = primes(program.prime_bits, tried).into_iter().filter(is_usable).collect();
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
    pub fn solve(
        &self,
        system: &Arc<System<BigInt>>,
        right: Right<BigInt>,
        depth: usize,
        wanted: &[usize],
    ) -> Result<Exact<BigInt>> {
        let mut lifts: Vec<Digits> =
            self.groups.iter().map(|group| group.start(&self.program, &right, depth)).collect();
        let (mut done, mut more) = (0, 1);
        loop {
            let clock = Instant::now();
            let work = self.groups.iter().zip(&mut lifts).collect();
            let lifted =
                each(work, self.groups.len() > 1, |(group, digits): (&Group, &mut Digits)| {
                    (done..done + more).try_for_each(|digit| {
                        group.lift(&self.program, digits);
                        system.monitor.report("lifting", digit, None)
                    })
                });
            lifted.into_iter().collect::<Result<()>>()?;
            done += more;
            let (per_digit, clock) = (clock.elapsed().as_secs_f64() / more as f64, Instant::now());
            if let Some(seeds) = reconstruct::seeds(&self.groups, &lifts, done, depth)
                && let Some(solution) = Exact::proved(system, &right, seeds, depth, wanted)?
            {
                return Ok(solution);
            }
            more = ((4.0 * clock.elapsed().as_secs_f64() / per_digit) as usize)
                .clamp(done / 16 + 1, done);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Plan;
    use crate::{Matrix, Monitor, Pool};
    use proptest::prelude::*;
    use walkform_core::Scalar;

    proptest! {
        #![proptest_config(crate::seeded(60))]
        #[test]
        fn every_instruction_set_gives_the_same_digits(
            rows in prop::collection::vec(prop::collection::vec((0..20usize, 1..9i64), 3), 20),
            size in prop_oneof![Just(1), any::<i32>().prop_map(i64::from), any::<i64>()],
        ) {
            let diagonal = Scalar::from(size) * Scalar::from(size) + Scalar::from(30);
            let row = |(i, row): (usize, &Vec<(usize, i64)>)| {
                Vec::from_iter(row.iter().map(|&(j, c)| (j, Scalar::from(-c))).chain([(i, diagonal.clone())]))
            };
            let matrix = Matrix::from_rows(rows.iter().enumerate().map(row));
            let system = System::new(&matrix, &Arc::new(Plan::new(&matrix, 20)), &Monitor::default()).unwrap();
            let mut pool = Pool::default();
            let ids = [pool.id(&size.into()); 20];
            let right = system.scaled(&pool, &ids).unwrap();
            let digits = |instructions| {
                let lifter = Lifter::with(&system, instructions).unwrap().unwrap();
                let mut digits = lifter.groups[0].start(&lifter.program, &right, 2);
                (0..5).for_each(|_| lifter.groups[0].lift(&lifter.program, &mut digits));
                digits.of_seeds
            };
            for instructions in Instructions::all() {
                prop_assert_eq!(digits(instructions), digits(Instructions::portable()));
            }
        }
    }
}

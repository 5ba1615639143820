//! The choice of primes, and the factoring of the closing system modulo them.

use num_bigint::BigInt;
use num_traits::Zero;

use super::group::Group;
use super::lanes::LANES;
use super::program::Program;
use crate::error::Result;
use crate::instructions::Instructions;
use crate::primes::primes;
use crate::system::System;
use crate::threads::Threads;

/// A closing system that is singular modulo this many sets of primes is left to exact elimination.
const ATTEMPTS: usize = 3;
/// Each further thread needs this many steps times seeds to repay its own factorisation.
const WORK_PER_GROUP: usize = 100_000;

/// What all right-hand sides share: a group of primes for each thread.
pub(crate) struct Lifter {
    pub(super) program: Program,
    pub(super) groups: Vec<Group>,
}

impl Lifter {
    /// `None` if there are no seeds to lift, or if the system seems singular.
    pub fn new(system: &System<BigInt>, max_groups: usize) -> Result<Option<Self>> {
        Self::with(system, max_groups, Instructions::best())
    }

    pub(super) fn with(
        system: &System<BigInt>,
        max_groups: usize,
        instructions: Instructions,
    ) -> Result<Option<Self>> {
        if system.plan.seeds.is_empty() {
            return Ok(None);
        }
        let program = Program::new(system);
        let count = worthwhile_groups(system).min(max_groups);
        for attempt in 0..ATTEMPTS {
            let primes = usable_primes(system, &program, (attempt + 1) * count * LANES);
            let untried = primes.chunks(LANES).skip(attempt * count);
            let groups = Threads::for_parts(count)
                .map(untried, |primes| Group::new(system, &program, primes, instructions));
            if let Some(groups) = groups.into_iter().collect::<Result<Option<Vec<Group>>>>()? {
                return Ok(Some(Self { program, groups }));
            }
        }
        Ok(None)
    }

    pub(super) fn primes(&self) -> Vec<u64> {
        self.groups.iter().flat_map(Group::primes).collect()
    }
}

/// Small work never asks how many threads there are, since that would start them.
fn worthwhile_groups(system: &System<BigInt>) -> usize {
    match system.size() * (system.plan.seeds.len() + LANES) / WORK_PER_GROUP {
        0 | 1 => 1,
        count => count.min(Threads::count()),
    }
}

/// The first so many primes that divide no pivot.
fn usable_primes(system: &System<BigInt>, program: &Program, count: usize) -> Vec<u64> {
    let is_usable = |&prime: &u64| {
        program.pivots.iter().all(|&id| !(&system.coefficients[id] % prime).is_zero())
    };
    let mut tried = count;
    loop {
        let candidates = primes(program.precision.prime_bits, program.period, tried);
        let usable = Vec::from_iter(candidates.into_iter().filter(is_usable).take(count));
        if usable.len() == count {
            return usable;
        }
        tried *= 2;
    }
}

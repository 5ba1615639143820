//! The choice of primes, and the factoring of the closing system modulo them.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::Zero;

use super::group::Group;
use super::program::Program;
use super::residues::{LANES, Lanes, Residues};
use super::search::{Aim, Proved, search};
use crate::error::Result;
use crate::instructions::Instructions;
use crate::once::once;
use crate::primes::primes;
use crate::system::{Problem, System};
use crate::threads::Threads;

/// A closing system that is singular modulo this many sets of primes is left to exact elimination.
const ATTEMPTS: usize = 3;
/// Each further thread needs this many steps times seeds to repay its own factorisation.
const WORK_PER_GROUP: usize = 100_000;
/// Strips of this mean length repay the steps between them, which one prime takes without vectors.
const LONG_STRIP: usize = 64;

/// A group of primes for each thread, or `None` if the system seems singular.
type Groups<R> = Option<Vec<Group<R>>>;

/// What all right-hand sides share.
pub(crate) struct Lifter {
    program: Program,
    threads: usize,
    of_one_prime: OnceLock<Groups<f64>>,
    of_eight_primes: OnceLock<Groups<Lanes>>,
}

impl Lifter {
    /// `None` if there are no seeds to lift.
    pub fn new(system: &System<BigInt>, max_groups: usize) -> Option<Self> {
        (!system.plan.seeds.is_empty()).then(|| Self {
            program: Program::new(system),
            threads: worthwhile_groups(system).min(max_groups),
            of_one_prime: OnceLock::new(),
            of_eight_primes: OnceLock::new(),
        })
    }

    /// `None` if the system seems singular.
    pub(super) fn solve(
        &self,
        problem: &Problem<BigInt>,
        wanted: &[usize],
        aim: Aim,
    ) -> Result<Option<Proved>> {
        if self.suits_one_prime(problem) {
            self.solve_by(&self.of_one_prime, problem, wanted, aim)
        } else {
            self.solve_by(&self.of_eight_primes, problem, wanted, aim)
        }
    }

    /// Every digit reads all the residuals and the whole closing system, and modulo one prime those stay in the
    /// cache. But the vectors must then be filled by the steps of a strip, and those take nothing in: no digit of
    /// another level, and none from the right, which must soon run out.
    pub(super) fn suits_one_prime(&self, problem: &Problem<BigInt>) -> bool {
        let size = problem.system.size();
        problem.depth == 1
            && problem.right.values.iter().all(|value| value.bits() as usize <= size / LANES)
            && self.program.count_pieces() * LONG_STRIP <= size
    }

    fn solve_by<R: Residues>(
        &self,
        groups: &OnceLock<Groups<R>>,
        problem: &Problem<BigInt>,
        wanted: &[usize],
        aim: Aim,
    ) -> Result<Option<Proved>> {
        let factor =
            || factored(&problem.system, &self.program, self.threads, Instructions::best());
        let groups = once(groups, factor)?.as_ref();
        groups.map(|groups| search(groups, &self.program, problem, wanted, aim)).transpose()
    }
}

/// So many groups, from the first primes that serve.
pub(super) fn factored<R: Residues>(
    system: &System<BigInt>,
    program: &Program,
    count: usize,
    instructions: Instructions,
) -> Result<Groups<R>> {
    for attempt in 0..ATTEMPTS {
        let primes = usable_primes(system, program, (attempt + 1) * count * R::PRIMES);
        let untried = primes.chunks(R::PRIMES).skip(attempt * count);
        let groups = Threads::for_parts(count)
            .map(untried, |primes| Group::new(system, program, primes, instructions));
        if let Some(groups) = groups.into_iter().collect::<Result<Groups<R>>>()? {
            return Ok(Some(groups));
        }
    }
    Ok(None)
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

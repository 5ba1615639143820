//! Dixon's p-adic lifting (1982) of the seeds, modulo several primes at once: the fast exact route.
//!
//! The closing system is factored once modulo each prime. After k digits, the equations hold modulo
//! p^k, and what they miss by stays as short as a row of the matrix. With s seeds and e entries, the
//! factoring costs s e + s^3 operations on machine words, and each digit e + s^2.
//!
//! [`search`] is the algorithm. It takes digits from each [`group`] of primes, which runs a
//! [`program`] on a [`kernel`] and solves the [`closing`] system, and has [`reconstruct`] turn them
//! into fractions.

mod closing;
mod group;
mod kernel;
mod lifter;
mod moduli;
mod program;
mod reconstruct;
mod residues;
mod search;
mod stencil;
mod task;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use walkform_core::{Rational, Ring, Scalar};

use crate::error::Result;
use crate::fraction_free::Exact;
use crate::integral::Integral;
use crate::once::once;
use crate::system::Problem;
pub(crate) use lifter::Lifter;
use search::{Aim, Proved};

/// A solution by lifting. It holds the values that were wanted, and finds the seeds if more are.
pub(crate) struct Lifted {
    lifter: Arc<Lifter>,
    problem: Problem<BigInt>,
    few: FxHashMap<usize, Vec<Scalar>>,
    all: OnceLock<Exact<BigInt>>,
}

impl Lifted {
    /// `None` if the system seems singular.
    pub fn new(
        lifter: &Arc<Lifter>,
        problem: &Problem<BigInt>,
        wanted: &[usize],
    ) -> Result<Option<Self>> {
        let is_few = (1..=problem.system.plan.few_values()).contains(&wanted.len());
        let aim = if is_few { Aim::WantedValues } else { Aim::Seeds };
        let Some(proved) = lifter.solve(problem, wanted, aim)? else {
            return Ok(None);
        };
        let (few, all) = match proved {
            Proved::Seeds(all) => (FxHashMap::default(), all.into()),
            Proved::WantedValues(fractions) => {
                let (numerators, unit) =
                    (fractions.numerators.concat(), &problem.right.denominator);
                let values = match &numerators[..] {
                    [only] => vec![
                        (Rational::from_coprime(only.clone(), fractions.denominator)
                            / Rational::from(unit.clone()))
                        .into(),
                    ],
                    _ => BigInt::all_over(&numerators, &fractions.denominator.times(unit)),
                };
                let by_unknown = values.chunks(problem.depth).map(<[_]>::to_vec);
                (wanted.iter().copied().zip(by_unknown).collect(), OnceLock::new())
            }
        };
        Ok(Some(Self { lifter: lifter.clone(), problem: problem.clone(), few, all }))
    }

    /// The solution by its seeds, if those have been found.
    pub fn whole(&self) -> Option<&Exact<BigInt>> {
        self.all.get()
    }

    pub fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        if let Some(values) = unknowns.iter().map(|own| self.few.get(own).cloned()).collect() {
            return Ok(values);
        }
        let all =
            once(&self.all, || match self.lifter.solve(&self.problem, unknowns, Aim::Seeds)? {
                Some(Proved::Seeds(all)) => Ok(all),
                _ => unreachable!("the seeds were asked for, of primes that have served before"),
            });
        all?.at(unknowns)
    }
}

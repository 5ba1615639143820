//! A solution by lifting. It holds the values that were wanted, and finds the seeds if more are.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use walkform_core::Scalar;

use super::{Lifter, Proved};
use crate::exact::{Exact, Right, Ring, System};
use crate::solver::{Result, once};

pub(crate) struct Lifted {
    lifter: Arc<Lifter>,
    system: Arc<System<BigInt>>,
    right: Right<BigInt>,
    depth: usize,
    few: FxHashMap<usize, Vec<Scalar>>,
    all: OnceLock<Exact<BigInt>>,
}

impl Lifted {
    pub fn new(
        lifter: &Arc<Lifter>,
        system: &Arc<System<BigInt>>,
        right: Right<BigInt>,
        depth: usize,
        wanted: &[usize],
    ) -> Result<Self> {
        let (few, all) = match lifter.solve(system, &right, depth, wanted, false)? {
            Proved::All(all) => (FxHashMap::default(), all.into()),
            Proved::Few((numerators, denominator)) => {
                let values =
                    BigInt::all_over(&numerators.concat(), &denominator.times(&right.denominator));
                (
                    wanted.iter().copied().zip(values.chunks(depth).map(<[_]>::to_vec)).collect(),
                    OnceLock::new(),
                )
            }
        };
        Ok(Self { lifter: lifter.clone(), system: system.clone(), right, depth, few, all })
    }

    pub fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        if let Some(values) =
            unknowns.iter().map(|unknown| self.few.get(unknown).cloned()).collect()
        {
            return Ok(values);
        }
        let all = once(&self.all, || {
            match self.lifter.solve(&self.system, &self.right, self.depth, unknowns, true)? {
                Proved::All(all) => Ok(all),
                Proved::Few(_) => unreachable!("all were asked for"),
            }
        });
        all?.at(unknowns)
    }
}

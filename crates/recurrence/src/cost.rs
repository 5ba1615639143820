//! What each route will cost, to within a small factor. No answer depends on these figures.

use num_bigint::BigInt;

use crate::SolveError;
use crate::exact::System;
use crate::lifting::{determinant_bits, precision};
use crate::solver::{MAX_GROUPS, Result};

/// Needs below this many bytes are not worth asking the system about.
const SURE_TO_FIT: f64 = 256e6;

/// The sizes on which the costs depend.
pub(crate) struct Cost {
    unknowns: f64,
    entries: f64,
    seeds: f64,
    /// A bound on the bits in a value of the last level.
    bits: f64,
    limbs: f64,
    prime_bits: f64,
    depth: f64,
    wanted: f64,
}

impl Cost {
    pub fn new(system: &System<BigInt>, depth: usize, wanted: usize) -> Self {
        let (prime_bits, limbs) = precision(system);
        Self {
            unknowns: system.rows.len() as f64,
            entries: system.rows.iter().map(<[_]>::len).sum::<usize>() as f64,
            seeds: system.plan.seeds.len() as f64,
            bits: determinant_bits(system) as f64 * depth as f64,
            limbs: limbs as f64,
            prime_bits: prime_bits.into(),
            depth: depth as f64,
            wanted: wanted.min(system.rows.len()) as f64,
        }
    }

    /// Small work never asks, since that would start the threads.
    fn threads(&self) -> f64 {
        if self.entries < 1e5 { 1.0 } else { rayon::current_num_threads().min(MAX_GROUPS) as f64 }
    }

    /// Reconstructing one long fraction, or bringing it to lowest terms.
    fn fraction_seconds(&self) -> f64 {
        5e-8 * (self.bits / 64.0).powf(1.6)
    }

    /// For a line that is crossed by matrix powers.
    pub fn skipping_seconds(&self) -> f64 {
        self.fraction_seconds() * self.wanted * (1.0 + self.seeds / 4.0)
    }

    /// For one sweep and one closing solve, modulo one group of primes.
    fn place_seconds(&self) -> f64 {
        (1.5e-9 + 6e-10 * self.limbs * self.limbs) * self.entries + 4e-9 * self.seeds * self.seeds
    }

    /// For the closing system, which comes before the first digit.
    pub fn closing_seconds(&self) -> f64 {
        self.seeds * self.place_seconds() / 3.0
    }

    /// For a solution that is as long as its bound. Many are much shorter, and come sooner.
    pub fn lifting_seconds(&self) -> f64 {
        let places = 1.5 * self.bits / (8.0 * self.prime_bits * self.threads());
        let lifting = self.closing_seconds() + places * self.depth * self.place_seconds();
        let is_few = self.seeds > 0.0 && self.wanted <= self.seeds.max(4.0);
        let proof = if is_few { 0.0 } else { 2e-9 * self.entries * self.depth * self.bits / 64.0 };
        lifting + proof + self.fraction_seconds() * self.depth * (1.0 + self.wanted / 20.0)
    }

    /// For fraction-free elimination, which suits a small system with very long coefficients.
    pub fn eliminating_seconds(&self) -> f64 {
        let products = (self.seeds + 2.0) * self.entries * self.depth;
        1e-9 * products * self.bits / 64.0 * self.limbs.powf(0.6)
            + self.fraction_seconds() * self.depth * (1.0 + self.wanted + self.seeds.powi(3))
    }

    /// For exact forms in the seeds, or for elimination in the whole system.
    pub fn forms_seconds(&self) -> f64 {
        (self.entries + self.seeds * self.seeds) * self.seeds.max(1.0) * 1e-6
            + self.entries * self.fraction_seconds() / 20.0
    }

    /// The seeds separate the unknowns, so they measure the largest dense block of a factorisation.
    pub fn factoring_seconds(&self) -> f64 {
        2e-6 * self.unknowns + 1e-9 * self.seeds.powi(3).min(self.unknowns.powi(3) / 30.0)
    }

    /// For one round of refinement, which gains about nine digits.
    pub fn round_seconds(&self) -> f64 {
        self.depth * (3e-8 * self.entries * self.limbs + 1e-8 * self.seeds * self.seeds)
    }

    /// For rounding the enclosures of the wanted values.
    pub fn rounding_seconds(&self) -> f64 {
        1e-5 * self.wanted * self.depth
    }

    /// What lifting needs on each thread, however short the solution is.
    pub fn lifting_bytes(&self) -> f64 {
        64.0 * (self.seeds * self.seeds + self.unknowns * (self.limbs * self.depth + 3.0))
    }
}

/// How many times `bytes` fit in the memory that this process may use, up to `most`.
pub(crate) fn copies_that_fit(bytes: f64, most: usize) -> Result<usize> {
    if bytes * (most as f64) < SURE_TO_FIT {
        return Ok(most);
    }
    let available = memory();
    match (0.8 * available as f64 / bytes) as usize {
        0 => Err(SolveError::Memory { needed: bytes as u64, available }),
        copies => Ok(copies.min(most)),
    }
}

fn memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    #[cfg(unix)]
    let capped = rlimit::Resource::AS.get_soft().ok();
    #[cfg(not(unix))]
    let capped = None;
    [installed, system.cgroup_limits().map(|limits| limits.total_memory), capped]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

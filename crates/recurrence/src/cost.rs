//! What each route will cost, to within a small factor. No answer depends on these figures.
//!
//! The constants are seconds for one operation, fitted to timings.

use num_bigint::BigInt;

use crate::hadamard::determinant_bits;
use crate::precision::Precision;
use crate::system::System;
use crate::threads::{MAX_GROUPS, Threads};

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
    /// The wanted values are proved without a sweep in exact integers.
    is_few: bool,
}

impl Cost {
    pub fn new(system: &System<BigInt>, depth: usize, wanted: usize) -> Self {
        let Precision { prime_bits, limbs } = Precision::of(system);
        Self {
            unknowns: system.size() as f64,
            entries: system.rows.entries() as f64,
            seeds: system.plan.seeds.len() as f64,
            bits: determinant_bits(system) as f64 * depth as f64,
            limbs: limbs as f64,
            prime_bits: prime_bits.into(),
            depth: depth as f64,
            wanted: wanted.min(system.size()) as f64,
            is_few: !system.plan.seeds.is_empty()
                && wanted.min(system.size()) <= system.plan.few_values(),
        }
    }

    /// Small work never asks, since that would start the threads.
    fn threads(&self) -> f64 {
        if self.entries < 1e5 { 1.0 } else { Threads::count().min(MAX_GROUPS) as f64 }
    }

    /// Reconstructing one long fraction, or bringing it to lowest terms.
    fn fraction_seconds(&self) -> f64 {
        5e-8 * (self.bits / 64.0).powf(1.6)
    }

    /// For a line that is crossed by matrix powers.
    pub fn powering_seconds(&self) -> f64 {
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
        let proof =
            if self.is_few { 0.0 } else { 2e-9 * self.entries * self.depth * self.bits / 64.0 };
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

    /// For state reduction, where doubles have failed.
    pub fn reducing_seconds(&self) -> f64 {
        10.0 * self.factoring_seconds()
    }

    /// A round of refinement gains about nine digits.
    pub fn rounds_for(digits: u32) -> f64 {
        f64::from(digits) / 9.0 + 3.0
    }

    /// For one round of refinement.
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

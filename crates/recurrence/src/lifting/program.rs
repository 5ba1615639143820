//! The seed plan, laid out flat for the modular kernels.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::lanes::MAX_PRIME_BITS;
use crate::exact::System;

/// With primes shorter than this, splitting the coefficients into limbs is cheaper.
const MIN_PRIME_BITS: u32 = 26;

/// One step of the plan.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    /// How many of the program's terms it takes.
    pub terms: u32,
    /// The slot of the unknown that it expresses, and the number of its coefficient.
    pub pivot: Option<(u32, u32)>,
}

/// Where one level of a solution enters the next: `scale` times the unknown of the equation.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub equation: u32,
    pub scale: u32,
    /// The unknown that the step expresses, if it does.
    pub unknown: u32,
}

pub(super) struct Program {
    pub operations: Vec<Operation>,
    /// The slot and the number of the coefficient of each known term.
    pub terms: Vec<(u32, u32)>,
    pub links: Vec<Link>,
    pub seeds: Vec<u32>,
    pub slots: usize,
    /// The numbers of the coefficients that are divided by.
    pub pivots: Vec<u32>,
    pub prime_bits: u32,
    /// The digits in a residual. With one, the primes are so short that a whole row times residues
    /// is exact in a double, and a term costs one instruction.
    pub limbs: usize,
    /// The coefficients, negated, for that case.
    pub negated: Vec<f64>,
}

impl Program {
    pub fn new(system: &System<BigInt>) -> Self {
        let (mut operations, mut terms, mut links) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_pivot = vec![false; system.coefficients.len()];
        let sizes: Vec<f64> =
            system.coefficients.iter().map(|c| c.abs().to_f64().unwrap_or(f64::INFINITY)).collect();
        let (mut norm, mut longest) = (1f64, 1);
        for step in &system.plan.steps {
            let (row, scale) =
                (&system.rows[step.equation as usize], system.scales[step.equation as usize]);
            let in_slot = |&(unknown, id): &(u32, u32)| (system.slots.of[unknown as usize], id);
            let pivot = row.iter().find(|entry| Some(entry.0) == step.unknown).map(in_slot);
            terms.extend(row.iter().filter(|entry| Some(entry.0) != step.unknown).map(in_slot));
            operations
                .push(Operation { terms: row.len() as u32 - u32::from(pivot.is_some()), pivot });
            links.push(Link { equation: step.equation, scale, unknown: step.unknown.unwrap_or(0) });
            pivot.inspect(|&(_, id)| is_pivot[id as usize] = true);
            norm = norm.max(
                row.iter().map(|entry| sizes[entry.1 as usize]).sum::<f64>()
                    + sizes[scale as usize]
                    + 1.0,
            );
            longest = longest.max(row.len() + 2);
        }
        let narrow_bits = (f64::from(MAX_PRIME_BITS + 1) - norm.log2().ceil()).max(0.0) as u32;
        let norm_bits = system.coefficients.iter().map(BigInt::bits).max().unwrap_or(0)
            + u64::from(longest.ilog2())
            + 2;
        let (prime_bits, limbs) = match narrow_bits >= MIN_PRIME_BITS {
            true => (narrow_bits.min(MAX_PRIME_BITS), 1),
            false => {
                (MAX_PRIME_BITS, norm_bits.div_ceil(u64::from(MAX_PRIME_BITS) - 1) as usize + 1)
            }
        };
        Self {
            operations,
            terms,
            links,
            seeds: system.plan.seeds.clone(),
            slots: system.slots.count,
            pivots: (0..)
                .zip(is_pivot)
                .filter_map(|(id, is_pivot)| is_pivot.then_some(id))
                .collect(),
            prime_bits,
            limbs,
            negated: system.coefficients.iter().map(|c| -c.to_f64().unwrap_or(0.0)).collect(),
        }
    }
}

//! The seed plan, laid out flat for the modular kernels.

use std::ops::Range;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::lanes::MAX_PRIME_BITS;
use crate::exact::System;
use crate::plan::Step;

/// With primes shorter than this, splitting the coefficients into limbs is cheaper.
const MIN_PRIME_BITS: u32 = 26;

/// The period is this much shorter than the primes, so that there are thousands of them.
const SPARE_BITS: u32 = 18;

/// From this many steps alike, keeping their coefficients in registers pays.
const MIN_UNIFORM: usize = 8;

/// Steps in a row that have as many terms, and that all express an unknown or all close.
#[derive(Clone)]
pub(super) struct Run {
    pub steps: Range<usize>,
    pub arity: usize,
    pub closes: bool,
    /// All its steps have the same coefficients, and their pivot divides the period.
    pub is_uniform: bool,
    /// Where its entries begin.
    pub first: usize,
}

pub(super) struct Program {
    pub runs: Vec<Run>,
    /// For each step its known terms and then its pivot, as `(slot, number of the coefficient)`.
    pub entries: Vec<(u32, u32)>,
    /// For each step, how many steps from it on form a *strip*: each has all its slots just after
    /// those of the one before.
    pub strips: Vec<u32>,
    /// The numbers of the coefficients that are divided by.
    pub pivots: Vec<u32>,
    pub prime_bits: u32,
    /// A multiple of the pivots of the uniform runs. The primes are 1 modulo it.
    pub period: u64,
    /// The digits in a residual. With one, the primes are so short that a whole row times residues
    /// is exact in a double, and a term costs one instruction.
    pub limbs: usize,
    /// The coefficients, negated, for that case. A last one is zero, and pads short rows.
    pub negated: Vec<f64>,
}

impl Run {
    /// The part of the run from `steps.start` on.
    pub fn part(&self, steps: Range<usize>) -> Self {
        Self {
            first: self.first + (steps.start - self.steps.start) * (self.arity + 1),
            steps,
            ..*self
        }
    }
}

impl Program {
    pub fn new(system: &System<BigInt>) -> Self {
        let (mut runs, mut entries): (Vec<Run>, _) = (Vec::new(), Vec::new());
        let mut is_pivot = vec![false; system.coefficients.len()];
        let padding = (0, system.coefficients.len() as u32);
        let ((prime_bits, limbs), mut period) = (precision(system), 1u64);
        let terms = |step: &Step| {
            let unknown = step.unknown;
            system.rows[step.equation as usize].iter().filter(move |entry| Some(entry.0) != unknown)
        };
        let pivot = |step: &Step| {
            system.rows[step.equation as usize].iter().find(|entry| Some(entry.0) == step.unknown)
        };
        let in_slot = |&(unknown, id): &(u32, u32)| (system.slots.of[unknown as usize], id);
        let id = |entry: &(u32, u32)| entry.1;
        let alike = |a: &Step, b: &Step| {
            pivot(a).map(id) == pivot(b).map(id) && terms(a).map(id).eq(terms(b).map(id))
        };
        for steps in system.plan.steps.chunk_by(alike) {
            let (count, closes) = (terms(&steps[0]).count(), steps[0].unknown.is_none());
            let widened = pivot(&steps[0])
                .filter(|_| limbs == 1 && steps.len() >= MIN_UNIFORM)
                .and_then(|entry| {
                    let size = system.coefficients[entry.1 as usize].magnitude().to_u64()?;
                    (period / size.gcd(&period))
                        .checked_mul(size)
                        .filter(|wider| wider >> (prime_bits - SPARE_BITS) == 0)
                });
            let is_uniform = widened.inspect(|&wider| period = wider).is_some();
            // A little padding costs less than a change of kernel.
            let slack = if limbs == 1 && !is_uniform { 3 } else { 0 };
            let takes = |run: &Run| {
                !is_uniform
                    && !run.is_uniform
                    && run.closes == closes
                    && (count..=count + slack).contains(&run.arity)
            };
            if !runs.last().is_some_and(takes) {
                let (time, arity) = (
                    runs.last().map_or(0, |run| run.steps.end),
                    if slack > 0 { count.next_multiple_of(2) } else { count },
                );
                runs.push(Run {
                    steps: time..time,
                    arity,
                    closes,
                    is_uniform,
                    first: entries.len(),
                });
            }
            let run = runs.last_mut().expect("one was just found or added");
            run.steps.end += steps.len();
            for step in steps {
                entries.extend(
                    terms(step).map(in_slot).chain(std::iter::repeat_n(padding, run.arity - count)),
                );
                entries.push(pivot(step).map_or(padding, in_slot));
            }
            pivot(&steps[0]).inspect(|entry| is_pivot[entry.1 as usize] = true);
        }
        let strips = strips(&runs, &entries);
        let pivots =
            (0..).zip(is_pivot).filter_map(|(id, is_pivot)| is_pivot.then_some(id)).collect();
        let negated =
            system.coefficients.iter().map(|c| -c.to_f64().unwrap_or(0.0)).chain([0.0]).collect();
        Self { runs, entries, strips, pivots, prime_bits, period, limbs, negated }
    }
}

fn strips(runs: &[Run], entries: &[(u32, u32)]) -> Vec<u32> {
    let mut strips = vec![1; runs.last().map_or(0, |run| run.steps.end)];
    for run in runs.iter().filter(|run| run.is_uniform) {
        let width = run.arity + 1;
        for step in (run.steps.start + 1..run.steps.end).rev() {
            let both = &entries[run.first + (step - 1 - run.steps.start) * width..][..2 * width];
            if both.iter().zip(&both[width..]).all(|(before, own)| before.0 + 1 == own.0) {
                strips[step - 1] = strips[step] + 1;
            }
        }
    }
    strips
}

/// The bits in a prime and the limbs in a residual, such that no sum passes 2^51.
pub(crate) fn precision(system: &System<BigInt>) -> (u32, usize) {
    let sizes: Vec<f64> =
        system.coefficients.iter().map(|c| c.abs().to_f64().unwrap_or(f64::INFINITY)).collect();
    let (mut norm, mut longest) = (1f64, 1);
    for pattern in &system.patterns {
        let ids = pattern.ids.iter().chain([&pattern.scale]);
        norm = norm.max(ids.map(|&id| sizes[id as usize]).sum::<f64>() + 1.0);
        longest = longest.max(pattern.ids.len() + 2);
    }
    let narrow_bits = (f64::from(MAX_PRIME_BITS + 1) - norm.log2().ceil()).max(0.0) as u32;
    let norm_bits = system.coefficients.iter().map(BigInt::bits).max().unwrap_or(0)
        + u64::from(longest.ilog2())
        + 2;
    match narrow_bits >= MIN_PRIME_BITS {
        true => (narrow_bits.min(MAX_PRIME_BITS), 1),
        false => (MAX_PRIME_BITS, norm_bits.div_ceil(u64::from(MAX_PRIME_BITS) - 1) as usize + 1),
    }
}

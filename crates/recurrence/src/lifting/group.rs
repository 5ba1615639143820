//! Lifting modulo one group of eight primes. A digit costs two sweeps and one closing solve.

use num_bigint::BigInt;

use super::closing::Closing;
use super::lanes::{Instructions, Lanes, Moduli};
use super::program::Program;
use crate::exact::{Right, System};
use crate::solver::Result;

/// The system modulo eight primes.
pub(super) struct Group {
    pub kernel: Kernel,
    closing: Closing,
    instructions: Instructions,
}

pub(super) struct Kernel {
    pub moduli: Moduli,
    /// The digits of each coefficient, if a residual has several limbs.
    coefficients: Vec<Vec<Lanes>>,
    /// The reciprocal of each coefficient that is a pivot.
    inverses: Vec<Lanes>,
}

/// A lift in progress.
pub(super) struct Digits {
    /// By place, then level, then seed.
    pub of_seeds: Vec<Lanes>,
    /// For each level, the limbs of each step's residual.
    residuals: Vec<Vec<Lanes>>,
    /// The digits of each value on the right that have not yet entered a residual, highest first.
    pending: Vec<Vec<Lanes>>,
    /// For each step, its place in `pending`.
    pending_ids: Vec<u32>,
    /// The latest digit of every unknown, if a further level needs it.
    latest: Vec<Lanes>,
}

impl Group {
    /// `None` if the closing system is singular modulo one of the primes.
    pub fn new(
        system: &System<BigInt>,
        program: &Program,
        primes: &[u64],
        instructions: Instructions,
    ) -> Result<Option<Self>> {
        let moduli = Moduli::new(primes);
        let digits = |id: u32| moduli.digits(&system.coefficients[id as usize]);
        let mut inverses = vec![Lanes::default(); system.coefficients.len()];
        program.pivots.iter().for_each(|&id| inverses[id as usize] = moduli.inverse(digits(id)[0]));
        let split = if program.limbs > 1 { system.coefficients.len() as u32 } else { 0 };
        let kernel = Kernel { moduli, coefficients: (0..split).map(digits).collect(), inverses };

        let size = program.seeds.len();
        let (mut rows, mut column) = (vec![Vec::with_capacity(size); size], Vec::new());
        for seed in 0..size {
            system.monitor.report("propagating seeds", seed, Some(size))?;
            let mut slots = vec![Lanes::default(); program.slots];
            slots[seed] = Lanes::splat(-1.0);
            instructions.run(
                #[inline(always)]
                || match program.limbs {
                    1 => kernel.probe::<false>(program, &mut slots, &[], &mut column),
                    _ => kernel.probe::<true>(program, &mut slots, &[], &mut column),
                },
            );
            rows.iter_mut().zip(&column).for_each(|(row, &entry)| row.push(entry));
        }
        let closing = Closing::factor(rows, &moduli, instructions, &system.monitor)?;
        Ok(closing.map(|closing| Self { kernel, closing, instructions }))
    }

    pub fn start(&self, program: &Program, right: &Right<BigInt>, depth: usize) -> Digits {
        let steps = program.operations.len();
        Digits {
            of_seeds: Vec::new(),
            residuals: vec![vec![Lanes::default(); steps * program.limbs]; depth],
            pending: right
                .values
                .iter()
                .map(|value| self.kernel.moduli.digits(value).into_iter().rev().collect())
                .collect(),
            pending_ids: program
                .links
                .iter()
                .map(|link| right.ids[link.equation as usize])
                .collect(),
            latest: vec![Lanes::default(); if depth > 1 { steps } else { 0 }],
        }
    }

    /// Finds one more digit of each seed.
    pub fn lift(&self, program: &Program, digits: &mut Digits) {
        if digits.pending.iter().any(|rest| !rest.is_empty()) {
            let next: Vec<Lanes> =
                digits.pending.iter_mut().map(|rest| rest.pop().unwrap_or_default()).collect();
            for (limbs, &id) in
                digits.residuals[0].chunks_mut(program.limbs).zip(&digits.pending_ids)
            {
                limbs[0] = limbs[0] + next[id as usize];
            }
        }
        self.instructions.run(
            #[inline(always)]
            || match program.limbs {
                1 => self.lift_levels::<false>(program, digits),
                _ => self.lift_levels::<true>(program, digits),
            },
        );
    }

    #[inline(always)]
    fn lift_levels<const WIDE: bool>(&self, program: &Program, digits: &mut Digits) {
        let (kernel, size) = (&self.kernel, program.seeds.len());
        let (mut slots, mut left_over) = (vec![Lanes::default(); program.slots], Vec::new());
        for (level, residuals) in digits.residuals.iter_mut().enumerate() {
            if level > 0 {
                for (limbs, link) in residuals.chunks_mut(program.limbs).zip(&program.links) {
                    kernel.subtract::<WIDE>(
                        program,
                        limbs,
                        link.scale,
                        -digits.latest[link.equation as usize],
                    );
                }
            }
            slots[..size].fill(Lanes::default());
            kernel.probe::<WIDE>(program, &mut slots, residuals, &mut left_over);
            self.closing.solve(&left_over, &mut slots[..size], &kernel.moduli);
            digits.of_seeds.extend(&slots[..size]);
            if !digits.latest.is_empty() {
                program
                    .seeds
                    .iter()
                    .zip(&slots)
                    .for_each(|(&seed, &digit)| digits.latest[seed as usize] = digit);
            }
            kernel.advance::<WIDE>(program, &mut slots, residuals, &mut digits.latest);
        }
    }
}

impl Kernel {
    /// `sum` less the terms: exactly, or as a residue if `WIDE`.
    #[inline(always)]
    fn less<const WIDE: bool>(
        &self,
        program: &Program,
        mut sum: Lanes,
        terms: &[(u32, u32)],
        slots: &[Lanes],
    ) -> Lanes {
        for &(slot, id) in terms {
            sum = match WIDE {
                true => self.moduli.minus_product(
                    sum,
                    self.coefficients[id as usize][0],
                    slots[slot as usize],
                ),
                false => {
                    slots[slot as usize].mul_add(Lanes::splat(program.negated[id as usize]), sum)
                }
            };
        }
        sum
    }

    /// Takes a coefficient times `x` from a residual, exactly.
    #[inline(always)]
    fn subtract<const WIDE: bool>(
        &self,
        program: &Program,
        limbs: &mut [Lanes],
        id: u32,
        x: Lanes,
    ) {
        if !WIDE {
            limbs[0] = x.mul_add(Lanes::splat(program.negated[id as usize]), limbs[0]);
            return;
        }
        let (top, lower) = limbs.split_last_mut().expect("a residual has limbs");
        let mut carry = Lanes::default();
        for (place, limb) in lower.iter_mut().enumerate() {
            let digit = self.coefficients[id as usize].get(place).copied().unwrap_or_default();
            let (high, low) = self.moduli.divide_product(digit, x);
            (carry, *limb) = self.moduli.divide(*limb - low + carry);
            carry = carry - high;
        }
        *top = *top + carry;
    }

    /// Propagates the seeds in `slots`, and lists what each closing equation leaves over.
    /// No `residuals` stand for zeros.
    #[inline(always)]
    fn probe<const WIDE: bool>(
        &self,
        program: &Program,
        slots: &mut [Lanes],
        residuals: &[Lanes],
        left_over: &mut Vec<Lanes>,
    ) {
        left_over.clear();
        let mut rest = &program.terms[..];
        for (step, operation) in program.operations.iter().enumerate() {
            let terms;
            (terms, rest) = rest.split_at(operation.terms as usize);
            let residual = residuals.get(step * program.limbs).copied().unwrap_or_default();
            let sum = self.less::<WIDE>(program, residual, terms, slots);
            match operation.pivot {
                Some((slot, id)) => {
                    slots[slot as usize] = self.moduli.times(sum, self.inverses[id as usize])
                }
                None => left_over.push(self.moduli.divide(sum).1),
            }
        }
    }

    /// Propagates the right digits of the seeds. Each residual loses what they account for, which
    /// leaves a multiple of the prime, and is divided by it.
    #[inline(always)]
    fn advance<const WIDE: bool>(
        &self,
        program: &Program,
        slots: &mut [Lanes],
        residuals: &mut [Lanes],
        latest: &mut [Lanes],
    ) {
        let mut rest = &program.terms[..];
        let limbs = residuals.chunks_exact_mut(if WIDE { program.limbs } else { 1 });
        for (step, (operation, limbs)) in program.operations.iter().zip(limbs).enumerate() {
            let terms;
            (terms, rest) = rest.split_at(operation.terms as usize);
            if WIDE {
                for &(slot, id) in terms {
                    self.subtract::<WIDE>(program, limbs, id, slots[slot as usize]);
                }
            } else {
                limbs[0] = self.less::<WIDE>(program, limbs[0], terms, slots);
            }
            if let Some((slot, id)) = operation.pivot {
                let digit = self.moduli.times(limbs[0], self.inverses[id as usize]);
                slots[slot as usize] = digit;
                self.subtract::<WIDE>(program, limbs, id, digit);
                if !latest.is_empty() {
                    latest[program.links[step].unknown as usize] = digit;
                }
            }
            let carry = self.moduli.quotient(limbs[0]);
            limbs[0] = Lanes::default();
            if WIDE {
                limbs.rotate_left(1);
            }
            limbs[0] = limbs[0] + carry;
        }
    }
}

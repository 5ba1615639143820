//! The inner loops: propagation modulo eight primes, two columns at a time.

use std::cell::Cell;

use num_bigint::BigInt;

use super::lanes::{Divisor, Instructions, Lanes, Moduli};
use super::program::{Program, Run};

/// The value of one unknown in both columns.
pub(super) type Pair = [Lanes; 2];

/// The coefficients modulo eight primes.
pub(super) struct Kernel {
    pub moduli: Moduli,
    pub instructions: Instructions,
    /// The digits of each coefficient, if a residual has several limbs.
    coefficients: Vec<Vec<Lanes>>,
    /// The reciprocal of each coefficient that is a pivot.
    inverses: Vec<Lanes>,
}

/// What one sweep works on. Without residuals, both columns are propagated with no right-hand
/// side. With them, the first column has the true digits of this place. They leave each residual
/// a multiple of the prime, which is divided by it. The second column then tries zeros for the
/// seeds of the next place.
pub(super) struct Sweep<'a> {
    pub slots: &'a mut [Pair],
    /// What each closing equation leaves over.
    pub left_over: [Vec<Lanes>; 2],
    /// For each step, the limbs of its residual.
    pub residuals: &'a mut [Lanes],
    /// For each step, a coefficient and a digit whose product enters at the next place. May be empty.
    pub incoming: &'a [(u32, Lanes)],
    /// Receives the true digit of each step. May be empty.
    pub outgoing: &'a mut [Lanes],
}

impl Kernel {
    pub fn new(
        coefficients: &[BigInt],
        program: &Program,
        primes: &[u64],
        instructions: Instructions,
    ) -> Self {
        let moduli = Moduli::new(primes);
        let mut inverses = vec![Lanes::default(); coefficients.len()];
        for &id in &program.pivots {
            inverses[id as usize] = moduli.inverse(moduli.digits(&coefficients[id as usize])[0]);
        }
        let split = coefficients.iter().filter(|_| program.limbs > 1).map(|c| moduli.digits(c));
        Self { moduli, instructions, coefficients: split.collect(), inverses }
    }

    pub fn sweep(&self, program: &Program, runs: &[Run], sweep: &mut Sweep) {
        let is_plain = sweep.incoming.is_empty() && sweep.outgoing.is_empty();
        for run in runs.iter().filter(|run| !run.steps.is_empty()) {
            match (run.is_uniform && is_plain, run.arity) {
                (true, 2) => self.uniform::<3>(program, run, sweep),
                (true, 3) => self.uniform::<4>(program, run, sweep),
                (true, 4) => self.uniform::<5>(program, run, sweep),
                (true, 6) => self.uniform::<7>(program, run, sweep),
                (true, 8) => self.uniform::<9>(program, run, sweep),
                _ => self.instructions.run(
                    #[inline(always)]
                    || match (program.limbs, run.arity) {
                        (1, 2) => self.narrow(program, run, 2, sweep),
                        (1, 4) => self.narrow(program, run, 4, sweep),
                        (1, 6) => self.narrow(program, run, 6, sweep),
                        (1, arity) => self.narrow(program, run, arity, sweep),
                        _ => self.wide(program, run, sweep),
                    },
                ),
            }
        }
    }

    /// [`Kernel::narrow`] for constant steps, with their terms and pivot as `ENTRIES`.
    fn uniform<const ENTRIES: usize>(&self, program: &Program, run: &Run, sweep: &mut Sweep) {
        let (steps, _) =
            program.entries[run.first..][..run.steps.len() * ENTRIES].as_chunks::<ENTRIES>();
        let slots = Cell::from_mut(sweep.slots.as_flattened_mut()).as_slice_of_cells();
        let (slots, strips) = (slots.as_chunks().0, &program.strips[run.steps.clone()]);
        let residuals = sweep.residuals.get_mut(run.steps.clone());
        let factors = steps[0].map(|(_, id)| program.negated[id as usize]);
        self.instructions.run(
            #[inline(always)]
            move || {
                let stencil =
                    Stencil { factors, pivot: Divisor::new(factors[ENTRIES - 1], &self.moduli) };
                match residuals {
                    Some(residuals) => stencil.run::<true>(steps, strips, slots, residuals),
                    None => stencil.run::<false>(steps, strips, slots, &mut []),
                }
            },
        );
    }

    /// Sums are exact here, and are reduced once in a step. A constant `arity` unrolls them.
    #[inline(always)]
    fn narrow(&self, program: &Program, run: &Run, arity: usize, sweep: &mut Sweep) {
        let (moduli, negated, inverses) = (self.moduli, &program.negated[..], &self.inverses[..]);
        let (slots, residuals, incoming, outgoing) =
            (&mut *sweep.slots, &mut *sweep.residuals, sweep.incoming, &mut *sweep.outgoing);
        let entries =
            program.entries[run.first..][..run.steps.len() * (arity + 1)].chunks_exact(arity + 1);
        for (step, entries) in run.steps.clone().zip(entries) {
            let (mut first, mut second) =
                (residuals.get(step).copied().unwrap_or_default(), Lanes::default());
            for &(slot, id) in &entries[..arity] {
                let (factor, pair) = (Lanes::splat(negated[id as usize]), &slots[slot as usize]);
                (first, second) = (pair[0].mul_add(factor, first), pair[1].mul_add(factor, second));
            }
            let (slot, id) = entries[arity];
            let digit = if run.closes {
                moduli.divide(first).1
            } else {
                moduli.times(first, inverses[id as usize])
            };
            if let Some(residual) = residuals.get_mut(step) {
                *residual =
                    moduli.quotient(digit.mul_add(Lanes::splat(negated[id as usize]), first));
                if let Some(&(id, digit)) = incoming.get(step) {
                    *residual = (-digit).mul_add(Lanes::splat(negated[id as usize]), *residual);
                }
                second = second + *residual;
            }
            if run.closes {
                sweep.left_over[0].push(digit);
                sweep.left_over[1].push(moduli.divide(second).1);
            } else {
                slots[slot as usize] = [digit, moduli.times(second, inverses[id as usize])];
            }
            if let Some(out) = outgoing.get_mut(step) {
                *out = digit;
            }
        }
    }

    /// The same for coefficients of any size.
    #[inline(always)]
    fn wide(&self, program: &Program, run: &Run, sweep: &mut Sweep) {
        let entries = program.entries[run.first..].chunks_exact(run.arity + 1);
        for (step, entries) in run.steps.clone().zip(entries) {
            let (&(slot, pivot), terms) =
                entries.split_last().expect("a step has a pivot or its padding");
            let mut pair = Pair::default();
            match sweep.residuals.get_mut(step * program.limbs..(step + 1) * program.limbs) {
                None => {
                    pair[0] = self.solved(
                        Lanes::default(),
                        terms,
                        sweep.slots,
                        0,
                        (!run.closes).then_some(pivot),
                    )
                }
                Some(limbs) => {
                    for &(slot, id) in terms {
                        self.subtract(limbs, id, sweep.slots[slot as usize][0]);
                    }
                    if !run.closes {
                        pair[0] = self.moduli.times(limbs[0], self.inverses[pivot as usize]);
                        self.subtract(limbs, pivot, pair[0]);
                    }
                    let carry = self.moduli.quotient(std::mem::take(&mut limbs[0]));
                    limbs.rotate_left(1);
                    limbs[0] = limbs[0] + carry;
                    if let Some(&(id, digit)) = sweep.incoming.get(step) {
                        self.subtract(limbs, id, -digit);
                    }
                    pair[1] = limbs[0];
                }
            }
            pair[1] = self.solved(pair[1], terms, sweep.slots, 1, (!run.closes).then_some(pivot));
            if run.closes {
                sweep.left_over[0].push(pair[0]);
                sweep.left_over[1].push(pair[1]);
            } else {
                sweep.slots[slot as usize] = pair;
            }
            if let Some(out) = sweep.outgoing.get_mut(step) {
                *out = pair[0];
            }
        }
    }

    /// The residue of `sum` less the terms, over the pivot if there is one.
    #[inline(always)]
    fn solved(
        &self,
        sum: Lanes,
        terms: &[(u32, u32)],
        slots: &[Pair],
        column: usize,
        pivot: Option<u32>,
    ) -> Lanes {
        let mut sum = self.moduli.divide(sum).1;
        for &(slot, id) in terms {
            sum = self.moduli.minus_product(
                sum,
                self.coefficients[id as usize][0],
                slots[slot as usize][column],
            );
        }
        match pivot {
            Some(id) => self.moduli.times(sum, self.inverses[id as usize]),
            None => sum,
        }
    }

    /// Takes a coefficient times `x` from a residual, exactly.
    #[inline(always)]
    fn subtract(&self, limbs: &mut [Lanes], id: u32, x: Lanes) {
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
}

/// The coefficients that the steps of a uniform run share.
struct Stencil<const ENTRIES: usize> {
    factors: [f64; ENTRIES],
    pivot: Divisor,
}

impl<const ENTRIES: usize> Stencil<ENTRIES> {
    /// Within a strip, a step reads no index and checks no bound.
    #[inline(always)]
    fn run<const LIFTS: bool>(
        &self,
        steps: &[[(u32, u32); ENTRIES]],
        strips: &[u32],
        slots: &[[Cell<Lanes>; 2]],
        residuals: &mut [Lanes],
    ) {
        let mut done = 0;
        while done < steps.len() {
            let length = (strips[done] as usize).min(steps.len() - done);
            let mut streams = [slots; ENTRIES];
            for entry in 0..ENTRIES {
                streams[entry] = &slots[steps[done][entry].0 as usize..][..length];
            }
            let residuals = if LIFTS { &mut residuals[done..][..length] } else { &mut [] };
            for i in 0..length {
                let mut first = if LIFTS { residuals[i] } else { Lanes::default() };
                let mut second = Lanes::default();
                for (stream, &factor) in streams[..ENTRIES - 1].iter().zip(&self.factors) {
                    first = stream[i][0].get().mul_add(Lanes::splat(factor), first);
                    second = stream[i][1].get().mul_add(Lanes::splat(factor), second);
                }
                let (quotient, digit) = self.pivot.cancel(first);
                if LIFTS {
                    residuals[i] = quotient;
                    second = second + quotient;
                }
                let (_, trial) = self.pivot.cancel(second);
                streams[ENTRIES - 1][i][0].set(digit);
                streams[ENTRIES - 1][i][1].set(trial);
            }
            done += length;
        }
    }
}

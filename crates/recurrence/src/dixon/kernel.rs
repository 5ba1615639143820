//! The inner loops: propagation modulo a group of primes, two columns at a time.
//!
//! A step finds the digit that makes its equation's residual a multiple of the prime, and divides
//! the residual by the prime. There are three loops, from the fastest to the most general:
//! [`Kernel::strip`], [`Kernel::narrow`] and [`Kernel::wide`].

use std::cell::Cell;

use num_bigint::BigInt;

use super::moduli::Moduli;
use super::program::{Program, Run, Terms};
use super::residues::Residues;
use super::stencil::Stencil;
use crate::instructions::Instructions;
use crate::pool::Id;

/// The coefficients modulo the primes.
pub(super) struct Kernel<R> {
    pub moduli: Moduli<R>,
    instructions: Instructions,
    /// The digits of each coefficient, if a residual has several limbs.
    coefficients: Vec<Vec<R>>,
    /// The reciprocal of each coefficient that is a pivot.
    inverses: Vec<R>,
}

/// A product that enters a residual at the next place.
#[derive(Clone, Copy)]
pub(super) struct Incoming<R> {
    pub factor: Id,
    pub digit: R,
}

/// What one sweep works on.
///
/// With residuals, the first column has the true digits of this place, and the second tries zeros
/// for the seeds of the next. Without them, both are propagated with no right-hand side.
pub(super) struct Sweep<'a, R> {
    /// In each column, the value in each slot.
    pub slots: &'a mut [Vec<R>; 2],
    /// In each column, what each closing equation leaves over.
    pub left_over: [Vec<R>; 2],
    /// For each step, the limbs of its residual. May be empty.
    pub residuals: &'a mut [R],
    /// One for each step. May be empty.
    pub incoming: &'a [Incoming<R>],
    /// Receives the true digit of each step. May be empty.
    pub outgoing: &'a mut [R],
}

impl<'a, R> Sweep<'a, R> {
    /// A sweep with no right-hand side.
    pub fn over(slots: &'a mut [Vec<R>; 2]) -> Self {
        let left_over = Default::default();
        Self { slots, left_over, residuals: &mut [], incoming: &[], outgoing: &mut [] }
    }
}

impl<R: Residues> Kernel<R> {
    pub fn new(
        coefficients: &[BigInt],
        program: &Program,
        primes: &[u64],
        instructions: Instructions,
    ) -> Self {
        let moduli = Moduli::<R>::new(primes);
        let mut inverses = vec![R::default(); coefficients.len()];
        for &id in &program.pivots {
            inverses[id] = moduli.inverse(moduli.digits(&coefficients[id])[0]);
        }
        let coefficients = match program.precision.limbs {
            1 => Vec::new(),
            _ => coefficients.iter().map(|c| moduli.digits(c)).collect(),
        };
        Self { moduli, instructions, coefficients, inverses }
    }

    /// The usual arities are written out, so that each gets a loop of constant length.
    pub fn sweep(&self, program: &Program, runs: &[Run], sweep: &mut Sweep<R>) {
        let is_plain = sweep.incoming.is_empty() && sweep.outgoing.is_empty();
        self.instructions.run(
            #[inline(always)]
            || {
                for run in runs.iter().filter(|run| !run.steps.is_empty()) {
                    match (run.is_a_strip && is_plain, program.precision.limbs, run.arity) {
                        (true, _, 2) => self.strip::<3>(program, run, sweep),
                        (true, _, 3) => self.strip::<4>(program, run, sweep),
                        (true, _, 4) => self.strip::<5>(program, run, sweep),
                        (true, _, 6) => self.strip::<7>(program, run, sweep),
                        (true, _, 8) => self.strip::<9>(program, run, sweep),
                        (_, 1, 2) => self.narrow(program, run, 2, sweep),
                        (_, 1, 4) => self.narrow(program, run, 4, sweep),
                        (_, 1, 6) => self.narrow(program, run, 6, sweep),
                        (_, 1, arity) => self.narrow(program, run, arity, sweep),
                        _ => self.wide(program, run, sweep),
                    }
                }
            },
        );
    }

    /// For steps that share their short coefficients. `TERMS` counts the pivot too.
    #[inline(always)]
    fn strip<const TERMS: usize>(&self, program: &Program, run: &Run, sweep: &mut Sweep<R>) {
        let terms = program.terms(run, run.steps.start, TERMS - 1);
        let stencil = Stencil::<TERMS>::new(terms, run.steps.len(), &program.negated, &self.moduli);
        let [digits, trials] = &mut *sweep.slots;
        let columns = [cells(digits), cells(trials)];
        match sweep.residuals.get_mut(run.steps.clone()) {
            Some(residuals) => stencil.run::<R, true>(columns, residuals),
            None => stencil.run::<R, false>(columns, &mut []),
        }
    }

    /// For any short coefficients. Sums are exact here, and are reduced once in a step.
    #[inline(always)]
    fn narrow(&self, program: &Program, run: &Run, arity: usize, sweep: &mut Sweep<R>) {
        // Local copies let the compiler keep these in registers.
        let moduli = self.moduli;
        let (negated, inverses) = (&program.negated[..], &self.inverses[..]);
        let ([digits, trials], residuals) = (&mut *sweep.slots, &mut *sweep.residuals);
        let trials = &mut trials[..digits.len()];
        let digits = &mut digits[..];
        let (incoming, outgoing) = (sweep.incoming, &mut *sweep.outgoing);

        for time in run.steps.clone() {
            let terms = program.terms(run, time, arity);
            let mut first = residuals.get(time).copied().unwrap_or_default();
            let mut second = R::default();
            for (slot, id) in terms.known() {
                let factor = R::splat(negated[id]);
                first = digits[slot].mul_add(factor, first);
                second = trials[slot].mul_add(factor, second);
            }

            let (slot, pivot) = terms.pivot();
            let digit = if run.closes {
                moduli.residue(first)
            } else {
                moduli.times(first, inverses[pivot])
            };
            if let Some(residual) = residuals.get_mut(time) {
                *residual = moduli.quotient(digit.mul_add(R::splat(negated[pivot]), first));
                if let Some(&Incoming { factor, digit }) = incoming.get(time) {
                    *residual = (-digit).mul_add(R::splat(negated[factor]), *residual);
                }
                second = second + *residual;
            }

            if run.closes {
                sweep.left_over[0].push(digit);
                sweep.left_over[1].push(moduli.residue(second));
            } else {
                digits[slot] = digit;
                trials[slot] = moduli.times(second, inverses[pivot]);
            }
            if let Some(handed_on) = outgoing.get_mut(time) {
                *handed_on = digit;
            }
        }
    }

    /// For coefficients of any size.
    #[inline(always)]
    fn wide(&self, program: &Program, run: &Run, sweep: &mut Sweep<R>) {
        let limbs = program.precision.limbs;
        let [digits, trials] = &mut *sweep.slots;
        for time in run.steps.clone() {
            let terms = program.terms(run, time, run.arity);
            let (slot, id) = terms.pivot();
            let pivot = (!run.closes).then_some(id);

            let (digit, carried) = match sweep.residuals.get_mut(time * limbs..(time + 1) * limbs) {
                None => (self.solved(R::default(), terms, pivot, digits), R::default()),
                Some(residual) => {
                    let digit = self.lift_residual(residual, terms, pivot, digits);
                    if let Some(incoming) = sweep.incoming.get(time) {
                        self.subtract(residual, incoming.factor, -incoming.digit);
                    }
                    (digit, residual[0])
                }
            };
            let trial = self.solved(carried, terms, pivot, trials);

            if run.closes {
                sweep.left_over[0].push(digit);
                sweep.left_over[1].push(trial);
            } else {
                (digits[slot], trials[slot]) = (digit, trial);
            }
            if let Some(handed_on) = sweep.outgoing.get_mut(time) {
                *handed_on = digit;
            }
        }
    }

    /// Takes the true digits of a step from its `residual`, and divides that by the prime. Returns
    /// the digit of its own unknown.
    #[inline(always)]
    fn lift_residual(
        &self,
        residual: &mut [R],
        terms: Terms,
        pivot: Option<Id>,
        digits: &[R],
    ) -> R {
        for (slot, id) in terms.known() {
            self.subtract(residual, id, digits[slot]);
        }
        let mut digit = R::default();
        if let Some(id) = pivot {
            digit = self.moduli.times(residual[0], self.inverses[id]);
            self.subtract(residual, id, digit);
        }
        let carry = self.moduli.quotient(std::mem::take(&mut residual[0]));
        residual.rotate_left(1);
        residual[0] = residual[0] + carry;
        digit
    }

    /// The residue of `sum` less the known `terms` in one `column`, over the pivot if there is one.
    #[inline(always)]
    fn solved(&self, sum: R, terms: Terms, pivot: Option<Id>, column: &[R]) -> R {
        let mut sum = self.moduli.residue(sum);
        for (slot, id) in terms.known() {
            let value = column[slot];
            sum = self.moduli.minus_product(sum, self.coefficients[id][0], value);
        }
        match pivot {
            Some(id) => self.moduli.times(sum, self.inverses[id]),
            None => sum,
        }
    }

    /// Takes a coefficient times `x` from a `residual`, exactly.
    #[inline(always)]
    fn subtract(&self, residual: &mut [R], id: Id, x: R) {
        let (top, lower) = residual.split_last_mut().expect("a residual has limbs");
        let mut carry = R::default();
        for (place, limb) in lower.iter_mut().enumerate() {
            let digit = self.coefficients[id].get(place).copied().unwrap_or_default();
            let (high, low) = self.moduli.divide_product(digit, x);
            (carry, *limb) = self.moduli.divide(*limb - low + carry);
            carry = carry - high;
        }
        *top = *top + carry;
    }
}

/// The steps of a strip read and write stretches of one column, which may overlap.
fn cells<R>(column: &mut [R]) -> &[Cell<R>] {
    Cell::from_mut(column).as_slice_of_cells()
}

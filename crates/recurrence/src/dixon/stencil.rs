//! The innermost loop, for a strip of steps that share their coefficients, as on a grid.
//!
//! The coefficients stay in registers, and a step reads no index and checks no bound. In each column it costs
//! one fused multiply-add for each known term, and four more operations. Modulo one prime, eight steps are taken
//! at once.

use std::cell::Cell;
use std::ops::Range;

use super::moduli::{Divisor, Moduli};
use super::program::Terms;
use super::residues::{LANES, Lanes, Residues};

/// One strip. `TERMS` counts the pivot too.
pub(super) struct Stencil<const TERMS: usize> {
    /// The slots of its first step.
    slots: [usize; TERMS],
    length: usize,
    /// The negated coefficients.
    factors: [f64; TERMS],
    pivot: Divisor<Lanes>,
}

impl<const TERMS: usize> Stencil<TERMS> {
    /// So many steps, of which the first has these `terms`. The coefficients are among the `negated` ones.
    #[inline(always)]
    pub fn new<R: Residues>(
        terms: Terms,
        length: usize,
        negated: &[f64],
        moduli: &Moduli<R>,
    ) -> Self {
        let (mut slots, mut factors) = ([0; TERMS], [0.0; TERMS]);
        for place in 0..TERMS {
            let (slot, id) = terms.at(place);
            (slots[place], factors[place]) = (slot, negated[id]);
        }
        Self { slots, length, factors, pivot: Divisor::new(factors[TERMS - 1], moduli).packed() }
    }

    /// Takes its steps in both columns. Their `residuals` are used only if it `LIFTS`.
    #[inline(always)]
    pub fn run<R: Residues, const LIFTS: bool>(
        &self,
        [digits, trials]: [&[Cell<R>]; 2],
        residuals: &mut [R],
    ) {
        let in_eights = if R::PER_VECTOR == LANES { self.length - self.length % LANES } else { 0 };
        self.pass::<R, LANES, LIFTS, LIFTS>(0..in_eights, digits, residuals);
        self.pass::<R, 1, LIFTS, LIFTS>(in_eights..self.length, digits, residuals);
        self.pass::<R, LANES, LIFTS, false>(0..in_eights, trials, residuals);
        self.pass::<R, 1, LIFTS, false>(in_eights..self.length, trials, residuals);
    }

    /// Takes some `steps` in one `column`, so many `AT_ONCE`. If it `CARRIES`, the residuals move on to the next place.
    #[inline(always)]
    fn pass<R: Residues, const AT_ONCE: usize, const LIFTS: bool, const CARRIES: bool>(
        &self,
        steps: Range<usize>,
        column: &[Cell<R>],
        residuals: &mut [R],
    ) {
        let count = steps.len() / AT_ONCE;
        if count == 0 {
            return;
        }
        let mut streams: [&[[Cell<R>; AT_ONCE]]; TERMS] = [&[]; TERMS];
        for (stream, slot) in streams.iter_mut().zip(&self.slots) {
            *stream = &column[slot + steps.start..].as_chunks().0[..count];
        }
        let residuals: &mut [[R; AT_ONCE]] =
            if LIFTS { &mut residuals[steps].as_chunks_mut().0[..count] } else { &mut [] };

        for i in 0..count {
            let mut sum = if LIFTS {
                R::packed(|place| residuals[i][place % AT_ONCE])
            } else {
                Lanes::default()
            };
            for (stream, &factor) in streams[..TERMS - 1].iter().zip(&self.factors) {
                let known = R::packed(|place| stream[i][place % AT_ONCE].get());
                sum = known.mul_add(Lanes::splat(factor), sum);
            }
            let (carry, value) = self.pivot.cancel(sum);
            for (place, slot) in streams[TERMS - 1][i].iter().enumerate() {
                slot.set(R::unpacked(&value, place));
            }
            if CARRIES {
                for (place, residual) in residuals[i].iter_mut().enumerate() {
                    *residual = R::unpacked(&carry, place);
                }
            }
        }
    }
}

//! The seed plan, laid out flat for the modular kernels.
//!
//! The steps are cut into runs of one shape, so that a kernel is chosen once for each run and its
//! loops have constant lengths. It costs a few passes over the entries.

use std::ops::Range;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::residues::LANES;
use crate::plan::Step;
use crate::pool::Id;
use crate::precision::Precision;
use crate::rows::Entry;
use crate::system::System;

/// The period is this much shorter than the primes, so that there are thousands of them.
const SPARE_BITS: u32 = 18;
/// From this many steps, keeping their coefficients in registers pays.
pub(super) const MIN_STRIP: usize = 8;
/// The numbers of known terms for which there is a stencil.
const STENCIL_ARITIES: [usize; 5] = [2, 3, 4, 6, 8];
/// So many terms of padding cost less than a change of kernel.
const MAX_PADDING: usize = 3;

/// A coefficient, and the slot of the value that it multiplies.
#[derive(Clone, Copy)]
struct Term {
    slot: u32,
    id: Id,
}

/// Steps in a row that have as many terms, and that all express an unknown or all close.
#[derive(Clone)]
pub(super) struct Run {
    pub steps: Range<usize>,
    /// The known terms in each step.
    pub arity: usize,
    pub closes: bool,
    /// In a *strip*, each step has the coefficients of the one before, and the slots just after its slots. None
    /// needs a value from a step that may share its vector, and the pivot divides the period.
    pub is_a_strip: bool,
    first_term: usize,
    /// How far a part of a strip lies from its start.
    shift: usize,
}

pub(super) struct Program {
    pub runs: Vec<Run>,
    /// For each step its known terms, and then its pivot. A strip has only those of its first step.
    terms: Vec<Term>,
    /// The coefficients that are divided by.
    pub pivots: Vec<Id>,
    pub precision: Precision,
    /// A multiple of the pivots of the strips. The primes are 1 modulo it.
    pub period: u64,
    /// The coefficients, negated, for residuals of one limb. A last one is zero, and pads short rows.
    pub negated: Vec<f64>,
}

/// The known terms of one step, and then its pivot.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    listed: &'a [Term],
    shift: usize,
}

impl Terms<'_> {
    /// The slot and the coefficient of the term at a `place`.
    #[inline(always)]
    pub fn at(self, place: usize) -> (usize, Id) {
        let Term { slot, id } = self.listed[place];
        (slot as usize + self.shift, id)
    }

    #[inline(always)]
    pub fn known(self) -> impl Iterator<Item = (usize, Id)> {
        (0..self.listed.len() - 1).map(move |place| self.at(place))
    }

    #[inline(always)]
    pub fn pivot(self) -> (usize, Id) {
        self.at(self.listed.len() - 1)
    }
}

impl Run {
    pub fn part(&self, steps: Range<usize>) -> Self {
        let (first_term, shift) = self.start_of(steps.start);
        Self { first_term, shift, steps, ..*self }
    }

    /// The first term of the step at a `time`, and the shift of its slots.
    #[inline(always)]
    fn start_of(&self, time: usize) -> (usize, usize) {
        let before = time - self.steps.start;
        if self.is_a_strip {
            (self.first_term, self.shift + before)
        } else {
            (self.first_term + before * (self.arity + 1), 0)
        }
    }
}

impl Program {
    pub fn new(system: &System<BigInt>) -> Self {
        Self::with_strips_from(system, MIN_STRIP)
    }

    /// Only so many steps or more are made a strip.
    pub fn with_strips_from(system: &System<BigInt>, min_strip: usize) -> Self {
        let negated = system.coefficients.iter().map(|c| -c.to_f64().unwrap_or(0.0));
        let mut program = Self {
            runs: Vec::new(),
            terms: Vec::new(),
            pivots: Vec::new(),
            precision: Precision::of(system),
            period: 1,
            negated: negated.chain([0.0]).collect(),
        };

        let mut is_pivot = vec![false; system.coefficients.len()];
        for steps in
            system.plan.steps.chunk_by(|&before, &own| continues_a_strip(system, before, own))
        {
            program.add(system, steps, min_strip);
            if let Some(Entry { id, .. }) = system.pivot(steps[0])
                && !std::mem::replace(&mut is_pivot[id], true)
            {
                program.pivots.push(id);
            }
        }
        program
    }

    /// The terms of the step at a `time` in a `run`. Its `arity` is given apart, since a kernel may have it as a constant.
    #[inline(always)]
    pub fn terms(&self, run: &Run, time: usize, arity: usize) -> Terms<'_> {
        let (first, shift) = run.start_of(time);
        Terms { listed: &self.terms[first..][..arity + 1], shift }
    }

    /// The strips, and the steps that are in none.
    pub fn count_pieces(&self) -> usize {
        self.runs.iter().map(|run| if run.is_a_strip { 1 } else { run.steps.len() }).sum()
    }

    /// Adds `steps` that are shaped like a strip.
    fn add(&mut self, system: &System<BigInt>, steps: &[Step], min_strip: usize) {
        let count = system.known_terms(steps[0]).count();
        let pivot = system.pivot(steps[0]).map(|entry| &system.coefficients[entry.id]);
        let is_a_strip = self.precision.limbs == 1
            && steps.len() >= min_strip
            && STENCIL_ARITIES.contains(&count)
            && pivot.is_some_and(|pivot| self.widen_the_period(pivot));

        let run = self.run_for(count, pivot.is_none(), is_a_strip);
        run.steps.end += steps.len();
        let missing = run.arity - count;

        let padding = Term { slot: 0, id: Id::after(&system.coefficients) };
        let term =
            |entry: Entry| Term { slot: system.layout.slot(entry.column()) as u32, id: entry.id };
        for &step in if is_a_strip { &steps[..1] } else { steps } {
            self.terms.extend(system.known_terms(step).map(term));
            self.terms.extend(std::iter::repeat_n(padding, missing));
            self.terms.push(system.pivot(step).map_or(padding, term));
        }
    }

    /// Makes the period a multiple of `pivot`, if that leaves enough primes.
    fn widen_the_period(&mut self, pivot: &BigInt) -> bool {
        let wider = pivot.magnitude().to_u64().and_then(|size| {
            let multiple = (self.period / size.gcd(&self.period)).checked_mul(size)?;
            (multiple >> (self.precision.prime_bits - SPARE_BITS) == 0).then_some(multiple)
        });
        self.period = wider.unwrap_or(self.period);
        wider.is_some()
    }

    /// The last run if steps with `count` known terms can join it, and otherwise a new one.
    fn run_for(&mut self, count: usize, closes: bool, is_a_strip: bool) -> &mut Run {
        let may_pad = self.precision.limbs == 1 && !is_a_strip;
        let arities = count..=if may_pad { count + MAX_PADDING } else { count };
        let can_join = |run: &Run| {
            !is_a_strip && !run.is_a_strip && run.closes == closes && arities.contains(&run.arity)
        };
        if !self.runs.last().is_some_and(can_join) {
            let time = self.runs.last().map_or(0, |run| run.steps.end);
            let arity = if may_pad { count.next_multiple_of(2) } else { count };
            let first_term = self.terms.len();
            self.runs.push(Run {
                steps: time..time,
                arity,
                closes,
                is_a_strip,
                first_term,
                shift: 0,
            });
        }
        self.runs.last_mut().expect("one was just found or added")
    }
}

fn continues_a_strip(system: &System<BigInt>, before: Step, own: Step) -> bool {
    let (Some(pivot_before), Some(pivot)) = (system.pivot(before), system.pivot(own)) else {
        return false;
    };
    let slot = |entry: Entry| system.layout.slot(entry.column());
    let moved_on =
        system.known_terms(before).chain([pivot_before]).map(|entry| (slot(entry) + 1, entry.id));
    let terms = system.known_terms(own).chain([pivot]).map(|entry| (slot(entry), entry.id));
    let is_recent = |known: Entry| (slot(known) + 1..slot(known) + LANES).contains(&slot(pivot));
    terms.eq(moved_on) && !system.known_terms(own).any(is_recent)
}

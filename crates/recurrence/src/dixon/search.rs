//! Lifting until the digits spell fractions that prove right.
//!
//! A true denominator is often much shorter than the determinant, so fractions are tried at
//! checkpoints, which get a twelfth of the time. There are two proofs, and the cheaper one is used:
//!
//! - *By the bound.* If n/d and N/D agree modulo more than |n D - d N| can be, they are equal.
//!   Hadamard's inequality bounds the true N and D. This suits a few values.
//! - *By substitution.* The seeds are propagated in exact integers, and every equation holds.

use std::time::Instant;

use num_bigint::BigInt;

use super::group::{Group, Lift};
use super::program::Program;
use super::reconstruct::Digits;
use super::residues::Residues;
use super::task::Task;
use crate::cost::Cost;
use crate::error::Result;
use crate::fraction_free::Exact;
use crate::hadamard::solution_bits;
use crate::system::{Fractions, Problem};
use crate::threads::Threads;

/// Lifting gets this many times the time of the checkpoints.
const LIFTING_SHARE: f64 = 11.0;
/// The time of a checkpoint grows as this power of the digits.
const RECONSTRUCTION_GROWTH: f64 = 1.4;
/// The bits by which a fraction may pass the bound before it is recognised.
const RECOGNITION_BITS: u64 = 256;
/// Substitution pays if it saves all but one part in so many of the lifting.
const SUBSTITUTION_GAIN: usize = 4;
/// The bits that are gained are counted in so many places, so that rounding them down loses little.
const STRETCH: u32 = 16;

/// What is to be proved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The wanted values, or the seeds if that turns out cheaper.
    WantedValues,
    /// The seeds, which give every value.
    Seeds,
}

pub(super) enum Proved {
    WantedValues(Fractions<BigInt>),
    Seeds(Exact<BigInt>),
}

struct Search<'a, R> {
    groups: &'a [Group<R>],
    task: Task<'a>,
    wanted: &'a [usize],
    aim: Aim,
    lifts: Vec<Lift<R>>,
    primes: Vec<u64>,
    bound: u64,
    /// The digits so far.
    places: usize,
    /// The digits that will prove the candidate, or else any fraction within the bound.
    goal: usize,
    /// What the wanted values probably are.
    candidate: Option<Fractions<BigInt>>,
}

pub(super) fn search<R: Residues>(
    groups: &[Group<R>],
    program: &Program,
    problem: &Problem<BigInt>,
    wanted: &[usize],
    aim: Aim,
) -> Result<Proved> {
    let mut search = Search::new(groups, program, problem, wanted, aim);
    // Reconstruction needs a few hundred bits at least: a digit for each lane.
    let first = R::PER_VECTOR;
    let mut checkpoint = first;
    loop {
        let seconds_per_place = search.lift_to(checkpoint)?;

        let clock = Instant::now();
        search.look_for_a_candidate();
        if let Some(fractions) = search.prove_by_the_bound() {
            return Ok(Proved::WantedValues(fractions));
        }
        if let Some(solution) = search.prove_by_substitution()? {
            return Ok(Proved::Seeds(solution));
        }

        if checkpoint == first && search.candidate.is_none() {
            let cost = Cost::new(&problem.system, problem.depth, wanted.len());
            problem.system.monitor.forecast(cost.lifting_seconds())?;
        }
        checkpoint = search.next_checkpoint(clock.elapsed().as_secs_f64() / seconds_per_place);
    }
}

impl<'a, R: Residues> Search<'a, R> {
    fn new(
        groups: &'a [Group<R>],
        program: &'a Program,
        problem: &'a Problem<BigInt>,
        wanted: &'a [usize],
        aim: Aim,
    ) -> Self {
        let task = Task::new(problem, program, if aim == Aim::Seeds { &[] } else { wanted });
        let mut search = Self {
            lifts: groups.iter().map(|group| group.start(&task)).collect(),
            primes: groups.iter().flat_map(Group::primes).collect(),
            bound: solution_bits(problem),
            places: 0,
            goal: 0,
            candidate: None,
            groups,
            task,
            wanted,
            aim,
        };
        search.goal = search.places_to_prove(search.bound + RECOGNITION_BITS);
        search
    }

    /// For fractions of so many `bits`.
    fn places_to_prove(&self, bits: u64) -> usize {
        let bits_per_stretch = self.primes.iter().product::<BigInt>().pow(STRETCH).bits() - 1;
        ((self.bound + bits + 1) * u64::from(STRETCH)).div_ceil(bits_per_stretch) as usize
    }

    /// Returns the seconds that one place took.
    fn lift_to(&mut self, places: usize) -> Result<f64> {
        let clock = Instant::now();
        let (task, goal) = (&self.task, self.goal.max(places));
        let lift = |(group, lift): (&Group<R>, &mut Lift<R>)| group.lift(task, lift, places, goal);
        let threads = Threads::for_parts(self.lifts.len());
        let outcomes = threads.map(self.groups.iter().zip(&mut self.lifts), lift);
        outcomes.into_iter().collect::<Result<()>>()?;

        let gained = places - std::mem::replace(&mut self.places, places);
        Ok(clock.elapsed().as_secs_f64() / gained as f64)
    }

    fn digits(&self, unknowns: &[usize]) -> Digits<'_, R> {
        Digits::new(&self.lifts, &self.primes, self.places, &self.task.places_of(unknowns))
    }

    fn look_for_a_candidate(&mut self) {
        if self.aim == Aim::WantedValues && self.candidate.is_none() {
            self.candidate = self.digits(self.wanted).fractions();
            if let Some(Fractions { numerators, denominator }) = &self.candidate {
                let lengths = numerators.iter().flatten().map(BigInt::bits);
                self.goal = self.places_to_prove(lengths.fold(denominator.bits(), u64::max));
            }
        }
    }

    /// A candidate that later digits contradict is dropped.
    fn prove_by_the_bound(&mut self) -> Option<Fractions<BigInt>> {
        let candidate = self.candidate.take_if(|_| self.places >= self.goal)?;
        self.digits(self.wanted).spell(&candidate).then_some(candidate)
    }

    fn prove_by_substitution(&self) -> Result<Option<Exact<BigInt>>> {
        // The seeds are no shorter than other values, so without a candidate there is no hope.
        let is_worth_trying = self.aim == Aim::Seeds
            || self.candidate.is_some() && self.substitution_may_pay(self.places);
        let problem = self.task.problem;
        match is_worth_trying.then(|| self.digits(&problem.system.plan.seeds).fractions()).flatten()
        {
            Some(seeds) => Exact::proved(problem, seeds, self.wanted),
            None => Ok(None),
        }
    }

    fn substitution_may_pay(&self, places: usize) -> bool {
        places * SUBSTITUTION_GAIN <= self.goal
    }

    /// After a checkpoint that took as long as so many places.
    fn next_checkpoint(&self, cost_in_places: f64) -> usize {
        let stride = (LIFTING_SHARE * cost_in_places) as usize;
        let mut next = self.places + stride.clamp(self.places / 16 + 1, self.places);
        if self.aim == Aim::WantedValues
            && self.candidate.is_none()
            && !self.substitution_may_pay(next)
        {
            // The fractions are longer than half the digits so far, so the bound can prove none before this.
            next = next.max(self.places_to_prove(0) + self.places / 2);
            // A checkpoint so late can spare only the digits from there to the goal.
            let growth = (next as f64 / self.places as f64).powf(RECONSTRUCTION_GROWTH);
            if next as f64 + stride as f64 * growth > self.goal as f64 {
                next = next.max(self.goal);
            }
        }
        let only_the_goal_helps = self.candidate.is_some() && !self.substitution_may_pay(next);
        let is_near_the_goal = next + stride.min(self.places) / 2 > self.goal;
        if self.places < self.goal && (is_near_the_goal || only_the_goal_helps) {
            self.goal
        } else {
            next
        }
    }
}

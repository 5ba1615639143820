//! Lifting modulo one group of eight primes. A digit costs one sweep and one closing solve.

use num_bigint::BigInt;

use super::closing::Closing;
use super::kernel::{Kernel, Pair, Sweep};
use super::lanes::{Instructions, Lanes};
use super::program::{Program, Run};
use crate::exact::{Right, System};
use crate::solver::Result;

/// The system modulo eight primes.
pub(super) struct Group {
    pub kernel: Kernel,
    closing: Closing,
}

/// What is asked of every group in one solve.
pub(super) struct Task<'a> {
    pub system: &'a System<BigInt>,
    pub program: &'a Program,
    pub right: &'a Right<BigInt>,
    pub depth: usize,
    /// The runs, cut after each step that expresses a wanted unknown, with the slot of that unknown.
    stages: Vec<(Vec<Run>, Option<u32>)>,
    /// For each unknown its step, if a level needs the digits of the one before.
    times: Vec<u32>,
    /// The unknowns whose digits are kept: the seeds, and then the other wanted ones.
    pub kept: Vec<usize>,
}

/// A lift in progress at one level. Each level starts one sweep after the one that feeds it.
pub(super) struct Level {
    /// By place, the digits of the kept unknowns.
    pub digits: Vec<Vec<Lanes>>,
    residuals: Vec<Lanes>,
    /// The digits of the seeds at the next place, once a sweep has found them.
    seeds: Option<Vec<Lanes>>,
}

pub(super) struct Lift {
    pub levels: Vec<Level>,
    /// The digits of each value on the right that have not yet entered a residual, highest first.
    pending: Vec<Vec<Lanes>>,
}

impl<'a> Task<'a> {
    pub fn new(
        system: &'a System<BigInt>,
        program: &'a Program,
        right: &'a Right<BigInt>,
        depth: usize,
        wanted: &[usize],
    ) -> Self {
        let (steps, is_wanted) = (&system.plan.steps, system.marks(wanted));
        let mut kept = Vec::from_iter(system.plan.seeds.iter().map(|&seed| seed as usize));
        let (mut stages, mut runs) = (Vec::new(), Vec::new());
        for run in &program.runs {
            let mut first = run.steps.start;
            for time in run.steps.clone() {
                if let Some(unknown) =
                    steps[time].unknown.filter(|&unknown| is_wanted[unknown as usize])
                {
                    runs.push(run.part(std::mem::replace(&mut first, time + 1)..time + 1));
                    stages
                        .push((std::mem::take(&mut runs), Some(system.slots.of[unknown as usize])));
                    kept.push(unknown as usize);
                }
            }
            runs.push(run.part(first..run.steps.end));
        }
        stages.push((runs, None));
        let mut times = vec![0; if depth > 1 { steps.len() } else { 0 }];
        if depth > 1 {
            system
                .plan
                .seeds
                .iter()
                .zip(steps.len() as u32..)
                .for_each(|(&seed, time)| times[seed as usize] = time);
            steps
                .iter()
                .zip(0..)
                .filter_map(|(step, time)| Some((step.unknown?, time)))
                .for_each(|(unknown, time)| times[unknown as usize] = time);
        }
        Self { system, program, right, depth, stages, times, kept }
    }
}

impl Group {
    /// `None` if the closing system is singular modulo one of the primes.
    pub fn new(
        system: &System<BigInt>,
        program: &Program,
        primes: &[u64],
        instructions: Instructions,
    ) -> Result<Option<Self>> {
        let (kernel, size) = (
            Kernel::new(&system.coefficients, program, primes, instructions),
            system.plan.seeds.len(),
        );
        let mut columns = Vec::new();
        for first in (0..size).step_by(2) {
            system.monitor.report("propagating seeds", first, Some(size))?;
            let (mut slots, seeds) =
                (vec![Pair::default(); system.slots.count], first..size.min(first + 2));
            seeds.clone().for_each(|seed| slots[seed][seed - first] = Lanes::splat(-1.0));
            let mut sweep = Sweep {
                slots: &mut slots,
                left_over: Default::default(),
                residuals: &mut [],
                incoming: &[],
                outgoing: &mut [],
            };
            kernel.sweep(program, &program.runs, &mut sweep);
            columns.extend(sweep.left_over.into_iter().take(seeds.len()));
        }
        let closing = Closing::factor(columns, &kernel.moduli, instructions, &system.monitor)?;
        Ok(closing.map(|closing| Self { kernel, closing }))
    }

    pub fn start(&self, task: &Task) -> Lift {
        let limbs = task.system.rows.len() * task.program.limbs;
        let level =
            |_| Level { digits: Vec::new(), residuals: vec![Lanes::default(); limbs], seeds: None };
        let digits = |value: &BigInt| self.kernel.moduli.digits(value).into_iter().rev().collect();
        Lift {
            levels: (0..task.depth).map(level).collect(),
            pending: task.right.values.iter().map(digits).collect(),
        }
    }

    /// Sweeps until every level has digits at this many `places`.
    pub fn lift(
        &self,
        task: &Task,
        lift: &mut Lift,
        places: usize,
        goal: Option<usize>,
    ) -> Result<()> {
        let (system, size) = (task.system, task.system.plan.seeds.len());
        let equations = || system.plan.steps.iter().map(|step| step.equation as usize);
        let (mut slots, mut incoming) = (vec![Pair::default(); system.slots.count], Vec::new());
        // The digit of each step, and then those of the seeds.
        let mut latest =
            vec![Lanes::default(); if task.depth > 1 { system.rows.len() + size } else { 0 }];
        while lift.levels[task.depth - 1].digits.len() < places {
            system.monitor.report("lifting", lift.levels[0].digits.len(), goal)?;
            incoming.clear();
            if lift.pending.iter().any(|rest| !rest.is_empty()) {
                let next = Vec::from_iter(
                    lift.pending.iter_mut().map(|rest| rest.pop().unwrap_or_default()),
                );
                incoming.extend(equations().map(|equation| {
                    (System::<BigInt>::ONE, next[task.right.ids[equation] as usize])
                }));
            }
            for (number, level) in lift.levels.iter_mut().enumerate() {
                let is_started = level.seeds.is_some();
                let mut digits = level.seeds.take().unwrap_or_else(|| vec![Lanes::default(); size]);
                slots
                    .iter_mut()
                    .zip(&digits)
                    .for_each(|(slot, &digit)| *slot = [digit, Lanes::default()]);
                let feeds = number + 1 < task.depth;
                let outgoing = if feeds { &mut latest[..] } else { &mut [] };
                let mut sweep = Sweep {
                    slots: &mut slots,
                    left_over: Default::default(),
                    residuals: &mut level.residuals,
                    incoming: &incoming,
                    outgoing,
                };
                for (runs, slot) in &task.stages {
                    self.kernel.sweep(task.program, runs, &mut sweep);
                    digits.extend(slot.map(|slot| sweep.slots[slot as usize][0]));
                }
                level.seeds = Some(self.closing.solve(
                    &sweep.left_over[1],
                    &self.kernel.moduli,
                    self.kernel.instructions,
                ));
                if !is_started {
                    break;
                }
                if feeds {
                    latest[system.rows.len()..].copy_from_slice(&digits[..size]);
                    incoming.clear();
                    incoming.extend(equations().map(|equation| {
                        (system.scales[equation], latest[task.times[equation] as usize])
                    }));
                }
                level.digits.push(digits);
            }
        }
        Ok(())
    }
}

//! Lifting modulo one group of primes.
//!
//! A sweep does two things at once. It propagates the true digits of the seeds at one place, and it
//! tries zeros for them at the next. What the closing equations then leave over gives their true
//! digits there. So a digit costs one sweep and one closing solve.

use num_bigint::BigInt;

use super::closing::Closing;
use super::kernel::{Incoming, Kernel, Sweep};
use super::program::Program;
use super::residues::Residues;
use super::task::Task;
use crate::error::Result;
use crate::instructions::Instructions;
use crate::system::{ONE, System};

/// The system modulo the primes.
pub(super) struct Group<R> {
    kernel: Kernel<R>,
    closing: Closing<R>,
}

/// A lift in progress. Each level starts one sweep after the one that feeds it.
pub(super) struct Lift<R> {
    pub levels: Vec<Level<R>>,
    /// The digits of each value on the right that have not yet entered a residual, highest first.
    pending: Vec<Vec<R>>,
}

#[derive(Default)]
pub(super) struct Level<R> {
    /// By place, the digits of the kept unknowns.
    pub digits: Vec<Vec<R>>,
    residuals: Vec<R>,
    /// The digits of the seeds at the next place, once a sweep has found them.
    seeds: Option<Vec<R>>,
}

/// The memory that the sweeps of one lift share.
struct Scratch<R> {
    slots: [Vec<R>; 2],
    incoming: Vec<Incoming<R>>,
    /// The digit of each step, and then those of the seeds.
    outgoing: Vec<R>,
}

impl<R: Residues> Group<R> {
    /// `None` if the closing system is singular modulo one of the primes.
    pub fn new(
        system: &System<BigInt>,
        program: &Program,
        primes: &[u64],
        instructions: Instructions,
    ) -> Result<Option<Self>> {
        let kernel = Kernel::new(&system.coefficients, program, primes, instructions);
        let columns = closing_columns(system, program, &kernel)?;
        let closing = Closing::factor(columns, kernel.moduli, instructions, &system.monitor)?;
        Ok(closing.map(|closing| Self { kernel, closing }))
    }

    pub fn primes(&self) -> impl Iterator<Item = u64> {
        self.kernel.moduli.primes.by_prime().iter().map(|&prime| prime as u64)
    }

    pub fn start(&self, Task { problem, program, .. }: &Task) -> Lift<R> {
        let limbs = problem.system.size() * program.precision.limbs;
        let level = |_| Level { residuals: vec![R::default(); limbs], ..Level::default() };
        let digits = |value: &BigInt| self.kernel.moduli.digits(value).into_iter().rev().collect();
        Lift {
            levels: (0..problem.depth).map(level).collect(),
            pending: problem.right.values.iter().map(digits).collect(),
        }
    }

    /// Sweeps until every level has digits at this many `places`. The `goal` is for the monitor.
    pub fn lift(&self, task: &Task, lift: &mut Lift<R>, places: usize, goal: usize) -> Result<()> {
        let (system, depth) = (&task.problem.system, task.problem.depth);
        let handed_on = if depth > 1 { system.size() + system.plan.seeds.len() } else { 0 };
        let mut scratch = Scratch {
            slots: empty_slots(system),
            incoming: Vec::new(),
            outgoing: vec![R::default(); handed_on],
        };
        while lift.levels[depth - 1].digits.len() < places {
            system.monitor.report("lifting", lift.levels[0].digits.len(), Some(goal))?;
            scratch.take_from_the_right(task, &mut lift.pending);
            for (number, level) in lift.levels.iter_mut().enumerate() {
                let is_last = number + 1 == depth;
                let Some(digits) = self.sweep(task, level, &mut scratch, is_last) else {
                    break;
                };
                if !is_last {
                    scratch.take_from_the_level_before(task, &digits);
                }
                level.digits.push(digits);
            }
        }
        Ok(())
    }

    /// The kept digits at the level's next place. Its first sweep only finds those of the seeds.
    fn sweep(
        &self,
        task: &Task,
        level: &mut Level<R>,
        scratch: &mut Scratch<R>,
        is_last: bool,
    ) -> Option<Vec<R>> {
        let is_started = level.seeds.is_some();
        let zeros = || vec![R::default(); task.problem.system.plan.seeds.len()];
        let mut digits = level.seeds.take().unwrap_or_else(zeros);
        let [true_digits, trials] = &mut scratch.slots;
        true_digits[..digits.len()].copy_from_slice(&digits);
        trials[..digits.len()].fill(R::default());

        let mut sweep = Sweep {
            residuals: &mut level.residuals,
            incoming: &scratch.incoming,
            outgoing: if is_last { &mut [] } else { &mut scratch.outgoing },
            ..Sweep::over(&mut scratch.slots)
        };
        for stage in &task.stages {
            self.kernel.sweep(task.program, &stage.runs, &mut sweep);
            digits.extend(stage.wanted_slot.map(|slot| sweep.slots[0][slot]));
        }

        let [_, of_the_trial] = &sweep.left_over;
        level.seeds = Some(self.closing.solve(of_the_trial));
        is_started.then_some(digits)
    }
}

impl<R: Residues> Scratch<R> {
    fn take_from_the_right(&mut self, Task { problem, .. }: &Task, pending: &mut [Vec<R>]) {
        self.incoming.clear();
        if pending.iter().all(Vec::is_empty) {
            return;
        }
        let digits = Vec::from_iter(pending.iter_mut().map(|rest| rest.pop().unwrap_or_default()));
        let by_step =
            problem.system.plan.steps.iter().map(|step| problem.right.ids[step.equation()]);
        self.incoming.extend(by_step.map(|id| Incoming { factor: ONE, digit: digits[id] }));
    }

    /// The `kept` digits of that level begin with those of its seeds.
    fn take_from_the_level_before(&mut self, task: &Task, kept: &[R]) {
        let system = &task.problem.system;
        self.outgoing[system.size()..].copy_from_slice(&kept[..system.plan.seeds.len()]);
        self.incoming.clear();
        self.incoming.extend(system.plan.steps.iter().map(|step| Incoming {
            factor: system.scales[step.equation()],
            digit: self.outgoing[task.handed_on_at[step.equation()] as usize],
        }));
    }
}

fn empty_slots<R: Residues>(system: &System<BigInt>) -> [Vec<R>; 2] {
    [(); 2].map(|()| vec![R::default(); system.layout.size])
}

/// The coefficients of each seed in the closing equations. A sweep finds those of two.
fn closing_columns<R: Residues>(
    system: &System<BigInt>,
    program: &Program,
    kernel: &Kernel<R>,
) -> Result<Vec<Vec<R>>> {
    let count = system.plan.seeds.len();
    let mut columns = Vec::new();
    for first in (0..count).step_by(2) {
        system.monitor.report("propagating seeds", first, Some(count))?;
        let seeds = first..count.min(first + 2);
        let mut slots = empty_slots(system);
        // What is left over is the right side less the left, so each seed starts at -1.
        for (column, seed) in seeds.clone().enumerate() {
            slots[column][seed] = R::splat(-1.0);
        }
        let mut sweep = Sweep::over(&mut slots);
        kernel.sweep(program, &program.runs, &mut sweep);
        columns.extend(sweep.left_over.into_iter().take(seeds.len()));
    }
    Ok(columns)
}

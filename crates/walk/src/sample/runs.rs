//! Random runs of a walk, which are the same on any number of threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::chain::unclaimed;
use crate::error::Result;
use crate::stepper::{Place, Stepper};
use crate::{Error, Rule, Walk};

/// So many runs share one stream of random numbers, and one thread.
const BATCH: u64 = 16;
/// The probabilities that a stepper may remember. Where they vary with the state, they have no end.
const MAX_POOL: usize = 1 << 18;
/// The rules may be interpreted, to any depth that the language allows.
const STACK_BYTES: usize = 64 << 20;

/// Some runs. They are not stored: going through them again gives the same ones.
#[derive(Clone)]
pub(super) struct Runs {
    pub walk: Walk,
    pub start: Vec<i64>,
    pub count: u64,
    pub max_steps: u64,
    pub seed: u64,
}

/// How a run ended.
pub(super) struct Ending<'a> {
    pub state: &'a [i64],
    pub steps: u64,
    /// There is none if the run was cut off.
    pub outcome: Option<usize>,
}

/// What one thread keeps of the runs that it makes.
pub(super) trait Observer: Send {
    /// Sees a state from which a step is taken.
    fn step(&mut self, _state: &[i64]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self, ending: Ending) -> Result<()>;
}

struct Runner<'a> {
    runs: &'a Runs,
    stepper: Stepper<'a>,
    /// The probabilities in the stepper's pool, rounded.
    doubles: Vec<f64>,
    steps_taken: u64,
}

impl<'a> Runner<'a> {
    fn new(runs: &'a Runs) -> Self {
        Self {
            runs,
            stepper: Stepper::new(&runs.walk.rules.definition),
            doubles: Vec::new(),
            steps_taken: 0,
        }
    }

    /// The place of a random move among those that apply in `state`.
    fn choose(&mut self, state: &[i64], random: &mut ChaCha8Rng) -> Result<usize> {
        if self.doubles.len() > MAX_POOL {
            *self = Self::new(self.runs);
        }
        self.stepper.enter(state)?;
        for value in &self.stepper.pool.values()[self.doubles.len()..] {
            self.doubles.push(super::double(value).ok_or_else(|| {
                Error::invalid(format!(
                    "a simulation needs numbers, and a move has the chance {value}"
                ))
                .advising("give the symbols values")
            })?);
        }
        loop {
            let mut left = (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
            let is_hit = |&id: &u32| {
                left -= self.doubles[id as usize];
                left < 0.0
            };
            // Rounding can leave a sliver that belongs to no move.
            if let Some(place) = self.stepper.chances().iter().position(is_hit) {
                return Ok(place);
            }
        }
    }

    fn batch(&mut self, number: u64, observer: &mut impl Observer) -> Result<()> {
        let Runs { walk, start, count, max_steps, seed } = self.runs;
        let (definition, mut random) = (&walk.rules.definition, ChaCha8Rng::seed_from_u64(*seed));
        random.set_stream(number);
        let (mut state, mut next, first_place) = (Vec::new(), Vec::new(), definition.place(start)?);
        let report = |run: u64| {
            walk.options.monitor.report("simulating", run as usize, Some(*count as usize))
        };
        report(number * BATCH)?;
        for run in number * BATCH..(*count).min((number + 1) * BATCH) {
            state.clone_from(start);
            let (mut place, mut steps) = (first_place, 0);
            while place == Place::Inside && steps < *max_steps {
                observer.step(&state)?;
                let choice = self.choose(&state, &mut random)?;
                next.clear();
                let rule = self.stepper.target(choice, &state, &mut next)?;
                place = definition.place(&next)?;
                if place == Place::Unclaimed {
                    return Err(unclaimed(definition, &state, &next).in_rule(Rule::Move(rule)));
                }
                std::mem::swap(&mut state, &mut next);
                (steps, self.steps_taken) = (steps + 1, self.steps_taken + 1);
                if self.steps_taken.is_multiple_of(4096) {
                    report(run)?;
                }
            }
            let outcome = if let Place::Boundary(line) = place {
                Some(walk.rules.outcome_of_line[line])
            } else {
                None
            };
            observer.end(Ending { state: &state, steps, outcome })?;
        }
        Ok(())
    }
}

impl Runs {
    /// Shares the runs among some observers. An error is that of the first run that has one.
    pub fn observe<T: Observer>(&self, new: impl Fn() -> T + Sync) -> Result<Vec<T>> {
        let (batches, next) = (self.count.div_ceil(BATCH), AtomicU64::new(0));
        let work = || {
            let (mut runner, mut observer) = (Runner::new(self), new());
            while let Some(number) =
                Some(next.fetch_add(1, Relaxed)).filter(|&number| number < batches)
            {
                runner
                    .batch(number, &mut observer)
                    .map_err(|error| (number, error))
                    .inspect_err(|_| next.store(batches, Relaxed))?;
            }
            Ok(observer)
        };
        let mut results: Vec<std::result::Result<T, (u64, Error)>> = std::thread::scope(|scope| {
            let spawn = |_| {
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
            };
            let others = Vec::from_iter(
                (1..batches.min(rayon::current_num_threads() as u64)).filter_map(spawn),
            );
            let joined = others.into_iter().map(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            [work()].into_iter().chain(joined).collect()
        });
        results.sort_by_key(|result| result.as_ref().err().map(|(number, _)| *number));
        results.into_iter().map(|result| result.map_err(|(_, error)| error)).collect()
    }
}

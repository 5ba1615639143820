//! Random runs of a walk, which are the same on any number of threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::mover::Mover;
use crate::error::Result;
use crate::stepper::Place;
use crate::{Error, Walk};

/// So many runs share one stream of random numbers, and one thread.
const BATCH: u64 = 16;
/// The moves that each thread remembers.
const REMEMBERED: usize = 1 << 20;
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

/// Makes the runs of one `batch`.
fn run_batch(
    runs: &Runs,
    batch: u64,
    mover: &mut Mover,
    observer: &mut impl Observer,
) -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(runs.seed);
    random.set_stream(batch);
    let report = |run: u64| {
        runs.walk.options.monitor.report("simulating", run as usize, Some(runs.count as usize))
    };
    report(batch * BATCH)?;
    for run in batch * BATCH..runs.count.min((batch + 1) * BATCH) {
        mover.restart();
        let mut steps = 0;
        while mover.place() == Place::Inside && steps < runs.max_steps {
            observer.step(mover.state())?;
            mover.step(&mut random)?;
            steps += 1;
            if steps % 4096 == 0 {
                report(run)?;
            }
        }
        let outcome = if let Place::Boundary(line) = mover.place() {
            Some(runs.walk.rules.outcome_of_line[line])
        } else {
            None
        };
        observer.end(Ending { state: mover.state(), steps, outcome })?;
    }
    Ok(())
}

impl Runs {
    /// Shares the runs among some observers. An error is that of the first run that has one.
    pub fn observe<T: Observer>(&self, new: impl Fn() -> T + Sync) -> Result<Vec<T>> {
        let (batches, next) = (self.count.div_ceil(BATCH), AtomicU64::new(0));
        let definition = &self.walk.rules.definition;
        let place = definition.place(&self.start)?;
        let work = || {
            let (mut mover, mut observer) =
                (Mover::new(definition, &self.start, place, REMEMBERED), new());
            while let Some(number) =
                Some(next.fetch_add(1, Relaxed)).filter(|&number| number < batches)
            {
                run_batch(self, number, &mut mover, &mut observer)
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

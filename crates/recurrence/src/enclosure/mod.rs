//! The route to digits alone: intervals that are certain to hold the solution.
//!
//! The matrix is [factored](factors) in floating point, or else [iterated](iteration) on. The solution is [refined](refinement) with
//! exact residuals, and one verified vector, the [`certificate`], turns a residual into a bound.
//! After the factoring, about nine digits cost one solve in doubles and one pass over the entries. Where doubles
//! fail, [`state_reduction`] takes their place.
//!
//! All the work is done when a value is first asked for its digits. If it fails, or has cost as
//! much as the exact route would, the value has no enclosure and the caller solves exactly.

mod approach;
mod certificate;
mod dense_lu;
mod factors;
mod fronts;
mod integer;
mod iteration;
mod refinement;
mod state_reduction;
#[cfg(test)]
mod tests;
mod tracker;

use std::sync::{Arc, Mutex};

use walkform_core::Scalar;

pub(crate) use certificate::{Certifier, Factoring};
pub(crate) use state_reduction::{Side, StateReduction};
pub(crate) use tracker::Job;
use tracker::{Tracked, Tracker};

/// A second request tracks every unknown, in a system of at most this many.
const TRACK_ALL: usize = 1 << 18;

/// The solutions for one right-hand side.
pub(crate) struct Enclosed {
    job: Arc<Job>,
    latest: Mutex<Arc<Tracker>>,
}

impl Enclosed {
    pub fn new(job: Job, wanted: &[usize]) -> Self {
        let job = Arc::new(job);
        Self { latest: Mutex::new(Tracker::new(&job, wanted.to_vec())), job }
    }

    pub fn at(&self, unknowns: &[usize]) -> Vec<Vec<Scalar>> {
        let tracker = self.tracker_of(unknowns);
        // An unknown that is asked for twice shares its enclosures.
        let mut made: Vec<Option<Vec<Scalar>>> = vec![None; tracker.len()];
        let levels = |&unknown: &usize| {
            let place = tracker.place(unknown).expect("it is tracked");
            let value = |level: usize| {
                let number = Tracked { tracker: tracker.clone(), level, place };
                Scalar::from_enclosures("it was solved for its digits", number)
            };
            made[place]
                .get_or_insert_with(|| (0..self.job.problem.depth).map(value).collect())
                .clone()
        };
        unknowns.iter().map(levels).collect()
    }

    fn tracker_of(&self, unknowns: &[usize]) -> Arc<Tracker> {
        let mut latest = self.latest.lock().expect("no holder of this lock panics");
        if unknowns.iter().any(|&unknown| latest.place(unknown).is_none()) {
            let size = self.job.problem.system.size();
            let tracked = if size <= TRACK_ALL { (0..size).collect() } else { unknowns.to_vec() };
            *latest = Tracker::new(&self.job, tracked);
        }
        latest.clone()
    }
}

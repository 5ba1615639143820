//! The second route to digits: intervals that are certain to hold the solution.
//!
//! All the work is done when a value is first asked for its digits. If it fails, or has cost as
//! much as the exact route would, the value has no enclosure and the caller solves exactly.

mod certificate;
mod factors;
mod integer;
mod refinement;

use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use walkform_core::{Interval, Rational, Scalar};

use crate::exact::{Right, System};
use certificate::Certificate;
use refinement::{Estimate, Refinement};

/// A second request tracks every unknown, in a system of at most this many.
const TRACK_ALL: usize = 1 << 18;

/// A system that is factored in floating point at most once.
pub(crate) struct Encloser {
    system: Arc<System<BigInt>>,
    certificate: OnceLock<Option<Certificate>>,
}

/// The solutions for one right-hand side.
pub(crate) struct Enclosed {
    problem: Arc<Problem>,
    latest: Mutex<Arc<Tracker>>,
}

struct Problem {
    encloser: Arc<Encloser>,
    right: Right<BigInt>,
    depth: usize,
    /// The rounds after which the exact route is the better bet.
    max_rounds: usize,
    /// Without both signs on the right nothing cancels, so a small value is worth pursuing.
    may_cancel: bool,
}

/// A refinement that keeps the digits of some unknowns.
struct Tracker {
    problem: Arc<Problem>,
    /// In increasing order.
    unknowns: Vec<usize>,
    progress: Mutex<(Stage, usize)>,
}

enum Stage {
    Fresh,
    Words(Refinement<i128>),
    Long(Refinement<BigInt>),
    Failed,
}

impl Encloser {
    pub fn new(system: &Arc<System<BigInt>>) -> Arc<Self> {
        Arc::new(Self { system: system.clone(), certificate: OnceLock::new() })
    }

    pub fn is_factored(&self) -> bool {
        self.certificate.get().is_some()
    }

    pub fn has_failed(&self) -> bool {
        self.certificate.get().is_some_and(Option::is_none)
    }
}

impl Enclosed {
    pub fn new(
        encloser: &Arc<Encloser>,
        right: Right<BigInt>,
        depth: usize,
        wanted: &[usize],
        max_rounds: usize,
    ) -> Self {
        let may_cancel = right.values.iter().any(Signed::is_positive)
            && right.values.iter().any(Signed::is_negative);
        let problem =
            Arc::new(Problem { encloser: encloser.clone(), right, depth, max_rounds, may_cancel });
        Self { latest: Mutex::new(Tracker::new(&problem, wanted.to_vec())), problem }
    }

    pub fn at(&self, unknowns: &[usize]) -> Vec<Vec<Scalar>> {
        let (mut tracker, size) = (
            self.latest.lock().expect("no holder of this lock panics"),
            self.problem.right.ids.len(),
        );
        if unknowns.iter().any(|unknown| tracker.unknowns.binary_search(unknown).is_err()) {
            *tracker = Tracker::new(
                &self.problem,
                if size <= TRACK_ALL { (0..size).collect() } else { unknowns.to_vec() },
            );
        }
        let mut made: Vec<Option<Vec<Scalar>>> = vec![None; tracker.unknowns.len()];
        let levels = |unknown: &usize| {
            let place = tracker.unknowns.partition_point(|own| own < unknown);
            let value = |level: usize| {
                let tracker = tracker.clone();
                Scalar::from_enclosures("it was solved for its digits", move |bits| {
                    tracker.enclose(level, place, bits)
                })
            };
            made[place].get_or_insert_with(|| (0..self.problem.depth).map(value).collect()).clone()
        };
        unknowns.iter().map(levels).collect()
    }
}

impl Stage {
    fn estimate(&self) -> Option<&Estimate> {
        match self {
            Self::Words(refinement) => Some(&refinement.estimate),
            Self::Long(refinement) => Some(&refinement.estimate),
            Self::Fresh | Self::Failed => None,
        }
    }
}

impl Tracker {
    fn new(problem: &Arc<Problem>, mut unknowns: Vec<usize>) -> Arc<Self> {
        unknowns.sort_unstable();
        unknowns.dedup();
        Arc::new(Self {
            problem: problem.clone(),
            unknowns,
            progress: Mutex::new((Stage::Fresh, 0)),
        })
    }

    /// Refines until the value has about `bits` right.
    fn enclose(&self, level: usize, place: usize, bits: u64) -> Option<Interval> {
        let Problem { encloser, right, depth, max_rounds, may_cancel } = &*self.problem;
        let system = &encloser.system;
        if !encloser.is_factored() {
            system.monitor.report("factoring", 0, None).ok()?;
        }
        let certificate = encloser.certificate.get_or_init(|| Certificate::new(system)).as_ref()?;
        let (stage, rounds) = &mut *self.progress.lock().expect("no holder of this lock panics");
        let in_long = || {
            Refinement::new(system, right, *depth, self.unknowns.len())
                .map_or(Stage::Failed, Stage::Long)
        };
        loop {
            if let Some(estimate) = stage.estimate()
                && let Some((middle, radius)) =
                    estimate.at(level, place, certificate.v[self.unknowns[place]])
                && (radius.is_zero()
                    || middle.bits() >= radius.bits() + bits
                    || *may_cancel && estimate.shift >= 2 * bits + radius.bits())
            {
                let end = |numerator: BigInt| {
                    Rational::new(numerator, (BigInt::one() << estimate.shift) * &right.denominator)
                };
                return Some(Interval::new(end(middle - &radius), end(middle + radius)));
            }
            system.monitor.report("refining", *rounds, None).ok()?;
            *rounds = Some(*rounds + 1).filter(|rounds| rounds <= max_rounds)?;
            match stage {
                Stage::Fresh => {
                    *stage = Refinement::new(system, right, *depth, self.unknowns.len())
                        .map_or_else(in_long, Stage::Words)
                }
                Stage::Words(refinement) => refinement
                    .advance(system, certificate, &self.unknowns)
                    .unwrap_or_else(|| *stage = in_long()),
                Stage::Long(refinement) => refinement
                    .advance(system, certificate, &self.unknowns)
                    .unwrap_or_else(|| *stage = Stage::Failed),
                Stage::Failed => return None,
            }
        }
    }
}

//! A refinement that keeps the digits of some unknowns, and goes on whenever one needs more.

use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use walkform_core::{Finest, Interval, Rational, Refine};

use super::certificate::{Certificate, Certifier};
use super::refinement::{Ball, Estimate, Refinement};
use super::state_reduction::{Enclosures, Goal, Side, StateReduction};
use crate::patience::Patience;
use crate::system::Problem;

/// A request has more bits than its digits need, and here each costs as much as any other.
pub(super) const SPARED_BITS: u64 = 24;

/// What the trackers of one right-hand side share.
pub(crate) struct Job {
    pub certifier: Arc<Certifier>,
    pub problem: Problem<BigInt>,
    pub reduction: Arc<StateReduction>,
    /// The right side of the problem, before its rows were scaled.
    pub right: Side,
    pub patience: Patience,
}

pub(super) struct Tracker {
    job: Arc<Job>,
    /// In increasing order.
    unknowns: Vec<usize>,
    progress: Mutex<Progress>,
    /// Without both signs on the right nothing cancels, so a small value is worth pursuing.
    may_cancel: bool,
    /// What state reduction has found, if the refinement has failed.
    reduced: Finest<Option<Enclosures>>,
}

/// The value at one level of the unknown in this `place` of a tracker.
pub(super) struct Tracked {
    pub tracker: Arc<Tracker>,
    pub level: usize,
    pub place: usize,
}

struct Progress {
    stage: Stage,
    rounds: usize,
}

/// Residuals are kept in machine words until one does not fit. Then the work starts again.
enum Stage {
    Fresh,
    Words(Refinement<i128>),
    Long(Refinement<BigInt>),
    Failed,
}

impl Tracker {
    pub fn new(job: &Arc<Job>, mut unknowns: Vec<usize>) -> Arc<Self> {
        unknowns.sort_unstable();
        unknowns.dedup();
        let progress = Mutex::new(Progress { stage: Stage::Fresh, rounds: 0 });
        let right = &job.problem.right.values;
        let may_cancel =
            right.iter().any(Signed::is_positive) && right.iter().any(Signed::is_negative);
        Arc::new(Self {
            job: job.clone(),
            unknowns,
            progress,
            may_cancel,
            reduced: Finest::default(),
        })
    }

    pub fn len(&self) -> usize {
        self.unknowns.len()
    }

    pub fn place(&self, unknown: usize) -> Option<usize> {
        self.unknowns.binary_search(&unknown).ok()
    }

    /// One more round, or `None` if the refinement is over.
    fn advance(
        &self,
        progress: &mut Progress,
        certificate: &Certificate,
        missing: u64,
    ) -> Option<()> {
        let most = certificate.gain_for(missing);
        let (problem, system) = (&self.job.problem, &self.job.problem.system);
        system.monitor.report("refining", progress.rounds, None).ok()?;
        if progress.rounds == self.job.patience.rounds {
            return None;
        }
        progress.rounds += 1;

        let in_long = || Refinement::new(problem, self.len()).map_or(Stage::Failed, Stage::Long);
        let next = match &mut progress.stage {
            Stage::Fresh => {
                Some(Refinement::new(problem, self.len()).map_or_else(in_long, Stage::Words))
            }
            Stage::Words(own) => {
                own.advance(system, certificate, &self.unknowns, most).is_none().then(in_long)
            }
            Stage::Long(own) => own
                .advance(system, certificate, &self.unknowns, most)
                .is_none()
                .then_some(Stage::Failed),
            Stage::Failed => return None,
        };
        if let Some(next) = next {
            progress.stage = next;
        }
        Some(())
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

impl Refine for Tracked {
    fn enclose(&self, bits: u64) -> Option<Interval> {
        self.refined(bits).or_else(|| self.reduced(bits))
    }
}

impl Tracked {
    fn refined(&self, bits: u64) -> Option<Interval> {
        let Tracker { job, progress, .. } = &*self.tracker;
        let certificate = job.certifier.certificate(&job.problem.system)?;
        let progress = &mut *progress.lock().expect("no holder of this lock panics");
        loop {
            let found = progress.stage.estimate().map(|own| self.if_tight(own, certificate, bits));
            match found.unwrap_or(Err(u64::MAX)) {
                Ok(interval) => return Some(interval),
                // Many values may share a round, so only one that is alone asks for less.
                Err(missing) => self.tracker.advance(
                    progress,
                    certificate,
                    if self.tracker.len() == 1 { missing } else { u64::MAX },
                )?,
            }
        }
    }

    fn reduced(&self, bits: u64) -> Option<Interval> {
        let Tracker { job, unknowns, reduced, .. } = &*self.tracker;
        let goal = Goal { unknowns, depth: job.problem.depth, bits, patience: job.patience };
        let find = || job.reduction.solve(&job.right, &goal).map(Some);
        reduced.read(bits, find, |all| Some(all.as_ref()?[self.level][self.place].clone()))
    }

    /// The enclosure, if it has about so many `bits` right or the value may well be zero. If not, at least
    /// so many are missing.
    fn if_tight(
        &self,
        estimate: &Estimate,
        certificate: &Certificate,
        bits: u64,
    ) -> Result<Interval, u64> {
        let Tracker { job, unknowns, .. } = &*self.tracker;
        let Ball { middle, radius } = estimate
            .at(self.level, self.place, certificate.v[unknowns[self.place]])
            .ok_or(u64::MAX)?;
        let missing = (radius.bits() + bits.saturating_sub(SPARED_BITS).max(bits / 2))
            .saturating_sub(middle.bits());
        let may_be_zero = self.tracker.may_cancel && estimate.shift >= 2 * bits + radius.bits();
        if missing > 0 && !radius.is_zero() && !may_be_zero {
            return Err(missing);
        }
        let denominator = (BigInt::one() << estimate.shift) * &job.problem.right.denominator;
        let end = |numerator: BigInt| Rational::new(numerator, denominator.clone());
        Ok(Interval::new(end(middle - &radius), end(middle + radius)))
    }
}

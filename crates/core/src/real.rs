//! Real numbers known through enclosures of any precision.

use std::fmt;
use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::{AlgebraError, Interval};

/// Deeper expressions could overflow the stack when they are enclosed or dropped.
const MAX_DEPTH: u32 = 1000;
/// How often the precision is doubled before a question is left unsettled.
const DOUBLINGS: u32 = 5;

type Enclose = dyn Fn(u64) -> Option<Interval> + Send + Sync;

/// A real number with no exact form at hand.
pub(crate) struct Real {
    /// An enclosure from working with this many bits, or `None` if they are too few.
    enclose: Box<Enclose>,
    best: Mutex<(u64, Option<Interval>)>,
    depth: u32,
    /// Why there is no exact form.
    pub reason: Arc<str>,
}

impl Real {
    pub fn new(
        reason: Arc<str>,
        enclose: impl Fn(u64) -> Option<Interval> + Send + Sync + 'static,
    ) -> Self {
        Self { enclose: Box::new(enclose), best: Mutex::default(), depth: 0, reason }
    }

    /// The result of `operation` on enclosures of the operands, unless it is nested too deeply.
    pub fn derived<const N: usize>(
        operands: [Arc<Real>; N],
        operation: impl Fn([Interval; N], u64) -> Option<Interval> + Send + Sync + 'static,
    ) -> Option<Self> {
        let depth = 1 + operands.iter().map(|real| real.depth).max()?;
        let reason = operands.iter().map(|real| &real.reason).max_by_key(|r| r.len())?.clone();
        let enclose = move |bits| {
            let intervals: Option<Vec<_>> = operands.iter().map(|x| x.enclosure(bits)).collect();
            Some(operation(intervals?.try_into().ok()?, bits)?.widened(bits))
        };
        (depth <= MAX_DEPTH).then(|| Self { depth, ..Self::new(reason, enclose) })
    }

    pub fn enclosure(&self, bits: u64) -> Option<Interval> {
        let best = || self.best.lock().expect("no holder of this lock panics");
        if best().0 < bits {
            let enclosure = (self.enclose)(bits);
            *best() = (bits, enclosure);
        }
        best().1.clone()
    }
}

/// Raises the precision from `bits` until `answer` can tell from an enclosure.
///
/// A `certain` question is one that some precision is known to settle.
pub(crate) fn settle<T>(
    real: &Real,
    bits: u64,
    certain: bool,
    answer: impl Fn(&Interval) -> Option<T>,
) -> Result<T> {
    (0..=if certain { 24 } else { DOUBLINGS })
        .find_map(|doubling| answer(&real.enclosure(bits << doubling)?))
        .ok_or(AlgebraError::Unsettled)
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Real").field(&self.reason).finish()
    }
}

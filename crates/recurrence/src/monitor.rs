//! The one hook through which long work reports progress and is cancelled.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crate::error::SolveError;

/// A solve that may take this long is announced.
const LONG_SECONDS: f64 = 180.0;

/// How far some long work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `"lifting"`.
    pub stage: &'static str,
    /// The units of this stage that are done.
    pub done: u64,
    /// The units in all, if they are known.
    pub total: Option<u64>,
    /// Before a long exact solve, roughly how long it may take.
    pub forecast: Option<Duration>,
    /// Whether only digits were asked for.
    pub is_for_digits: bool,
}

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// A listener to long work. The default one ignores it.
#[derive(Clone, Default)]
pub struct Monitor {
    hook: Option<Arc<Hook>>,
    /// How many requests for digits are under way.
    for_digits: Arc<AtomicUsize>,
}

impl Monitor {
    /// Calls `hook` often, from any thread. The work is cancelled when it breaks.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { hook: Some(Arc::new(hook)), ..Self::default() }
    }

    /// Does `work` for which only digits were asked, so that its progress says so.
    #[doc(hidden)]
    pub fn while_digits_are_wanted<T>(&self, work: impl FnOnce() -> T) -> T {
        self.for_digits.fetch_add(1, Relaxed);
        let result = work();
        self.for_digits.fetch_sub(1, Relaxed);
        result
    }

    /// Reports progress, and fails if the work is to stop.
    #[doc(hidden)]
    pub fn report(
        &self,
        stage: &'static str,
        done: usize,
        total: Option<usize>,
    ) -> Result<(), SolveError> {
        self.send(stage, done, total, None)
    }

    /// Announces an exact solve that may take so many `seconds`.
    #[doc(hidden)]
    pub fn forecast(&self, seconds: f64) -> Result<(), SolveError> {
        let forecast = (seconds >= LONG_SECONDS)
            .then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        self.send("solving", 0, None, forecast)
    }

    fn send(
        &self,
        stage: &'static str,
        done: usize,
        total: Option<usize>,
        forecast: Option<Duration>,
    ) -> Result<(), SolveError> {
        let (done, total) = (done as u64, total.map(|total| total as u64));
        let progress = Progress {
            stage,
            done,
            total,
            forecast,
            is_for_digits: self.for_digits.load(Relaxed) > 0,
        };
        match &self.hook {
            Some(hook) if hook(progress).is_break() => Err(SolveError::Cancelled),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor")
    }
}

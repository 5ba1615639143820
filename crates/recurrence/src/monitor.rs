//! The one hook through which long work reports progress and is cancelled.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::SolveError;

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
}

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// A listener to long work. The default one ignores it.
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<Hook>>);

impl Monitor {
    /// Calls `hook` often, from any thread. The work is cancelled when it breaks.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(hook)))
    }

    /// Reports progress, and fails if the work is to stop.
    pub fn report(
        &self,
        stage: &'static str,
        done: usize,
        total: Option<usize>,
    ) -> Result<(), SolveError> {
        let progress =
            Progress { stage, done: done as u64, total: total.map(|total| total as u64) };
        match &self.0 {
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

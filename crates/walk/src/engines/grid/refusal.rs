//! The end of an attempt at a formula: the walk has another shape, or something is wrong.

use walkform_core::AlgebraError;
use walkform_recurrence::SolveError;

use crate::error::{Error, ErrorKind};

pub(super) enum Failure {
    /// Why this method does not serve. Another may.
    Refusal(String),
    Error(Error),
}

pub(super) type Attempt<T> = Result<T, Failure>;

pub(super) fn refusal(why: impl Into<String>) -> Failure {
    Failure::Refusal(why.into())
}

/// What the `second` attempt gives, if the `first` is refused. If both are, the `second` says why.
pub(super) fn or_else<T>(first: Attempt<T>, second: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
    match first {
        Err(Failure::Refusal(_)) => second(),
        settled => settled,
    }
}

impl Failure {
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Error(error) if error.kind() == ErrorKind::Cancelled)
    }

    /// The reason, in words.
    pub fn why(&self) -> String {
        match self {
            Self::Refusal(why) => why.clone(),
            Self::Error(error) => error.to_string(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<AlgebraError> for Failure {
    fn from(error: AlgebraError) -> Self {
        Self::Error(error.into())
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::Error(error.into())
    }
}

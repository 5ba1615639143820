//! The answer to `stationary`.

use walkform_core::Scalar;

use crate::engines::Law;
use crate::table::Table;

/// The long-run share of time in each state.
#[derive(Clone)]
#[non_exhaustive]
pub enum LongRun {
    /// For finitely many states.
    Table(Table<Scalar>),
    /// For a half-line or an open strip, or for a line of symbolic size.
    Law(Box<Law>),
}

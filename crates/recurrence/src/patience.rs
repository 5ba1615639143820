//! How long digits are pursued before an exact solve is the better bet.

use walkform_core::bits_for;

use crate::cost::Cost;

/// Refinement may always take this many times the rounds that it should need.
const SPARE_ROUNDS: f64 = 20.0;
/// A factorisation that takes longer is never tried.
pub(crate) const MAX_FACTORING_SECONDS: f64 = 3000.0;

#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// Those of refinement.
    pub rounds: usize,
    /// Those of state reduction.
    pub seconds: f64,
    /// If state reduction is asked for more, the value is likely to be zero or on a tie.
    pub bits: u64,
}

impl Patience {
    /// For so many `digits`, where no exact solve is in reach.
    pub fn for_digits(digits: u32) -> Self {
        let rounds = (SPARE_ROUNDS * Cost::rounds_for(digits)) as usize;
        Self { rounds, seconds: MAX_FACTORING_SECONDS, bits: 4 * bits_for(digits).max(64) }
    }

    /// The same, where an exact solve takes so many `seconds`.
    pub fn beside_an_exact_solve(digits: u32, seconds: f64, cost: &Cost) -> Self {
        let affordable = (seconds / cost.round_seconds()) as usize;
        let least = Self::for_digits(digits);
        Self { rounds: least.rounds.max(affordable), seconds: least.seconds.min(seconds), ..least }
    }
}

//! What happens in one state of a strip.

use num_traits::Zero;
use walkform_core::{Scalar, Symbol};

/// A column, and a phase.
pub(super) type Site = (i64, usize);

/// The rule of each phase in one column. A state that is not inside has none.
pub(super) type Column = Vec<Option<Rule>>;

#[derive(Clone)]
pub(super) struct Rule {
    pub steps: Vec<Step>,
    pub exits: Vec<Exit>,
    /// What the chances sum to before the discount, which is 1 unless they are rates.
    pub total: Scalar,
    pub reward: Scalar,
}

/// A move to a state that is inside. Its chance takes in the discount.
#[derive(Clone)]
pub(super) struct Step {
    pub shift: i64,
    pub phase: usize,
    pub chance: Scalar,
}

#[derive(Clone)]
pub(super) struct Exit {
    pub outcome: usize,
    pub target: Vec<Scalar>,
    /// Its worth, times its chance and the discount.
    pub earning: Scalar,
}

/// The symbol for the column, in the rewards and the earnings of a bulk. No script can name it.
pub(super) fn column() -> Symbol {
    Symbol::new("~column")
}

impl Rule {
    pub fn earning(&self) -> Scalar {
        self.exits.iter().fold(Scalar::zero(), |sum, exit| sum + &exit.earning)
    }

    /// Where its steps lead from this `column`.
    pub fn targets(&self, column: i64) -> impl Iterator<Item = Site> {
        self.steps.iter().map(move |step| (column + step.shift, step.phase))
    }
}

/// The longest step in any of these `columns`, or 1 if none is longer.
pub(super) fn reach<'a>(columns: impl IntoIterator<Item = &'a Column>) -> i64 {
    let steps = columns.into_iter().flatten().flatten().flat_map(|rule| &rule.steps);
    steps.map(|step| step.shift.abs()).fold(1, i64::max)
}

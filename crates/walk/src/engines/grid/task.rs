//! What every method on a grid solves.

use num_traits::One;
use walkform_core::Scalar;

use super::refusal::{Attempt, refusal};
use crate::explanation::Section;
use crate::model::{Outcomes, Term};

/// Level 0 is the mean worth of the exit. Each later one is the mean sum along the path of the one
/// before, and for level 1 that is first multiplied by the `reward`.
#[derive(Clone)]
pub(super) struct Task {
    /// For each outcome, a function of the state. With none, level 0 is 1 everywhere.
    pub worth: Option<Vec<Term>>,
    pub reward: Term,
    /// What each step is weighted by.
    pub discount: Scalar,
    /// The last level.
    pub depth: usize,
}

impl Task {
    pub fn new(worth: Option<Vec<Term>>, depth: usize) -> Self {
        Self { worth, reward: 1.into(), discount: Scalar::one(), depth }
    }

    /// The first level that is not known beforehand.
    pub fn first_unknown(&self) -> usize {
        usize::from(self.worth.is_none())
    }
}

/// The states of a walk and its start among them, as some method sees them.
pub(super) trait Shape {
    /// Each level of the `task`, from the start, with its conditions.
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>>;

    /// The steps that lead to those, all but the last.
    fn explain(&self, task: &Task) -> Attempt<Vec<Section>>;

    /// If it says so, [`Shape::levels`] may be left to prove it.
    fn is_sure_to_stop(&self) -> bool {
        true
    }

    /// Whether the runs that are `given` take endless steps on average.
    fn lasts_for_ever(&self, _given: &Outcomes) -> Attempt<bool> {
        Ok(false)
    }

    /// The states where it may stop.
    fn landings(&self) -> Attempt<Vec<Vec<Scalar>>> {
        Err(refusal("the states where it may stop are no fixed list"))
    }

    /// Whether another method can solve it, once the symbols have values.
    fn can_be_checked(&self) -> bool {
        true
    }
}

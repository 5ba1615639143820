//! A finite chain as plain data, for other tools.

use std::sync::Arc;

use walkform_core::{Scalar, Symbol};

use crate::chain::Chain;
use crate::walk::Rules;

/// The states that a start reaches, and the moves between them.
#[derive(Clone)]
pub struct Diagram {
    pub(crate) rules: Arc<Rules>,
    pub(crate) chain: Arc<Chain>,
    pub(crate) start: usize,
}

impl Diagram {
    /// The names of the coordinates.
    pub fn coordinates(&self) -> Vec<String> {
        self.rules.coordinates()
    }

    /// The boundaries of the walk.
    pub fn boundaries(&self) -> &[Symbol] {
        &self.rules.outcomes[..self.rules.outcomes.len() - 1]
    }

    /// The state where the walk starts.
    pub fn start(&self) -> &[i64] {
        self.chain.state(self.start)
    }

    /// Each state that it reaches.
    pub fn states(&self) -> impl Iterator<Item = &[i64]> {
        let reached = self
            .chain
            .reachable(&[self.start])
            .into_iter()
            .enumerate()
            .filter(|(_, is_reached)| *is_reached);
        reached.map(|(number, _)| self.chain.state(number))
    }

    /// The place among [`Diagram::boundaries`] of the one that `state` is on, if any.
    pub fn boundary(&self, state: &[i64]) -> Option<usize> {
        self.chain
            .outcome(self.chain.number(state).filter(|number| self.chain.stopped.contains(number))?)
    }

    /// The targets of the moves from `state`, with their probabilities.
    pub fn moves(&self, state: &[i64]) -> impl Iterator<Item = (&[i64], &Scalar)> {
        let row =
            self.chain.number(state).into_iter().flat_map(|number| self.chain.moves.row(number));
        row.map(|(target, probability)| (self.chain.state(target), probability))
    }
}

impl std::fmt::Debug for Diagram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Diagram").field("start", &self.start()).finish_non_exhaustive()
    }
}

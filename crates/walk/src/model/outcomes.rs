//! Sets of the ways in which a walk can end.

use walkform_core::Symbol;

use crate::error::{Error, Result};

/// For each name of a boundary, and last for `Never`, whether it belongs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcomes(Vec<bool>);

impl Outcomes {
    pub fn of(count: usize, belongs: impl Fn(usize) -> bool) -> Self {
        Self((0..count).map(belongs).collect())
    }

    /// The `names`, which must be among the `known` outcomes.
    pub fn named(known: &[Symbol], names: &[Symbol]) -> Result<Self> {
        if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
            let known: Vec<String> = known.iter().map(Symbol::to_string).collect();
            return Err(Error::invalid(format!("this walk has no boundary `{unknown}`"))
                .advising(format!("it has {}", known.join(", "))));
        }
        Ok(Self::of(known.len(), |outcome| names.contains(&known[outcome])))
    }

    /// Their names, among the `known` ones.
    pub fn names(&self, known: &[Symbol]) -> Vec<Symbol> {
        (0..known.len()).filter(|&outcome| self.has(outcome)).map(|o| known[o].clone()).collect()
    }

    pub fn has(&self, outcome: usize) -> bool {
        self.0.get(outcome) == Some(&true)
    }

    pub fn has_never(&self) -> bool {
        self.0.last() == Some(&true)
    }

    pub fn is_all(&self) -> bool {
        self.0.iter().all(|&belongs| belongs)
    }

    pub fn has_every_exit(&self) -> bool {
        self.0.iter().rev().skip(1).all(|&belongs| belongs)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::of(self.0.len(), |outcome| self.has(outcome) && other.has(outcome))
    }

    pub fn complement(&self) -> Self {
        Self::of(self.0.len(), |outcome| !self.has(outcome))
    }

    /// The one in which the walk does not stop, if it belongs.
    pub fn endless(&self) -> Self {
        self.and(&self.stopping().complement())
    }

    /// Those in which the walk stops.
    pub fn stopping(&self) -> Self {
        Self::of(self.0.len(), |outcome| self.has(outcome) && outcome + 1 < self.0.len())
    }
}

//! Sets of the ways in which a walk can end.

/// For each name of a boundary, and last for `Never`, whether it belongs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcomes(Vec<bool>);

impl Outcomes {
    pub fn of(count: usize, belongs: impl Fn(usize) -> bool) -> Self {
        Self((0..count).map(belongs).collect())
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

    pub fn and(&self, other: &Self) -> Self {
        Self::of(self.0.len(), |outcome| self.has(outcome) && other.has(outcome))
    }

    /// Those in which the walk stops.
    pub fn stopping(&self) -> Self {
        Self::of(self.0.len(), |outcome| self.has(outcome) && outcome + 1 < self.0.len())
    }
}

//! A strip with two ends, and functions on it.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::Scalar;
use walkform_recurrence::Monitor;

use crate::engines::grid::refusal::Attempt;
use crate::engines::grid::strip::bulk::Bulk;
use crate::engines::grid::strip::rule::{Column, Rule, Site, reach};
use crate::engines::grid::strip::sequence::Sequence;

pub(in crate::engines::grid) const NEAR: usize = 0;
pub(in crate::engines::grid) const FAR: usize = 1;

/// Its columns are `0..=size`. A site at an end has its column counted from that end.
pub(in crate::engines::grid::strip) struct Strip {
    pub size: Scalar,
    pub bulk: Bulk,
    /// The special columns at each end, from the outermost.
    pub zones: [Vec<Column>; 2],
    /// That of the solutions in the bulk.
    pub basis: Vec<Sequence>,
    pub monitor: Monitor,
}

/// A function on a strip.
#[derive(Clone, Default)]
pub(in crate::engines::grid::strip) struct Level {
    /// Each with a weight, which may depend on the size.
    pub parts: Vec<(Scalar, Sequence)>,
    /// What is added to their sum at each end. None is zero.
    pub corrections: [BTreeMap<Site, Scalar>; 2],
}

impl Level {
    /// Its value with no correction.
    pub fn in_the_bulk(&self, column: &Scalar, phase: usize) -> Attempt<Scalar> {
        self.parts.iter().map(|(weight, part)| Ok(part.at(column, phase)? * weight)).sum()
    }

    pub fn correction(&self, side: usize, site: Site) -> Scalar {
        self.corrections[side].get(&site).cloned().unwrap_or_else(Scalar::zero)
    }

    /// Its value at a `site` of the near end, if the other is far enough.
    pub fn near(&self, site: Site) -> Attempt<Scalar> {
        Ok(self.in_the_bulk(&site.0.into(), site.1)? + self.correction(NEAR, site))
    }

    /// The same, with `change` applied to all that may depend on the size.
    pub fn with_weights(&self, change: impl Fn(&Scalar) -> Attempt<Scalar>) -> Attempt<Self> {
        let mut changed = self.clone();
        let corrections = changed.corrections.iter_mut().flat_map(BTreeMap::values_mut);
        for weight in changed.parts.iter_mut().map(|part| &mut part.0).chain(corrections) {
            *weight = change(weight)?;
        }
        Ok(changed)
    }
}

impl Strip {
    pub fn new(
        size: Scalar,
        bulk: Column,
        zones: [Vec<Column>; 2],
        monitor: &Monitor,
    ) -> Attempt<Self> {
        let bulk = Bulk::new(bulk, monitor)?;
        Ok(Self { size, basis: bulk.basis()?, bulk, zones, monitor: monitor.clone() })
    }

    pub fn reach(&self) -> i64 {
        reach(self.zones.iter().flatten().chain([&self.bulk.rules]))
    }

    /// The sites in the first so many `columns`.
    pub fn sites(&self, columns: i64) -> impl Iterator<Item = Site> + use<> {
        let width = self.bulk.width();
        (0..columns).flat_map(move |column| (0..width).map(move |phase| (column, phase)))
    }

    /// The column that is at this `distance` from one end.
    pub fn column(&self, side: usize, distance: i64) -> Scalar {
        if side == NEAR { distance.into() } else { &self.size - Scalar::from(distance) }
    }

    pub fn rule(&self, side: usize, (distance, phase): Site) -> Option<&Rule> {
        self.zones[side].get(distance as usize).unwrap_or(&self.bulk.rules)[phase].as_ref()
    }

    /// The columns at one end that are special, or in which a `level` is corrected.
    pub fn depth(&self, side: usize, level: &Level) -> i64 {
        let corrected = level.corrections[side].keys().next_back().map_or(0, |site| site.0 + 1);
        corrected.max(self.zones[side].len() as i64)
    }

    /// Whether a `value` does not depend on the size.
    pub fn is_plain(&self, value: &Scalar) -> bool {
        value.as_function().is_some() && value.symbols().is_disjoint(&self.size.symbols())
    }

    /// Adds a `part` to a `level`. All those with plain weights become one.
    pub fn add(&self, level: &mut Level, weight: Scalar, part: &Sequence) -> Attempt<()> {
        if !self.is_plain(&weight) {
            level.parts.push((weight, part.clone()));
            return Ok(());
        }
        if !level.parts.first().is_some_and(|first| first.0.is_one()) {
            level.parts.insert(0, (Scalar::one(), Sequence::default()));
        }
        level.parts[0].1.add(&weight, part)
    }
}

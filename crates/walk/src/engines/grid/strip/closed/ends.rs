//! The two ends of a strip, from the columns where its rules change.

use std::collections::BTreeSet;

use num_traits::One;
use walkform_core::Scalar;

use crate::engines::grid::cell::{Cell, Inequality};
use crate::engines::grid::refusal::{Attempt, Failure, or_else, refusal};
use crate::engines::grid::strip::layout::Layout;
use crate::engines::grid::strip::rule::{Column, Site, reach};
use crate::engines::grid::strip::two_ends::{FAR, NEAR, Strip};

const MAX_ZONE: i64 = 32;
/// At this size, no rule at one end sees the other.
const LONG: i64 = 1 << 20;

/// A strip, and where it lies in the walk.
pub(super) struct Placed<'a> {
    pub layout: Layout<'a>,
    pub strip: Strip,
    /// The value of the axis at column 0.
    pub origin: Scalar,
    /// The values of the axis in the bulk.
    pub stretch: Cell,
    /// The column of the start.
    pub start: Scalar,
}

/// Cuts that are a fixed distance apart: the first, and how far the last is beyond it.
type Group = (Scalar, i64);

fn no_ends() -> Failure {
    refusal(format!(
        "the rules of its strip change elsewhere than within {MAX_ZONE} columns of two ends"
    ))
}

/// The cuts as two groups, in either order. If all are a fixed distance apart, the widest gap parts them.
fn groups(cuts: &[Scalar]) -> Option<[Group; 2]> {
    let offsets =
        |base: &Scalar| BTreeSet::from_iter(cuts.iter().filter_map(|cut| (cut - base).to_i64()));
    let group = |base: &Scalar, offsets: &BTreeSet<i64>| {
        let (first, last) = (*offsets.first()?, *offsets.last()?);
        (last.checked_sub(first)? <= MAX_ZONE).then(|| (base + Scalar::from(first), last - first))
    };
    let base = cuts.first()?;
    let mut own = offsets(base);
    if let Some(other) = cuts.iter().find(|cut| (*cut - base).to_i64().is_none()) {
        (own.len() + offsets(other).len() == cuts.len()).then_some(())?;
        return Some([group(base, &own)?, group(other, &offsets(other))?]);
    }
    let (_, &parting) = own.iter().zip(own.iter().skip(1)).max_by_key(|(a, b)| a.abs_diff(**b))?;
    let later = own.split_off(&parting);
    Some([group(base, &own)?, group(base, &later)?])
}

/// The end that is a fixed distance from a `column`, with that distance.
fn anchor(size: &Scalar, column: &Scalar) -> Option<(usize, i64)> {
    column.to_i64().map(|own| (NEAR, own)).or_else(|| Some((FAR, (size - column).to_i64()?)))
}

/// Removes the rules of a `zone` that neither the `bulk` nor the `start` leads to.
fn prune(zone: &mut [Column], side: usize, bulk: &Column, start: Option<i64>) -> Attempt<()> {
    let (depth, inwards) = (zone.len() as i64, if side == NEAR { 1 } else { -1 });
    let beside = (depth..depth + reach([bulk]))
        .flat_map(|column| (0..bulk.len()).map(move |phase| (column, phase)));
    let mut pending = Vec::from_iter(beside.chain(start.map(|column| (column, 0))));
    let mut reached = BTreeSet::<Site>::from_iter(pending.clone());
    while let Some((column, phase)) = pending.pop() {
        let column_of_rules = usize::try_from(column).map(|own| zone.get(own).unwrap_or(bulk));
        let rule = &column_of_rules.map_err(|_| refusal("it can pass an end of its strip"))?[phase];
        let targets = rule.iter().flat_map(|own| own.targets(column * inwards));
        let within =
            targets.map(|(column, phase)| (column * inwards, phase)).filter(|site| site.0 < depth);
        pending.extend(within.filter(|&site| reached.insert(site)));
    }
    for (column, rules) in (0..).zip(zone) {
        for (phase, rule) in rules.iter_mut().enumerate() {
            rule.take_if(|_| !reached.contains(&(column, phase)));
        }
    }
    Ok(())
}

impl<'a> Placed<'a> {
    pub fn new(layout: Layout<'a>, start: &[Scalar]) -> Attempt<Self> {
        let mut groups = groups(&layout.cuts).ok_or_else(no_ends)?;
        let gap = Inequality::not_negative(&(&groups[1].0 - &groups[0].0)).ok_or_else(no_ends)?;
        if gap.slopes.values().sum::<i128>() < 0 {
            groups.reverse();
        }
        let ([a, b], x) = (&groups, &start[layout.axis]);
        let (strip, origin, stretch) = or_else(Self::between(&layout, a, b, x), || {
            Self::between(&layout, b, a, x).or_else(|_| Self::between(&layout, a, b, x))
        })?;
        Ok(Self { start: x - &origin, layout, strip, origin, stretch })
    }

    /// The strip from the `low` cuts to the `high` ones, with its origin and its bulk's stretch.
    fn between(
        layout: &Layout,
        low: &Group,
        high: &Group,
        start: &Scalar,
    ) -> Attempt<(Strip, Scalar, Cell)> {
        let (origin, last) = (low.0.clone(), &high.0 + Scalar::from(high.1 - 1));
        let size = &last - &origin;
        let stretch = layout
            .between(Some(&(&origin + Scalar::from(low.1))), Some(&(&high.0 - Scalar::one())));
        if stretch.is_empty() {
            return Err(no_ends());
        }
        let bulk = layout.bulk(&stretch, &origin)?;
        let long = Inequality::not_negative(&(&size - Scalar::from(LONG)))
            .filter(|own| !own.slopes.is_empty());
        let long = Cell::from_iter(long);
        let anchor = anchor(&size, &(start - &origin));
        let zone = |side: usize, depth: i64| -> Attempt<Vec<Column>> {
            let x = |distance: i64| {
                if side == NEAR {
                    &origin + Scalar::from(distance)
                } else {
                    &last - Scalar::from(distance)
                }
            };
            let mut zone: Vec<Column> =
                (0..depth).map(|own| layout.column(&x(own), &long)).collect::<Attempt<_>>()?;
            prune(&mut zone, side, &bulk, anchor.filter(|own| own.0 == side).map(|own| own.1))?;
            Ok(zone)
        };
        let zones = [zone(NEAR, low.1)?, zone(FAR, high.1)?];
        let at_the_start = anchor.and_then(|(side, distance)| zones[side].get(distance as usize));
        if at_the_start.unwrap_or(&bulk)[0].is_none() {
            return Err(refusal("its start is not inside its strip"));
        }
        Ok((Strip::new(size, bulk, zones, &layout.survey.walk.options().monitor)?, origin, stretch))
    }

    /// The end that the start is a fixed distance from, with that distance.
    pub fn anchor(&self) -> Option<(usize, i64)> {
        anchor(&self.strip.size, &self.start)
    }

    pub fn state(&self, column: &Scalar, phase: usize) -> Vec<Scalar> {
        self.layout.state(&(&self.origin + column), phase)
    }
}

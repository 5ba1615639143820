//! An open strip as a finite core, and one or two [tails](super::tail).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use num_traits::Zero;
use walkform_core::{Scalar, Univariate};

use super::tail::Tail;
use crate::engines::grid::cell::Cell;
use crate::engines::grid::refusal::{Attempt, Failure, refusal};
use crate::engines::grid::strip::layout::{Layout, MAX_PHASES};
use crate::engines::grid::strip::rule::{Column, Rule, Site, column, reach};

const MAX_SITES: i64 = 400;
/// The furthest that a site which is asked about may be from the core.
pub(super) const MAX_DISTANCE: i64 = 10_000;

/// Its columns are the values of the axis.
#[derive(Clone)]
pub(super) struct Frame {
    pub columns: Range<i64>,
    /// The sites of the core that occur.
    pub core: BTreeMap<Site, Rule>,
    /// The upward one is last.
    pub tails: Vec<Tail>,
}

fn too_wide() -> Failure {
    refusal(format!(
        "an open strip has the limits of {MAX_SITES} states among its special columns, and of {MAX_PHASES} within its longest step"
    ))
}

/// A value of a rule, as a polynomial in the column.
pub(super) fn polynomial(value: &Scalar) -> Univariate<Scalar> {
    value.as_polynomial(&column()).expect("a rule has only polynomials")
}

fn check_fractions(rule: &Rule) -> Attempt<()> {
    let chances = rule.steps.iter().map(|step| &step.chance);
    let values = chances
        .chain(rule.exits.iter().map(|exit| &exit.earning))
        .chain([&rule.total, &rule.reward]);
    let has_fractions =
        |own: Univariate<Scalar>| own.coefficients().iter().all(|c| c.as_rational().is_some());
    if rule.total.is_zero() {
        return Err(refusal("it can be trapped within a few columns"));
    }
    if !values.into_iter().all(|value| value.as_polynomial(&column()).is_some_and(has_fractions)) {
        return Err(refusal(
            "on an open strip, probabilities, rewards and payoffs must have fractions for coefficients",
        ));
    }
    Ok(())
}

/// The stretches of the axis below and above all the cuts of a `layout`, which are in this `range`.
pub(super) fn outer_stretches(layout: &Layout, range: &Range<i64>) -> [Cell; 2] {
    [
        layout.between(None, Some(&(range.start - 1).into())),
        layout.between(Some(&range.end.into()), None),
    ]
}

/// All the rules of an open strip, whether they occur or not.
struct Rules {
    columns: Range<i64>,
    special: Vec<Column>,
    /// Below those, and above them.
    outer: [Column; 2],
}

impl Rules {
    fn new(layout: &Layout) -> Attempt<Self> {
        let cuts: Option<BTreeSet<i64>> = layout.cuts.iter().map(Scalar::to_i64).collect();
        let cuts =
            cuts.ok_or_else(|| refusal("the special columns of an open strip must be numbers"))?;
        let columns = cuts.first().copied().unwrap_or(0)..cuts.last().copied().unwrap_or(0);
        let is_small = |end: i64| end.unsigned_abs() < 1 << 48;
        if !is_small(columns.start)
            || !is_small(columns.end)
            || (columns.end - columns.start) * layout.width() as i64 > MAX_SITES
        {
            return Err(too_wide());
        }
        let [below, above] =
            outer_stretches(layout, &columns).map(|own| layout.bulk(&own, &Scalar::zero()));
        let special = columns.clone().map(|x| layout.column(&x.into(), &Cell::default()));
        Ok(Self { special: special.collect::<Attempt<_>>()?, outer: [below?, above?], columns })
    }

    fn at(&self, (column, phase): Site) -> Option<&Rule> {
        let rules = match usize::try_from(column - self.columns.start) {
            Ok(place) => self.special.get(place).unwrap_or(&self.outer[1]),
            Err(_) => &self.outer[0],
        };
        rules[phase].as_ref()
    }

    /// The columns of a core that no step from a special column leaves, and none of this `span` crosses.
    fn core(&self, span: i64) -> Range<i64> {
        let rules = self.columns.clone().zip(&self.special);
        let targets =
            rules.flat_map(|(x, own)| own.iter().flatten().flat_map(move |rule| rule.targets(x)));
        let widened = |all: Range<i64>, (x, _): Site| all.start.min(x)..all.end.max(x + 1);
        let core = targets.fold(self.columns.clone(), widened);
        core.start..core.end.max(core.start + span)
    }
}

impl Frame {
    /// With all that the `starts` may lead to. If they are none, it has all its sites.
    pub fn new(layout: &Layout, starts: &[Site]) -> Attempt<Self> {
        let rules = Rules::new(layout)?;
        let (span, width) = (reach(&rules.outer), layout.width());
        if span as usize * width > MAX_PHASES {
            return Err(too_wide());
        }
        let columns = rules.core(span);
        let firsts = [columns.start - 1, columns.end];
        if starts
            .iter()
            .any(|own| own.0 < firsts[0] - MAX_DISTANCE || own.0 > firsts[1] + MAX_DISTANCE)
        {
            return Err(refusal(format!(
                "its start is past the limit of {MAX_DISTANCE} columns from the special ones"
            )));
        }

        // The first site of a phase in a tail stands for all of them.
        let folded = |(x, phase): Site| (x.clamp(firsts[0], firsts[1]), phase);
        let all = (firsts[0]..=firsts[1]).flat_map(|x| (0..width).map(move |phase| (x, phase)));
        let mut pending = if starts.is_empty() {
            Vec::from_iter(all)
        } else {
            starts.iter().copied().map(folded).collect()
        };
        let mut found = BTreeMap::new();
        while let Some(site) = pending.pop() {
            let Some(rule) = rules.at(site).filter(|_| !found.contains_key(&site)) else {
                continue;
            };
            check_fractions(rule)?;
            let outwards = (site.0 - site.0.clamp(columns.start, columns.end - 1)).signum();
            pending.extend(
                (0..=span)
                    .flat_map(|distance| rule.targets(site.0 + distance * outwards))
                    .map(folded),
            );
            found.insert(site, rule.clone());
        }

        let mut tails = Vec::new();
        for (side, first) in [-1, 1].into_iter().zip(firsts) {
            let own = Column::from_iter((0..width).map(|phase| found.remove(&(first, phase))));
            if own.iter().any(Option::is_some) {
                tails.push(Tail::new(side, first, span, own)?);
            }
        }
        if tails.is_empty() {
            return Err(refusal("its strip has no open end"));
        }
        Ok(Self { columns, core: found, tails })
    }

    /// The place of the tail that a `column` lies in.
    pub fn tail_of(&self, column: i64) -> Option<usize> {
        self.tails.iter().position(|tail| (column - tail.first) * tail.side >= 0)
    }

    pub fn rule(&self, site: Site) -> Option<&Rule> {
        self.tail_of(site.0)
            .map_or_else(|| self.core.get(&site), |tail| self.tails[tail].rules[site.1].as_ref())
    }

    /// The block of a tail that a `site` lies in, or 0 in the core.
    pub fn height(&self, site: Site) -> i64 {
        self.tail_of(site.0).map_or(0, |tail| self.tails[tail].locate(site).0)
    }
}

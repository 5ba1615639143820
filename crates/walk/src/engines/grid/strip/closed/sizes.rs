//! The sizes of a strip for which its formulas hold.
//!
//! They obey every equation once the two ends are clear of each other, and at a smaller size that is tested.
//! No other function does so if the walk is sure to stop, which a search proves.

use std::collections::BTreeSet;

use num_traits::Zero;
use walkform_core::Scalar;

use super::ends::Placed;
use crate::engines::grid::cell::{Cell, Inequality};
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::strip::bulk::left_side;
use crate::engines::grid::strip::rule::{Column, Rule, Site};
use crate::engines::grid::strip::two_ends::{FAR, Gain, Level, NEAR, Strip};
use crate::engines::instance::solved;

/// The least size from which on the `levels` are right.
pub(super) fn least_size(placed: &Placed, levels: &[Level]) -> Attempt<i64> {
    let strip = &placed.strip;
    let depth =
        |side: usize| levels.iter().map(|level| strip.depth(side, level)).max().unwrap_or(0);
    let mut least = depth(NEAR) + depth(FAR) + strip.reach();
    if !is_sure_to_stop(strip, least) {
        return Err(refusal("it is not proved sure to stop at every length of its strip"));
    }
    if let Some(size) = strip.size.to_i64() {
        return Ok(if size < least && holds_at(placed, levels, size)? { size } else { least });
    }
    while least > 0 && holds_at(placed, levels, least - 1)? {
        least -= 1;
    }
    Ok(least)
}

/// The rule at a site, if the strip has this `size` and its zones are apart.
fn rule_at(strip: &Strip, size: i64, (column, phase): Site) -> Option<&Rule> {
    match column < strip.zones[NEAR].len() as i64 {
        true => strip.rule(NEAR, (column, phase)),
        false => strip.rule(FAR, (size - column, phase)),
    }
}

/// Whether a path leads `from` a site to an exit, or to a column that `is_a_goal`, within a `radius`.
fn has_a_way<'a>(
    rule: &impl Fn(Site) -> Option<&'a Rule>,
    from: Site,
    radius: i64,
    is_a_goal: impl Fn(i64) -> bool,
) -> bool {
    let (mut pending, mut reached) = (vec![from], BTreeSet::from([from]));
    while let Some(site) = pending.pop() {
        let Some(rule) = rule(site) else { continue };
        if !rule.exits.is_empty() || rule.targets(site.0).any(|target| is_a_goal(target.0)) {
            return true;
        }
        let near = rule.targets(site.0).filter(|target| (target.0 - from.0).abs() <= radius);
        pending.extend(near.filter(|&target| reached.insert(target)));
    }
    rule(from).is_none()
}

/// In a long strip, each site has the same surroundings as one in a shorter. So it is enough that from every
/// site of that, a short path leads to an exit or nearer to one and the same end.
fn is_sure_to_stop(strip: &Strip, least: i64) -> bool {
    let radius = (strip.bulk.width() as i64 + 1) * strip.reach()
        + strip.zones.iter().map(Vec::len).max().unwrap_or(0) as i64;
    let long = least + 2 * (radius + strip.reach());
    let stops = |size: i64| {
        strip
            .sites(size + 1)
            .all(|from| has_a_way(&|site| rule_at(strip, size, site), from, size, |_| false))
    };
    let advances = |side: i64| {
        let rule = |site: Site| rule_at(strip, long, site);
        strip
            .sites(long + 1)
            .all(|from| has_a_way(&rule, from, radius, |column| (column - from.0) * side > 0))
    };
    (advances(-1) || advances(1)) && (least..long).all(stops)
}

/// Whether the `levels` are those of the strip of one small `size`, whose rules are surveyed anew.
fn holds_at(placed: &Placed, levels: &[Level], size: i64) -> Attempt<bool> {
    match test(placed, levels, size) {
        Err(failure) if !failure.is_cancelled() => Ok(false),
        result => result,
    }
}

fn test(placed: &Placed, levels: &[Level], size: i64) -> Attempt<bool> {
    let strip = &placed.strip;
    let excess = &strip.size - Scalar::from(size);
    let value =
        excess.symbols().into_iter().find_map(|symbol| Some((solved(&excess, &symbol)?, symbol)));
    let put_in = |own: &Scalar| -> Attempt<Scalar> {
        Ok(value.as_ref().map_or(Ok(own.clone()), |(value, symbol)| {
            own.unconditional().substitute(symbol, value)
        })?)
    };
    let cell =
        Cell::from_iter([excess.clone(), -excess].iter().filter_map(Inequality::not_negative));
    if cell.is_empty() {
        return Ok(true);
    }
    let column =
        |column: i64| placed.layout.column(&(&placed.origin + Scalar::from(column)), &cell);
    let columns: Vec<Column> = (0..=size).map(column).collect::<Attempt<_>>()?;
    let is_covered = |&(column, phase): &Site| {
        let has_a_rule = |side: usize, distance: i64| {
            strip.zones[side].get(distance as usize).is_none_or(|rules| rules[phase].is_some())
        };
        has_a_rule(NEAR, column)
            && has_a_rule(FAR, size - column)
            && rule_at(strip, size, (column, phase)).is_some()
    };
    let sites = BTreeSet::from_iter(strip.sites(size + 1).filter(is_covered));
    let rule =
        |site: Site| sites.get(&site).and_then(|_| columns[site.0 as usize][site.1].as_ref());
    let is_closed = |&site: &Site| {
        rule(site).is_some_and(|own| own.targets(site.0).all(|target| sites.contains(&target)))
    };
    if !sites.iter().all(|site| is_closed(site) && has_a_way(&rule, *site, size, |_| false)) {
        return Ok(false);
    }

    let levels: Vec<Level> =
        levels.iter().map(|level| level.with_weights(put_in)).collect::<Attempt<_>>()?;
    let at = |level: &Level, (column, phase): Site| {
        put_in(&(level.near((column, phase))? + level.correction(FAR, (size - column, phase))))
    };
    for count in placed.layout.task.first_unknown()..levels.len() {
        for &site in &sites {
            let mut residual = put_in(&Gain::after(&levels[..count]).factor(rule(site)))?;
            if count > 0 {
                residual = residual * at(&levels[count - 1], site)?;
            }
            for (target, coefficient) in left_side(rule(site), site) {
                residual = residual - at(&levels[count], target)? * put_in(&coefficient)?;
            }
            if !residual.defined()?.equals(&Scalar::zero())? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

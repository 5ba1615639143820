//! The matrix G of a tail: from each place of a block, the chance of first reaching the block before at each
//! of its places. It is the least solution of `G = down + level G + up G^2`.
//!
//! Exactly, it is the limit of the exit chances of a strip with two ends, as the far one recedes. Its digits
//! come from logarithmic reduction (Latouche and Ramaswami, 1993), which needs no roots. Each round of that
//! costs eight products of matrices, and doubles the height that is accounted for.

use std::cmp::Ordering;

use num_integer::binomial;
use num_traits::{One, Zero};
use walkform_core::{Rational, Rounded, Scalar, Symbol};
use walkform_recurrence::Monitor;

use super::matrix::Matrix;
use super::tail::Tail;
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::strip::rule::{Column, Exit, Rule, Site, Step};
use crate::engines::grid::strip::two_ends::{FAR, Gain, Strip};

/// The greatest degree that the entries of an exact one may have.
const MAX_DEGREE: usize = 20;

/// The rules of a `tail`, turned to run upwards, with no earnings but 1 for a step to the `goal`. Any step for
/// which `is_lost` is left out.
fn turned(tail: &Tail, column: i64, goal: Option<Site>, is_lost: impl Fn(i64) -> bool) -> Column {
    let rule = |rule: &Rule| {
        let steps =
            rule.steps.iter().map(|step| Step { shift: step.shift * tail.side, ..step.clone() });
        let (lost, steps): (Vec<_>, Vec<_>) = steps.partition(|step| is_lost(column + step.shift));
        let arriving =
            lost.into_iter().filter(|step| goal == Some((column + step.shift, step.phase)));
        let exits =
            arriving.map(|step| Exit { outcome: 0, target: Vec::new(), earning: step.chance });
        Rule { steps, exits: exits.collect(), total: rule.total.clone(), reward: Scalar::zero() }
    };
    tail.rules.iter().map(|own| own.as_ref().map(rule)).collect()
}

pub(super) fn exactly(tail: &Tail, monitor: &Monitor) -> Attempt<Matrix<Scalar>> {
    let mut descent = Matrix::square(tail.size(), |_, _| Scalar::zero());
    let landings = tail.landings();
    if landings.is_empty() {
        return Ok(descent);
    }
    let (size, width) = (Symbol::new("~size"), tail.rules.len());
    let far = (0..tail.span).map(|distance| turned(tail, -distance, None, |own| own > 0)).collect();
    let mut strip = Strip::new(
        size.clone().into(),
        turned(tail, 0, None, |_| false),
        [Vec::new(), far],
        monitor,
    )?;
    let degrees = strip.bulk.factors.iter().filter_map(|own| own.0.degree());
    if degrees.fold(1, |all: usize, own| all.saturating_mul(binomial(own, own / 2))) > MAX_DEGREE {
        return Err(refusal(format!("its roots may have a degree past the limit of {MAX_DEGREE}")));
    }
    let limit = |own: &Scalar| {
        let found = if own.has_kernels() { own.sequence_limit(&size) } else { own.limit(&size) };
        found.map(|own| own.unconditional()).map_err(|_| refusal("its roots were not found"))
    };
    for to in landings {
        let goal = ((to / width) as i64 - tail.span, to % width);
        strip.zones[0] =
            (0..tail.span).map(|column| turned(tail, column, Some(goal), |own| own < 0)).collect();
        let mut level = strip.solve(Gain::Exits)?;
        level.corrections[FAR].clear();
        let level = level.with_weights(limit)?;
        for from in (0..tail.size()).filter(|&own| tail.rule(own).is_some()) {
            descent.0[from][to] = level.near(((from / width) as i64, from % width))?;
        }
    }
    Ok(descent)
}

/// Whether the reduction converges. It does not if some phases are sure to come back and others may escape.
pub(super) fn has_digits(tail: &Tail) -> bool {
    !tail.has_drift(Ordering::Greater)
        || !tail.has_drift(Ordering::Less) && !tail.has_drift(Ordering::Equal)
}

/// The bits to work with, for so many in G. With no drift, each round gains one bit and loses a few.
pub(super) fn working_bits(tail: &Tail, bits: u64) -> u64 {
    if tail.has_drift(Ordering::Equal) { 5 * bits + 64 } else { bits + 64 }
}

pub(super) fn rounded(value: &Scalar, bits: u64) -> Rounded {
    Rounded::new(value.as_rational().expect("an open strip has only fractions").clone(), bits)
}

/// The greatest sum of a row, at most.
fn norm(matrix: &Matrix<Rounded>) -> Rational {
    let sums = matrix.applied(&vec![Rounded::one(); matrix.size()]);
    sums.into_iter()
        .map(|own| own.into_interval().high().clone())
        .max()
        .unwrap_or_else(Rational::zero)
}

/// Each entry, to within about `2^-bits`.
pub(super) fn enclosed(tail: &Tail, bits: u64, monitor: &Monitor) -> Option<Matrix<Rounded>> {
    let working = working_bits(tail, bits);
    let [down, level, up] = tail.steps(&|own| rounded(own, working));
    let visits = level.complement().inverse()?;
    // The chances of a step of the chain that is watched at every 2^round blocks.
    let (mut down, mut up) = (visits.times(&down), visits.times(&up));
    let (mut descent, mut risen) = (down.clone(), up.clone());
    let tolerance = Rational::from(2).pow(-(bits as i32));
    for round in 0..bits as usize + 256 {
        // What is missing has risen, and comes back. If `down` is small, the chance x of that obeys
        // `x <= down + x^2`, and is at most twice as much.
        let back = Some(norm(&down) * Rational::from(2)).filter(|own| *own <= Rational::new(1, 2));
        let missing = norm(&risen) * back.unwrap_or_else(Rational::one);
        if missing < tolerance {
            let (slack, landings) = (Rounded::new(missing, working).from_zero(), tail.landings());
            return Some(Matrix::square(tail.size(), |from, to| match landings.contains(&to) {
                true => &descent.0[from][to] + &slack,
                false => Rounded::zero(),
            }));
        }
        monitor.report("reducing", round, None).ok()?;
        let visits = down.times(&up).plus(&up.times(&down)).complement().inverse()?;
        (down, up) = (visits.times(&down.times(&down)), visits.times(&up.times(&up)));
        descent = descent.plus(&risen.times(&down));
        risen = risen.times(&up);
    }
    None
}

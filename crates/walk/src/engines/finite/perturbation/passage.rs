//! A quantile of the duration. The rounded walk suggests it, and bounds on the chances of ending prove it.

use std::cmp::Ordering;

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar};

use super::refinement::{Rounded, unsuited};
use super::values::Asked;
use super::{from_the_start, is_worth_rounding, unless_invalid};
use crate::engines::case::Case;
use crate::engines::choose;
use crate::error::Result;
use crate::query::{Problem, Timing, whole_steps};

/// Chances are found to so many digits beyond those of the level: first as doubles can, and then for a close call.
const SPARE_DIGITS: [u64; 2] = [6, 40];
const MAX_DIGITS: u64 = 1000;

/// Digits settle an integer, so they need not have been asked for. A level that is met exactly is left to others.
pub(super) fn quantile(case: &Case, level: &Rational) -> Result<Option<Scalar>> {
    for spare in SPARE_DIGITS {
        let digits = (spare + level.bits() / 3).min(MAX_DIGITS) as u32;
        let case = case.on(case.walk.to_digits(digits));
        if is_worth_rounding(&case.walk, case.integers.as_deref())
            && let Some(steps) = unless_invalid(proved(&case, level))?
        {
            return Ok(Some(steps));
        }
    }
    Ok(None)
}

fn proved(case: &Case, level: &Rational) -> Result<Scalar> {
    let rounded = Rounded::first(&case.walk)?;
    let on_the_rounded = case.on(rounded.walk.clone());
    let suggested = choose(|engine| engine.value(&on_the_rounded, &Problem::Passage(level)))?;

    // The moves alone settle these.
    if level.is_zero() || level.is_one() {
        return Ok(suggested);
    }

    let reaches_the_level = |asked: Asked| -> Result<bool> {
        let chance = from_the_start(case, &asked, &rounded)?[0]
            .enclosure(rounded.bits)
            .ok_or_else(unsuited)?;
        match [chance.low(), chance.high()].map(|end| end.cmp(level)) {
            [Ordering::Greater | Ordering::Equal, _] => Ok(true),
            [_, Ordering::Less] => Ok(false),
            _ => Err(unsuited()),
        }
    };
    let is_reached_by = |steps: u64| reaches_the_level(Asked::Ending(Timing::By, steps));
    let is_proved = match whole_steps(&suggested) {
        Some(0) => is_reached_by(0)?,
        Some(steps) => is_reached_by(steps)? && !is_reached_by(steps - 1)?,
        // With no discount, that is the chance of ever stopping.
        None => suggested.is_infinite() && !reaches_the_level(Asked::Discounted(Scalar::one()))?,
    };
    is_proved.then_some(suggested).ok_or_else(unsuited)
}

//! Answers for a symbolic number of steps.
//!
//! Their generating function is rational, so its coefficients obey a constant recurrence. The formula is
//! checked against stepping, at its first steps and just past those that determine it.

use num_traits::One;
use walkform_core::{Conditions, Recurrent, Scalar, Symbol};

use super::conditioned::ConditionedChain;
use crate::error::{Error, Result};
use crate::query::{Problem, Timing};

const MAX_STATES: usize = 500;
const GIVE_A_NUMBER: &str = "give the steps as a number";

/// That of a generating function. No script can name it.
fn symbol() -> Symbol {
    Symbol::new("~t")
}

pub(super) fn variable() -> Scalar {
    symbol().into()
}

/// The coefficient of the power `steps` in a `series`. `stepped` gives it for a number of steps.
pub(super) fn coefficient(
    series: &Scalar,
    steps: &Scalar,
    stepped: impl Fn(u64) -> Result<Scalar>,
) -> Result<Scalar> {
    let sequence = Recurrent::of_series(series, &symbol()).ok_or_else(|| {
        Error::invalid("this has no formula for a symbolic number of steps").advising(GIVE_A_NUMBER)
    })?;
    let (first, plainest) = plainest(&sequence);

    let general = plainest.at(&variable())?;
    for count in [0, 1, 2, sequence.order() as i64 + 1] {
        let known = stepped((first + count) as u64)?;
        if !general.substitute(&symbol(), &count.into())?.equals(&known)? {
            let message =
                format!("internal error: the formula is wrong at {} steps", first + count);
            let help = format!("this is a fault in Walkform; {GIVE_A_NUMBER}");
            return Err(Error::invalid(message).advising(help));
        }
    }
    let index = steps - Scalar::from(first);
    let conditions = Conditions::whole(steps).and(&Conditions::not_negative(&index));
    Ok(plainest.at(&index)?.resting_on(series).provided(&conditions))
}

impl ConditionedChain<'_> {
    pub(super) fn check_size_for_a_formula(&self) -> Result<()> {
        if self.chain.stopped.start < MAX_STATES {
            return Ok(());
        }
        let message = format!(
            "a formula for a number of steps needs fewer states than the limit of {MAX_STATES}"
        );
        Err(Error::limit(message).advising(GIVE_A_NUMBER))
    }

    pub(super) fn ending_in_general(&self, timing: Timing, steps: &Scalar) -> Result<Vec<Scalar>> {
        self.check_size_for_a_formula()?;
        let t = variable();
        let formula = |(&start, series): (&usize, Scalar)| {
            let series = if timing == Timing::By { series / (Scalar::one() - &t) } else { series };
            coefficient(&series, steps, |count| {
                self.from(&[start]).exact().value(&Problem::Ending(timing, count))
            })
        };
        self.starts.iter().zip(self.values(&Problem::Discounted(&t))?).map(formula).collect()
    }
}

/// The first step of the formula, and the sequence from there. Early steps that stand apart are left out
/// if there is only step 0, or if the others are then a sum of powers.
fn plainest(sequence: &Recurrent) -> (i64, Recurrent) {
    match sequence.without_its_exceptions() {
        (count, rest) if count == 1 || rest.order() > 0 && rest.has_powers() => {
            (count as i64, rest)
        }
        _ => (0, sequence.clone()),
    }
}

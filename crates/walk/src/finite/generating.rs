//! The generating function of the duration.

use num_traits::{One, Zero};
use walkform_core::Scalar;
use walkform_recurrence::SolveError;

use super::Starts;
use crate::Error;
use crate::chain::Source;
use crate::error::Result;

impl Starts<'_> {
    /// Solves `(I - tQ) g = t b`.
    pub(super) fn generating(&self, t: &Scalar) -> Result<Vec<Scalar>> {
        let stopping = self.given.stopping();
        let counts = self.chain.reaching(&stopping);
        let known = |state: usize| {
            (!counts[state] || !self.chain.transient.contains(&state))
                .then(|| i64::from(counts[state]).into())
        };
        let may_diverge = self.chain.positives.is_empty()
            && t.symbols().is_empty()
            && t.abs()?.compare(&Scalar::one())?.is_gt();
        // `None` if the series diverges from any of the states.
        let solve = |states: &[usize]| -> Result<Option<Vec<Scalar>>> {
            let reachable = self.chain.reachable(states);
            let matters = |state: usize| reachable[state] && counts[state];
            if may_diverge && !self.converges(&t.abs()?, matters)? {
                return Ok(None);
            }
            let right =
                self.chain.right_side(&Source::Entering(stopping.clone())).into_iter().enumerate();
            let right: Vec<Scalar> = right
                .map(|(state, p)| if matters(state) { p * t } else { Scalar::zero() })
                .collect();
            let solution = self.chain.solver_of(self.chain.system(t, matters)).solve_to(
                self.digits.filter(|_| t.sign().is_ok_and(|sign| sign.is_gt())),
                &right,
                1,
                states,
            )?;
            Ok(Some(solution.at(states)?.concat()))
        };
        let alone = |&state: &usize| match solve(&[state])? {
            Some(mut values) => Ok(values.remove(0)),
            None if t.sign()?.is_gt() => Ok(Scalar::infinity()),
            None => Err(Error::invalid(format!("the generating function diverges at {t}"))
                .advising("for the rational function that continues it, use a symbol and `subs`")),
        };
        self.unless_known(known, |open| {
            solve(open)?.map_or_else(|| open.iter().map(alone).collect(), Ok)
        })
    }

    /// The powers of `tQ` have a finite sum just when `(I - tQ) y = 1` has a positive solution.
    fn converges(&self, t: &Scalar, included: impl Fn(usize) -> bool) -> Result<bool> {
        let all: Vec<usize> = self.chain.transient.clone().collect();
        match self.chain.solver_of(self.chain.system(t, included)).solve(
            &self.chain.right_side(&Source::Steps),
            1,
            &all,
        ) {
            Err(SolveError::Singular) => Ok(false),
            solution => {
                solution?.at(&all)?.iter().try_fold(true, |all, y| Ok(all && y[0].sign()?.is_gt()))
            }
        }
    }
}

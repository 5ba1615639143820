//! Questions about many steps, for their digits alone: each is a [`Power`] of the matrix of moves.

use num_traits::{One, Zero};
use walkform_core::Scalar;
use walkform_recurrence::{Entry, Matrix, Power};

use super::conditioned::ConditionedChain;
use crate::error::Result;
use crate::query::Timing;

/// Exact stepping that takes fewer operations on words is not worth avoiding.
const QUICK_WORK: f64 = 1e6;

impl ConditionedChain<'_> {
    /// The digits that will do, if so many `steps` are worth taking in floating point.
    fn digits_for(&self, steps: u64) -> Option<u32> {
        let work = steps as f64 * (steps as f64 / 16.0 + 30.0) * self.chain.size() as f64;
        self.digits.filter(|_| work > QUICK_WORK)
    }

    /// The moves, each weighted by a `factor`, and for each state one more entry if `extra` gives any.
    fn moves_with(
        &self,
        factor: &Scalar,
        extra: impl Fn(usize) -> Option<(usize, Scalar)>,
    ) -> Matrix {
        let (mut matrix, mut row) = (Matrix::default(), Vec::new());
        let ids =
            Vec::from_iter(self.used_probabilities().iter().map(|own| matrix.id(&(own * factor))));
        for state in 0..self.chain.size() {
            row.extend(
                self.chain
                    .moves
                    .entries(state)
                    .iter()
                    .map(|own| Entry::new(own.column(), ids[own.id])),
            );
            row.extend(extra(state).map(|(column, value)| Entry::new(column, matrix.id(&value))));
            matrix.push_row(&mut row);
        }
        matrix
    }

    /// The moves, where a walk that has stopped stays.
    fn moves_with_rests(&self) -> Matrix {
        self.moves_with(&Scalar::one(), |state| {
            self.chain.stopped.contains(&state).then(|| (state, Scalar::one()))
        })
    }

    fn power(&self, matrix: Matrix, first: &[Scalar], steps: u64, digits: u32) -> Option<Power> {
        Some(Power::new(matrix, first, steps, self.systems.monitor().clone()))
            .filter(|own| own.is_within_reach(digits))
    }

    /// The chance of ending at this step or by it, from each start.
    pub(super) fn digits_of_ending(&self, timing: Timing, steps: u64) -> Option<Vec<Scalar>> {
        let digits = self.digits_for(steps)?;
        let matrix = match timing {
            Timing::At => self.moves_with(&Scalar::one(), |_| None),
            Timing::By => self.moves_with_rests(),
        };
        Some(self.power(matrix, &self.endings(), steps, digits)?.values(self.starts.to_vec()))
    }

    /// The chance of each state after so many `steps`, from the only start.
    pub(super) fn digits_after(&self, steps: u64) -> Option<Vec<Scalar>> {
        let digits = self.digits_for(steps)?;
        self.power(self.moves_with_rests().transposed(), &self.initial(), steps, digits)?
            .all_values()
    }

    /// The chance of ending at each step up to `steps`, from each start, step after step.
    pub(super) fn digits_of_distribution(&self, steps: u64) -> Option<Vec<Scalar>> {
        let (digits, matrix) = (self.digits_for(steps)?, self.moves_with(&Scalar::one(), |_| None));
        let power = Power::new(matrix, &self.endings(), steps, self.systems.monitor().clone())
            .following(self.starts);
        power.is_within_reach(digits).then(|| power.all_values())?
    }

    /// The mean of some `payoffs` after so many `steps`, from each start.
    pub(super) fn digits_of_mean(
        &self,
        payoffs: &[Scalar],
        steps: u64,
    ) -> Result<Option<Vec<Scalar>>> {
        let Some(digits) = self.digits_for(steps) else { return Ok(None) };
        self.by_signs(payoffs, self.starts.len(), |payoffs| {
            let power =
                self.power(self.moves_with(&Scalar::one(), |_| None), payoffs, steps, digits);
            Ok(power.map(|own| own.values(self.starts.to_vec())))
        })
    }

    /// The total of some `rewards` in the first `steps`, of which there is at least one.
    pub(super) fn digits_of_total(
        &self,
        rewards: &[Scalar],
        base: &Scalar,
        steps: u64,
    ) -> Result<Option<Vec<Scalar>>> {
        let is_at_most_1 = || base.compare(&Scalar::one()).is_ok_and(|own| own.is_le());
        let Some(digits) = self.digits_for(steps).filter(|_| is_at_most_1()) else {
            return Ok(None);
        };
        self.by_signs(rewards, self.starts.len(), |rewards| {
            let (matrix, rewards) = (self.moves_with(base, |_| None), self.as_given(rewards)?);
            let power = Power::new(matrix, &rewards, steps - 1, self.systems.monitor().clone());
            let sum = Some(power.summing()).filter(|own| own.is_within_reach(digits));
            Ok(sum.map(|own| own.values(self.starts.to_vec())))
        })
    }

    /// So many totals of some `rewards`, from those of the gains and of the losses. There are none unless
    /// the rewards are fractions.
    pub(super) fn by_signs(
        &self,
        rewards: &[Scalar],
        count: usize,
        totals: impl Fn(&[Scalar]) -> Result<Option<Vec<Scalar>>>,
    ) -> Result<Option<Vec<Scalar>>> {
        let mut sums = vec![Scalar::zero(); count];
        for sign in [1, -1].map(Scalar::from) {
            let part =
                |own: &Scalar| Some((own * &sign).as_rational()?.clone().max(Zero::zero()).into());
            let Some(parts) = rewards.iter().map(part).collect::<Option<Vec<Scalar>>>() else {
                return Ok(None);
            };
            if parts.iter().any(|own| !own.is_zero()) {
                let Some(totals) = totals(&parts)? else { return Ok(None) };
                sums.iter_mut().zip(totals).for_each(|(sum, total)| *sum = &*sum + total * &sign);
            }
        }
        Ok(Some(sums))
    }
}

//! The check of a stationary law before it is shown, and the sizes below its proof for which it holds too.

use num_traits::Zero;
use walkform_core::Scalar;

use super::super::ends::Spot;
use super::Law;
use super::weights::at;
use crate::engines::finite::ConditionedChain;
use crate::engines::instance::{self, solved, substituting};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Change, Term};
use crate::table::Table;

/// Each smaller size costs a solve, so a formula is not tried further down than this.
const MAX_SMALLER: usize = 24;

fn wrong() -> Error {
    Error::invalid("internal error: the stationary law fails its check")
        .advising("this is a fault in Walkform; give the size as a number")
}

/// Says `false` where the work fails, unless it was cancelled.
fn holds(outcome: Result<bool>) -> Result<bool> {
    outcome
        .or_else(|error| if error.kind() == ErrorKind::Cancelled { Err(error) } else { Ok(false) })
}

impl Law {
    /// What makes the size this number, and the law that the finite engine finds there.
    fn at_size(&self, size: i64) -> Result<(Change, Table<Scalar>)> {
        let excess = self.line.size.as_ref().ok_or_else(wrong)? - Scalar::from(size);
        let symbol = excess.symbols().pop_first().ok_or_else(wrong)?;
        let change = substituting(&symbol, &solved(&excess, &symbol).ok_or_else(wrong)?);
        let walk = instance::walk(&self.walk, &change)?;
        let whole = walk.chains.whole()?;
        Ok((change, ConditionedChain::new(&walk, &whole, &[]).only_stationary()?))
    }

    /// The share at a `position` by the formulas, on a line of this `size`.
    fn claimed(&self, position: i64, size: i64, change: &Change) -> Result<Vec<Scalar>> {
        let [near, far] = &self.shares.zones;
        let listed = near
            .get(position as usize - 1)
            .into_iter()
            .chain(far.get((size - position) as usize - 1));
        let mut shares: Vec<Scalar> = listed.map(|own| change(own)).collect::<Result<_>>()?;
        if shares.is_empty() {
            shares.push(at(&change(&self.shares.middle)?, &position.into())?);
        }
        Ok(shares)
    }

    fn agrees_at_size(&self, size: i64) -> Result<bool> {
        let (change, table) = self.at_size(size)?;
        if self.depths().iter().sum::<i64>() >= size {
            return Ok(false);
        }
        for position in 1..size {
            let state = change(&self.line.state(&position.into()))?.to_i64().ok_or_else(wrong)?;
            let known = table.get(&[state]).cloned().unwrap_or_else(Scalar::zero);
            for share in self.claimed(position, size, &change)? {
                if !share.equals(&known.unconditional())? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// It is an error if the law is not what the finite engine finds at two sizes, or on a half-line, if
    /// its first states are not in balance.
    pub(super) fn confirm(&self) -> Result<()> {
        let least = self.line.least;
        let is_right = match &self.line.size {
            None => self.is_balanced()?,
            // A size such as 2N has only some values, and one with two symbols is never a number.
            Some(_) => {
                let verdicts = (least..least + 2).map(|size| self.agrees_at_size(size));
                verdicts.flatten().all(|agrees| agrees)
            }
        };
        if is_right { Ok(()) } else { Err(wrong()) }
    }

    fn is_balanced(&self) -> Result<bool> {
        let (line, checked) = (&self.line, self.line.least);
        let sources = checked + line.reach(-1);
        let mut net = vec![Scalar::zero(); (sources + line.reach(1)) as usize + 1];
        for from in 1..=sources {
            let share = self.share(&from.into())?.unconditional();
            for (to, chance) in line.moves_from(Spot::Near(from))? {
                let (from, to, flow) = (from as usize, to.distance() as usize, &share * chance);
                net[from] = &net[from] - &flow;
                net[to] = &net[to] + flow;
            }
        }
        let beyond = line.sum_of(&self.shares, &1.into(), [sources, 0])?;
        for (to, chance) in &line.ends.jumps {
            net[to.distance() as usize] = &net[to.distance() as usize] + &beyond * chance;
        }
        Ok(net[..=checked as usize].iter().all(|own| own.equals(&Scalar::zero()) != Ok(false)))
    }

    /// Lowers the least size while the law holds.
    pub(super) fn extend_to_smaller_sizes(&mut self) -> Result<()> {
        self.line.least = self.lowered(self.line.least, |size| self.agrees_at_size(size))?;
        Ok(())
    }

    /// The same for the `mean` of a `payoff`, which is proved from the `least` size on.
    pub(super) fn least_size_for(&self, payoff: &Term, mean: &Scalar, least: i64) -> Result<i64> {
        self.lowered(least, |size| {
            let (change, table) = self.at_size(size)?;
            let known = table.expect(&payoff.map_values(&change)?)?;
            Ok(change(mean)?.equals(&known.unconditional())?)
        })
    }

    fn lowered(&self, mut least: i64, agrees: impl Fn(i64) -> Result<bool>) -> Result<i64> {
        for size in (2..least).rev().take(MAX_SMALLER).filter(|_| self.line.size.is_some()) {
            if !holds(agrees(size))? {
                break;
            }
            least = size;
        }
        Ok(least)
    }
}

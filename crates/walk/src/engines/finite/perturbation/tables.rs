//! How far a table of chances can be from that of the rounded walk.
//!
//! The two walks can be run together, so that they part with a chance of at most e at each step. So a chance
//! after n steps changes by at most `e n`, and one of where it stops by `e T`. A stationary law changes by at
//! most `2 e H`, where H bounds the mean steps to one of its states, since H bounds the solutions of Poisson's
//! equation. The mean visits to a state are an entry of N, and change by at most `2 e T^2`.

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar};
use walkform_recurrence::Request;

use super::refinement::{Found, ROUGH_DIGITS, Rounded, around, greatest, unsuited};
use crate::chain::Discount;
use crate::engines::finite::ConditionedChain;
use crate::error::Result;
use crate::query::{Listing, whole_steps};
use crate::table::Table;
use crate::walk::Walk;

/// The chances or the visits of the rounded walk, and the multiple of `4 e` that they may change by.
pub(crate) type Chances = (Table<Scalar>, Rational);

/// The table of a `walk`, from what `find` gives for any rounding of it.
pub(super) fn by_rounding(
    walk: &Walk,
    find: impl Fn(&Walk) -> Result<Chances> + Send + Sync + 'static,
) -> Result<Table<Scalar>> {
    let widened = |rounded: &Rounded, (table, steps): &Chances| -> Result<Vec<Found>> {
        let radius = &rounded.change * steps * Rational::from(4);
        let error = (radius < Rational::one()).then(|| around(radius));
        let own = |chance: &Scalar| match chance.is_zero() || chance.is_infinite() {
            true => Ok(Found::Certain(chance.clone())),
            false => {
                let chance = chance.enclosure(rounded.bits).ok_or_else(unsuited)?;
                Ok(Found::Within(error.as_ref().map(|error| chance + error)))
            }
        };
        table.rows().map(|row| own(row.1)).collect()
    };
    let rounded = Rounded::first(walk)?;
    let first = find(&rounded.walk)?;
    let again = move |rounded: &Rounded| widened(rounded, &find(&rounded.walk)?);
    let mut values = rounded.refined(walk, widened(&rounded, &first)?, again).into_iter();
    first.0.try_map(|_| values.next().ok_or_else(unsuited))
}

impl ConditionedChain<'_> {
    pub(super) fn chances_of(&self, listing: &Listing) -> Result<Chances> {
        match listing {
            Listing::After(steps) => {
                Ok((self.after(steps)?, Rational::new(whole_steps(steps).ok_or_else(unsuited)?, 1)))
            }
            &Listing::Distribution(steps) => {
                Ok((Table::counting("n", self.distribution(steps)?), Rational::new(steps, 1)))
            }
            Listing::Landing => Ok((self.landing()?, self.longest_duration()?)),
            Listing::Stationary => self.with_its_steps(self.stationary()?),
            Listing::Visits => Ok((self.visits()?, self.longest_duration()?.pow(2))),
        }
    }

    /// A stationary `law`, with a bound on the mean steps to the likeliest state of some closed class.
    pub fn with_its_steps(&self, law: Table<Scalar>) -> Result<Chances> {
        let (chain, size) = (self.chain, self.chain.stopped.start);
        let share = |&state: &usize| {
            let own = law.get(&chain.state(state)[..law.coordinates().len()]);
            own.and_then(|own| own.enclosure(16)).map(|own| own.low().clone())
        };
        let mut is_on_the_way = vec![true; size];
        for goal in chain.traps.iter().filter_map(|trap| trap.iter().copied().max_by_key(share)) {
            is_on_the_way[goal] = false;
        }
        let (all, solver) = (
            Vec::from_iter(0..size),
            self.systems.solver_for(&Discount::none(), size, |own| is_on_the_way[own]),
        );
        let steps = solver.solve(
            &vec![Scalar::one(); size],
            Request { wanted: &all, depth: 1, digits: Some(ROUGH_DIGITS) },
        )?;
        Ok((law, greatest(&steps.at(&all)?.concat())?))
    }
}

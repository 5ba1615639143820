//! How far a table of chances can be from that of the rounded walk.
//!
//! The two walks can be run together, so that they part with a chance of at most e at each step. So a chance
//! after n steps changes by at most `e n`, and one of where it stops by `e T`. A stationary law changes by at
//! most `2 e H`, where H bounds the mean steps to one of its states, since H bounds the solutions of Poisson's
//! equation. The mean visits to a state are an entry of N, and change by at most `2 e T^2`. Asking for the end that is
//! given adds `e T` to a chance, and `e T^2` to the visits.

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar};
use walkform_recurrence::Request;

use super::refinement::{Found, ROUGH_DIGITS, Rounded, greatest, unsuited};
use crate::chain::Discount;
use crate::engines::finite::ConditionedChain;
use crate::error::Result;
use crate::query::{Listing, whole_steps};
use crate::table::Table;
use crate::walk::Walk;

/// The chances or the visits of the rounded walk.
pub(crate) struct Chances {
    table: Table<Scalar>,
    /// The multiple of `4 e` that they may change by, and the chance of what is given too.
    steps: Rational,
    /// That chance, if anything is given.
    given: Option<Scalar>,
}

/// The table of a `walk`, from what `find` gives for any rounding of it.
pub(super) fn by_rounding(
    walk: &Walk,
    find: impl Fn(&Walk) -> Result<Chances> + Send + Sync + 'static,
) -> Result<Table<Scalar>> {
    let widened =
        |rounded: &Rounded, Chances { table, steps, given }: &Chances| -> Result<Vec<Found>> {
            let radius = &rounded.change * steps * Rational::from(4);
            let own = |chance: &Scalar| match chance.is_zero() || chance.is_infinite() {
                true => Ok(Found::Certain(chance.clone())),
                false => Found::near(chance, given.as_ref(), [&radius; 2], rounded.bits),
            };
            table.rows().map(|row| own(row.1)).collect()
        };
    let rounded = Rounded::first(walk)?;
    let first = find(&rounded.walk)?;
    let again = move |rounded: &Rounded| widened(rounded, &find(&rounded.walk)?);
    let mut values = rounded.refined(walk, widened(&rounded, &first)?, again).into_iter();
    first.table.try_map(|_| values.next().ok_or_else(unsuited))
}

impl ConditionedChain<'_> {
    pub(super) fn chances_of(&self, listing: &Listing) -> Result<Chances> {
        let (table, steps) = match listing {
            Listing::After(steps) => {
                (self.after(steps)?, Rational::new(whole_steps(steps).ok_or_else(unsuited)?, 1))
            }
            &Listing::Distribution(steps) => {
                let given = self.chance_of_given()?;
                let chances = self.distribution(steps)?.into_iter();
                let chances = chances.map(|own| if own.is_zero() { own } else { own / &given });
                (Table::counting("n", chances.collect()), Rational::new(steps, 1))
            }
            Listing::Landing => (self.landing()?, self.longest_duration()?),
            Listing::Stationary => {
                let Chances { table, steps, .. } = self.with_its_steps(self.stationary()?)?;
                (table, steps)
            }
            Listing::Visits => (self.visits()?, self.longest_duration()?.pow(2)),
        };
        if self.given.is_all() {
            return Ok(Chances { table, steps, given: None });
        }
        let steps = steps + self.longest_duration()?;
        Ok(Chances { table, steps, given: Some(self.chance_of_given()?) })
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
        Ok(Chances { table: law, steps: greatest(&steps.at(&all)?.concat())?, given: None })
    }
}

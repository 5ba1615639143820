//! The probabilities of a state, rounded to multiples of a power of two.
//!
//! They still sum to 1, and the same ones are zero. Each moves by at most 2 units, but for the greatest, which
//! makes up the sum. Rates are rounded alike, and have no sum to keep.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::{Domain, Rational, Rounded, Scalar};
use walkform_recurrence::Id;

use super::rough::{Rough, Roughly};
use super::{Applying, Stepper, Way};
use crate::model::definition::Clock;
use crate::model::moves::{Chance, Moves};
use crate::model::transitions::Measure;

/// With the most moves that a state can have, its probabilities change by less than 2 to this many units in all.
pub(crate) const BITS_LOST: u64 = 28;
/// Intervals have so many more bits than the units.
const SPARE_BITS: u64 = 48;

impl Stepper<'_> {
    /// Finds the moves of a `state` and their rounded probabilities, with no exact ones. It gives up on anything
    /// that is out of the ordinary, and so on every error.
    pub(super) fn apply_roughly(&mut self, state: &[i64], places: u64) -> Option<()> {
        let (meaning, mut chances, mut measures) = (
            Roughly::new(state, places + SPARE_BITS, &self.long_constants),
            Vec::new(),
            Vec::new(),
        );
        let mut sum = Rough::new(&Rational::zero(), places + SPARE_BITS);
        self.applying.clear();
        for (rule, moves) in self.definition.moves.iter().enumerate() {
            let Moves::One(one) = moves else { return None };
            let Chance::Of(measure, term) = &one.chance else { return None };
            if one.condition.as_ref().map_or(Ok(true), |own| own.holds(state)).ok()? {
                let chance = meaning.rough(term.evaluate(&meaning).ok()?)?;
                sum = sum.plus(&chance);
                chances.push(chance.interval);
                measures.push(*measure);
                self.applying.push(Applying { rule, way: Way::Written });
            }
        }
        measures.dedup();
        let is_timed = self.definition.clock == Clock::Time;
        match measures[..] {
            [Measure::Probability] if !is_timed && sum.passes_for_one() => {}
            [Measure::Weight] if !is_timed && sum.interval.sign()?.is_gt() => {
                let inverse = Rounded::one().divided_by(&sum.interval)?;
                chances.iter_mut().for_each(|own| *own = &*own * &inverse);
            }
            [Measure::Rate] if is_timed && sum.interval.sign()?.is_gt() => {}
            _ => return None,
        }
        self.probabilities = self.rounded(&chances, places)?;
        Some(())
    }

    /// The exact `probabilities` rounded, unless they hold symbols.
    pub(super) fn rounded_from_exact(
        &mut self,
        probabilities: &[Id],
        places: u64,
    ) -> Option<Vec<Id>> {
        let bits = places + SPARE_BITS;
        let interval = |&id: &Id| Some(Rounded::new(self.pool[id].enclosure(bits)?, bits));
        let chances: Vec<Rounded> = probabilities.iter().map(interval).collect::<Option<_>>()?;
        self.rounded(&chances, places)
    }

    fn rounded(&mut self, chances: &[Rounded], places: u64) -> Option<Vec<Id>> {
        let units = |chance: &Rounded| match chance.sign()? {
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Equal => Some(BigInt::zero()),
            std::cmp::Ordering::Greater => Some(chance.in_units(places)?.max(BigInt::one())),
        };
        let mut counts: Vec<BigInt> = chances.iter().map(units).collect::<Option<_>>()?;
        let whole = BigInt::one() << places;
        if self.definition.clock == Clock::Steps {
            let missing = &whole - counts.iter().sum::<BigInt>();
            *counts.iter_mut().max()? += missing;
        }
        let mut id =
            |count: BigInt| self.pool.id(&Scalar::from(Rational::new(count, whole.clone())));
        let least = id(BigInt::one());
        Some(counts.into_iter().map(|own| if own.is_one() { least } else { id(own) }).collect())
    }
}

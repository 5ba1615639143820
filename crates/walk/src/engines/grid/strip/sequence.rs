//! Functions on an endless strip, in which each phase is a sequence with a constant recurrence.

use std::collections::BTreeMap;

use num_traits::Zero;
use walkform_core::{Recurrent, Scalar, Univariate};

use super::rule::Site;
use crate::engines::grid::refusal::Attempt;

const MAX_SHIFT: i64 = 16;

/// A combination of the values at some sites, whose columns are counted from any origin.
pub(super) type Combination = BTreeMap<Site, Scalar>;

/// A function that a power of one `factor` takes to zero, as a polynomial in the shift.
#[derive(Clone)]
pub(super) struct Wave {
    /// It is monic, and has no root at 0.
    pub factor: Univariate<Scalar>,
    pub power: usize,
    /// For each phase, its values from column 0 on.
    phases: Vec<Recurrent>,
}

/// A sum of waves, whose factors differ.
#[derive(Clone, Default)]
pub(super) struct Sequence(pub Vec<Wave>);

impl Wave {
    /// The one that has this `value` at each of its first sites.
    pub fn new(
        factor: &Univariate<Scalar>,
        power: usize,
        width: usize,
        value: impl Fn(Site) -> Attempt<Scalar>,
    ) -> Attempt<Self> {
        let annihilator = factor.pow(power);
        let phase = |phase: usize| {
            let first = (0..order(factor, power)).map(|column| value((column as i64, phase)));
            Ok(Recurrent::new(&annihilator, &first.collect::<Attempt<Vec<_>>>()?))
        };
        Ok(Self {
            factor: factor.clone(),
            power,
            phases: (0..width).map(phase).collect::<Attempt<_>>()?,
        })
    }

    pub fn value(&self, (column, phase): Site) -> Attempt<Scalar> {
        Ok(self.phases[phase].at(&column.into())?)
    }

    /// A `combination` of its values, as a sequence in the origin of that.
    pub fn combined(&self, combination: &Combination) -> Attempt<Recurrent> {
        let from = |origin: usize| {
            let term = |(&(column, phase), factor): (&Site, &Scalar)| {
                Ok(self.value((origin as i64 + column, phase))? * factor)
            };
            combination.iter().map(term).sum::<Attempt<Scalar>>()
        };
        let first: Vec<Scalar> =
            (0..order(&self.factor, self.power)).map(from).collect::<Attempt<_>>()?;
        Ok(Recurrent::new(&self.factor.pow(self.power), &first))
    }

    /// Its product with a polynomial in the column for each phase.
    pub fn times(&self, polynomials: &[Univariate<Scalar>]) -> Attempt<Self> {
        let degree = polynomials.iter().filter_map(Univariate::degree).max().unwrap_or(0);
        let value = |site: Site| Ok(self.value(site)? * polynomials[site.1].at(&site.0.into()));
        Self::new(&self.factor, self.power + degree, self.phases.len(), value)
    }
}

/// The term of a `sequence` at an `index`. A small constant in that is taken into the sequence, so that a
/// formula has `a(M)` and not `a(M - 2)`.
fn term(sequence: &Recurrent, index: &Scalar) -> Attempt<Scalar> {
    let symbols = index.symbols();
    let constant = symbols
        .iter()
        .try_fold(index.clone(), |own, symbol| own.substitute(symbol, &Scalar::zero()).ok());
    match constant
        .and_then(|own| own.to_i64())
        .filter(|own| !symbols.is_empty() && own.abs() <= MAX_SHIFT)
    {
        Some(shift) => Ok(sequence.from_index(shift)?.at(&(index - Scalar::from(shift)))?),
        None => Ok(sequence.at(index)?),
    }
}

/// The number of first columns that settle a wave.
pub(super) fn order(factor: &Univariate<Scalar>, power: usize) -> usize {
    factor.degree().expect("it is not zero") * power
}

impl Sequence {
    /// Adds `weight` times another.
    pub fn add(&mut self, weight: &Scalar, other: &Self) -> Attempt<()> {
        for wave in other.0.iter().filter(|_| !weight.is_zero()) {
            let alike = self
                .0
                .iter()
                .position(|own| own.factor == wave.factor)
                .map(|place| self.0.remove(place));
            let power = alike.as_ref().map_or(0, |own| own.power).max(wave.power);
            let value = |site: Site| {
                Ok(wave.value(site)? * weight
                    + alike.as_ref().map_or(Ok(Scalar::zero()), |own| own.value(site))?)
            };
            self.0.push(Wave::new(&wave.factor, power, wave.phases.len(), value)?);
        }
        Ok(())
    }

    /// Its waves with the factors of an `other`, if it has them all.
    pub fn with_the_factors_of(&self, other: &Self) -> Option<Self> {
        let alike = |wave: &Wave| self.0.iter().find(|own| own.factor == wave.factor).cloned();
        other.0.iter().map(alike).collect::<Option<_>>().map(Self)
    }

    /// A `combination` of its values around an `origin`, which may be a formula.
    pub fn combined(&self, combination: &Combination, origin: &Scalar) -> Attempt<Scalar> {
        let waves = self.0.iter().filter(|_| !combination.is_empty());
        waves.map(|wave| term(&wave.combined(combination)?, origin)).sum()
    }

    pub fn at(&self, column: &Scalar, phase: usize) -> Attempt<Scalar> {
        self.0.iter().map(|wave| term(&wave.phases[phase], column)).sum()
    }
}

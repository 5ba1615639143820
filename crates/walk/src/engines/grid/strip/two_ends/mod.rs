//! The method of seeds on a strip whose length is a symbol (Martinez and Zeilberger's, with M left open).
//!
//! A level is a solution of the [bulk](super::bulk) recurrence, with corrections in a few columns at each
//! end. The equations at the near end leave some solutions free, whose weights are the seeds. Those at the
//! far end hold sequences at the size, and Cramer's rule closes them. Seeds that share no equation are
//! closed apart, so a strip with a symmetry has small determinants.

mod end;
mod strip;

use std::collections::BTreeSet;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Univariate};

use super::bulk::difference;
use super::rule::{Rule, Site, column};
use super::sequence::{Sequence, Wave};
use crate::engines::closing::cramer;
use crate::engines::grid::refusal::{Attempt, Failure, refusal};
use crate::error::ErrorKind;
use end::{End, Excess};
pub(super) use strip::{FAR, Level, NEAR, Strip};

/// What a level earns at each step.
#[derive(Clone, Copy)]
pub(super) enum Gain<'a> {
    Exits,
    /// The level before, times the reward.
    Rewarded(&'a Level),
    Plain(&'a Level),
}

/// All that meets the equations of a level, but for those at the far end.
pub(super) struct Seeded {
    pub unseeded: Level,
    /// What each seed multiplies.
    pub seeds: Vec<Level>,
}

impl Gain<'_> {
    /// In a state with this `rule`, what multiplies the level before, or is earned if there is none.
    pub fn factor(&self, rule: Option<&Rule>) -> Scalar {
        rule.map_or_else(Scalar::zero, |rule| match self {
            Self::Exits => rule.earning(),
            Self::Rewarded(_) => rule.reward.clone(),
            Self::Plain(_) => Scalar::one(),
        })
    }

    /// That of the level which follows those `before`.
    pub fn after(before: &[Level]) -> Gain<'_> {
        match before {
            [] => Gain::Exits,
            [first] => Gain::Rewarded(first),
            [.., last] => Gain::Plain(last),
        }
    }
}

impl Strip {
    /// The level that is 1 everywhere.
    pub fn one(&self) -> Attempt<Level> {
        let wave = Wave::new(&difference(), 1, self.bulk.width(), |_| Ok(Scalar::one()))?;
        Ok(Level { parts: vec![(Scalar::one(), Sequence(vec![wave]))], ..Level::default() })
    }

    pub fn solve(&self, gain: Gain) -> Attempt<Level> {
        let (ends, excess, Seeded { unseeded: mut level, seeds }) =
            self.meeting_the_near_end(gain)?;
        let rows = ends[FAR].closing_equations(&seeds, &level, &excess[FAR])?;
        for (weight, seed) in self.close(rows, seeds.len())?.into_iter().zip(&seeds) {
            self.add(&mut level, weight, &seed.parts[0].1)?;
        }
        for side in [NEAR, FAR] {
            level.corrections[side] = ends[side].corrections(&level, &excess[side])?;
        }
        Ok(level)
    }

    /// The same work as far as the seeds, with the corrections at the near end.
    pub fn seeded(&self, gain: Gain) -> Attempt<Seeded> {
        let ([near, _], [excess, _], mut seeded) = self.meeting_the_near_end(gain)?;
        seeded.unseeded.corrections[NEAR] = near.corrections(&seeded.unseeded, &excess)?;
        for seed in &mut seeded.seeds {
            seed.corrections[NEAR] = near.corrections(seed, &Excess::new())?;
        }
        Ok(seeded)
    }

    fn meeting_the_near_end(&self, gain: Gain) -> Attempt<([End<'_>; 2], [Excess; 2], Seeded)> {
        let one = self.one()?;
        let before = match gain {
            Gain::Exits => &one,
            Gain::Rewarded(level) | Gain::Plain(level) => level,
        };
        let in_the_bulk = |rule: &Option<Rule>| {
            gain.factor(rule.as_ref())
                .as_polynomial(&column())
                .expect("a bulk has only polynomials")
        };
        let factors = Vec::from_iter(self.bulk.rules.iter().map(in_the_bulk));
        let mut unseeded = Level::default();
        for (weight, part) in &before.parts {
            self.monitor.report("propagating", unseeded.parts.len(), None)?;
            let earned =
                Sequence(part.0.iter().map(|wave| wave.times(&factors)).collect::<Attempt<_>>()?);
            self.add(&mut unseeded, weight.clone(), &self.bulk.particular(&earned)?)?;
        }

        let ends = [End::new(self, NEAR, before)?, End::new(self, FAR, before)?];
        let excess =
            [self.excess(NEAR, gain, before, &factors)?, self.excess(FAR, gain, before, &factors)?];
        for (weight, solution) in ends[NEAR].forced_weights(&unseeded, &excess[NEAR])? {
            self.add(&mut unseeded, weight, solution)?;
        }
        let seed = |own: Sequence| Level { parts: vec![(Scalar::one(), own)], ..Level::default() };
        let seeds = self
            .plainest(ends[NEAR].free_solutions()?, &mut unseeded)?
            .into_iter()
            .map(seed)
            .collect();
        Ok((ends, excess, Seeded { unseeded, seeds }))
    }

    /// Other `seeds` that span the same. Each is 1 at a first site, where the other waves with its factors
    /// are 0, those of the `unseeded` level too. That makes their first terms short.
    fn plainest(&self, mut seeds: Vec<Sequence>, unseeded: &mut Level) -> Attempt<Vec<Sequence>> {
        for place in 0..seeds.len() {
            let values = self
                .sites(self.basis.len() as i64)
                .map(|site| Ok((site, seeds[place].at(&site.0.into(), site.1)?)));
            let first = values.into_iter().find(
                |own: &Attempt<(Site, Scalar)>| !matches!(own, Ok((_, value)) if value.is_zero()),
            );
            let Some(((column, phase), value)) = first.transpose()? else { continue };
            let mut unit = Sequence::default();
            unit.add(&(Scalar::one() / value), &seeds[place])?;
            let parts = unseeded.parts.iter_mut().map(|part| &mut part.1);
            for other in seeds.iter_mut().chain(parts) {
                if let Some(alike) = other.with_the_factors_of(&unit) {
                    other.add(&-alike.at(&column.into(), phase)?, &unit)?;
                }
            }
            seeds[place] = unit;
        }
        Ok(seeds)
    }

    /// What the sites at one end earn beyond what the bulk's `factors` would give them.
    fn excess(
        &self,
        side: usize,
        gain: Gain,
        before: &Level,
        factors: &[Univariate<Scalar>],
    ) -> Attempt<Excess> {
        let mut excess = Excess::new();
        for site in self.sites(self.depth(side, before)) {
            let (x, factor) = (self.column(side, site.0), self.factor_at(side, site, gain)?);
            let surplus = &factor - factors[site.1].at(&x);
            let mut own =
                before.corrections[side].get(&site).map_or_else(Scalar::zero, |own| own * factor);
            if !surplus.is_zero() {
                own = own + surplus * before.in_the_bulk(&x, site.1)?;
            }
            excess.insert(site, own);
        }
        Ok(excess)
    }

    fn factor_at(&self, side: usize, site: Site, gain: Gain) -> Attempt<Scalar> {
        Ok(gain.factor(self.rule(side, site)).substitute(&column(), &self.column(side, site.0))?)
    }

    /// The seeds, from the closing equations with these `rows`.
    fn close(&self, mut rows: Vec<Vec<Scalar>>, count: usize) -> Attempt<Vec<Scalar>> {
        let unsettled =
            || refusal("the equations at the ends of its strip do not settle the seeds");
        let mut seeds = vec![Scalar::zero(); count];
        let mut open = BTreeSet::from_iter(0..count);
        while let Some(first) = open.pop_first() {
            let (mut group, mut equations) = (vec![first], Vec::new());
            while let Some(row) =
                rows.iter().position(|row| group.iter().any(|&own| !row[own].is_zero()))
            {
                let row = rows.remove(row);
                group.extend(open.iter().filter(|&&own| !row[own].is_zero()));
                open.retain(|&own| row[own].is_zero());
                equations.push(row);
            }
            if equations.len() != group.len() {
                return Err(unsettled());
            }
            let within = |row: &Vec<Scalar>| {
                group.iter().chain([&count]).map(|&own| row[own].clone()).collect()
            };
            let solved = cramer(equations.iter().map(within).collect(), |own| self.is_plain(own))
                .map_err(|error| {
                if error.kind() == ErrorKind::Limit {
                    refusal(error.to_string())
                } else {
                    Failure::Error(error)
                }
            })?;
            for (seed, numerator) in group.into_iter().zip(solved.numerators) {
                seeds[seed] =
                    (numerator / &solved.determinant).defined().map_err(|_| unsettled())?;
            }
        }
        if rows.is_empty() { Ok(seeds) } else { Err(unsettled()) }
    }
}

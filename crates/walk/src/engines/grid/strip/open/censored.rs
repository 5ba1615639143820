//! An open strip, watched only in its core, over any field.
//!
//! In a tail, `f(k) = G f(k - 1) + h(k)`, where `h(k)` is what is earned from block k until the one before.
//! With N for the visits to a block in that time and `R = N up`, it is the sum of `R^i N g(k + i)` over the
//! gains g. They obey a recurrence, so that is a rational function of R. What is left is one linear system on
//! the core. A level costs that solve, and a product of matrices for each degree of the recurrence.

use std::cmp::Ordering;

use indexmap::IndexMap;
use walkform_core::{Scalar, Univariate};

use super::frame::Frame;
use super::matrix::{Matrix, sum};
use super::tail::Tail;
use crate::engines::grid::echelon::Number;
use crate::engines::grid::strip::rule::{Rule, Site};

pub(super) type Convert<'a, R> = dyn Fn(&Scalar) -> R + 'a;

pub(super) struct Censored<'a, R> {
    pub frame: &'a Frame,
    pub number: &'a Convert<'a, R>,
    pub excursions: Vec<Excursions<'a, R>>,
    /// The place of each site of the core.
    pub core: IndexMap<Site, &'a Rule>,
    /// The chance that each of those is the next.
    pub steps: Matrix<R>,
}

pub(super) struct Excursions<'a, R> {
    pub tail: &'a Tail,
    /// G
    pub descent: Matrix<R>,
    /// N
    pub visits: Matrix<R>,
    /// R
    pub rises: Matrix<R>,
}

/// A function on the core, and on the first blocks of each tail.
pub(super) struct Values<R> {
    pub core: Vec<R>,
    /// From block 1.
    pub tails: Vec<Vec<Vec<R>>>,
}

/// How the gain in a tail goes on.
pub(super) struct Trend<R> {
    /// It is monic, and takes the blocks to zero from the first on.
    pub annihilator: Univariate<R>,
    /// Whether it is zero in all phases that may stay far out for long, so that their sums are no matter.
    pub is_fleeting: bool,
}

impl<R: Number> Excursions<'_, R> {
    /// The characteristic polynomial of G, on the places where a descent can land.
    pub fn annihilator(&self) -> Option<Univariate<R>> {
        let landings = Vec::from_iter(self.tail.landings());
        Matrix::square(landings.len(), |from, to| {
            self.descent.0[landings[from]][landings[to]].clone()
        })
        .characteristic_polynomial()
    }

    /// `h` in the first so many blocks. The `gains` go on for as many more as the degree of their `trend`.
    fn earned(&self, gains: &[Vec<R>], trend: &Trend<R>, count: usize) -> Option<Vec<Vec<R>>> {
        let size = self.tail.size();
        let lasts = |place: usize| {
            self.tail.drifts[place % self.tail.rules.len()].is_some_and(Ordering::is_ge)
        };
        let rises = Matrix::square(size, |from, to| match trend.is_fleeting && lasts(to) {
            true => R::zero(),
            false => self.rises.0[from][to].clone(),
        });
        let visited = Vec::from_iter(gains.iter().map(|own| self.visits.applied(own)));
        // The series of the gains from the last block on is a numerator over the reversed annihilator.
        let reversed = Vec::from_iter(trend.annihilator.coefficients().iter().rev());
        let (mut above, mut below) =
            (vec![R::zero(); size], Matrix::square(size, |_, _| R::zero()));
        for (power, coefficient) in reversed.iter().enumerate().rev() {
            below = rises.times(&below).shifted(coefficient);
            if power + 1 < reversed.len() {
                let blocks = || visited[count - 1..=count - 1 + power].iter().rev();
                let own = |place: usize| {
                    R::dot(reversed.iter().copied().zip(blocks().map(|block| &block[place])))
                };
                above = sum(&rises.applied(&above), &Vec::from_iter((0..size).map(own)));
            }
        }
        let mut earned = vec![below.solve(&above)?];
        for block in visited[..count - 1].iter().rev() {
            earned.push(sum(block, &rises.applied(&earned[earned.len() - 1])));
        }
        earned.reverse();
        Some(earned)
    }
}

impl<'a, R: Number> Censored<'a, R> {
    /// From G for each tail.
    pub fn new(
        frame: &'a Frame,
        descents: Vec<Matrix<R>>,
        number: &'a Convert<'a, R>,
    ) -> Option<Self> {
        let excursions = |(tail, descent): (&'a Tail, Matrix<R>)| {
            let [_, level, up] = tail.steps(&number);
            let visits = level.plus(&up.times(&descent)).complement().inverse()?;
            Some(Excursions { tail, descent, rises: visits.times(&up), visits })
        };
        let excursions = frame.tails.iter().zip(descents).map(excursions).collect::<Option<_>>()?;
        let core = IndexMap::from_iter(frame.core.iter().map(|(site, rule)| (*site, rule)));
        let mut own = Self { frame, number, excursions, core, steps: Matrix(Vec::new()) };
        own.steps = Matrix((0..own.core.len()).map(|from| own.next_in_the_core(from)).collect());
        Some(own)
    }

    /// Each step from a place of the core, as its chance and its target.
    pub fn steps_from(&self, place: usize) -> impl Iterator<Item = (R, Site)> {
        let (site, rule) = self.core.get_index(place).expect("it is a place of the core");
        rule.steps
            .iter()
            .map(|step| (self.number)(&(&step.chance / &rule.total)))
            .zip(rule.targets(site.0))
    }

    fn next_in_the_core(&self, from: usize) -> Vec<R> {
        let mut row = vec![R::zero(); self.core.len()];
        let mut add = |site: Site, chance: R| {
            if let Some(to) = self.core.get_index_of(&site) {
                row[to] = row[to].clone() + chance;
            }
        };
        for (chance, target) in self.steps_from(from) {
            match self.frame.tail_of(target.0).map(|own| &self.excursions[own]) {
                None => add(target, chance),
                Some(Excursions { tail, descent, .. }) => {
                    for (to, back) in descent.0[tail.locate(target).1].iter().enumerate() {
                        add(tail.site(0, to), chance.times(back));
                    }
                }
            }
        }
        row
    }

    /// What is earned until the core is reached again, or the block before, with a `gain` at each site. It is
    /// found in `count` blocks of each tail.
    pub fn earned(
        &self,
        gain: impl Fn(Site, &Rule) -> R,
        trends: &[Trend<R>],
        count: usize,
    ) -> Option<Values<R>> {
        let in_a_tail = |(own, trend): (&Excursions<R>, &Trend<R>)| {
            let block = |block: usize| {
                let at = |place: usize| {
                    own.tail.rule(place).map(|rule| gain(own.tail.site(block as i64, place), rule))
                };
                Vec::from_iter((0..own.tail.size()).map(|place| at(place).unwrap_or_else(R::zero)))
            };
            own.earned(
                &Vec::from_iter((1..=count + trend.annihilator.degree()?).map(block)),
                trend,
                count,
            )
        };
        let tails: Vec<_> =
            self.excursions.iter().zip(trends).map(in_a_tail).collect::<Option<_>>()?;
        let in_the_core = |(place, (&site, rule)): (usize, (&Site, &&Rule))| {
            let beyond = self.steps_from(place).filter_map(|(chance, target)| {
                let own = self.frame.tail_of(target.0)?;
                Some(chance.times(&tails[own][0][self.frame.tails[own].locate(target).1]))
            });
            beyond.fold(gain(site, rule), |all, own| all + own)
        };
        Some(Values { core: self.core.iter().enumerate().map(in_the_core).collect(), tails })
    }

    /// The sum along the whole path, from what is `earned` in each part of it. It is 0 in the `traps`.
    pub fn accumulated(&self, mut earned: Values<R>, traps: &[Site]) -> Option<Values<R>> {
        let mut steps = self.steps.clone();
        for place in traps.iter().filter_map(|site| self.core.get_index_of(site)) {
            steps.0[place].fill(R::zero());
            earned.core[place] = R::zero();
        }
        earned.core = steps.complement().solve(&earned.core)?;
        for (own, blocks) in self.excursions.iter().zip(&mut earned.tails) {
            let at_the_edge = |place: usize| {
                self.core.get_index_of(&own.tail.site(0, place)).map(|own| earned.core[own].clone())
            };
            let mut before = Vec::from_iter(
                (0..own.tail.size()).map(|place| at_the_edge(place).unwrap_or_else(R::zero)),
            );
            for block in blocks {
                *block = sum(block, &own.descent.applied(&before));
                before.clone_from(block);
            }
        }
        Some(earned)
    }

    /// One of some `values`. It is 0 at a site that does not occur.
    pub fn value(&self, values: &Values<R>, site: Site) -> R {
        match self.frame.tail_of(site.0) {
            Some(tail) => {
                let (block, place) = self.frame.tails[tail].locate(site);
                values.tails[tail][block as usize - 1][place].clone()
            }
            None => self
                .core
                .get_index_of(&site)
                .map_or_else(R::zero, |place| values.core[place].clone()),
        }
    }
}

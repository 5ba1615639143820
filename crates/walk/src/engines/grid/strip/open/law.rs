//! The long run on an open strip that is never left, in the matrix-geometric form (Neuts, 1981).
//!
//! The visits to the core between two to one of its sites are the stationary law of the
//! [censored](super::censored) chain. Those to block k of a tail are what enters it, times `R^(k - 1) N`. A
//! mean is what such a cycle earns, over its length.

use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::IndexSet;
use num_traits::Zero;
use walkform_core::{Scalar, Symbol};

use super::censored::{Censored, Values};
use super::fate::Fate;
use super::frame::{Frame, MAX_DISTANCE};
use super::levels::Levels;
use super::values::{Descents, Ray, Work};
use crate::engines::grid::echelon::Number;
use crate::engines::grid::refusal::{Attempt, Failure, or_else, refusal};
use crate::engines::grid::strip::layout::{
    Layout, MAX_PHASES, along_some_axis, no_strip, phase_of,
};
use crate::engines::grid::strip::rule::Site;
use crate::engines::grid::survey::Survey;
use crate::engines::grid::task::Task;
use crate::engines::law::{Row, Shares};
use crate::error::{Error, Result};
use crate::model::Term;
use crate::walk::Walk;

pub(in crate::engines) struct StripLaw {
    walk: Walk,
    start: Option<Vec<Scalar>>,
    axis: usize,
    phases: IndexSet<Vec<i64>>,
    /// With a reward of 1.
    cycle: Cycle,
    descents: Descents,
}

/// A strip with some reward, and a site that every other leads to.
#[derive(Clone)]
struct Cycle {
    frame: Arc<Frame>,
    levels: Levels,
    home: Site,
    /// The sites of the core that `home` leads to.
    recurrent: Vec<Site>,
}

/// The phases of all the states that are inside.
fn all_phases(survey: &Survey, axis: usize) -> Attempt<IndexSet<Vec<i64>>> {
    let mut all = IndexSet::new();
    for cell in survey.inside()? {
        let mut phases = vec![Vec::new()];
        for (own, x) in survey.coordinates.iter().enumerate() {
            let range = if own == axis { 0..=0 } else { cell.range_of(x).ok_or_else(no_strip)? };
            let longer = |phase: &Vec<i64>| {
                Vec::from_iter(
                    range.clone().take(MAX_PHASES + 1).map(|value| [phase, &[value][..]].concat()),
                )
            };
            phases = phases.iter().flat_map(longer).take(MAX_PHASES + 1).collect();
        }
        all.extend(phases);
    }
    all.sort();
    Ok(all)
}

fn layout<'a>(survey: &'a Survey, task: &'a Task, start: Option<&[Scalar]>) -> Attempt<Layout<'a>> {
    match start {
        Some(start) => Layout::from_the_start(survey, task, start),
        None => along_some_axis(survey, |axis| {
            Layout::new(survey, task, axis, all_phases(survey, axis)?)
        }),
    }
}

impl Cycle {
    fn new(layout: &Layout, start: Option<&[Scalar]>) -> Attempt<Self> {
        let starts = Vec::from_iter(
            start.and_then(|own| own[layout.axis].to_i64()).map(|column| (column, 0)),
        );
        let frame = Frame::new(layout, &starts)?;
        let mut rules =
            frame.core.values().chain(frame.tails.iter().flat_map(|tail| &tail.rules).flatten());
        if rules.any(|rule| !rule.exits.is_empty()) {
            return Err(refusal("it can stop, so its long run depends on the start"));
        }
        if frame
            .tails
            .iter()
            .flat_map(|tail| &tail.drifts)
            .flatten()
            .any(|drift| *drift != Ordering::Less)
        {
            let message = "the walk has no stationary law, since its steps do not all drift towards its special states";
            return Err(Error::invalid(message).into());
        }
        let fate = Fate::new(&frame, &[]);
        let is_home = |home: &Site| {
            let before = fate.before(|site| site == *home);
            frame.core.keys().all(|&site| fate.has(&before, site))
        };
        let home = frame
            .core
            .keys()
            .copied()
            .find(is_home)
            .ok_or_else(|| refusal("it has more than one closed class"))?;
        let after = fate.after(home, |_| true);
        let recurrent = frame.core.keys().copied().filter(|&site| fate.has(&after, site)).collect();
        Ok(Self {
            levels: Levels::new(&frame, layout.task, Vec::new())?,
            frame: frame.into(),
            home,
            recurrent,
        })
    }

    /// The visits to each site of the core, between two to `home`.
    fn visits<R: Number>(&self, censored: &Censored<R>) -> Option<Vec<R>> {
        let home = censored.core.get_index_of(&self.home)?;
        let mut arrivals = censored.steps.transposed();
        arrivals.0[home].fill(R::zero());
        arrivals
            .complement()
            .solve(&Vec::from_iter((0..arrivals.size()).map(|own| R::from(i64::from(own == home)))))
    }

    fn earned<R: Number>(&self, censored: &Censored<R>, visits: &[R]) -> Option<R> {
        Some(R::dot(visits.iter().zip(&self.levels.earned(censored)?.core)))
    }
}

/// The reward of a cycle.
impl Work for Cycle {
    fn count(&self) -> usize {
        1
    }

    fn run<R: Number>(&self, censored: &Censored<R>) -> Option<Vec<R>> {
        Some(vec![self.earned(censored, &self.visits(censored)?)?])
    }
}

/// The shares of some sites.
struct SharesAt {
    cycle: Cycle,
    sites: Vec<Site>,
}

impl Work for SharesAt {
    fn count(&self) -> usize {
        self.sites.len()
    }

    fn run<R: Number>(&self, censored: &Censored<R>) -> Option<Vec<R>> {
        let (frame, core) = (censored.frame, self.cycle.visits(censored)?);
        let length = self.cycle.earned(censored, &core)?;
        let mut entering =
            Vec::from_iter(frame.tails.iter().map(|tail| vec![R::zero(); tail.size()]));
        for (place, visits) in core.iter().enumerate() {
            for (chance, target) in censored.steps_from(place) {
                if let Some(tail) = frame.tail_of(target.0) {
                    let entry = &mut entering[tail][frame.tails[tail].locate(target).1];
                    *entry = entry.clone() + chance.times(visits);
                }
            }
        }
        let height = self.sites.iter().map(|&site| frame.height(site)).max().unwrap_or(0) as usize;
        let blocks = censored.excursions.iter().zip(entering).map(|(own, entering)| {
            let (rises, visits) = (own.rises.transposed(), own.visits.transposed());
            let arrivals = std::iter::successors(Some(entering), |own| Some(rises.applied(own)));
            Vec::from_iter(arrivals.take(height).map(|own| visits.applied(&own)))
        });
        let visits = Values { tails: blocks.collect(), core };
        let share = |&site: &Site| match frame.rule(site) {
            Some(rule) => censored
                .value(&visits, site)
                .divided_by(&length.times(&(censored.number)(&rule.total))),
            None => Some(R::zero()),
        };
        self.sites.iter().map(share).collect()
    }
}

fn error(failure: Failure) -> Error {
    match failure {
        Failure::Refusal(why) => {
            Error::invalid(format!("this has no formula in the long run, since {why}"))
        }
        Failure::Error(error) => error,
    }
}

impl StripLaw {
    pub(in crate::engines::grid) fn new(walk: &Walk, start: Option<&[Scalar]>) -> Attempt<Self> {
        let (survey, task) = (Survey::new(walk, start.unwrap_or_default()), Task::new(None, 1));
        let layout = layout(&survey, &task, start)?;
        let cycle = Cycle::new(&layout, start)?;
        let descents = Descents::new(&cycle.frame, walk, false)?;
        let start = start.map(<[Scalar]>::to_vec);
        Ok(Self {
            walk: walk.clone(),
            start,
            axis: layout.axis,
            phases: layout.phases,
            cycle,
            descents,
        })
    }

    fn shares(&self, sites: &[Site]) -> Attempt<Vec<Scalar>> {
        let (cycle, frame) = (self.cycle.clone(), &self.cycle.frame);
        let shares = self.descents.values(frame, SharesAt { cycle, sites: sites.to_vec() })?;
        let is_left = |site: &Site| {
            frame.height(*site) == 0 && !self.cycle.recurrent.contains(site)
                || frame.rule(*site).is_none()
        };
        Ok(sites
            .iter()
            .zip(shares)
            .map(|(site, share)| if is_left(site) { Scalar::zero() } else { share.plainest() })
            .collect())
    }

    /// The share of a `phase` as a formula in `x`, along one `tail`. It holds on the ray, after so many first sites.
    fn formula(&self, tail: usize, phase: usize, x: &Scalar) -> Attempt<(Scalar, Ray, usize)> {
        let frame = &self.cycle.frame;
        let descents = match &self.descents {
            Descents::Enclosed(..) => or_else(Descents::new(frame, &self.walk, true), || {
                let error = Error::limit(
                    "a formula for the shares on this open strip passes the limit on its roots",
                );
                Err(error
                    .advising(
                        "ask for the digits of one share, or of a mean, with `decimal(…, 20)`",
                    )
                    .into())
            })?,
            exact => exact.clone(),
        };
        let ray = Ray::new(frame, tail, phase, frame.tails[tail].size());
        let shares = descents
            .values(frame, SharesAt { cycle: self.cycle.clone(), sites: ray.sites.clone() })?;
        let (formula, exceptions) = ray.formula(&shares, x)?;
        Ok((formula.tidied(), ray, exceptions))
    }

    fn state(&self, x: Scalar, phase: usize) -> Vec<Scalar> {
        let mut state = Vec::from_iter(self.phases[phase].iter().map(|&own| Scalar::from(own)));
        state[self.axis] = x;
        state
    }

    fn share(&self, state: &[Scalar]) -> Attempt<Scalar> {
        let (frame, x) = (&self.cycle.frame, &state[self.axis]);
        let phase = phase_of(state, self.axis)
            .map_err(|_| refusal("only the endless coordinate may be a symbol"))?;
        let Some(phase) = self.phases.get_index_of(&phase) else { return Ok(Scalar::zero()) };
        match x.to_i64() {
            None => Ok(self.formula(frame.tails.len() - 1, phase, x)?.0),
            Some(column) if column.abs_diff(frame.columns.start) <= MAX_DISTANCE as u64 => {
                Ok(self.shares(&[(column, phase)])?.remove(0))
            }
            Some(column) => match frame.tail_of(column) {
                Some(tail) => Ok(self.formula(tail, phase, x)?.0),
                None => Ok(Scalar::zero()),
            },
        }
    }

    fn all_rows(&self) -> Attempt<Vec<Row>> {
        let (frame, x) =
            (&self.cycle.frame, Scalar::from(Symbol::new(&self.walk.coordinates()[self.axis])));
        let (mut listed, mut general) = (Vec::from_iter(frame.core.keys().copied()), Vec::new());
        for (place, tail) in frame.tails.iter().enumerate().rev() {
            for phase in (0..self.phases.len()).filter(|&own| tail.rules[own].is_some()) {
                let (formula, ray, exceptions) = self.formula(place, phase, &x)?;
                let (apart, covered) = ray.sites.split_at(exceptions);
                listed.retain(|site| !covered.contains(site));
                listed.extend(apart.iter().filter(|site| frame.height(**site) > 0));
                general.push((self.state(x.clone(), phase), formula));
            }
        }
        listed.sort_by_key(|&(column, phase)| (column, &self.phases[phase]));
        let own = listed
            .iter()
            .zip(self.shares(&listed)?)
            .map(|(site, share)| (self.state(site.0.into(), site.1), share));
        Ok(own.chain(general).filter(|row| !row.1.is_zero()).collect())
    }

    fn mean(&self, payoff: &Term) -> Attempt<Scalar> {
        let start = self.start.as_deref();
        let survey = Survey::new(&self.walk, start.unwrap_or_default());
        let task = Task { reward: payoff.clone(), ..Task::new(None, 1) };
        let rewarded = Cycle::new(&layout(&survey, &task, start)?, start)?;
        // A payoff may widen the core, so the length is that of the same cycle.
        let mut frame = Frame::clone(&rewarded.frame);
        let rules = frame
            .core
            .values_mut()
            .chain(frame.tails.iter_mut().flat_map(|tail| &mut tail.rules).flatten());
        rules.for_each(|rule| rule.reward = 1.into());
        let timed = Cycle { frame: frame.into(), ..rewarded.clone() };
        let descents = Descents::new(&timed.frame, &self.walk, false)?;
        let of_a_cycle = |cycle: Cycle| {
            descents.values(&cycle.frame.clone(), cycle).map(|mut own| own.remove(0))
        };
        Ok((of_a_cycle(rewarded)? / of_a_cycle(timed)?).defined()?.plainest())
    }
}

impl Shares for StripLaw {
    fn at(&self, state: &[Scalar]) -> Result<Scalar> {
        self.share(state).map_err(error)
    }

    fn rows(&self) -> Result<Vec<Row>> {
        self.all_rows().map_err(error)
    }

    fn expect(&self, payoff: &Term) -> Result<Scalar> {
        self.mean(payoff).map_err(error)
    }
}
